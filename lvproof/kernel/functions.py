"""The functions that expressions may hold, beyond sums, products and whole powers.

Sympy's own functions simplify unasked: they split roots, pick branches, and sign constants in
floating point. These are inert to sympy, which knows neither their values nor their signs. The laws
below are all that is applied while an expression is built. Each gives an expression that is
defined, and has the same value, wherever the original is defined.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

import sympy
from flint import fmpz
from sympy import Expr, Rational, S

MAX_FACTORED_BITS = 80
MAX_EVALUATED_EXPONENT = 64


class Pi(sympy.AtomicExpr):  # type: ignore[misc]
    is_commutative = True


PI = Pi()


class Inert(sympy.Function):  # type: ignore[misc]
    # Sympy estimates whatever it takes for a number.
    is_number = False


class Ln(Inert):
    nargs = 1

    @classmethod
    def eval(cls, operand: Expr) -> Expr | None:
        if isinstance(operand, Exp):
            return operand.args[0]
        if operand.is_Rational and operand.p == 1:
            return S.Zero if operand.q == 1 else -cls(operand.q)
        return None

    def fdiff(self, argindex: int = 1) -> Expr:
        return power(self.args[0], S.NegativeOne)


class Exp(Inert):
    nargs = 1

    @classmethod
    def eval(cls, operand: Expr) -> Expr | None:
        multiple, rest = operand.as_coeff_Mul()
        if isinstance(rest, Ln) and abs(multiple) <= MAX_EVALUATED_EXPONENT:
            return power(rest.args[0], multiple)
        return S.One if operand == 0 else None

    def fdiff(self, argindex: int = 1) -> Expr:
        return self


def _cosine_of_turn(half_turns: Rational) -> Expr | None:
    """cos(π·half_turns), where that is a fraction or the square root of one."""
    angle = abs((half_turns + 1) % 2 - 1)
    side, angle = (1, angle) if angle <= S.Half else (-1, 1 - angle)
    quarters = {1: 4, 6: 3, 4: 2, 3: 1, 2: 0}.get(angle.q)
    return None if quarters is None else side * sqrt(Rational(quarters, 4))


def _half_turns(angle: Expr) -> Rational | None:
    multiple, rest = angle.as_coeff_Mul()
    return multiple if rest == PI or multiple == 0 else None


class Sin(Inert):
    nargs = 1

    @classmethod
    def eval(cls, angle: Expr) -> Expr | None:
        if (turns := _half_turns(angle)) is not None:
            return _cosine_of_turn(S.Half - turns)
        return -cls(-angle) if angle.could_extract_minus_sign() else None

    def fdiff(self, argindex: int = 1) -> Expr:
        return Cos(self.args[0])


class Cos(Inert):
    nargs = 1

    @classmethod
    def eval(cls, angle: Expr) -> Expr | None:
        if (turns := _half_turns(angle)) is not None:
            return _cosine_of_turn(turns)
        return cls(-angle) if angle.could_extract_minus_sign() else None

    def fdiff(self, argindex: int = 1) -> Expr:
        return -Sin(self.args[0])


class Modulus(Inert):
    nargs = 1

    @classmethod
    def eval(cls, operand: Expr) -> Expr | None:
        return abs(operand) if operand.is_Rational else None

    def fdiff(self, argindex: int = 1) -> Expr:
        return self.args[0] / self


class Power(Inert):
    """A power whose exponent is not a whole number.

    It needs a base ≥ 0 if the exponent is a positive fraction, and a base > 0 otherwise.
    """

    nargs = 2

    @classmethod
    def eval(cls, base: Expr, exponent: Expr) -> Expr | None:
        if exponent.is_Integer:
            return power(base, exponent)
        if base == 1:
            return S.One
        if isinstance(base, Exp):
            return Exp(base.args[0] * exponent)
        if isinstance(base, Power):
            return cls(base.args[0], base.args[1] * exponent)
        if not exponent.is_Rational or abs(exponent) > MAX_EVALUATED_EXPONENT:
            return None
        if base.is_Rational:
            return _root_of_fraction(base, exponent)
        scale, rest = base.as_coeff_Mul()
        if scale.is_Rational and abs(scale) != 1:
            return cls(abs(scale), exponent) * cls(rest if scale > 0 else -rest, exponent)
        return None

    def fdiff(self, argindex: int = 1) -> Expr:
        base, exponent = self.args
        if argindex == 2:
            return self * Ln(base)
        if exponent.is_Rational:
            return exponent * Power(base, exponent - 1)
        return exponent * self / base


def _root_of_fraction(base: Rational, exponent: Rational) -> Expr | None:
    if base <= 0:
        return S.Zero if base == 0 and exponent > 0 else None
    order = exponent.q
    if order <= max(base.p, base.q).bit_length():
        top, bottom = (int(fmpz(whole).root(order)) for whole in (base.p, base.q))
        if (top**order, bottom**order) == (base.p, base.q):
            return Rational(top, bottom) ** exponent.p
    whole = base.p * base.q
    if order != 2 or whole.bit_length() > MAX_FACTORED_BITS:
        return None
    outside = prod(int(prime) ** (int(times) // 2) for prime, times in fmpz(whole).factor())
    if exponent == S.Half and base.q == outside == 1:
        return None
    return base ** (exponent.p // 2) * Rational(outside, base.q) * sqrt(S(whole // outside**2))


class RealRoot(Inert):
    """`RealRoot(low, high, c0, c1, …)`: the only zero of c0 + c1·t + … in [low, high].

    All arguments are rational. It is written `root(POLYNOMIAL in t, LOW, HIGH)`.
    """

    @classmethod
    def eval(cls, *arguments: Expr) -> None:
        return None


def sqrt(operand: Expr) -> Expr:
    return Power(operand, S.Half)


def power(base: Expr, exponent: Expr) -> Expr:
    """Any power. A whole one is taken into the exponents of the base's own powers."""
    if not exponent.is_Integer:
        return Power(base, exponent)
    if isinstance(base, Power):
        return Power(base.args[0], base.args[1] * exponent)
    if isinstance(base, Exp):
        return Exp(base.args[0] * exponent)
    if base.is_Mul and any(isinstance(factor, Power | Exp) for factor in base.args):
        return product([power(factor, exponent) for factor in base.args])
    return base ** int(exponent)


