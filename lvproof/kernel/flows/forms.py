"""Weighted homogeneous forms, and their positivity on a cone."""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from sympy import Expr, Symbol

from lvproof.kernel.algebra.opaque import Opaque
from lvproof.kernel.algebra.ratio import Ratio, generators_of, terms_of
from lvproof.kernel.context import Context
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import Formula, all_of, any_of, both, compare, symbols_in
from lvproof.kernel.record import Role

Exponents = tuple[int, ...]


def monomial(variables: Sequence[Expr], exponents: Exponents) -> Expr:
    return sympy.Mul(*(x**k for x, k in zip(variables, exponents, strict=True)))


def degree(weights: Exponents, exponents: Exponents) -> int:
    return sum(w * k for w, k in zip(weights, exponents, strict=True))


def polynomial_terms(expression: Expr, variables: Sequence[Symbol]) -> dict[Exponents, Expr] | None:
    """The coefficients of the expression, if it is a polynomial in the variables."""
    field = Opaque([expression])
    value = field.ratio(expression)
    moving = {i for i, e in enumerate(field.unknowns) if not symbols_in(e).isdisjoint(variables)}
    if moving & set(generators_of(value.bottom)):
        return None
    if any(i in moving and not field.unknowns[i].is_Symbol for i in generators_of(value.top)):
        return None
    found: dict[Exponents, Ratio] = {}
    for coefficient, powers in terms_of(value.top):
        own = {field.unknowns[index]: power for index, power in powers if index in moving}
        rest = field.ring.monomial(tuple(pair for pair in powers if pair[0] not in moving))
        key = tuple(own.get(x, 0) for x in variables)
        found[key] = found.get(key, field.ring.number(0)) + Ratio(rest * coefficient)
    return {key: field.factored(part / Ratio(value.bottom)) for key, part in found.items()}


def in_cone(coordinates: Sequence[Expr], cone: Exponents) -> Formula:
    """Each coordinate has the sign that `cone` gives it, or any sign where that is 0."""
    if len(cone) != len(coordinates) or not set(cone) <= {-1, 0, 1}:
        raise Rejected("a cone needs a sign for each variable")
    return all_of(
        compare(side * x, ">=") for side, x in zip(cone, coordinates, strict=True) if side
    )


def require_definite(
    context: Context, given: Formula, form: Expr, coordinates: Sequence[Expr], cone: Formula
) -> None:
    away = any_of(compare(x, "!=") for x in coordinates)
    context.require(Role.DEFINITE, both(given, cone, away), compare(form, ">"), form)
