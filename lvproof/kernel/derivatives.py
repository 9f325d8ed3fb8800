"""Partial derivatives, remembered for each part of an expression."""

from __future__ import annotations

from functools import lru_cache

import sympy
from sympy import Expr, S, Symbol

from lvproof.kernel.formulas import symbols_in
from lvproof.kernel.functions import Modulus

_OF_ONE_ARGUMENT = (sympy.log, sympy.exp, sympy.sin, sympy.cos, Modulus)


@lru_cache(maxsize=1 << 16)
def partial(expression: Expr, variable: Symbol) -> Expr:
    """The rules of sympy's `diff`, which spends most of its time in reading its arguments."""
    if variable not in symbols_in(expression):
        return S.Zero
    if expression.is_Symbol:
        return S.One
    parts = expression.args
    if expression.is_Add:
        return sympy.Add(*(partial(term, variable) for term in parts))
    if expression.is_Mul:
        return sympy.Add(
            *(
                sympy.Mul(*parts[:place], partial(factor, variable), *parts[place + 1 :])
                for place, factor in enumerate(parts)
                if variable in symbols_in(factor)
            )
        )
    if expression.is_Pow and variable not in symbols_in(expression.exp):
        base, exponent = parts
        return expression * (partial(base, variable) * exponent / base)
    if isinstance(expression, _OF_ONE_ARGUMENT):
        return expression.fdiff() * partial(parts[0], variable)
    return expression.diff(variable)
