"""A rate of change divided by its own variable, term by term and in the author's words."""

from __future__ import annotations

from fractions import Fraction

from lvproof.kernel.terms import Binary, Name, Negative, Number, Term

_ONE = Number(Fraction(1))


def per_capita(rate: Term, variable: str) -> Term | None:
    """What gives `rate` when multiplied by the variable, if each summand shows that factor."""
    match rate:
        case Name(name) if name == variable:
            return _ONE
        case Negative(operand):
            inner = per_capita(operand, variable)
            return None if inner is None else Negative(inner)
        case Binary("+" | "-" as operator, left, right):
            first, second = per_capita(left, variable), per_capita(right, variable)
            return None if first is None or second is None else Binary(operator, first, second)
        case Binary("*" | "/" as operator, left, right):
            if (first := per_capita(left, variable)) is not None:
                return right if (first, operator) == (_ONE, "*") else Binary(operator, first, right)
            if operator == "*" and (second := per_capita(right, variable)) is not None:
                return left if second == _ONE else Binary("*", left, second)
    return None
