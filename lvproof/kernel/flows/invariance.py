"""Rules that show a condition to hold at all times."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from sympy import Expr

from lvproof.kernel.facts import (
    Ends,
    Given,
    Initially,
    Interval,
    Maximal,
    Throughout,
    Uniform,
)
from lvproof.kernel.flows.solution import Facts, Rule, Solution, recurrence
from lvproof.kernel.formulas import (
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
from lvproof.kernel.record import Role
from lvproof.kernel.system import Matrix, Vector, dot


@dataclass(frozen=True)
class NameStart(Rule):
    """Call the initial state `system.origin`, so that later steps can speak of it."""

    needs = Interval

    def apply(self, solution: Solution) -> Facts:
        system = solution.system
        solution.need(not solution.has(Uniform()), "this proof may not depend on the initial state")
        solution.need_first_moments()
        yield Given(system.true_at(solution.initially, system.origin))
        yield Initially(system.is_at(system.origin))


@dataclass(frozen=True)
class Implied(Rule):
    """Record a consequence of what holds at all times."""

    formula: Formula

    def apply(self, solution: Solution) -> Facts:
        solution.require(Role.STATEMENT, self.formula)
        yield Throughout(self.formula)


@dataclass(frozen=True)
class Rest(Rule):
    """A solution that starts at an equilibrium, near which the field is Lipschitz, stays there."""

    needs = Maximal

    def apply(self, solution: Solution) -> Facts:
        system = solution.system
        solution.need(not solution.has(Ends()), "a constant solution does not end")
        solution.require_initially(both(system.lipschitz, system.at_rest))
        return Throughout(both(solution.start, system.at_rest)), *recurrence(system)


@dataclass(frozen=True)
class Darboux(Rule):
    """Let p be smooth and k continuous along the solution.

    If dp/dt = k·p, then p = 0 and p ≠ 0 both last. If dp/dt ≥ k·p where p > 0, then p > 0 lasts;
    if that holds where p < 0, then p ≥ 0 lasts. This is Grönwall's inequality.
    """

    expression: Expr
    relation: Literal["=", "!=", ">", ">="]
    cofactor: Expr

    needs = Interval

    def apply(self, solution: Solution) -> Facts:
        p, kept = self.expression, compare(self.expression, self.relation)
        solution.require_initially(kept)
        solution.require_smooth(p)
        solution.require(Role.DEFINED, defined(self.cofactor), self.cofactor)
        rate, multiple = solution.system.rate(p), self.cofactor * p
        if self.relation in ("=", "!="):
            solution.require(Role.RATE, compare(rate, "=", multiple), p)
        else:
            where = both(solution.here, compare(p, ">" if self.relation == ">" else "<"))
            solution.context.require(Role.RATE, where, compare(rate, ">=", multiple), p)
        yield Throughout(kept)


@dataclass(frozen=True)
class Subspace(Rule):
    """If p is a smooth vector and dp/dt = K·p with K continuous, then p = 0 lasts."""

    expressions: Vector
    cofactors: Matrix

    needs = Interval

    def apply(self, solution: Solution) -> Facts:
        size, kept = len(self.expressions), all_zero(self.expressions)
        solution.need(
            [len(row) for row in self.cofactors] == [size] * size, "the matrix is not square"
        )
        solution.require_initially(kept)
        solution.require_smooth(*self.expressions)
        for p, row in zip(self.expressions, self.cofactors, strict=True):
            linear = compare(solution.system.rate(p), "=", dot(row, self.expressions))
            solution.require(Role.RATE, both(*map(defined, row), linear), p)
        yield Throughout(kept)


@dataclass(frozen=True)
class Tangency(Rule):
    """Nagumo's theorem, for the set S where each g ≥ 0 and each h = 0.

    Let the solution stay in an open set U on which the field is Lipschitz and g, h are smooth.
    At every point of S in U, let normal · flow be ≥ 0 for each g that is zero there and 0 for each
    h, and, unless the field is zero, let no non-trivial combination of those normals vanish whose
    weights on the g are ≥ 0. Then S lasts. If there is no h, its interior, g > 0, lasts too.
    """

    inequalities: Vector
    equations: Vector
    strict: bool

    needs = Interval

    def apply(self, solution: Solution) -> Facts:
        system, context = solution.system, solution.context
        solution.need(not (self.strict and self.equations), "a surface has no interior")
        inside = both(*(compare(g, ">=") for g in self.inequalities), all_zero(self.equations))
        kept = all_of(compare(g, ">") for g in self.inequalities) if self.strict else inside
        regular = both(system.lipschitz, system.smooth(*self.inequalities, *self.equations))
        known = conjuncts(both(solution.always, solution.nearby))
        # What is known only on a closed set says nothing about the rest of S beside it.
        around = (part for part in known if is_open(part, system.state))
        on_set = both(solution.given, *around, regular, inside)
        solution.require_initially(kept)
        solution.require(Role.LIPSCHITZ, regular)
        for p in self.inequalities + self.equations:
            tangent = compare(system.rate(p), "=" if p in self.equations else ">=")
            context.require(Role.TANGENT, both(on_set, compare(p, "=")), tangent, p)
        self._require_independent(solution, on_set)
        yield Throughout(kept)

    def _require_independent(self, solution: Solution, on_set: Formula) -> None:
        system, functions = solution.system, self.inequalities + self.equations
        if len(functions) == 1:
            dependent = both(compare(functions[0], "="), all_zero(system.gradient(functions[0])))
        else:
            weights = system.fresh("μ", len(functions))
            columns = zip(*map(system.gradient, functions), strict=True)
            active = (
                either(compare(w, "="), both(compare(w, ">"), compare(g, "=")))
                for w, g in zip(weights, self.inequalities, strict=False)
            )
            vanishes = all_zero(dot(weights, column) for column in columns)
            dependent = both(vanishes, *active, any_of(compare(w, "!=") for w in weights))
        moving = both(on_set, negate(system.at_rest))
        solution.context.require(Role.INDEPENDENT, moving, negate(dependent))
