"""Writes a polynomial as a sum of evidently non-negative terms, by completing squares."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, product

from flint import fmpq

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.moves import Sum, Summand
from lvproof.kernel.algebra.nodes import NONNEGATIVE, NONPOSITIVE, POSITIVE, ZERO
from lvproof.kernel.algebra.ratio import Poly, Rational, coefficients, generators_of, terms_of
from lvproof.kernel.algebra.ring import Factor
from lvproof.search.arithmetic.cloud import Cloud
from lvproof.search.arithmetic.slack import inequalities, oriented
from lvproof.search.clock import Clock

Term = tuple[Rational, list[tuple[Poly, int]]]
MAX_TERMS = 1500
MAX_CALLS = 80
MAX_PAIRED = 30
SPLITTING, FACTORING = 0.03, 0.03


def as_sum(branch: Branch, total: Poly, terms: list[Term]) -> Sum:
    write = branch.ring.write
    summands = (
        Summand(Fraction(int(c.p), int(c.q)), tuple((write(base), power) for base, power in powers))
        for c, powers in terms
    )
    return Sum(write(total), tuple(summands))


def targets(branch: Branch) -> Iterator[tuple[Factor, Poly]]:
    """The polynomials that are assumed to be ≤ 0, the longest first."""
    for factor in sorted(branch.signs, key=lambda f: -len(f.poly)):
        if not factor.is_generator and not branch.ring.is_constant(factor):
            known = branch.known(factor)
            for side, signs in ((1, NONPOSITIVE), (-1, NONNEGATIVE)):
                if known <= signs:
                    yield factor, side * factor.poly


def sums(branch: Branch, clock: Clock) -> Iterator[Sum]:
    for factor, total in targets(branch):
        if (
            len(total) <= MAX_TERMS
            and (terms := Decomposer(branch, factor, clock).apart(total)) is not None
        ):
            yield as_sum(branch, total, terms)


def times(scale: Term, terms: list[Term]) -> list[Term]:
    return [(scale[0] * coefficient, scale[1] + powers) for coefficient, powers in terms]


class Decomposer:
    """Uses every assumption of the branch but the one on `target`."""

    def __init__(self, branch: Branch, target: Factor, clock: Clock) -> None:
        self.branch, self.ring, self.target, self.clock = branch, branch.ring, target, clock
        self.cloud = Cloud(branch, abstract=True, without=target)
        self.points = self.cloud.within_signs()
        self.calls = 0
        self._found: dict[str, list[Term] | None] = {}

    def nonnegative(self, poly: Poly) -> list[Term] | None:
        if poly.is_zero():
            return []
        key = str(poly)
        if key not in self._found:
            self._found[key] = None
            self.clock.check(FACTORING * len(poly))
            self._found[key] = self._by_factors(poly)
        return self._found[key]

    def _by_factors(self, poly: Poly) -> list[Term] | None:
        content, powers = self.ring.factor(poly)
        if any(self.branch.known(f) == ZERO and f is not self.target for f, _ in powers):
            return [(content, [(f.poly, power) for f, power in powers])]
        known, open_factors = [], []
        for factor, power in powers:
            base = (
                factor.poly
                if power % 2 == 0
                else None
                if factor is self.target
                else oriented(self.branch, factor)
            )
            if base is None:
                open_factors.append(factor.poly)
                known += [(factor.poly, power - 1)] if power > 1 else []
            else:
                known.append((base, power))
                content = content if base == factor.poly else -content
        side = 1 if content > 0 else -1
        if len(open_factors) > 3:
            return None
        for signs in product((1, -1), repeat=len(open_factors)):
            if (-1) ** signs.count(-1) != side:
                continue
            terms: list[Term] = [(abs(content), known)]
            for sign, base in zip(signs, open_factors, strict=True):
                if (parts := self.apart(sign * base)) is None:
                    break
                terms = [term for scale in terms for term in times(scale, parts)]
            else:
                return terms
        return None

    def apart(self, poly: Poly) -> list[Term] | None:
        """Terms for an irreducible polynomial."""
        self.calls += 1
        if self.calls > MAX_CALLS:
            return None
        self.clock.check(SPLITTING * (10 + len(poly)))
        total, size = self.cloud.evaluate(poly)
        if (self.points & (total < -1e-9 * size)).any():
            return None
        for scale, pieces in self._splittings(poly):
            found = [*scale]
            for factor, piece in pieces:
                if (terms := self.nonnegative(piece)) is None:
                    break
                found += times(factor, terms)
            else:
                return found
        return None

    def _splittings(self, poly: Poly) -> Iterator[tuple[list[Term], list[tuple[Term, Poly]]]]:
        """Ways to write it as finished terms plus multiples of polynomials still to be treated."""
        unit: Term = (fmpq(1), [])
        indices = sorted(
            generators_of(poly), key=lambda i: oriented(self.branch, self.ring.unit(i)) is not None
        )
        expansions = [(index, coefficients(poly, index)) for index in indices]
        for index, parts in expansions:
            half = len(parts) // 2
            if {k for k, part in enumerate(parts) if part} - {0} == {
                half,
                2 * half,
            } and self.branch.sign(parts[-1]) == POSITIVE:
                yield self._square(self.ring.poly(index) ** half, parts[-1], parts[half], parts[0])
        for index, parts in expansions:
            own = oriented(self.branch, self.ring.unit(index))
            side = 1 if own is None or own == self.ring.poly(index) else -1
            if own is not None or not any(parts[1::2]):
                base = self.ring.poly(index) * side
                yield (
                    [],
                    [
                        ((fmpq(1), [(base, k)] if k else []), part * side**k)
                        for k, part in enumerate(parts)
                        if part
                    ],
                )
        yield from self._by_pairs(poly)
        for factor, bound in inequalities(self.branch):
            if factor is not self.target and (division := divmod(poly, bound))[0]:
                yield [], [((fmpq(1), [(bound, 1)]), division[0]), (unit, division[1])]
        spare = [
            (c, m)
            for c, m in terms_of(poly)
            if c > 0 and self.branch.monomial_sign(m) <= NONNEGATIVE
        ]
        choices = [[(c, m) for c, m in spare if (index, 1) in m] for index in indices]
        for index, parts in expansions:
            choices.append(
                [(c, m) for c, m in spare if len(parts) > 3 and (index, len(parts) - 1) in m]
            )
            choices.append([(c, m) for c, m in spare if len(parts) > 3 and index not in dict(m)])
        for chosen in choices:
            dropped = sum((self.ring.monomial(m) * c for c, m in chosen), self.ring.zero)
            if chosen and dropped != poly:
                yield [], [(unit, poly - dropped), (unit, dropped)]

    def _by_pairs(self, poly: Poly) -> Iterator[tuple[list[Term], list[tuple[Term, Poly]]]]:
        """Cover its one negative term m by positive ones with u·v = m², as (u − m)²/u."""
        if len(poly) > MAX_PAIRED or sum(c < 0 for c in poly.coeffs()) != 1:
            return
        terms = [(c, self.ring.monomial(m)) for c, m in terms_of(poly)]
        (lack, middle), found, rest = min(terms, key=lambda term: term[0]), list[Term](), poly
        for (a, u), (b, v) in combinations(terms, 2):
            if lack < 0 < min(a, b) and u * v == middle**2 and self.branch.sign(u) == POSITIVE:
                share = min(a, b, -lack / 2)
                found.append((share, [(u - middle, 2), (u, -1)]))
                lack, rest = lack + 2 * share, rest - (u + v - 2 * middle) * share
        if lack == 0:
            yield found, [((fmpq(1), []), rest)]

    def _square(
        self, power: Poly, a: Poly, b: Poly, c: Poly
    ) -> tuple[list[Term], list[tuple[Term, Poly]]]:
        """a·w² + b·w + c is (2a·w + b)²/(4a) + (4ac − b²)/(4a), with common factors taken out."""
        common = a.gcd(b)
        reduced = a / common
        inner = 2 * reduced * power + b / common
        if self.branch.sign(common) != POSITIVE:
            common, reduced, inner = self.ring.one, a, 2 * a * power + b
        scale: Term = (
            (1 / (4 * reduced.leading_coefficient()), [])
            if reduced.is_constant()
            else (fmpq(1, 4), [(reduced, -1)])
        )
        content, factors = self.ring.factor(inner)
        square = (
            content**2,
            [(f.poly, 2 * k) for f, k in factors] + ([] if common.is_one() else [(common, 1)]),
        )
        return times(scale, [square]), [(scale, 4 * reduced * c - b * (b / common))]
