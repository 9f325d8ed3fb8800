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
    durations = [m * 10.0**power for power in range(first - 3, first + _DECADES) for m in (1, 2, 5)]
    for duration in (each for each in durations if each > 4 * 10.0**first):
        trajectory = integrate(system, start, duration, _PILOT_STEPS)
        if trajectory.ending != "complete" or _swings_or_escapes(trajectory):
            return duration
        settled = _settling_time(trajectory)
        if settled <= 0.6 * duration:
            return next(
                each for each in durations if each >= (min(1.5 * settled, duration) or duration)
            )
    # A power of t looks the same at every scale.
    return 2 * 10.0 ** (first + 1)


def _settling_time(trajectory: Trajectory) -> float:
    """The last time at which it is visibly away from its final state."""
    states = trajectory.states
    visible = 0.01 * np.ptp(states, axis=1) + 1e-9 * np.abs(states).max(axis=1)
    away = (np.abs(states - states[:, -1:]) > visible[:, None]).any(axis=0)
    return float(trajectory.times[away].max(initial=0.0))


def _swings_or_escapes(trajectory: Trajectory) -> bool:
    states = trajectory.states
    early = states[:, trajectory.times <= trajectory.times[-1] / 2]
    above = states > ((states.min(axis=1) + states.max(axis=1)) / 2)[:, None]
    swings = np.count_nonzero(np.diff(above, axis=1), axis=1).max()
    return bool(swings >= _ENOUGH_SWINGS or np.abs(states).max() > 1e3 * np.abs(early).max())
