"""Sets of the plane that hold at most one periodic orbit.

Each has `inside`, the formula of the set, and `bound`, which checks the hypotheses and gives the
most cycles that lie wholly in it.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from itertools import combinations_with_replacement

from sympy import Expr, S

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.context import Context
from lvproof.kernel.counting import require_constants
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.cycles import MAX_DULAC_ORDER
from lvproof.kernel.flows.oscillators import Oscillator, require_plane
from lvproof.kernel.formulas import (
    FALSE,
    TRUE,
    Formula,
    any_of,
    at,
    both,
    compare,
    either,
    negate,
)
from lvproof.kernel.record import Role
from lvproof.kernel.system import System, Vector, dot, partial


@dataclass(frozen=True)
class Oval:
    """Let the function be analytic on the plane and, wherever it is 0, increase along the ray from
    `centre`. Then each ray meets its zeros at most once, so a closed curve among them is all of
    them. Let the field be Lipschitz there. Then they hold at most one cycle, and none in the region
    if one of them, `gap`, is an equilibrium or is outside the region."""

    function: Expr
    centre: Vector
    gap: Vector = ()

    def inside(self, system: System) -> Formula:
        return compare(self.function, "=")

    def outward(self, system: System) -> Expr:
        ray = (x - p for x, p in system.place(self.centre).items())
        return tidy(dot(ray, system.gradient(self.function)))

    def bound(self, context: Context, system: System, given: Formula) -> int:
        require_plane(system)
        require_constants(context, system, given, *self.centre, *self.gap)
        curve, outward = self.inside(system), self.outward(system)
        context.require(Role.SMOOTH, given, system.smooth(self.function), self.function)
        context.require(Role.CONVEX, both(given, curve), compare(outward, ">"), outward)
        context.require(Role.LIPSCHITZ, both(given, curve), system.lipschitz)
        if not self.gap:
            return 1
        broken = both(curve, either(system.at_rest, negate(system.region.possible)))
        context.require(Role.FAILURE, given, system.true_at(broken, self.gap))
        return 0


@dataclass(frozen=True)
class Ring:
    """Let `outer` and `hole` be star-shaped about `centre`, so that the first holds the inside of
    any closed curve in it, and the second is connected. On `outer` less `hole`, let B and the field
    f be analytic, and div(B·f) be ≥ 0 and almost nowhere zero, as in `Dulac`.

    By Green's theorem no cycle there, and no pair of cycles, bounds a part of that set. So each
    surrounds the hole, and there is at most one; with no hole there is none.
    """

    centre: Vector
    outer: Formula
    hole: Formula
    multiplier: Expr
    order: int = 0

    def inside(self, system: System) -> Formula:
        return both(self.outer, negate(self.hole))

    def divergence(self, system: System) -> Expr:
        pairs = zip(system.field, system.variables, strict=True)
        return tidy(sum(partial(self.multiplier * rate, x) for rate, x in pairs))

    def bound(self, context: Context, system: System, given: Formula) -> int:
        require_plane(system)
        require_constants(context, system, given, *self.centre)
        if not 0 <= self.order <= MAX_DULAC_ORDER:
            raise Rejected("too many derivatives")
        ring, divergence = both(given, self.inside(system)), self.divergence(system)
        context.require(Role.ANALYTIC, ring, system.analytic)
        context.require(Role.SMOOTH, ring, system.smooth(self.multiplier), self.multiplier)
        context.require(Role.DIVERGENCE, ring, compare(divergence, ">="), divergence)
        derivatives = (
            reduce(partial, variables, divergence)
            for order in range(self.order + 1)
            for variables in combinations_with_replacement(system.variables, order)
        )
        context.require(Role.ISOLATED, ring, any_of(compare(d, "!=") for d in derivatives))
        for shape in (self.outer, self.hole):
            require_star(context, system, given, self.centre, shape)
        return 0 if self.hole == FALSE else 1


def require_star(
    context: Context, system: System, given: Formula, centre: Vector, shape: Formula
) -> None:
    (t,) = system.fresh("t", 1)
    nearer = tuple(p + t * (x - p) for x, p in system.place(centre).items())
    known = both(given, shape, compare(t, ">="), compare(t, "<", 1))
    context.require(Role.CONVEX, known, system.true_at(shape, nearer))


@dataclass(frozen=True)
class Strip:
    """Where the variable at `place` is between `lower` and `upper`. None is no bound."""

    place: int
    lower: Expr | None = None
    upper: Expr | None = None

    def formula(self, system: System) -> Formula:
        require_plane(system)
        system.require_constant(*(end for end in (self.lower, self.upper) if end is not None))
        if self.place not in (0, 1):
            raise Rejected("a strip needs the place of a variable")
        x = system.variables[self.place]
        return both(
            TRUE if self.lower is None else compare(x, ">", self.lower),
            TRUE if self.upper is None else compare(x, "<", self.upper),
        )


@dataclass(frozen=True)
class Zhang:
    """Take the f, g and h of `Oscillator`, regular on the strip, and a p > 0 with p′ = −h·p. Where
    `factor` is analytic and positive, a change of y and of time gives x′ = φ(y) − F(x), y′ = −g/p²,
    with φ increasing and F′ = f/p.

    Let g′ > 0 and f < 0 wherever g = 0, so that g has at most one zero. Let p·f/g not decrease on
    either side of it. Then by Zhang's theorem (1958, 1986) there is at most one cycle. With
    `backwards`, time is reversed, which turns the sign of f.
    """

    strip: Strip
    factor: Expr = S.One
    backwards: bool = False

    def inside(self, system: System) -> Formula:
        positive = both(system.smooth(self.factor), compare(self.factor, ">"))
        return both(self.strip.formula(system), positive)

    def growth(self, own: Oscillator) -> Expr:
        """The derivative of p·f/g, times g²/p."""
        f, g, x = (-own.f if self.backwards else own.f), own.g, own.x
        return tidy(partial(f, x) * g - f * partial(g, x) - own.h * f * g)

    def bound(self, context: Context, system: System, given: Formula) -> int:
        strip = both(given, self.strip.formula(system))
        own = Oscillator(system, self.strip.place, self.factor)
        context.require(Role.SMOOTH, strip, own.regular)
        rest, growth = both(strip, compare(own.g, "=")), self.growth(own)
        context.require(Role.TYPE, rest, compare(partial(own.g, own.x), ">"), own.g)
        context.require(Role.SIGN, rest, compare(own.f, ">" if self.backwards else "<"), own.f)
        context.require(Role.RATE, strip, compare(growth, ">="), growth)
        return 1


@dataclass(frozen=True)
class Lienard:
    """Take the f, g and h of `Oscillator`, regular on the strip. About `centre`, let the strip be
    symmetric, f even, and g and h odd. Beyond the centre let g be positive, and f′ positive
    wherever f = 0, so that f changes sign at most once. Then by the theorem of Liénard, Levinson
    and Smith (1942) there is at most one cycle. `backwards` is as in `Zhang`."""

    strip: Strip
    centre: Expr
    backwards: bool = False

    def inside(self, system: System) -> Formula:
        return self.strip.formula(system)

    def bound(self, context: Context, system: System, given: Formula) -> int:
        strip, own = both(given, self.inside(system)), Oscillator(system, self.strip.place)
        require_constants(context, system, given, self.centre)
        context.require(Role.SMOOTH, strip, own.regular)
        x, image = own.x, 2 * self.centre - own.x
        mirrored = tuple(image if y == x else y for y in system.variables)
        context.require(Role.RANGE, strip, system.true_at(self.inside(system), mirrored))
        for function, sign in ((own.f, 1), (own.g, -1), (own.h, -1)):
            same = compare(at(function, {x: image}), "=", sign * function)
            context.require(Role.SYMMETRY, strip, same, function)
        beyond = both(strip, compare(x, ">", self.centre))
        context.require(Role.TYPE, beyond, compare(own.g, ">"), own.g)
        crosses = compare(partial(own.f, x), "<" if self.backwards else ">")
        context.require(Role.SIGN, both(beyond, compare(own.f, "=")), crosses, own.f)
        return 1


Home = Oval | Ring | Zhang | Lienard
