"""Exact algebra: identities and signs, checked as refutations of a formula over the reals."""
