"""Follows solutions in floating point, to choose which statements are worth trying to prove."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from sympy import Expr, Symbol

from lvproof.analysis.algebra.sampling import RUNS
from lvproof.analysis.algebra.signs import factored
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.system import System
from lvproof.numerics.ensembles import HUGE, follow_together
from lvproof.search.arithmetic.table import Array
from lvproof.search.flows.against.simulation import Values, compiled

STEPS = 600


@dataclass(frozen=True)
class Runs:
    """Some solutions. Each array in `values` has a row for each step and a column for each run."""

    times: Array
    values: Values

    def of(self, expression: Expr) -> Array:
        with np.errstate(all="ignore"):
            return compiled(expression)(self.values) + 0 * self.times

    def _extremes(self, series: Array, pick: Callable[..., Array], blank: float) -> list[Array]:
        """Over the second quarter of each run, and over its second half."""
        end = self.times[-1]
        windows = ((self.times >= end / 4) & (self.times <= end / 2), self.times >= end / 2)
        return [pick(series, axis=0, where=window, initial=blank) for window in windows]

    def vanishes(self, expression: Expr) -> Array:
        """For each run, whether the expression seems to tend to 0."""
        series = np.abs(self.of(expression))
        early, late = self._extremes(series, np.max, 0)
        return (late < 0.8 * early) | (late <= 1e-3 * series.max(axis=0))

    def persists(self, expression: Expr) -> Array:
        """For each run, whether the expression seems to stay away from 0."""
        early, late = self._extremes(np.abs(self.of(expression)), np.min, np.inf)
        return late > early / 100

    def escapes(self, expression: Expr) -> Array:
        """For each run, whether the expression seems unbounded."""
        series = np.abs(self.of(expression))
        early, late = self._extremes(series, np.max, 0)
        growing = (late > 1.25 * early) & (late >= series.max(axis=0)) & (late > 10)
        return growing | (late >= HUGE)

    def explodes(self, expression: Expr) -> Array:
        """For each run, whether the expression seems to tend to infinity, and to take for ever."""
        early, late = self._extremes(self.of(expression), np.min, np.inf)
        return self.escapes(expression) & (early > 0) & (late > 1.25 * early) & ~self.ends_early

    @property
    def ends_early(self) -> Array:
        """For each run, whether its time seems to converge."""
        end = self.times[-1]
        last_step = (self.times < end).sum(axis=0)
        return self.times[last_step * 2 // 3, np.arange(len(end))] > 0.97 * end


def simulate(system: System, starts: Sequence[Values], positive: Sequence[Symbol]) -> list[Runs]:
    """All the runs at once, each with a step of its own."""
    start = {x: np.concatenate([own[x] for own in starts]) for x in starts[0]}
    times, states = _integrate(system, start, positive)
    series = start | {x: states[:, place] for place, x in enumerate(system.variables)}
    columns = (slice(RUNS * place, RUNS * (place + 1)) for place in range(len(starts)))
    return [Runs(times[:, own], {x: v[..., own] for x, v in series.items()}) for own in columns]


def _integrate(system: System, start: Values, positive: Sequence[Symbol]) -> tuple[Array, Array]:
    # A variable that divides its own rate is followed by its logarithm, so it stays positive.
    pairs = list(zip(system.variables, system.field, strict=True))
    logarithmic = [x in positive and dict(factored(rate)[1]).get(x, 0) > 0 for x, rate in pairs]
    rates = [
        compiled(tidy(rate / x) if by_log else rate)
        for (x, rate), by_log in zip(pairs, logarithmic, strict=True)
    ]
    values = dict(start)

    def slopes(state: Array) -> Array:
        values.update(zip(system.variables, state, strict=True))
        found = np.empty_like(state)
        for place, rate in enumerate(rates):
            found[place] = rate(values)
        return found

    first = np.array([start[x] for x in system.variables], dtype=float)
    return follow_together(slopes, first, STEPS, np.array(logarithmic))
