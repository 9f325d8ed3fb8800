"""The box of states that a figure shows."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from lvproof.numerics.equilibria import find_equilibria
from lvproof.numerics.expressions import Array, Mask
from lvproof.numerics.system import System

_SEARCH_RADII = (5.0, 200.0, 1e5)
_FEW_STATES = 40
_MANY_EQUILIBRIA = 9


@dataclass(frozen=True, eq=False)
class Box:
    low: Array
    high: Array

    @property
    def sides(self) -> Array:
        return self.high - self.low

    def at(self, fractions: Array) -> Array:
        """Points from their positions in the unit cube. Coordinates are on axis 0."""
        return (self.low + self.sides * fractions.T).T

    def fractions(self, points: Array) -> Array:
        return ((points.T - self.low) / self.sides).T


def choose_window(
    system: System, given: Mapping[int, tuple[float, float]], seen: Array, with_equilibria: bool
) -> Box:
    """The `given` ranges, and for the other variables a range around the states `seen`."""
    nonnegative = _nonnegative_variables(system, seen)
    if with_equilibria and len(given) < system.dimension:
        resting = _equilibria_near(system, given, seen)
        if seen.shape[1] >= _FEW_STATES:
            # An equilibrium needs some room around it, where an orbit needs little.
            room = 0.15 * np.ptp(np.hstack([seen, resting]), axis=1, keepdims=True)
            below = np.where(nonnegative[:, None], np.maximum(resting - room, 0), resting - room)
            resting = np.hstack([resting, below, resting + room])
        seen = np.hstack([seen, resting])
    if not seen.size:
        seen = np.tile([-2.0, 2.0], (system.dimension, 1))
        seen[nonnegative, 0] = 0
    low, high = seen.min(axis=1), seen.max(axis=1)
    sparse = seen.shape[1] < _FEW_STATES
    sizes = np.maximum(np.abs(low), np.abs(high))
    flat = high - low <= 1e-6 * sizes
    fallback = float((high - low).max()) / 2 if not flat.all() else 2.0
    padding = np.where(
        flat, np.where(sizes > 0, sizes, fallback), (high - low) * (0.5 if sparse else 0.06)
    )
    from_zero = nonnegative & (low >= 0) & (sparse | (low < high / 3))
    low, high = np.where(from_zero, 0.0, low - padding), high + padding
    for index, bounds in given.items():
        low[index], high[index] = bounds
    return Box(low, high)


def _nonnegative_variables(system: System, seen: Array) -> Mask:
    """Those that the domain keeps from being negative, or that cannot cross zero from above."""
    random = np.random.default_rng(0)
    shape = (system.dimension, 200)
    probes = 10 ** random.uniform(-3, 3, shape)
    nonnegative = []
    for index, growth in enumerate(system.growth_rates):
        mirrored = probes.copy()
        mirrored[index] *= -1
        inside = [(system.domain_margin(points) >= 0).any() for points in (probes, mirrored)]
        stays = growth is not None and seen.size > 0 and seen[index].min() >= 0
        nonnegative.append(stays or inside == [True, False])
    return np.array(nonnegative)


def _equilibria_near(
    system: System, given: Mapping[int, tuple[float, float]], seen: Array
) -> Array:
    """The equilibria within reach of the states `seen`, or else those nearest to the origin."""
    if seen.size:
        sizes = np.abs(seen).max(axis=1)
        reaches = [2 * np.where(sizes > 0, sizes, sizes.max() or _SEARCH_RADII[0])]
    else:
        reaches = [np.full(system.dimension, radius) for radius in _SEARCH_RADII]
    points: list[tuple[float, ...]] = []
    for reach in reaches:
        low, high = -reach, reach.copy()
        for index, bounds in given.items():
            low[index], high[index] = bounds
        nearest_first = sorted(
            find_equilibria(system, low, high), key=lambda r: math.hypot(*r.point)
        )
        found = [rest.point for rest in nearest_first if rest.kind != "non-isolated"]
        if seen.shape[1] < _FEW_STATES:
            found += [rest.point for rest in nearest_first if rest.kind == "non-isolated"][:1]
        if len(found) > _MANY_EQUILIBRIA:
            # A periodic field has them without end.
            points = points or found[:_MANY_EQUILIBRIA]
            break
        points = max(points, found, key=len)
        if len(points) > 2 or any(r.kind == "non-isolated" for r in nearest_first):
            break
    return np.array(points).reshape(-1, system.dimension).T
