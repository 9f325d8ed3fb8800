"""Rules about the ω-limit set, written ω here, of a bounded solution."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from sympy import Expr, S

from lvproof.kernel.facts import (
    Above,
    Absurd,
    Ends,
    Falls,
    InTheLimit,
    Level,
    Maximal,
    Settled,
)
from lvproof.kernel.flows.solution import Facts, Rule, Solution
from lvproof.kernel.formulas import (
    FALSE,
    TRUE,
    Formula,
    both,
    compare,
    implies,
    is_open,
)
from lvproof.kernel.record import Role


@dataclass(frozen=True)
class Settles(Rule):
    """A bounded solution whose closure lies where the field is Lipschitz exists for all time, and
    its ω is non-empty, compact, connected and invariant in both directions."""

    needs = Maximal

    def apply(self, solution: Solution) -> Facts:
        solution.use_bounds(*solution.system.variables)
        solution.context.require(Role.LIPSCHITZ, solution.hull, solution.system.lipschitz)
        yield Absurd() if solution.has(Ends()) else Settled()


@dataclass(frozen=True)
class Impossible(Rule):
    """The solution has a start, and a point in ω."""

    where: Literal["start", "limit"]

    def apply(self, solution: Solution) -> Facts:
        if self.where == "start":
            solution.require_initially(FALSE, Role.IMPOSSIBLE)
        else:
            solution.require_in_the_limit(Role.IMPOSSIBLE, FALSE)
        yield Absurd()


@dataclass(frozen=True)
class LaSalle(Rule):
    """If V is smooth and does not increase along the solution, it has one value on ω, wherever it
    is defined there; so dV/dt = 0 wherever it is smooth there."""

    expression: Expr

    needs = Settled

    def apply(self, solution: Solution) -> Facts:
        system, size = solution.system, self.expression
        solution.require_rate(size, "<=", S.Zero)
        yield InTheLimit(implies(system.smooth(size), compare(system.rate(size), "=")))
        yield Level(size)


@dataclass(frozen=True)
class Touch(Rule):
    """Let p be smooth and ≥ 0 on the part of ω in an open set. Then dp/dt = 0 where p = 0 there,
    since ω is invariant in both directions."""

    expression: Expr
    where: Formula = TRUE

    needs = Settled

    def apply(self, solution: Solution) -> Facts:
        system, p = solution.system, self.expression
        solution.need(is_open(self.where, system.state), "the set is not open")
        solution.require_smooth_in_the_limit(p, self.where)
        part = both(solution.limit_set, self.where)
        solution.context.require(Role.SIGN, part, compare(p, ">="), p)
        yield InTheLimit(implies(both(self.where, compare(p, "=")), compare(system.rate(p), "=")))


@dataclass(frozen=True)
class Extremum(Rule):
    """A function smooth on ω has a largest value there, at a point where its derivative is 0.

    So a constant that bounds it at all such points bounds it on ω. With no `bound`, there is no
    such point, which is absurd.
    """

    expression: Expr
    bound: Expr | None
    strict: bool = False

    needs = Settled

    def apply(self, solution: Solution) -> Facts:
        system, e, goal = solution.system, self.expression, FALSE
        if self.bound is not None:
            system.require_constant(self.bound)
            goal = compare(e, "<" if self.strict else "<=", self.bound)
        solution.require_smooth_in_the_limit(e)
        critical = both(solution.limit_set, compare(system.rate(e), "="))
        solution.context.require(Role.EXTREMUM, critical, goal, e)
        yield Absurd() if self.bound is None else InTheLimit(goal)


@dataclass(frozen=True)
class Sinks(Rule):
    """If V is smooth along the solution and dV/dt is continuous and < 0 on ω, then V → −∞."""

    expression: Expr

    needs = Settled

    def apply(self, solution: Solution) -> Facts:
        e = self.expression
        solution.require_smooth(e)
        solution.require_in_the_limit(Role.RATE, compare(solution.system.rate(e), "<"), e)
        return Above(e), Falls(e)
