"""Surfaces and bodies in the unit cube, as a wire frame and a silhouette.

Unlike a shaded mesh, these leave the orbits in sight and make small vector files.
"""

from __future__ import annotations

import math

import numpy as np

from lvproof.figures.curves import outlines, pieces, square_grid, thinned, zero_curves
from lvproof.figures.marks import Shape
from lvproof.numerics.expressions import Array, Mask

ELEVATION, AZIMUTH = 22, -56
_UP, _ROUND = math.radians(ELEVATION), math.radians(AZIMUTH)
TOWARD_EYE = np.array(
    [math.cos(_UP) * math.cos(_ROUND), math.cos(_UP) * math.sin(_ROUND), math.sin(_UP)]
)
_RIGHT = np.array([-math.sin(_ROUND), math.cos(_ROUND), 0.0])
# Its rows are the page's two directions.
PAGE = np.array([_RIGHT, np.cross(TOWARD_EYE, _RIGHT)])

# Functions such as ln x are undefined on the cube's very faces.
_INSET = 1e-7
_SLICES = 9
_RAYS = 170
_SAMPLES_PER_RAY = 48


def wires(shape: Shape) -> tuple[list[Array], list[Array]]:
    """Sections of the shape by planes across each axis: those in front, and those behind it."""
    front, behind = [], []
    for axis in range(3):
        for level in np.linspace(_INSET, 1 - _INSET, _SLICES):
            for curve in _section(shape, axis, level):
                hidden = _hidden(shape, curve)
                front += pieces(curve, ~hidden)
                behind += pieces(curve, np.convolve(hidden, [1, 1, 1])[1:-1] > 0)
    return front, behind


def _section(shape: Shape, axis: int, level: float) -> list[Array]:
    def lift(points: Array) -> Array:
        return np.insert(points.clip(_INSET, 1 - _INSET), axis, level, axis=0)

    if shape.solid:
        grid = square_grid(121)
        return [lift(ring) for ring in outlines(grid, shape.function(lift(grid)))]
    return [lift(curve) for curve in zero_curves(lambda flat: shape.function(lift(flat)), 121)]


def _hidden(shape: Shape, points: Array) -> Mask:
    _, leaves = _passage(points)
    values = _along_rays(shape, points, np.minimum(0.04, leaves), leaves)
    return np.asarray((_reach(shape, values) > 0) & (leaves > 0.04))


def silhouette(shape: Shape) -> list[Array]:
    """The shape's outline as the eye sees it, on a plane through the middle of the cube."""

    def lift(flat: Array) -> Array:
        return np.asarray(0.5 + np.tensordot(PAGE.T, 1.8 * (flat - 0.5), axes=1))

    grid = square_grid(_RAYS)
    enters, leaves = _passage(lift(grid))
    reach = _reach(shape, _along_rays(shape, lift(grid), enters, leaves))
    scale = float(np.median(np.abs(reach))) or 1.0
    margins = np.minimum(reach / scale, leaves - enters)
    return [lift(thinned(ring)) for ring in outlines(grid, margins)]


def _passage(points: Array) -> tuple[Array, Array]:
    """How far from each point its line of sight enters the cube and leaves it."""
    near, far = -points.T / TOWARD_EYE, (1 - points.T) / TOWARD_EYE
    return np.minimum(near, far).max(axis=-1).T, np.maximum(near, far).min(axis=-1).T


def _along_rays(shape: Shape, points: Array, first: Array, last: Array) -> Array:
    def sample(distances: Array) -> Array:
        samples = points[:, None] + np.multiply.outer(TOWARD_EYE, distances)
        return shape.function(samples.clip(_INSET, 1 - _INSET))

    values = sample(np.linspace(first, last, _SAMPLES_PER_RAY))
    if not shape.solid:
        return values
    # A body's margin has a sharp peak at an edge, which even samples would miss.
    spacing = (last - first) / (_SAMPLES_PER_RAY - 1)
    peak = first + spacing * values.argmax(axis=0)
    near, far = np.maximum(first, peak - spacing), np.minimum(last, peak + spacing)
    return np.concatenate([values, sample(np.linspace(near, far, _SAMPLES_PER_RAY // 2))])


def _reach(shape: Shape, values: Array) -> Array:
    """Positive for the rays that meet the shape."""
    highest, lowest = np.fmax.reduce(values), np.fmin.reduce(values)
    return np.asarray(
        np.nan_to_num(highest if shape.solid else np.minimum(highest, -lowest), nan=-1)
    )
