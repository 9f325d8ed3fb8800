"""A few starts for a figure that names none."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from lvproof.figures.scene import Scene
from lvproof.kernel.claims import Point
from lvproof.kernel.terms import Negative, Number, Term
from lvproof.language import Figure, Layer
from lvproof.numerics.duration import natural_duration
from lvproof.numerics.errors import NumericalError
from lvproof.numerics.expressions import Array
from lvproof.numerics.trajectories import integrate

_CANDIDATES, _MOST_TRIED = 400, 10
_PILOT_STEPS = 5000
_FAR = 20


def some_starts(figure: Figure) -> tuple[Point, ...]:
    """Beside the equilibria that repel, and far apart in the domain. None runs away."""
    scene = Scene(replace(figure, layers=(Layer("equilibria"),)))
    box, wanted = scene.window, {1: 3, 2: 4, 3: 2}.get(len(scene.variables), 1)
    fractions = np.random.default_rng(0).uniform(0.08, 0.92, (len(scene.variables), _CANDIDATES))
    repelling = [rest.point for rest in scene.equilibria if rest.kind.startswith("unstable")]
    beside = np.array(repelling).reshape(-1, len(box.low))[: wanted // 2] + 0.03 * box.sides
    points = _rounded(np.hstack([beside.T, box.at(fractions)]))
    points = points[:, scene.system.domain_margin(points) >= 0]
    chosen: list[Array] = []
    room = np.full(points.shape[1], np.inf)
    for _ in range(min(_MOST_TRIED, len(room))):
        point = points[:, room.argmax()]
        room = np.minimum(room, np.linalg.norm((points.T - point) / box.sides, axis=1))
        with suppress(NumericalError):
            start, system = point.tolist(), scene.system
            run = integrate(system, start, natural_duration(system, start), _PILOT_STEPS)
            if np.abs(box.fractions(run.states)).max() < _FAR:
                chosen.append(point)
        if len(chosen) == wanted:
            break
    return tuple(tuple(map(_decimal, point)) for point in chosen)


def _decimal(value: float) -> Term:
    size = Number(Fraction(f"{abs(value):.2g}"))
    return Negative(size) if value < 0 else size


def _rounded(points: Array) -> Array:
    return np.array([[float(f"{x:.2g}") for x in row] for row in points])
