"""Rules that show a condition to hold at all times."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

from sympy import Expr

from lvproof.kernel.calculations import tell_rate
from lvproof.kernel.derivation import Derivative
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.formulas import (
    TRUE,
    Formula,
    all_of,
    all_zero,
    any_of,
    both,
    compare,
    conjuncts,
    defined,
    either,
    is_open,
    negate,
)
from lvproof.kernel.system import Matrix, Vector, dot


def require_initially(solution: Solution, formula: Formula) -> None:
    solution.need_interval()
    solution.context.require(
        solution.initially, formula, "At the start, {}.", formula, routine=True
    )


@dataclass(frozen=True)
class NameStart:
    """Call the initial state `system.origin`, so that later steps can speak of it."""

    def apply(self, solution: Solution) -> Solution:
        solution.need(not solution.uniform, "this proof may not depend on the initial state")
        solution.need(not solution.shifted, "the first moments were set aside")
        solution.need_interval()
        system = solution.system
        solution.context.account.say("Write {} for the initial state.", system.origin)
        given = system.true_at(solution.initially, system.origin)
        return replace(
            solution, given=given, start=both(solution.start, system.is_at(system.origin))
        )


@dataclass(frozen=True)
class Implied:
    """Record a consequence of what holds at all times."""

    formula: Formula

    def apply(self, solution: Solution) -> Solution:
        solution.require(self.formula, "Hence {} at all times.", self.formula)
        return solution.keeping(self.formula)


@dataclass(frozen=True)
class Rest:
    """A solution that starts at an equilibrium, near which the field is Lipschitz, stays there."""

    def apply(self, solution: Solution) -> Solution:
        system = solution.system
        solution.need_maximal()
        solution.need(not solution.finite, "a constant solution does not end")
        text = "The solution starts at an equilibrium, so it is constant."
        with solution.context.account.section(text, theorem="Picard–Lindelöf"):
            require_initially(solution, both(system.lipschitz, system.at_rest))
        return solution.keeping(both(solution.start, system.at_rest)).assumed_recurrent()


@dataclass(frozen=True)
class Darboux:
    """Let p be smooth and k continuous along the solution.

    If dp/dt = k·p, then p = 0 and p ≠ 0 both last. If dp/dt ≥ k·p where p > 0, then p > 0 lasts;
    if that holds where p < 0, then p ≥ 0 lasts. This is Grönwall's inequality.
    """

    expression: Expr
    relation: Literal["=", "!=", ">", ">="]
    cofactor: Expr

    def apply(self, solution: Solution) -> Solution:
        p, context = self.expression, solution.context
        kept, rate = compare(p, self.relation), solution.system.rate(p)
        with context.account.section("At all times, {}.", kept, theorem="Grönwall's inequality"):
            require_initially(solution, kept)
            solution.require_smooth(p)
            if (finite := defined(self.cofactor)) != TRUE:
                solution.require(
                    finite, "The factor {} is continuous.", self.cofactor, routine=True
                )
            tell_rate(solution.system, p, context.account)
            multiple = self.cofactor * p
            if self.relation in ("=", "!="):
                solution.require(compare(rate, "=", multiple), "{} is {}.", Derivative(p), multiple)
            else:
                where = compare(p, ">" if self.relation == ">" else "<")
                bound, text = compare(rate, ">=", multiple), "{} is at least {} wherever {}."
                context.require(
                    both(solution.here, where), bound, text, Derivative(p), multiple, where
                )
        return solution.keeping(kept)


@dataclass(frozen=True)
class Subspace:
    """If p is a smooth vector and dp/dt = K·p with K continuous, then p = 0 lasts."""

    expressions: Vector
    cofactors: Matrix

    def apply(self, solution: Solution) -> Solution:
        size, kept = len(self.expressions), all_zero(self.expressions)
        solution.need(
            [len(row) for row in self.cofactors] == [size] * size, "the matrix is not square"
        )
        with solution.context.account.section(
            "At all times, {}.", kept, theorem="Grönwall's inequality"
        ):
            require_initially(solution, kept)
            solution.require_smooth(*self.expressions)
            for p, row in zip(self.expressions, self.cofactors, strict=True):
                combination = dot(row, self.expressions)
                equal = both(*map(defined, row), compare(solution.system.rate(p), "=", combination))
                solution.require(
                    equal, "{} is {}, with continuous factors.", Derivative(p), combination
                )
        return solution.keeping(kept)


@dataclass(frozen=True)
class Tangency:
    """Nagumo's theorem, for the set S where each g ≥ 0 and each h = 0.

    Let the solution stay in an open set U on which the field is Lipschitz and g, h are smooth.
    At every point of S in U, let normal · flow be ≥ 0 for each g that is zero there and 0 for each
    h, and, unless the field is zero, let no non-trivial combination of those normals vanish whose
    weights on the g are ≥ 0. Then S lasts. If there is no h, its interior, g > 0, lasts too.
    """

    inequalities: Vector
    equations: Vector
    strict: bool

    def apply(self, solution: Solution) -> Solution:
        system, context = solution.system, solution.context
        solution.need(not (self.strict and self.equations), "a surface has no interior")
        inside = both(*(compare(g, ">=") for g in self.inequalities), all_zero(self.equations))
        kept = all_of(compare(g, ">") for g in self.inequalities) if self.strict else inside
        regular = both(system.lipschitz, system.smooth(*self.inequalities, *self.equations))
        known = conjuncts(both(solution.always, solution.nearby))
        # What is known only on a closed set says nothing about the rest of S beside it.
        around = (part for part in known if is_open(part, system.state))
        on_set = both(solution.given, *around, regular, inside)
        with context.account.section("At all times, {}.", kept, theorem="Nagumo's theorem"):
            require_initially(solution, kept)
            text = "The field is Lipschitz and the boundary smooth along the solution."
            solution.require(regular, text, routine=True)
            for p in self.inequalities + self.equations:
                tell_rate(system, p, context.account)
                face, rate = compare(p, "="), system.rate(p)
                if p in self.equations:
                    tangent, text = compare(rate, "="), "Where {}, normal · flow is 0: {}."
                else:
                    tangent = compare(rate, ">=")
                    text = "Where {}, normal · flow is not negative: {}."
                context.require(both(on_set, face), tangent, text, face, tangent)
            self._require_independent(solution, on_set)
        return solution.keeping(kept)

    def _require_independent(self, solution: Solution, on_set: Formula) -> None:
        system, functions = solution.system, self.inequalities + self.equations
        if len(functions) == 1:
            dependent = both(compare(functions[0], "="), all_zero(system.gradient(functions[0])))
            text = "The normal is not zero."
        else:
            weights = system.fresh("μ", len(functions))
            columns = zip(*map(system.gradient, functions), strict=True)
            active = (
                either(compare(w, "="), both(compare(w, ">"), compare(g, "=")))
                for w, g in zip(weights, self.inequalities, strict=False)
            )
            vanishes = all_zero(dot(weights, column) for column in columns)
            dependent = both(vanishes, *active, any_of(compare(w, "!=") for w in weights))
            text = "No combination of the normals, with weights ≥ 0 on inequalities, is zero."
        moving = both(on_set, negate(system.at_rest))
        solution.context.require(moving, negate(dependent), text, routine=True)
