"""Panels with a parameter along the bottom: a bifurcation diagram, and a plane of regimes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from scipy.ndimage import gaussian_filter

from lvproof.figures import style
from lvproof.figures.labels import name_label, set_ylabel, term_label
from lvproof.figures.scene import Scene
from lvproof.kernel.terms import Term
from lvproof.numerics.continuation import Branch, Event, EventKind
from lvproof.numerics.expressions import Array
from lvproof.numerics.regimes import Regime

PLANE_SIZE = (4.2, 3.2)
EVENT_NAMES: dict[EventKind, str] = {"fold": "fold", "branch": "branch point", "Hopf": "Hopf point"}
_MARKERS: dict[EventKind, str] = {"fold": "o", "branch": "s", "Hopf": "D"}
# The gaps are white, so that two unstable branches on one line do not look solid.
_LOOKS = {
    True: {"color": style.BLUE, "linewidth": 1.6, "label": "stable", "zorder": 4},
    False: {
        "color": style.VERMILION,
        "linestyle": (0, (4, 2)),
        "gapcolor": "white",
        "label": "unstable",
        "zorder": 3,
    },
}
_HATCHES = ("", "..", "//", "\\\\", "xx", "--", "||")


def draw_branches(axes: Axes, scene: Scene, term: Term) -> None:
    diagram, height = scene.diagram, scene.sweep("branches").system().function(term)
    for is_stable, points in (part for branch in diagram.branches for part in _parts(branch)):
        axes.plot(points[-1], height(points), **_LOOKS[is_stable])  # type: ignore[arg-type]
    if diagram.cycles.size:
        values, places = height(diagram.cycles.swapaxes(0, 1)), diagram.cycles[0, -1]
        low, high = values.min(axis=0), values.max(axis=0)
        axes.vlines(places, low, high, color=(style.GREEN, 0.15), linewidth=1.5)
        look = {"markersize": 2, "color": style.GREEN, "label": "range of oscillation"}
        axes.plot([*places, *places], [*low, *high], "o", **look)  # type: ignore[arg-type]
    for event in diagram.events:
        proved = proved_as(scene, event)
        axes.plot(
            event.point[-1],
            height(np.array(event.point)[:, None])[0],
            _MARKERS[event.kind],
            markersize=5,
            color=style.INK,
            markerfacecolor=style.INK if proved else "white",
            label=f"{proved} (proved)" if proved else EVENT_NAMES[event.kind],
            zorder=6,
        )
    ((name, span),) = scene.sweep("branches").moving.items()
    axes.set_xlim(span)
    axes.set_xlabel(name_label(name))
    set_ylabel(axes, term_label(term))
    axes.margins(y=0.08)
    if (given := scene.ranges.get(getattr(term, "name", ""))) is not None:
        axes.set_ylim(given)


def proved_as(scene: Scene, event: Event) -> str:
    marks = (m for m in scene.figure.marks if np.allclose(m.point, event.point, 1e-6, 1e-9))
    return next((mark.words for mark in marks), "")


def _parts(branch: Branch) -> Iterator[tuple[bool, Array]]:
    is_stable = branch.unstable == 0
    cuts = [0, *(np.flatnonzero(np.diff(is_stable)) + 1), len(is_stable)]
    for first, last in pairwise(cuts):
        yield bool(is_stable[first]), branch.points[:, first : last + 1]


def draw_regimes(axes: Axes, scene: Scene) -> None:
    regimes, moving = scene.regimes, scene.sweep("regimes").moving
    for index, regime in enumerate(regimes_seen(scene)):
        inside = np.array([[own == regime for own in row] for row in regimes], dtype=float)
        colour, hatch = to_rgba(style.curve_colour(index), 0.3), _HATCHES[index % len(_HATCHES)]
        # The grid is of middles, so it is stretched to the edges. Blurring hides its steps.
        edges = [np.linspace(*span, len(inside)) for span in moving.values()]
        area = axes.contourf(
            *edges, gaussian_filter(inside, 0.9), [0.5, 1.5], colors=[colour], hatches=[hatch]
        )
        area.set_edgecolor(style.PALE)
        area.set_linewidth(0.5)
        label = regime_name(scene, regime, name_label)
        axes.fill([], [], facecolor=colour, edgecolor=style.PALE, hatch=hatch, label=label)
    across, up = moving
    axes.set(xlim=moving[across], ylim=moving[up], xlabel=name_label(across))
    set_ylabel(axes, name_label(up))


def regimes_seen(scene: Scene) -> list[Regime]:
    found = {regime for row in scene.regimes for regime in row if regime is not None}
    return sorted(found, key=lambda regime: (len(regime), sum(map(len, regime)), regime))


def regime_name(scene: Scene, regime: Regime, write: Callable[[str], str] = str) -> str:
    """Each stable equilibrium as a point that shows which of its coordinates are 0."""
    if not regime:
        return "none stable"
    points = (
        ", ".join(write(x) if k in present else "0" for k, x in enumerate(scene.variables))
        for present in regime
    )
    return " and ".join(f"({point})" for point in points) + " stable"
