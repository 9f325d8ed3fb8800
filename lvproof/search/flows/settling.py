"""Bounds a solution, and narrows down its limit set, by every means in turn."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from sympy import Expr, S

from lvproof.kernel.facts import Forever, OneOrbit, Settled
from lvproof.kernel.flows.convergence import PhaseLine
from lvproof.kernel.flows.induction import enters
from lvproof.kernel.flows.limits import Settles
from lvproof.kernel.flows.script import Connected
from lvproof.kernel.flows.tails import Later
from lvproof.kernel.formulas import both, compare, symbols_in
from lvproof.search.flows import invariants, limit_sets, limiting, linear
from lvproof.search.flows.bounds import (
    bound,
    by_dissipation,
    by_monotone,
    monotone,
)
from lvproof.search.flows.builder import Builder
from lvproof.search.flows.expressions import distinct, in_turn

MAX_GUESSES = 14
MAX_MONOTONE = 3
MAX_ENTRY_ORDER = 3


def guesses(builder: Builder) -> Iterator[Expr]:
    """Lyapunov functions about the target, or about each equilibrium."""
    discovery = builder.discovery
    if builder.target is not None:
        reductions = builder.reductions(builder.solution.always, builder.solution.here)
        yield from islice(in_turn(own.lyapunov(builder.target) for own in reductions), MAX_GUESSES)
        if (upstream := discovery.upstream()) is not None:
            yield from islice(upstream.lyapunov(builder.target), MAX_MONOTONE)
        yield from discovery.lyapunov(builder.target)
        return
    for point in sorted(discovery.equilibria, key=lambda p: p.count(S.Zero))[:4]:
        yield from islice(discovery.lyapunov(point), 3)
    yield from islice(discovery.dissipative(), 2)


def confine(builder: Builder) -> None:
    """What is known of one solution from where it starts."""
    invariants.keep_sides(builder)
    discovery = builder.discovery
    invariants.keep_levels(
        builder, distinct([*builder.trial.functions, *discovery.variables, discovery.radius])
    )


def bounded(builder: Builder) -> bool:
    invariants.basics(builder)
    if len(builder.system.variables) == 1:
        confine(builder)
    linear.relax(builder)
    if builder.solution.bounded or bound(builder):
        return True
    for function in islice(monotone(builder, guesses(builder)), MAX_MONOTONE):
        by_monotone(builder, [function])
        if builder.solution.bounded:
            return True
    if invariants.keep_sides(builder) and bound(builder):
        return True
    # A variable that is kept away from 0 may hold another down.
    if not builder.solution.has(Forever()):
        enter_interior(builder, builder.system.variables)
    floors = [by_dissipation(builder, -log) for log in builder.discovery.logarithms]
    return any(floors) and bound(builder)


def _clear_of_poles(builder: Builder) -> bool:
    """A bounded solution has a limit set, if it keeps away from where the field is singular."""
    if builder.attempt(Settles()):
        return True
    for function in islice(monotone(builder, guesses(builder)), MAX_MONOTONE):
        by_monotone(builder, [function])
        if builder.attempt(Settles()):
            return True
    for log in builder.discovery.logarithms:
        by_dissipation(builder, -log)
    return builder.attempt(Settles())


def settle(builder: Builder) -> bool:
    """Reach a limit set, and learn what the hints say of it."""
    if not builder.solution.has(Settled()) and not (bounded(builder) and _clear_of_poles(builder)):
        return False
    by_monotone(builder, builder.trial.functions)
    limit_sets.conclude(builder)
    limit_sets.lasalle(builder, builder.trial.functions)
    return True


def narrow(builder: Builder) -> None:
    """Everything else that may shrink the limit set."""
    discovery = builder.discovery
    if not builder.solution.has(OneOrbit()) and builder.attempt(PhaseLine()):
        limit_sets.conclude(builder)
    if builder.target is not None and S.Zero in builder.target:
        # Extinction often needs no Lyapunov function, and guessing one can take long.
        limit_sets.extrema(builder, [builder.target])
    useful = islice(monotone(builder, guesses(builder)), MAX_MONOTONE)
    bounds = [e for e in builder.solution.above if len(symbols_in(e) & builder.system.state) > 1]
    for function in chain(useful, monotone(builder, [*discovery.variables, *bounds])):
        by_monotone(builder, [function])
        limit_sets.lasalle(builder, [function])
        if builder.target is not None and builder.solution.levels:
            limit_sets.extrema(builder, [builder.target])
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
    _planar(builder)


def _planar(builder: Builder) -> None:
    limit_sets.conclude(builder)
    if limit_sets.one_orbit(builder):
        limit_sets.conclude(builder)
        if limit_sets.no_cycle(builder):
            limit_sets.conclude(builder)


def from_within(builder: Builder) -> None:
    """What the solutions inside the limit set say of it."""
    equations = limiting.balances(builder)
    if limiting.persist(builder):
        _planar(builder)
    if builder.target is not None and limiting.steady(builder, builder.target, equations):
        limit_sets.extrema(builder, [builder.target])


def one_by_one(builder: Builder) -> None:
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


def enter_interior(builder: Builder, variables: Iterable[Expr]) -> None:
    """Variables that start at 0 may become positive at once."""
    weak = [x for x in variables if builder.knows(compare(x, ">="))]
    wanted = [compare(x, ">") for x in weak if not builder.knows(compare(x, ">"))]
    entering = []
    for positive in wanted:
        soon = enters(builder.system, positive, MAX_ENTRY_ORDER, 1)
        entering += [positive] if builder.knows_initially(soon) else []
    orders = range(1, MAX_ENTRY_ORDER + 1)
    if entering and any(builder.attempt(Later(both(*entering), order)) for order in orders):
        builder.cite()
        invariants.keep(builder, both(*entering))
