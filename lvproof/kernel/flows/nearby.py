"""Facts that hold on some neighbourhood of a point P. Its size may depend on the parameters."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import factorial, prod

import sympy
from sympy import Expr

from lvproof.kernel.algebra.opaque import determinant, tidy
from lvproof.kernel.context import Context
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Nearby
from lvproof.kernel.flows.forms import Exponents, degree, in_cone, monomial, require_definite
from lvproof.kernel.formulas import (
    Formula,
    all_zero,
    at,
    both,
    compare,
    defined,
    either,
    interior,
    negate,
)
from lvproof.kernel.record import Role
from lvproof.kernel.system import System, Vector, partial

MAX_DEGREE = 16


@dataclass(frozen=True)
class Open:
    """Strict inequalities between smooth functions that hold at P hold near it."""

    formula: Formula

    def fact(self, context: Context, system: System, given: Formula, point: Vector) -> Formula:
        inside = interior(self.formula, system.state)
        there = system.true_at(inside, point)
        context.require(Role.NEAR, given, there)
        return inside


def taylor_terms(
    system: System, function: Expr, point: Vector, weights: Exponents, most: int
) -> Iterator[tuple[Exponents, Expr]]:
    """The Taylor coefficients at the point, up to a weighted degree."""

    def walk(derivative: Expr, powers: Exponents) -> Iterator[tuple[Exponents, Expr]]:
        if len(powers) == len(weights):
            yield powers, tidy(at(derivative, system.place(point)) / prod(map(factorial, powers)))
            return
        spare, place = most - degree(weights[: len(powers)], powers), len(powers)
        for power in range(spare // weights[place] + 1):
            if power:
                derivative = partial(derivative, system.variables[place])
            if derivative != 0:
                yield from walk(derivative, (*powers, power))

    return walk(function, ())


@dataclass(frozen=True)
class Leading:
    """Let e be analytic at P, with no Taylor term of weighted degree below `degree`. If the terms
    of that degree are positive on a cone, bar its tip, then so is e near P in that cone."""

    expression: Expr
    weights: Exponents
    degree: int
    cone: Exponents

    def fact(self, context: Context, system: System, given: Formula, point: Vector) -> Formula:
        size = len(point)
        if len(self.weights) != size or min(self.weights) < 1 or not 0 < self.degree <= MAX_DEGREE:
            raise Rejected("the weights or the degree are out of range")
        cone = in_cone([x - p for x, p in zip(system.variables, point, strict=True)], self.cone)
        smooth = system.true_at(system.smooth(self.expression), point)
        context.require(Role.SMOOTH, given, smooth, self.expression)
        shift = system.fresh("u", size)
        terms = list(taylor_terms(system, self.expression, point, self.weights, self.degree))
        lower = all_zero(c for k, c in terms if degree(self.weights, k) < self.degree)
        context.require(Role.LOWER_TERMS, given, lower)
        leading = (
            c * monomial(shift, k) for k, c in terms if degree(self.weights, k) == self.degree
        )
        require_definite(context, given, sympy.Add(*leading), shift, in_cone(shift, self.cone))
        return either(negate(cone), system.is_at(point), compare(self.expression, ">"))


@dataclass(frozen=True)
class Isolated:
    """If the Jacobian at P is invertible, no other point near P is an equilibrium."""

    def fact(self, context: Context, system: System, given: Formula, point: Vector) -> Formula:
        context.require(Role.ANALYTIC, given, system.true_at(system.analytic, point))
        det = determinant(system.jacobian_at(point))
        context.require(Role.ISOLATED, given, compare(det, "!="), det)
        return either(system.is_at(point), negate(system.at_rest))


Nearness = Open | Leading | Isolated


def neighbourhood(
    context: Context, system: System, given: Formula, point: Vector, steps: tuple[Nearness, ...]
) -> Formula:
    system.require_constant(*point)
    context.require(Role.DEFINED, given, both(*map(defined, point)))
    facts = []
    for step in steps:
        with context.step(step, system):
            facts.append(step.fact(context, system, given, point))
            context.conclude(Nearby(facts[-1]))
    return both(*facts)


@dataclass(frozen=True)
class Approach:
    """The curve P + ε·v₁ + ε²·v₂ + …, for 0 < ε < `reach`. With no vectors it is P itself."""

    vectors: tuple[Vector, ...] = ()
    reach: Expr = sympy.S.One

    def require(
        self,
        context: Context,
        system: System,
        given: Formula,
        point: Vector,
        near: Formula,
        target: Formula,
    ) -> None:
        """Check that points of `target` come arbitrarily near P."""
        (small,), curve = system.fresh("ε", 1), list(point)
        for power, vector in enumerate(self.vectors, 1):
            system.place(vector)
            curve = [x + small**power * v for x, v in zip(curve, vector, strict=True)]
        entries = [entry for vector in self.vectors for entry in vector]
        system.require_constant(self.reach, *entries)
        context.require(Role.DEFINED, given, both(*map(defined, entries), compare(self.reach, ">")))
        along = both(
            given,
            compare(small, ">"),
            compare(small, "<", self.reach),
            system.true_at(near, tuple(curve)),
        )
        context.require(Role.APPROACH, along, system.true_at(target, tuple(curve)))
