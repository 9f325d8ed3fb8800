"""Splits a regime where an equilibrium without a closed form changes in number or in type.

The thresholds come from eliminating its index. Which of them matter is seen by sampling.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from sympy import Expr

from lvproof.analysis.algebra.sampling import draw
from lvproof.analysis.algebra.signs import (
    ZERO,
    Cell,
    Reasoner,
    equations_in,
    factored,
    factors_in,
    formula_of,
    given_signs,
    simplicity,
    size,
)
from lvproof.analysis.equilibria.linearisation import Local
from lvproof.analysis.equilibria.listing import Rest
from lvproof.analysis.equilibria.solving import powers_of
from lvproof.kernel.algebra.opaque import Opaque, tidy
from lvproof.kernel.formulas import FALSE, TRUE, Formula, all_of, at, both, conjuncts, symbols_in
from lvproof.kernel.spectrum import Counts
from lvproof.kernel.system import partial
from lvproof.search.arithmetic.table import Array
from lvproof.search.flows.against.simulation import Values, compiled, margin
from lvproof.search.flows.expressions import solved_equations

READABLE_THRESHOLD = 400
SAMPLES = 1500
_SPREAD = 6.0
_DEEPEST = 3
_PLAIN_THRESHOLD = 6
_BISECTIONS = 30
_SIZES = np.geomspace(1e-12, 1e12, 400)
_GRID = np.concatenate([-_SIZES[::-1], _SIZES])
# The type of each root, or None where it was not told.
Roots = tuple[Counts | None, ...]


def is_countable(rest: Rest) -> bool:
    return rest.implicit and rest.near is None and len(rest.indices) == len(rest.equations) == 1


def eliminated(rest: Rest, condition: Expr) -> list[Expr]:
    """Factors in the parameters, one of which is 0 wherever the condition is 0 at a root."""
    if not is_countable(rest) or rest.indices[0] not in symbols_in(condition):
        return []
    (equation,), (index,) = rest.equations, rest.indices
    if not powers_of(equation, index) or not powers_of(condition, index):
        return []
    field = Opaque([equation, condition, index])
    first, second = field.ratio(equation).top, field.ratio(condition).top
    if len(first) * len(second) > 4 * READABLE_THRESHOLD:
        return []
    resultant = field.expanded(first.resultant(second, field.unknowns.index(index)))
    return [factor for factor, _ in factored(resultant)[1] if size(factor) <= READABLE_THRESHOLD]


def folds(rest: Rest) -> list[Expr]:
    return eliminated(rest, partial(rest.equations[0], rest.indices[0]).expand())


class Census:
    """The roots that one equilibrium's index has, in one regime after another."""

    def __init__(self, reasoner: Reasoner, site: Local) -> None:
        self.reasoner, self.site, rest = reasoner, site, site.rest
        (self.equation,), (self.index,) = rest.equations, rest.indices
        edges = [f for f in factors_in(rest.when) if f != self.equation]
        changes = [f for kind in site.kinds for f in factors_in(kind.when) if f != self.equation]
        found = [f for part in powers_of(self.equation, self.index) for f, _ in factored(part)[1]]
        found += [f for own in dict.fromkeys(edges + changes) for f in eliminated(rest, own)]
        self.thresholds = sorted({*found, *folds(rest)}, key=simplicity)

    def split(self, cell: Cell, depth: int = _DEEPEST) -> Iterator[tuple[Cell, Roots | None]]:
        """Cells that partition this one, each with the roots that all its samples have."""
        values = draw(self.reasoner, formula_of(cell), TRUE, SAMPLES, _SPREAD)
        if values is None or given_signs(self.site.rest.when, cell) == FALSE:
            yield cell, None
            return
        seen = self._roots(values, cell)
        factor = self._telling(values, seen, cell) if depth and _impurity(seen) else None
        if factor is None and depth:
            factor = self._touched(cell)
        if factor is None:
            yield cell, _common(seen)
            return
        signs = self.reasoner.signs(formula_of(cell), factor)
        sides = {
            sign: list(self.split(cell | {factor: frozenset({sign})}, depth - 1))
            for sign in sorted(signs - {0})
        }
        yield from sides.get(-1, ())
        if 0 in signs:
            yield from self._boundary(cell | {factor: ZERO}, factor, sides, depth - 1)
        yield from sides.get(1, ())

    def _boundary(
        self,
        cell: Cell,
        factor: Expr,
        sides: dict[int, list[tuple[Cell, Roots | None]]],
        depth: int,
    ) -> Iterator[tuple[Cell, Roots | None]]:
        """Samples miss a double root or a zero eigenvalue, so there the two sides tell."""
        rest = self.site.rest
        critical = [
            kind.counts
            for kind in self.site.kinds
            if any(factor in eliminated(rest, own) for own in equations_in(kind.when))
        ]
        if not critical and factor not in folds(rest):
            yield from self.split(cell, depth)
            return
        beside = [roots for own in sides.values() for _, roots in own]
        sizes = {len(roots) for roots in beside if roots is not None}
        number = sum(sizes) // len(sizes) if sizes and max(sizes) - min(sizes) in (0, 2) else None
        if number == 1 and len(critical) == 1:
            yield cell, (critical[0],)
        else:
            yield cell, None if number is None else (None,) * number

    def _touched(self, cell: Cell) -> Expr | None:
        """A threshold within the cell that changes nothing, but on which the type is another."""
        for kind in self.site.kinds:
            factors = (
                f for own in equations_in(kind.when) for f in eliminated(self.site.rest, own)
            )
            for factor in (f for f in factors if f not in cell and size(f) <= _PLAIN_THRESHOLD):
                if self.reasoner.has_example(both(kind.when, formula_of(cell | {factor: ZERO}))):
                    return factor
        return None

    def _telling(self, values: Values, seen: Sequence[Roots], cell: Cell) -> Expr | None:
        """The threshold that best parts samples with different roots."""
        scores = {}
        for factor in (factor for factor in self.thresholds if factor not in cell):
            above = np.broadcast_to(compiled(factor)(values) > 0, len(seen))
            halves = [[r for r, own in zip(seen, above, strict=True) if own == s] for s in (0, 1)]
            if all(halves):
                scores[factor] = sorted(map(_impurity, halves))
        useful = [factor for factor, score in scores.items() if not score[0]]
        return min(useful, key=lambda factor: bool(scores[factor][1]), default=None)

    def _roots(self, values: Values, cell: Cell) -> list[Roots]:
        # On a threshold a root may be exactly 0, where rounding would put it on either side.
        solved = solved_equations(self.reasoner.system, formula_of(cell))
        function = compiled(tidy(at(self.equation, solved)) if solved else self.equation)
        count = len(next(iter(values.values())))
        with np.errstate(all="ignore"):
            signs = np.sign(function(values | {self.index: _GRID[:, None]}) + np.zeros(count))
            steps, samples = np.nonzero(signs[:-1] * signs[1:] < 0)
            at_roots = {x: own[samples] for x, own in values.items()}
            low, high = _GRID[steps], _GRID[steps + 1]
            for _ in range(_BISECTIONS):
                middle = (low + high) / 2
                below = np.sign(function(at_roots | {self.index: middle})) == signs[steps, samples]
                low, high = np.where(below, middle, low), np.where(below, high, middle)
            at_roots[self.index] = low

            def holds(formula: Formula) -> Array:
                parts = conjuncts(given_signs(formula, cell))
                others = all_of(part for part in parts if equations_in(part) != [self.equation])
                return np.broadcast_to(margin(others)(at_roots) > 0, len(low))

            kinds = [(kind.counts, holds(kind.when)) for kind in self.site.kinds]
            found: list[list[Counts | None]] = [[] for _ in range(count)]
            for root in np.flatnonzero(holds(self.site.rest.when)):
                found[samples[root]].append(next((c for c, own in kinds if own[root]), None))
        return [tuple(sorted(roots, key=str)) for roots in found]


def _impurity(seen: Sequence[Roots]) -> int:
    """How many samples differ from the commonest. The grid may miss the roots of a few."""
    usual = Counter(seen).most_common(1)[0][0]
    others = [roots for roots in seen if roots != usual]
    is_missed = all(len(roots) < len(usual) or None in roots for roots in others)
    return 0 if is_missed and len(others) <= len(seen) // 25 else len(others)


def _common(seen: Sequence[Roots]) -> Roots | None:
    for view in (seen, [(None,) * len(roots) for roots in seen]):
        if not _impurity(view):
            return Counter(view).most_common(1)[0][0]
    return None
