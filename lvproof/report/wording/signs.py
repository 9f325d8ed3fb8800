"""Reads the sign of a product off its factors, asking the kernel for the sign of each."""

from __future__ import annotations

from functools import lru_cache

import sympy
from sympy import Expr, S

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.nodes import POSITIVE, ZERO, multiply, raised
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import ANY_SIGN, SIGNS, Atom, Formula, all_of, conjuncts, negate
from lvproof.kernel.terms import Relation

Facts = tuple[Formula, ...]
_STRONGEST_FIRST: tuple[Relation, ...] = ("=", ">", "<", ">=", "<=", "!=")
_MOST_OPERATIONS = 150


@lru_cache(maxsize=1 << 12)
def follows(facts: Facts, goal: Formula) -> bool:
    """Whether the kernel sees, with no search, that the facts imply the goal."""
    if all(part in facts for part in conjuncts(goal)):
        return True
    try:
        return Branch.of(all_of([*facts, negate(goal)])).closed
    except Rejected:
        return False


def is_identity(comparison: Atom) -> bool:
    try:
        return bool(tidy(comparison.difference) == 0)
    except Rejected:
        return False


def by_factors(goal: Atom, facts: Facts) -> tuple[Expr, Formula] | None:
    """The difference of the sides in factors, and their signs, if those settle the comparison."""
    try:
        difference = tidy(goal.difference)
    except Rejected:
        return None
    if difference.is_number or sympy.count_ops(difference) > _MOST_OPERATIONS:
        return None
    signs, reasons = POSITIVE, []
    for factor in sympy.Mul.make_args(difference):
        base, exponent = factor.as_base_exp()
        if factor.is_Rational or base is S.Exp1:
            signs = multiply(signs, SIGNS["<"] if factor.is_negative else POSITIVE)
            continue
        relation = next(
            (r for r in _STRONGEST_FIRST if follows(facts, Atom(base, r, S.Zero))), None
        )
        known = SIGNS[relation] if relation else ANY_SIGN
        if not exponent.is_Integer and known != POSITIVE:
            return None
        if relation is not None:
            reasons.append(_without_minus_signs(base, relation))
            if reasons[-1].right != 0 and not any(follows((f,), reasons[-1]) for f in facts):
                return None  # It would be given as a reason, while it needs one itself.
        if known == ZERO and exponent > 0:
            return (difference, reasons[-1]) if 0 in SIGNS[goal.relation] else None
        signs = multiply(signs, raised(known, int(exponent) if exponent.is_Integer else 1))
    settled = reasons and signs <= SIGNS[goal.relation]
    return (difference, names_first(all_of(reasons))) if settled else None


def _without_minus_signs(value: Expr, relation: Relation) -> Atom:
    below = sympy.Add(*(t for t in sympy.Add.make_args(value) if t.as_coeff_Mul()[0] < 0))
    return Atom(value - below, relation, -below)


def names_first(reasons: Formula) -> Formula:
    """So that names with the same sign stand together, as in a, b > 0."""

    def order(part: Formula) -> tuple[int, str, str]:
        if isinstance(part, Atom) and part.left.is_Symbol and part.right == 0:
            return 0, part.relation, part.left.name.casefold()
        return 1, "", ""

    return all_of(sorted(conjuncts(reasons), key=order))


def without_repeats(condition: Formula) -> Formula:
    """The same condition, less each part that another implies, as x > 0 does x ≥ 0."""
    parts = list(dict.fromkeys(conjuncts(condition)))
    for part in list(parts):
        if any(other != part and follows((other,), part) for other in parts):
            parts.remove(part)
    return names_first(all_of(parts))
