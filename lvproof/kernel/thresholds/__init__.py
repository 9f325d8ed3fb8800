"""Reproduction numbers and bifurcations: statements that come to conditions on the parameters."""
