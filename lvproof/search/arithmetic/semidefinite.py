"""Sums of squares times products of hypotheses, by semidefinite programming and exact rounding.

The identity sought is 0 = Σ σ·h + Σ q·e, with σ sums of squares, h products of the assumed
inequalities, and e the assumed equations (Stengle's Positivstellensatz; the rounding is that of
Peyrl and Parrilo, 2008).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement, product
from math import comb

import numpy as np
from flint import fmpq

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.moves import Sum
from lvproof.kernel.algebra.nodes import ZERO
from lvproof.kernel.algebra.ratio import Poly, Rational, generators_of, terms_of
from lvproof.kernel.algebra.ring import Ring
from lvproof.kernel.algebra.solver import rational_bounds
from lvproof.search.arithmetic.display import number
from lvproof.search.arithmetic.newton import mixed, tiers, words_for
from lvproof.search.arithmetic.rounding import Gram, mended, null_vectors, squares
from lvproof.search.arithmetic.slack import oriented
from lvproof.search.arithmetic.squares import Term, as_sum
from lvproof.search.arithmetic.table import Array
from lvproof.search.clock import Clock

MAX_UNKNOWNS = 2500
MAX_EQUATIONS = 500
MAX_NULL_EQUATIONS = 150
FEW_BOUNDS, MANY_BOUNDS = 4, 9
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
    whole = ring.one
    for factor in factors:
        whole = whole * factor
    room = (degree - int(whole.total_degree())) // (2 if is_square else 1)
    basis = [
        word for size in range(room + 1) for word in combinations_with_replacement(indices, size)
    ]
    terms = [
        (c, tuple(i for i, power in monomial for _ in range(power)))
        for c, monomial in terms_of(whole)
    ]
    return Block(factors, basis, is_square, terms)


def price(equations: int, sides: Sequence[int]) -> float:
    """In steps, of a programme with Gram matrices of these sides."""
    return 3 + equations / 10 + sum(side**2 / 20 + side**5 / 4e5 for side in sides)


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
    for bound in bounds:
        for blocks in _sparse(ring, bound, clock):
            yield from _identity(branch, blocks, clock)
    lowest = max((int(poly.total_degree()) for poly in bounds + equations), default=0)
    for degree in range(lowest, lowest + 4):
        if comb(len(indices) + degree, degree) > 10 * MAX_EQUATIONS:
            return
        for products in _products(bounds):
            blocks = [_block(ring, own, indices, degree, is_square=True) for own in products]
            blocks += [_block(ring, [own], indices, degree, is_square=False) for own in equations]
            if sum(len(b.basis) ** (1 + b.is_square) for b in blocks) > 20 * MAX_UNKNOWNS:
                break
            _prune(blocks)
            if sum(len(block.entries()) for block in blocks) > MAX_UNKNOWNS:
                break
            yield from _identity(branch, blocks, clock)


def _identity(branch: Branch, blocks: list[Block], clock: Clock) -> Iterator[Sum]:
    values = exact_solution(blocks, clock)
    if values and (terms := _terms(branch.ring, blocks, values)):
        yield as_sum(branch, branch.ring.zero, terms)


def word_of(powers: Sequence[int], indices: Sequence[int] = ()) -> Word:
    pairs = zip(indices or range(len(powers)), powers, strict=True)
    return tuple(index for index, power in pairs for _ in range(power))


def _sparse(ring: Ring, bound: Poly, clock: Clock) -> Iterator[list[Block]]:
    """For a polynomial assumed ≥ 0 whose negative may by itself be a sum of squares."""
    indices, degree = generators_of(bound), int(bound.total_degree())
    terms = {tuple(dict(m).get(i, 0) for i in indices): c for c, m in terms_of(bound)}
    for words in tiers(words_for(terms, clock), terms) if degree >= 4 else ():
        pairs = zip(terms.items(), mixed(words, terms, clock), strict=True)
        alone = (term for term, is_mixed in pairs if not is_mixed)
        if all(value < 0 and not any(power % 2 for power in powers) for powers, value in alone):
            squares = Block([], [word_of(word, indices) for word in words], True, [(fmpq(1), ())])
            yield [_block(ring, [bound], [], degree, is_square=True), squares]


def _products(bounds: list[Poly]) -> Iterator[list[list[Poly]]]:
    """Where there are many bounds, first each alone and the opposite sides of a box together."""
    singles: list[list[Poly]] = [[], *([bound] for bound in bounds)]
    pairs = [list(pair) for pair in combinations(bounds, 2)]
    if len(bounds) > FEW_BOUNDS:
        sides = (pair for pair in pairs if len(generators_of(pair[0] * pair[1])) == 1)
        yield [*singles, *sides]
    triples = map(list, combinations(bounds, 3)) if len(bounds) < MANY_BOUNDS else []
    yield [*singles, *pairs, *triples]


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


def exact_solution(blocks: list[Block], clock: Clock) -> list[Rational] | None:
    """Entries with which the blocks add up to 0. Words that they cannot use are dropped."""
    for _ in range(4):
        clock.check()
        places = [(block, i, j) for block in blocks for i, j in block.entries()]
        rows: dict[Word, dict[int, Rational]] = defaultdict(dict)
        for column, (block, i, j) in enumerate(places):
            for word, coefficient in block.column(i, j):
                rows[word][column] = coefficient
        if not any(block.is_square for block, _, _ in places) or len(rows) > MAX_EQUATIONS:
            return None
        clock.check(price(len(rows), [len(b.basis) for b in blocks if b.is_square]))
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
        singular = _null_equations(blocks, solution / max(diagonal.values()))
        for flat, denominator in product([singular, []] if singular else [[]], DENOMINATORS):
            clock.check(1 + len(rows) * len(places) / 4000)
            scaled = solution / max(diagonal.values()) * denominator
            rounded = [fmpq(round(float(x)), denominator) for x in scaled]
            values = mended(rounded, [*rows.values(), *flat])
            grams = (pair for pair in _grams(blocks, values) if pair[0].is_square)
            if all(squares(gram, len(block.basis)) is not None for block, gram in grams):
                return values
        return None
    return None


def _null_equations(blocks: list[Block], solution: Array) -> list[dict[int, Rational]]:
    """Equations that keep each singular Gram matrix singular in the same directions.

    Rounding would otherwise make it indefinite. There are none if they would be too many to solve.
    """
    found, first = list[dict[int, Rational]](), 0
    for block in blocks:
        size, entries = len(block.basis), block.entries()
        if block.is_square and size:
            places = np.zeros((size, size), dtype=int)
            for column, (i, j) in enumerate(entries, first):
                places[i, j] = places[j, i] = column
            for vector in null_vectors(solution[places]):
                found += [{int(row[j]): value for j, value in vector.items()} for row in places]
        first += len(entries)
    return found if len(found) <= MAX_NULL_EQUATIONS else []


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
    gram = [(c, i == j) for c, (block, i, j) in enumerate(places) if block.is_square]
    entries += [(len(rows), c, 1.0) for c, on_diagonal in gram if on_diagonal]
    entries += [
        (len(rows) + 1 + k, c, -1.0 if on_diagonal else -(2**0.5))
        for k, (c, on_diagonal) in enumerate(gram)
    ]
    at_row, at_column, values = zip(*entries, strict=True)
    matrix = sparse.csc_matrix(
        (values, (at_row, at_column)), shape=(len(rows) + 1 + len(gram), len(places))
    )
    right = np.zeros(matrix.shape[0])
    right[len(rows)] = sum(on_diagonal for _, on_diagonal in gram)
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


def _grams(blocks: list[Block], values: list[Rational]) -> Iterator[tuple[Block, Gram]]:
    supply = iter(values)
    for block in blocks:
        yield block, {place: next(supply) for place in block.entries()}


def _terms(ring: Ring, blocks: list[Block], values: list[Rational]) -> list[Term] | None:
    """The squares, or None if a Gram matrix is not positive semidefinite."""
    terms: list[Term] = []
    for block, gram in _grams(blocks, values):
        basis = [ring.monomial(tuple((index, 1) for index in word)) for word in block.basis]
        factors, size = [(factor, 1) for factor in block.factors], len(basis)
        if not block.is_square:
            if multiple := sum((basis[i] * gram[i, i] for i in range(size)), ring.zero):
                terms.append((fmpq(1), [*factors, (multiple, 1)]))
            continue
        if (found := squares(gram, size)) is None:
            return None
        for weight, form in found:
            base = sum((basis[i] * coefficient for i, coefficient in form.items()), ring.zero)
            terms.append((weight, factors + ([] if base.is_one() else [(base, 2)])))
    return terms