def base_and_exponent(expression: Expr) -> tuple[Expr, Expr]:
    """With exp(1) as the base of an exponential, and 1 as the exponent of what is no power."""
    if isinstance(expression, Exp):
        return Exp(S.One), expression.args[0]
    if isinstance(expression, Power):
        return expression.args[0], expression.args[1]
    if expression.is_Pow:
        base, exponent = base_and_exponent(expression.base)
        return base, exponent * expression.exp
    return expression, S.One


def _is_inert_power(factor: Expr) -> bool:
    return isinstance(factor.base if factor.is_Pow else factor, Power | Exp)


def product(factors: Sequence[Expr]) -> Expr:
    """The product, with powers of one base joined where their exponents are in a fixed ratio."""
    plain = sympy.Mul(*factors)
    parts = sympy.Mul.make_args(plain)
    if not any(map(_is_inert_power, parts)):
        return plain
    multiples: dict[tuple[Expr, Expr], Expr] = {}
    numbers, radicand = [], S.One
    for part in parts:
        base, exponent = base_and_exponent(part)
        multiple, unit = exponent.as_coeff_Mul()
        if part.is_Number:
            numbers.append(part)
        elif base.is_Integer and base > 0 and exponent == S.Half:
            radicand *= base
        else:
            multiples[base, unit] = multiples.get((base, unit), S.Zero) + multiple
    powers = (power(base, multiple * unit) for (base, unit), multiple in multiples.items())
    return sympy.Mul(*numbers, sqrt(radicand), *powers)


def rebuilt(expression: Expr, arguments: Sequence[Expr]) -> Expr:
    """The expression's outermost operation, on other arguments."""
    if expression.is_Mul:
        return product(arguments)
    return power(*arguments) if expression.is_Pow else expression.func(*arguments)
