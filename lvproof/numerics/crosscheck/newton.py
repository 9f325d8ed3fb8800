"""Solving equations numerically, to any accuracy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from mpmath import iv, mp

from lvproof.kernel.claims import Model
from lvproof.kernel.terms import Term
from lvproof.numerics.crosscheck.evaluation import Site
from lvproof.numerics.crosscheck.intervals import (
    Interval,
    Real,
    Unclear,
    Undefined,
    accuracy,
    accuracy_of,
    enclose,
    middle,
    power_of_two,
    to_fraction,
    widen,
)

ROUGH_BITS = 48
_MOST_STEPS = 24
_MOST_POOR_STEPS = 5
_FARTHEST = 2**80
# A double step reaches a double root as fast as a single step reaches a simple one.
_STEP_LENGTHS = (1, 2, 0.5, 0.125, 0.01)


@dataclass(frozen=True)
class Equations:
    """Each of `gaps` is to be zero. There may be more or fewer than there are `unknowns`."""

    model: Model
    gaps: tuple[Term, ...]
    unknowns: tuple[str, ...]

    def solve(
        self, given: Mapping[str, Interval], start: Sequence[Real], bits: int
    ) -> list[Real] | None:
        """Where the steps from `start` fall below 2^-bits, or None. Check that it is a root."""
        with accuracy_of(2 * bits):
            try:
                return self._iterate(given, [mp.mpf(value) for value in start], bits)
            except (Undefined, Unclear, ZeroDivisionError):
                return None

    def enclosure(
        self, given: Mapping[str, Interval], rough: Sequence[Real], bits: int
    ) -> dict[str, Interval]:
        """Intervals of about 2^-bits around the root near `rough`."""
        root = self.solve(given, rough, bits + 16)
        if root is None:
            raise Unclear
        with accuracy_of(2 * bits):
            pairs = zip(self.unknowns, root, strict=True)
            return {name: widen(value, power_of_two(-bits)) for name, value in pairs}

    def _iterate(
        self, given: Mapping[str, Interval], point: list[Real], bits: int
    ) -> list[Real] | None:
        residual = self._residual(given, point)
        tolerance = power_of_two(-bits)
        poor_steps = 0
        for _ in range(_MOST_STEPS):
            if not any(residual):
                return point
            step = self._step(given, point, residual, tolerance / 256)
            if max(map(abs, step)) < tolerance:
                return [value - by for value, by in zip(point, step, strict=True)]
            before = mp.fdot(residual, residual)
            better = self._line_search(given, point, step, before)
            if better is None or poor_steps == _MOST_POOR_STEPS:
                return None
            point, residual = better
            poor_steps += mp.fdot(residual, residual) > before / 4
        return None

    def _residual(self, given: Mapping[str, Interval], point: Sequence[Real]) -> list[Real]:
        if max(map(abs, point)) > _FARTHEST:
            raise Unclear
        values = dict(zip(self.unknowns, map(iv.mpf, point), strict=True))
        site = Site(self.model, {**given, **values})
        return [middle(site.real(site.value(gap))) for gap in self.gaps]

    def _step(
        self, given: Mapping[str, Interval], point: list[Real], residual: list[Real], nudge: Real
    ) -> list[Real]:
        """The shortest step that solves the linearised equations, by least squares."""
        columns = []
        for index, value in enumerate(point):
            moved = self._residual(given, [*point[:index], value + nudge, *point[index + 1 :]])
            columns.append([(new - old) / nudge for new, old in zip(moved, residual, strict=True)])
        normal = [[mp.fdot(left, right) for right in columns] for left in columns]
        # Levenberg's damping, slight enough to matter only where the solutions form a family.
        damping = max(row[index] for index, row in enumerate(normal)) * power_of_two(-accuracy())
        damping += mp.fdot(residual, residual) * power_of_two(-40)
        for index, row in enumerate(normal):
            row[index] += damping
        slopes = [mp.fdot(column, residual) for column in columns]
        if len(point) == 1:
            return [slopes[0] / normal[0][0]]
        return list(mp.lu_solve(normal, slopes))

    def _line_search(
        self, given: Mapping[str, Interval], point: list[Real], step: list[Real], to_beat: Real
    ) -> tuple[list[Real], list[Real]] | None:
        best, least = None, to_beat * 0.99
        for length in _STEP_LENGTHS:
            trial = [value - length * by for value, by in zip(point, step, strict=True)]
            try:
                residual = self._residual(given, trial)
            except (Undefined, Unclear):
                continue
            if (total := mp.fdot(residual, residual)) < least:
                best, least = (trial, residual), total
            if best is not None and (length != 1 or least < to_beat / 1000):
                break
        return best


def simple_fraction_near(value: Real) -> Fraction | None:
    """The fraction with a small denominator that a rough solution seems to be."""
    if abs(value) < power_of_two(8 - ROUGH_BITS):
        return Fraction(0)
    fraction = to_fraction(value).limit_denominator(10_000)
    close = abs(middle(enclose(fraction)) - value) < power_of_two(8 - ROUGH_BITS)
    return fraction if close else None
