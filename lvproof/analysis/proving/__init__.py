"""Puts each guess to the prover as a block of text, within one deadline."""
