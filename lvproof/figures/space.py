"""Phase portraits on three axes."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d import Axes3D
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from lvproof.figures import marks, solids, style
from lvproof.figures.curves import joined, round_levels
from lvproof.figures.labels import name_label, term_label
from lvproof.figures.scene import Scene
from lvproof.numerics.expressions import Array

SIZE = (4.0, 4.0)
_ARROWS_PER_SIDE = 5
_LEVELS = 3


def draw_space(axes: Axes3D, scene: Scene) -> None:
    axes.computed_zorder = False
    axes.set_proj_type("ortho")
    axes.view_init(solids.ELEVATION, solids.AZIMUTH)
    axes.set_box_aspect((1, 1, 1))
    for shape in [*marks.shapes(scene), *_levels(scene), *marks.nullclines(scene)]:
        _draw_shape(axes, scene, shape)
    if scene.layers("field"):
        _draw_field(axes, scene)
    marks.draw_orbits(axes, scene, lambda direction: solids.PAGE @ direction)
    marks.draw_equilibria(axes, scene)
    low, high = scene.view.low, scene.view.high
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
    for axis, index in zip((axes.xaxis, axes.yaxis, axes.zaxis), scene.axes, strict=True):
        name = scene.variables[index]
        axis.set_label_text(name_label(name))
        axis.set_rotate_label(len(name) > 5)
        axis.labelpad = -3
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axis.set_tick_params(pad=-1)
        axis.set_pane_color((1, 1, 1, 0))
    # The first tick of the second axis would run into the last tick of the first.
    axes.set_yticks(
        [tick for tick in axes.get_yticks() if 0.05 < (tick - low[1]) / (high[1] - low[1]) <= 1]
    )


def _levels(scene: Scene) -> Iterator[marks.Shape]:
    colour = len(scene.layers("surface", "region"))
    for term in scene.terms("levels"):
        function = marks.term_on_view(scene, term)
        for level in round_levels(function(_lattice(16)), _LEVELS):
            label = f"{term_label(term)} = {level:g}"
            yield marks.Shape(
                marks.shifted(function, level), False, label, style.set_colour(colour)
            )
            colour += 1


def _lattice(count: int) -> Array:
    return (np.indices((count,) * 3).reshape(3, -1) + 0.5) / count


def _draw_shape(axes: Axes3D, scene: Scene, shape: marks.Shape) -> None:
    front, behind = (scene.view.at(joined(curves, 3)) for curves in solids.wires(shape))
    axes.plot(*behind, color=shape.colour, linewidth=0.3, alpha=0.45, zorder=2)
    axes.plot(*front, color=shape.colour, linewidth=0.55, zorder=3, label=shape.label)
    if rings := [scene.view.at(ring).T for ring in solids.silhouette(shape)]:
        outline = Path.make_compound_path(*(Path(ring[:, :2], closed=True) for ring in rings))
        sheet = Poly3DCollection(
            [], facecolor=(shape.colour, 0.14), edgecolor=shape.colour, linewidth=0.55, zorder=1
        )
        sheet.set_verts_and_codes([np.vstack(rings)], [outline.codes])
        axes.add_collection(sheet, autolim=False)


def _draw_field(axes: Axes3D, scene: Scene) -> None:
    centres = _lattice(_ARROWS_PER_SIDE)
    states = scene.embed(scene.view.at(centres))
    velocities = scene.system.field(states)[scene.axes] / scene.view.sides[:, None]
    speeds = np.linalg.norm(velocities, axis=0)
    drawn = (speeds > 0) & (scene.system.domain_margin(states) >= 0)
    along = velocities[:, drawn] / speeds[drawn]
    across = np.cross(along, solids.TOWARD_EYE, axis=0)
    stroke = [(-0.04, 0), (0.04, 0), (0.02, 0.009), (0.04, 0), (0.02, -0.009), (np.nan, 0)]
    points = [centres[:, drawn] + a * along + b * across for a, b in stroke]
    arrows = np.stack(points, axis=-1).reshape(3, -1)
    axes.plot(*scene.view.at(arrows), color=style.PALE, linewidth=0.6, zorder=1)
