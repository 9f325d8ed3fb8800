"""Partial derivatives, remembered for each part of an expression."""

from __future__ import annotations

from functools import lru_cache

import sympy
from sympy import Expr, S, Symbol

from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import symbols_in
from lvproof.kernel.functions import Inert, power, product


@lru_cache(maxsize=1 << 16)
def partial(expression: Expr, variable: Symbol) -> Expr:
    """Defined, and right, wherever the expression is smooth in the variable."""
    if variable not in symbols_in(expression):
        return S.Zero
    if expression.is_Symbol:
        return S.One
    parts = expression.args
    if expression.is_Add:
        return sympy.Add(*(partial(term, variable) for term in parts))
    if expression.is_Pow and expression.exp.is_Integer:
        base, exponent = parts
        return product([power(base, exponent - 1), partial(base, variable) * exponent])
    moving = [place for place, part in enumerate(parts) if variable in symbols_in(part)]
    if expression.is_Mul:
        terms = ([*parts[:k], partial(parts[k], variable), *parts[k + 1 :]] for k in moving)
    elif isinstance(expression, Inert):
        terms = ([expression.fdiff(k + 1), partial(parts[k], variable)] for k in moving)
    else:
        raise Rejected("an expression is not made of the kernel's functions")
    return sympy.Add(*map(product, terms))
