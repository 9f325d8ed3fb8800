"""Pickling that leaves expressions in the shape they were sent in."""

from __future__ import annotations

import io
import pickle
from fractions import Fraction
from typing import Any

import sympy

_EVALUATED = (sympy.Add, sympy.Mul, sympy.Pow, sympy.Function)


def _unevaluated(kind: type[sympy.Expr], arguments: tuple[sympy.Expr, ...]) -> sympy.Expr:
    return kind(*arguments, evaluate=False)


class _ShapeKeepingPickler(pickle.Pickler):
    # Sympy's own unpickling evaluates again, which multiplies out a factored 2*(x + y) and
    # does work outside the worker's deadline.
    def reducer_override(self, item: object) -> Any:
        if type(item) is Fraction:  # It would go by way of its text.
            return Fraction, item.as_integer_ratio()
        if isinstance(item, _EVALUATED):
            return _unevaluated, (type(item), item.args)
        return NotImplemented


def pack(value: object) -> bytes:
    buffer = io.BytesIO()
    _ShapeKeepingPickler(buffer, pickle.HIGHEST_PROTOCOL).dump(value)
    return buffer.getvalue()
