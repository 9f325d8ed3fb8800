"""Studies the flow on the ω-limit set itself, which may be simpler than along the solution."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

import sympy
from sympy import Expr, S

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.limits import Extremum, Touch
from lvproof.kernel.flows.script import Invades, Persists, Steady
from lvproof.kernel.formulas import Formula, all_of, at, both, compare, defined
from lvproof.kernel.system import Vector
from lvproof.search.flows import limit_sets
from lvproof.search.flows.builder import Builder
from lvproof.search.flows.ceilings import invading_blocks
from lvproof.search.flows.expressions import distinct, factors, in_turn
from lvproof.search.flows.limit_sets import in_the_limit

MAX_TOTALS = 3
MAX_GUESSES = 12


def _is_total(builder: Builder, expression: Expr) -> bool:
    slopes = [slope for slope in builder.system.gradient(expression) if slope != 0]
    return len(slopes) > 1 and all(map(builder.system.is_constant, slopes))


def balances(builder: Builder) -> Formula:
    """Show that totals, such as the whole population, have a known value on the limit set."""
    system, discovery, found = builder.system, builder.discovery, []
    totals = (e for e in builder.solution.above if _is_total(builder, e))
    for total in distinct([*totals, *islice(discovery.weighted(discovery.variables), MAX_TOTALS)]):
        for gap in factors(system, builder.rate(total)):
            if not _is_total(builder, gap) or gap not in factors(system, builder.rate(gap)):
                continue
            for side in (1, -1):
                if not in_the_limit(builder, compare(side * gap, "<=")):
                    builder.attempt(Extremum(side * gap, S.Zero))
            found += [compare(gap, "=")] if in_the_limit(builder, compare(gap, "=")) else []
    return all_of(found)


def has_a_logistic_total(builder: Builder) -> bool:
    """Whether a total, like a single species, grows by a rate per head."""
    return any(
        _is_total(builder, p) and builder.knows(compare(p, ">")) for p in builder.discovery.darboux
    )


def _squeeze(builder: Builder) -> None:
    builder.check()
    points = builder.discovery.equilibria[:6] or [(S.Zero,) * len(builder.system.variables)]
    limit_sets.extrema(builder, points)
    limit_sets.conclude(builder)


def persist(builder: Builder, *, totals_only: bool = False) -> bool:
    """Show that variables which can invade wherever they are absent keep away from 0."""
    system, before = builder.system, len(builder.steps)
    wanted: list[Expr] = [
        x for k, x in enumerate(system.variables) if not builder.target or builder.target[k]
    ]
    wanted = [
        *(p for p in builder.discovery.darboux if _is_total(builder, p)),
        *wanted * (not totals_only),
    ]
    # One species may be able to invade only once another is known to be there.
    for x in 2 * wanted:
        positive = compare(x, ">")
        if not builder.knows(positive) or in_the_limit(builder, positive):
            continue
        rule = Persists(x, tidy(builder.rate(x) / x), ())
        if in_the_limit(builder, both(defined(rule.cofactor), system.lipschitz)) and builder.once(
            "persist", x, builder.solution.limit_set
        ):
            script = builder.nested(rule.supposed(builder.solution), rule.goal, _squeeze)
            if script is not None and builder.attempt(Persists(x, rule.cofactor, script)):
                limit_sets.conclude(builder)
    for point in builder.discovery.equilibria[:MAX_TOTALS]:
        if point != builder.target:
            _invade(builder, point)
    return len(builder.steps) > before


def _invade(builder: Builder, point: Vector) -> None:
    """For variables that vanish together, as the stages of a disease do."""
    for members, _ in invading_blocks(builder, point):
        positive = compare(sympy.Add(*members), ">")
        if len(members) == 1 or not builder.knows(positive) or in_the_limit(builder, positive):
            continue
        rule = Invades(members, tuple(_row(builder, x, members) for x in members), point, ())
        try:
            rule.require_growth(builder.solution)
        except Rejected:
            continue
        script = builder.nested(rule.supposed(builder.solution), rule.goal, _approach, point)
        if script is not None and builder.attempt(replace(rule, script=script)):
            for x in members:
                builder.attempt(Touch(x))
            limit_sets.conclude(builder)


def _row(builder: Builder, x: Expr, members: Vector) -> Vector:
    """The rate of x as multiples of the members, with as much as may be of x itself."""
    rest, found = builder.system.rate(x), {}
    for member in sorted(members, key=lambda member: member != x):
        without = tidy(at(rest, {member: S.Zero}))
        found[member], rest = tidy((rest - without) / member), without
    return tuple(found[member] for member in members)


def _approach(builder: Builder) -> None:
    for _ in range(2):
        limit_sets.extrema(builder, [builder.target or ()])
        balances(builder)


def _guesses(builder: Builder, target: Vector, equations: Formula) -> Iterator[Expr]:
    solution = builder.solution
    reductions = builder.reductions(both(solution.always, equations), solution.limit_set)
    upstream = builder.discovery.upstream() or builder.discovery
    invaders = (islice(own.invaders(target), 2) for own in (upstream, builder.discovery))
    lyapunov = in_turn(own.lyapunov(target) for own in reductions)
    yield from islice(chain(*invaders, lyapunov), MAX_GUESSES)


def steady(builder: Builder, target: Vector, equations: Formula) -> bool:
    """Use a function that is monotone on the limit set, where the equations hold."""
    system = builder.system
    for function in chain(builder.trial.functions, _guesses(builder, target, equations)):
        if function in builder.solution.levels or not builder.may_fall(
            function, builder.solution.limit_set
        ):
            continue
        rate = system.rate(function)
        falls = both(system.smooth(function), system.lipschitz, compare(rate, "<="))
        if in_the_limit(builder, falls) and _keeps_one_value(builder, function, target):
            limit_sets.conclude(builder)
            limit_sets.differentiate(builder, rate)
            return True
    return False


def _keeps_one_value(builder: Builder, function: Expr, target: Vector) -> bool:
    rule = Steady(function, builder.at(function, target), ())

    def strategy(inner: Builder) -> None:
        inner.check()
        limit_sets.differentiate(inner, builder.system.rate(function))
        _squeeze(inner)

    script = builder.nested(rule.supposed(builder.solution), rule.goal, strategy)
    return script is not None and builder.attempt(Steady(function, rule.value, script))
