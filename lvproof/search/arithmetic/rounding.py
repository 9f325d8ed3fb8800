"""Makes a floating-point Gram matrix exact, and writes its quadratic form as a sum of squares."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from itertools import combinations

import numpy as np
from flint import fmpq, fmpq_mat

from lvproof.kernel.algebra.ratio import Rational
from lvproof.search.arithmetic.cloud import as_float
from lvproof.search.arithmetic.table import Array

# The entries (i, j) of a symmetric matrix with i ≤ j.
Gram = dict[tuple[int, int], Rational]
# A weight, and the linear form whose square it multiplies.
Square = tuple[Rational, dict[int, Rational]]
# Past this size, exact elimination gives numbers of hundreds of digits.
SMALL = 10
NEARLY_ZERO = 1e-7
PLAIN_DENOMINATOR, PLAIN_ERROR = 32, 1e-3


def mended(rounded: list[Rational], rows: list[dict[int, Rational]]) -> list[Rational]:
    """An exact solution of the linear equations near the rounded one.

    An equation with unknowns of its own is mended by those alone, which keeps the numbers short.
    """
    uses = Counter(column for row in rows for column in row)
    private = [[column for column in row if uses[column] == 1] for row in rows]
    exact = _nearest(rounded, [row for row, own in zip(rows, private, strict=True) if not own])
    for row, own in zip(rows, private, strict=True):
        error = sum((exact[column] * value for column, value in row.items()), fmpq(0))
        for column in own:
            exact[column] -= error / (len(own) * row[column])
    return exact


def _nearest(rounded: list[Rational], rows: list[dict[int, Rational]]) -> list[Rational]:
    if not rows:
        return list(rounded)
    matrix = fmpq_mat(len(rows), len(rounded))
    for r, row in enumerate(rows):
        for c, value in row.items():
            matrix[r, c] = value
    vector = fmpq_mat(len(rounded), 1, rounded)
    gram, residual = (matrix * matrix.transpose()).tolist(), (matrix * vector).entries()
    reduced, rank = fmpq_mat(
        [[*row, entry] for row, entry in zip(gram, residual, strict=True)]
    ).rref()
    weights = fmpq_mat(len(rows), 1)
    for row in reduced.tolist()[:rank]:
        weights[next(k for k, entry in enumerate(row) if entry), 0] = row[-1]
    return list((vector - matrix.transpose() * weights).entries())


def null_vectors(matrix: Array) -> list[dict[int, Rational]]:
    """A basis of what the matrix all but sends to 0, if one can be made of plain fractions."""
    values, vectors = np.linalg.eigh(matrix)
    rows = vectors[:, values < NEARLY_ZERO].T
    for k in range(len(rows)):
        pivot = np.abs(rows[k]).argmax()
        unit = rows[k] / rows[k, pivot]
        rows -= np.outer(rows[:, pivot], unit)
        rows[k] = unit
    plain = [[Fraction(float(x)).limit_denominator(PLAIN_DENOMINATOR) for x in row] for row in rows]
    if len(rows) and np.abs(rows - np.array(plain, dtype=float)).max() > PLAIN_ERROR:
        return []
    return [{j: fmpq(x.numerator, x.denominator) for j, x in enumerate(row) if x} for row in plain]


def squares(gram: Gram, size: int) -> list[Square] | None:
    """None if the matrix is not positive semidefinite."""
    return (_by_rounding(gram, size) if size > SMALL else None) or _by_elimination(gram, size)


def _by_elimination(gram: Gram, size: int) -> list[Square] | None:
    gram, found = dict(gram), []
    # The constant comes last, so that what is left of it is a plainly positive term.
    for j in reversed(range(size)):
        pivot = gram[j, j]
        if pivot < 0 or (pivot == 0 and any(gram[i, j] for i in range(j))):
            return None
        if pivot > 0:
            found.append((pivot, {i: gram[i, j] / pivot for i in range(j + 1)}))
            for k in range(j):
                for i in range(k + 1):
                    gram[i, k] -= gram[i, j] * gram[k, j] / pivot
    return found


def _by_rounding(gram: Gram, size: int) -> list[Square] | None:
    """Rounded Cholesky factors of a little less, and a diagonally dominant rest.

    The method is that of Magron and Safey El Din (2018).
    """
    matrix = np.array(
        [[as_float(gram[min(i, j), max(i, j)]) for j in range(size)] for i in range(size)]
    )
    if not np.isfinite(matrix).all() or (spare := np.linalg.eigvalsh(matrix)[0] / 2) < 1e-12:
        return None
    grid = 10 ** int(np.ceil(np.log10(size**2 * (1 + matrix.max()) / spare)))
    factor = np.linalg.cholesky(matrix - spare * np.eye(size))
    lower = fmpq_mat([[fmpq(round(float(x) * grid), grid) for x in row] for row in factor])
    product = lower * lower.transpose()
    rest = {place: value - product[place] for place, value in gram.items()}
    found = [(fmpq(1), {i: lower[i, j] for i in range(j, size)}) for j in range(size)]
    for i, j in combinations(range(size), 2):
        if weight := abs(rest[i, j]):
            found.append((weight, {i: fmpq(1), j: rest[i, j] / weight}))
            rest[i, i] -= weight
            rest[j, j] -= weight
    found += [(rest[i, i], {i: fmpq(1)}) for i in range(size)]
    return found if all(weight > 0 for weight, _ in found) else None
