"""The finite element model of the longitudinal section."""
