"""A second opinion on verdicts, from numbers alone.

It evaluates the parsed text in interval arithmetic, with numerical derivatives, and uses neither
sympy nor any of the kernel's algebra.
"""

from lvproof.numerics.crosscheck.audit import Finding, check_proof, check_refutation
from lvproof.numerics.crosscheck.draws import draw_rows

__all__ = ["Finding", "check_proof", "check_refutation", "draw_rows"]
