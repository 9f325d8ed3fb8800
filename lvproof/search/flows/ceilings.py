"""Bounds totals and single variables by their values at a point, until only that point is left.

This is how a disease-free state is shown to attract: the susceptibles are at most their value
there, so the infected, weighted by a left Perron vector, cannot increase.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice, product

import sympy
from sympy import Expr, S

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.flows.limits import Touch
from lvproof.kernel.flows.orders import blocks_of, part
from lvproof.kernel.flows.script import Ceiling
from lvproof.kernel.formulas import at, both, compare
from lvproof.kernel.system import Matrix, Vector, dot
from lvproof.search.flows import limit_sets
from lvproof.search.flows.builder import Builder
from lvproof.search.flows.expressions import (
    distinct,
    reduced,
    relations,
    summands,
    without_denominators,
)
from lvproof.search.flows.limit_sets import in_the_limit


def totals(builder: Builder) -> list[Expr]:
    """Sums of the variables between which something flows."""
    system, variables = builder.system, builder.system.variables
    terms = [summands(system, rate).keys() - {S.One} for rate in system.field]
    links = tuple(tuple(S(len(own & other)) for other in terms) for own in terms)
    sums = (sympy.Add(*(variables[k] for k in block)) for block in blocks_of(links))
    weighted = next(builder.discovery.weighted(builder.discovery.variables), S.Zero)
    is_plain = weighted.count_ops() < 3 * len(variables)
    return [total for total in distinct([*sums, *[weighted] * is_plain]) if total.is_Add]


def invading_blocks(builder: Builder, point: Vector) -> Iterator[tuple[Vector, Matrix]]:
    """The variables that are 0 at the point, in groups that feed each other, with Jacobians."""
    system, place = builder.system, builder.system.place(point)
    if not builder.trial.knows(builder.solution.given, system.true_at(system.analytic, point)):
        return
    absent = tuple(k for k, p in enumerate(point) if p == 0)
    rows = part(system.jacobian, absent)
    matrix = tuple(tuple(reduced(at(e, place), builder.values) for e in row) for row in rows)
    for block in blocks_of(matrix):
        yield tuple(system.variables[absent[k]] for k in block), part(matrix, block)


def has_stages(builder: Builder) -> bool:
    blocks = invading_blocks(builder, builder.target) if builder.target else ()
    return any(len(members) > 1 for members, _ in blocks)


def _perron(builder: Builder, members: Vector, matrix: Matrix) -> Iterator[Expr]:
    """Positive weights under which the linearised rate of the total has one variable left."""
    rates, found = [dot(row, members) for row in matrix], []
    for left in members:
        for vector in relations(builder.system, [tidy(at(r, {left: S.Zero})) for r in rates])[:1]:
            found.append(min(vector, without_denominators(vector), key=sympy.count_ops))
    for weights, side in product(sorted(found, key=sympy.count_ops), (1, -1)):
        positive = both(*(compare(side * w, ">") for w in weights))
        if builder.trial.knows(builder.solution.given, positive):
            yield dot((side * w for w in weights), members)


def _falls_to(builder: Builder, function: Expr, point: Vector) -> bool:
    system, rule = builder.system, Ceiling(function, builder.at(function, point), ())
    falls = both(system.smooth(function), system.lipschitz, compare(system.rate(function), "<="))
    if not in_the_limit(builder, falls) or not builder.once(rule, builder.solution.limit_set):
        return False

    def strategy(inner: Builder) -> None:
        inner.check()
        # Where a variable is at its bound it cannot move, and those not 0 say most.
        for x, p in sorted(system.place(point).items(), key=lambda pair: pair[1] == 0):
            if any(inner.attempt(Touch(gap)) for gap in (x - p, p - x)):
                inner.check()
        limit_sets.differentiate(inner, system.rate(function))
        limit_sets.extrema(inner, [point])

    script = builder.nested(rule.supposed(builder.solution), rule.goal, strategy)
    return script is not None and builder.attempt(Ceiling(function, rule.bound, script))


def descend(builder: Builder) -> None:
    """Apply no rule but `Ceiling`."""
    point, system = builder.target, builder.system
    if point is None:
        return
    blocks = list(invading_blocks(builder, point))
    linear = [*system.variables, *totals(builder)]
    hints, upstream = builder.trial.functions, builder.discovery.upstream()
    guesses = list(islice(upstream.lyapunov(point), 1)) if upstream and all(point) else []

    def is_new(function: Expr) -> bool:
        return not in_the_limit(builder, compare(function, "<=", builder.at(function, point)))

    def peaks() -> bool:
        signed = (side * function for side in (1, -1) for function in linear)
        rules = (Ceiling(f, builder.at(f, point)) for f in signed if is_new(f))
        return any([builder.attempt(rule) for rule in rules])  # noqa: C419

    def falls() -> bool:
        weighted = (f for block in blocks for f in _perron(builder, *block))
        return any(
            builder.may_fall(f, builder.solution.limit_set)
            and is_new(f)
            and _falls_to(builder, f, point)
            for f in chain(hints, weighted, guesses)
        )

    while peaks() or falls():
        builder.check()
