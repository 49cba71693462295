"""J2 plasticity at a material point."""
