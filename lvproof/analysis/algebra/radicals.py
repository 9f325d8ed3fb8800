"""Expressions with a square root in them, and their signs in terms of polynomials."""

from __future__ import annotations

import sympy
from sympy import Expr, S

from lvproof.kernel.algebra.opaque import Opaque, tidy
from lvproof.kernel.algebra.ratio import coefficients
from lvproof.kernel.formulas import Formula, Signs, any_of, both, compare, either, symbols_in
from lvproof.kernel.functions import Power, sqrt


def split(polynomial: Expr) -> tuple[Expr, Expr, Expr] | None:
    """(a, b, d) such that it is a + b·√d, if it has just one square root of a symbolic value."""
    field = Opaque([polynomial])
    roots = [
        e for e in field.unknowns if isinstance(e, Power) and e.args[1] == S.Half and symbols_in(e)
    ]
    value = field.ratio(polynomial)
    if len(roots) != 1 or not value.bottom.is_one():
        return None
    square = roots[0].args[0]
    parts = list(map(field.expanded, coefficients(value.top, field.unknowns.index(roots[0]))))
    even, odd = (
        tidy(sympy.Add(*(part * square**k for k, part in enumerate(parts[start::2]))))
        for start in (0, 1)
    )
    return even, odd, square


def has_signs(a: Expr, b: Expr, d: Expr, signs: Signs) -> Formula:
    """Where a + b·√d has one of these signs, given that d ≥ 0."""
    norm = tidy(a**2 - b**2 * d)

    def positive(a: Expr, b: Expr) -> Formula:
        return either(
            both(compare(a, ">"), either(compare(b, ">="), compare(norm, ">"))),
            both(compare(b, ">"), compare(norm, "<")),
        )

    zero = both(compare(norm, "="), compare(a * b, "<="))
    return any_of(positive(sign * a, sign * b) if sign else zero for sign in sorted(signs))


def rationalised(expression: Expr) -> Expr:
    """With the powers of its square root multiplied out. The divisor keeps its zeros."""
    top, bottom = sympy.fraction(tidy(expression))

    def plain(polynomial: Expr) -> Expr:
        parts = split(polynomial)
        return polynomial if parts is None else parts[0] + parts[1] * sqrt(parts[2])

    return tidy(plain(top) / plain(bottom))
