"""The numerical values of the exact numbers in a counterexample.

They are sympy expressions, but are only taken apart here: nothing of sympy's evaluates them.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

from lvproof.kernel.claims import Model
from lvproof.kernel.terms import Binary, Call, Constant, FunctionName, Name, Negative, Number, Term
from lvproof.numerics.crosscheck.evaluation import Site
from lvproof.numerics.crosscheck.intervals import (
    Interval,
    Unclear,
    Undefined,
    accuracy_of,
    enclose,
    middle,
)
from lvproof.numerics.crosscheck.newton import Equations

_NO_MODEL = Model((), (), ())
_BISECTIONS = 120
_FUNCTIONS: dict[str, FunctionName] = {
    "Ln": "ln",
    "Exp": "exp",
    "Sin": "sin",
    "Cos": "cos",
    "Modulus": "abs",
}


def values_of(counterexample: Mapping[str, Any], bits: int) -> dict[str, Interval]:
    with accuracy_of(bits):
        roots: dict[str, Interval] = {}
        terms = {name: _as_term(value, roots, bits) for name, value in counterexample.items()}
        site = Site(_NO_MODEL, roots)
        try:
            return {name: site.value(term) for name, term in terms.items()}
        except Undefined as error:
            raise Unclear from error


def _as_term(expression: Any, roots: dict[str, Interval], bits: int) -> Term:
    """Each algebraic number becomes a name, whose value is put in `roots`."""
    kind = type(expression).__name__
    if expression.is_Rational:
        return _as_number(_fraction(expression))
    if kind == "Pi":
        return Constant("pi")
    if kind == "RealRoot":
        low, high, *coefficients = map(_fraction, expression.args)
        name = str(len(roots))
        roots[name] = _root(coefficients, low, high, bits)
        return Name(name)
    parts = [_as_term(argument, roots, bits) for argument in expression.args]
    if kind in ("Add", "Mul"):
        return reduce(lambda a, b: Binary("+" if kind == "Add" else "*", a, b), parts)
    if kind in ("Pow", "Power"):
        return Binary("^", *parts)
    if kind in _FUNCTIONS:
        return Call(_FUNCTIONS[kind], *parts)
    raise Unclear


def _as_number(value: Fraction) -> Term:
    return Negative(Number(-value)) if value < 0 else Number(value)


def _fraction(rational: Any) -> Fraction:
    return Fraction(int(rational.p), int(rational.q))


def _root(coefficients: list[Fraction], low: Fraction, high: Fraction, bits: int) -> Interval:
    def polynomial(point: Fraction) -> Fraction:
        return reduce(lambda total, term: total * point + term, reversed(coefficients))

    for _ in range(_BISECTIONS):
        if polynomial(low) * polynomial(high) > 0:
            raise Unclear
        halfway = (low + high) / 2
        low, high = (
            (low, halfway) if polynomial(low) * polynomial(halfway) <= 0 else (halfway, high)
        )
    terms = map(_as_number, reversed(coefficients))
    horner = reduce(lambda total, term: Binary("+", Binary("*", total, Name("t")), term), terms)
    equations = Equations(_NO_MODEL, (horner,), ("t",))
    return equations.enclosure({}, [middle(enclose(low))], bits)["t"]
