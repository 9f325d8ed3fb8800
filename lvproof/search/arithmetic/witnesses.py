"""Looks for a floating-point solution of a formula, before anything is multiplied out.

Most lemmas that search asks for are false guesses, and this discards them cheaply.
"""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from functools import lru_cache, reduce
from itertools import takewhile

import numpy as np
import sympy
from sympy import Expr, S, Symbol

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.derivatives import partial
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.enclosure import evaluate
from lvproof.kernel.formulas import SIGNS, And, Atom, Formula, Signs, at, conjuncts, symbols_in
from lvproof.kernel.functions import Cos, Exp, Ln, Modulus, Power, Sin
from lvproof.search.arithmetic.table import Array
from lvproof.search.clock import Clock

SIZE = 768
# A sign counts if the value is this large beside the terms that it was computed from.
CLEAR = 1e-9
STEPS_PER_OPERATION = 0.012
MAX_SHEETS = 64
# How far each state is drawn from a centre; NaN for anywhere.
CLOSE, SCATTERED = (
    np.resize([0.03, 0.003], SIZE),
    np.resize([np.nan, np.nan, 0.5, np.nan, 0.05], SIZE),
)
SHRINKING = np.resize([1, 0.1], SIZE)
MAX_OPERATIONS = 400
# Values, and a multiple of the rounding error that each may have.
Column = tuple[Array, Array]
Ranges = frozenset[tuple[Symbol, Signs]]


class Sheet:
    """A column of values for each symbol, and for each expression met so far."""

    def __init__(self, columns: dict[Expr, Column], clock: Clock) -> None:
        self.columns, self.clock = columns, clock
        self._computed, self._truths = dict(columns), dict[Formula, Array]()

    def column(self, expression: Expr) -> Column:
        if expression not in self._computed:
            self.clock.steps += STEPS_PER_OPERATION * (1 + len(expression.args))
            self._computed[expression] = self._compute(expression)
        found: Column = self._computed[expression]
        return found

    def _compute(self, expression: Expr) -> Column:
        if expression.is_Symbol:
            return _drawn(expression.name, frozenset({-1, 0, 1}), wide=False)
        if expression.is_Rational and abs(expression.p).bit_length() < 900:
            return (value := expression.p / expression.q), abs(value)
        if not symbols_in(expression):
            ball = evaluate(expression, {})
            return float(ball.mid()), abs(float(ball.mid())) + float(ball.rad()) / CLEAR
        values, sizes = zip(*map(self.column, expression.args), strict=True)
        if expression.is_Add or expression.is_Mul:
            operation = np.add if expression.is_Add else np.multiply
            return reduce(operation, values), reduce(operation, sizes)
        x, size = values[0], sizes[0]
        if expression.is_Pow and expression.exp > 0:
            return x ** int(expression.exp), size ** int(expression.exp)
        if expression.is_Pow or isinstance(expression, Power):
            value = _tame(np.power(np.where(expression.is_Pow or x > 0, x, np.nan), values[1]))
            return value, np.abs(value * size / x) * (1 + sizes[1])
        if isinstance(expression, Ln):
            return (value := np.log(x)), np.abs(value) + size / x
        if isinstance(expression, Exp):
            return (value := _tame(np.exp(x))), value * (1 + size)
        if isinstance(expression, Sin | Cos):
            return (np.sin if isinstance(expression, Sin) else np.cos)(x), 1 + size
        return (np.abs(x) if isinstance(expression, Modulus) else np.nan * x), size

    def truth(self, formula: Formula) -> Array:
        """Where it is plainly true."""
        if formula not in self._truths:
            if isinstance(formula, Atom):
                (left, a), (right, b) = self.column(formula.left), self.column(formula.right)
                gap, doubt = left - right, CLEAR * (a + b)
                is_fit = (doubt < 1e200) & (doubt > 1e-200)
                cases = {1: is_fit & (gap > doubt), -1: is_fit & (gap < -doubt), 0: doubt == 0}
                found = reduce(np.logical_or, (cases[s] for s in SIGNS[formula.relation]))
            else:
                is_every = isinstance(formula, And)
                operation = np.logical_and if is_every else np.logical_or
                found = reduce(operation, map(self.truth, formula.parts), np.bool_(is_every))
            self._truths[formula] = found
        return self._truths[formula]

    def keeping(self, rows: Array) -> Sheet:
        """With copies of these rows in place of the others."""
        if not 0 < (kept := np.flatnonzero(rows & np.ones(SIZE, dtype=bool))).size < SIZE:
            return self
        places = kept[np.arange(SIZE) % kept.size]
        columns = {x: (v[places], size[places]) for x, (v, size) in self.columns.items()}
        return Sheet(columns, self.clock)

    def solving(self, equation: Expr, unknown: Symbol) -> Sheet:
        """With the unknown, in which the equation is linear, made to satisfy it."""
        nothing = np.zeros(SIZE), np.zeros(SIZE)
        rest, size = Sheet(self.columns | {unknown: nothing}, self.clock).column(equation)
        slope, scale = self.column(partial(equation, unknown))
        solved = -rest / slope + nothing[0], np.abs(size * scale / slope**2) + nothing[0]
        return Sheet(self.columns | {unknown: solved}, self.clock)


