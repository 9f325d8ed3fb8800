"""Studies the flow on the ω-limit set itself, which may be simpler than along the solution."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

from sympy import Expr, S

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.flows.limits import Extremum
from lvproof.kernel.flows.script import Persists, Steady
from lvproof.kernel.formulas import Formula, all_of, both, compare, defined
from lvproof.kernel.system import Vector
from lvproof.search.flows import limit_sets
from lvproof.search.flows.builder import Builder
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
            if not _is_total(builder, gap) or not system.is_constant(tidy(builder.rate(gap) / gap)):
                continue
            for side in (1, -1):
                if not in_the_limit(builder, compare(side * gap, "<=")):
                    builder.attempt(Extremum(side * gap, S.Zero))
            found += [compare(gap, "=")] if in_the_limit(builder, compare(gap, "=")) else []
    return all_of(found)


def _squeeze(builder: Builder) -> None:
    builder.check()
    points = builder.discovery.equilibria[:6] or [(S.Zero,) * len(builder.system.variables)]
    limit_sets.extrema(builder, points)
    limit_sets.conclude(builder)


def persist(builder: Builder) -> bool:
    """Show that variables which can invade wherever they are absent keep away from 0."""
    system, before = builder.system, len(builder.steps)
    wanted = [x for k, x in enumerate(system.variables) if not builder.target or builder.target[k]]
    # One species may be able to invade only once another is known to be there.
    for x in 2 * wanted:
        positive = compare(x, ">")
        if not builder.knows(positive) or in_the_limit(builder, positive):
            continue
        rule = Persists(x, tidy(system.rate(x) / x), ())
        if in_the_limit(builder, both(defined(rule.cofactor), system.lipschitz)) and builder.once(
            "persist", x, builder.solution.limit_set
        ):
            script = builder.nested(rule.supposed(builder.solution), rule.goal, _squeeze)
            if script is not None and builder.attempt(Persists(x, rule.cofactor, script)):
                limit_sets.conclude(builder)
    return len(builder.steps) > before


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
        if function in builder.solution.levels:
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
