"""Mpmath's interval arithmetic, at an accuracy that can be raised for a while."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, TypeAlias

from mpmath import iv, mp
from mpmath.libmp import mpf_sign

Interval: TypeAlias = Any  # real or complex
Real: TypeAlias = Any  # an mpf

_GUARD_BITS = 64


class Undefined(Exception):  # noqa: N818
    """By the rules of the language, the expression has no value here."""


class Unclear(Exception):  # noqa: N818
    """The numbers do not settle the question. This never counts for or against a statement."""


@contextmanager
def accuracy_of(bits: int) -> Iterator[None]:
    before = mp.prec, iv.prec
    mp.prec = iv.prec = bits + _GUARD_BITS
    try:
        yield
    finally:
        mp.prec, iv.prec = before


def accuracy() -> int:
    return int(iv.prec) - _GUARD_BITS


def power_of_two(exponent: int) -> Real:
    return mp.ldexp(1, exponent)


def enclose(number: Fraction) -> Interval:
    top = iv.mpf(number.numerator)
    return top if number.denominator == 1 else top / number.denominator


def widen(value: Interval | Real, radius: Real) -> Interval:
    return iv.mpf([-radius, radius]) + value


def ends(value: Interval) -> tuple[Real, Real]:
    low, high = value._mpi_
    return mp.make_mpf(low), mp.make_mpf(high)


def middle(value: Interval) -> Real:
    low, high = ends(value)
    return (low + high) / 2


def width(value: Interval) -> Real:
    low, high = ends(value)
    return high - low


def size(value: Interval) -> Real:
    """The largest absolute value in the interval."""
    return ends(abs(value))[1]


def clear_sign(value: Interval) -> int:
    """1 or -1 if all of the interval has that sign, and otherwise 0."""
    low, high = value._mpi_
    return 1 if mpf_sign(low) > 0 else -1 if mpf_sign(high) < 0 else 0


def binary_magnitude(value: Interval) -> int:
    """About |log₂| of a real value, or 0 if it might be zero."""
    _, _, exponent, digits = value._mpi_[0]
    return int(abs(exponent + digits)) if clear_sign(value) else 0


def is_complex(value: Interval) -> bool:
    return isinstance(value, iv.mpc)


def to_fraction(number: Real) -> Fraction:
    mantissa, exponent = number.man_exp
    magnitude = Fraction(abs(int(mantissa))) * Fraction(2) ** int(exponent)
    return -magnitude if number < 0 else magnitude


def show(value: Interval) -> str:
    if is_complex(value):
        return f"{show(value.real)} + {show(value.imag)}*i"
    return str(mp.nstr(middle(value), 12)).removesuffix(".0") if clear_sign(value) else "0"
