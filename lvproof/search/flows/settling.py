"""The methods that bound a solution and narrow down its limit set, in the order of their turns."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from itertools import islice

from sympy import Expr, S

from lvproof.kernel.facts import Forever, OneOrbit, Settled
from lvproof.kernel.flows.convergence import PhaseLine
from lvproof.kernel.flows.induction import enters
from lvproof.kernel.flows.limits import Settles
from lvproof.kernel.flows.script import Connected
from lvproof.kernel.flows.tails import Later
from lvproof.kernel.formulas import both, compare, symbols_in
from lvproof.search.dampings import by_damping
from lvproof.search.flows import ceilings, invariants, limit_sets, limiting, linear
from lvproof.search.flows.bounds import (
    bound,
    by_dissipation,
    by_monotone,
    monotone,
)
from lvproof.search.flows.builder import Builder, FlowMethod
from lvproof.search.flows.expressions import distinct, in_turn
from lvproof.search.schedule import Method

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


def is_loose(builder: Builder) -> bool:
    return not builder.solution.bounded


def is_settled(builder: Builder) -> bool:
    return builder.solution.has(Settled())


def on_a_line(builder: Builder) -> bool:
    return len(builder.system.variables) == 1


def _may_meet_a_pole(builder: Builder) -> bool:
    return builder.solution.bounded and not is_settled(builder)


def _has_hints(builder: Builder) -> bool:
    return bool(builder.trial.functions)


def _by_hints(builder: Builder) -> None:
    by_monotone(builder, builder.trial.functions)


def _by_guesses(builder: Builder) -> None:
    for function in islice(monotone(builder, guesses(builder)), MAX_MONOTONE):
        by_monotone(builder, [function])
        if builder.solution.bounded:
            return


def _by_sides(builder: Builder) -> None:
    _ = invariants.keep_sides(builder) and bound(builder)


def _by_floors(builder: Builder) -> None:
    """A variable that is kept away from 0 may hold another down."""
    if not builder.solution.has(Forever()):
        enter_interior(builder, builder.system.variables)
    floors = [by_dissipation(builder, -log) for log in builder.discovery.logarithms]
    _ = any(floors) and bound(builder)


BASICS: FlowMethod = Method(invariants.basics, 2000, lemma_cost=400)
BOUNDING: tuple[FlowMethod, ...] = (
    BASICS,
    Method(confine, 1000, on_a_line),
    Method(linear.relax, 1000),
    Method(_by_hints, 3000, lambda b: is_loose(b) and _has_hints(b), lemma_cost=1000),
    Method(bound, 1500, is_loose),
    Method(by_damping, 300, is_loose),
    Method(_by_guesses, 1500, is_loose),
    Method(_by_sides, 700, is_loose),
    Method(_by_floors, 700, is_loose),
)


def bounded(builder: Builder) -> bool:
    builder.work(*BOUNDING)
    return builder.solution.bounded


def _off_poles_by_guesses(builder: Builder) -> None:
    for function in islice(monotone(builder, guesses(builder)), MAX_MONOTONE):
        by_monotone(builder, [function])
        if builder.attempt(Settles()):
            return


def _off_poles_by_floors(builder: Builder) -> None:
    for log in builder.discovery.logarithms:
        if by_dissipation(builder, -log) and builder.attempt(Settles()):
            return


def _lasalle_by_hints(builder: Builder) -> None:
    _by_hints(builder)
    limit_sets.conclude(builder)
    limit_sets.lasalle(builder, builder.trial.functions)


SETTLING: tuple[FlowMethod, ...] = (
    Method(bounded, math.inf, lambda b: not is_settled(b)),
    Method(lambda b: b.attempt(Settles()), needs=_may_meet_a_pole),
    Method(_off_poles_by_guesses, 700, _may_meet_a_pole),
    Method(_off_poles_by_floors, 700, _may_meet_a_pole),
    Method(_lasalle_by_hints, 3000, is_settled, lemma_cost=1000),
)


def settle(builder: Builder) -> bool:
    """Reach a limit set, and learn what the hints say of it."""
    builder.work(*SETTLING)
    return is_settled(builder)


def _phase_line(builder: Builder) -> None:
    if not builder.solution.has(OneOrbit()) and builder.attempt(PhaseLine()):
        limit_sets.conclude(builder)


def _dies_out(builder: Builder) -> bool:
    return builder.target is not None and S.Zero in builder.target


def _extrema(builder: Builder) -> None:
    points = [builder.target] if builder.target else builder.discovery.equilibria[:6]
    limit_sets.extrema(builder, points or [(S.Zero,) * len(builder.system.variables)])


def _lasalle(builder: Builder, functions: Iterable[Expr]) -> None:
    for function in functions:
        by_monotone(builder, [function])
        limit_sets.lasalle(builder, [function])
        if builder.target is not None and builder.solution.levels:
            limit_sets.extrema(builder, [builder.target])


def _guess(builder: Builder) -> None:
    untried = (function for function in guesses(builder) if builder.once("guess", function))
    builder.promising = None
    builder.promising = list(islice(monotone(builder, untried), 1)) or None


def _lasalle_by_the_guess(builder: Builder) -> None:
    found, builder.promising = builder.promising or [], []
    _lasalle(builder, found)


# A guess that does not increase has earned the patience that a hint gets.
_GUESSING: tuple[FlowMethod, ...] = (
    Method(_guess, 600, lambda b: b.promising is not None, lemma_cost=300),
    Method(_lasalle_by_the_guess, 1500, lambda b: b.promising, lemma_cost=700),
)


def _lasalle_by_bounds(builder: Builder) -> None:
    bounds = [e for e in builder.solution.above if len(symbols_in(e) & builder.system.state) > 1]
    _lasalle(builder, monotone(builder, [*builder.discovery.variables, *bounds]))


def _never_still(builder: Builder) -> None:
    discovery = builder.discovery
    for _ in range(2):
        _extrema(builder)
        functions = [*builder.trial.functions, *discovery.variables, *discovery.log_linear]
        limit_sets.never_still(builder, distinct(functions))


def _lasalle_by_integrals(builder: Builder) -> None:
    discovery = builder.discovery
    _lasalle(builder, monotone(builder, [*discovery.integrals, *discovery.log_linear]))


def _planar(builder: Builder) -> None:
    limit_sets.conclude(builder)
    if limit_sets.one_orbit(builder):
        limit_sets.conclude(builder)
        if limit_sets.no_cycle(builder):
            limit_sets.conclude(builder)
    elif limit_sets.no_return(builder):
        limit_sets.conclude(builder)


def _persist(builder: Builder) -> None:
    if limiting.persist(builder):
        if builder.interests:
            _extrema(builder)
        limiting.balances(builder)
        _planar(builder)


def _has_an_unused_hint(builder: Builder) -> bool:
    return _has_hints(builder) and not builder.solution.levels


def _has_a_multiplier(builder: Builder) -> bool:
    return len(builder.system.variables) == 2 and _has_an_unused_hint(builder)


def _dies_out_in_stages(builder: Builder) -> bool:
    return _dies_out(builder) and (_has_an_unused_hint(builder) or ceilings.has_stages(builder))


NARROWING: tuple[FlowMethod, ...] = (
    Method(_phase_line, needs=on_a_line),
    # Extinction often needs no Lyapunov function, and guessing one can take long.
    Method(_extrema, needs=_dies_out),
    Method(ceilings.descend, 1500, _dies_out_in_stages, lemma_cost=300),
    Method(_persist, 1500, lambda b: _has_a_multiplier(b) or limiting.has_a_logistic_total(b), 300),
    Method(_planar, 1500, _has_a_multiplier, lemma_cost=300),
    *_GUESSING * MAX_MONOTONE,
    Method(_lasalle_by_bounds),
    Method(_never_still, 700),
    Method(_lasalle_by_integrals),
    Method(_planar, 1500, lambda b: len(b.system.variables) <= 2 or not b.target, lemma_cost=300),
)


def narrow(builder: Builder) -> None:
    """Everything else that may shrink the limit set."""
    builder.work(*NARROWING)


def _steady(builder: Builder) -> None:
    target = builder.target
    if target is not None and limiting.steady(builder, target, limiting.balances(builder)):
        limit_sets.extrema(builder, [target])


FROM_WITHIN: tuple[FlowMethod, ...] = (
    Method(limiting.balances),
    Method(_persist, 2000, lemma_cost=300),
    Method(_steady, 1500, lemma_cost=300),
    Method(ceilings.descend, 1000, lemma_cost=300),
    Method(limit_sets.fluctuation, 1500, lambda b: not b.solution.has(OneOrbit()), lemma_cost=500),
)


def from_within(builder: Builder) -> None:
    """What the solutions inside the limit set say of it."""
    builder.work(*FROM_WITHIN)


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
