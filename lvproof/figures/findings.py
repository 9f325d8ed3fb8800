"""What the computations behind a figure show, in sentences, with only the digits that are sure."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from lvproof.figures.diagrams import EVENT_NAMES, proved_as, regime_name, regimes_seen
from lvproof.figures.marks import kind_name, shapes
from lvproof.figures.scene import Run, Scene, point_text
from lvproof.kernel.terms import Conjunction, Term
from lvproof.language.printer import print_term
from lvproof.numerics.expressions import names_in

_EVIDENCE = "Numerical evidence: "
_MOST_EQUILIBRIA = 12
# A smaller drift is the solver's rounding, which differs between machines.
_ADAPTIVE_NOISE = 1e-6
_FIXED_STEP_NOISE = 1e-10


def findings(scene: Scene) -> tuple[str, ...]:
    evidence = [*_endings(scene), *_equilibria(scene), *_empty_shapes(scene)]
    evidence += [_drift(scene, term, run) for term in scene.terms("drift") for run in scene.runs]
    evidence += [_lyapunov(scene)] if scene.layers("lyapunov") else []
    evidence += [_events(scene)] if scene.layers("branches") else []
    evidence += [_regimes(scene)] if scene.layers("regimes") else []
    return (*_cautions(scene), *(f"{_EVIDENCE}{sentence}." for sentence in evidence))


def _cautions(scene: Scene) -> Iterator[str]:
    system = scene.system
    decided = (a for a in scene.figure.model.assumptions if names_in(a) <= scene.values.keys())
    if _fails(scene, Conjunction(tuple(decided))):
        yield "These parameter values do not satisfy the model's assumptions."
    for start in scene.starts:
        if system.domain_margin(np.array(start)[:, None])[0] < -1e-12:
            yield f"The start {point_text(start)} lies outside the model's domain."
    if scene.held:
        plane = ", ".join(f"{scene.variables[i]} = {value:.4g}" for i, value in scene.held.items())
        yield f"Functions of the state are drawn at {plane}."


def _fails(scene: Scene, condition: Conjunction) -> bool:
    anywhere = np.zeros((len(scene.variables), 1))
    return bool(scene.system.margin(condition)(anywhere)[0] < -1e-9)


def _solution(scene: Scene, run: Run) -> str:
    origin = f" from {point_text(run.start)}" if len(scene.starts) > 1 else ""
    return f"the solution{origin} ({run.method_name})"


def _endings(scene: Scene) -> Iterator[str]:
    for run in scene.runs if scene.follows_solutions else ():
        solution, time = _solution(scene, run), run.whole.times[-1]
        if run.whole.ending == "unbounded":
            yield f"{solution} grows too large to follow near t = {_short(time, 2)}"
        elif run.whole.ending == "singular":
            yield f"{solution} stops near t = {_short(time, 2)}, where the field seems singular"
        elif run.whole.ending == "exhausted":
            yield f"{solution} is cut short by the limit on steps; ask for a shorter time"


def _equilibria(scene: Scene) -> Iterator[str]:
    if not scene.layers("equilibria"):
        return
    isolated = [rest for rest in scene.equilibria if rest.kind != "non-isolated"]
    entries = []
    for rest in isolated:
        # Newton's method gets fewer digits of a multiple root.
        blur = 1e-4 * scene.window.sides * (rest.kind == "non-hyperbolic")
        point = np.where(np.abs(rest.point) < blur, 0.0, rest.point)
        # Rounding twice keeps a tie such as 0.12345 from going either way.
        text = point_text(tuple(float(f"{value:.8g}") for value in point))
        entries.append(f"{text}, {kind_name(scene, rest.kind)}")
    if len(entries) > _MOST_EQUILIBRIA:
        entries = [f"more than {_MOST_EQUILIBRIA} isolated ones"]
    if len(isolated) < len(scene.equilibria):
        entries.append("a continuum of non-isolated ones")
    yield f"equilibria found in the window: {'; '.join(entries) or 'none'}"


def _events(scene: Scene) -> str:
    (name,), diagram = scene.sweep("branches").moving, scene.diagram
    if not diagram.branches:
        return f"no branch of isolated equilibria was found as {name} varies"
    low, high = scene.sweep("branches").moving[name]
    entries = [
        f"{proved_as(scene, event) or EVENT_NAMES[event.kind]} near {name} = "
        + _short(event.point[-1] * (abs(event.point[-1]) > 1e-6 * (high - low)) + 0.0, 4)
        for event in diagram.events[:_MOST_EQUILIBRIA]
    ]
    return f"bifurcations found: {'; '.join(entries) or 'none'}"


def _regimes(scene: Scene) -> str:
    names = (regime_name(scene, regime) for regime in regimes_seen(scene))
    return f"regimes found: {'; '.join(names) or 'none'}"


def _empty_shapes(scene: Scene) -> Iterator[str]:
    for number, shape in enumerate(shapes(scene), start=1):
        lattice = np.indices((61,) * len(scene.axes)) / 60
        values = shape.function(lattice.clip(1e-7, 1 - 1e-7))
        if not ((values >= 0).any() and (shape.solid or (values <= 0).any())):
            yield f"surface or region number {number} was not found in the window"


def _drift(scene: Scene, term: Term, run: Run) -> str:
    change = scene.change(term, run)
    subject = f"along {_solution(scene, run)}, {print_term(term)}"
    if math.isnan(change[-1]):
        time = run.whole.times[np.isnan(change)][0]
        return f"{subject} becomes undefined near t = {_short(time, 2)}"
    adaptive = run.method.name == "adaptive"
    noise = _ADAPTIVE_NOISE if adaptive else _FIXED_STEP_NOISE
    if change[-1] < noise:
        amount = f"less than {_short(noise, 1)}"
    else:
        amount = f"about {_short(change[-1], 1 if adaptive else 2)}"
    complete = run.whole.ending == "complete"
    until = f"up to t = {scene.span[1]:g}" if complete else "before the solution stops"
    return f"{subject} drifts by {amount} {until}"


def _lyapunov(scene: Scene) -> str:
    first, last = scene.lyapunov_span
    listed = ", ".join(map(with_error, scene.spectrum.exponents, scene.spectrum.errors))
    return (
        f"from {point_text(scene.starts[0])}, over t = {first:g} to {last:g}, "
        f"the Lyapunov exponents are {listed}"
    )


def with_error(value: float, error: float) -> str:
    """The error rounded up to one digit, and the value rounded to that digit's place."""
    decimals = -math.floor(math.log10(error))
    digit = math.ceil(error * 10.0**decimals)
    if digit == 10:
        digit, decimals = 1, decimals - 1
    places = max(decimals, 0)
    return f"{round(value, decimals) + 0.0:.{places}f} ± {digit * 10.0**-decimals:.{places}f}"


def _short(value: float, digits: int) -> str:
    return f"{float(f'{value:.{digits}g}'):g}".replace("e-0", "e-")
