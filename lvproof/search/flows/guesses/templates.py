"""Polynomials with unknown coefficients, found by semidefinite programming in floating point.

The result is only a guess, rounded to short fractions, which the kernel's rules then check.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np
import sympy
from sympy import Expr, S, Symbol

from lvproof.kernel.flows.forms import Exponents, monomial, polynomial_terms
from lvproof.kernel.formulas import at
from lvproof.search.arithmetic.semidefinite import price
from lvproof.search.clock import Clock

Numeric = dict[Exponents, float]
MAX_GRAM_SIZE = 36


def numeric(expression: Expr, variables: Sequence[Symbol]) -> Numeric | None:
    terms = polynomial_terms(expression, variables)
    if terms is None or not all(c.is_Rational for c in terms.values()):
        return None
    return {powers: float(c) for powers, c in terms.items()}


def exponents(size: int, lowest: int, highest: int) -> list[Exponents]:
    words = (
        w for k in range(lowest, highest + 1) for w in combinations_with_replacement(range(size), k)
    )
    return [tuple(word.count(index) for index in range(size)) for word in words]


def _degree(polynomial: Numeric) -> int:
    return max(map(sum, polynomial), default=0)


class Template:
    """Σ cₖ·basis[k], with conditions that are linear in the cₖ."""

    def __init__(
        self,
        variables: Sequence[Symbol],
        lowest: int,
        highest: int,
        corners: Sequence[dict[Symbol, Expr]] = ({},),
    ) -> None:
        self.variables, self.size, self.corners = variables, len(variables), corners
        self.basis = [
            monomial(variables, powers) for powers in exponents(self.size, lowest, highest)
        ]
        self.usable = True
        self._unknowns = len(self.basis)
        self._rows: list[tuple[dict[int, float], float]] = []
        self._grams: list[tuple[int, int]] = []

    def require(
        self, images: Sequence[Expr], floor: Expr = S.Zero, where: Sequence[Expr] = ()
    ) -> None:
        """Ask for Σ cₖ·images[k] ≥ floor wherever each of `where` is ≥ 0, at every corner."""
        cases = (
            tuple(tuple(at(e, c) for e in part) for part in (images, where)) for c in self.corners
        )
        for own, bounds in dict.fromkeys(cases):
            self._require(own, floor, bounds)

    def _require(self, images: Sequence[Expr], floor: Expr, where: Sequence[Expr]) -> None:
        columns = [numeric(image, self.variables) for image in (*images, floor)]
        if any(column is None for column in columns):
            self.usable = False
            return
        *parts, target = (column or {} for column in columns)
        bounds = [bound for e in (S.One, *where) if (bound := numeric(e, self.variables))]
        half = (max(map(_degree, [*parts, target, *bounds])) + 1) // 2
        rows: dict[Exponents, dict[int, float]] = defaultdict(dict)
        for place, part in enumerate(parts):
            for powers, value in part.items():
                rows[powers][place] = value
        for bound in bounds:
            self._subtract_squares(
                rows, bound, exponents(self.size, 0, half - (_degree(bound) + 1) // 2)
            )
        self._rows += [(rows[powers], target.get(powers, 0.0)) for powers in {**rows, **target}]

    def _subtract_squares(
        self, rows: dict[Exponents, dict[int, float]], bound: Numeric, words: list[Exponents]
    ) -> None:
        self.usable &= len(words) <= MAX_GRAM_SIZE
        self._grams.append((self._unknowns, len(words)))
        scale = max(map(abs, bound.values()))
        for j, second in enumerate(words if self.usable else ()):
            for i, first in enumerate(words[: j + 1]):
                for powers, value in bound.items():
                    key = tuple(map(sum, zip(first, second, powers, strict=True)))
                    rows[key][self._unknowns] = -value / scale * (1 if i == j else 2**0.5)
                self._unknowns += 1

    def solutions(self, clock: Clock) -> Iterator[Expr]:
        """One solution, rounded more and more finely."""
        if not self.usable:
            return
        clock.check(len(self.basis) + price(len(self._rows), [side for _, side in self._grams]))
        import clarabel
        from scipy import sparse

        count, free = len(self._rows), len(self.basis)
        entries = [
            (r, c, value) for r, (row, _) in enumerate(self._rows) for c, value in row.items()
        ]
        entries += [(count + k - free, k, -1.0) for k in range(free, self._unknowns)]
        at_row, at_column, values = zip(*entries, strict=True)
        matrix = sparse.csc_matrix(
            (values, (at_row, at_column)), shape=(count + self._unknowns - free, self._unknowns)
        )
        right = np.array([value for _, value in self._rows] + [0.0] * (self._unknowns - free))
        cones = [
            clarabel.ZeroConeT(count),
            *(clarabel.PSDTriangleConeT(size) for _, size in self._grams),
        ]
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_iter, settings.time_limit = False, 60, max(clock.left, 0.01)
        nothing = sparse.csc_matrix((self._unknowns, self._unknowns))
        result = clarabel.DefaultSolver(
            nothing, np.zeros(self._unknowns), matrix, right, cones, settings
        ).solve()
        found = np.array(result.x[:free])
        if str(result.status) in ("Solved", "AlmostSolved") and np.abs(found).max() > 0:
            found /= np.abs(found).max()
            for grid in (20, 1000, 10**5):
                shares = (sympy.Rational(round(Fraction(value) * grid), grid) for value in found)
                yield sympy.Add(
                    *(share * word for share, word in zip(shares, self.basis, strict=True))
                )
