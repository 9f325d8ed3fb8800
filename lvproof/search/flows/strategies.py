"""For each kind of goal, the methods that may reach it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, islice

from sympy import Expr, S

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.facts import Forever, OneOrbit, Recurrent, Settled
from lvproof.kernel.flows.convergence import Converges
from lvproof.kernel.flows.induction import Induction
from lvproof.kernel.flows.limits import Extremum, Impossible, Settles
from lvproof.kernel.flows.script import Escapes
from lvproof.kernel.flows.solution import Solution, contradiction
from lvproof.kernel.formulas import Formula, both, closure, compare, negate
from lvproof.kernel.system import Vector
from lvproof.search.flows import growth, invariants, limit_sets, limiting, linear
from lvproof.search.flows.barriers import keep_barrier, keep_in_a_ball
from lvproof.search.flows.bounds import (
    by_monotone,
    from_conditions,
    monotone,
)
from lvproof.search.flows.builder import Builder, FlowMethod
from lvproof.search.flows.cases import Strategy, is_open
from lvproof.search.flows.expressions import distinct
from lvproof.search.flows.guesses.clocks import rescaled_energies
from lvproof.search.flows.nearby.nearness import spectrum_shows
from lvproof.search.flows.settling import (
    BASICS,
    FROM_WITHIN,
    MAX_GUESSES,
    MAX_MONOTONE,
    NARROWING,
    SETTLING,
    bounded,
    confine,
    enter_interior,
    from_within,
    guesses,
    is_settled,
    narrow,
    on_a_line,
    one_by_one,
    settle,
)
from lvproof.search.schedule import FULL_EFFORT, Method
from lvproof.search.trial import USUAL_EFFORT

MAX_TARGETS = 8


def always(formula: Formula) -> Strategy:
    def aim(builder: Builder, *, thorough: bool = True) -> None:
        builder.check()
        invariants.keep(builder, formula, thorough=thorough)

    def by_hints(builder: Builder) -> None:
        hints = builder.trial.formulas
        while any([invariants.keep(builder, hint, thorough=True) for hint in hints]):  # noqa: C419
            builder.check()

    def by_hints_together(builder: Builder) -> None:
        invariants.keep(builder, both(*builder.trial.formulas), thorough=True)
        invariants.keep_signs(builder, builder.trial.functions)

    def after(gain: Callable[[Builder], object], cost: float = 1000) -> FlowMethod:
        def run(builder: Builder) -> None:
            if gain(builder):
                invariants.basics(builder)
                aim(builder)

        return Method(run, cost, lemma_cost=cost / 3)

    directly: FlowMethod = Method(partial(aim, thorough=False), 3000, lemma_cost=1000)
    methods: tuple[FlowMethod, ...] = (
        Method(by_hints, 6000, lemma_cost=2000),
        directly,
        BASICS,
        directly,
        Method(by_hints_together, 3000, lemma_cost=1000),
        directly,
        Method(aim, 3000, lemma_cost=1000),
        after(lambda b: invariants.keep(b, both(formula, *b.trial.formulas), thorough=True), 3000),
        after(lambda b: invariants.keep_signs(b, b.discovery.darboux)),
        after(lambda b: invariants.keep_levels(b, b.trial.functions)),
        after(lambda b: invariants.keep_levels(b, [*b.discovery.variables, b.discovery.radius])),
        after(lambda b: invariants.keep_levels(b, b.discovery.integrals)),
        after(lambda b: keep_barrier(b, formula), 3000),
        after(lambda b: invariants.keep_levels(b, islice(guesses(b), MAX_GUESSES))),
        after(_keep_thresholds),
        after(lambda b: keep_barrier(b, formula, local=True), 3000),
    )

    def strategy(builder: Builder) -> None:
        builder.check()
        builder.work(*methods)

    return strategy


def _keep_thresholds(builder: Builder) -> bool:
    origin = invariants.start_point(builder)
    return origin is not None and invariants.keep_thresholds(builder, origin)


def _enter_interior(builder: Builder) -> None:
    pairs = zip(builder.system.variables, builder.target or (), strict=False)
    enter_interior(builder, (x for x, p in pairs if p != 0))


def _confine(builder: Builder) -> None:
    """What keeps the solution from the edge of its region may depend on where it starts."""
    confine(builder)
    invariants.keep_levels(builder, builder.solution.levels)


def _insist(builder: Builder) -> None:
    """The goal may follow already, by a lemma that needs every way of proving one."""
    with builder.trial.prover.patient(FULL_EFFORT / USUAL_EFFORT):
        builder.check()


def _tend_to_the_target(builder: Builder) -> None:
    if builder.target is not None and growth.last(builder):
        gaps = [x - p for x, p in zip(builder.system.variables, builder.target, strict=True)]
        _tend(builder, gaps, infinite=False)


_SETTING_OUT: tuple[FlowMethod, ...] = (
    BASICS,
    Method(_enter_interior, 1000, lambda b: not on_a_line(b)),
    *SETTLING,
)
_CONVERGING: tuple[FlowMethod, ...] = (
    Method(
        lambda b: growth.trends(b, b.discovery.log_linear),
        300,
        lambda b: not b.trial.functions and not on_a_line(b),
    ),
    *NARROWING,
    Method(one_by_one),
    *FROM_WITHIN,
    Method(_confine, 1000),
    Method(_insist, 1500, lemma_cost=700, since=USUAL_EFFORT),
)


def converge(builder: Builder) -> None:
    builder.work(*_SETTING_OUT)
    builder.work(*_CONVERGING if is_settled(builder) else [Method(_tend_to_the_target, 3000)])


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
    def keep_to_one_side(builder: Builder) -> None:
        if not {gap, -gap}.isdisjoint(builder.discovery.darboux):
            invariants.keep_signs(builder, [gap])
            invariants.keep_levels(builder, [gap])

    def is_linear(builder: Builder) -> bool:
        return builder.system.is_constant(tidy(builder.rate(gap) / gap))

    def compare_rates(builder: Builder) -> None:
        if growth.last(builder):
            _tend(builder, [gap], infinite=infinite)

    def find_target(builder: Builder) -> None:
        zeros = [
            p
            for p in builder.discovery.equilibria
            if builder.trial.knows(builder.solution.given, compare(builder.at(gap, p), "="))
        ]
        builder.target = zeros[0] if len(zeros) == 1 else None

    def by_sides(builder: Builder) -> None:
        if invariants.keep_sides(builder):
            compare_rates(builder)

    def strategy(builder: Builder) -> None:
        builder.work(BASICS)
        if not infinite:
            builder.interests = [gap]
            builder.work(
                Method(keep_to_one_side, needs=lambda _: gap.is_Add),
                Method(compare_rates, 700, is_linear),
                Method(find_target, 1500, lambda b: b.target is None),
            )
            converge(builder)
        builder.work(
            Method(compare_rates, 3000),
            Method(by_sides, 2000, lambda b: b.solution.has(Forever())),
        )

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


def _on_a_level(builder: Builder) -> None:
    """Where a total settles down, first integrals may leave the limit set a closed curve."""
    limiting.persist(builder, totals_only=True)
    limiting.balances(builder)
    conserved = [h for h in builder.trial.functions if builder.rate(h) == 0]
    for integral in conserved or builder.discovery.integrals:
        limit_sets.lasalle(builder, [integral])
        invariants.keep_levels(builder, [integral])
    limit_sets.one_orbit(builder)


def one_orbit(builder: Builder) -> None:
    if settle(builder):
        limit_sets.one_orbit(builder)
        builder.check()
        builder.work(Method(_on_a_level, 3000, limiting.has_a_logistic_total, lemma_cost=700))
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
    _keep_thresholds(builder)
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
