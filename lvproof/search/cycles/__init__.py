"""Proofs and counterexamples for counts of cycles."""

from lvproof.search.cycles.plans import argument, counterexamples, is_about_cycles, true_count

__all__ = ["argument", "counterexamples", "is_about_cycles", "true_count"]
