"""Counts eigenvalues by half-plane, from the characteristic polynomial and without radicals.

A polynomial is the list of its coefficients, highest first.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import zip_longest

import sympy
from flint import fmpq
from sympy import Expr, S, Symbol

from lvproof.kernel.algebra.opaque import characteristic_factors, determinant, tidy
from lvproof.kernel.algebra.ratio import as_number
from lvproof.kernel.context import Context
from lvproof.kernel.facts import Counts as Counts
from lvproof.kernel.formulas import RELATION, Formula, all_of, any_of, both, compare
from lvproof.kernel.system import Matrix

MAX_CHEAP_DEGREE = 4

Coefficients = list[Expr]
# A polynomial with a leading coefficient of this sign; the zero polynomial is [] with sign 0.
Signed = tuple[Coefficients, int]


def characteristic_polynomial(matrix: Matrix, unknown: Symbol) -> Expr:
    return sympy.Mul(
        *(
            sympy.Add(*(c * unknown**k for k, c in enumerate(reversed(factor)))) ** power
            for factor, power in characteristic_factors(matrix)
        )
    )


@lru_cache(maxsize=256)
def _hurwitz_minor(monic: tuple[Expr, ...], size: int) -> Expr:
    def entry(index: int) -> Expr:
        return monic[index] if 0 <= index < len(monic) else S.Zero

    return determinant([[entry(2 * j - i + 1) for j in range(size)] for i in range(size)])


def _numerical_minors(monic: Coefficients) -> dict[int, Expr]:
    """Hurwitz minors by size, as products of Routh's pivots, up to the first that is zero."""
    if not all(coefficient.is_Rational for coefficient in monic):
        return {}
    numbers = [fmpq(coefficient.p, coefficient.q) for coefficient in monic]
    upper, lower, minor = numbers[::2], numbers[1::2], fmpq(1)
    found: dict[int, Expr] = {}
    while lower and lower[0] != 0:
        minor, ratio = minor * lower[0], upper[0] / lower[0]
        found[len(found) + 1] = as_number(minor)
        pairs = zip_longest(upper[1:], lower[1:], fillvalue=0)
        upper, lower = lower, [above - ratio * below for above, below in pairs]
    return found


def hurwitz_quantities(matrix: Matrix, *, all_minors: bool = False) -> list[Expr]:
    """For each factor, its coefficients and every second Hurwitz minor (Liénard and Chipart)."""
    found: list[Expr] = []
    for monic, _ in characteristic_factors(matrix):
        sizes = range(len(monic) - 2, 1, -1 if all_minors else -2)
        known = _numerical_minors(monic) if sizes else {}
        found += monic[1:] + [
            known.get(size) or _hurwitz_minor(tuple(monic), size) for size in sizes
        ]
    return list(dict.fromkeys(found))


def less_squares(matrix: Matrix, rows: Sequence[Sequence[Expr]]) -> Matrix:
    """A − GᵀG, where G has these rows."""
    return tuple(
        tuple(tidy(entry - sum(g[i] * g[j] for g in rows)) for j, entry in enumerate(row))
        for i, row in enumerate(matrix)
    )


def has_costly_minors(matrix: Matrix) -> bool:
    """Whether a factor is symbolic and of so high a degree that its minors take seconds."""
    return any(
        len(monic) - 1 > MAX_CHEAP_DEGREE and not all(c.is_Rational for c in monic)
        for monic, _ in characteristic_factors(matrix)
    )


def all_stable(matrix: Matrix) -> Formula:
    """True exactly if every eigenvalue has a negative real part."""
    return all_of(compare(quantity, ">") for quantity in hurwitz_quantities(matrix))


def some_unstable(matrix: Matrix) -> Formula:
    """True only if some eigenvalue has a positive real part.

    Otherwise the polynomial is a limit of stable ones, so none of these quantities is negative.
    """
    if has_costly_minors(matrix):
        return any_of(compare(c, "<") for monic, _ in characteristic_factors(matrix) for c in monic)
    return any_of(compare(q, "<") for q in hurwitz_quantities(matrix, all_minors=True))


def count_cases(context: Context, given: Formula, matrix: Matrix) -> list[tuple[Formula, Counts]]:
    """Cases that cover `given`, each with its counts. The matrix must be defined there."""
    cases = [(given, Counts(0, 0, 0))]
    for monic, power in characteristic_factors(matrix):
        cases = [
            (narrower, Counts(*(old + power * new for old, new in zip(total, more, strict=True))))
            for case, total in cases
            for narrower, more in _count(context, case, monic)
        ]
    return cases


def _count(
    context: Context, given: Formula, monic: Coefficients
) -> Iterator[tuple[Formula, Counts]]:
    """Routh and Hurwitz, singular cases included.

    Up to a unit, p(iω) = f(ω) − i·g(ω). The Cauchy index of g/f is the number of stable roots
    less the number of unstable ones, and the real roots of gcd(f, g) are the imaginary ones of p.
    """
    alternating = [c * (-1) ** (k // 2) for k, c in enumerate(monic)]
    even = [S.Zero if k % 2 else c for k, c in enumerate(alternating)]
    odd = [c if k % 2 else S.Zero for k, c in enumerate(alternating)][1:]
    for start, top in _leading(context, given, odd):
        for case, excess, common in _cauchy_index(context, start, (even, 1), top):
            for narrower, center in _real_roots(context, case, common):
                rest = len(monic) - 1 - center
                yield narrower, Counts((rest + excess) // 2, (rest - excess) // 2, center)


def _real_roots(context: Context, given: Formula, poly: Signed) -> Iterator[tuple[Formula, int]]:
    """How many there are, with multiplicity, by Sturm's theorem."""
    degree = len(poly[0]) - 1
    if degree == 0:
        yield given, 0
        return
    slope = [c * (degree - k) for k, c in enumerate(poly[0][:-1])]
    for case, distinct, repeated in _cauchy_index(context, given, poly, (slope, poly[1])):
        for narrower, more in _real_roots(context, case, repeated):
            yield narrower, distinct + more


def _cauchy_index(
    context: Context, given: Formula, bottom: Signed, top: Signed
) -> Iterator[tuple[Formula, int, Signed]]:
    """The index of top/bottom over the real line, and their greatest common divisor."""
    divisor, sign = top
    if not divisor:
        yield given, 0, bottom
        return
    jump = sign * bottom[1] * ((len(bottom[0]) - len(divisor)) % 2)
    rest = list(bottom[0])
    while len(rest) >= len(divisor):
        quotient = rest.pop(0) / divisor[0]
        for place, coefficient in enumerate(divisor[1:]):
            rest[place] = tidy(rest[place] - quotient * coefficient)
    for case, following in _leading(context, given, [-coefficient for coefficient in rest]):
        for narrower, index, common in _cauchy_index(context, case, top, following):
            yield narrower, jump + index, common


def _leading(
    context: Context, given: Formula, poly: Coefficients
) -> Iterator[tuple[Formula, Signed]]:
    """Cases that cover `given`, in each of which the polynomial has one degree and leading sign."""
    if not poly:
        yield given, ([], 0)
        return
    for sign in sorted(context.signs(given, poly[0])):
        case = both(given, compare(poly[0], RELATION[frozenset({sign})]))
        if sign:
            yield case, (poly, sign)
        else:
            yield from _leading(context, case, poly[1:])
