"""A fixed cloud of sample points on a branch, in floating point. It only guides the search."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

import numpy as np

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.constants import enclose
from lvproof.kernel.algebra.nodes import ZERO, Every, Literal, Node, literals
from lvproof.kernel.algebra.ratio import (
    Monomial,
    Poly,
    Ratio,
    Rational,
    coefficients,
    generators_of,
    terms_of,
)
from lvproof.kernel.algebra.ring import Factor, Generator
from lvproof.kernel.formulas import Signs
from lvproof.search.arithmetic.table import (
    IN_TURNS,
    PLACES,
    PLAIN,
    SIZE,
    Array,
    column,
    coordinates,
    directions,
)

MAX_SOLVED_DEGREE = 8
GENERATIONS = 8
MAX_REMEMBERED = 4096
# One branch repeats most factors of the last, at the same points.
_TABLED_SIGNS: dict[tuple[Factor, object, bool], Array] = {}


def present(branch: Branch) -> list[Factor]:
    """The factors that the branch's assumptions speak of."""
    parts = (part for node in branch.nodes() for part in literals(node))
    return list(dict.fromkeys(factor for part in parts for factor, _ in part.powers))


def functions_in(branch: Branch) -> list[Generator]:
    """The function values that vary, other than in what holds of them at every point."""
    generators = branch.ring.generators
    factors = (
        f
        for f in present(branch)
        if not f.is_generator or generators[f.generators[0]].kind != "exp"
    )
    indices = sorted({index for factor in factors for index in factor.generators})
    return [
        g
        for g in map(generators.__getitem__, indices)
        if g.kind not in ("symbol", "root") and not g.is_constant
    ]


def as_float(number: Rational) -> float:
    try:
        return int(number.p) / int(number.q)
    except OverflowError:
        return float("nan")


