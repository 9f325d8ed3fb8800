"""Proofs and counterexamples for `eventually`, `persistent` and `converges`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice

import sympy
from sympy import S

from lvproof.kernel import claims
from lvproof.kernel.context import Unproved
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Maximal
from lvproof.kernel.flows.fates import Fate, contrary_fate, escapes, fate_goal, late
from lvproof.kernel.flows.goals import any_solution, starts
from lvproof.kernel.flows.invariance import Rest
from lvproof.kernel.flows.limits import Extremum, Impossible
from lvproof.kernel.flows.permanence import NoMargin
from lvproof.kernel.flows.solution import Solution, contradiction
from lvproof.kernel.flows.witnesses import Misbehaves
from lvproof.kernel.formulas import FALSE, TRUE, Formula, atoms, both, compare, negate
from lvproof.kernel.proving import Argument, Follow
from lvproof.kernel.refuting import Refuted
from lvproof.kernel.system import Vector
from lvproof.search.algebraic import values
from lvproof.search.arithmetic.points import Point, edge_points, find_point, points, readable
from lvproof.search.flows import growth, invariants, limit_sets, settling, strategies
from lvproof.search.flows.builder import Builder, shortened
from lvproof.search.flows.cases import Strategy, script_for
from lvproof.search.permanence import permanence
from lvproof.search.trial import Trial

STARTS_OF_A_KIND = 3


def argument(trial: Trial, statement: Fate) -> Argument | None:
    system = trial.system
    if isinstance(statement, claims.Persistent):
        for plan in permanence(trial, statement):
            try:
                plan.check(trial.context, system, statement)
            except Unproved as failure:
                trial.open.append(failure)
            else:
                return plan
        return None
    strategy: Strategy = _converge
    if isinstance(statement, claims.Eventually):
        strategy = partial(_enter, late(system, statement).sure)
    solution = any_solution(trial.context, system, system.assumptions.possible)
    script = script_for(trial, solution, fate_goal(system, statement), strategy)
    return None if script is None else Follow(script)


def _converge(builder: Builder) -> None:
    if settling.settle(builder) and limit_sets.one_orbit(builder):
        builder.check()
        limit_sets.no_cycle(builder)
        builder.check()
    strategies.one_orbit(builder)


def _enter(formula: Formula, builder: Builder) -> None:
    invariants.basics(builder)
    if settling.settle(builder):
        for atom in atoms(formula):
            for gap in escapes(atom):
                builder.attempt(Extremum(gap.expression, S.Zero, strict=True))
        builder.check()
    if growth.last(builder):
        settling.enter_interior(builder, builder.system.variables)
        invariants.keep(builder, formula)
        builder.check()
        for gap in (gap for atom in atoms(formula) for gap in escapes(atom)):
            growth.trends(builder, [gap.expression])
            builder.check()
    strategies.converge(builder)


def counterexamples(trial: Trial, statement: Fate) -> Iterator[Refuted]:
    system, is_first = trial.system, isinstance(statement, claims.Persistent)
    for point in _starts(trial, statement):
        parameters, state = values(point, system.parameters), values(point, system.variables)
        if (attempt := (parameters, state, trial.effort)) in trial.exhausted:
            continue
        fixed, script = trial.fixing(dict(zip(system.parameters, parameters, strict=True))), None
        start = Solution.starting(fixed.context, fixed.system, TRUE, system.is_at(state), Maximal())
        with trial.clock.allowing(400 * trial.effort):
            script = script_for(fixed, *contrary_fate(start, statement), _stay_away)
            trial.exhausted.add(attempt)
        if script is not None:
            yield Refuted(parameters, Misbehaves(state, script))
        if is_first and all(state):
            is_first = False
            yield from (Refuted(parameters, rule) for rule in _without_margin(fixed, state))


def _without_margin(fixed: Trial, state: Vector) -> Iterator[NoMargin]:
    """Starts ever closer to a face, from which the solution comes back as close."""
    small = NoMargin.margin(fixed.system) / 2
    for place in range(len(state)):
        rule = NoMargin((*state[:place], small, *state[place + 1 :]), ())
        with fixed.clock.allowing(400 * fixed.effort), suppress(Rejected):
            solution = rule.solution(fixed.context, fixed.system)
            if (script := Builder(fixed, solution, contradiction).follow(_come_back)) is not None:
                rule = replace(rule, script=shortened(fixed, solution, script, contradiction))
        if rule.script:
            yield rule


def _come_back(builder: Builder) -> None:
    builder.attempt(Rest())
    invariants.basics(builder)
    invariants.keep_levels(builder, builder.system.variables)
    settling.settle(builder)
    strategies.periodic(builder)
    builder.attempt(Impossible("start"))


def _shares(builder: Builder) -> None:
    """The product of the species' shares falls where a cycle of saddles on the boundary
    attracts."""
    variables = builder.system.variables
    evenness = sympy.Mul(*variables) / sympy.Add(*variables) ** len(variables)
    if invariants.keep_levels(builder, [evenness]) and settling.settle(builder):
        limit_sets.lasalle(builder, [evenness])


def _stay_away(builder: Builder) -> None:
    statement = builder.system.claim.statement
    if isinstance(statement, claims.Eventually | claims.Persistent):
        invariants.basics(builder)
        invariants.keep(builder, negate(late(builder.system, statement).possible))
        builder.check()
    if isinstance(statement, claims.Persistent) and len(builder.system.variables) > 2:
        _shares(builder)
    strategies.absurd(builder)


def _starts(trial: Trial, statement: Fate) -> Iterator[Point]:
    """Equilibria that break the condition, then states on a face or elsewhere that do, then any."""
    system, prover = trial.system, trial.prover
    symbols = system.parameters + system.variables
    begin = both(system.assumptions.sure, starts(system).sure, system.lipschitz)
    moving = both(begin, negate(system.at_rest))
    broken = FALSE
    if not isinstance(statement, claims.Convergent):
        broken = negate(late(system, statement).possible)
    faces = (both(moving, broken, compare(x, "=")) for x in system.variables)
    for formula in (both(begin, broken, system.at_rest), *faces):
        if formula != FALSE and prover(formula) is None:
            yield from filter(None, [find_point(formula, symbols, prover)])
    for formula in (both(moving, broken), moving):
        if formula != FALSE and prover(formula) is None:
            found = chain(
                islice(edge_points(formula, symbols, prover), STARTS_OF_A_KIND),
                islice(points(formula, symbols, prover), 2 * STARTS_OF_A_KIND),
            )
            for place, point in enumerate(found):
                yield point if place else readable(formula, point, prover)
