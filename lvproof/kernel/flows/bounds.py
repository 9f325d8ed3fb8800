"""Rules that pass from the bounds or limits of some quantities to those of others.

Those about bounds hold on any set of times.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

import sympy
from sympy import Expr, Symbol

from lvproof.kernel.flows.asymptotics import Asymptotics, End, Trend
from lvproof.kernel.flows.forms import (
    Exponents,
    degree,
    in_cone,
    monomial,
    polynomial_terms,
    require_definite,
)
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.formulas import (
    TRUE,
    Atom,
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

TENDS = {"infinity": "to +∞", "-infinity": "to −∞", "zero": "to 0"}
OPEN_ENDS: dict[str, tuple[End, ...]] = {
    "real": ("infinity", "-infinity"),
    "positive": ("infinity", "zero"),
    "non-negative": ("infinity",),
}


@dataclass(frozen=True)
class Dominated:
    """What is at most a constant plus multiples ≥ 0 of things bounded above is bounded above.

    With `falls`, the first of those things tends to −∞ and its multiple is > 0; so does the whole.
    """

    expression: Expr
    terms: tuple[tuple[Expr, Expr], ...]
    constant: Expr
    falls: bool = False

    def apply(self, solution: Solution) -> Solution:
        solution.system.require_constant(self.constant)
        convergent = (*solution.falling, *solution.vanishing, *(-w for w in solution.vanishing))
        for place, (multiple, known) in enumerate(self.terms):
            solution.need(
                known in solution.above or known in convergent,
                "{} is not known to be bounded above",
                known,
            )
            solution.require_sign(multiple, ">" if self.falls and place == 0 else ">=")
        if self.falls:
            solution.need_forever()
            solution.need(
                bool(self.terms) and self.terms[0][1] in solution.falling,
                "the first term is not known to tend to −∞",
            )
        total = sympy.Add(self.constant, *(multiple * known for multiple, known in self.terms))
        bound = compare(self.expression, "<=", total)
        # What has a limit is bounded only if it is continuous from the start.
        goal = both(*(defined(known) for _, known in self.terms), defined(self.constant), bound)
        shown, ending = self._conclusion()
        stated = self._term_by_term() if len(self.terms) > 1 else bound
        solution.require(goal, f"Since {{}}, {{}} {ending}.", stated, shown, routine=not self.terms)
        falling = (*solution.falling, self.expression) if self.falls else solution.falling
        return replace(solution.with_above(self.expression), falling=falling)

    def _term_by_term(self) -> Formula:
        """The bound for a reader. Added up, it would often just repeat the expression."""
        parts = [multiple * known for multiple, known in self.terms] + [self.constant]
        total = sympy.Add(*(part for part in parts if part != 0), evaluate=False)
        return Atom(self.expression, "<=", total)

    def _conclusion(self) -> tuple[Expr, str]:
        if self.expression.could_extract_minus_sign():
            return -self.expression, "tends to +∞" if self.falls else "is bounded below"
        return self.expression, "tends to −∞" if self.falls else "is bounded above"


@dataclass(frozen=True)
class Continuous:
    """A function of bounded variables that is continuous on the closure of the orbit is bounded."""

    expression: Expr

    def apply(self, solution: Solution) -> Solution:
        system = solution.system
        free = {x for x in system.variables if not solution.is_bounded(x)}
        solution.need(symbols_in(self.expression).isdisjoint(free), "a variable may be unbounded")
        # These parts hold on the closure of the orbit's projection to the bounded variables.
        known = all_of(
            part for part in conjuncts(solution.hull) if symbols_in(part).isdisjoint(free)
        )
        text = "{} is continuous on a compact set that holds these states, so it is bounded."
        solution.context.require(known, defined(self.expression), text, self.expression)
        return solution.with_above(self.expression, -self.expression)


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
        if goal != TRUE:
            text = "{} is defined along the solution" + ("." if also == TRUE else ", and {}.")
            ranges = () if also == TRUE else (substitute(also, {self.variable: self.inner}),)
            solution.require(goal, text, self.value, *ranges, routine=True)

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
class Floor:
    """φ(u) is bounded below if φ is continuous on an interval that holds u, and at each open end
    of it φ is bounded below or u keeps away."""

    composite: Composite
    interval: Literal["real", "positive", "non-negative"]

    def apply(self, solution: Solution) -> Solution:
        phi = self.composite
        inside = (
            TRUE
            if self.interval == "real"
            else compare(phi.variable, ">" if self.interval == "positive" else ">=")
        )
        phi.require_defined(solution, inside)
        if (finite := defined(phi.function)) != TRUE:
            text = "{} is continuous on the whole interval."
            solution.context.require(
                both(solution.given, inside), finite, text, phi.function, routine=True
            )
        for end in OPEN_ENDS[self.interval]:
            safe = phi.barrier(end) in solution.above or phi.trend(solution, end) != "-infinity"
            solution.need(safe, "{} is not bounded below", phi.function)
        text = "{} does not tend to −∞ at either end of the range of {}, so it is bounded below."
        solution.context.account.say(text, phi.value, phi.inner)
        return solution.with_above(-phi.value)


@dataclass(frozen=True)
class Wall:
    """If φ(u) is bounded above and φ tends to +∞ at an end, then u keeps away from that end."""

    composite: Composite
    end: End

    def apply(self, solution: Solution) -> Solution:
        phi = self.composite
        solution.need(phi.value in solution.above, "{} is not known to be bounded above", phi.value)
        phi.require_defined(solution, compare(phi.variable, ">") if self.end == "zero" else TRUE)
        solution.need(
            phi.trend(solution, self.end) == "infinity", "{} does not tend to +∞", phi.function
        )
        kept = {
            "infinity": "is bounded above",
            "-infinity": "is bounded below",
            "zero": "keeps away from 0",
        }
        text = f"{{}} tends to +∞ as {{}} tends {TENDS[self.end]}, so {{}} {kept[self.end]}."
        solution.context.account.say(text, phi.value, phi.inner, phi.inner)
        return solution.with_above(phi.barrier(self.end))


@dataclass(frozen=True)
class Follows:
    """If u tends to an end at which φ tends to ±∞ or 0, so does φ(u)."""

    composite: Composite
    end: End

    def apply(self, solution: Solution) -> Solution:
        phi = self.composite
        solution.need_forever()
        arrives = -phi.barrier(self.end) in solution.falling
        solution.need(
            arrives or (self.end == "zero" and phi.inner in solution.vanishing),
            "{} is not known to tend " + TENDS[self.end],
            phi.inner,
        )
        phi.require_defined(solution, compare(phi.variable, ">") if self.end == "zero" else TRUE)
        trend = phi.trend(solution, self.end)
        solution.need(trend != "bounded", "{} does not tend to ±∞ or 0", phi.function)
        if trend != "zero" and phi.value.could_extract_minus_sign():
            shown, limit = -phi.value, TENDS["infinity" if trend == "-infinity" else "-infinity"]
        else:
            shown, limit = phi.value, TENDS[trend]
        solution.context.account.say(f"Hence {{}} tends {limit}.", shown)
        if trend == "zero":
            return replace(solution, vanishing=(*solution.vanishing, phi.value))
        return replace(
            solution, falling=(*solution.falling, phi.value if trend == "-infinity" else -phi.value)
        )


@dataclass(frozen=True)
class Radial:
    """A polynomial whose leading weighted form is positive on a cone, bar the origin, tends to +∞
    in that cone. So it is bounded below there, and bounded above only on bounded sets.

    Variables of weight 0 may occur only in lower coefficients, which must be bounded.
    """

    polynomial: Expr
    weights: Exponents
    cone: Exponents

    def apply(self, solution: Solution) -> Solution:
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
        for c in terms.values():
            tame = solution.system.is_constant(c) or solution.is_bounded(c)
            solution.need(tame, "the coefficient {} may be unbounded", c)
        form = sympy.Add(*(c * monomial(used, powers) for powers, c in leading.items()))
        cone = in_cone(variables, self.cone)
        solution.need(symbols_in(cone) <= set(used), "the cone is about other variables")
        with context.account.section(
            "{} tends to +∞ with the size of {}.", self.polynomial, tuple(used)
        ):
            if cone != TRUE:
                solution.require(cone, "The solution stays where {}.", cone, routine=True)
            if (finite := defined(self.polynomial)) != TRUE:
                solution.require(finite, "Its coefficients are defined.", routine=True)
            require_definite(context, solution.given, form, used, cone)
        solution = solution.with_above(-self.polynomial)
        if self.polynomial not in solution.above:
            return solution
        context.account.say("As it is bounded above, {} is bounded.", tuple(used))
        return solution.with_above(*used, *(-x for x in used))


@dataclass(frozen=True)
class Squeeze:
    """If |e|^power is at most a sum of bounded things times things that tend to 0, then e → 0."""

    expression: Expr
    power: int
    terms: tuple[tuple[Expr, Expr], ...]

    def apply(self, solution: Solution) -> Solution:
        solution.need_forever()
        solution.need_power(self.power)
        for factor, small in self.terms:
            solution.need(
                solution.system.is_constant(factor) or solution.is_bounded(factor),
                "{} may be unbounded",
                factor,
            )
            solution.need(small in solution.vanishing, "{} is not known to tend to 0", small)
        bound, size = sympy.Add(*(a * b for a, b in self.terms)), self.expression**self.power
        squeezed = both(
            compare(size, "<=", bound), compare(-bound, "<=", size) if self.power % 2 else TRUE
        )
        goal = both(
            defined(self.expression), *(defined(factor) for factor, _ in self.terms), squeezed
        )
        solution.require(goal, "Since {}, {} tends to 0.", squeezed, self.expression)
        return replace(solution, vanishing=(*solution.vanishing, self.expression))
