"""The phase line of one variable, with the graph of its rate."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from lvproof.figures import marks, style
from lvproof.figures.curves import joined, pieces
from lvproof.figures.labels import name_label, term_label
from lvproof.figures.scene import Scene
from lvproof.kernel.terms import Name, Rate
from lvproof.numerics.expressions import Array, Mask

SIZE = (5.2, 2.0)
_ARROWS = 12
_FRACTIONS = np.linspace(0, 1, 1201)[None, :]


def draw_line(axes: Axes, scene: Scene) -> None:
    variable = scene.variables[scene.axes[0]]
    axes.axhline(0, color=style.INK, linewidth=0.8)
    graphs = [Rate(Name(variable))] if scene.layers("field", "nullclines") else []
    heights = []
    for index, term in enumerate([*graphs, *scene.terms("levels")]):
        values = marks.term_on_view(scene, term)(_FRACTIONS)
        values[1:][_poles(values)] = np.nan
        heights.append(values[np.isfinite(values)])
        look = style.curve_style(index)
        axes.plot(scene.view.at(_FRACTIONS)[0], values, **look, label=term_label(term))
    if scene.layers("field"):
        _draw_directions(axes, scene)
    for shape in marks.shapes(scene):
        _draw_shape(axes, scene, shape)
    for run in scene.runs if scene.layers("orbits") else ():
        path = run.shown.states[scene.axes[0]]
        look = {"color": style.SKY, "linewidth": 3, "solid_capstyle": "butt", "label": "orbit"}
        axes.plot([path.min(), path.max()], [0, 0], **look, zorder=1)
    marks.draw_equilibria(axes, scene)
    axes.set_xlim(scene.view.low[0], scene.view.high[0])
    axes.set_xlabel(name_label(variable))
    _limit_height(axes, np.concatenate([[0.0], *heights]))


def _poles(values: Array) -> Mask:
    """The intervals across which the sign changes while the size peaks."""
    sizes = np.pad(np.abs(values), 1, mode="edge")
    peaks = (sizes[1:-2] > sizes[:-3]) & (sizes[2:-1] > sizes[3:])
    return np.asarray(peaks & (np.sign(values[1:]) == -np.sign(values[:-1])))


def _limit_height(axes: Axes, heights: Array) -> None:
    low, high = np.quantile(heights, [0.03, 0.97])
    if high <= low:
        axes.set_yticks([])
    elif np.ptp(heights) > 4 * (high - low):
        axes.set_ylim(min(low, 0) - 0.2 * (high - low), max(high, 0) + 0.2 * (high - low))


def _draw_directions(axes: Axes, scene: Scene) -> None:
    rate = marks.term_on_view(scene, scene.figure.model.rates[scene.axes[0]])(_FRACTIONS)
    for sign in (1, -1):
        for stretch in pieces(_FRACTIONS, sign * rate > 0):
            first, last = stretch[0, 0], stretch[0, -1]
            count = max(int((last - first) * _ARROWS), int(last - first > 0.03))
            places = scene.view.at(np.linspace(first, last, count + 2)[None, 1:-1])[0]
            head = marks.arrowhead(np.array([sign, 0.0]), style.INK, size=8)
            axes.plot(places, 0 * places, linestyle="none", **head, zorder=5)


def _draw_shape(axes: Axes, scene: Scene, shape: marks.Shape) -> None:
    values = shape.function(_FRACTIONS)
    places = scene.view.at(_FRACTIONS)
    if shape.solid:
        for stretch in pieces(places, values > 0):
            axes.axvspan(
                stretch[0, 0], stretch[0, -1], facecolor=(shape.colour, 0.22), label=shape.label
            )
        return
    zeros = places[0, 1:][(values[1:] * values[:-1] <= 0) & ~_poles(values)]
    uprights = joined([np.array([[x, x], [0, 1]]) for x in zeros], 2)
    axes.plot(
        *uprights, color=shape.colour, transform=axes.get_xaxis_transform(), label=shape.label
    )
