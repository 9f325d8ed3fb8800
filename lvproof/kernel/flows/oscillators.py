"""Planar systems as one equation of second order, and two rules about solutions that circle."""

from __future__ import annotations

from dataclasses import dataclass

from sympy import Expr, S, Symbol

from lvproof.kernel.algebra.opaque import determinant, tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Interval, InTheLimit, Settled
from lvproof.kernel.flows.forms import polynomial_terms
from lvproof.kernel.flows.solution import Facts, Rule, Solution, bounds_on
from lvproof.kernel.formulas import Formula, both, compare, negate, symbols_in
from lvproof.kernel.record import Role
from lvproof.kernel.system import System, partial


def require_plane(system: System) -> None:
    if len(system.variables) != 2:
        raise Rejected("the theorem is about the plane")


def _coefficients(rate: Expr, y: Symbol, count: int) -> list[Expr]:
    terms = polynomial_terms(rate, [y])
    if terms is None or any(power >= count for (power,) in terms):
        raise Rejected("a rate is not of low enough degree in the other variable")
    return [terms.get((power,), S.Zero) for power in range(count)]


class Oscillator:
    """Let x be the variable at `place`, with x′ = a + b·y and y′ = c₀ + c₁·y + c₂·y², where the
    coefficients are functions of x. Where `regular` holds, x″ + f·x′ + h·x′² + g = 0.

    With a `factor` ψ(y) that is not 1, y′ = ψ·c₀, and f, g and h are those of y′ = c₀.
    """

    def __init__(self, system: System, place: int, factor: Expr = S.One) -> None:
        require_plane(system)
        if place not in (0, 1):
            raise Rejected("an oscillator needs the place of a variable")
        x, y = system.variables[place], system.variables[1 - place]
        if x in symbols_in(factor) or factor == 0:
            raise Rejected("the factor must be a function of the other variable")
        a, b = _coefficients(system.field[place], y, 2)
        own = _coefficients(system.field[1 - place] / factor, y, 3 if factor == 1 else 1)
        c0, c1, c2, *_ = *own, S.Zero, S.Zero
        if b == 0:
            raise Rejected("the rate does not depend on the other variable")
        self.x = x
        self.f = tidy(a * (partial(b, x) + 2 * c2) / b - partial(a, x) - c1)
        self.g = tidy(a * c1 - b * c0 - c2 * a**2 / b)
        self.h = tidy(-(partial(b, x) + c2) / b)
        smooth = system.smooth(a, b, c0, c1, c2, self.f, self.g, self.h)
        self.regular = both(smooth, compare(b, "!="))


@dataclass(frozen=True)
class Damped(Rule):
    """Let x″ + f·x′ + g = 0, with f and g analytic on the whole line. For |x| ≥ `beyond`, let
    x·g > 0, and let f be positive and not decrease with |x|. Then the integral of f tends to ±∞
    with x, so by Graef's theorem (1972) every solution is bounded."""

    place: int
    beyond: Expr

    needs = Interval

    def apply(self, solution: Solution) -> Facts:
        context, given = solution.context, solution.given
        own = Oscillator(solution.system, self.place)
        solution.require_sign(self.beyond, ">")
        context.require(Role.SMOOTH, given, own.regular)
        context.require(Role.LOWER_TERMS, given, compare(own.h, "="), own.h)
        for side in (1, -1):
            far = both(given, compare(side * own.x, ">=", self.beyond))
            context.require(Role.SIGN, far, compare(side * own.g, ">"), own.g)
            context.require(Role.DIVERGENCE, far, compare(own.f, ">"), own.f)
            context.require(Role.RATE, far, compare(side * partial(own.f, own.x), ">="), own.f)
        return bounds_on(*solution.system.variables)


def source(system: System) -> Formula:
    """True only at equilibria of the plane whose eigenvalues have positive real parts."""
    require_plane(system)
    jacobian = system.jacobian
    trace, det = jacobian[0][0] + jacobian[1][1], determinant(jacobian)
    return both(system.at_rest, system.analytic, compare(trace, ">"), compare(det, ">"))


@dataclass(frozen=True)
class NoSource(Rule):
    """Backwards in time a source attracts all that is near it. So it is in the ω-limit set of no
    solution but the one that starts there."""

    needs = Settled

    def apply(self, solution: Solution) -> Facts:
        elsewhere = negate(source(solution.system))
        solution.require_initially(elsewhere)
        yield InTheLimit(elsewhere)
