"""Places a figure's panels on a page.

Sizes are fixed, in inches: matplotlib's layout solver does not give the same bits twice.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure as Page

from lvproof.figures import diagrams, histories, line, plane, space, style
from lvproof.figures.scene import PHASE_KINDS, Scene
from lvproof.kernel.terms import Name

_WIDE = 5.2
_NARROW = 2.7
_HEIGHT = 2.3
_STRIP_HEIGHT = 1.15
_STRIP_GAP = 0.2
_COLUMN_GAP = 0.75
_LEGEND_ROW = 0.17
_BELOW_PANEL = 0.55
_SIDE = 10.0

Painter = Callable[[Axes], None]


@dataclass(frozen=True)
class _Panel:
    """One set of axes, or several strips above one another that share their time axis."""

    strips: Sequence[Painter]
    size: tuple[float, float]
    projection: str | None = None


def compose(scene: Scene) -> Page:
    """The page is larger than its panels, and is cropped to them when it is saved."""
    page = Page(figsize=(_SIDE, _SIDE))
    top = _SIDE - 1
    for row in _rows(scene):
        left, placed = 1.0 + max(0, _WIDE - row[0].size[0]) / 2 * (len(row) == 1), []
        for panel in row:
            placed.append(_draw_panel(page, panel, left))
            left += panel.size[0] + _COLUMN_GAP
        top -= _LEGEND_ROW * max(map(_add_legend, placed, row))
        for strips, panel in zip(placed, row, strict=True):
            _hang(strips, panel, top)
        # Three-dimensional axes hold their labels inside their own box.
        top -= max(panel.size[1] + (0.1 if panel.projection else _BELOW_PANEL) for panel in row)
    corner = (left - _COLUMN_GAP) / _SIDE, (top + 0.05) / _SIDE
    page.text(*corner, "numerical evidence", size=7, color=style.GREY, ha="right")
    return page


def _rows(scene: Scene) -> list[list[_Panel]]:
    timed: list[list[Painter]] = []
    if groups := histories.series_groups(scene):
        timed.append([partial(histories.draw_series, scene=scene, group=g) for g in groups])
    timed += [[partial(histories.draw_drift, scene=scene, term=t)] for t in scene.terms("drift")]
    if scene.layers("lyapunov"):
        exponents = histories.exponent_groups(scene)
        timed.append([partial(histories.draw_lyapunov, scene=scene, group=g) for g in exponents])
    rows = []
    if scene.layers("branches"):
        heights = scene.terms("branches")[1:] or [Name(scene.variables[k]) for k in scene.axes]
        own: list[Painter] = [partial(diagrams.draw_branches, scene=scene, term=t) for t in heights]
        rows.append([_Panel(own, (_WIDE, max(_HEIGHT, _STRIP_HEIGHT * len(own))))])
    if scene.layers("regimes"):
        rows.append([_Panel([partial(diagrams.draw_regimes, scene=scene)], diagrams.PLANE_SIZE)])
    if scene.layers(*PHASE_KINDS):
        phase = _phase_panel(scene)
        rows.append([phase])
        if len(timed) == 1 and len(scene.axes) == 2 and len(timed[0]) <= 3:
            return [*rows[:-1], [phase, _Panel(timed[0], (_NARROW, phase.size[1]))]]
    for strips in timed:
        rows.append([_Panel(strips, (_WIDE, max(_HEIGHT, _STRIP_HEIGHT * len(strips))))])
    return rows


def _phase_panel(scene: Scene) -> _Panel:
    if len(scene.axes) == 1:
        return _Panel([partial(line.draw_line, scene=scene)], line.SIZE)
    if len(scene.axes) == 2:
        return _Panel([partial(plane.draw_plane, scene=scene)], plane.SIZE)
    return _Panel([partial(space.draw_space, scene=scene)], space.SIZE, "3d")


def _draw_panel(page: Page, panel: _Panel, left: float) -> list[Axes]:
    strips = []
    for paint in panel.strips:
        axes = page.add_axes((left / _SIDE, 0, 1, 1), projection=panel.projection)
        axes.set_facecolor("none")
        paint(axes)
        strips.append(axes)
    for axes in strips[:-1]:
        axes.set_xlabel("")
        axes.tick_params(labelbottom=False)
    return strips


def _hang(strips: list[Axes], panel: _Panel, top: float) -> None:
    width, height = panel.size
    pitch = (height + _STRIP_GAP) / len(strips)
    for index, axes in enumerate(strips, start=1):
        left, bottom = axes.get_position(original=True).x0, top - index * pitch + _STRIP_GAP
        axes.set_position((left, bottom / _SIDE, width / _SIDE, (pitch - _STRIP_GAP) / _SIDE))


def _add_legend(strips: list[Axes], panel: _Panel) -> int:
    """Put the legend above the panel, where it hides nothing, and return its number of rows."""
    axes = strips[0]
    handles, labels = axes.get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    if not entries:
        return 0
    rows = 0
    while True:
        rows += 1
        columns = -(-len(entries) // rows)
        legend = axes.legend(
            entries.values(),
            entries,
            loc="lower right",
            bbox_to_anchor=(1, 1),
            ncols=columns,
            borderaxespad=0.2,
            borderpad=0.1,
        )
        if columns == 1 or legend.get_window_extent().width <= panel.size[0] * axes.figure.dpi:
            return rows
