"""Counts of periodic orbits."""
