"""The numbers behind a figure, each computed once and only if a layer asks for it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lvproof.figures.sweeps import Sweep
from lvproof.figures.window import Box, choose_window
from lvproof.kernel.terms import Name, Term
from lvproof.language.printer import print_term
from lvproof.language.source import Figure, Layer, LayerKind, Method
from lvproof.numerics.continuation import Diagram
from lvproof.numerics.duration import natural_duration
from lvproof.numerics.equilibria import RestPoint, find_equilibria
from lvproof.numerics.errors import NumericalError
from lvproof.numerics.expressions import Array, evaluate, names_in
from lvproof.numerics.lyapunov import Spectrum, lyapunov_spectrum
from lvproof.numerics.regimes import Regime
from lvproof.numerics.system import System
from lvproof.numerics.trajectories import Trajectory, integrate, integrate_fixed

PHASE_KINDS: tuple[LayerKind, ...] = (
    "orbits",
    "field",
    "nullclines",
    "equilibria",
    "levels",
    "surface",
    "region",
)
SOLUTION_KINDS: tuple[LayerKind, ...] = ("series", "orbits", "drift")
_METHOD_NAMES = {"adaptive": "adaptive", "rk4": "RK4", "euler": "Euler"}
# Exponents converge slowly, so without a given time they get this many natural durations.
_LYAPUNOV_PATIENCE = 50


class MissingValuesError(NumericalError):
    """A figure lacks values for some `parameters`, or a start for its `variables`, or both."""

    def __init__(self, parameters: tuple[str, ...], variables: tuple[str, ...]) -> None:
        wants = [f"no value for {', '.join(parameters)}"] if parameters else []
        wants += [f"no start ({', '.join(variables)})"] if variables else []
        super().__init__("there is " + " and ".join(wants))
        self.parameters = parameters
        self.variables = variables


@dataclass(frozen=True, eq=False)
class Run:
    """One start, integrated by one method. `shown` is the part within the figure's times."""

    start: tuple[float, ...]
    method: Method
    method_name: str
    whole: Trajectory
    shown: Trajectory


