"""Spots a huge constant that only looks variable, such as `9^9 + 0*x`.

sympy would cancel the names and then try to raise a number to that power.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from random import Random

from lvproof.kernel.terms import Abbreviation, Binary, Call, Constant, Name, Negative, Number, Term
from lvproof.language.trees import subterms

Pair = tuple[float, ...]

_OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "ln": math.log,
    "abs": math.fabs,
    **{name: getattr(math, name) for name in ("exp", "sqrt", "sin", "cos", "tan")},
}


class Estimator:
    """Evaluates terms in floating point at two unrelated points."""

    def __init__(self) -> None:
        # Keyed by identity, as hashing walks the whole tree. The entry keeps its term alive.
        self._known: dict[int, tuple[Term, Pair]] = {}

    def constant_size(self, term: Term) -> float:
        """The absolute value if the names hardly affect it, and otherwise 0."""
        first, second = self._values(term)
        return abs(first) if math.isclose(first, second, rel_tol=1e-6) else 0.0

    def _values(self, term: Term) -> Pair:
        if id(term) not in self._known:
            parts = [self._values(part) for part in subterms(term)]
            pair = tuple(_value(term, [part[n] for part in parts], n) for n in (0, 1))
            self._known[id(term)] = term, pair
        return self._known[id(term)][1]


def _value(term: Term, parts: list[float], point: int) -> float:
    try:
        match term:
            case Number(value):
                return float(value)
            case Name(name):
                return point + Random(f"{point} {name}").uniform(0.5, 1.25)
            case Constant("pi"):
                return math.pi
            case Constant("e"):
                return math.e
            case Negative():
                return -parts[0]
            case Abbreviation():
                return parts[-1]
            case Binary(key) | Call(key) if key in _OPERATIONS:
                return _OPERATIONS[key](*parts)
    except OverflowError:
        return math.inf
    except (ValueError, ZeroDivisionError):
        return math.nan
    # Any finite value that depends on the point will do for the rest.
    return 1.0 + point
