"""How long to follow a solution when nobody has said."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from lvproof.numerics.system import System
from lvproof.numerics.trajectories import Trajectory, integrate

_ENOUGH_SWINGS = 10
_PILOT_STEPS = 20_000
_DECADES = 6


def natural_duration(system: System, start: Sequence[float]) -> float:
    """The first of 1, 2, 5, 10, … by which the solution has settled, swung often, or escaped."""
    jacobian = np.nan_to_num(system.jacobians(np.array(start, dtype=float)[:, None])[0])
    fastest = float(np.abs(np.linalg.eigvals(jacobian)).max())
    first = round(-math.log10(fastest)) if fastest > 1e-12 else 0
    durations = [m * 10.0**power for power in range(first, first + _DECADES) for m in (1, 2, 5)]
    for duration in durations[2:]:
        trajectory = integrate(system, start, duration, _PILOT_STEPS)
        if trajectory.ending != "complete" or _tells_its_story(trajectory):
            break
    return duration


def _tells_its_story(trajectory: Trajectory) -> bool:
    states = trajectory.states
    spread = np.ptp(states, axis=1)
    late = trajectory.since(0.6 * trajectory.times[-1]).states
    early = states[:, trajectory.times <= 0.5 * trajectory.times[-1]]
    settled = np.all(np.ptp(late, axis=1) <= 0.01 * spread + 1e-9 * np.abs(states).max(axis=1))
    escaping = np.abs(late).max() > 1e3 * np.abs(early).max()
    above = states > (states.min(axis=1) + spread / 2)[:, None]
    swings = np.count_nonzero(np.diff(above, axis=1), axis=1).max()
    return bool(settled or escaping or swings >= _ENOUGH_SWINGS)
