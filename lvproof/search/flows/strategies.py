"""For each kind of goal, the order in which to try things."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

from sympy import Expr, S

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.facts import Forever, OneOrbit, Recurrent, Settled
from lvproof.kernel.flows.convergence import Converges, PhaseLine
from lvproof.kernel.flows.induction import Induction
from lvproof.kernel.flows.limits import Extremum, Impossible, Settles
from lvproof.kernel.flows.script import Escapes
from lvproof.kernel.flows.solution import Solution, contradiction
from lvproof.kernel.formulas import Formula, both, closure, compare, negate
from lvproof.kernel.system import Vector
from lvproof.search.flows import growth, invariants, limit_sets, linear
from lvproof.search.flows.barriers import keep_barrier, keep_in_a_ball
from lvproof.search.flows.bounds import (
    by_monotone,
    from_conditions,
    monotone,
)
from lvproof.search.flows.builder import Builder
from lvproof.search.flows.cases import Strategy, is_open
from lvproof.search.flows.clocks import rescaled_energies
from lvproof.search.flows.expressions import distinct
from lvproof.search.flows.nearness import spectrum_shows
from lvproof.search.flows.settling import (
    MAX_GUESSES,
    MAX_MONOTONE,
    bounded,
    confine,
    enter_interior,
    from_within,
    guesses,
    narrow,
    one_by_one,
    settle,
)

MAX_TARGETS = 8


def always(formula: Formula) -> Strategy:
    def strategy(builder: Builder) -> None:
        def aim(*, thorough: bool = False) -> None:
            builder.check()
            invariants.keep(builder, formula, thorough=thorough)
            builder.check()

        builder.check()
        hints = builder.trial.formulas
        while any([invariants.keep(builder, hint, thorough=True) for hint in hints]):  # noqa: C419
            builder.check()
        aim()
        invariants.basics(builder)
        aim()
        if invariants.keep(builder, both(*hints), thorough=True) | invariants.keep_signs(
            builder, builder.trial.functions
        ):
            aim()
        aim(thorough=True)
        discovery = builder.discovery
        for gain in (
            lambda: invariants.keep(builder, both(formula, *hints), thorough=True),
            lambda: invariants.keep_signs(builder, discovery.darboux),
            lambda: invariants.keep_levels(builder, builder.trial.functions),
            lambda: invariants.keep_levels(builder, [*discovery.variables, discovery.radius]),
            lambda: invariants.keep_levels(builder, discovery.integrals),
            lambda: keep_barrier(builder, formula),
            lambda: invariants.keep_levels(builder, islice(guesses(builder), MAX_GUESSES)),
            lambda: (
                (origin := invariants.start_point(builder))
                and invariants.keep_thresholds(builder, origin)
            ),
            lambda: keep_barrier(builder, formula, local=True),
        ):
            if gain():  # type: ignore[no-untyped-call]
                invariants.basics(builder)
                aim(thorough=True)

    return strategy


def converge(builder: Builder) -> None:
    invariants.basics(builder)
    if len(builder.system.variables) > 1:
        pairs = zip(builder.system.variables, builder.target or (), strict=False)
        enter_interior(builder, (x for x, p in pairs if p != 0))
    if settle(builder):
        if len(builder.system.variables) == 1 and builder.attempt(PhaseLine()):
            limit_sets.conclude(builder)
        if not builder.trial.functions:
            growth.trends(builder, builder.discovery.log_linear)
            builder.check()
        narrow(builder)
        one_by_one(builder)
        from_within(builder)
        # What keeps the solution from the edge of its region may depend on where it starts.
        confine(builder)
        invariants.keep_levels(builder, builder.solution.levels)
        builder.check()
    elif builder.target is not None and growth.last(builder):
        gaps = [x - p for x, p in zip(builder.system.variables, builder.target, strict=True)]
        _tend(builder, gaps, infinite=False)


def _by_clocks(builder: Builder) -> bool:
    for clock, energy in rescaled_energies(builder.discovery):
        if energy in monotone(builder, [energy]):
            by_monotone(builder, [energy])
            growth.trends(builder, [clock, energy])
            return True
    return False


def _tend(builder: Builder, gaps: list[Expr], *, infinite: bool) -> None:
    """Limits by comparison, for a solution that exists for all time."""
    hints, discovery = builder.trial.functions, builder.discovery
    from_conditions(builder)
    by_monotone(builder, hints)

    def aim() -> None:
        for gap in gaps:
            if infinite:
                growth.fall(builder, gap)
            elif not growth.vanish(builder, gap):
                growth.through_logarithms(builder, gap, -1)
        builder.check()

    def decays(functions: list[Expr]) -> None:
        for function in 2 * distinct(g for f in functions for g in (f, -f, f**2)):
            if growth.decay(builder, function):
                from_conditions(builder)
                aim()

    if not infinite:
        decays([*hints, *gaps])
    for functions in (hints, [*gaps, *discovery.variables, *discovery.log_linear]):
        growth.trends(builder, functions)
        aim()
    if _by_clocks(builder):
        aim()
    decays(discovery.variables)
    if linear.cascade(builder):
        aim()
    if not infinite and growth.slow_down(
        builder, chain(hints, islice(guesses(builder), MAX_GUESSES))
    ):
        aim()
    for function in monotone(
        builder, distinct([*(gaps if infinite else ()), *discovery.variables])
    ):
        rule = Escapes(function, ())
        if (
            function not in builder.solution.falling
            and (script := builder.nested(rule.supposed(builder.solution), contradiction, absurd))
            is not None
        ):
            builder.attempt(Escapes(function, script))
            aim()


def limit(gap: Expr, *, infinite: bool) -> Strategy:
    def strategy(builder: Builder) -> None:
        invariants.basics(builder)
        if not infinite:
            builder.interests = [gap]
            if gap.is_Add and not {gap, -gap}.isdisjoint(builder.discovery.darboux):
                invariants.keep_signs(builder, [gap])
                invariants.keep_levels(builder, [gap])
            if builder.system.is_constant(tidy(builder.rate(gap) / gap)) and growth.last(builder):
                _tend(builder, [gap], infinite=False)
            if builder.target is None:
                zeros = [
                    p
                    for p in builder.discovery.equilibria
                    if builder.trial.knows(builder.solution.given, compare(builder.at(gap, p), "="))
                ]
                builder.target = zeros[0] if len(zeros) == 1 else None
            converge(builder)
        if growth.last(builder):
            _tend(builder, [gap], infinite=infinite)
            if invariants.keep_sides(builder):
                _tend(builder, [gap], infinite=infinite)

    return strategy


def periodic(builder: Builder) -> None:
    invariants.basics(builder)
    for functions in (builder.trial.functions, None):
        pool = (
            builder.trial.functions + builder.discovery.integrals
            if functions is None
            else functions
        )
        conserved = [
            f
            for f in pool
            if builder.knows(both(builder.system.smooth(f), compare(builder.system.rate(f), "=")))
        ]
        conserved += [x for x in builder.system.variables if x in builder.values]
        by_monotone(builder, conserved * 2)
        if not builder.solution.bounded:
            from_conditions(builder)
            by_monotone(builder, conserved)
        if not builder.solution.has(Settled()) and not builder.attempt(Settles()):
            continue
        if limit_sets.level_curve(builder, conserved, conserved=True):
            builder.check()
        if functions is None and invariants.keep_levels(builder, conserved):
            limit_sets.level_curve(builder, conserved, conserved=True)


def one_orbit(builder: Builder) -> None:
    if settle(builder):
        limit_sets.one_orbit(builder)
        builder.check()
        narrow(builder)
        from_within(builder)
    # A Lyapunov function about one equilibrium may keep the solution clear of the others.
    for point in builder.discovery.equilibria[:MAX_TARGETS] if builder.target is None else ():
        if _may_attract(builder, point):
            _tend_to(builder, point)


def _may_attract(builder: Builder, point: Vector) -> bool:
    system, given = builder.system, builder.solution.given
    inside = system.true_at(closure(builder.solution.always, system.state), point)
    return builder.trial.knows(given, inside) and spectrum_shows(
        builder.trial, system, given, point, stable=True
    )


def _tend_to(builder: Builder, point: Vector) -> None:
    def goal(solution: Solution) -> None:
        builder.goal(solution.after(Converges(point)))

    script = builder.nested(builder.solution, goal, converge, point)
    if script is not None:
        builder.finish((*script, Converges(point)))


def cycle(builder: Builder) -> None:
    """One solution tends to a periodic orbit."""
    invariants.basics(builder)
    if invariants.keep_levels(builder, builder.discovery.integrals):
        # A closed level curve needs none of the sides that are sought below, at great cost.
        periodic(builder)
    confine(builder)
    if (origin := invariants.start_point(builder)) is not None:
        invariants.keep_thresholds(builder, origin)
    invariants.keep_from_sources(builder)
    if not bounded(builder) and not builder.trial.in_a_hurry:
        keep_in_a_ball(builder)
    one_orbit(builder)
    # The cycle must not touch the edge of the region; one wall may have to be cleared first.
    for x in 2 * builder.system.variables if builder.solution.has(OneOrbit()) else ():
        if builder.knows(compare(x, ">")) and builder.attempt(Extremum(-x, S.Zero, True)):
            builder.check()


def _ellipses(builder: Builder) -> Iterator[Expr]:
    system, discovery = builder.system, builder.discovery
    for point in discovery.equilibria[:2] if not builder.trial.in_a_hurry else ():
        if builder.knows(system.true_at(system.analytic, point)):
            yield from discovery.quadratic(point)


def absurd(builder: Builder) -> None:
    """Derive a contradiction from what has been supposed of the solution."""
    solution, hints = builder.solution, builder.trial.functions
    invariants.basics(builder)
    if solution.has(Recurrent()):
        limit_sets.conclude(builder)
        limit_sets.never_still(builder, builder.system.variables)
        limit_sets.lasalle(builder, hints)
        if limit_sets.no_cycle(builder):
            limit_sets.conclude(builder)
        if any(is_open(builder, compare(p, ">")) for p in builder.discovery.darboux if p.is_Symbol):
            # A cycle lies on one side of an invariant axis, where more multipliers are smooth.
            limit_sets.lasalle(builder, islice(monotone(builder, guesses(builder)), MAX_MONOTONE))
            return

    def reach() -> bool:
        if not builder.solution.bounded:
            from_conditions(builder)
        if solution.vanishing and not builder.solution.bounded and _by_clocks(builder):
            growth.clash(builder)
        settled = settle(builder)
        if builder.solution.has(Forever()):
            discovery = builder.discovery
            poles = [1 / x for x in discovery.variables]
            growth.trends(
                builder,
                distinct(
                    [
                        *hints,
                        *solution.vanishing,
                        *discovery.variables,
                        *discovery.log_linear,
                        *poles,
                    ]
                ),
            )
            growth.clash(builder)
        return settled

    if solution.bounded and reach():
        limit_sets.never_still(builder, [*hints, *builder.discovery.variables])
    origin = invariants.start_point(builder)
    on_a_level = invariants.keep_levels(builder, [*hints, *builder.discovery.integrals])
    if on_a_level and solution.vanishing and reach():
        for small in solution.vanishing:
            limit_sets.differentiate(builder, small)
    if builder.solution.has(Settled()):
        limit_sets.conclude(builder)
        limit_sets.never_still(builder, builder.system.variables)
    if origin is not None:
        invariants.keep_thresholds(builder, origin)
    if solution.has(Recurrent()) and origin is not None:
        builder.attempt(Induction(negate(builder.system.at_rest), 0))
        sizes = (e for x in builder.system.variables for e in (x, x**2))
        for e in (side * e for e in chain(sizes, _ellipses(builder)) for side in (1, -1)):
            if builder.attempt(Extremum(e, builder.at(e, origin), True)):
                builder.attempt(Impossible("start"))
    if reach():
        by_monotone(builder, builder.discovery.integrals)
        limit_sets.conclude(builder)
        limit_sets.never_still(builder, builder.discovery.log_linear)
    confine(builder)
    circling = (
        origin is not None
        and not solution.has(Recurrent())
        and invariants.keep_from_sources(builder)
    )
    settled = reach()
    if circling and not settled and not builder.trial.in_a_hurry:
        keep_in_a_ball(builder)
        settled = reach()
    if settled:
        for small in solution.vanishing:
            limit_sets.differentiate(builder, small)
        narrow(builder)
        from_within(builder)
