"""The second step: the equilibria, and the type of each."""
