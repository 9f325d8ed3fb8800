"""Known equations put to use, and conditions as a reader likes to see them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import sympy
from sympy import Expr, S, Symbol

from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.naming import factors_of
from lvproof.exposition.wording.notation import MIRRORED
from lvproof.exposition.wording.phrases import NOTHING, optional
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import (
    TRUE,
    Atom,
    Formula,
    all_of,
    at,
    both,
    compare,
    conjuncts,
    map_atoms,
    symbols_in,
)
from lvproof.kernel.terms import Relation
from lvproof.language.sentences import Sentence
from lvproof.search.flows.expressions import reduced, solved_equations

_MOST_WAYS_TO_SOLVE = 7


def variants(
    setting: Setting, known: Formula, expression: Expr
) -> Iterator[tuple[Expr, list[Formula]]]:
    """What the known equations make of the expression, with those used; and then the expression."""
    value = setting.notation.value(expression)
    equations = solvable(setting, known)
    shared = sorted(
        symbols_in(equations) & symbols_in(value),
        key=lambda symbol: (symbol not in setting.system.variables, str(symbol)),
    )[:_MOST_WAYS_TO_SOLVE]
    seen = {reduced(value, {})}
    for first in [(), *((symbol,) for symbol in shared)] if shared else ():
        with suppress(Rejected):
            other = reduced(value, solved_equations(setting.system, equations, first))
            same = compare(value, "=", other)
            if other not in seen and setting.follows(known, same):
                seen.add(other)
                yield other, (used := equations_behind(setting, known, same))
                yield from ((even, used) for even in _homogeneous(setting, other, used))
    yield expression, []


def solvable(setting: Setting, known: Formula) -> Formula:
    """The known equations, each without the factors that are plainly not 0."""
    equations = (p for p in conjuncts(known) if isinstance(p, Atom) and p.relation == "=")
    return all_of(_without_factors(setting, known, equation) for equation in equations)


def eliminations(
    setting: Setting, known: Formula
) -> Iterator[tuple[Callable[[Expr], Expr], tuple[Formula, ...]]]:
    """Ways to rewrite an expression by known equations, each with those that it uses."""
    system = setting.system
    equations = [p for p in conjuncts(known) if isinstance(p, Atom) and p.relation == "="]
    yield tidy, ()
    for equation in equations:
        for symbol in sorted(symbols_in(equation), key=str):
            if symbol in (values := solved_equations(system, equation, (symbol,))):
                yield partial(reduced, values=values), (equation,)
    # Once some symbols are equal, another equation may give only a power of one.
    same = [e for e in equations if e.left.is_Symbol and e.right.is_Symbol]
    values = solved_equations(system, all_of(same))
    for equation in (e for e in equations if same and e not in same):
        gap = sympy.expand(at(equation.difference, values))
        for symbol in sorted(set(values.values()) & symbols_in(gap), key=str):
            rest, own = gap.as_independent(symbol, as_Add=True)
            scale, power = tidy(own).as_independent(symbol, as_Add=False)
            if power.is_Pow and power.base == symbol:
                yield partial(_with_a_power, values, power, -rest / scale), (*same, equation)


def _with_a_power(values: dict[Symbol, Expr], power: Expr, value: Expr, expression: Expr) -> Expr:
    return tidy(reduced(expression, values).subs(power, value))


def _homogeneous(setting: Setting, value: Expr, equations: list[Formula]) -> Iterator[Expr]:
    """Where a total has a fixed value, the constant term as a multiple of that total."""
    constant = setting.naming.by_state(value).get(S.One, S.Zero)
    for equation in equations if constant != 0 else ():
        parts = setting.naming.by_state(equation.difference) if isinstance(equation, Atom) else {}
        if (level := parts.pop(S.One, S.Zero)) != 0 and len(parts) > 1:
            total = sympy.Add(*(c * rest for rest, c in parts.items()))
            yield tidy(value - constant - constant * total / level)


def differences_in(expression: Expr) -> int:
    sums = expression.atoms(sympy.Add)
    return sum(len({term.could_extract_minus_sign() for term in s.args}) == 2 for s in sums)


def _without_factors(setting: Setting, known: Formula, equation: Atom) -> Formula:
    """Without those that are plainly not 0."""
    above = [base for base, power in factors_of(equation.difference)[1].items() if power > 0]
    live = [base for base in above if not setting.is_evident(known, compare(base, "!="))]
    return compare(live[0], "=") if len(live) == 1 else equation


def equations_behind(setting: Setting, known: Formula, goal: Formula) -> list[Formula]:
    """Few of the known equations that an identity needs."""
    needed = [p for p in conjuncts(known) if isinstance(p, Atom) and p.relation == "="]
    others = [part for part in conjuncts(known) if part not in needed and isinstance(part, Atom)]
    for part in reversed(needed):
        rest = [other for other in needed if other != part]
        needed = rest if setting.follows(both(*others, *rest), goal) else needed
    return list(needed)


def simplest(setting: Setting, known: Formula, expression: Expr) -> tuple[Expr, list[Formula]]:
    """Its shortest form here, with the equations that this takes."""
    options = [
        (setting.naming.plainest(e), used) for e, used in variants(setting, known, expression)
    ]
    return min(
        options,
        key=lambda option: (
            setting.naming.size(option[0]) + len(option[1]) + 3 * differences_in(option[0])
        ),
    )


def balanced(setting: Setting, expression: Expr, relation: Relation) -> Formula:
    """`expression relation 0`, with no minus signs."""
    opened = setting.notation.opened(expression)
    if (-opened).is_Symbol:
        opened = -setting.notation.opened(-opened)
    below = [term for term in sympy.Add.make_args(opened) if term.could_extract_minus_sign()]
    left, right = opened - sympy.Add(*below), -sympy.Add(*below)
    state = setting.system.is_constant
    values = [setting.notation.value(side) for side in (left, right)]
    if not left.free_symbols or (state(values[0]) and not state(values[1])):
        return compare(right, MIRRORED[relation], left)
    return compare(left, relation, right)


def shown(setting: Setting, formula: Formula) -> Formula:
    """Each comparison as the author wrote it, or else without minus signs."""
    written: dict[tuple[Expr, Relation], Formula] = {}
    for atom in setting.notation.vocabulary.comparisons:
        if isinstance(atom, Atom):
            written[atom.difference, atom.relation] = atom
            written[-atom.difference, MIRRORED[atom.relation]] = atom

    def plainly(atom: Atom) -> Formula:
        if atom.relation == "!=" and setting.system.is_constant(atom) and setting.is_guard(atom):
            return TRUE
        if found := written.get((atom.difference, atom.relation)):
            return atom if atom in setting.notation.vocabulary.comparisons else found
        if atom.left.is_Symbol:
            return compare(atom.left, atom.relation, setting.naming.plainest(atom.right))
        if (-atom.left).is_Symbol:
            return plainly(Atom(-atom.left, MIRRORED[atom.relation], -atom.right))
        if atom.right != 0:
            return atom
        options = [setting.named(atom.left), setting.naming.grouped(atom.left)]
        return balanced(setting, min(options, key=setting.naming.size), atom.relation)

    return map_atoms(formula, plainly)


def since(setting: Setting, known: Formula, conditions: list[Formula]) -> Sentence:
    return (
        optional(
            ", since {}",
            setting.formula(
                known, shown(setting, all_of(c for c in conditions if c not in setting.unmentioned))
            ),
        )
        if conditions
        else NOTHING
    )
