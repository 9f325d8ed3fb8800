"""Rules that bound a quantity, or give its limit, from its derivative along the flow."""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy
from sympy import Expr

from lvproof.kernel.calculations import tell_rate
from lvproof.kernel.derivation import Derivative
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.formulas import TRUE, both, compare, defined


def require_rate_at_most(solution: Solution, expression: Expr, bound: Expr) -> None:
    solution.need_interval()
    solution.require_smooth(expression)
    tell_rate(solution.system, expression, solution.context.account)
    goal = compare(solution.system.rate(expression), "<=", bound)
    solution.require(goal, "{} is at most {}.", Derivative(expression), bound)


@dataclass(frozen=True)
class Monotone:
    """A smooth function whose derivative is at most 0 is bounded above by its initial value."""

    expression: Expr

    def apply(self, solution: Solution) -> Solution:
        with solution.context.account.section(
            "{} does not increase, so it is bounded above.", self.expression
        ):
            require_rate_at_most(solution, self.expression, sympy.S.Zero)
        return solution.with_above(self.expression)


@dataclass(frozen=True)
class Gronwall:
    """If dV/dt ≤ a·V + b with a constant and b bounded above, V is bounded above in finite time."""

    expression: Expr
    factor: Expr
    rest: Expr

    def apply(self, solution: Solution) -> Solution:
        solution.need(solution.finite, "the time is not known to be finite")
        solution.system.require_constant(self.factor)
        solution.need(
            solution.system.is_constant(self.rest) or self.rest in solution.above,
            "{} may be unbounded",
            self.rest,
        )
        text = "In finite time {} is bounded above."
        with solution.context.account.section(
            text, self.expression, theorem="Grönwall's inequality"
        ):
            if (finite := both(defined(self.factor), defined(self.rest))) != TRUE:
                solution.require(finite, "The coefficients are defined.", routine=True)
            require_rate_at_most(
                solution, self.expression, self.factor * self.expression + self.rest
            )
        return solution.with_above(self.expression)


@dataclass(frozen=True)
class Drift:
    """If dV/dt ≤ −r for all time, with r > 0 constant or kept away from 0, then V → −∞."""

    expression: Expr
    speed: Expr

    def apply(self, solution: Solution) -> Solution:
        solution.need_forever()
        with solution.context.account.section(
            "{} tends to −∞.", self.expression, theorem="comparison"
        ):
            if solution.system.is_constant(self.speed):
                solution.require_sign(self.speed, ">")
            else:
                solution.need(-sympy.log(self.speed) in solution.above, "the speed may tend to 0")
            require_rate_at_most(solution, self.expression, -self.speed)
        return replace(
            solution.with_above(self.expression), falling=(*solution.falling, self.expression)
        )


@dataclass(frozen=True)
class Decay:
    """If W ≥ 0 and dW/dt ≤ −k·W^m + w for all time, with a constant k > 0 and w → 0, then W → 0."""

    expression: Expr
    speed: Expr
    power: int = 1
    forcing: Expr = sympy.S.Zero

    def apply(self, solution: Solution) -> Solution:
        solution.need_forever()
        solution.need_power(self.power)
        solution.need(
            self.forcing == 0 or self.forcing in solution.vanishing, "the forcing may not tend to 0"
        )
        size = self.expression
        with solution.context.account.section("{} tends to 0.", size, theorem="comparison"):
            solution.require_sign(self.speed, ">")
            solution.require(compare(size, ">="), "{} is not negative.", size)
            require_rate_at_most(solution, size, -self.speed * size**self.power + self.forcing)
        return replace(solution.with_above(size, -size), vanishing=(*solution.vanishing, size))


@dataclass(frozen=True)
class Clash:
    """Nothing both tends to −∞ and is bounded below."""

    expression: Expr

    def apply(self, solution: Solution) -> Solution:
        solution.need_forever()
        size = self.expression
        solution.need(size in solution.falling, "{} is not known to tend to −∞", size)
        solution.need(-size in solution.above, "{} is not known to be bounded below", size)
        solution.context.account.say("But {} is bounded below, a contradiction.", size)
        return replace(solution, absurd=True)
