"""Statements about the neighbourhood of an equilibrium."""
