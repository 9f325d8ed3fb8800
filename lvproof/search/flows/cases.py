"""Runs a strategy, and where it fails splits the solutions into cases."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.claims import Always, Behaviour, Invariant, Limit
from lvproof.kernel.flows.goals import limit_gap
from lvproof.kernel.flows.invariance import Rest
from lvproof.kernel.flows.limits import Impossible
from lvproof.kernel.flows.script import Script, Split
from lvproof.kernel.flows.solution import Goal, Solution, contradiction
from lvproof.kernel.formulas import Atom, Formula, Or, compare, conjuncts, negate, symbols_in
from lvproof.kernel.system import Vector
from lvproof.search.clock import OutOfTime
from lvproof.search.flows.builder import Builder, shortened
from lvproof.search.flows.expressions import distinct, factors
from lvproof.search.trial import Trial

Strategy = Callable[[Builder], object]
MAX_SPLITS = 5


def script_for(
    trial: Trial, solution: Solution, goal: Goal, strategy: Strategy, target: Vector | None = None
) -> Script | None:
    script = _by_cases(trial, solution, goal, strategy, target, MAX_SPLITS)
    return None if script is None else shortened(trial, solution, script, goal)


def _by_cases(
    trial: Trial,
    solution: Solution,
    goal: Goal,
    strategy: Strategy,
    target: Vector | None,
    splits: int,
) -> Script | None:
    builder = Builder(trial, solution, goal, target)

    def opening(builder: Builder) -> None:
        builder.attempt(Impossible("start"))
        if builder.attempt(Rest()):
            builder.check()
        # One theorem may bound the solution, or keep it where another speaks of it.
        while builder.cite():
            builder.check()
        strategy(builder)

    formula = _direction_split(builder) if splits and goal is not contradiction else None
    try:
        if formula is None and (script := builder.follow(opening)) is not None:
            return script
    except OutOfTime:
        trial.leave_open(builder.failure, builder.solution)
        raise
    finally:
        if not solution.supposed:
            trial.reached = builder.solution
    if formula is None and splits:
        formula = next(_case_splits(Builder(trial, solution, goal, target)), None)
    if formula is None:
        trial.leave_open(builder.failure, builder.solution)
        return None
    found = []
    for case in Split(formula, ()).cases(solution):
        if (script := _by_cases(trial, case, goal, strategy, target, splits - 1)) is None:
            return None
        found.append(script)
    return (Split(formula, found[0]), *found[1])


def is_open(builder: Builder, formula: Formula) -> bool:
    return not builder.knows_initially(formula) and not builder.knows_initially(negate(formula))


def _direction_split(builder: Builder) -> Formula | None:
    """On a line, all turns on the way that the solution sets out.

    So it does for a quantity whose limit is an invariant surface.
    """
    system, statement = builder.system, builder.system.claim.statement
    if len(system.variables) == 1 and not isinstance(statement, Always | Invariant):
        way = system.field[0]
    elif isinstance(statement, Limit) and (way := limit_gap(system, statement)[0]).is_Add:
        rate = system.rate(way)
        if {way, -way}.isdisjoint(factors(system, rate)) or system.is_constant(tidy(rate / way)):
            return None
    else:
        return None
    return next(
        (side for side in (compare(way, ">"), compare(way, "<")) if is_open(builder, side)), None
    )


def _invasions(builder: Builder) -> Iterator[Formula]:
    """Which orbit attracts turns on whether an absent species can invade."""
    system = builder.system
    if system.claim.statement not in (Behaviour("asymptotically periodic"), Behaviour("bounded")):
        return
    for point in builder.discovery.equilibria:
        if builder.trial.knows(builder.solution.given, system.true_at(system.analytic, point)):
            matrix = system.jacobian_at(point)
            yield from (compare(tidy(matrix[k][k]), ">") for k, p in enumerate(point) if p == 0)


def _case_splits(builder: Builder) -> Iterator[Formula]:
    """Conditions that the start leaves open and the flow is likely to keep."""
    system, solution = builder.system, builder.solution

    choices = (part.parts[0] for part in conjuncts(solution.start) if isinstance(part, Or))
    surfaces = builder.discovery.darboux[:6]
    if len(builder.discovery.variables) == 1:
        surfaces = distinct(
            [
                *surfaces,
                *(f for x in builder.discovery.variables for f in factors(system, builder.rate(x))),
            ]
        )
    sides = (compare(p, relation) for p in surfaces for relation in (">", "<"))
    weak = (
        compare(p.left, "=", p.right)
        for p in conjuncts(solution.given)
        if isinstance(p, Atom) and p.relation in ("<=", ">=")
    )
    signs = (
        side
        for p in system.parameters
        if p in symbols_in(sum(system.field))
        for side in (compare(p, ">"), compare(p, "<"))
    )
    unequal = (
        compare(p.left, ">", p.right)
        for p in conjuncts(solution.given)
        if isinstance(p, Atom) and p.relation == "!="
    )
    yield from (
        formula
        for formula in chain(choices, unequal, signs, sides, weak, _invasions(builder))
        if is_open(builder, formula)
    )
