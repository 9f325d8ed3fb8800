"""Small operations on the kernel's terms."""

from __future__ import annotations

from collections.abc import Sequence

from lvproof.kernel.terms import (
    Abbreviation,
    Binary,
    Constant,
    Name,
    Negative,
    Number,
    Operator,
    Term,
)
from lvproof.language import limits


def subterms(term: Term) -> tuple[Term, ...]:
    if isinstance(term, Binary):
        return term.left, term.right
    if isinstance(term, Number | Name | Constant):
        return ()
    if isinstance(term, Abbreviation):
        return *term.arguments, term.body
    return (term.operand,)


def negated(term: Term) -> Term:
    """The term with a minus sign on its first factor, as `-a*b` is read."""
    if isinstance(term, Binary) and term.operator in ("*", "/"):
        return Binary(term.operator, negated(term.left), term.right)
    return Negative(term)


def split_sign(term: Term) -> tuple[Operator, Term]:
    """`-a*b` as "-" and `a*b`."""
    if isinstance(term, Negative):
        return "-", term.operand
    if isinstance(term, Binary) and term.operator in ("*", "/"):
        sign, left = split_sign(term.left)
        return sign, Binary(term.operator, left, term.right) if sign == "-" else term
    return "+", term


def long_sum(terms: Sequence[tuple[Operator, Term]]) -> Term:
    """The sum of signed terms. A long one is bracketed in runs, to keep the tree shallow."""
    if len(terms) > limits.SUM_TERMS:
        run = limits.SUM_TERMS // 4
        runs = [long_sum(terms[first : first + run]) for first in range(1, len(terms), run)]
        return long_sum([terms[0], *(("+", part) for part in runs)])
    sign, total = terms[0]
    if sign == "-":
        total = negated(total)
    for sign, term in terms[1:]:
        total = Binary(sign, total, term)
    return total
