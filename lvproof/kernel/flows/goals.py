"""Each statement about every solution, as a solution to reason from and a goal to reach."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from sympy import Expr

from lvproof.kernel import claims
from lvproof.kernel.context import Context
from lvproof.kernel.flows.limits import require_in_the_limit
from lvproof.kernel.flows.solution import Goal, Solution, contradiction
from lvproof.kernel.formulas import TRUE, Formula, compare, implies, negate
from lvproof.kernel.meaning import Truth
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
    return Solution(context, system, given, starts(system).possible, system.exists)


def task(solution: Solution, statement: AboutSolutions) -> tuple[Solution, Goal]:
    system, account = solution.system, solution.context.account
    if isinstance(statement, claims.Always | claims.Invariant):
        goal = partial(_require_always, system.meaning.truth(statement.condition).sure)
        if system.constraint.possible == TRUE:
            return solution, goal
        account.say("Follow a solution for as long as {}.", system.constraint.possible)
        return replace(solution.keeping(system.constraint.possible), scope="initial"), goal
    if isinstance(statement, claims.Limit):
        # Here, and not in the goal: it must hold even where there is no solution.
        has_value = limit_gap(system, statement)[1].sure
        solution.context.require(solution.given, has_value, "The limit is defined.", routine=True)
        return solution, partial(_require_limit, statement)
    if statement.kind == "unbounded":
        account.say("Suppose that some solution is bounded.")
        return solution.assumed_bounded(), contradiction
    if statement.kind == "no cycles":
        account.say("Suppose that a non-constant periodic orbit lies in the region.")
        account.say("It is its own limit set.", routine=True)
        cycle = solution.keeping(system.region.possible).assumed_recurrent()
        # Where solutions are not unique, a periodic one may pass through an equilibrium.
        moving = implies(system.lipschitz, negate(system.at_rest))
        return cycle.with_limit_fact(moving), contradiction
    goals: dict[str, Goal] = {
        "bounded": require_bounded,
        "periodic": _require_periodic,
        "asymptotically periodic": require_simple,
    }
    return solution, goals[statement.kind]


def _require_always(formula: Formula, solution: Solution) -> None:
    solution.need(not solution.shifted, "the first moments were set aside")
    solution.require(formula, "Hence {} at all times.", formula)


def require_bounded(solution: Solution) -> None:
    solution.need(solution.bounded, "a variable is not shown to be bounded")
    solution.context.account.say("So every variable is bounded.")


def _require_periodic(solution: Solution) -> None:
    solution.need(not solution.shifted, "the first moments were set aside")
    solution.need(solution.recurrent, "the solution is not shown to be periodic")


def require_simple(solution: Solution) -> None:
    solution.need(
        solution.settled and solution.simple, "the limit set is not shown to be one orbit"
    )


def require_tends_to(point: Vector, solution: Solution) -> None:
    system = solution.system
    solution.need_forever()
    if not all(x - p in solution.vanishing for x, p in zip(system.variables, point, strict=True)):
        require_in_the_limit(
            solution, system.is_at(point), "So the limit set is the point {}.", point
        )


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
    solution.need_forever()
    gap, _ = limit_gap(system, statement)
    if not context.knows(solution.here, system.meaning.value(statement.expression).defined.sure):
        regular = system.meaning.regular(statement.expression, system.state)
        require_in_the_limit(solution, regular, "The expression is defined near the limit set.")
    if isinstance(statement.value, str):
        solution.need(gap in solution.falling, "{} is not shown to tend to −∞", gap)
    elif gap not in solution.vanishing:
        text = "{} is continuous and 0 on the limit set, so it tends to 0."
        require_in_the_limit(solution, compare(gap, "="), text, gap)
