"""Lyapunov functions of high degree and few terms, for a polynomial field with numbers.

V and −dV/dt are to be sums of squares. Linear programmes first find the terms that the signs force
to 0, which leaves a small semidefinite programme (Permenter and Parrilo, 2018).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import sympy
from flint import fmpq, fmpq_mat
from sympy import Expr, Symbol

from lvproof.kernel.algebra.ratio import Rational, as_number
from lvproof.kernel.flows.forms import Exponents, monomial, polynomial_terms
from lvproof.search.arithmetic.newton import doubled, mixed, narrowed, tiers, words_for
from lvproof.search.arithmetic.semidefinite import Block, Word, exact_solution, word_of
from lvproof.search.clock import Clock
from lvproof.search.flows.guesses.supports import supports
from lvproof.search.flows.guesses.templates import exponents

Polynomial = dict[Exponents, Rational]
# The coefficient of each monomial, as a combination of the unknowns.
Linear = dict[Exponents, dict[int, Rational]]
HIGHEST_DEGREE = 12
MAX_UNKNOWNS = 700
SMALL_SIDE, MAX_SIDE = 22, 44


@dataclass(frozen=True)
class Face:
    """V is a combination of `functions`. `sums` has V and −dV/dt, and `words` what each may be
    a sum of squares of."""

    functions: list[Polynomial]
    sums: list[Linear]
    words: list[list[Exponents]]

    @property
    def side(self) -> int:
        return max(map(len, self.words))


def lyapunov_functions(
    field: Sequence[Expr], variables: Sequence[Symbol], clock: Clock
) -> Iterator[Expr]:
    """About the origin: of the terms that the field's own suggest, or of all up to some degree."""
    terms = [polynomial_terms(rate, variables) for rate in field]
    if not all(own is not None and all(c.is_Rational for c in own.values()) for own in terms):
        return
    rates = [{m: fmpq(c.p, c.q) for m, c in (own or {}).items()} for own in terms]
    size = len(variables)
    suggested = [m for m in exponents(size, 2, HIGHEST_DEGREE) if _is_suggested(m, rates)]
    dense = [exponents(size, 2, degree) for degree in (4, 6, HIGHEST_DEGREE)]
    tried: list[list[Exponents]] = []
    lower = ([m for m in suggested if sum(m) <= degree] for degree in (6, 8))
    for basis in (_integrated(rates), dense[0], suggested, *lower, *dense[1:]):
        whole = _reduced(basis, rates, clock) if 0 < len(basis) <= MAX_UNKNOWNS else None
        for face in _faces(whole, rates, clock) if whole else ():
            if (terms_used := sorted(face.sums[0])) not in tried:
                tried.append(terms_used)
                if found := _interior(face, clock):
                    scale = min(abs(c) for c in found.values())
                    parts = (
                        as_number(c / scale) * monomial(variables, m) for m, c in found.items()
                    )
                    yield sympy.Add(*parts)


def _faces(whole: Face, rates: Sequence[Polynomial], clock: Clock) -> Iterator[Face]:
    """Parts of a face with few terms, unless it is small, and then all of it."""
    if whole.side > SMALL_SIDE:
        losses = [_loss(function, rates) for function in whole.functions]
        if not (found := list(supports(whole.functions, losses, clock))):
            return
        yield from filter(None, (_reduced(basis, rates, clock) for basis in reversed(found)))
    yield whole


def _integrated(rates: Sequence[Polynomial]) -> list[Exponents]:
    """The terms that V has if each rate is a monomial times a derivative of V, or two such."""
    size, found = len(rates), set[Exponents]()
    for rate, j in product(rates, range(size)):
        common = [min(column) for column in zip(*rate, strict=True)]
        is_own = rate is rates[j]
        divisors = product(*(range(0, power + 1, 2) if is_own else [power] for power in common))
        for divisor, term in product(divisors, rate):
            found.add(
                tuple(p - q + (k == j) for k, (p, q) in enumerate(zip(term, divisor, strict=True)))
            )
    axes = (
        tuple(p * (k == j) for k in range(size))
        for j in range(size)
        for p in range(2, HIGHEST_DEGREE + 1, 2)
    )
    return sorted({*(m for m in found if 2 <= sum(m) <= HIGHEST_DEGREE), *axes})


def _is_suggested(powers: Exponents, rates: Sequence[Polynomial]) -> bool:
    """A field that a gradient gives rise to has a multiple of each term of that gradient."""
    slopes = (
        tuple(p - (k == j) for k, p in enumerate(powers)) for j, own in enumerate(powers) if own
    )
    return all(
        any(all(map(int.__le__, slope, term)) for rate in rates for term in rate)
        for slope in slopes
    )


def _loss(function: Polynomial, rates: Sequence[Polynomial]) -> Polynomial:
    found: Polynomial = defaultdict(fmpq)
    for powers, a in function.items():
        for j, rate in enumerate(rates):
            for term, b in rate.items() if powers[j] else ():
                key = tuple(
                    p + q - (k == j) for k, (p, q) in enumerate(zip(powers, term, strict=True))
                )
                found[key] -= a * b * powers[j]
    return {key: value for key, value in found.items() if value}


