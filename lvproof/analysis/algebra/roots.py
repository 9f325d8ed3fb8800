"""Isolates the real roots of a polynomial with rational coefficients."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count

from flint import ctx, fmpq, fmpq_poly
from sympy import Expr, Rational

_BITS = 200
_FEWEST_DIGITS = 5


def isolating_intervals(coefficients: Sequence[Expr]) -> Iterator[tuple[Expr, Expr, Expr]]:
    """For each real root of an irreducible polynomial of degree 2 or more, lowest coefficient
    first: a short decimal below it, a close approximation, and a short decimal above it."""
    with ctx.workprec(_BITS):
        found = fmpq_poly([fmpq(c.p, c.q) for c in coefficients]).complex_roots()
        middles = [root.real.mid().man_exp() for root, _ in found if root.imag.is_zero()]
    roots = sorted(int(mantissa) * Rational(2) ** int(exponent) for mantissa, exponent in middles)
    for root in roots:
        magnitude = len(str(abs(root.p))) - len(str(root.q))
        for digits in count(_FEWEST_DIGITS):
            step = Rational(10) ** (magnitude - digits)
            low = root // step * step
            if sum(bool(low <= other <= low + step) for other in roots) == 1:
                yield low, root, low + step
                break
