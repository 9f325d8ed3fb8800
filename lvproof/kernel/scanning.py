"""The exact number of equilibria of a model with numbers, by bisection in ball arithmetic."""

from __future__ import annotations

from dataclasses import dataclass

from flint import arb
from sympy import Expr, Rational, Symbol

from lvproof.kernel import claims
from lvproof.kernel.algebra.constants import ball_around
from lvproof.kernel.context import Context
from lvproof.kernel.counting import AtLeast, Curve
from lvproof.kernel.equilibria import in_list
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.enclosure import certainly, evaluate, precise
from lvproof.kernel.formulas import Formula, both, compare, defined, smooth, symbols_in
from lvproof.kernel.record import Role
from lvproof.kernel.system import System, partial

MOST_PIECES = 4000
# Off the middle, so that a cut seldom falls on a round zero.
_CUT = Rational(33, 64)


@dataclass(frozen=True)
class Scanned:
    """Let each equilibrium in the region be on the curve, at a zero of its function g between
    `lower` and `upper`. Cut that interval into pieces, on each of which g is analytic, and either
    g is not 0, or g′ is not 0 and g is not 0 at the ends. Then g has one zero in each piece across
    which it changes sign, and no other. If each of those gives an equilibrium in the region, they
    are as many as the equilibria."""

    curve: Curve
    lower: Expr
    upper: Expr

    def check(self, context: Context, system: System, given: Formula) -> None:
        statement = system.claim.statement
        if not isinstance(statement, claims.Count) or statement.things != "equilibria":
            raise Rejected("this rule is about counts of equilibria")
        system.require_declared(self)
        x, curve = self.curve.variable(system), self.curve
        brackets = self.brackets(x)
        most = len(brackets) if statement.most is None else statement.most
        if not statement.least <= len(brackets) <= most:
            raise Rejected("the number of zeros is not as stated")
        there = both(
            compare(x, ">=", self.lower),
            compare(x, "<=", self.upper),
            *map(defined, curve.point),
            system.is_at(curve.point),
            compare(curve.function, "="),
        )
        context.require(Role.COMPLETE, both(given, in_list(system).possible), there)
        AtLeast((), curve, brackets).bound(context, system, given)

    def brackets(self, x: Symbol) -> tuple[tuple[Expr, Expr], ...]:
        """The pieces that hold a zero, in order."""
        function = self.curve.function
        if not (self.lower.is_Rational and self.upper.is_Rational and self.lower < self.upper):
            raise Rejected("the ends must be rational, and in order")
        if symbols_in(function) != {x}:
            raise Rejected("the function must have numbers for its constants")
        regular, slope = smooth(function, frozenset({x})), partial(function, x)
        waiting, found = [(self.lower, self.upper)], list[tuple[Expr, Expr]]()
        with precise():
            for _ in range(MOST_PIECES):
                low, high = waiting.pop()
                ends = ball_around(low), ball_around(high)
                is_regular = certainly(regular, {x: ends[0].union(ends[1])})
                zeros = _zeros(function, slope, x, *ends) if is_regular else None
                if zeros is None:
                    cut = low + (high - low) * _CUT
                    waiting += [(cut, high), (low, cut)]
                elif zeros:
                    found.append((low, high))
                if not waiting:
                    return tuple(found)
        raise Rejected("the zeros were not parted")


def _zeros(function: Expr, derivative: Expr, x: Symbol, low: arb, high: arb) -> int | None:
    """How many a piece holds, or None if it is too long to tell."""
    whole = low.union(high)
    slope, middle = evaluate(derivative, {x: whole}), whole.mid()
    if _sign(evaluate(function, {x: middle}) + slope * (whole - middle)):
        return 0
    if not _sign(slope):
        return 0 if _sign(evaluate(function, {x: whole})) else None
    first, last = (_sign(evaluate(function, {x: end})) for end in (low, high))
    return int(first != last) if first and last else None


def _sign(ball: arb) -> int:
    """0 unless it is sure."""
    return int(ball > 0) - int(ball < 0)
