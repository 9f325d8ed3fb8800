"""Rules that pass from the bounds or limits of some quantities to those of others.

Those about bounds hold on any set of times.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import sympy
from sympy import Expr, Symbol

from lvproof.kernel.facts import (
    Above,
    Falls,
    Forever,
    Vanishes,
)
from lvproof.kernel.flows.asymptotics import Asymptotics, End, Trend
from lvproof.kernel.flows.forms import (
    Exponents,
    degree,
    in_cone,
    monomial,
    polynomial_terms,
    require_definite,
)
from lvproof.kernel.flows.solution import Facts, Rule, Solution, bounds_on
from lvproof.kernel.formulas import (
    TRUE,
    Formula,
    all_of,
    at,
    both,
    compare,
    conjuncts,
    defined,
    substitute,
    symbols_in,
)
from lvproof.kernel.functions import Ln
from lvproof.kernel.record import Role

OPEN_ENDS: dict[str, tuple[End, ...]] = {
    "real": ("infinity", "-infinity"),
    "positive": ("infinity", "zero"),
    "non-negative": ("infinity",),
}


@dataclass(frozen=True)
class Dominated(Rule):
    """What is at most a constant plus multiples ≥ 0 of things bounded above is bounded above.

    With `falls`, the first of those things tends to −∞ and its multiple is > 0; so does the whole.
    """

    expression: Expr
    terms: tuple[tuple[Expr, Expr], ...]
    constant: Expr
    falls: bool = False

    def apply(self, solution: Solution) -> Facts:
        solution.system.require_constant(self.constant)
        for place, (multiple, known) in enumerate(self.terms):
            solution.use(Above(known), Falls(known), Vanishes(known), Vanishes(-known))
            solution.require_sign(multiple, ">" if self.falls and place == 0 else ">=")
        if self.falls:
            solution.use(Forever())
            solution.need(bool(self.terms), "there is no first term")
            solution.use(Falls(self.terms[0][1]))
            yield Falls(self.expression)
        total = sympy.Add(self.constant, *(multiple * known for multiple, known in self.terms))
        # What has a limit is bounded only if it is continuous from the start.
        finite = both(*(defined(known) for _, known in self.terms), defined(self.constant))
        solution.require(Role.BOUND, both(finite, compare(self.expression, "<=", total)))
        yield Above(self.expression)


@dataclass(frozen=True)
class Continuous(Rule):
    """A function of bounded variables that is continuous on the closure of the orbit is bounded."""

    expression: Expr

    def apply(self, solution: Solution) -> Facts:
        system = solution.system
        solution.use_bounds(*(x for x in system.variables if x in symbols_in(self.expression)))
        free = {x for x in system.variables if not solution.is_bounded(x)}
        # These parts hold on the closure of the orbit's projection to the bounded variables.
        known = all_of(
            part for part in conjuncts(solution.hull) if symbols_in(part).isdisjoint(free)
        )
        solution.context.require(Role.DEFINED, known, defined(self.expression), self.expression)
        return bounds_on(self.expression)


@dataclass(frozen=True)
class Composite:
    """φ(u): `function` is φ, written in the state variable `variable` alone, and `inner` is u."""

    function: Expr
    variable: Symbol
    inner: Expr

    @property
    def value(self) -> Expr:
        return at(self.function, {self.variable: self.inner})

    def require_defined(self, solution: Solution, also: Formula = TRUE) -> None:
        """Check φ(u) along the solution, and `also` of the variable at u."""
        solution.need(
            self.variable in solution.system.state, "the variable is not a state variable"
        )
        solution.need(
            symbols_in(self.function) & solution.system.state <= {self.variable},
            "φ has two variables",
        )
        goal = both(
            defined(self.inner),
            substitute(both(defined(self.function), also), {self.variable: self.inner}),
        )
        solution.require(Role.RANGE, goal, self.inner)

    def trend(self, solution: Solution, end: End) -> Trend:
        return Asymptotics(solution.context, solution.given, self.variable, end).trend(
            self.function
        )

    def barrier(self, end: End) -> Expr:
        """What is bounded above exactly if u keeps away from that end."""
        if end == "zero":
            return -Ln(self.inner)
        return self.inner if end == "infinity" else -self.inner


@dataclass(frozen=True)
class Floor(Rule):
    """φ(u) is bounded below if φ is continuous on an interval that holds u, and at each open end
    of it φ is bounded below or u keeps away."""

    composite: Composite
    interval: Literal["real", "positive", "non-negative"]

    def apply(self, solution: Solution) -> Facts:
        phi, inside = self.composite, TRUE
        if self.interval != "real":
            inside = compare(phi.variable, ">" if self.interval == "positive" else ">=")
        phi.require_defined(solution, inside)
        solution.context.require(Role.DEFINED, both(solution.given, inside), defined(phi.function))
        for end in OPEN_ENDS[self.interval]:
            if solution.has(away := Above(phi.barrier(end))):
                solution.use(away)
            else:
                solution.need(phi.trend(solution, end) != "-infinity", "φ is not bounded below")
        yield Above(-phi.value)


@dataclass(frozen=True)
class Wall(Rule):
    """If φ(u) is bounded above and φ tends to +∞ at an end, then u keeps away from that end."""

    composite: Composite
    end: End

    def apply(self, solution: Solution) -> Facts:
        phi = self.composite
        solution.use(Above(phi.value))
        phi.require_defined(solution, compare(phi.variable, ">") if self.end == "zero" else TRUE)
        solution.need(phi.trend(solution, self.end) == "infinity", "φ does not tend to +∞")
        yield Above(phi.barrier(self.end))


@dataclass(frozen=True)
class Follows(Rule):
    """If u tends to an end at which φ tends to ±∞ or 0, so does φ(u)."""

    composite: Composite
    end: End

    needs = Forever

    def apply(self, solution: Solution) -> Facts:
        phi, is_zero = self.composite, self.end == "zero"
        solution.use(Falls(-phi.barrier(self.end)), *[Vanishes(phi.inner)] * is_zero)
        phi.require_defined(solution, compare(phi.variable, ">") if is_zero else TRUE)
        trend = phi.trend(solution, self.end)
        solution.need(trend != "bounded", "φ does not tend to ±∞ or 0")
        if trend == "zero":
            yield Vanishes(phi.value)
        else:
            yield Falls(phi.value if trend == "-infinity" else -phi.value)


@dataclass(frozen=True)
class Radial(Rule):
    """A polynomial whose leading weighted form is positive on a cone, bar the origin, tends to +∞
    in that cone. So it is bounded below there, and bounded above only on bounded sets.

    Variables of weight 0 may occur only in lower coefficients, which must be bounded.
    """

    polynomial: Expr
    weights: Exponents
    cone: Exponents

    def apply(self, solution: Solution) -> Facts:
        variables, context = solution.system.variables, solution.context
        solution.need(
            len(self.weights) == len(variables) and min(self.weights) >= 0,
            "each variable needs a weight that is not negative",
        )
        used = [x for x, weight in zip(variables, self.weights, strict=True) if weight]
        weights = tuple(weight for weight in self.weights if weight)
        terms = polynomial_terms(self.polynomial, used) or {}
        top = max((degree(weights, powers) for powers in terms), default=0)
        solution.need(top > 0, "not a polynomial in the weighted variables")
        leading = {powers: c for powers, c in terms.items() if degree(weights, powers) == top}
        solution.system.require_constant(*leading.values())
        solution.use_bounds(*(c for c in terms.values() if not solution.system.is_constant(c)))
        form = sympy.Add(*(c * monomial(used, powers) for powers, c in leading.items()))
        cone = in_cone(variables, self.cone)
        solution.need(symbols_in(cone) <= set(used), "the cone is about other variables")
        solution.require(Role.RANGE, cone)
        solution.require(Role.DEFINED, defined(self.polynomial))
        require_definite(context, solution.given, form, used, cone)
        yield Above(-self.polynomial)
        if solution.has(Above(self.polynomial)):
            solution.use(Above(self.polynomial))
            yield from bounds_on(*used)


@dataclass(frozen=True)
class Squeeze(Rule):
    """If |e|^power is at most a sum of bounded things times things that tend to 0, then e → 0."""

    expression: Expr
    power: int
    terms: tuple[tuple[Expr, Expr], ...]

    needs = Forever

    def apply(self, solution: Solution) -> Facts:
        solution.need_power(self.power)
        for factor, small in self.terms:
            if not solution.system.is_constant(factor):
                solution.use_bounds(factor)
            solution.use(Vanishes(small))
        bound, size = sympy.Add(*(a * b for a, b in self.terms)), self.expression**self.power
        squeezed = both(
            compare(size, "<=", bound), compare(-bound, "<=", size) if self.power % 2 else TRUE
        )
        finite = both(defined(self.expression), *(defined(factor) for factor, _ in self.terms))
        solution.require(Role.BOUND, both(finite, squeezed))
        yield Vanishes(self.expression)