class Scene:
    def __init__(self, figure: Figure, *, needs_start: bool = False) -> None:
        self.figure = figure
        self.variables = figure.model.variables
        self._require_values(needs_start or bool(self.layers(*SOLUTION_KINDS, "lyapunov")))
        self.values: dict[str, float] = {}
        self.values = {name: self.constant(term) for name, term in figure.values}
        self.ranges = self._ranges()
        # A parameter that only has a range is in the middle of that, where one value is needed.
        middles = {name: (a + b) / 2 for name, (a, b) in self.ranges.items()}
        self.values = {p: v for p, v in middles.items() if p not in self.variables} | self.values
        self.system = System(figure.model, self.values)
        self.starts = [tuple(map(self.constant, start)) for start in figure.starts]
        self.methods = figure.methods or (Method("adaptive"),)
        self.axes = [self.variables.index(name) for name in figure.axes or self.variables[:3]]

    def _require_values(self, needs_start: bool) -> None:
        figure = self.figure
        written = [*figure.model.rates, *(term for _, term in figure.values), *(figure.time or ())]
        written += [term for start in figure.starts for term in start]
        written += [term for _, *bounds in figure.window for term in bounds]
        written += [term for layer in figure.layers for term in layer.terms]
        conditions = [layer.condition for layer in figure.layers if layer.condition]
        needed = set().union(*map(names_in, [*written, *conditions, *figure.model.domain]))
        needed -= {*self.variables, *dict(figure.values), *(name for name, _, _ in figure.window)}
        missing = [name for name in figure.model.parameters if name in needed]
        missing += sorted(needed - set(missing))
        lacks_start = needs_start and not figure.starts
        if missing or lacks_start:
            raise MissingValuesError(tuple(missing), self.variables if lacks_start else ())
        if any(len(start) != len(self.variables) for start in figure.starts):
            raise NumericalError(f"a start needs one value for each of {', '.join(self.variables)}")

    def _ranges(self) -> dict[str, tuple[float, float]]:
        found = {}
        for name, *bounds in self.figure.window:
            low, high = map(self.constant, bounds)
            if not 0 < high - low < math.inf:
                raise NumericalError(f"the window for {name} is empty")
            found[name] = (low, high)
        return found

    @property
    def _given(self) -> dict[int, tuple[float, float]]:
        return {k: self.ranges[x] for k, x in enumerate(self.variables) if x in self.ranges}

    def sweep(self, kind: LayerKind) -> Sweep:
        """A parameter with no range goes from 0 to three times its value, or from −1 to 1."""
        moving = {}
        for name in map(print_term, self.terms(kind)[: 1 if kind == "branches" else 2]):
            far = 3 * self.values[name]
            moving[name] = self.ranges.get(name, (min(0, far), max(0, far)) if far else (-1, 1))
        return Sweep(self.figure.model, self.values, moving, self._given)

    @cached_property
    def diagram(self) -> Diagram:
        return self.sweep("branches").diagram()

    @cached_property
    def regimes(self) -> list[list[Regime | None]]:
        return self.sweep("regimes").regimes()

    def constant(self, term: Term) -> float:
        value = evaluate(term, self.values)
        if not math.isfinite(value):
            raise NumericalError(f"{print_term(term)} is undefined or too large")
        return value

    def layers(self, *kinds: LayerKind) -> list[Layer]:
        return [layer for layer in self.figure.layers if layer.kind in kinds]

    def terms(self, kind: LayerKind) -> list[Term]:
        """The expressions of all layers of a kind. A bare `series` means every variable."""
        every = tuple(map(Name, self.variables)) if kind == "series" else ()
        return [term for layer in self.layers(kind) for term in layer.terms or every]

    @cached_property
    def span(self) -> tuple[float, float]:
        if self.figure.time is None:
            return 0.0, max(natural_duration(self.system, start) for start in self.starts)
        first, last = map(self.constant, self.figure.time)
        if not 0 <= first < last:
            raise NumericalError("the time must run forward from 0 or later")
        return first, last

    @cached_property
    def runs(self) -> list[Run]:
        return [self._run(start, method) for start in self.starts for method in self.methods]

    def _run(self, start: tuple[float, ...], method: Method) -> Run:
        first, last = self.span
        name = _METHOD_NAMES[method.name]
        if method.name == "adaptive":
            whole = integrate(self.system, start, last)
        elif method.step is None:
            raise NumericalError(f"the method {method.name} needs a step")
        else:
            step = self.constant(method.step)
            name += f", step {step:g}"
            whole = integrate_fixed(self.system, start, last, method.name, step)
        if whole.times[-1] <= first:
            raise NumericalError(
                f"the solution from {point_text(start)} cannot be followed beyond "
                f"t = {whole.times[-1]:.3g} ({name})"
            )
        return Run(start, method, name, whole, whole.since(first))

    @property
    def follows_solutions(self) -> bool:
        return bool(self.layers(*SOLUTION_KINDS))

    def run_name(self, run: Run) -> str:
        """What tells this run from the figure's others."""
        parts = [f"from {point_text(run.start)}"] if len(self.starts) > 1 else []
        return ", ".join(parts + ([run.method_name] if len(self.methods) > 1 else []))

    def change(self, term: Term, run: Run) -> Array:
        """The largest change in `term` since the start, at each time. NaN once it is undefined."""
        values = self.system.function(term)(run.whole.states)
        if math.isnan(values[0]):
            raise NumericalError(f"{print_term(term)} is undefined at {point_text(run.start)}")
        return np.maximum.accumulate(np.abs(values - values[0]))

    @cached_property
    def lyapunov_span(self) -> tuple[float, float]:
        first, last = self.span
        last *= 1 if self.figure.time else _LYAPUNOV_PATIENCE
        return first or last / 10, last

    @cached_property
    def spectrum(self) -> Spectrum:
        first, last = self.lyapunov_span
        return lyapunov_spectrum(self.system, self.starts[0], last, first)

    @cached_property
    def window(self) -> Box:
        if self.follows_solutions:
            seen = np.hstack([readable_part(run.shown).states for run in self.runs])
        else:
            seen = np.array(self.starts).reshape(-1, len(self.variables)).T
        with_equilibria = bool(self.layers("equilibria")) or not self.follows_solutions
        return choose_window(self.system, self._given, seen, with_equilibria)

    @cached_property
    def equilibria(self) -> list[RestPoint]:
        found = find_equilibria(self.system, self.window.low, self.window.high)
        # Starts that all lie in a coordinate plane ask for a picture of that plane.
        flat = [i for i in self.hidden if self.starts and not any(s[i] for s in self.starts)]
        return [rest for rest in found if not any(rest.point[i] for i in flat)]

    @property
    def hidden(self) -> list[int]:
        return [index for index in range(len(self.variables)) if index not in self.axes]

    @cached_property
    def held(self) -> dict[int, float]:
        """Variables off the axes that a drawn function depends on, at the first start's values."""
        drawn = self.terms("levels")
        if self.layers("field", "nullclines"):
            drawn += [self.figure.model.rates[index] for index in self.axes]
        used = set().union(*map(self.system.variables_in, drawn))
        for layer in self.layers("surface", "region"):
            used |= names_in(layer.condition) if layer.condition else set()
        indices = [index for index in self.hidden if self.variables[index] in used]
        if indices and not self.starts:
            names = ", ".join(self.variables[index] for index in indices)
            raise NumericalError(f"a start is needed to fix the value of {names}, off the axes")
        return {index: self.starts[0][index] for index in indices}

    def embed(self, points: Array) -> Array:
        """Whole states from coordinates along the figure's axes."""
        states = np.empty((len(self.variables), *points.shape[1:]))
        for index in self.hidden:
            middle = (self.window.low[index] + self.window.high[index]) / 2
            states[index] = self.held.get(index, middle)
        states[self.axes] = points
        return states

    @cached_property
    def view(self) -> Box:
        """The window along the figure's axes."""
        return Box(self.window.low[self.axes], self.window.high[self.axes])


def readable_part(trajectory: Trajectory) -> Trajectory:
    """Without the last rush of a blow-up, which would flatten everything before it."""
    if trajectory.ending != "unbounded":
        return trajectory
    times, sizes = trajectory.times, np.abs(trajectory.states).max(axis=0)
    early = sizes[times <= (times[0] + times[-1]) / 2].max()
    kept = np.maximum.accumulate(sizes) <= 20 * early
    return Trajectory(times[kept], trajectory.states[:, kept], trajectory.ending)


def point_text(point: tuple[float, ...]) -> str:
    listed = ", ".join(f"{value + 0.0:.4g}" for value in point)
    return f"({listed})" if len(point) > 1 else listed
