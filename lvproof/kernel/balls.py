"""Balls around sympy's constants, and a guard that makes sympy use them.

Sympy rewrites an expression as it builds it, and asks for the signs of constants to do so:
`sqrt(c**2)` becomes c or −c, and `sin(c)` becomes 0 if c is neither positive nor negative. It
answers in floating point, where `ln(1 + 1e-30)` is 0. Those answers would reach verdicts.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce

import sympy
from flint import arb, ctx, fmpq
from sympy import Expr
from sympy.core import relational
from sympy.core.cache import clear_cache

from lvproof.kernel.functions import Modulus

# In bits, tried in turn.
PRECISIONS = (64, 256, 2048)


def whole_power(ball: arb, power: int) -> arb:
    """Arb's own power is not finite on a ball around zero."""
    result = arb(1)
    for bit in f"{abs(power):b}":
        result = result * result * ball if bit == "1" else result * result
    return result if power >= 0 else 1 / result


_OPERATIONS: dict[type, Callable[..., arb]] = {
    type(sympy.pi): arb.pi,
    type(sympy.E): arb.const_e,
    sympy.Add: lambda *terms: reduce(operator.add, terms),
    sympy.Mul: lambda *factors: reduce(operator.mul, factors),
    sympy.Pow: lambda base, exponent: (exponent * base.log()).exp(),
    sympy.log: arb.log,
    sympy.exp: arb.exp,
    sympy.sin: arb.sin,
    sympy.cos: arb.cos,
    sympy.Abs: abs,
    Modulus: abs,
}


def is_elementary_constant(expression: Expr) -> bool:
    if expression.is_Rational:
        return True
    return type(expression) in _OPERATIONS and all(map(is_elementary_constant, expression.args))


def ball_around(constant: Expr) -> arb:
    """An elementary constant at the working precision; not finite if it may have no real value."""
    if constant.is_Rational:
        return arb(fmpq(constant.p, constant.q))
    parts = [ball_around(argument) for argument in constant.args]
    if not all(part.is_finite() for part in parts):
        return arb("nan")
    if constant.is_Pow and constant.exp.is_Integer:
        return whole_power(parts[0], int(constant.exp))
    return _OPERATIONS[type(constant)](*parts)


def certain_sign(constant: Expr) -> int | None:
    """1 or −1, if a ball around an elementary constant shows it."""
    for precision in PRECISIONS:
        with ctx.workprec(precision):
            ball = ball_around(constant)
            if ball > 0 or ball < 0:
                return 1 if ball > 0 else -1
    return None


def may_be_whole(constant: Expr) -> bool:
    if not is_elementary_constant(constant):
        return True
    with ctx.workprec(PRECISIONS[-1]):
        ball = ball_around(constant)
        return bool(ball.is_finite() and ball.contains_integer())


def guard_sympy() -> None:
    """Replace the two places where sympy compares constants in floating point.

    This holds for the whole process. Only elementary constants are affected, and each answer
    about them is then right or withheld.
    """
    sign_by_floats, gap_by_floats = Expr._eval_is_extended_positive_negative, relational._n2

    def has_sign(self: Expr, positive: bool) -> bool | None:
        if not is_elementary_constant(self):
            guess: bool | None = sign_by_floats(self, positive)
            return guess
        sign = certain_sign(self)
        return None if sign is None else (sign > 0) == positive

    def gap(left: Expr, right: Expr) -> Expr | None:
        # Without an answer here, sympy asks for the sign of the difference.
        elementary = is_elementary_constant(left) and is_elementary_constant(right)
        return None if elementary else gap_by_floats(left, right)

    Expr._eval_is_extended_positive_negative, relational._n2 = has_sign, gap
    clear_cache()
