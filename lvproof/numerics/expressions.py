"""Terms as functions of floating-point numbers, with NaN wherever they are undefined.

Sympy differentiates them and generates their code. It sees only symbols that we name, so none
of the user's text reaches that code.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray
from sympy import Expr

from lvproof.kernel import terms
from lvproof.kernel.functions import Modulus
from lvproof.kernel.terms import Term
from lvproof.numerics.errors import NumericalError

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
PointFunction = Callable[[Sequence[float]], list[float]]
# Maps coordinates of shape (n, ...) to values of shape (m, ...).
ArrayFunction = Callable[[Array], Array]

# Each operation for symbols and for numbers. Numbers are folded by numpy, which overflows at once
# where sympy would set out to compute a tower of powers.
_OPERATIONS: dict[str, tuple[Callable[..., Expr], Callable[..., Any]]] = {
    "+": (sympy.Add, np.add),
    "-": (lambda left, right: left - right, np.subtract),
    "*": (sympy.Mul, np.multiply),
    "/": (lambda left, right: left / right, np.divide),
    "^": (sympy.Pow, np.power),
    "ln": (sympy.log, np.log),
    "exp": (sympy.exp, np.exp),
    "sqrt": (sympy.sqrt, np.sqrt),
    "sin": (sympy.sin, np.sin),
    "cos": (sympy.cos, np.cos),
    "tan": (sympy.tan, np.tan),
    "abs": (Modulus, np.abs),
    "sinh": (sympy.sinh, np.sinh),
    "cosh": (sympy.cosh, np.cosh),
    "tanh": (sympy.tanh, np.tanh),
}
_CONSTANTS = {"pi": math.pi, "e": math.e, "i": math.nan}
_LARGEST_EXACT_INTEGER = 64


def number(value: float) -> Expr:
    """Small integers stay exact, so that sympy drops `0*x` and knows `x^2` for a square."""
    if not math.isfinite(value):
        return sympy.nan
    if value == round(value) and abs(value) <= _LARGEST_EXACT_INTEGER:
        return sympy.Integer(round(value))
    return sympy.Float(value, 17)


def translate(term: Term, names: Mapping[str, Expr], flow: Mapping[Expr, Expr]) -> Expr:
    """`term` with `names` put in. `flow` maps each state symbol to its rate, for `dt`."""
    # Abbreviations share their subtrees.
    known: dict[int, Expr] = {}

    def visit(node: Term) -> Expr:
        if id(node) not in known:
            known[id(node)] = build(node)
        return known[id(node)]

    def build(node: Term) -> Expr:
        match node:
            case terms.Number(value):
                return number(float(value)) if value < 10**308 else sympy.nan
            case terms.Name(name):
                if name not in names:
                    raise NumericalError(f"{name} has no value")
                return names[name]
            case terms.Constant(name):
                return number(_CONSTANTS[name])
            case terms.Negative(operand):
                return -visit(operand)
            case terms.Binary(operator, left, right):
                return _apply(operator, visit(left), visit(right))
            case terms.Call(function, operand):
                return _apply(function, visit(operand))
            case terms.Rate(operand):
                inner = visit(operand)
                return sympy.Add(*(inner.diff(symbol) * rate for symbol, rate in flow.items()))
            case terms.Partial(operand, variable):
                # A parameter has to be a symbol for as long as it is being differentiated by.
                value = visit(terms.Name(variable))
                if value.is_Symbol:
                    return visit(operand).diff(value)
                symbol = sympy.Dummy()
                freed = translate(operand, {**names, variable: symbol}, flow)
                return freed.diff(symbol).subs(symbol, value)
            case terms.Abbreviation(body=body):
                return visit(body)

    return visit(term)


def _apply(operation: str, *operands: Expr) -> Expr:
    symbolic, numeric = _OPERATIONS[operation]
    if all(operand.is_Number for operand in operands):
        with np.errstate(all="ignore"):
            return number(float(numeric(*map(float, operands))))
    result = symbolic(*operands)
    return sympy.nan if result.has(sympy.zoo, sympy.I) else result


def evaluate(term: Term, values: Mapping[str, float]) -> float:
    """The value of a term that depends on nothing but `values`."""
    return float(translate(term, {name: number(value) for name, value in values.items()}, {}))


def names_in(node: Term | terms.Condition) -> set[str]:
    """The parameters and state variables that occur in `node`."""
    match node:
        case terms.Name(name):
            return {name}
        case terms.Number() | terms.Constant():
            return set()
        case terms.Binary(_, left, right):
            return names_in(left) | names_in(right)
        case terms.Implication(premise, conclusion):
            return names_in(premise) | names_in(conclusion)
        case terms.Abbreviation(body=body):
            return names_in(body)
        case terms.Comparison(terms=operands):
            return set().union(*map(names_in, operands))
        case terms.Conjunction(parts) | terms.Disjunction(parts):
            return set().union(*map(names_in, parts))
        case _:
            return names_in(node.operand)


def compile_for_points(symbols: Sequence[Expr], expressions: Sequence[Expr]) -> PointFunction:
    """A fast function of one point. Rational expressions give the same bits on every machine."""
    library = {"Modulus": abs, "whole_power": _whole_power, "real_power": math.pow}
    spelled = [expression.replace(sympy.Pow, _spell_power) for expression in expressions]
    function = sympy.lambdify(symbols, spelled, [library, "math"], cse=True, docstring_limit=0)

    def at_point(point: Sequence[float]) -> list[float]:
        try:
            values: list[float] = function(*point)
        except (ArithmeticError, ValueError):
            return [math.nan] * len(expressions)
        return values

    return at_point


def compile_for_arrays(symbols: Sequence[Expr], expressions: Sequence[Expr]) -> ArrayFunction:
    function = sympy.lambdify(
        symbols, list(expressions), [{"Modulus": np.abs}, np], cse=True, docstring_limit=0
    )

    def on_array(points: Array) -> Array:
        values = np.empty((len(expressions), *points.shape[1:]))
        with np.errstate(all="ignore"):
            for row, value in enumerate(function(*points)):
                values[row] = value
        values[np.isinf(values)] = np.nan
        return values

    return on_array


def _spell_power(base: Expr, exponent: Expr) -> Expr:
    # Python's `**` turns a negative base complex, and rounds as the platform's C library does.
    if not exponent.is_Integer or abs(exponent) > _LARGEST_EXACT_INTEGER:
        return sympy.Function("real_power")(base, exponent)
    power = base if abs(exponent) == 1 else sympy.Function("whole_power")(base, abs(exponent))
    return power if exponent > 0 else 1 / power


def _whole_power(base: float, exponent: int) -> float:
    return math.prod([base] * exponent)