def _linear(polynomials: Sequence[Polynomial]) -> Linear:
    rows: Linear = defaultdict(dict)
    for place, polynomial in enumerate(polynomials):
        for powers, value in polynomial.items():
            rows[powers][place] = value
    return dict(rows)


def _reduced(basis: Sequence[Exponents], rates: Sequence[Polynomial], clock: Clock) -> Face | None:
    functions = [{powers: fmpq(1)} for powers in basis]
    words: list[list[Exponents]] = []
    while functions:
        clock.check(sum(map(len, functions)) * sum(map(len, rates)) / 150)
        sums = [_linear(functions), _linear([_loss(function, rates) for function in functions])]
        words = [
            narrowed(words[k], own, clock) if words else words_for(own, clock)
            for k, own in enumerate(sums)
        ]
        if not all(any(w[j] == sum(w) for w in words[0]) for j in range(len(rates))):
            return None  # It would vanish on an axis.
        zeros, signs = list[dict[int, Rational]](), list[dict[int, Rational]]()
        for own, kept in zip(sums, words, strict=True):
            squares = set(map(doubled, kept))
            for powers, is_mixed in zip(own, mixed(kept, own, clock), strict=True):
                if not is_mixed:
                    (signs if powers in squares else zeros).append(own[powers])
        zeros = zeros or _forced(signs, len(functions), clock)
        if not zeros:
            return Face(functions, sums, words)
        functions = _within(functions, zeros, clock)
    return None


def _forced(
    signs: list[dict[int, Rational]], count: int, clock: Clock
) -> list[dict[int, Rational]]:
    """Those of the forms that are 0 wherever all of them are ≥ 0."""
    from scipy.optimize import linprog

    clock.check(3 + len(signs) * count / 2000)
    matrix = np.zeros((len(signs), count))
    for place, row in enumerate(signs):
        matrix[place, list(row)] = [float(value) for value in row.values()]
    matrix /= np.abs(matrix).max(axis=1, keepdims=True)
    found = linprog(
        np.concatenate([np.zeros(count), -np.ones(len(signs))]),
        np.hstack([-matrix, np.eye(len(signs))]),
        np.zeros(len(signs)),
        bounds=[(None, None)] * count + [(0, 1)] * len(signs),
    )
    return (
        [row for row, room in zip(signs, found.x[count:], strict=True) if room < 0.5]
        if found.success
        else []
    )


def _within(
    functions: list[Polynomial], zeros: list[dict[int, Rational]], clock: Clock
) -> list[Polynomial]:
    """A basis of the combinations on which these forms vanish."""
    if alone := {place for row in zeros if len(row) == 1 for place in row}:
        return [function for place, function in enumerate(functions) if place not in alone]
    used = sorted({place for row in zeros for place in row})
    clock.check(len(zeros) * len(used) / 500)
    reduced, rank = fmpq_mat([[row.get(place, 0) for place in used] for row in zeros]).rref()
    rows = [dict(zip(used, row, strict=True)) for row in reduced.tolist()[:rank]]
    pivots = {next(place for place in used if row[place]): row for row in rows}
    found = []
    for place in (place for place in range(len(functions)) if place not in pivots):
        weights = {place: fmpq(1)} | {k: -row[place] for k, row in pivots.items() if row.get(place)}
        found.append(_combined(functions, weights))
    return found


def _combined(functions: Sequence[Polynomial], weights: dict[int, Rational]) -> Polynomial:
    found: Polynomial = defaultdict(fmpq)
    for place, weight in weights.items():
        for powers, value in functions[place].items():
            found[powers] += weight * value
    return {powers: value for powers, value in found.items() if value}


@dataclass
class _Unknowns(Block):
    """Free multiples of given columns."""

    columns: list[list[tuple[Word, Rational]]]

    def column(self, i: int, j: int) -> Iterator[tuple[Word, Rational]]:
        return iter(self.columns[j])


def _interior(face: Face, clock: Clock) -> Polynomial | None:
    functions, sums, words = face.functions, face.sums, face.words
    if len(functions) == 1:
        (function,) = functions
        side = next((c for m, c in sorted(function.items()) if max(m) == sum(m)), fmpq(1))
        return _combined(functions, {0: side})
    words = [
        next(iter(tiers(own, rows)), []) if face.side > SMALL_SIDE else own
        for own, rows in zip(words, sums, strict=True)
    ]
    if not all(0 < len(own) <= MAX_SIDE for own in words):
        return None
    # A generator that is no variable keeps the two identities apart.
    size, columns = len(words[0][0]), [list[tuple[Word, Rational]]() for _ in functions]
    blocks: list[Block] = [_Unknowns([], [()] * len(functions), False, [], columns)]
    for mark, (rows, own) in enumerate(zip(sums, words, strict=True), size):
        blocks.append(Block([], list(map(word_of, own)), True, [(fmpq(-1), (mark,))]))
        for powers, row in rows.items():
            for place, value in row.items():
                columns[place].append(((*word_of(powers), mark), value))
    values = exact_solution(blocks, clock)
    return (values and _combined(functions, dict(enumerate(values[: len(functions)])))) or None
