"""Rules about the ω-limit set, written ω here, of a bounded solution."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

from sympy import Expr, S

from lvproof.kernel.calculations import tell_rate
from lvproof.kernel.derivation import Derivative, Math
from lvproof.kernel.flows.comparison import require_rate_at_most
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.formulas import (
    FALSE,
    TRUE,
    Formula,
    both,
    compare,
    implies,
    is_open,
)


def require_in_the_limit(
    solution: Solution, goal: Formula, text: str, *math: Math, routine: bool = False
) -> None:
    solution.context.require(solution.limit_set, goal, text, *math, routine=routine)


def require_smooth_in_the_limit(
    solution: Solution, expression: Expr, where: Formula = TRUE
) -> None:
    text = "{} is smooth on the limit set."
    known = both(solution.limit_set, where)
    if (goal := solution.system.smooth(expression)) != TRUE:
        solution.context.require(known, goal, text, expression, routine=True)


@dataclass(frozen=True)
class Settles:
    """A bounded solution whose closure lies where the field is Lipschitz exists for all time, and
    its ω is non-empty, compact, connected and invariant in both directions."""

    def apply(self, solution: Solution) -> Solution:
        solution.need_maximal()
        solution.need(solution.bounded, "the solution is not known to be bounded")
        text = "The solution stays in a compact set on which the field is Lipschitz, so it "
        if solution.finite:
            text += "cannot end in finite time."
        else:
            text += "exists for all time and has a compact, connected, invariant limit set."
        solution.context.require(solution.hull, solution.system.lipschitz, text)
        if solution.finite:
            return replace(solution, absurd=True)
        return replace(solution, forever=True, settled=True)


@dataclass(frozen=True)
class Impossible:
    """The solution has a start, and a point in ω."""

    where: Literal["start", "limit"]

    def apply(self, solution: Solution) -> Solution:
        if self.where == "start":
            solution.need_interval()
            solution.context.require(
                solution.initially, FALSE, "No initial state satisfies all this."
            )
        else:
            require_in_the_limit(
                solution, FALSE, "No state satisfies all this, yet the limit set is not empty."
            )
        return replace(solution, absurd=True)


@dataclass(frozen=True)
class LaSalle:
    """If V is smooth and does not increase along the solution, it has one value on ω, wherever it
    is defined there; so dV/dt = 0 wherever it is smooth there."""

    expression: Expr

    def apply(self, solution: Solution) -> Solution:
        solution.need_settled()
        system, account = solution.system, solution.context.account
        still = compare(system.rate(self.expression), "=")
        text = "On the limit set {} is constant" + ("." if still == TRUE else ", so {} there.")
        math = (self.expression,) if still == TRUE else (self.expression, still)
        with account.section(text, *math, theorem="LaSalle's invariance principle"):
            require_rate_at_most(solution, self.expression, S.Zero)
        solution = solution.with_limit_fact(implies(system.smooth(self.expression), still))
        return replace(solution, levels=(*solution.levels, self.expression))


@dataclass(frozen=True)
class Touch:
    """Let p be smooth and ≥ 0 on the part of ω in an open set. Then dp/dt = 0 where p = 0 there,
    since ω is invariant in both directions."""

    expression: Expr
    where: Formula = TRUE

    def apply(self, solution: Solution) -> Solution:
        system, context, p = solution.system, solution.context, self.expression
        solution.need(is_open(self.where, system.state), "the set is not open")
        zero, still = both(self.where, compare(p, "=")), compare(system.rate(p), "=")
        with context.account.section(
            "The limit set is invariant, so on it {} implies {}.", zero, still
        ):
            require_smooth_in_the_limit(solution, p, self.where)
            part = both(solution.limit_set, self.where)
            context.require(part, compare(p, ">="), "{} is not negative on it.", p, routine=True)
        return solution.with_limit_fact(implies(zero, still))


@dataclass(frozen=True)
class Extremum:
    """A function smooth on ω has a largest value there, at a point where its derivative is 0.

    So a constant that bounds it at all such points bounds it on ω. With no `bound`, there is no
    such point, which is absurd.
    """

    expression: Expr
    bound: Expr | None
    strict: bool = False

    def apply(self, solution: Solution) -> Solution:
        system, context, e = solution.system, solution.context, self.expression
        theorem = "the extreme value theorem"
        if self.bound is None:
            text = "{} has no largest value on the limit set, which is absurd."
            with context.account.section(text, e, theorem=theorem):
                self._require_at_maximum(solution, FALSE, "{} is never 0 there.")
            return replace(solution, absurd=True)
        system.require_constant(self.bound)
        goal = compare(e, "<" if self.strict else "<=", self.bound)
        with context.account.section("On the limit set, {}.", goal, theorem=theorem):
            text = "{} is 0 at the maximum, which gives the bound."
            self._require_at_maximum(solution, goal, text)
        return solution.with_limit_fact(goal)

    def _require_at_maximum(self, solution: Solution, goal: Formula, text: str) -> None:
        system, context, e = solution.system, solution.context, self.expression
        require_smooth_in_the_limit(solution, e)
        tell_rate(system, e, context.account)
        critical = both(solution.limit_set, compare(system.rate(e), "="))
        context.require(critical, goal, text, Derivative(e))


@dataclass(frozen=True)
class Sinks:
    """If V is smooth along the solution and dV/dt is continuous and < 0 on ω, then V → −∞."""

    expression: Expr

    def apply(self, solution: Solution) -> Solution:
        system, e = solution.system, self.expression
        with solution.context.account.section("{} tends to −∞.", e, theorem="comparison"):
            solution.require_smooth(e)
            tell_rate(system, e, solution.context.account)
            require_in_the_limit(
                solution,
                compare(system.rate(e), "<"),
                "{} is negative on the limit set.",
                Derivative(e),
            )
        return replace(solution.with_above(e), falling=(*solution.falling, e))
