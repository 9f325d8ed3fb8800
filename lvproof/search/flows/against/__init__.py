"""Parameters and solutions that refute a statement."""
