"""Rational arithmetic on sympy expressions, with each function value as one more unknown.

A result equals the exact one, and is defined, wherever the expressions given are defined.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

import sympy
from flint import fmpq, fmpq_mat
from sympy import Expr, S

from lvproof.kernel.algebra.elementary import MAX_MULTIPLE
from lvproof.kernel.algebra.ratio import Poly, Ratio, as_number, coefficients, terms_of
from lvproof.kernel.algebra.ring import Ring
from lvproof.kernel.errors import Undefined
from lvproof.kernel.functions import Exp, Power, base_and_exponent, power, product

MAX_EXPANDED = 10


def _split_power(expression: Expr) -> list[tuple[Expr, int]] | None:
    """A product or a power as whole powers of simpler expressions, if it is one."""
    if expression.is_Mul:
        return [(factor, 1) for factor in expression.args]
    if expression.is_Pow and expression.exp.is_Integer:
        return [(expression.base, int(expression.exp))]
    if not isinstance(expression, Power | Exp):
        return None
    base, exponent = base_and_exponent(expression)
    if exponent.is_Add:
        return [(power(base, term), 1) for term in exponent.args]
    multiple, rest = exponent.as_coeff_Mul()
    if multiple.p == 1 or (abs(multiple.p) > MAX_MULTIPLE and not exponent.is_Rational):
        return None
    return [(power(base, rest / multiple.q), multiple.p)]


def _collect(expression: Expr, found: dict[Expr, bool]) -> None:
    if expression in found or expression.is_Rational:
        return
    if expression in (S.ComplexInfinity, S.NaN, S.Infinity, S.NegativeInfinity):
        raise Undefined("a divisor is zero")
    parts = expression.args if expression.is_Add else [b for b, _ in _split_power(expression) or ()]
    found[expression] = not parts
    for part in parts:
        _collect(part, found)


class Opaque:
    """A ring for the given expressions, and sums and products of their parts."""

    def __init__(self, expressions: Iterable[Expr]) -> None:
        found: dict[Expr, bool] = {}
        for expression in expressions:
            _collect(expression, found)
        self.unknowns = sorted((e for e in found if found[e]), key=sympy.default_sort_key)
        self.ring = Ring((f"{index:05}" for index in range(len(self.unknowns))), 1)
        self._values = {e: Ratio(self.ring.poly(i)) for i, e in enumerate(self.unknowns)}

    def ratio(self, expression: Expr) -> Ratio:
        if expression.is_Rational:
            return self.ring.number(fmpq(expression.p, expression.q))
        if expression not in self._values:
            total = self.ring.number(0 if expression.is_Add else 1)
            if expression.is_Add:
                for term in expression.args:
                    total += self.ratio(term)
            else:
                for base, times in _split_power(expression) or _missing(expression):
                    total *= self.ratio(base) ** times
            self._values[expression] = total
        return self._values[expression]

    def expanded(self, poly: Poly) -> Expr:
        return sympy.Add(
            *(
                product([as_number(coefficient), *(self.unknowns[i] ** k for i, k in monomial)])
                for coefficient, monomial in terms_of(poly)
            )
        )

    def factored(self, value: Ratio) -> Expr:
        content, powers = self.ring.factor_ratio(value)
        factors = (self.expanded(factor.poly) ** times for factor, times in powers)
        return product([as_number(content), *factors])


def _missing(expression: Expr) -> list[tuple[Expr, int]]:
    raise KeyError(expression)


@lru_cache(maxsize=1 << 14)
def tidy(expression: Expr) -> Expr:
    """The expression over one denominator, cancelled and in factors."""
    if expression.is_Rational or expression.is_Symbol:
        return expression
    field = Opaque([expression])
    return field.factored(field.ratio(expression))


def _bareiss(ring: Ring, rows: list[list[Poly]]) -> Poly:
    sign, previous = 1, ring.one
    while len(rows) > 1:
        place = next((i for i, row in enumerate(rows) if not row[0].is_zero()), None)
        if place is None:
            return ring.zero
        pivot, *top = rows.pop(place)
        sign *= (-1) ** place
        rows = [
            [
                (pivot * entry - row[0] * above) / previous
                for entry, above in zip(row[1:], top, strict=True)
            ]
            for row in rows
        ]
        previous = pivot
    return sign * rows[0][0] if rows else ring.one


def _by_minors(ring: Ring, rows: list[list[Poly]]) -> Poly:
    """Laplace's expansion, each minor once."""
    # The minors of the rows so far, by the set of their columns as bits.
    minors = {0: ring.one}
    for row in rows:
        entries = [(column, entry) for column, entry in enumerate(row) if not entry.is_zero()]
        larger: dict[int, Poly] = {}
        for columns, minor in minors.items():
            for column, entry in entries:
                if not columns >> column & 1:
                    term = minor * (-entry if (columns >> column).bit_count() % 2 else entry)
                    key = columns | 1 << column
                    larger[key] = larger[key] + term if key in larger else term
        minors = larger
    return next(iter(minors.values()), ring.zero)


def ratio_determinant(
    ring: Ring,
    rows: Sequence[Sequence[Ratio]],
    method: Callable[[Ring, list[list[Poly]]], Poly] = _bareiss,
) -> Ratio:
    scale, cleared = ring.one, []
    for row in rows:
        common = ring.one
        for entry in row:
            common = common * entry.bottom / common.gcd(entry.bottom)
        cleared.append([entry.top * (common / entry.bottom) for entry in row])
        scale *= common
    return Ratio(method(ring, cleared), scale)


def determinant(rows: Sequence[Sequence[Expr]]) -> Expr:
    field = Opaque(entry for row in rows for entry in row)
    values = [[field.ratio(entry) for entry in row] for row in rows]
    return field.factored(ratio_determinant(field.ring, values))


@lru_cache(maxsize=256)
def characteristic_factors(rows: tuple[tuple[Expr, ...], ...]) -> list[tuple[list[Expr], int]]:
    """det(λ − rows) as monic factors, highest coefficient first, with their multiplicities."""
    numerical = rows and all(entry.is_Rational for row in rows for entry in row)
    found = _numerical_factors(rows) if numerical else _symbolic_factors(rows)
    return sorted(found, key=lambda pair: (len(pair[0]), sympy.default_sort_key(pair[0])))


def _numerical_factors(rows: Sequence[Sequence[Expr]]) -> list[tuple[list[Expr], int]]:
    matrix = fmpq_mat([[fmpq(entry.p, entry.q) for entry in row] for row in rows])
    return [
        ([as_number(c) for c in (factor / factor.coeffs()[-1]).coeffs()[::-1]], int(times))
        for factor, times in matrix.charpoly().factor()[1]
    ]


def _symbolic_factors(rows: Sequence[Sequence[Expr]]) -> list[tuple[list[Expr], int]]:
    field = Opaque(entry for row in rows for entry in row)
    index = field.ring.symbol("λ").index
    shifted = [[-field.ratio(entry) for entry in row] for row in rows]
    for place, row in enumerate(shifted):
        row[place] += Ratio(field.ring.poly(index))
    # Elimination takes fewer steps, but its products swell where there are several unknowns.
    method = _by_minors if len(rows) <= MAX_EXPANDED else _bareiss
    found = []
    for factor, times in field.ring.factor(ratio_determinant(field.ring, shifted, method).top)[1]:
        parts = coefficients(factor.poly, index)[::-1]
        # The whole is monic, so this leading coefficient divides the entries' denominators.
        if len(parts) > 1:
            found.append(([field.factored(Ratio(part, parts[0])) for part in parts], times))
    return found
