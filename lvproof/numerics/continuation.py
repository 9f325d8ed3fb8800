"""Branches of equilibria as one parameter moves, by pseudo-arclength continuation.

The system has the parameter for its last variable, with the rate 0.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from lvproof.numerics.ensembles import follow_together
from lvproof.numerics.expressions import Array
from lvproof.numerics.system import System

# Lengths are in units of the box's sides.
_STEP, _SHORTEST_STEP, _MOST_STEPS = 0.008, 1e-6, 1500
_SAME_BRANCH, _SAME_EVENT, _SLACK = 0.008, 0.004, 1e-9
_BISECTIONS = 26
_CYCLE_STARTS, _CYCLE_STEPS = 48, 2500
EventKind = Literal["fold", "branch", "Hopf"]


@dataclass(frozen=True, eq=False)
class Branch:
    """`points` has a column for each step, at which so many eigenvalues are `unstable`."""

    points: Array
    unstable: Array


@dataclass(frozen=True)
class Event:
    kind: EventKind
    point: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Diagram:
    """`cycles` has the states along the late part of some oscillations: time, variable, run."""

    branches: list[Branch]
    events: list[Event]
    cycles: Array


def diagram(system: System, seeds: Iterable[Array], low: Array, high: Array) -> Diagram:
    """The branches through the seeds, as far as they stay in the domain and near the box."""
    tracer, branches, events = _Tracer(system, low, high), list[Branch](), list[Event]()
    for seed in seeds:
        gaps = (np.abs((b.points.T - seed) / tracer.sides).max(axis=1).min() for b in branches)
        if min(gaps, default=1) > _SAME_BRANCH and (points := tracer.through(seed)) is not None:
            branches.append(Branch(points, (tracer.eigenvalues(points).real > 0).sum(axis=1)))
            events += tracer.events(branches[-1])
    kept: list[Event] = []
    # Where a branch turns at a pitchfork, it looks like a fold.
    for event in sorted(events, key=lambda event: event.kind == "fold"):
        gaps = (np.abs(np.subtract(event.point, own.point) / tracer.sides).max() for own in kept)
        kept += [event] * bool(min(gaps, default=1) > _SAME_EVENT)
    return Diagram(branches, sorted(kept, key=lambda e: e.point[-1]), tracer.cycles(branches))


class _Tracer:
    def __init__(self, system: System, low: Array, high: Array) -> None:
        self.system, self.low, self.high, self.sides = system, low, high, high - low

    def eigenvalues(self, points: Array) -> Array:
        """Those that rounding cannot tell from 0 are 0."""
        values = np.linalg.eigvals(np.nan_to_num(self.system.jacobians(points)[:, :-1, :-1]))
        return np.asarray(values - 1e-12 * np.abs(values).max(axis=1, keepdims=True))

    def _slopes(self, point: Array) -> Array:
        return np.asarray(self.system.jacobians(point[:, None])[0, :-1] * self.sides)

    def _corrected(self, guess: Array, tangent: Array) -> Array | None:
        """The equilibrium in the plane through the guess, across the tangent."""
        point = guess
        for _ in range(10):
            rates = np.append(self.system.field(point[:, None])[:-1, 0], 0)
            try:
                step = np.linalg.solve(np.vstack([self._slopes(point), tangent]), rates)
            except np.linalg.LinAlgError:
                return None
            point = point - self.sides * step
            if np.abs(step).max() < 1e-10:
                return point
        return None

    def _is_kept(self, point: Array) -> bool:
        place = (point - self.low) / self.sides
        is_near = 0 <= place[-1] <= 1 and np.abs(place).max() < 3
        return bool(is_near and self.system.domain_margin(point[:, None])[0] >= -_SLACK)

    def through(self, seed: Array) -> Array | None:
        if not np.isfinite(slopes := self._slopes(seed)).all():
            return None
        tangent = np.linalg.svd(slopes)[2][-1]
        ahead = list(self._walk(seed, tangent))
        is_loop = len(ahead) > 10 and ahead[-1] is seed
        points = [*([] if is_loop else list(self._walk(seed, -tangent))[::-1]), seed, *ahead]
        return np.array(points).T if len(points) > 2 else None

    def _walk(self, seed: Array, tangent: Array) -> Iterator[Array]:
        point, step = seed, _STEP
        for count in range(_MOST_STEPS):
            found = self._corrected(point + step * tangent * self.sides, tangent)
            chord = tangent * np.inf if found is None else (found - point) / self.sides
            length = float(np.linalg.norm(chord))
            # A sharp turn is a jump to another branch. Short steps also find the domain's edge.
            if found is None or not length < 1.02 * step or not self._is_kept(found):
                if (step := step / 2) < _SHORTEST_STEP:
                    return
                continue
            point, tangent, step = found, chord / length, min(_STEP, 1.3 * step)
            yield point
            if count > 10 and np.linalg.norm((point - seed) / self.sides) < step / 2:
                yield seed
                return

    def events(self, branch: Branch) -> Iterator[Event]:
        points = branch.points
        for k in np.flatnonzero(np.diff(branch.unstable)):
            before, after = points[:, k], points[:, k + 1]
            tangent = (after - before) / self.sides
            for _ in range(_BISECTIONS):
                if (middle := self._corrected((before + after) / 2, tangent)) is None:
                    break
                unstable = (self.eigenvalues(middle[:, None]).real > 0).sum()
                before, after = (
                    (middle, after) if unstable == branch.unstable[k] else (before, middle)
                )
            point = (before + after) / 2
            values = self.eigenvalues(point[:, None])[0]
            critical = values[np.abs(values.real).argmin()]
            # Across a pole the count changes too.
            ends = self.eigenvalues(points[:, k : k + 2])
            if abs(critical.real) > np.abs(ends.real).min(axis=1).max():
                continue
            moves = np.diff(points[-1, max(k - 1, 0) : k + 3])
            kind: EventKind = "fold" if moves.min() < 0 < moves.max() else "branch"
            is_pair = abs(int(branch.unstable[k + 1] - branch.unstable[k])) == 2 and critical.imag
            yield Event("Hopf" if is_pair else kind, tuple(point.tolist()))

    def cycles(self, branches: list[Branch]) -> Array:
        """Steady oscillations that start beside an equilibrium with two unstable directions."""
        repelling = [branch.points[:, branch.unstable >= 2] for branch in branches]
        starts = np.hstack([np.empty((len(self.sides), 0)), *repelling])
        starts = starts[:, (starts[:-1] != 0).all(axis=0) | (self.low[:-1] < 0).any()]
        if not starts.size:
            return np.empty((0, len(self.sides), 0))
        starts = starts[
            :, np.unique(np.linspace(0, starts.shape[1] - 1, _CYCLE_STARTS).astype(int))
        ]
        starts[0] += 0.03 * self.sides[0]
        is_share = np.array([growth is not None for growth in self.system.growth_rates])
        logs = is_share & (starts > 0).all(axis=1)

        def rates(states: Array) -> Array:
            return np.asarray(self.system.field(states) / np.where(logs[:, None], states, 1))

        states = follow_together(rates, starts, _CYCLE_STEPS, logs)[1]
        early, late = np.array_split(states[_CYCLE_STEPS // 2 :], 2)
        first, second = ((np.ptp(own, axis=0).T / self.sides).max(axis=1) for own in (early, late))
        return late[:, :, (second > 0.01) & (np.abs(first - second) < 0.03 * second)]
