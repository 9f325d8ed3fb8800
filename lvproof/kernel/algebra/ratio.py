"""Quotients of FLINT polynomials over ℚ, and a few operations that FLINT lacks."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import compress, count
from typing import Any, TypeAlias

import sympy

from lvproof.kernel.errors import Rejected, Undefined

Poly: TypeAlias = Any  # flint.fmpq_mpoly
Rational: TypeAlias = Any  # flint.fmpq
Monomial = tuple[tuple[int, int], ...]  # pairs of a generator's index and its power

MAX_DEGREE = 100_000


class Ratio:
    """`top / bottom` in lowest terms. It stands for a number only where `bottom` is not zero."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: Poly, bottom: Poly | None = None) -> None:
        if bottom is None:
            bottom = top.context().constant(1)
        elif bottom.is_zero():
            raise Undefined("a divisor is zero")
        elif not bottom.is_one():
            common = top.gcd(bottom) * bottom.leading_coefficient()
            top, bottom = top / common, bottom / common
        self.top: Poly = top
        self.bottom: Poly = bottom

    def __add__(self, other: Ratio) -> Ratio:
        if self.bottom == other.bottom:
            return Ratio(self.top + other.top, self.bottom)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        make = _reduced if common.is_one() else Ratio
        return make(self.top * theirs + other.top * mine, mine * other.bottom)

    def __neg__(self) -> Ratio:
        return _reduced(-self.top, self.bottom)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        return Ratio(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: Ratio) -> Ratio:
        return Ratio(self.top * other.bottom, self.bottom * other.top)

    def __pow__(self, power: int) -> Ratio:
        if abs(power) > MAX_DEGREE:
            raise Rejected(f"an exponent is larger than {MAX_DEGREE}")
        if power < 0:
            return Ratio(self.bottom**-power, self.top**-power)
        return _reduced(self.top**power, self.bottom**power)

    def scaled(self, factor: Rational) -> Ratio:
        return Ratio(self.top * factor, self.bottom)


def _reduced(top: Poly, bottom: Poly) -> Ratio:
    """For coprime polynomials, the second monic, which need no search for a common factor."""
    ratio = Ratio.__new__(Ratio)
    ratio.top, ratio.bottom = top, bottom
    return ratio


def as_number(number: Rational) -> sympy.Expr:
    return sympy.Rational.from_coprime_ints(int(number.p), int(number.q))


def spell_number(number: Rational) -> str:
    # By way of FLINT's integers, since Python refuses to print very long ones.
    return f"{number.p}" if number.q == 1 else f"{number.p}/{number.q}"


def terms_of(poly: Poly) -> list[tuple[Rational, Monomial]]:
    return [
        (coefficient, tuple((index, int(powers[index])) for index in compress(count(), powers)))
        for powers, coefficient in poly.terms()
    ]


def generators_of(poly: Poly) -> list[int]:
    # The zero polynomial has degree −1 in each.
    return [] if poly.is_constant() else list(compress(count(), poly.degrees()))


def coefficients(poly: Poly, index: int) -> list[Poly]:
    """The coefficients of the powers of one generator, lowest first."""
    generator, found = poly.context().gen(index), []
    while not poly.is_zero():
        poly, lowest = divmod(poly, generator)
        found.append(lowest)
    return found


def evaluate(parts: Iterable[Poly], value: Ratio) -> Ratio:
    """The polynomial with these coefficients, lowest first, at `value`."""
    *lower, top = list(parts) or [value.top * 0]
    scale = value.bottom**0
    for part in reversed(lower):
        scale = scale * value.bottom
        top = top * value.top + part * scale
    return Ratio(top, scale)


def remainder(poly: Poly, divisor: Poly, index: int) -> Ratio:
    """What `poly` equals where `divisor` is zero and its leading coefficient is not."""
    *lower, leading = coefficients(divisor, index)
    parts, scale = coefficients(poly, index), leading**0
    while len(parts) > len(lower):
        highest = parts.pop()
        if not highest.is_zero():
            scale, parts = scale * leading, [part * leading for part in parts]
            for place, part in enumerate(lower, len(parts) - len(lower)):
                parts[place] -= highest * part
    return evaluate(parts, Ratio(poly.context().gen(index))) / Ratio(scale)
