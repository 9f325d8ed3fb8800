"""Bounds on the number of equilibria in the region, with or without closed forms."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations, pairwise

from sympy import Expr, S, Symbol

from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.context import Context
from lvproof.kernel.equilibria import in_list
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import (
    TRUE,
    Formula,
    all_of,
    any_of,
    at,
    both,
    coincide,
    compare,
    defined,
    negate,
    substitute,
    symbols_in,
)
from lvproof.kernel.record import Role
from lvproof.kernel.system import System, Vector, partial


@dataclass(frozen=True)
class Curve:
    """`point` and `function` depend on the variable at `place` alone, which `point` leaves as it
    is. So different zeros of the function give different points."""

    place: int
    point: Vector
    function: Expr

    def variable(self, system: System) -> Symbol:
        system.place(self.point)
        if not 0 <= self.place < len(self.point):
            raise Rejected("a curve needs the place of a variable")
        x = system.variables[self.place]
        used = frozenset().union(*map(symbols_in, (*self.point, self.function)))
        if self.point[self.place] != x or used & system.state != {x}:
            raise Rejected("a curve must be a graph over one variable")
        return x


@dataclass(frozen=True)
class Rolle:
    """Let the function be analytic between `lower` and `upper`, where None is no bound. Let its
    derivative of this `order` be at least 0 there, and positive at `sample`. That derivative then
    has isolated zeros, so the one before it increases strictly. By Rolle's theorem the function has
    at most `order` zeros there."""

    curve: Curve
    order: int
    sample: Expr
    lower: Expr | None = None
    upper: Expr | None = None

    def between(self, x: Symbol) -> Formula:
        return both(
            TRUE if self.lower is None else compare(x, ">", self.lower),
            TRUE if self.upper is None else compare(x, "<", self.upper),
        )

    def derivative(self, x: Symbol) -> Expr:
        found = self.curve.function
        for _ in range(self.order):
            found = tidy(partial(found, x))
        return found

    def zeros(self, context: Context, system: System, given: Formula) -> Formula:
        """A formula that at most `order` states satisfy."""
        x, function = self.curve.variable(system), self.curve.function
        if not 1 <= self.order <= _HIGHEST_ORDER:
            raise Rejected("the order of the derivative is out of range")
        ends = (end for end in (self.lower, self.upper) if end is not None)
        require_constants(context, system, given, self.sample, *ends)
        inside, derivative = self.between(x), self.derivative(x)
        context.require(Role.SMOOTH, both(given, inside), system.smooth(function))
        context.require(Role.SIGN, both(given, inside), compare(derivative, ">="), derivative)
        strictly = both(inside, compare(derivative, ">"))
        context.require(Role.ISOLATED, given, substitute(strictly, {x: self.sample}))
        return both(inside, _is_at(system, self.curve.point), compare(function, "="))


_HIGHEST_ORDER = 100


@dataclass(frozen=True)
class AtMost:
    """Each equilibrium in the region is one of `points`, or a zero that `rest` counts."""

    points: tuple[Vector, ...] = ()
    rest: Rolle | None = None

    def bound(self, context: Context, system: System, given: Formula) -> int:
        system.require_declared(self)
        system.require_constant(*(x for point in self.points for x in point))
        places = [_is_at(system, point) for point in self.points]
        places += [self.rest.zeros(context, system, given)] if self.rest else []
        context.require(Role.COMPLETE, both(given, in_list(system).possible), any_of(places))
        return len(self.points) + (self.rest.order if self.rest else 0)


@dataclass(frozen=True)
class ByFactors:
    """Each equilibrium in the region is a zero that one of `parts` counts."""

    parts: tuple[Rolle, ...]

    def bound(self, context: Context, system: System, given: Formula) -> int:
        system.require_declared(self)
        places = [part.zeros(context, system, given) for part in self.parts]
        context.require(Role.COMPLETE, both(given, in_list(system).possible), any_of(places))
        return sum(part.order for part in self.parts)


@dataclass(frozen=True)
class AtLeast:
    """`points` are different equilibria in the region. The function of `curve` is continuous and
    changes sign on each of `brackets`, which do not overlap. By the intermediate value theorem it
    has a zero inside each, and every such zero must give a further equilibrium in the region."""

    points: tuple[Vector, ...] = ()
    curve: Curve | None = None
    brackets: tuple[tuple[Expr, Expr], ...] = ()

    def bound(self, context: Context, system: System, given: Formula) -> int:
        system.require_declared(self)
        for point in self.points:
            require_constants(context, system, given, *point)
            context.require(Role.EQUILIBRIUM, given, system.true_at(in_list(system).sure, point))
        for first, second in combinations(self.points, 2):
            context.require(Role.DISTINCT, given, negate(coincide(first, second)))
        if self.curve is None:
            return len(self.points)
        for bracket in self.brackets:
            self._require_zero(context, system, given, self.curve, bracket)
        for (_, end), (start, _) in pairwise(self.brackets):
            context.require(Role.DISTINCT, given, compare(end, "<=", start))
        return len(self.points) + len(self.brackets)

    def _require_zero(
        self,
        context: Context,
        system: System,
        given: Formula,
        curve: Curve,
        bracket: tuple[Expr, Expr],
    ) -> None:
        x, function, (a, b) = curve.variable(system), curve.function, bracket
        require_constants(context, system, given, a, b)
        context.require(Role.RANGE, given, compare(a, "<", b))
        closed = both(given, compare(x, ">=", a), compare(x, "<=", b))
        context.require(Role.SMOOTH, closed, system.smooth(function))
        left, right = (tidy(at(function, {x: end})) for end in bracket)
        side = S.One if context.knows(given, compare(left, ">")) else S.NegativeOne
        context.require(Role.SIGN, given, compare(side * left, ">"), left)
        context.require(Role.SIGN, given, compare(side * right, "<"), right)
        zero = both(given, compare(x, ">", a), compare(x, "<", b), compare(function, "="))
        context.require(Role.DEFINED, zero, all_of(map(defined, curve.point)))
        context.require(Role.EQUILIBRIUM, zero, system.true_at(in_list(system).sure, curve.point))
        for point in self.points:
            context.require(Role.DISTINCT, zero, negate(coincide(curve.point, point)))


def _is_at(system: System, point: Vector) -> Formula:
    system.place(point)
    return both(*map(defined, point), system.is_at(point))


def require_constants(context: Context, system: System, given: Formula, *values: Expr) -> None:
    system.require_constant(*values)
    context.require(Role.DEFINED, given, all_of(map(defined, values)))


def _counted(system: System) -> claims.Count:
    statement = system.claim.statement
    if not isinstance(statement, claims.Count) or statement.things != "equilibria":
        raise Rejected("this rule is about counts of equilibria")
    return statement


@dataclass(frozen=True)
class Counted:
    """The bounds are as tight as the statement's. One that it does not make can be left empty."""

    least: AtLeast = AtLeast()
    most: AtMost | ByFactors | None = None

    def check(self, context: Context, system: System, given: Formula) -> None:
        statement, least = _counted(system), self.least.bound(context, system, given)
        most = None if self.most is None else self.most.bound(context, system, given)
        require_bounds(statement, least, most)


@dataclass(frozen=True)
class Miscounted:
    """With the parameters fixed, a bound that contradicts the statement."""

    found: AtLeast | AtMost | ByFactors

    def check(self, context: Context, system: System) -> None:
        statement, bound = _counted(system), self.found.bound(context, system, TRUE)
        require_contrary(statement, bound, is_upper=not isinstance(self.found, AtLeast))


def require_bounds(statement: claims.Count, least: int, most: int | None) -> None:
    if least < statement.least:
        raise Rejected(f"too few {statement.things} are shown")
    if statement.most is not None and (most is None or most > statement.most):
        raise Rejected(f"too many {statement.things} are left possible")


def require_contrary(statement: claims.Count, bound: int, *, is_upper: bool) -> None:
    is_more = statement.most is not None and bound > statement.most
    if not (bound < statement.least if is_upper else is_more):
        raise Rejected("this bound agrees with the statement")
