"""Reads what follows a model: its claims and figures."""
