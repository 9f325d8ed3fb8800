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
# Sympy also sorts terms by their estimates. That decides nothing, but may divide by zero.
TOO_CLOSE_TO_ZERO = "a divisor is too close to zero to compute with"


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
    if isinstance(expression, sympy.Rational):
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


def _may_be_estimated(*items: Expr) -> bool:
    """Whether these are constants, not all elementary, and made from none of unknown sign."""
    if not all(item.is_number for item in items) or all(map(is_elementary_constant, items)):
        return False
    return not any(map(_has_doubtful_part, items))


def _has_doubtful_part(expression: Expr) -> bool:
    if is_elementary_constant(expression):
        return not expression.is_Rational and certain_sign(expression) is None
    return any(map(_has_doubtful_part, expression.args))


def guard_sympy() -> None:
    """Replace the three places where sympy decides about a constant in floating point.

    This holds for the whole process. Each answer about an elementary constant is then right or
    withheld. Other constants, such as Γ(1/3) or a float, are estimated as before.
    """
    sign_by_floats, gap_by_floats = Expr._eval_is_extended_positive_negative, relational._n2
    merge_powers = sympy.Pow._eval_power

    def has_sign(self: Expr, positive: bool) -> bool | None:
        if is_elementary_constant(self):
            sign = certain_sign(self)
            return None if sign is None else (sign > 0) == positive
        return sign_by_floats(self, positive) if _may_be_estimated(self) else None

    def gap(left: Expr, right: Expr) -> Expr | None:
        # Without an answer here, sympy asks for the sign of the difference.
        return gap_by_floats(left, right) if _may_be_estimated(left, right) else None

    def power_of_power(self: Expr, exponent: Expr) -> Expr | None:
        # For a base of unknown sign, sympy would pick the branch from its estimated argument.
        base = self.base
        if base.is_number and not exponent.is_Integer and base.is_extended_nonnegative is None:
            return None
        return merge_powers(self, exponent)

    Expr._eval_is_extended_positive_negative, relational._n2 = has_sign, gap
    sympy.Pow._eval_power = power_of_power
    clear_cache()
