"""The rough value of a constant of an imported model, for choosing what to assume of it."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from functools import cache

from lvproof.formats.imported import ImportedModel
from lvproof.kernel.terms import Binary, Call, Constant, Name, Negative, Number, Term

_OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "ln": math.log,
    "abs": abs,
}


def is_negative(term: Term, model: ImportedModel) -> bool:
    """At the file's values. A parameter without a value counts as 1."""

    @cache
    def named(name: str) -> float:
        body = model.helpers[name].body if name in model.helpers else model.parameters.get(name)
        return 1.0 if body is None or isinstance(body, Exception) else value(body)

    def value(part: Term) -> float:
        match part:
            case Number(number):
                return float(number)
            case Name(name):
                return named(name)
            case Constant("pi"):
                return math.pi
            case Negative(operand):
                return -value(operand)
            case Binary(symbol, left, right):
                return _OPERATIONS[symbol](value(left), value(right))
            case Call(function, operand):
                return (_OPERATIONS.get(function) or getattr(math, function))(value(operand))
        return math.nan

    try:
        return value(term) < 0
    except (ArithmeticError, ValueError):
        return False
