"""Finds scripts and local arguments for the statements about solutions."""
