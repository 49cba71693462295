"""Specimen shapes, each reduced to an outline of lines and arcs."""
