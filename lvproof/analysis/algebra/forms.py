"""Writes a polynomial or a comparison as a person would: nested, and without minus signs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection
from functools import lru_cache

import sympy
from sympy import Expr, Symbol

from lvproof.analysis.algebra.signs import factored, simplicity, size
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.formulas import Atom, Formula, map_atoms, symbols_in
from lvproof.kernel.terms import Relation

MIRRORED: dict[Relation, Relation] = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_MOST_TERMS, _FEW_TERMS = 60, 12


def sides(polynomial: Expr) -> tuple[Expr, Expr]:
    """The terms that are added, and those that are taken away."""
    terms = sympy.Add.make_args(polynomial)
    taken = [term for term in terms if term.as_coeff_Mul()[0] < 0]
    return sympy.Add(*(term for term in terms if term not in taken)), -sympy.Add(*taken)


def comparison(left: Expr, relation: Relation, right: Expr) -> Atom:
    """With a number on the right, and no factor before a lone name."""
    if not left.free_symbols:
        left, right, relation = right, left, MIRRORED.get(relation, relation)
    scale, rest = left.as_coeff_Mul()
    if right.is_Rational and rest.is_Symbol and scale > 0:
        left, right = rest, right / scale
    return Atom(left, relation, right)


def balanced(formula: Formula) -> Formula:
    """With terms moved across each comparison, so that none has a minus sign."""

    def moved(atom: Atom) -> Formula:
        left, right = sides(atom.left)
        return comparison(left, atom.relation, right) if atom.right == 0 else atom

    return map_atoms(formula, moved)


def turned(product: Expr) -> Expr:
    """The same product, with its minus sign taken into a difference: last into one like R0 − 1."""
    scale, factors = product.as_coeff_mul()
    powers = ((factor, *factor.as_base_exp()) for factor in factors if scale < 0)
    differences = [
        own for own in powers if own[1].is_Add and own[2] in (1, -1) and 0 not in sides(own[1])
    ]
    if not differences:
        return product
    factor, base, power = min(differences, key=lambda own: own[1].as_coeff_Add()[0] != 0)
    return sympy.Mul(-scale, (-base) ** power, *(other for other in factors if other is not factor))


def by_factors(expression: Expr, write: Callable[[Expr], Expr]) -> Expr:
    """With each irreducible factor written anew."""
    powers = factored(expression)[1]
    if not powers:
        return expression
    content = tidy(expression / sympy.Mul(*(factor**power for factor, power in powers)))
    return sympy.Mul(content, *(write(factor) ** power for factor, power in powers))


@lru_cache(maxsize=1 << 12)
def nested(polynomial: Expr) -> Expr:
    """An expanded polynomial as a short sum of products."""
    terms = sympy.Add.make_args(polynomial)
    if not 2 < len(terms) <= _MOST_TERMS:
        return polynomial
    having = {x: [t for t in terms if x in t.as_powers_dict()] for x in symbols_in(polynomial)}
    parts = [sympy.Add(*own) for own in having.values()] + [sides(polynomial)[0]]
    splits = [(part, polynomial - part) for part in set(parts) if part not in (0, polynomial)]
    splits.sort(key=lambda pair: (sum(size(tidy(part)) for part in pair), simplicity(pair[0])))
    options = (
        sympy.Add(*(by_factors(part, nested) for part in pair))
        for pair in splits[: 2 if len(terms) <= _FEW_TERMS else 1]
    )
    return min((polynomial, *options), key=size)


def in_powers(polynomial: Expr, unknowns: Collection[Symbol]) -> dict[Expr, Expr]:
    """The coefficient of each function of the unknowns."""
    found: Counter[Expr] = Counter()
    for term in sympy.Add.make_args(polynomial):
        coefficient, power = term.as_independent(*unknowns, as_Add=False)
        found[power] += coefficient
    return dict(found)
