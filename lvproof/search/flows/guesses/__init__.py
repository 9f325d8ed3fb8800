"""Guesses equilibria, integrals and Lyapunov functions. Nothing here is believed."""
