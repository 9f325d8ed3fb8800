"""The `holds` blocks as sympy formulas, built as a user of sympy would: evaluated as they go."""

import json
import operator
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import sympy

OPERATIONS: dict[str, Any] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "=": sympy.Eq,
    "!=": sympy.Ne,
    "<": sympy.Lt,
    "<=": sympy.Le,
    ">": sympy.Gt,
    ">=": sympy.Ge,
    "and": sympy.And,
    "or": sympy.Or,
    "not": sympy.Not,
    "abs": sympy.Abs,
}
CONSTANTS = {"pi": sympy.pi, "e": sympy.E, "i": sympy.I}


def build(tree: Any, rates: dict[str, Any], symbols: dict[str, sympy.Symbol]) -> Any:
    head, *rest = tree
    if head == "number":
        return sympy.Rational(rest[0])
    if head == "name":
        return symbols.get(rest[0], sympy.Symbol(rest[0], real=True))
    if head == "constant":
        return CONSTANTS[rest[0]]
    parts = [build(part, rates, symbols) for part in rest]
    if head == "dt":
        return sum(
            parts[0].diff(build(["name", x], rates, symbols)) * build(rate, rates, symbols)
            for x, rate in rates.items()
        )
    return (OPERATIONS.get(head) or getattr(sympy, head))(*parts)


def read(path: str, *, signed_symbols: bool) -> Iterator[tuple[Any, Any]]:
    """Hypotheses and goals. With `signed_symbols`, `x > 0` makes x a positive symbol instead."""
    for problem in json.loads(Path(path).read_text()):
        rates, symbols = problem["rates"], {}
        given = build(problem["given"], rates, {})
        for relation, sign in ((">=", "nonnegative"), (">", "positive")) if signed_symbols else ():
            for x in given.free_symbols:
                stated = OPERATIONS[relation](x, 0)
                if {stated, stated.reversed} & set(sympy.And.make_args(given)):
                    symbols[x.name] = sympy.Symbol(x.name, **{sign: True})
        yield build(problem["given"], rates, symbols), build(problem["goal"], rates, symbols)
