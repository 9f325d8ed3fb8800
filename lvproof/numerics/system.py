"""A model at given parameter values."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np
import sympy
from sympy import Expr

from lvproof.kernel import terms
from lvproof.kernel.claims import Model
from lvproof.kernel.terms import Condition, Term
from lvproof.numerics.errors import NumericalError
from lvproof.numerics.expressions import (
    Array,
    ArrayFunction,
    PointFunction,
    compile_for_arrays,
    compile_for_points,
    number,
    translate,
)

# Maps coordinates of shape (n, ...) to values of shape (...).
ScalarFunction = Callable[[Array], Array]

_FAR_OUTSIDE = -1e30


class System:
    """The vector field and other functions of the state. Arrays have coordinates on axis 0."""

    def __init__(self, model: Model, values: Mapping[str, float]) -> None:
        self.model = model
        self.variables = model.variables
        self.dimension = len(model.variables)
        self.symbols = [sympy.Symbol(f"state{index}") for index in range(self.dimension)]
        self._names = {name: number(value) for name, value in values.items()}
        self._names.update(zip(model.variables, self.symbols, strict=True))
        self.rates = [translate(rate, self._names, {}) for rate in model.rates]
        for variable, rate in zip(model.variables, self.rates, strict=True):
            if rate.has(sympy.nan):
                raise NumericalError(f"the rate of {variable} is undefined at these values")

    @cached_property
    def field_at(self) -> PointFunction:
        return compile_for_points(self.symbols, self.rates)

    @cached_property
    def field(self) -> ArrayFunction:
        return compile_for_arrays(self.symbols, self.rates)

    @cached_property
    def _derivatives(self) -> ArrayFunction:
        entries = [rate.diff(symbol) for rate in self.rates for symbol in self.symbols]
        return compile_for_arrays(self.symbols, entries)

    def jacobians(self, points: Array) -> Array:
        """One matrix for each column of `points`, stacked along axis 0."""
        return self._derivatives(points).T.reshape(-1, self.dimension, self.dimension)

    @cached_property
    def growth_rates(self) -> list[Expr | None]:
        """x'/x for each variable that is a factor of its own rate."""
        return [_cofactor(*pair) for pair in zip(self.rates, self.symbols, strict=True)]

    def variables_in(self, term: Term) -> set[str]:
        present = self._translate(term).free_symbols
        return {name for name in self.variables if self._names[name] in present}

    def function(self, term: Term) -> ScalarFunction:
        compiled = compile_for_arrays(self.symbols, [self._translate(term)])
        return lambda points: compiled(points)[0]

    def margin(self, condition: Condition) -> ScalarFunction:
        """A function that is positive inside the set, zero on its edge, and negative outside."""
        match condition:
            case terms.Comparison(sides, relations):
                return _least(list(map(self._compare, sides, relations, sides[1:])))
            case terms.Conjunction(parts):
                return _least([self.margin(part) for part in parts])
            case terms.Negation(operand):
                inner = self.margin(operand)
                return lambda points: -inner(points)
            case terms.Disjunction(parts):
                neither = terms.Conjunction(tuple(map(terms.Negation, parts)))
                return self.margin(terms.Negation(neither))
            case terms.Implication(premise, conclusion):
                return self.margin(terms.Disjunction((terms.Negation(premise), conclusion)))

    @cached_property
    def domain_margin(self) -> ScalarFunction:
        return self.margin(terms.Conjunction(self.model.domain))

    def _compare(self, left: Term, relation: terms.Relation, right: Term) -> ScalarFunction:
        difference = self.function(terms.Binary("-", left, right))

        def margin(points: Array) -> Array:
            values = difference(points)
            if relation in ("=", "!="):
                values = np.abs(values)
            if relation in ("=", "<", "<="):
                values = -values
            return np.nan_to_num(values, nan=_FAR_OUTSIDE)

        return margin

    def _translate(self, term: Term) -> Expr:
        return translate(term, self._names, dict(zip(self.symbols, self.rates, strict=True)))


def _least(functions: list[ScalarFunction]) -> ScalarFunction:
    def least(points: Array) -> Array:
        values = np.full(points.shape[1:], -_FAR_OUTSIDE)
        for function in functions:
            values = np.minimum(values, function(points))
        return values

    return least


def _cofactor(expression: Expr, symbol: Expr) -> Expr | None:
    """`expression / symbol` with the division carried out, if the symbol is plainly a factor."""
    if expression == symbol:
        return sympy.Integer(1)
    if expression.is_Add:
        parts = [_cofactor(part, symbol) for part in expression.args]
        return None if any(part is None for part in parts) else sympy.Add(*parts)
    if expression.is_Mul:
        factors = expression.args
        for index, factor in enumerate(factors):
            if (rest := _cofactor(factor, symbol)) is not None:
                return sympy.Mul(*factors[:index], rest, *factors[index + 1 :])
    if expression.is_Pow and expression.exp.is_Number and expression.exp >= 1:
        rest = _cofactor(expression.base, symbol)
        return None if rest is None else rest * expression.base ** (expression.exp - 1)
    return None
