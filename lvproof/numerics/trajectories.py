"""Solutions from a given start: adaptive, or by the fixed-step methods of the textbooks."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from lvproof.numerics.errors import NumericalError
from lvproof.numerics.expressions import Array, PointFunction, compile_for_points
from lvproof.numerics.system import System

MAX_ADAPTIVE_STEPS = 300_000
MAX_FIXED_STEPS = 2_000_000
LARGEST_COORDINATE = 1e100
TOLERANCE = 1e-11

_RESCUE_STEPS = 1_000
_EVEN_SAMPLES = 1_000

Ending = Literal["complete", "unbounded", "singular", "exhausted"]


@dataclass(frozen=True, eq=False)
class Trajectory:
    """`states[i, k]` is variable i at `times[k]`. `ending` says why it goes no further."""

    times: Array
    states: Array
    ending: Ending = "complete"

    def since(self, time: float) -> Trajectory:
        kept = self.times >= time * (1 - 1e-12)
        return Trajectory(self.times[kept], self.states[:, kept], self.ending)


class _Coordinates:
    """Where x' = x·g, the solver sees u = ln(x/x₀), so no rounding can carry x across zero."""

    def __init__(self, system: System, start: Sequence[float]) -> None:
        self.start = np.array(start, dtype=float)
        self.logarithmic = np.array([growth is not None for growth in system.growth_rates])
        rates = [
            rate if growth is None else growth * int(value != 0)
            for rate, growth, value in zip(system.rates, system.growth_rates, start, strict=True)
        ]
        self._rates = compile_for_points(system.symbols, rates)
        self.initial = np.where(self.logarithmic, 0.0, self.start)
        smallest = min([1.0, *(abs(value) for value in start if value)])
        self.tolerances = TOLERANCE * np.where(self.logarithmic, 1.0, max(smallest, 1e-20) / 100)

    def state(self, coordinates: Array) -> Array:
        return np.where(self.logarithmic, self.start * np.exp(coordinates), coordinates)

    def rates(self, _time: float, coordinates: Array) -> list[float]:
        return self._rates(self.state(coordinates).tolist())


def integrate(
    system: System, start: Sequence[float], end: float, max_steps: int = MAX_ADAPTIVE_STEPS
) -> Trajectory:
    """The solution on [0, end], or as far as it can be followed, stiff or not.

    It is sampled at the solver's own steps, which resolve spikes, and at evenly spaced times.
    """
    from scipy.integrate import LSODA, Radau  # It takes as long to import as sympy.

    _require_defined(system, start)
    coordinates = _Coordinates(system, start)
    times, states = [0.0], [coordinates.start]
    even_times = np.linspace(0, end, _EVEN_SAMPLES + 1).tolist()[:0:-1]

    def follow(solver: Any, steps: int) -> tuple[Ending, Array]:
        for _ in range(steps):
            reached = solver.y.copy()
            try:
                solver.step()
            except ValueError:  # Radau's way to report a Jacobian that is not finite.
                return "singular", reached
            state = coordinates.state(solver.y)
            size = np.abs(state).max()
            if solver.status == "failed" or solver.t <= times[-1] or math.isnan(size):
                return "singular", reached
            while even_times and even_times[-1] <= solver.t:
                time = even_times.pop()
                sample = coordinates.state(solver.dense_output()(time))
                if np.abs(sample).max() > LARGEST_COORDINATE:
                    return "unbounded", reached
                times.append(time)
                states.append(sample)
            if size > LARGEST_COORDINATE:
                return "unbounded", reached
            if solver.t > times[-1]:
                times.append(solver.t)
                states.append(state)
            if solver.status == "finished":
                return "complete", reached
        return "exhausted", solver.y

    with np.errstate(all="ignore"), warnings.catch_warnings():
        # The solvers warn of the failures that `ending` reports.
        warnings.simplefilter("ignore")
        accuracy = {"rtol": TOLERANCE, "atol": coordinates.tolerances}
        solver = LSODA(coordinates.rates, 0.0, coordinates.initial, end, **accuracy)
        ending, reached = follow(solver, max_steps)
        if ending == "singular":
            # LSODA gives up when a trial step lands where the field is undefined; Radau backs off.
            solver = Radau(coordinates.rates, times[-1], reached, end, **accuracy)
            rescued, _ = follow(solver, _RESCUE_STEPS)
            ending = "singular" if rescued == "exhausted" else rescued
    if ending == "singular" and np.abs(states[-1]).max() > 1e5 * max(1, *np.abs(start)):
        ending = "unbounded"
    return Trajectory(np.array(times), np.array(states).T, ending)


def integrate_fixed(
    system: System, start: Sequence[float], end: float, method: Literal["rk4", "euler"], step: float
) -> Trajectory:
    """Classical Runge–Kutta or forward Euler, in the model's own coordinates, faults and all."""
    _require_defined(system, start)
    if not step > 0:
        raise NumericalError("the step must be positive")
    if end / step > MAX_FIXED_STEPS:
        raise NumericalError(
            f"a step of {step:g} needs more than {MAX_FIXED_STEPS:,} steps to reach t = {end:g}"
        )
    count = max(1, math.ceil(end / step - 1e-9))
    advance = _rk4_step if method == "rk4" else _euler_step
    field = system.field_at
    states = [[float(value) for value in start]]
    ending: Ending = "complete"
    for index in range(1, count + 1):
        state = advance(field, states[-1], step if index < count else end - step * (count - 1))
        size = sum(map(abs, state))
        if not size <= LARGEST_COORDINATE:
            ending = "singular" if math.isnan(size) else "unbounded"
            break
        states.append(state)
    times = np.minimum(step * np.arange(len(states), dtype=float), end)
    return Trajectory(times, np.array(states).T, ending)


def _euler_step(field: PointFunction, state: list[float], step: float) -> list[float]:
    return [x + step * rate for x, rate in zip(state, field(state), strict=True)]


def _rk4_step(field: PointFunction, state: list[float], step: float) -> list[float]:
    half, sixth, indices = step / 2, step / 6, range(len(state))
    k1 = field(state)
    k2 = field([state[i] + half * k1[i] for i in indices])
    k3 = field([state[i] + half * k2[i] for i in indices])
    k4 = field([state[i] + step * k3[i] for i in indices])
    return [state[i] + sixth * (k1[i] + 2 * (k2[i] + k3[i]) + k4[i]) for i in indices]


def _require_defined(system: System, start: Sequence[float]) -> None:
    if not all(map(math.isfinite, [*start, *system.field_at(start)])):
        point = ", ".join(f"{value:g}" for value in start)
        raise NumericalError(f"the equations are undefined at the start ({point})")