class Cloud:
    """Free generators take tabled values; the others are computed, or solved for from equations.

    If `abstract`, function values are free too, as they are to polynomial reasoning.
    """

    def __init__(
        self, branch: Branch, *, abstract: bool = False, without: Factor | None = None
    ) -> None:
        self.branch, self.ring, self.abstract = branch, branch.ring, abstract
        self.solved = {} if abstract else dict(branch.solved)
        self.free: set[int] = set()
        self._values: dict[int, Array] = {}
        self._signs: dict[Factor, Array] = {}
        self._names: dict[int, tuple[Signs, bool] | None] = {}
        self._without, self._plain = without, PLAIN
        self.valid = np.ones(SIZE, dtype=bool)
        with np.errstate(all="ignore"):
            self._break_cycles()
            self.bound = self._bind()
            self._check_solved_functions()

    def sources(self, index: int) -> set[int]:
        """All that a generator's value is computed from."""
        found: set[int] = set()
        stack = [index]
        while stack:
            current = stack.pop()
            generator = self.ring.generators[current]
            if current in self.free:
                continue
            direct = self._direct(self.solved.get(current, generator.argument))
            stack += direct - found
            found |= direct
        return found

    def _break_cycles(self) -> None:
        for index in sorted(self.branch.seen, reverse=True):
            generator = self.ring.generators[index]
            if generator.kind == "symbol" or generator.is_constant or index in self.solved:
                continue
            if self.abstract and generator.kind not in ("sin", "cos"):
                self.free.add(index)
        # A root whose radicand was eliminated in its favour is a coordinate in its own right.
        for index in self.solved:
            for inner in sorted(self._direct(self.solved[index])):
                if index in self.ring.generators[inner].within and inner not in self.solved:
                    self.free.add(inner)
                    if self.ring.generators[inner].kind != "root":
                        self.valid[:] = False
        for index in list(self.solved):
            if index in self.sources(index):
                del self.solved[index]
                self.free.add(index)
                self.valid[:] = False

    @staticmethod
    def _direct(value: Ratio) -> set[int]:
        return {*generators_of(value.top), *generators_of(value.bottom)}

    def is_free(self, index: int) -> bool:
        return index in self.free or (
            self.ring.generators[index].kind == "symbol" and index not in self.solved
        )

    def _bind(self) -> dict[int, Factor]:
        """Give each equation a free generator of its own to be solved for."""
        bound: dict[int, Factor] = {}
        used: set[int] = set()
        equations = [
            f for f, signs in self.branch.signs.items() if signs == ZERO and f is not self._without
        ]
        for factor in sorted(equations, key=lambda f: len(f.generators)):
            if self._is_relation(factor):
                continue
            inner = {i for index in factor.generators for i in self.sources(index)}
            degrees = factor.poly.degrees()
            choices = [i for i in factor.generators if self.is_free(i) and i not in used | inner]
            if (
                choices
                and degrees[best := min(choices, key=lambda i: (degrees[i], -i))]
                <= MAX_SOLVED_DEGREE
            ):
                bound[best] = factor
            used |= {*factor.generators, *inner}
        return bound

    def unsolved(self) -> list[Factor]:
        """The equations that the points satisfy only by chance."""
        equations = (f for f, signs in self.branch.signs.items() if signs == ZERO)
        return [f for f in equations if f not in self.bound.values() and not self._is_relation(f)]

    def _is_relation(self, factor: Factor) -> bool:
        """Whether the equation holds by the way its newest generator is computed."""
        newest = self.ring.generators[factor.generators[-1]]
        if self.is_free(newest.index):
            return False
        own = self.ring.poly(newest.index)
        if newest.kind == "root":
            return any(
                factor.poly == s * (own**newest.order + t * newest.argument.top)
                for s in (1, -1)
                for t in (1, -1)
            )
        if newest.kind == "sin":
            return bool(factor.poly == own**2 + self.ring.poly(newest.index - 1) ** 2 - 1)
        return self.ring.is_constant(factor)

    def _check_solved_functions(self) -> None:
        for index in self.solved:
            generator = self.ring.generators[index]
            if generator.kind != "symbol" and index not in self.free:
                if index in {
                    i for inner in generator.within - {index} for i in self.sources(inner)
                }:
                    self.valid[:] = False
                else:
                    self.valid &= np.isclose(
                        self._function(generator), self.value(index), rtol=1e-12, atol=1e-14
                    )

    def directions(self, index: int) -> Array:
        """The sign that a free generator has at each point."""
        return directions(index, self.branch.known(self.ring.unit(index)))

    def in_turns(self, index: int) -> Array:
        """Where an angle is measured in multiples of π, to land on the zeros of sin and cos."""
        return IN_TURNS & self._is_angle(index)

    def _is_angle(self, index: int) -> bool:
        return any(g.kind == "sin" and index in g.within for g in self.ring.generators)

    def value(self, index: int) -> Array:
        if index not in self._values:
            generator = self.ring.generators[index]
            if index in self.bound:
                self._values[index] = self._root(index)
            elif self.is_free(index):
                known = self.branch.known(self.ring.unit(index))
                self._values[index] = coordinates(index, known, self._is_angle(index))
            elif generator.is_constant:
                self._values[index] = np.full(
                    SIZE, float(enclose(self.ring, self.ring.poly(index)).mid())
                )
            elif index in self.solved:
                self._values[index] = self.quotient(self.solved[index])
            else:
                self._values[index] = self._function(generator)
        return self._values[index]

    def _function(self, generator: Generator) -> Array:
        operand = self.quotient(generator.argument)
        if self.abstract and generator.kind in ("sin", "cos"):
            # The two share a free angle. A cosine is made just before its sine.
            _, sizes, signs, zeros = column(generator.index - (generator.kind == "sin"))
            operand = np.where(zeros, np.pi * (signs < 0), sizes * signs)
        if generator.kind == "log":
            return np.where(operand == 0, 0.0, np.log(np.abs(operand)))
        if generator.kind == "root":
            return np.abs(operand) ** (1 / generator.order)
        if generator.kind == "exp":
            result = np.exp(operand / generator.order)
            return np.where(result > 1e-200, result, np.nan)
        result = np.sin(operand) if generator.kind == "sin" else np.cos(operand)
        return np.where(np.abs(result) < 1e-14, 0.0, result)

    def _root(self, index: int) -> Array:
        parts = np.array(
            [self.evaluate(part)[0] for part in coefficients(self.bound[index].poly, index)]
        )
        degree, monic = len(parts) - 1, -parts[:-1] / parts[-1]
        usable = np.isfinite(monic).all(axis=0)
        companion = np.zeros((SIZE, degree, degree))
        companion[:, 1:, :-1] = np.eye(degree - 1)
        companion[usable, :, -1] = monic.T[usable]
        roots = np.linalg.eigvals(companion)
        known = self.branch.known(self.ring.unit(index))
        good = (np.abs(roots.imag) < 1e-9) & np.isin(np.sign(roots.real), list(known))
        preference = np.where(
            good, np.roll(np.arange(SIZE * degree) * 7 % 11, index).reshape(SIZE, degree), -1
        )
        rows, picks = np.arange(SIZE), preference.argmax(axis=1)
        return np.where(usable & good[rows, picks], roots.real[rows, picks], np.nan)

    def quotient(self, value: Ratio) -> Array:
        (top, size), (bottom, scale) = self.evaluate(value.top), self.evaluate(value.bottom)
        top = np.where(np.abs(top) <= 1e-13 * size, 0.0, top)
        return np.where(np.abs(bottom) > 1e-11 * scale, top / bottom, np.nan)

    def evaluate(self, poly: Poly) -> tuple[Array, Array]:
        """Its values, and the sum of the sizes of its terms."""
        return self._sum(terms_of(poly))

    def _sum(self, terms: list[tuple[Rational, Monomial]]) -> tuple[Array, Array]:
        total, size = np.zeros(SIZE), np.zeros(SIZE)
        with np.errstate(all="ignore"):
            for coefficient, monomial in terms:
                term: Array = as_float(coefficient)
                for index, power in monomial:
                    term = term * (self.value(index) if power == 1 else self.value(index) ** power)
                total += term
                size += np.abs(term)
        return total, size

    def sign(self, factor: Factor) -> Array:
        """−1, 0 or 1 at each point, or NaN where rounding leaves a doubt."""
        if factor not in self._signs:
            columns = tuple(map(self._column_name, factor.generators))
            if None in columns:
                self._signs[factor] = self._sign(factor)
            else:
                key = factor, columns, bool(self.bound)
                if key not in _TABLED_SIGNS:
                    if len(_TABLED_SIGNS) >= MAX_REMEMBERED:
                        _TABLED_SIGNS.clear()
                    _TABLED_SIGNS[key] = self._sign(factor)
                self._signs[factor] = _TABLED_SIGNS[key]
        return self._signs[factor]

    def _column_name(self, index: int) -> tuple[Signs, bool] | None:
        """All that decides a generator's values, if they come straight from the table."""
        if index not in self._names:
            tabled = self._plain and self.is_free(index) and index not in self.bound
            self._names[index] = (
                (self.branch.known(self.ring.unit(index)), self._is_angle(index))
                if tabled
                else None
            )
        return self._names[index]

    def _sign(self, factor: Factor) -> Array:
        total, size = self._sum(factor.terms)
        exact = factor in self.bound.values() or (
            self.branch.signs.get(factor) == ZERO and self._is_relation(factor)
        )
        magnitude = np.abs(total)
        clear = magnitude > 1e-8 * size
        if self.bound:
            # A multiple root is found only roughly, and is then not zero by accident.
            clear &= magnitude > 1e-5
        if clear.all():
            return np.sign(total)
        modest = all(abs(coefficient) < 10**7 for coefficient, _ in factor.terms)
        zero = (size == 0) | (
            (magnitude <= 1e-11 * size) & (exact | (modest & (self._plain > PLACES)))
        )
        return np.where(
            np.isfinite(size), np.where(zero, 0.0, np.where(clear, np.sign(total), np.nan)), np.nan
        )

    def truth(self, node: Node) -> Array:
        """Where a node is clearly true."""
        if isinstance(node, Literal):
            signs = [
                self.sign(f) if power % 2 else np.abs(self.sign(f)) for f, power in node.powers
            ]
            product = reduce(np.multiply, signs) if signs else np.ones(SIZE)
            found = [product == sign for sign in node.signs]
            return reduce(np.logical_or, found) if found else np.zeros(SIZE, dtype=bool)
        if isinstance(node, Every):
            return self.satisfying(node.parts)
        return np.logical_or.reduce([np.zeros(SIZE, dtype=bool), *map(self.truth, node.parts)])

    def satisfying(self, nodes: Iterable[Node]) -> Array:
        found = self.valid.copy()
        for node in nodes:
            if np.count_nonzero(found):
                found &= self.truth(node)
        return found

    def shortfall(self, node: Node) -> Array:
        """How far a node is from true, on a scale from 0 to 1."""
        if not isinstance(node, Literal):
            parts = [self.shortfall(part) for part in node.parts]
            return (
                sum(parts, np.zeros(SIZE))
                if isinstance(node, Every)
                else np.min(parts, axis=0, initial=1)
            )
        nearest = np.ones(SIZE)
        for factor, _ in node.powers:
            total, size = self._sum(factor.terms)
            nearest = np.fmin(nearest, np.abs(total) / (size + 1e-300))
        return np.where(self.truth(node), 0, 0.05 + nearest)

    def climb(self) -> bool:
        """Breed the best points for a while. Return whether one comes to satisfy the branch."""
        nodes, rng = self.branch.nodes(), np.random.default_rng(0)
        with np.errstate(all="ignore"):
            for generation in range(GENERATIONS):
                scores = sum(
                    (self.shortfall(node) for node in nodes), np.where(self.valid, 0, np.inf)
                )
                if not self.valid.any() or scores.min() == 0:
                    return bool(self.valid.any())
                parents = np.resize(np.argsort(scores, kind="stable")[: SIZE // 20], SIZE)
                spread = np.resize([2.0, 0.5, 0.5, 0.1, 0.1, 0.02, 0.0], SIZE) / (
                    1 + generation / 4
                )
                free = {
                    i: v for i, v in self._values.items() if self.is_free(i) and i not in self.bound
                }
                moved = {
                    i: v[parents] * np.exp(spread * rng.normal(size=SIZE)) for i, v in free.items()
                }
                self.move_to(moved)
        return False

    def move_to(self, values: dict[int, Array]) -> None:
        """Give new values to the free generators."""
        # At extreme sizes rounding would pass for a counterexample.
        self._values = {
            i: np.sign(v) * np.clip(np.abs(v), 1e-4, 1e5)
            for i, v in values.items()
            if i not in self.bound
        }
        self._signs, self._names, self._plain = {}, {}, 0
        self._check_solved_functions()

    def within_signs(self) -> Array:
        """The points at which every single factor has its assumed sign."""
        chosen = sorted(
            (f for f in self.branch.signs if f is not self._without), key=lambda f: len(f.poly)
        )
        return self.satisfying(Literal(((f, 1),), self.branch.signs[f]) for f in chosen)
