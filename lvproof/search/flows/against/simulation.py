"""Follows many solutions at once in floating point, to pick the start of a counterexample."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import reduce

import numpy as np
import sympy
from sympy import Expr, Symbol

from lvproof.kernel.formulas import SIGNS, And, Atom, Formula, symbols_in
from lvproof.kernel.functions import Cos, Exp, Ln, Modulus, Power, Sin
from lvproof.kernel.system import System
from lvproof.search.arithmetic.points import approximate
from lvproof.search.arithmetic.table import Array
from lvproof.search.clock import Clock

Values = dict[Symbol, Array]
Compiled = Callable[[Values], Array]
FUNCTIONS = {
    Exp: np.exp,
    Ln: np.log,
    Sin: np.sin,
    Cos: np.cos,
    Modulus: np.abs,
    sympy.Pow: np.power,
    Power: np.power,
}
STEPS = 700
LONGEST_STEP = 0.1
HUGE = 1e9


def compiled(expression: Expr) -> Compiled:
    if not symbols_in(expression):
        value = approximate(expression)
        return lambda _: value
    if expression.is_Symbol:
        return lambda values: values[expression]
    parts = [compiled(argument) for argument in expression.args]
    if expression.is_Add or expression.is_Mul:
        operation = np.add if expression.is_Add else np.multiply
        return lambda values: reduce(operation, [part(values) for part in parts])
    function = FUNCTIONS[expression.func]
    return lambda values: function(*[part(values) for part in parts])


def margin(formula: Formula) -> Compiled:
    """Positive where the formula is clearly true."""
    if isinstance(formula, Atom):
        gap, signs = compiled(formula.difference), SIGNS[formula.relation] - {0}
        if len(signs) == 1:
            return lambda values: np.nan_to_num(sum(signs) * gap(values), nan=-1.0)
        return lambda values: np.nan_to_num(np.abs(gap(values)) * (1 if signs else -1), nan=-1.0)
    parts, every = [margin(part) for part in formula.parts], isinstance(formula, And)
    return lambda values: reduce(
        np.minimum if every else np.maximum,
        [part(values) for part in parts],
        np.inf if every else -np.inf,
    )


def follow(
    system: System, start: Values, steps: int, clock: Clock
) -> Iterator[tuple[Array, Values]]:
    """Times and states, by the classical Runge–Kutta method with a step for each solution."""
    field = [compiled(rate) for rate in system.field]
    state = np.array([start[x] for x in system.variables], dtype=float)
    time, step = np.zeros(state.shape[1]), np.full(state.shape[1], 1e-3)

    def slope(at: Array) -> Array:
        values = start | dict(zip(system.variables, at, strict=True))
        return np.array([rate(values) + 0 * time for rate in field])

    price = (20 + sum(rate.count_ops() for rate in system.field)) * (200 + len(time)) / 40_000
    for _ in range(steps):
        clock.check(price)
        with np.errstate(all="ignore"):
            k1 = slope(state)
            k2 = slope(state + step / 2 * k1)
            k3 = slope(state + step / 2 * k2)
            k4 = slope(state + step * k3)
            error = (
                step * np.abs(k1 - k2 - k3 + k4) / (1e-6 + np.abs(state) + step * np.abs(k1))
            ).max(axis=0)
            good = (error < 3e-3) & (np.abs(state).max(axis=0) < HUGE)
            state = np.where(good, state + step / 6 * (k1 + 2 * k2 + 2 * k3 + k4), state)
            time = time + np.where(good, step, 0)
            step = np.minimum(
                step * np.where(error < 5e-4, 1.3, np.where(error < 3e-3, 0.95, 0.4)),
                LONGEST_STEP * (1 + time / 20),
            )
        yield time, start | dict(zip(system.variables, state, strict=True))
