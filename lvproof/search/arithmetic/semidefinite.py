"""Sums of squares times products of hypotheses, by semidefinite programming and exact rounding.

The identity sought is 0 = Σ σ·h + Σ q·e, with σ sums of squares, h products of the assumed
inequalities, and e the assumed equations (Stengle's Positivstellensatz; the rounding is that of
Peyrl and Parrilo, 2008).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, combinations_with_replacement
from math import comb

import numpy as np
from flint import fmpq, fmpq_mat

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.display import number
from lvproof.kernel.algebra.moves import Sum
from lvproof.kernel.algebra.nodes import ZERO
from lvproof.kernel.algebra.ratio import Poly, Rational, terms_of
from lvproof.kernel.algebra.ring import Ring
from lvproof.kernel.algebra.solver import rational_bounds
from lvproof.search.arithmetic.cloud import Array
from lvproof.search.arithmetic.slack import oriented
from lvproof.search.arithmetic.squares import Term, as_sum
from lvproof.search.clock import Clock

MAX_UNKNOWNS = 2500
MAX_EQUATIONS = 500
DENOMINATORS = (12, 2**10, 2**20, 2**32)

# A monomial as the sorted indices of its generators, with repeats.
Word = tuple[int, ...]


@dataclass
class Block:
    """The product of `factors`, times a sum of squares over `basis`, or times any combination."""

    factors: list[Poly]
    basis: list[Word]
    is_square: bool
    terms: list[tuple[Rational, Word]]

    def entries(self) -> list[tuple[int, int]]:
        size = len(self.basis)
        return [(i, j) for j in range(size) for i in (range(j + 1) if self.is_square else [j])]

    def column(self, i: int, j: int) -> Iterator[tuple[Word, Rational]]:
        word = self.basis[i] + self.basis[j] if self.is_square else self.basis[i]
        for coefficient, own in self.terms:
            yield tuple(sorted(word + own)), coefficient * (1 if i == j else 2)


def _block(
    ring: Ring, factors: list[Poly], indices: list[int], degree: int, *, is_square: bool
) -> Block:
    product = ring.one
    for factor in factors:
        product = product * factor
    room = (degree - int(product.total_degree())) // (2 if is_square else 1)
    basis = [
        word for size in range(room + 1) for word in combinations_with_replacement(indices, size)
    ]
    terms = [
        (c, tuple(i for i, power in monomial for _ in range(power)))
        for c, monomial in terms_of(product)
    ]
    return Block(factors, basis, is_square, terms)


def _normalised(poly: Poly) -> Poly:
    return poly / max(abs(coefficient) for coefficient in poly.coeffs())


def identities(branch: Branch, clock: Clock) -> Iterator[Sum]:
    """Identities of rising degree."""
    ring = branch.ring
    bounds = [
        _normalised(poly)
        for factor in branch.signs
        if (poly := oriented(branch, factor)) is not None
    ]
    equations = [
        _normalised(factor.poly) for factor, signs in branch.signs.items() if signs == ZERO
    ]
    indices = sorted({index for factor in branch.signs for index in factor.generators})
    for index in indices:
        if ring.generators[index].is_constant and (ends := rational_bounds(ring, index, 10)):
            bounds += [ring.poly(index) - ends[0], ends[1] - ring.poly(index)]
    lowest = max((int(poly.total_degree()) for poly in bounds + equations), default=0)
    for degree in range(lowest, lowest + 4):
        products = [
            list(chosen)
            for size in range(4 if len(bounds) < 9 else 3)
            for chosen in combinations(bounds, size)
        ]
        if comb(len(indices) + degree, degree) > 10 * MAX_EQUATIONS:
            return
        blocks = [_block(ring, factors, indices, degree, is_square=True) for factors in products]
        blocks += [
            _block(ring, [equation], indices, degree, is_square=False) for equation in equations
        ]
        if sum(len(block.basis) ** (1 + block.is_square) for block in blocks) > 20 * MAX_UNKNOWNS:
            return
        _prune(blocks)
        if sum(len(block.entries()) for block in blocks) > MAX_UNKNOWNS:
            return
        if terms := _solve(ring, blocks, clock):
            yield as_sum(branch, ring.zero, terms)


def _prune(blocks: list[Block]) -> None:
    """Drop the squares that would leave a monomial with terms of one sign only."""
    while True:
        signs: dict[Word, set[int]] = defaultdict(set)
        for block in blocks:
            for i, j in block.entries():
                for word, coefficient in block.column(i, j):
                    signs[word] |= (
                        {1 if coefficient > 0 else -1} if block.is_square and i == j else {1, -1}
                    )
        before = sum(len(block.basis) for block in blocks)
        for block in blocks:
            if block.is_square:
                kept = [
                    i
                    for i in range(len(block.basis))
                    if all(len(signs[word]) == 2 for word, _ in block.column(i, i))
                ]
                block.basis = [block.basis[i] for i in kept]
        if sum(len(block.basis) for block in blocks) == before:
            return


def _solve(ring: Ring, blocks: list[Block], clock: Clock) -> list[Term] | None:
    for _ in range(4):
        clock.check()
        places = [(block, i, j) for block in blocks for i, j in block.entries()]
        rows: dict[Word, dict[int, Rational]] = defaultdict(dict)
        for column, (block, i, j) in enumerate(places):
            for word, coefficient in block.column(i, j):
                rows[word][column] = coefficient
        if not any(block.is_square for block, _, _ in places) or len(rows) > MAX_EQUATIONS:
            return None
        solution = _interior_point(blocks, places, list(rows.values()), clock)
        if solution is None:
            return None
        diagonal = {
            (id(block), i): x
            for (block, i, j), x in zip(places, solution, strict=True)
            if block.is_square and i == j
        }
        floor = 1e-6 * max(diagonal.values())
        if min(diagonal.values()) < floor:
            for block in blocks:
                block.basis = [
                    word
                    for i, word in enumerate(block.basis)
                    if diagonal.get((id(block), i), floor) >= floor
                ]
            continue
        for denominator in DENOMINATORS:
            clock.check()
            exact = _project(solution / max(diagonal.values()), list(rows.values()), denominator)
            if terms := _terms(ring, blocks, exact):
                return terms
        return None
    return None


def _interior_point(
    blocks: list[Block],
    places: list[tuple[Block, int, int]],
    rows: list[dict[int, Rational]],
    clock: Clock,
) -> Array | None:
    import clarabel
    from scipy import sparse

    entries = [
        (r, c, float(number(value))) for r, row in enumerate(rows) for c, value in row.items()
    ]
    squares = [(c, i == j) for c, (block, i, j) in enumerate(places) if block.is_square]
    entries += [(len(rows), c, 1.0) for c, on_diagonal in squares if on_diagonal]
    entries += [
        (len(rows) + 1 + k, c, -1.0 if on_diagonal else -(2**0.5))
        for k, (c, on_diagonal) in enumerate(squares)
    ]
    at_row, at_column, values = zip(*entries, strict=True)
    matrix = sparse.csc_matrix(
        (values, (at_row, at_column)), shape=(len(rows) + 1 + len(squares), len(places))
    )
    right = np.zeros(matrix.shape[0])
    right[len(rows)] = sum(on_diagonal for _, on_diagonal in squares)
    cones = [clarabel.ZeroConeT(len(rows) + 1)]
    cones += [
        clarabel.PSDTriangleConeT(len(block.basis))
        for block in blocks
        if block.is_square and block.basis
    ]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_iter, settings.time_limit = False, 60, max(clock.left, 0.01)
    nothing = sparse.csc_matrix((len(places), len(places)))
    result = clarabel.DefaultSolver(
        nothing, np.zeros(len(places)), matrix, right, cones, settings
    ).solve()
    return np.array(result.x) if str(result.status) in ("Solved", "AlmostSolved") else None


def _project(solution: Array, rows: list[dict[int, Rational]], denominator: int) -> list[Rational]:
    """The nearest exact solution of the linear equations to the rounded one."""
    rounded = [fmpq(round(Fraction(float(x)) * denominator), denominator) for x in solution]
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


def _terms(ring: Ring, blocks: list[Block], values: list[Rational]) -> list[Term] | None:
    """The squares, by exact LDLᵀ, or None if a Gram matrix is not positive semidefinite."""
    terms: list[Term] = []
    supply = iter(values)
    for block in blocks:
        gram = {place: next(supply) for place in block.entries()}
        basis = [ring.monomial(tuple((index, 1) for index in word)) for word in block.basis]
        factors, size = [(factor, 1) for factor in block.factors], len(basis)
        if not block.is_square:
            if multiple := sum((basis[i] * gram[i, i] for i in range(size)), ring.zero):
                terms.append((fmpq(1), [*factors, (multiple, 1)]))
            continue
        # The constant comes last, so that what is left of it is a plainly positive term.
        for j in reversed(range(size)):
            pivot = gram[j, j]
            if pivot < 0 or (pivot == 0 and any(gram[i, j] for i in range(j))):
                return None
            if pivot > 0:
                base = sum((basis[i] * (gram[i, j] / pivot) for i in range(j + 1)), ring.zero)
                terms.append((pivot, factors + ([] if base.is_one() else [(base, 2)])))
                for k in range(j):
                    for i in range(k + 1):
                        gram[i, k] -= gram[i, j] * gram[k, j] / pivot
    return terms
