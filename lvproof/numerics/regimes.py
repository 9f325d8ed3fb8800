"""Which equilibria are stable, at each point of a grid of two parameters.

The system has those for its last two variables, with the rates 0.
"""

from __future__ import annotations

import numpy as np

from lvproof.numerics.expressions import Array, Mask
from lvproof.numerics.system import System

# For each stable equilibrium, the places of the coordinates that are not 0.
Regime = tuple[tuple[int, ...], ...]
_SEEDS, _ITERATIONS, _SPREADINGS = 10, 24, 3
_MOST_STABLE = 4


def stable_equilibria(system: System, grid: Array, low: Array, high: Array) -> list[list[Regime]]:
    """`grid` has the two parameters on axis 0. Newton's method starts in the box of states."""
    random, sides = np.random.default_rng(0), high - low
    shape = (len(sides), *grid.shape[1:], _SEEDS)
    fractions = random.random(shape) ** random.choice([1, 3], shape)
    seeds = (low + sides * fractions.T).T
    # Populations often rest with some species absent.
    seeds[..., ::3] *= random.random(seeds[..., ::3].shape) < 0.6
    found = _distinct(_stable(system, grid, seeds, sides), sides)
    for _ in range(_SPREADINGS):
        # What one point missed, its neighbour may have found.
        moved = (np.roll(found, step, axis) for step in (1, -1) for axis in (1, 2))
        more = _stable(system, grid, np.concatenate(list(moved), axis=-1), sides)
        found = _distinct(np.concatenate([found, more], axis=-1), sides)
    present = (np.abs(found.T) > 1e-8 * sides).T
    return [
        [
            tuple(
                sorted(
                    tuple(np.flatnonzero(present[:, row, column, k]).tolist())
                    for k in np.flatnonzero(np.isfinite(found[0, row, column]))
                )
            )
            for column in range(grid.shape[2])
        ]
        for row in range(grid.shape[1])
    ]


def _stable(system: System, grid: Array, seeds: Array, sides: Array) -> Array:
    """The stable equilibrium in the domain to which each seed leads, or NaN."""
    size = len(sides)
    points = np.concatenate([seeds, np.broadcast_to(grid[..., None], (2, *seeds.shape[1:]))])
    points = points.reshape(size + 2, -1).copy()
    active: Mask = np.isfinite(points).all(axis=0)
    settled = np.zeros_like(active)
    for _ in range(_ITERATIONS):
        own = points[:, active]
        slopes = np.nan_to_num(system.jacobians(own)[:, :size, :size], posinf=0, neginf=0)
        slopes[~(np.abs(np.linalg.det(slopes)) > 0)] = np.eye(size)
        steps = np.linalg.solve(slopes, system.field(own)[:size].T[..., None])[..., 0]
        lengths = np.abs(steps / sides).max(axis=1)
        points[:size, active] -= steps.T / np.maximum(1, lengths)
        settled[active] = lengths < 1e-10
        active[active] = lengths >= 1e-10
    own = points[:, settled]
    slopes = np.nan_to_num(system.jacobians(own)[:, :size, :size], posinf=0, neginf=0)
    attracts = np.linalg.eigvals(slopes).real.max(axis=1, initial=-np.inf) < 0
    settled[settled] = attracts & (system.domain_margin(own) >= -1e-9)
    return np.where(settled, points[:size], np.nan).reshape(seeds.shape)


def _distinct(found: Array, sides: Array) -> Array:
    """The first few different ones at each point of the grid."""
    kept = []
    for _ in range(_MOST_STABLE):
        places = np.isfinite(found[0]).argmax(axis=-1)
        kept.append(np.take_along_axis(found, places[None, ..., None], axis=-1))
        is_same = (np.abs((found - kept[-1]).T) <= 1e-5 * sides).T.all(axis=0)
        found = np.where(is_same, np.nan, found)
    return np.concatenate(kept, axis=-1)
