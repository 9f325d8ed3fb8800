"""Rules that bound a quantity, or give its limit, from its derivative along the flow."""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy
from sympy import Expr

from lvproof.kernel.calculations import tell_rate
from lvproof.kernel.derivation import Derivative
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.formulas import TRUE, all_of, both, compare, defined
from lvproof.kernel.functions import Ln
from lvproof.kernel.pointwise import tell_polynomial
from lvproof.kernel.spectrum import all_stable
from lvproof.kernel.system import Matrix, Vector, dot


def need_vanishing(solution: Solution, *terms: Expr) -> None:
    for term in terms:
        solution.need(term == 0 or term in solution.vanishing, "{} may not tend to 0", term)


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
    """If dV/dt ≤ −r + w for all time, with r > 0 constant or kept away from 0 and w → 0, then
    V → −∞."""

    expression: Expr
    speed: Expr
    forcing: Expr = sympy.S.Zero

    def apply(self, solution: Solution) -> Solution:
        solution.need_forever()
        need_vanishing(solution, self.forcing)
        with solution.context.account.section(
            "{} tends to −∞.", self.expression, theorem="comparison"
        ):
            if solution.system.is_constant(self.speed):
                solution.require_sign(self.speed, ">")
            else:
                solution.need(-Ln(self.speed) in solution.above, "the speed may tend to 0")
            require_rate_at_most(solution, self.expression, -self.speed + self.forcing)
        return replace(
            solution.with_above(self.expression), falling=(*solution.falling, self.expression)
        )


@dataclass(frozen=True)
class Decay:
    """If W ≥ 0 and dW/dt ≤ (u − k)·W^m + w for all time, with a constant k > 0, and with the
    `easing` u and the `forcing` w tending to 0, then W → 0."""

    expression: Expr
    speed: Expr
    power: int = 1
    forcing: Expr = sympy.S.Zero
    easing: Expr = sympy.S.Zero

    def apply(self, solution: Solution) -> Solution:
        solution.need_forever()
        solution.need_power(self.power)
        need_vanishing(solution, self.forcing, self.easing)
        size = self.expression
        with solution.context.account.section("{} tends to 0.", size, theorem="comparison"):
            solution.require_sign(self.speed, ">")
            solution.require(compare(size, ">="), "{} is not negative.", size)
            bound = (self.easing - self.speed) * size**self.power + self.forcing
            require_rate_at_most(solution, size, bound)
        return replace(solution.with_above(size, -size), vanishing=(*solution.vanishing, size))


@dataclass(frozen=True)
class Relaxes:
    """If a smooth vector u has du/dt = A·u + w for all time, where w → 0 and the eigenvalues of the
    constant matrix A have negative real parts, then u → 0."""

    expressions: Vector
    matrix: Matrix
    forcing: Vector

    def apply(self, solution: Solution) -> Solution:
        system, context, size = solution.system, solution.context, len(self.expressions)
        solution.need_forever()
        shape = [len(self.forcing), *map(len, self.matrix)]
        solution.need(size > 0 and shape == [size] * (size + 1), "the sizes do not fit")
        need_vanishing(solution, *self.forcing)
        entries = [entry for row in self.matrix for entry in row]
        system.require_constant(*entries)
        theorem = "variation of constants, with the Routh–Hurwitz criterion"
        with context.account.section("{} tends to 0.", self.expressions, theorem=theorem):
            finite = all_of(map(defined, entries))
            context.require(solution.given, finite, "The matrix is defined.", routine=True)
            solution.require_smooth(*self.expressions)
            for part, row, push in zip(self.expressions, self.matrix, self.forcing, strict=True):
                linear = dot(row, self.expressions) + push
                equal = compare(system.rate(part), "=", linear)
                solution.require(equal, "{} is {}.", Derivative(part), linear)
            tell_polynomial(system, self.matrix, context.account)
            criterion = all_stable(self.matrix)
            context.require(solution.given, criterion, "The criterion holds: {}.", criterion)
        solution = solution.with_above(*(s * u for u in self.expressions for s in (1, -1)))
        return replace(solution, vanishing=(*solution.vanishing, *self.expressions))


@dataclass(frozen=True)
class Barbalat:
    """Let V be bounded below and not increase, for all time. If dV/dt is smooth, and its own
    derivative is bounded above, then dV/dt → 0."""

    expression: Expr

    def apply(self, solution: Solution) -> Solution:
        size, rate = self.expression, solution.system.rate(self.expression)
        solution.need_forever()
        solution.need(-size in solution.above, "{} is not known to be bounded below", size)
        bend = solution.system.rate(rate)
        solution.need(bend in solution.above, "{} is not known to be bounded above", bend)
        account = solution.context.account
        with account.section("{} tends to 0.", rate, theorem="Barbalat's lemma"):
            require_rate_at_most(solution, size, sympy.S.Zero)
            solution.require_smooth(rate)
            text = "{} is bounded below, and its second derivative {} is bounded above."
            account.say(text, size, bend)
        return replace(solution, vanishing=(*solution.vanishing, rate))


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
