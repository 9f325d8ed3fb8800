"""Rules that bound a quantity, or give its limit, from its derivative along the flow."""

from __future__ import annotations

from dataclasses import dataclass

import sympy
from sympy import Expr

from lvproof.kernel.facts import (
    Above,
    Absurd,
    Ends,
    Falls,
    Forever,
    Interval,
    Vanishes,
)
from lvproof.kernel.flows.solution import Facts, Rule, Solution, bounds_on
from lvproof.kernel.formulas import all_of, both, compare, defined
from lvproof.kernel.functions import Ln
from lvproof.kernel.record import Role
from lvproof.kernel.spectrum import all_stable
from lvproof.kernel.system import Matrix, Vector, dot


def _use_vanishing(solution: Solution, *terms: Expr) -> None:
    for term in terms:
        if term != 0:
            solution.use(Vanishes(term))


@dataclass(frozen=True)
class Monotone(Rule):
    """A smooth function whose derivative is at most 0 is bounded above by its initial value."""

    expression: Expr

    needs = Interval

    def apply(self, solution: Solution) -> Facts:
        solution.require_rate(self.expression, "<=", sympy.S.Zero)
        yield Above(self.expression)


@dataclass(frozen=True)
class Gronwall(Rule):
    """If dV/dt ≤ a·V + b with a constant and b bounded above, V is bounded above in finite time."""

    expression: Expr
    factor: Expr
    rest: Expr

    needs = Ends

    def apply(self, solution: Solution) -> Facts:
        solution.system.require_constant(self.factor)
        if not solution.system.is_constant(self.rest):
            solution.use(Above(self.rest))
        solution.require(Role.DEFINED, both(defined(self.factor), defined(self.rest)))
        solution.require_rate(self.expression, "<=", self.factor * self.expression + self.rest)
        yield Above(self.expression)


@dataclass(frozen=True)
class Drift(Rule):
    """If dV/dt ≤ −r + w for all time, with r > 0 constant or kept away from 0 and w → 0, then
    V → −∞."""

    expression: Expr
    speed: Expr
    forcing: Expr = sympy.S.Zero

    needs = Forever

    def apply(self, solution: Solution) -> Facts:
        _use_vanishing(solution, self.forcing)
        if solution.system.is_constant(self.speed):
            solution.require_sign(self.speed, ">")
        else:
            solution.use(Above(-Ln(self.speed)))
        solution.require_rate(self.expression, "<=", -self.speed + self.forcing)
        return Above(self.expression), Falls(self.expression)


@dataclass(frozen=True)
class Decay(Rule):
    """If W ≥ 0 and dW/dt ≤ (u − k)·W^m + w for all time, with a constant k > 0, and with the
    `easing` u and the `forcing` w tending to 0, then W → 0."""

    expression: Expr
    speed: Expr
    power: int = 1
    forcing: Expr = sympy.S.Zero
    easing: Expr = sympy.S.Zero

    needs = Forever

    def apply(self, solution: Solution) -> Facts:
        size = self.expression
        solution.need_power(self.power)
        _use_vanishing(solution, self.forcing, self.easing)
        solution.require_sign(self.speed, ">")
        solution.require(Role.SIGN, compare(size, ">="), size)
        bound = (self.easing - self.speed) * size**self.power + self.forcing
        solution.require_rate(size, "<=", bound)
        return *bounds_on(size), Vanishes(size)


@dataclass(frozen=True)
class Relaxes(Rule):
    """If a smooth vector u has du/dt = A·u + w for all time, where w → 0 and the eigenvalues of the
    constant matrix A have negative real parts, then u → 0."""

    expressions: Vector
    matrix: Matrix
    forcing: Vector

    needs = Forever

    def apply(self, solution: Solution) -> Facts:
        system, context, size = solution.system, solution.context, len(self.expressions)
        shape = [len(self.forcing), *map(len, self.matrix)]
        solution.need(size > 0 and shape == [size] * (size + 1), "the sizes do not fit")
        _use_vanishing(solution, *self.forcing)
        entries = [entry for row in self.matrix for entry in row]
        system.require_constant(*entries)
        context.require(Role.DEFINED, solution.given, all_of(map(defined, entries)))
        solution.require_smooth(*self.expressions)
        for part, row, push in zip(self.expressions, self.matrix, self.forcing, strict=True):
            solution.require_rate(part, "=", dot(row, self.expressions) + push)
        context.require(Role.CRITERION, solution.given, all_stable(self.matrix))
        return *bounds_on(*self.expressions), *map(Vanishes, self.expressions)


@dataclass(frozen=True)
class Barbalat(Rule):
    """Let V be bounded below and not increase, for all time. If dV/dt is smooth, and its own
    derivative is bounded above, then dV/dt → 0."""

    expression: Expr

    needs = Forever

    def apply(self, solution: Solution) -> Facts:
        size, rate = self.expression, solution.system.rate(self.expression)
        solution.use(Above(-size))
        solution.use(Above(solution.system.rate(rate)))
        solution.require_rate(size, "<=", sympy.S.Zero)
        solution.require_smooth(rate)
        yield Vanishes(rate)


@dataclass(frozen=True)
class Clash(Rule):
    """Nothing both tends to −∞ and is bounded below."""

    expression: Expr

    needs = Forever

    def apply(self, solution: Solution) -> Facts:
        solution.use(Falls(self.expression))
        solution.use(Above(-self.expression))
        yield Absurd()
