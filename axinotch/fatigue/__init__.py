"""Fatigue life and fatigue limits."""
