"""Finds refutations of formulas over the reals, and points that satisfy them."""
