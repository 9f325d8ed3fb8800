"""Level curves and outlines of functions on the unit square."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import cast

import contourpy
import numpy as np
from matplotlib.path import Path
from numpy.typing import NDArray

from lvproof.numerics.expressions import Array, Mask
from lvproof.numerics.system import ScalarFunction

# A curve that runs along the square's edge, as the nullcline x = 0 often does, must be found.
_OVERHANG = 1e-6
# Points are dropped while the curve stays within about 1/9 of this many parts of a side.
_FINENESS = 300
_BISECTIONS = 20


def square_grid(count: int, overhang: float = _OVERHANG) -> Array:
    ticks = np.linspace(-overhang, 1 + overhang, count)
    return np.array(np.meshgrid(ticks, ticks))


def zero_curves(function: ScalarFunction, count: int = 301) -> list[Array]:
    """Curves of shape (2, k) across which `function` changes sign through zero, not at a pole."""
    grid = square_grid(count)
    generator = contourpy.contour_generator(grid[0], grid[1], function(grid), line_type="Separate")
    lines = cast(list[Array], generator.lines(0.0))
    if not lines:
        return []
    points, is_zero = _bisect(function, np.vstack(lines).T, grid[0, 0])
    ends = np.cumsum([len(line) for line in lines])[:-1]
    parts = zip(np.split(points.clip(0, 1), ends, axis=1), np.split(is_zero, ends), strict=True)
    return [piece for curve, kept in parts for piece in pieces(curve, kept)]


def _bisect(function: ScalarFunction, points: Array, ticks: Array) -> tuple[Array, Mask]:
    """Sharpen each crossing along its edge of the grid. At a pole, the values grow instead."""
    cells = (points - ticks[0]) / (ticks[1] - ticks[0])
    corners = (np.floor(cells + 1e-9), np.ceil(cells - 1e-9))
    first, last = (ticks[corner.astype(int).clip(0, len(ticks) - 1)] for corner in corners)
    at_first = function(first)
    largest = np.maximum(np.abs(at_first), np.abs(function(last)))
    for _ in range(_BISECTIONS):
        middle = (first + last) / 2
        values = function(middle)
        beyond = (values > 0) == (at_first > 0)
        first, last = np.where(beyond, middle, first), np.where(beyond, last, middle)
    return middle, np.abs(values) <= largest


def outlines(grid: Array, margins: Array) -> list[Array]:
    """Closed curves around the points of positive margin, with holes wound the other way."""
    generator = contourpy.contour_generator(grid[0], grid[1], margins, fill_type="OuterOffset")
    polygons, offsets = cast(
        tuple[list[Array], list[NDArray[np.uint32]]], generator.filled(0.0, math.inf)
    )
    return [
        ring.T
        for polygon, starts in zip(polygons, offsets, strict=True)
        for ring in np.split(polygon, starts[1:-1])
    ]


def pieces(curve: Array, kept: Mask) -> list[Array]:
    """The stretches of `curve` whose points are `kept`."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], kept.astype(int), [0]])))
    return [curve[:, first:last] for first, last in edges.reshape(-1, 2) if last - first > 1]


def joined(curves: Sequence[Array], dimension: int) -> Array:
    """One array with NaN between the curves, which matplotlib draws as one economical path."""
    gap = np.full((dimension, 1), np.nan)
    return np.hstack([gap, *(part for curve in curves for part in (curve, gap))])


def thinned(curve: Array) -> Array:
    """A plane curve with fewer points. Matplotlib does this for lines but not for filled shapes."""
    path = Path(curve.T * _FINENESS).cleaned(simplify=True)
    return np.asarray(np.divide(path.vertices, _FINENESS))[:-1].T


def round_levels(values: Array, count: int) -> list[float]:
    """Up to `count` short numbers whose level sets spread evenly over the sampled `values`."""
    values = values[np.isfinite(values)]
    if not values.size:
        return []
    # Squared fractions put equal distances, rather than equal areas, between rings.
    fractions = 0.9 * ((np.arange(count + 1) + 0.8) / (count + 0.8)) ** 1.6
    if np.mean(values) < np.median(values):
        fractions = 1 - fractions
    quantiles = np.quantile(values, fractions)
    levels = {
        round(float(level), -math.floor(math.log10(gap / 1.5))) + 0.0
        for level, gap in zip(quantiles, np.abs(np.diff(quantiles)), strict=False)
        if gap > 1e-9 * abs(level)
    }
    return sorted(levels)


def in_unit_cube(points: Array) -> Mask:
    return np.asarray((np.abs(points - 0.5) <= 0.5 + 1e-6).all(axis=0))


def arc_positions(curve: Array, fractions: Sequence[float]) -> list[tuple[Array, Array]]:
    """The point and direction at each fraction of the length that lies in the unit cube."""
    steps = np.diff(curve, axis=1)
    inside = in_unit_cube(curve)
    lengths = np.linalg.norm(steps, axis=0) * (inside[1:] & inside[:-1])
    travelled = np.cumsum(lengths)
    if not travelled.size or travelled[-1] < 0.08:
        return []
    # On an orbit that winds many times, only its first turns are marked.
    targets = np.array(fractions) * min(travelled[-1], 2.5)
    return [
        (curve[:, i + 1] - steps[:, i] * (travelled[i] - target) / lengths[i], steps[:, i])
        for i, target in zip(np.searchsorted(travelled, targets), targets, strict=True)
    ]
