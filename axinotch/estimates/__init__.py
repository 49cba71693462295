"""Shortcuts to set beside the finite element answer."""
