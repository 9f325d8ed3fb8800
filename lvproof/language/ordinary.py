"""Between the kernel's inert functions and the ordinary ones of sympy, which users hold."""

from __future__ import annotations

import sympy
from sympy import Expr, S, Symbol

from lvproof.kernel.functions import PI, Cos, Exp, Ln, Modulus, Power, RealRoot, Sin, rebuilt

_ORDINARY = {Ln: sympy.log, Exp: sympy.exp, Sin: sympy.sin, Cos: sympy.cos, Modulus: sympy.Abs}
_INERT = {ordinary: inert for inert, ordinary in _ORDINARY.items()}


def ordinary(expression: Expr) -> Expr:
    """Sympy simplifies the result as it sees fit, so no verdict may rest on it."""
    if expression == PI:
        return sympy.pi
    if isinstance(expression, RealRoot):
        low, high, *coefficients = expression.args
        roots = sympy.Poly(coefficients[::-1], Symbol("t")).real_roots()
        return next(root for root in roots if low <= root <= high)
    if expression.is_Atom or isinstance(expression, sympy.CRootOf):
        return expression
    make = sympy.Pow if isinstance(expression, Power) else expression.func
    return _ORDINARY.get(make, make)(*map(ordinary, expression.args))


def inert(expression: Expr) -> Expr | None:
    """None if it is not a real expression in the kernel's functions."""
    if expression.is_Symbol or expression.is_Rational:
        return expression
    if expression in (S.Pi, S.Exp1):
        return PI if expression is S.Pi else Exp(S.One)
    parts = [inert(argument) for argument in expression.args]
    if None in parts:
        return None
    if expression.is_Add or expression.is_Mul or expression.is_Pow:
        return rebuilt(expression, parts)
    return _INERT[expression.func](*parts) if expression.func in _INERT else None
