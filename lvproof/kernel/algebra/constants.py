"""The sign of a number: by Arb's rigorous balls, and by exact algebra when it may be zero."""

from __future__ import annotations

from flint import arb, ctx, fmpq, fmpq_poly
from sympy import Expr

from lvproof.kernel.algebra.elementary import translate
from lvproof.kernel.algebra.ratio import (
    Poly,
    Rational,
    coefficients,
    generators_of,
    remainder,
    terms_of,
)
from lvproof.kernel.algebra.ring import Factor, Generator, Ring
from lvproof.kernel.balls import PRECISIONS, whole_power
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import ANY_SIGN, Signs

MAX_ELIMINATED_DEGREE = 400
MAX_GENERATORS = 64


def constant_sign(ring: Ring, factor: Factor) -> Signs:
    """The sign of a factor that holds no symbol, or every sign if that cannot be told."""
    if factor not in ring.constant_signs:
        ring.constant_signs[factor] = _sign(ring, factor.poly)
    return ring.constant_signs[factor]


def _sign(ring: Ring, poly: Poly) -> Signs:
    for precision in PRECISIONS:
        with ctx.workprec(precision):
            ball = enclose(ring, poly)
            if ball > 0 or ball < 0:
                return frozenset({1 if ball > 0 else -1})
            if precision > PRECISIONS[0] and _is_zero(ring, poly, ball):
                return frozenset({0})
    return ANY_SIGN


def enclose(ring: Ring, poly: Poly) -> arb:
    """A ball around a constant, at the working precision. It is not finite if a hazard may be 0."""
    balls = {index: _generator(ring, ring.generators[index]) for index in generators_of(poly)}
    total = arb(0)
    for coefficient, monomial in terms_of(poly):
        term = arb(coefficient)
        for index, power in monomial:
            term *= whole_power(balls[index], power)
        total += term
    return total


def ball_around(constant: Expr) -> arb:
    """At the working precision. Right if the constant is defined."""
    if constant.is_Rational:
        return arb(fmpq(constant.p, constant.q))
    ring = Ring((), MAX_GENERATORS)
    value = translate(ring, constant, {})
    return enclose(ring, value.top) / enclose(ring, value.bottom)


def may_be_whole(constant: Expr) -> bool:
    with ctx.workprec(PRECISIONS[-1]):
        ball = ball_around(constant)
        return not ball.is_finite() or bool(ball.contains_integer())


def _generator(ring: Ring, generator: Generator) -> arb:
    if generator.kind == "pi":
        return arb.pi()
    if generator.kind == "algebraic":
        return _isolated_root(generator)
    value = enclose(ring, generator.argument.top) / enclose(ring, generator.argument.bottom)
    if generator.kind == "symbol" or not value.is_finite():
        return arb("nan")
    if generator.kind == "log":
        return arb("nan") if value.contains(0) else abs(value).log()
    if generator.kind == "root":
        if value.contains(0):
            return arb(0) if value.is_zero() else arb(0, value.abs_upper().root(generator.order))
        return abs(value).root(generator.order)
    if generator.kind == "exp":
        return (value / generator.order).exp()
    return value.sin() if generator.kind == "sin" else value.cos()


def _isolated_root(generator: Generator) -> arb:
    low, high = generator.interval
    poly = fmpq_poly(list(generator.minimal))
    if poly.degree() >= 1:
        # Arb gives real roots an imaginary part of exactly zero.
        real = [root.real for root, _ in poly.complex_roots() if root.imag.is_zero()]
        near = [root for root in real if not (root < low or root > high)]
        if len(near) == 1:
            return near[0] if near[0] >= low and near[0] <= high else arb("nan")
    raise Rejected("a root is not the only one in its interval")


def relation(ring: Ring, generator: Generator) -> Poly | None:
    """A polynomial that is zero, and monic or with a rational leading term in this constant."""
    own = ring.poly(generator.index)
    if generator.kind == "algebraic":
        # A root that does not exist must not lend its equation to a proof.
        with ctx.workprec(PRECISIONS[1]):
            if not _isolated_root(generator).is_finite():
                raise Rejected("a root lies at an end of its interval")
        return sum((part * own**power for power, part in enumerate(generator.minimal)), ring.zero)
    if generator.kind == "root":
        base = generator.argument.top
        signs = _sign(ring, base)
        return own**generator.order - min(signs) * base if len(signs) == 1 else None
    if generator.kind == "sin":
        return own**2 + ring.poly(ring.partner(generator).index) ** 2 - 1
    return None


def _is_zero(ring: Ring, poly: Poly, ball: arb) -> bool:
    relations = [
        (generator.index, found)
        for generator in reversed(ring.generators)
        if any(generator.index in ring.generators[i].within for i in generators_of(poly))
        and (found := relation(ring, generator)) is not None
    ]
    for index, found in relations:
        poly = remainder(poly, found, index).top
    if poly.is_zero():
        return True
    gap = _root_gap(ring, poly, relations)
    return gap is not None and bool(abs(ball) < gap)


def _root_gap(ring: Ring, poly: Poly, relations: list[tuple[int, Poly]]) -> Rational | None:
    """A bound below |poly| unless it is zero, from a polynomial of which its value is a root."""
    unknown = ring.generator("(value)", "symbol", ring.number(0)).index
    equation = ring.poly(unknown) - poly
    for index, found in relations:
        if equation.degrees()[unknown] * found.degrees()[index] > MAX_ELIMINATED_DEGREE:
            return None
        if equation.degrees()[index] > 0:
            equation = equation.resultant(found, index)
    if generators_of(equation) != [unknown]:
        return None
    sizes = [abs(part.leading_coefficient()) for part in coefficients(equation, unknown) if part]
    # Cauchy's bound, applied to the reciprocals of the non-zero roots.
    return sizes[0] / (sizes[0] + max(sizes))
