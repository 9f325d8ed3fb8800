"""Phase portraits on two axes."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from lvproof.figures import marks, style
from lvproof.figures.curves import (
    joined,
    outlines,
    round_levels,
    square_grid,
    thinned,
    zero_curves,
)
from lvproof.figures.labels import name_label, set_ylabel, term_label
from lvproof.figures.scene import Scene
from lvproof.kernel.terms import Term
from lvproof.numerics.expressions import Array

SIZE = (3.5, 3.1)
_ARROWS_PER_SIDE = 15
_LEVELS = 8


def draw_plane(axes: Axes, scene: Scene) -> None:
    view = scene.view
    if scene.layers("field"):
        _draw_field(axes, scene)
    for index, term in enumerate(scene.terms("levels")):
        alone = not scene.layers("orbits", "nullclines") and index == 0
        _draw_levels(
            axes, scene, term, style.BLUE if alone else (style.GREY, style.PURPLE)[index % 2]
        )
    for shape in marks.shapes(scene):
        if shape.solid:
            _shade(axes, scene, shape)
        else:
            curves = view.at(joined(zero_curves(shape.function), 2))
            axes.plot(*curves, color=shape.colour, linewidth=1.4, label=shape.label, zorder=3)
    for index, shape in enumerate(marks.nullclines(scene), start=1):
        curves = view.at(joined(zero_curves(shape.function), 2))
        look = style.curve_style(index)
        axes.plot(*curves, **look, linewidth=1.3, clip_on=False, label=shape.label, zorder=3)
    marks.draw_orbits(axes, scene, lambda direction: direction * SIZE)
    marks.draw_equilibria(axes, scene)
    axes.set_xlim(view.low[0], view.high[0])
    axes.set_ylim(view.low[1], view.high[1])
    axes.set_xlabel(name_label(scene.variables[scene.axes[0]]))
    set_ylabel(axes, name_label(scene.variables[scene.axes[1]]))


def _draw_field(axes: Axes, scene: Scene) -> None:
    """Arrows of one length: speeds often differ too widely to be drawn to scale."""
    inches = np.array(SIZE)[:, None]
    centres = square_grid(_ARROWS_PER_SIDE, -0.5 / _ARROWS_PER_SIDE).reshape(2, -1)
    states = scene.embed(scene.view.at(centres))
    velocities = scene.system.field(states)[scene.axes] / scene.view.sides[:, None] * inches
    speeds = np.hypot(*velocities)
    drawn = (speeds > 0) & (scene.system.domain_margin(states) >= 0)
    along = velocities[:, drawn] / speeds[drawn]
    across = np.array([-along[1], along[0]])
    # One stroke per arrow, in inches: the shaft, one barb, back to the tip, the other barb.
    stroke = [(-0.06, 0), (0.06, 0), (0.025, 0.016), (0.06, 0), (0.025, -0.016), (np.nan, 0)]
    points = [centres[:, drawn] + (a * along + b * across) / inches for a, b in stroke]
    arrows = np.stack(points, axis=-1).reshape(2, -1)
    axes.plot(*scene.view.at(arrows), color=style.PALE, linewidth=0.6, zorder=1, snap=False)


def _draw_levels(axes: Axes, scene: Scene, term: Term, colour: str) -> None:
    function = marks.term_on_view(scene, term)
    label = f"levels of {term_label(term)}"
    taken: list[Array] = []
    for level in round_levels(function(square_grid(60, -0.01)), _LEVELS):
        curves = zero_curves(marks.shifted(function, level))
        if not curves:
            continue
        points = joined(curves, 2)
        axes.plot(*scene.view.at(points), color=colour, linewidth=0.7, label=label, zorder=2)
        place = _free_place(np.hstack(curves), taken)
        if place is not None:
            taken.append(place)
            x, y = scene.view.at(place)
            backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
            text = f"{level:g}".replace("-", "−")
            axes.text(
                x,
                y,
                text,
                size=7.5,
                color=colour,
                ha="center",
                va="center",
                bbox=backing,
                zorder=4.5,
            )


def _free_place(points: Array, taken: list[Array]) -> Array | None:
    """The point of a curve nearest to the diagonal's top that is clear of edges and labels."""
    clear = (np.abs(points - 0.5) < 0.46).all(axis=0)
    for place in taken:
        clear &= (np.abs(points - place[:, None]) > [[0.08], [0.045]]).any(axis=0)
    if not clear.any():
        return None
    x, y = candidates = points[:, clear]
    return np.array(candidates[:, np.argmin(2 * np.abs(x - y) - x - y)])


def _shade(axes: Axes, scene: Scene, shape: marks.Shape) -> None:
    grid = square_grid(401, -1e-9)
    rings = [scene.view.at(thinned(ring)) for ring in outlines(grid, shape.function(grid))]
    path = Path.make_compound_path(*(Path(ring.T, closed=True) for ring in rings))
    look = {"facecolor": (shape.colour, 0.22), "edgecolor": shape.colour, "linewidth": 0.9}
    axes.add_artist(PathPatch(path, **look, label=shape.label, zorder=0.5))