def _has_sign(values: Array, signs: Signs) -> Array:
    return (values > 0) & (1 in signs) | (values < 0) & (-1 in signs) | (values == 0) & (0 in signs)


def _tame(values: Array) -> Array:
    """A product of wilder values could underflow, and pass for an exact 0."""
    return np.where((np.abs(values) > 1e-30) & (np.abs(values) < 1e30), values, np.nan)


def _draws(name: str) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(name.encode()))


@lru_cache(maxsize=1024)
def _noise(name: str) -> Array:
    return _draws(f"{name} ").normal(size=SIZE)


@lru_cache(maxsize=1024)
def _drawn(name: str, signs: Signs, *, wide: bool) -> Column:
    rng = _draws(name)
    spread = np.resize([0.4, 1.0, 2.5] if wide else [0.5, 1.2], SIZE)
    sides = sorted(signs - {0}) or [0]
    values = np.exp(spread * rng.normal(size=SIZE) - 0.3) * rng.choice(sides, SIZE)
    values *= rng.random(SIZE) > (0.2 if 0 in signs else -1)
    return values, np.abs(values)


@lru_cache(maxsize=1 << 12)
def _linear_in(equation: Expr) -> tuple[Symbol, ...]:
    own = sorted(symbols_in(equation), key=str)
    return tuple(x for x in own if x not in symbols_in(partial(equation, x)))


@lru_cache(maxsize=1 << 10)
def _last_to_solve(
    equations: tuple[Expr, ...], taken: frozenset[Symbol]
) -> tuple[Expr, list[Symbol], tuple[Expr, ...]] | None:
    """An equation, unknowns that it gives, and equations without those that say the rest."""
    if sum(equation.count_ops() for equation in equations) > MAX_OPERATIONS:
        return None
    for last in reversed(equations):
        others = tuple(p for p in equations if p != last)
        elsewhere = taken.union(*map(symbols_in, others))
        if free := [x for x in _linear_in(last) if x not in elsewhere]:
            return last, free, others
    for last in sorted(equations, key=sympy.count_ops):
        for x in (x for x in _linear_in(last) if x not in taken):
            value = {x: -at(last, {x: S.Zero}) / partial(last, x)}
            rest = (sympy.numer(tidy(at(p, value))) for p in equations if p != last)
            return last, [x], tuple(p for p in rest if p != 0)
    return None


def _equations(parts: Sequence[Formula]) -> dict[Formula, Expr]:
    """What is 0 by each part that is an equation, or that is one half of one."""
    atoms = [p for p in parts if isinstance(p, Atom)]
    halves = {
        p.difference * (1 if p.relation == "<=" else -1): p
        for p in atoms
        if p.relation in ("<=", ">=")
    }
    found: dict[Formula, Expr] = {p: p.difference for p in atoms if p.relation == "="}
    for gap, half in halves.items():
        if -gap in halves:
            found[half] = found.get(halves[-gap], gap)
    return found


