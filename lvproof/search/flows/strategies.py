"""For each kind of goal, the order in which to try things."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

from sympy import Expr, S

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.flows.induction import Induction, enters
from lvproof.kernel.flows.limits import Extremum, Impossible, PhaseLine, Settles
from lvproof.kernel.flows.script import Connected, Escapes
from lvproof.kernel.flows.solution import contradiction
from lvproof.kernel.flows.tails import Later
from lvproof.kernel.formulas import Formula, both, compare, negate
from lvproof.search.flows import growth, invariants, limit_sets
from lvproof.search.flows.barriers import keep_barrier
from lvproof.search.flows.bounds import (
    bound,
    by_dissipation,
    by_monotone,
    from_conditions,
    monotone,
)
from lvproof.search.flows.builder import Builder
from lvproof.search.flows.cases import Strategy, is_open
from lvproof.search.flows.clocks import rescaled_energies
from lvproof.search.flows.expressions import distinct

MAX_GUESSES = 14
MAX_MONOTONE = 3
MAX_ENTRY_ORDER = 3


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
            lambda: invariants.keep_levels(builder, islice(_guesses(builder), MAX_GUESSES)),
            lambda: (
                (origin := invariants.start_point(builder))
                and invariants.keep_thresholds(builder, origin)
            ),
        ):
            if gain():  # type: ignore[no-untyped-call]
                invariants.basics(builder)
                aim(thorough=True)

    return strategy


def _guesses(builder: Builder) -> Iterator[Expr]:
    """Lyapunov functions about the target, or about each equilibrium."""
    discovery = builder.discovery
    if builder.target is not None:
        if (upstream := discovery.upstream()) is not None:
            yield from islice(upstream.lyapunov(builder.target), MAX_MONOTONE)
        yield from discovery.lyapunov(builder.target)
        return
    for point in sorted(discovery.equilibria, key=lambda p: p.count(S.Zero))[:4]:
        yield from islice(discovery.lyapunov(point), 3)
    yield from islice(discovery.dissipative(), 2)


def _confine(builder: Builder) -> None:
    """What is known of one solution from where it starts."""
    invariants.keep_sides(builder)
    discovery = builder.discovery
    invariants.keep_levels(
        builder, distinct([*builder.trial.functions, *discovery.variables, discovery.radius])
    )


def bounded(builder: Builder) -> bool:
    invariants.basics(builder)
    if len(builder.system.variables) == 1:
        _confine(builder)
    if builder.solution.bounded or bound(builder):
        return True
    for function in islice(monotone(builder, _guesses(builder)), MAX_MONOTONE):
        by_monotone(builder, [function])
        if builder.solution.bounded:
            return True
    if invariants.keep_sides(builder):
        return bound(builder)
    return False


def _clear_of_poles(builder: Builder) -> bool:
    """A bounded solution has a limit set, if it keeps away from where the field is singular."""
    if builder.attempt(Settles()):
        return True
    for function in islice(monotone(builder, _guesses(builder)), MAX_MONOTONE):
        by_monotone(builder, [function])
        if builder.attempt(Settles()):
            return True
    for log in builder.discovery.logarithms:
        by_dissipation(builder, -log)
    return builder.attempt(Settles())


def settle(builder: Builder) -> bool:
    """Reach a limit set, and learn what the hints say of it."""
    if not builder.solution.settled and not (bounded(builder) and _clear_of_poles(builder)):
        return False
    by_monotone(builder, builder.trial.functions)
    limit_sets.conclude(builder)
    limit_sets.lasalle(builder, builder.trial.functions)
    return True


def narrow(builder: Builder) -> None:
    """Everything else that may shrink the limit set."""
    discovery = builder.discovery
    if builder.attempt(PhaseLine()):
        limit_sets.conclude(builder)
    useful = islice(monotone(builder, _guesses(builder)), MAX_MONOTONE)
    for function in chain(useful, monotone(builder, discovery.variables)):
        by_monotone(builder, [function])
        limit_sets.lasalle(builder, [function])
    points = [builder.target] if builder.target else discovery.equilibria[:6]
    for _ in range(2):
        limit_sets.extrema(builder, points or [(S.Zero,) * len(builder.system.variables)])
        limit_sets.never_still(
            builder,
            distinct([*builder.trial.functions, *discovery.variables, *discovery.log_linear]),
        )
    for function in monotone(builder, [*discovery.integrals, *discovery.log_linear]):
        by_monotone(builder, [function])
        limit_sets.lasalle(builder, [function])
    limit_sets.conclude(builder)
    if limit_sets.one_orbit(builder):
        limit_sets.conclude(builder)
        if limit_sets.no_cycle(builder):
            limit_sets.conclude(builder)


def _one_by_one(builder: Builder) -> None:
    """If the limit set is among separate equilibria, rule out those on the boundary."""
    for x, p in zip(builder.system.variables, builder.target or (), strict=False):
        gap = x - p / 2
        if (
            p == 0
            or limit_sets.in_the_limit(builder, compare(gap, ">"))
            or not limit_sets.in_the_limit(builder, compare(gap, "!="))
        ):
            continue
        rule = Connected(-gap, ())
        low, high = rule.cases(builder.solution)
        script = builder.nested(
            low,
            builder.goal,
            lambda inner: limit_sets.never_still(inner, inner.discovery.log_linear),
        )
        if script is not None:
            builder.steps.append(Connected(-gap, script))
            builder.solution = high
            builder.check()


def _enter_interior(builder: Builder) -> None:
    """Variables that start at 0 and must not end there may become positive at once."""
    pairs = zip(builder.system.variables, builder.target or (), strict=False)
    weak = [x for x, p in pairs if p != 0 and builder.knows(compare(x, ">="))]
    wanted = [compare(x, ">") for x in weak if not builder.knows(compare(x, ">"))]
    entering = []
    for positive in wanted:
        soon = enters(builder.system, positive, MAX_ENTRY_ORDER, 1)
        entering += [positive] if builder.knows_initially(soon) else []
    orders = range(1, MAX_ENTRY_ORDER + 1)
    if entering and any(builder.attempt(Later(both(*entering), order)) for order in orders):
        invariants.keep(builder, both(*entering))


def converge(builder: Builder) -> None:
    invariants.basics(builder)
    if len(builder.system.variables) > 1:
        _enter_interior(builder)
    if settle(builder):
        if not builder.trial.functions:
            growth.trends(builder, builder.discovery.log_linear)
            builder.check()
        narrow(builder)
        _one_by_one(builder)
        # What keeps the solution from the edge of its region may depend on where it starts.
        _confine(builder)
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
        if not builder.solution.settled and not builder.attempt(Settles()):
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


def cycle(builder: Builder) -> None:
    """One solution tends to a periodic orbit."""
    invariants.basics(builder)
    invariants.keep_levels(builder, builder.discovery.integrals)
    _confine(builder)
    if (origin := invariants.start_point(builder)) is not None:
        invariants.keep_thresholds(builder, origin)
    one_orbit(builder)


def absurd(builder: Builder) -> None:
    """Derive a contradiction from what has been supposed of the solution."""
    solution, hints = builder.solution, builder.trial.functions
    invariants.basics(builder)
    if solution.recurrent:
        limit_sets.conclude(builder)
        limit_sets.never_still(builder, builder.system.variables)
        limit_sets.lasalle(builder, hints)
        if limit_sets.no_cycle(builder):
            limit_sets.conclude(builder)
        if any(is_open(builder, compare(p, ">")) for p in builder.discovery.darboux if p.is_Symbol):
            # A cycle lies on one side of an invariant axis, where more multipliers are smooth.
            limit_sets.lasalle(builder, islice(monotone(builder, _guesses(builder)), MAX_MONOTONE))
            return

    def reach() -> bool:
        if not builder.solution.bounded:
            from_conditions(builder)
        if solution.vanishing and not builder.solution.bounded and _by_clocks(builder):
            growth.clash(builder)
        settled = settle(builder)
        if builder.solution.forever:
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
    invariants.keep_levels(builder, [*hints, *builder.discovery.integrals])
    if builder.solution.settled:
        limit_sets.conclude(builder)
        limit_sets.never_still(builder, builder.system.variables)
    if origin is not None:
        invariants.keep_thresholds(builder, origin)
    if solution.recurrent and origin is not None:
        builder.attempt(Induction(negate(builder.system.at_rest), 0))
        for e in (e for x in builder.system.variables for e in (x, -x, x**2, -(x**2))):
            if builder.attempt(Extremum(e, builder.at(e, origin), True)):
                builder.attempt(Impossible("start"))
    if reach():
        by_monotone(builder, builder.discovery.integrals)
        limit_sets.conclude(builder)
        limit_sets.never_still(builder, builder.discovery.log_linear)
    _confine(builder)
    if reach():
        narrow(builder)
