"""Looks for one compact set that attracts every solution, and for the faces that repel in it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product

import sympy
from sympy import Expr, S

from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Settled
from lvproof.kernel.flows.fates import late
from lvproof.kernel.flows.goals import any_solution
from lvproof.kernel.flows.limits import Extremum, Touch
from lvproof.kernel.flows.permanence import Permanent
from lvproof.kernel.flows.script import Invades, Persists
from lvproof.kernel.flows.solution import Solution, contradiction
from lvproof.kernel.formulas import TRUE, Formula, all_of, at, both, compare, conjuncts, symbols_in
from lvproof.kernel.record import Role
from lvproof.kernel.system import System, Vector, partial
from lvproof.search.flows import invariants, limiting, settling, strategies
from lvproof.search.flows.builder import Builder, shortened
from lvproof.search.flows.cases import script_for
from lvproof.search.trial import Trial

MAX_ATTRACTORS = 4
MAX_CORNERS = 8
ENCLOSING_STEPS = 1500


def permanence(trial: Trial, statement: claims.Persistent) -> Iterator[Permanent]:
    """Plans that are worth checking."""
    system = trial.system
    start = any_solution(trial.context, system, system.assumptions.possible)
    builder, ceilings = Builder(trial, start, contradiction), dict[Expr, Expr]()
    wanted = late(system, statement).sure
    builder.follow(_settle)
    if not builder.solution.has(Settled()):
        trial.leave_open(None, builder.solution)
        return
    # The search for a Lyapunov function needs its turn too.
    with trial.clock.allowing(ENCLOSING_STEPS * trial.effort):
        builder.follow(lambda own: _enclose(own, statement, ceilings))
    if (reach := _reach(builder, ceilings)) is not None:
        limits = all_of(compare(e, "<=", ceiling) for e, ceiling in ceilings.items())
        plan = Permanent(_common(system, builder.solution.always), limits, reach, ())
        if (repellers := _repellers(trial, plan, wanted)) is not None:
            plan = _leaner(builder, replace(plan, repellers=repellers), statement, ceilings)
            script = shortened(trial, start, tuple(builder.steps), plan.goal)
            yield replace(plan, script=script)
    for point in builder.discovery.equilibria[:MAX_ATTRACTORS]:
        if trial.knows(start.given, system.true_at(wanted, point)):
            plan = Permanent(TRUE, system.is_at(point), tuple(1 + x**2 for x in point), ())
            found = script_for(trial, start, plan.goal, strategies.converge, point)
            if found is not None:
                yield replace(plan, script=found)
    trial.leave_note("Open: bounds on the limit sets that do not depend on the start.")


def _leaner(
    builder: Builder, plan: Permanent, statement: claims.Persistent, ceilings: dict[Expr, Expr]
) -> Permanent:
    """Without the bounds that it can do without."""
    trial, kept = builder.trial, dict(ceilings)
    with trial.clock.allowing(500), trial.prover.hurried():
        for function in reversed(ceilings):
            fewer = {e: ceiling for e, ceiling in kept.items() if e != function}
            if (reach := _reach(builder, fewer)) is not None:
                limits = all_of(compare(e, "<=", ceiling) for e, ceiling in fewer.items())
                other = replace(plan, limits=limits, reach=reach)
                with suppress(Rejected):
                    other.require_margin(trial.context, trial.system, statement)
                    plan, kept = other, fewer
    return plan


def _common(system: System, formula: Formula) -> Formula:
    return all_of(part for part in conjuncts(formula) if symbols_in(part) <= system.declared)


def _settle(builder: Builder) -> None:
    builder.cite()
    invariants.basics(builder)
    settling.enter_interior(builder, builder.system.variables)
    builder.cite()
    settling.settle(builder)


def _enclose(builder: Builder, statement: claims.Persistent, ceilings: dict[Expr, Expr]) -> None:
    """Fill `ceilings` with constants that bound functions on the limit set."""
    system, variables = builder.system, builder.system.variables
    sums = (e for e in builder.solution.above if e.is_Add and symbols_in(e) <= system.declared)
    floors = [-system.meaning.value(term).expression for term in statement.expressions]
    signed = (-x for x in variables if not builder.knows(compare(x, ">=")))
    functions = [*variables, *builder.trial.functions, *sums, sympy.Add(*variables), *signed]
    # One bound may rest on another.
    for function in 2 * [*functions, *floors]:
        for ceiling in _guesses(builder, function, ceilings) if function not in ceilings else ():
            is_idle = function in floors and not builder.knows(compare(ceiling, "<"))
            if not is_idle and builder.attempt(Extremum(function, ceiling)):
                ceilings[function] = ceiling
                break


def _guesses(builder: Builder, function: Expr, ceilings: dict[Expr, Expr]) -> Iterator[Expr]:
    """M/d, where dV/dt + d·V ≤ M term by term; then values of V where dV/dt = 0."""
    system, given = builder.system, builder.solution.given
    rate, sizes = builder.rate(function), _sizes(builder, ceilings)
    terms = _terms(system, rate)
    for monomial, weight in _terms(system, function).items():
        decay = tidy(-terms.get(monomial, S.Zero) / weight)
        if not builder.trial.knows(given, compare(decay, ">")):
            continue
        supply = _terms(system, tidy(rate + decay * function))
        gains = (
            c * m.xreplace(sizes)
            for m, c in supply.items()
            if m == 1 or not builder.knows(compare(c * m, "<="))
        )
        if system.is_constant(most := sympy.Add(*gains)):
            yield tidy(most / decay)
    values = (builder.at(function, point) for point in builder.discovery.equilibria)
    yield from dict.fromkeys(v for v in values if v != 0 and not v.has(sympy.zoo, sympy.nan))
    ranges = {x: [-ceilings.get(-x, S.Zero)] for x in system.variables}
    for x, size in sizes.items():
        ranges[x].insert(0, size)
    yield from _at_corners(system, function, rate, ranges)


def _at_corners(
    system: System, function: Expr, rate: Expr, ranges: dict[Expr, list[Expr]]
) -> Iterator[Expr]:
    """Solve rate = 0 for one variable, and put the others at the ends of their ranges."""
    for x in (x for x in system.variables if x in symbols_in(function)):
        slope = tidy(partial(rate, x))
        if slope == 0 or x in symbols_in(slope):
            continue
        value = at(function, {x: tidy(x - rate / slope)})
        others = [y for y in system.variables if y in symbols_in(value)]
        for corner in islice(product(*(ranges[y] for y in others)), MAX_CORNERS):
            with suppress(Rejected):
                yield tidy(at(value, dict(zip(others, corner, strict=True))))


def _terms(system: System, expression: Expr) -> dict[Expr, Expr]:
    """The constant coefficient of each function of the state."""
    found: dict[Expr, Expr] = {}
    for term in sympy.Add.make_args(sympy.expand(expression)):
        coefficient, rest = term.as_independent(*system.variables, as_Add=False)
        found[rest] = found.get(rest, S.Zero) + coefficient
    return {rest: c for rest, c in found.items() if c != 0}


def _sizes(builder: Builder, ceilings: dict[Expr, Expr]) -> dict[Expr, Expr]:
    """For each variable that has one, a bound on its size from a linear function."""
    system, sizes = builder.system, {}
    known = both(builder.solution.hull, *(compare(e, "<=", c) for e, c in ceilings.items()))
    for x in system.variables:
        slopes = ((partial(e, x), ceiling) for e, ceiling in ceilings.items())
        guesses = [tidy(c / slope) for slope, c in slopes if slope and system.is_constant(slope)]
        for size in [*guesses, 1 + sympy.Add(*(c**2 for c in [*guesses, *ceilings.values()]))]:
            if builder.trial.knows(known, both(compare(x, "<=", size), compare(-x, "<=", size))):
                sizes[x] = size
                break
    return sizes


def _reach(builder: Builder, ceilings: dict[Expr, Expr]) -> Vector | None:
    sizes = _sizes(builder, ceilings)
    return tuple(sizes.values()) if len(sizes) == len(builder.system.variables) else None


def _repellers(
    trial: Trial, plan: Permanent, wanted: Formula
) -> tuple[Persists | Invades | Touch, ...] | None:
    def goal(solution: Solution) -> None:
        solution.require_in_the_limit(Role.STATEMENT, wanted)

    def strategy(builder: Builder) -> None:
        builder.check()
        limiting.persist(builder)

    builder = Builder(trial, plan.typical(trial.context, trial.system), goal)
    steps = builder.follow(strategy)
    return (
        None
        if steps is None
        else tuple(rule for rule in steps if isinstance(rule, Persists | Invades | Touch))
    )
