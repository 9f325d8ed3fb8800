"""Each statement about every solution, as a solution to reason from and a goal to reach."""

from __future__ import annotations

from functools import partial

from sympy import Expr

from lvproof.kernel import claims
from lvproof.kernel.context import Context
from lvproof.kernel.facts import (
    Falls,
    Forever,
    Holding,
    Interval,
    InTheLimit,
    Maximal,
    OneOrbit,
    Recurrent,
    Settled,
    Throughout,
    Vanishes,
)
from lvproof.kernel.flows.solution import (
    Goal,
    Solution,
    bounds_on,
    contradiction,
    recurrence,
)
from lvproof.kernel.formulas import TRUE, Formula, compare, implies, negate
from lvproof.kernel.meaning import Truth
from lvproof.kernel.record import Check, Role
from lvproof.kernel.system import System, Vector

AboutSolutions = claims.Always | claims.Invariant | claims.Limit | claims.Behaviour


def starts(system: System) -> Truth:
    """The states at which the solutions of the claim begin."""
    statement, region = system.claim.statement, system.region & system.has_field
    if isinstance(statement, claims.Invariant):
        region &= system.meaning.truth(statement.condition)
    if isinstance(statement, claims.Always | claims.Invariant):
        region &= system.constraint
    return region


def any_solution(context: Context, system: System, given: Formula) -> Solution:
    return Solution.starting(context, system, given, starts(system).possible, Maximal())


def task(solution: Solution, statement: AboutSolutions) -> tuple[Solution, Goal]:
    system = solution.system
    if isinstance(statement, claims.Always | claims.Invariant):
        goal = partial(_require_always, system.meaning.truth(statement.condition).sure)
        if system.constraint.possible == TRUE:
            return solution, goal
        piece = solution.only(Holding).knowing(Interval())
        return piece.supposing(Throughout(system.constraint.possible)), goal
    if isinstance(statement, claims.Limit):
        # Here, and not in the goal: it must hold even where there is no solution.
        solution.context.require(Role.DEFINED, solution.given, limit_gap(system, statement)[1].sure)
        return solution, partial(_require_limit, statement)
    if statement.kind == "unbounded":
        return solution.supposing(*bounds_on(*system.variables)), contradiction
    if statement.kind == "no cycles":
        # Where solutions are not unique, a periodic one may pass through an equilibrium.
        moving = InTheLimit(implies(system.lipschitz, negate(system.at_rest)))
        inside = Throughout(system.region.possible)
        return solution.supposing(inside, *recurrence(system), moving), contradiction
    goals: dict[str, Goal] = {
        "bounded": require_bounded,
        "periodic": _require_periodic,
        "asymptotically periodic": require_simple,
    }
    return solution, goals[statement.kind]


def _require_always(formula: Formula, solution: Solution) -> None:
    solution.need_first_moments()
    solution.require(Role.STATEMENT, formula)


def require_bounded(solution: Solution) -> None:
    solution.use_bounds(*solution.system.variables)


def _require_periodic(solution: Solution) -> None:
    solution.need_first_moments()
    solution.use(Recurrent())


def require_simple(solution: Solution) -> None:
    solution.use(Settled())
    solution.use(OneOrbit())


def require_tends_to(point: Vector, solution: Solution) -> None:
    system = solution.system
    solution.use(Forever())
    gaps = [Vanishes(x - p) for x, p in zip(system.variables, point, strict=True)]
    if all(map(solution.has, gaps)):
        for gap in gaps:
            solution.use(gap)
    else:
        solution.require_in_the_limit(Role.LIMIT, system.is_at(point))


def limit_gap(system: System, statement: claims.Limit) -> tuple[Expr, Truth]:
    """What is to tend to 0, or to −∞ if the limit is infinite; and where the value is defined."""
    expression = system.meaning.value(statement.expression).expression
    if isinstance(statement.value, str):
        return (-expression if statement.value == "infinity" else expression), Truth(TRUE, TRUE)
    value = system.meaning.value(statement.value)
    system.require_constant(value.expression, value.defined.sure)
    return expression - value.expression, value.defined


def _require_limit(statement: claims.Limit, solution: Solution) -> None:
    system, context = solution.system, solution.context
    solution.use(Forever())
    gap, _ = limit_gap(system, statement)
    has_value = system.meaning.value(statement.expression).defined.sure
    if not context.shows(Check(Role.DEFINED, solution.here, has_value)):
        regular = system.meaning.regular(statement.expression, system.state)
        solution.require_in_the_limit(Role.DEFINED, regular)
    if isinstance(statement.value, str):
        solution.use(Falls(gap))
    elif solution.has(Vanishes(gap)):
        solution.use(Vanishes(gap))
    else:
        solution.require_in_the_limit(Role.LIMIT, compare(gap, "="), gap)
