"""Many solutions at once, roughly: enough to see where they go."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from lvproof.numerics.expressions import Array, Mask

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


def follow_together(
    rates: Callable[[Array], Array], starts: Array, steps: int, logarithmic: Mask
) -> tuple[Array, Array]:
    """Times and states after each step. Each column of `starts` has step lengths of its own.

    A `logarithmic` variable stays positive, and `rates` gives its rate per head.
    """
    logs = logarithmic[:, None]

    def plain(state: Array) -> Array:
        return np.where(logs, np.exp(state), state)

    with np.errstate(all="ignore"):
        state = np.where(logs, np.log(starts), starts)
        slopes = np.zeros((len(_ERROR), *state.shape))
        flat = slopes.reshape(len(_ERROR), -1)
        slopes[0] = rates(plain(state))
        time, step = np.zeros(state.shape[1]), np.full(state.shape[1], 1e-3)
        times, states = [time], [plain(state)]
        for _ in range(steps):
            for stage, weights in enumerate(_STAGES, 1):
                moved = state + step * (weights @ flat[:stage]).reshape(state.shape)
                slopes[stage] = rates(plain(moved))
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
