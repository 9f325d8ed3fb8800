"""Follows solutions in floating point, to choose which statements are worth trying to prove."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import sympy
from sympy import Expr, Symbol

from lvproof.analysis.algebra.signs import Reasoner, factored
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.formulas import Atom, Formula, all_of, atoms, both, conjuncts
from lvproof.kernel.system import System
from lvproof.search.arithmetic.points import Samples
from lvproof.search.arithmetic.table import Array
from lvproof.search.flows.expressions import solved_equations
from lvproof.search.flows.simulation import Values, compiled, margin

RUNS = 16
STEPS = 600
DRAWS = 2000
HUGE = 1e12
TOLERANCE = 2e-5
# Dormand and Prince's pair of orders 5 and 4.
_STAGES = [
    np.array(row)
    for row in (
        [1 / 5],
        [3 / 40, 9 / 40],
        [44 / 45, -56 / 15, 32 / 9],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    )
]
_ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])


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


def sample(reasoner: Reasoner, regime: Formula, region: Formula) -> Values | None:
    """Moderate parameters, well inside the regime, and starts in the region."""
    system, generator = reasoner.system, np.random.default_rng(0)
    symbols, wanted = system.parameters + system.variables, both(reasoner.given, regime, region)
    solved = solved_equations(system, wanted)
    values: Values = {}
    for symbol in symbols:
        signs = sorted(reasoner.signs(region, symbol) - {0}) or [0]
        spread = 2.0 if symbol in system.state else 0.9
        sizes = np.exp(generator.uniform(-spread, spread, DRAWS))
        values[symbol] = sizes * generator.choice(signs, DRAWS)
    with np.errstate(all="ignore"):
        values |= {x: compiled(value)(values) + np.zeros(DRAWS) for x, value in solved.items()}
        rest = all_of(part for part in conjuncts(wanted) if not _is_solved(part, solved))
        good = np.flatnonzero(margin(rest)(values) + np.zeros(DRAWS) > 0)
        if len(good) >= RUNS:
            clearance = _clearance(regime, values)[good]
            best = good[clearance >= np.quantile(clearance, 0.5)]
            return {x: np.resize(values[x][best], RUNS) for x in symbols}
    exact = Samples(wanted, symbols, reasoner.trial.prover)
    return {x: np.resize(exact.values[x], RUNS) for x in symbols} if exact.count else None


def _is_solved(part: Formula, solved: dict[Symbol, Expr]) -> bool:
    is_equation = isinstance(part, Atom) and part.relation == "="
    return is_equation and all(tidy(a.difference.xreplace(solved)) == 0 for a in atoms(part))


def _clearance(regime: Formula, values: Values) -> Array:
    """How far each draw is from the nearest threshold, for the size of that threshold's terms."""
    least = np.ones(DRAWS)
    for atom in atoms(regime):
        if atom.relation != "=":
            terms = [compiled(term)(values) for term in sympy.Add.make_args(atom.difference)]
            least = np.fmin(least, np.abs(sum(terms)) / sum(map(np.abs, terms)))
    return least


def simulate(system: System, starts: Sequence[Values], positive: Sequence[Symbol]) -> list[Runs]:
    """All the runs at once, each with a step of its own."""
    start = {x: np.concatenate([own[x] for own in starts]) for x in starts[0]}
    with np.errstate(all="ignore"):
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
    logs = np.array(logarithmic)[:, None]
    values = dict(start)

    def plain(state: Array) -> Array:
        return np.where(logs, np.exp(state), state)

    def put_slope(state: Array, out: Array) -> None:
        values.update(zip(system.variables, plain(state), strict=True))
        for place, rate in enumerate(rates):
            out[place] = rate(values)

    state = np.array([start[x] for x in system.variables], dtype=float)
    state = np.where(logs, np.log(state), state)
    slopes = np.zeros((len(_ERROR), *state.shape))
    flat = slopes.reshape(len(_ERROR), -1)
    put_slope(state, slopes[0])
    time, step = np.zeros(state.shape[1]), np.full(state.shape[1], 1e-3)
    times, states = [time], [plain(state)]
    for _ in range(STEPS):
        for stage, weights in enumerate(_STAGES, 1):
            moved = state + step * (weights @ flat[:stage]).reshape(state.shape)
            put_slope(moved, slopes[stage])
        scale = TOLERANCE * np.where(logs, 1, 1e-3 + np.abs(state))
        error = (np.abs(step * (_ERROR @ flat).reshape(state.shape)) / scale).max(axis=0)
        good = (error <= 1) & (np.abs(states[-1]).max(axis=0) < HUGE)
        state, time = np.where(good, moved, state), time + good * step
        slopes[0] = np.where(good, slopes[-1], slopes[0])
        change = np.fmax(0.2, np.minimum(3, 0.85 * error**-0.2))
        step = np.minimum(step * change, 0.1 + time / 20)
        times.append(time)
        states.append(plain(state))
    return np.array(times), np.array(states)
