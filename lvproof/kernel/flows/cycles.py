"""Rules that show an ω-limit set, written ω here, to be a periodic orbit, or not to be one."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from itertools import combinations, combinations_with_replacement

from sympy import Expr, S

from lvproof.kernel.algebra.opaque import determinant, tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import (
    InTheLimit,
    Level,
    OneOrbit,
    Settled,
)
from lvproof.kernel.flows.nearby import Nearness, neighbourhood
from lvproof.kernel.flows.solution import Facts, Rule, Solution, recurrence
from lvproof.kernel.formulas import (
    SIGNS,
    Atom,
    Formula,
    all_of,
    all_zero,
    any_of,
    at,
    both,
    compare,
    conjuncts,
    defined,
    either,
    implies,
    negate,
)
from lvproof.kernel.record import Role
from lvproof.kernel.system import System, Vector, dot, partial

MAX_DULAC_ORDER = 6


def second_derivative(system: System, function: Expr, direction: Vector) -> Expr:
    return dot(system.gradient(dot(system.gradient(function), direction)), direction)


@dataclass(frozen=True)
class IsolatedPoint:
    """Near `point`, the first function takes its value there nowhere else."""

    point: Vector
    nearness: tuple[Nearness, ...]


@dataclass(frozen=True)
class LevelCurve(Rule):
    """Let n − 1 smooth functions be constant on ω, where the field is Lipschitz.

    At each point of ω, let their gradients have rank n − 1 and the field not vanish, or let the
    point be isolated in its level set. Then ω, being compact and connected, is one periodic orbit
    or one point. If the functions are `conserved`, the solution itself is periodic or constant.

    A point is isolated if it is one of `isolated`, or if with the `weights` there, held fixed, a
    combination of the functions has zero gradient and a second derivative that is not zero along
    any direction tangent to all the level sets.
    """

    functions: Vector
    weights: Vector
    conserved: bool
    isolated: tuple[IsolatedPoint, ...] = ()

    needs = Settled

    def apply(self, solution: Solution) -> Facts:
        system = solution.system
        count = len(system.variables) - 1
        solution.need(
            len(self.functions) == len(self.weights) == count > 0, "n − 1 functions are needed"
        )
        solution.require_in_the_limit(Role.LIPSCHITZ, system.lipschitz)
        for function in self.functions:
            self._require_constant(solution, function)
        self._require_curve(solution)
        return recurrence(system) if self.conserved else [OneOrbit()]

    def _require_constant(self, solution: Solution, function: Expr) -> None:
        solution.require_smooth_in_the_limit(function)
        if self.conserved:
            solution.require_rate(function, "=", S.Zero)
        elif solution.has(Level(function)):
            solution.use(Level(function))
        else:
            solution.require_in_the_limit(Role.LEVEL, compare(function, "="), function)

    def _require_curve(self, solution: Solution) -> None:
        system, context = solution.system, solution.context
        gradients = [system.gradient(function) for function in self.functions]
        columns = list(zip(*gradients, strict=True))
        minors = [determinant(chosen) for chosen in combinations(columns, len(gradients))]
        excused = any_of(self._require_isolated(solution, item) for item in self.isolated)
        bad = both(solution.limit_set, either(all_zero(minors), system.at_rest), negate(excused))
        direction = system.fresh("v", len(columns))
        critical = all_zero(dot(self.weights, column) for column in columns)
        context.require(Role.CRITICAL, bad, both(*map(defined, self.weights), critical))
        curvature = tidy(
            dot(self.weights, (second_derivative(system, h, direction) for h in self.functions))
        )
        tangent = both(
            all_zero(dot(g, direction) for g in gradients),
            any_of(compare(v, "!=") for v in direction),
        )
        context.require(Role.CURVATURE, both(bad, tangent), compare(curvature, "!="), curvature)

    def _require_isolated(self, solution: Solution, item: IsolatedPoint) -> Formula:
        system, first = solution.system, self.functions[0]
        near = neighbourhood(solution.context, system, solution.given, item.point, item.nearness)
        other = compare(first, "!=", at(first, system.place(item.point)))
        elsewhere = both(solution.given, near, negate(system.is_at(item.point)))
        solution.context.require(Role.ISOLATED, elsewhere, other)
        return system.is_at(item.point)


def _planar(solution: Solution) -> tuple[Expr, Expr]:
    """The trace and the determinant of the Jacobian."""
    solution.need(len(solution.system.variables) == 2, "the theorem is about the plane")
    jacobian = solution.system.jacobian
    return jacobian[0][0] + jacobian[1][1], determinant(jacobian)


@dataclass(frozen=True)
class PoincareBendixson(Rule):
    """In the plane, with a Lipschitz field, an ω without an equilibrium is a periodic orbit.

    An ω that holds a hyperbolic sink or source is that point alone.
    """

    needs = Settled

    def apply(self, solution: Solution) -> Facts:
        system, (trace, det) = solution.system, _planar(solution)
        solution.require_in_the_limit(Role.LIPSCHITZ, system.lipschitz)
        node = both(system.analytic, compare(det, ">"), compare(trace, "!="))
        solution.context.require(Role.TYPE, both(solution.limit_set, system.at_rest), node)
        yield OneOrbit()


def _require_convex_home(solution: Solution, domain: Formula) -> Formula:
    """Check that ω is one orbit, in a convex set on which the field is analytic."""
    solution.use(OneOrbit())
    _require_convex(solution, domain)
    solution.require_in_the_limit(Role.RANGE, domain)
    return _require_analytic(solution, domain)


def _require_convex(solution: Solution, domain: Formula) -> None:
    system, context = solution.system, solution.context
    direction = system.fresh("v", 2)
    for part in conjuncts(domain):
        if system.is_constant(part):
            continue
        if not isinstance(part, Atom) or part.relation == "!=":
            raise Rejected("the set may not be convex")
        # Where p ≥ 0 is convex if p is concave on the whole plane. An equation is two of these.
        sides = (1, -1) if part.relation == "=" else SIGNS[part.relation] - {0}
        bend = second_derivative(system, part.difference, direction)
        concave = all_of(compare(-side * bend, ">=") for side in sides)
        goal = both(system.smooth(part.left, part.right), concave)
        context.require(Role.CONVEX, solution.given, goal)


def _require_analytic(solution: Solution, domain: Formula) -> Formula:
    inside = both(solution.given, domain)
    solution.context.require(Role.ANALYTIC, inside, solution.system.analytic)
    return inside


@dataclass(frozen=True)
class Dulac(Rule):
    """No periodic orbit lies in a convex planar set on which B and the field f are smooth and
    div(B·f) is ≥ 0 and almost nowhere zero. It is so if at each point it, or a partial derivative
    of at most this `order`, is not zero."""

    multiplier: Expr
    domain: Formula
    order: int = 0

    needs = Settled

    def apply(self, solution: Solution) -> Facts:
        _planar(solution)
        _require_divergence(solution, _require_convex_home(solution, self.domain), self)
        yield InTheLimit(solution.system.at_rest)


@dataclass(frozen=True)
class NoReturn(Rule):
    """Let the solution itself stay in a convex planar set that is as in `Dulac`. Then each point of
    ω in that set is an equilibrium. This excludes polycycles as well as cycles.

    Otherwise the solution crosses a transversal through that point again and again, at points that
    converge to it. Each arc between two crossings, closed by a piece of the transversal, bounds
    a part of the set, and all these parts hold one open set. The flux of B·f out of them tends to
    0, and its divergence has a positive integral on that open set.
    """

    multiplier: Expr
    domain: Formula
    order: int = 0

    needs = Settled

    def apply(self, solution: Solution) -> Facts:
        _planar(solution)
        solution.require(Role.RANGE, self.domain)
        _require_convex(solution, self.domain)
        _require_divergence(solution, _require_analytic(solution, self.domain), self)
        yield InTheLimit(implies(self.domain, solution.system.at_rest))


def _require_divergence(solution: Solution, inside: Formula, rule: Dulac | NoReturn) -> None:
    system, context = solution.system, solution.context
    solution.need(0 <= rule.order <= MAX_DULAC_ORDER, "too many derivatives")
    flux = (
        partial(rule.multiplier * rate, x)
        for rate, x in zip(system.field, system.variables, strict=True)
    )
    divergence = tidy(sum(flux))
    derivatives = []
    for order in range(rule.order + 1):
        for variables in combinations_with_replacement(system.variables, order):
            derivatives.append(reduce(partial, variables, divergence))
    context.require(Role.SMOOTH, inside, system.smooth(rule.multiplier), rule.multiplier)
    positive = both(compare(divergence, ">="), any_of(compare(d, "!=") for d in derivatives))
    context.require(Role.DIVERGENCE, inside, positive, divergence)


@dataclass(frozen=True)
class Index(Rule):
    """A periodic orbit in the plane surrounds an equilibrium that is not a hyperbolic saddle.

    It surrounds no point on the edge of a convex set that holds it.
    """

    domain: Formula

    needs = Settled

    def apply(self, solution: Solution) -> Facts:
        system, (_, det) = solution.system, _planar(solution)
        inside = _require_convex_home(solution, self.domain)
        edge = any_of(
            both(compare(part.difference, "="), negate(all_zero(normal)))
            for part in conjuncts(self.domain)
            if isinstance(part, Atom) and not system.is_constant(part)
            for normal in [system.gradient(part.difference)]
        )
        harmless = either(compare(det, "<"), edge)
        solution.context.require(Role.TYPE, both(inside, system.at_rest), harmless)
        yield InTheLimit(system.at_rest)
