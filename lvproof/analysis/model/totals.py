"""Sums of variables that the flow conserves, and the level of them on which to work."""

from __future__ import annotations

from dataclasses import replace

import sympy
from sympy import Expr, Symbol

from lvproof.analysis.algebra.signs import Reasoner
from lvproof.analysis.model.scope import Scope
from lvproof.kernel.formulas import FALSE, all_of, at, both, compare
from lvproof.kernel.system import Vector, dot
from lvproof.search.enclosures import conserved_weights
from lvproof.search.flows.guesses.equilibria import constraints

MOST_SYMBOLIC_LEVELS = 3


def start_of(scope: Scope, reasoner: Reasoner) -> Vector | None:
    """The model's first start, if it has one in the region."""
    system = reasoner.system
    for start in scope.section.starts[:1]:
        point = system.point(start)[0]
        if system.true_at(system.region.sure, point) != FALSE:
            return point
    return None


def on_a_level(scope: Scope, reasoner: Reasoner) -> Scope:
    """With the totals fixed: by the domain, or else by the start, or else at new symbols."""
    system = reasoner.system
    totals = tuple(dot(row, system.variables) for row in _non_negative(conserved_weights(system)))
    if fixed := constraints(system):
        slopes = [system.gradient(equation) for equation in fixed]
        together = sympy.Matrix([*slopes, *map(system.gradient, totals)])
        is_level = together.rank() == sympy.Matrix(slopes).rank() == len(totals)
        return replace(scope, totals=totals) if is_level else scope
    if not 0 < len(totals) < len(system.variables):
        return scope
    names, values = scope.names, list[Expr]()
    start = start_of(scope, reasoner)
    if start is not None and system.true_at(scope.on, start) != FALSE:
        values = [at(total, system.place(start)) for total in totals]
    elif len(totals) > MOST_SYMBOLIC_LEVELS:
        return scope
    for number, total in enumerate(totals[len(values) :], 1):
        level = Symbol(names.fresh(*(("N", "T") if len(totals) == 1 else (f"N{number}",))))
        is_positive = reasoner.knows(scope.region(system), compare(total, ">="))
        names = replace(
            names,
            constants=names.constants | {level},
            taken=names.taken | {level.name},
            levels=(*names.levels, level),
            about_levels=both(names.about_levels, *[compare(level, ">")] * is_positive),
        )
        values.append(level)
    fixing = all_of(compare(total, "=", value) for total, value in zip(totals, values, strict=True))
    return replace(scope, on=both(scope.on, fixing), totals=totals, names=names)


def _non_negative(rows: list[Vector]) -> list[Vector]:
    """A basis of the same space, with fewer negative weights where adding two rows gives that."""

    def negatives(row: Vector) -> int:
        return sum(bool(weight < 0) for weight in row)

    for place in 2 * list(range(len(rows))):
        for other in rows[:place] + rows[place + 1 :]:
            row = rows[place]
            sums = (
                tuple(side * (a - x / y * b) for a, b in zip(row, other, strict=True))
                for x, y in zip(row, other, strict=True)
                for side in (1, -1)
                if x and y
            )
            rows[place] = min((row, *sums), key=negatives)
    return rows
