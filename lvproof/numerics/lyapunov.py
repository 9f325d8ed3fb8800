"""The Lyapunov spectrum of one solution, by repeated QR factorisation (Benettin's method).

The solution is computed by fixed-step RK4 in plain floating point. An adaptive library solver
rounds differently from one machine to the next, and chaos would turn that into different digits.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lvproof.numerics.errors import NumericalError
from lvproof.numerics.expressions import Array
from lvproof.numerics.system import System
from lvproof.numerics.trajectories import MAX_FIXED_STEPS, integrate_fixed

# With |step × eigenvalue| below this, RK4 misjudges a rate by less than _STEP_ERROR of itself.
_RESOLUTION = 0.45
_STEP_ERROR = 5e-4
_STEPS_PER_FACTORISATION = 16
_FACTORISATIONS_AT_ONCE = 256
_LEAST_STEPS = 4096
_BATCHES = 10
_STUDENT_95 = 2.262  # For _BATCHES - 1 degrees of freedom.


@dataclass(frozen=True, eq=False)
class Spectrum:
    """`exponents` descend. `history[i, k]` is the estimate of the i-th one at `times[k]`."""

    exponents: Array
    errors: Array
    times: Array
    history: Array


def lyapunov_spectrum(
    system: System, start: Sequence[float], end: float, transient: float | None = None
) -> Spectrum:
    """Mean rates of stretching over [transient, end]; by default the first tenth is left out.

    Each error is a 95% interval from the means of ten stretches, plus a bound for the step.
    """
    transient = transient or end / 10
    states, step = _resolved_solution(system, start, end, (end - transient) / _LEAST_STEPS)
    stretches = _log_stretches(system, states, step)
    interval = step * _STEPS_PER_FACTORISATION
    skipped = math.ceil(transient / interval)
    rates = stretches[skipped:] / interval
    if not np.isfinite(rates).all():
        raise NumericalError("the field is not differentiable along the solution")
    rates = rates[:, np.argsort(-rates.mean(axis=0), kind="stable")]
    exponents = rates.mean(axis=0)
    batch_means = np.array([batch.mean(axis=0) for batch in np.array_split(rates, _BATCHES)])
    scatter = _STUDENT_95 * batch_means.std(axis=0, ddof=1) / math.sqrt(_BATCHES)
    counts = np.arange(1, len(rates) + 1, dtype=float)
    return Spectrum(
        exponents=exponents,
        errors=scatter + _STEP_ERROR * np.abs(exponents) + 1e-3 / (end - transient),
        times=(skipped + counts) * interval,
        history=np.cumsum(rates, axis=0).T / counts,
    )


def _resolved_solution(
    system: System, start: Sequence[float], end: float, largest_step: float
) -> tuple[Array, float]:
    """The solution at the largest step, a power of two, that resolves its fastest rate."""
    step = 2.0 ** math.floor(math.log2(largest_step))
    # Short runs rule out most steps cheaply.
    for length in (end / 16, end):
        while True:
            if end / step > MAX_FIXED_STEPS:
                raise NumericalError(
                    f"Lyapunov exponents up to t = {end:g} need more than {MAX_FIXED_STEPS:,} "
                    "steps: the solution is stiff or does not last; try a shorter time"
                )
            solution = integrate_fixed(system, start, step * (length // step), "rk4", step)
            if solution.ending == "complete" and _resolves(system, solution.states, step):
                break
            step /= 2
    return solution.states, step


def _resolves(system: System, states: Array, step: float) -> bool:
    sample = states[:, :: max(1, states.shape[1] // 4000)]
    rates = np.abs(np.linalg.eigvals(np.nan_to_num(system.jacobians(sample))))
    return bool(step * rates.max() <= _RESOLUTION)


def _log_stretches(system: System, states: Array, step: float) -> Array:
    """How much each vector of an orthonormal frame grows between factorisations."""
    size = system.dimension
    usable = (states.shape[1] - 1) // _STEPS_PER_FACTORISATION * _STEPS_PER_FACTORISATION
    chunk = _STEPS_PER_FACTORISATION * _FACTORISATIONS_AT_ONCE
    # A frame along the axes could stay inside an invariant plane, and sort itself only slowly.
    frame = np.linalg.qr(np.sin(np.arange(1.0, size * size + 1) ** 2).reshape(size, size))[0]
    diagonals = []
    for first in range(0, usable, chunk):
        maps = _tangent_maps(system, states[:, first : min(first + chunk, usable)], step)
        for _ in range(round(math.log2(_STEPS_PER_FACTORISATION))):
            maps = maps[1::2] @ maps[::2]
        for tangent_map in maps:
            frame, triangle = np.linalg.qr(tangent_map @ frame)
            diagonals.append(triangle.diagonal())
    logarithms: Array = np.log(np.abs(diagonals))
    return logarithms


def _tangent_maps(system: System, states: Array, step: float) -> Array:
    """The derivative of one RK4 step, from each of `states` at once."""
    identity = np.eye(system.dimension)
    stage, slope = states, system.jacobians(states)
    total = slope
    for fraction, weight in ((0.5, 2), (0.5, 2), (1.0, 1)):
        stage = states + fraction * step * system.field(stage)
        slope = system.jacobians(stage) @ (identity + fraction * step * slope)
        total = total + weight * slope
    return identity + step / 6 * total
