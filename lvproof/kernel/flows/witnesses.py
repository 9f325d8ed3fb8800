"""One solution that breaks a statement about all of them. The parameters have values."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

import sympy
from sympy import Expr

from lvproof.kernel import claims
from lvproof.kernel.context import Context
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import (
    Falls,
    Forever,
    Maximal,
    Throughout,
    Vanishes,
)
from lvproof.kernel.flows.enclosure import certainly, enclosures, precise
from lvproof.kernel.flows.fates import Fate, contrary_fate
from lvproof.kernel.flows.goals import limit_gap, require_bounded, require_simple, starts
from lvproof.kernel.flows.induction import enters
from lvproof.kernel.flows.script import Script, run
from lvproof.kernel.flows.solution import (
    Goal,
    Solution,
    bounds_on,
    contradiction,
    recurrence,
)
from lvproof.kernel.formulas import (
    TRUE,
    Formula,
    all_of,
    at,
    atoms,
    both,
    coincide,
    compare,
    negate,
    sides_smooth,
    smooth,
    substitute,
    symbols_in,
)
from lvproof.kernel.record import Role
from lvproof.kernel.system import System, Vector, partial


def require_start(context: Context, system: System, state: Vector, regular: Formula) -> None:
    system.require_numbers(*state)
    there = system.true_at(both(starts(system).sure, regular), state)
    context.require(Role.START, TRUE, there)


def violation(system: System) -> Formula:
    """Where the condition of `always` or `invariant` surely fails."""
    statement = system.claim.statement
    if not isinstance(statement, claims.Always | claims.Invariant):
        raise Rejected("this refutes only `always` and `invariant`")
    return negate(system.meaning.truth(statement.condition).possible)


@dataclass(frozen=True)
class Departure:
    """The condition fails at the start, or by the first `order` derivatives just after it."""

    state: Vector
    order: int

    def check(self, context: Context, system: System) -> None:
        broken = violation(system)
        if self.order == 0:
            require_start(context, system, self.state, system.lipschitz)
            context.require(Role.FAILURE, TRUE, system.true_at(broken, self.state))
            return
        wanted = both(broken, system.constraint.sure)
        regular = all_of(sides_smooth(atom, system.state) for atom in atoms(wanted))
        require_start(context, system, self.state, both(system.analytic, regular))
        soon = system.true_at(enters(system, wanted, self.order, 1), self.state)
        context.require(Role.FAILURE, TRUE, soon)


@dataclass(frozen=True)
class Trajectory:
    """After these steps of time, a rigorous enclosure of the solution breaks the condition."""

    state: Vector
    steps: tuple[Fraction, ...]

    def check(self, context: Context, system: System) -> None:
        broken, end = violation(system), None
        require_start(context, system, self.state, system.analytic)
        with precise():
            for tube, box in enclosures(system, self.state, self.steps):
                end = dict(zip(system.variables, box, strict=True))
                if not certainly(
                    system.constraint.sure, dict(zip(system.variables, tube, strict=True))
                ):
                    raise Rejected("the `while` condition may fail on the way")
            if end is None or not certainly(broken, end):
                raise Rejected("the enclosure does not break the condition")


@dataclass(frozen=True)
class Explicit:
    """The `curve`, written in the first variable as time, solves the equations up to `time`, and
    breaks the condition then. The field need not be Lipschitz."""

    curve: Vector
    time: Expr

    def check(self, context: Context, system: System) -> None:
        system.place(self.curve)
        # Any other state variable would be held fixed in the derivative, and then made to move.
        if not all(symbols_in(part) <= {system.variables[0]} for part in self.curve):
            raise Rejected("the curve depends on more than time")
        (time,) = system.fresh("t", 1)
        curve = tuple(at(part, {system.variables[0]: time}) for part in self.curve)
        system.require_numbers(self.time, *(at(part, {time: self.time}) for part in curve))
        span = both(compare(time, ">="), compare(time, "<=", self.time))
        solves = both(
            system.exists,
            system.constraint.sure,
            coincide((partial(c, time) for c in curve), system.field),
        )
        regular = all_of(smooth(part, frozenset({time})) for part in curve)
        goal = both(regular, system.true_at(solves, curve))
        context.require(Role.SOLVES, span, goal)
        require_start(context, system, self.state(system), TRUE)
        end = both(
            compare(self.time, ">"),
            substitute(system.true_at(violation(system), curve), {time: self.time}),
        )
        context.require(Role.FAILURE, TRUE, end)

    def state(self, system: System) -> Vector:
        return tuple(at(part, {system.variables[0]: sympy.S.Zero}) for part in self.curve)


@dataclass(frozen=True)
class Misbehaves:
    """By `script`, the solution from `state` cannot do what the statement says of it."""

    state: Vector
    script: Script

    def check(self, context: Context, system: System) -> None:
        require_start(context, system, self.state, system.lipschitz)
        solution, goal = contrary_task(
            Solution.starting(context, system, TRUE, system.is_at(self.state), Maximal())
        )
        run(solution, self.script, goal)


def contrary_task(solution: Solution) -> tuple[Solution, Goal]:
    """What to suppose of one solution, and what to show of it, to refute the statement."""
    system = solution.system
    statement = system.claim.statement
    if isinstance(statement, Fate):
        return contrary_fate(solution, statement)
    if isinstance(statement, claims.Behaviour) and statement.kind in ("unbounded", "no cycles"):
        return solution, require_bounded if statement.kind == "unbounded" else _require_cycle
    if isinstance(statement, claims.Always | claims.Invariant) and not system.claim.constraint:
        kept = Throughout(system.meaning.truth(statement.condition).possible)
        return solution.supposing(kept), contradiction
    if isinstance(statement, claims.Limit):
        known = system.meaning.value(statement.expression).defined
        solution.need(
            solution.context.knows(known.possible, known.sure), "a derivative may not exist"
        )
        gap, has_value = limit_gap(system, statement)
        solution.context.require(Role.DEFINED, TRUE, has_value.sure)
        if isinstance(statement.value, str):
            return solution.supposing(Forever(), Falls(gap)), contradiction
        return solution.supposing(Forever(), Vanishes(gap)), contradiction
    if isinstance(statement, claims.Stability) and statement.kind == "globally stable":
        point, known = system.point(statement.point)
        solution.context.require(Role.DEFINED, TRUE, known.sure)
        gaps = (Vanishes(x - p) for x, p in zip(system.variables, point, strict=True))
        return solution.supposing(Forever(), *bounds_on(*system.variables), *gaps), contradiction
    if isinstance(statement, claims.Behaviour):
        if statement.kind == "periodic":
            return solution.supposing(*recurrence(system)), contradiction
        return solution.supposing(*bounds_on(*system.variables)), contradiction
    raise Rejected("one solution cannot refute this statement")


def _require_cycle(solution: Solution) -> None:
    require_simple(solution)
    system = solution.system
    inside = both(system.region.sure, negate(system.at_rest))
    solution.require_in_the_limit(Role.LIMIT, inside)
