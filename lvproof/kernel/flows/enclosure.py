"""Rigorous enclosures of one solution, by Taylor's method in Arb's ball arithmetic."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager
from fractions import Fraction
from typing import Any

from flint import arb, arb_series, fmpq
from sympy import Expr, Symbol

from lvproof.kernel.algebra.constants import ball_around
from lvproof.kernel.balls import whole_power
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import SIGNS, And, Atom, Formula, sides_defined, symbols_in
from lvproof.kernel.functions import Cos, Exp, Ln, Modulus, Power, Sin
from lvproof.kernel.settings import arb_settings
from lvproof.kernel.system import System, Vector

ORDER = 24
PRECISION = 192
WIDENINGS = 12
GROWTH, LEAST_RADIUS = fmpq(9, 8), fmpq(1, 2**100)
Box = list[arb]
_METHODS = {Exp: "exp", Ln: "log", Sin: "sin", Cos: "cos"}


def evaluate(expression: Expr, values: dict[Symbol, Any]) -> Any:
    """On balls or on power series. The expression must be defined, and for series analytic."""
    if not symbols_in(expression):
        return ball_around(expression)
    if expression.is_Symbol:
        return values[expression]
    parts = [evaluate(argument, values) for argument in expression.args]
    if expression.is_Add or expression.is_Mul:
        total = parts[0]
        for part in parts[1:]:
            total = total + part if expression.is_Add else total * part
        return total
    if expression.is_Pow and expression.exp.is_Integer:
        power = whole_power(parts[0], abs(int(expression.exp)))
        return power if expression.exp > 0 else 1 / power
    if isinstance(expression, Power):
        return (parts[1] * parts[0].log()).exp()
    if isinstance(expression, Modulus):
        if isinstance(parts[0], arb):
            return abs(parts[0])
        if parts[0][0].contains(0):
            raise Rejected("an absolute value may have a kink on the enclosure")
        return parts[0] * parts[0][0].sgn()
    if expression.func in _METHODS:
        return getattr(parts[0], _METHODS[expression.func])()
    raise Rejected("an expression is not made of the kernel's functions")


def certainly(formula: Formula, values: dict[Symbol, arb]) -> bool:
    """Whether the formula is true throughout a box."""
    if not isinstance(formula, Atom):
        results = (certainly(part, values) for part in formula.parts)
        return all(results) if isinstance(formula, And) else any(results)
    if not certainly(sides_defined(formula), values):
        return False
    gap = evaluate(formula.left, values) - evaluate(formula.right, values)
    possible = {
        sign
        for sign, excluded in ((-1, gap >= 0), (0, gap > 0 or gap < 0), (1, gap <= 0))
        if not excluded
    }
    return possible <= SIGNS[formula.relation]


def _taylor(system: System, box: Box) -> list[Box]:
    """For each variable, the Taylor coefficients of every solution from the box, by Picard."""
    rows = [[value] for value in box]
    for order in range(1, ORDER + 1):
        series = {
            x: arb_series(row, prec=order) for x, row in zip(system.variables, rows, strict=True)
        }
        for row, rate in zip(rows, system.field, strict=True):
            value = evaluate(rate, series) + arb_series([], prec=order)
            if value.prec < order:
                raise Rejected("a series lost its last term")
            row.append(value[order - 1] / order)
    return rows


def _tube(system: System, box: Box, span: arb) -> Box:
    """A box that holds the solutions for a step, because Picard's operator maps it into itself."""
    tube = box
    for _ in range(WIDENINGS):
        tube = [arb(value.mid(), value.rad() * GROWTH + LEAST_RADIUS) for value in tube]
        values = dict(zip(system.variables, tube, strict=True))
        if not certainly(system.analytic, values):
            break
        image = [
            x + span * evaluate(rate, values) for x, rate in zip(box, system.field, strict=True)
        ]
        if all(
            outer.is_finite() and outer.contains(inner)
            for outer, inner in zip(tube, image, strict=True)
        ):
            return tube
        tube = image
    raise Rejected("the step is too long for a rigorous enclosure")


def advance(system: System, box: Box, step: Fraction) -> tuple[Box, Box]:
    """Enclosures of the solution throughout one step, and at its end. Use inside `precise`."""
    if step <= 0:
        raise Rejected("a step must be positive")
    length = arb(fmpq(step.numerator, step.denominator))
    tube = _tube(system, box, arb(0).union(length))
    try:
        pairs = zip(_taylor(system, box), _taylor(system, tube), strict=True)
    except (ValueError, ZeroDivisionError) as error:
        raise Rejected("the field has no series on the enclosure") from error
    # The last coefficient is taken over the whole tube: it is Lagrange's remainder.
    end = []
    for own, wide in pairs:
        total = wide[ORDER]
        for coefficient in reversed(own[:ORDER]):
            total = total * length + coefficient
        end.append(total)
    return tube, end


def precise() -> AbstractContextManager[None]:
    return arb_settings(PRECISION, ORDER + 1)


def starting_box(state: Vector) -> Box:
    return [ball_around(coordinate) for coordinate in state]


def enclosures(
    system: System, state: Vector, steps: tuple[Fraction, ...]
) -> Iterator[tuple[Box, Box]]:
    """What `advance` gives for each step in turn."""
    box = starting_box(state)
    for step in steps:
        tube, box = advance(system, box, step)
        yield tube, box