class Witnesses:
    """`state` names the model's variables, some of whose values are drawn near `centre`."""

    def __init__(self, clock: Clock, state: frozenset[str]) -> None:
        self.clock, self.state = clock, state
        self.centre: dict[Symbol, Expr] = {}
        self._sheets: dict[object, Sheet | None] = {}

    def satisfy(self, formula: Formula, *, near: dict[Symbol, Expr] | None = None) -> bool:
        """Whether one is found. With `near`, all states are drawn close to that point."""
        parts = conjuncts(formula)
        solved = _equations(parts)
        equations = tuple(dict.fromkeys(solved.values()))
        signs = {x: frozenset({-1, 0, 1}) for x in symbols_in(formula)}
        for p in parts:
            if isinstance(p, Atom) and p.left.is_Symbol and p.right.is_zero:
                signs[p.left] &= SIGNS[p.relation]
            elif isinstance(p, Atom) and p.right.is_Symbol and p.left.is_zero:
                signs[p.right] &= {-sign for sign in SIGNS[p.relation]}
        given = tuple(p for p in takewhile(self._is_constant, parts[:-1]) if p not in solved)
        key = frozenset(signs.items()), equations, given, tuple((near or {}).items())
        try:
            with np.errstate(all="ignore"):
                if (sheet := self._sheet(*key)) is None:
                    return False
                found = np.ones(SIZE, dtype=bool)
                for part in (part for part in parts if part not in solved):
                    if not (found := found & sheet.truth(part)).any():
                        return False
                for equation in equations:
                    gap, size = sheet.column(equation)
                    found = found & (np.abs(gap) <= CLEAR**1.5 * size)
                return bool(found.any())
        except (Rejected, OverflowError, ZeroDivisionError):
            return False

    def _is_constant(self, formula: Formula) -> bool:
        return all(x.name not in self.state for x in symbols_in(formula))

    def _sheet(
        self,
        ranges: Ranges,
        equations: tuple[Expr, ...],
        given: tuple[Formula, ...],
        near: tuple[tuple[Symbol, Expr], ...],
    ) -> Sheet | None:
        if (key := (ranges, equations, given, near)) not in self._sheets:
            if len(self._sheets) >= MAX_SHEETS:
                del self._sheets[next(iter(self._sheets))]
            signs, moving = dict(ranges), {x for x, _ in ranges if x.name in self.state}
            fixed = tuple(p for p in equations if symbols_in(p).isdisjoint(moving))
            constants = frozenset((x, own) for x, own in ranges if x not in moving)
            if moving:
                sheet = self._sheet(constants, fixed, given, ())
                taken = frozenset(x for equation in fixed for x in symbols_in(equation))
                rest = tuple(p for p in equations if p not in fixed)
                sheet = sheet and self._with_states(
                    sheet, {x: signs[x] for x in moving}, dict(near)
                )
                sheet = sheet and self._solved(sheet, rest, signs, taken)
            else:
                columns = {x: _drawn(x.name, own, wide=False) for x, own in ranges}
                sheet = self._solved(Sheet(dict(columns), self.clock), fixed, signs, frozenset())
                sheet = sheet and sheet.keeping(sheet.truth(And(given)))
            self._sheets[key] = sheet
        return self._sheets[key]

    def _with_states(
        self, sheet: Sheet, signs: dict[Symbol, Signs], near: dict[Symbol, Expr]
    ) -> Sheet:
        centre = near or self.centre
        radius, columns = CLOSE if near else SCATTERED, dict(sheet.columns)
        for x, own in signs.items():
            values = _drawn(x.name, own, wide=not near)[0]
            if x in centre:
                middle, noise = sheet.column(centre[x])[0], _noise(x.name)
                close = np.where(
                    middle == 0,
                    radius * values * SHRINKING,
                    middle * np.exp(radius * noise),
                )
                values = np.where(np.isnan(radius), values, close)
            columns[x] = values, np.abs(values)
        return Sheet(columns, self.clock)

    def _solved(
        self,
        sheet: Sheet,
        equations: tuple[Expr, ...],
        signs: dict[Symbol, Signs],
        taken: frozenset[Symbol],
    ) -> Sheet | None:
        """Each equation for an unknown that those solved before it do not have."""
        if not equations:
            return sheet
        if (step := _last_to_solve(equations, taken)) is None:
            return None
        last, unknowns, others = step
        if (before := self._solved(sheet, others, signs, taken)) is None:
            return None
        options = {x: before.solving(last, x) for x in unknowns}

        def merit(x: Symbol) -> float:
            values = options[x].columns[x][0]
            fits = float(_has_sign(values, signs[x]).mean())
            return round(fits * (1 if values.any() else 0.3), 1) + (x.name in self.state) / 4

        best = max(unknowns, key=merit)
        return options[best].keeping(_has_sign(options[best].columns[best][0], signs[best]))
