"""What phase portraits of every dimension share: orbits, equilibria and their sets."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from lvproof.figures import style
from lvproof.figures.curves import arc_positions, in_unit_cube
from lvproof.figures.labels import condition_label, name_label
from lvproof.figures.scene import Scene
from lvproof.kernel.terms import Binary, Comparison, Term
from lvproof.numerics.equilibria import Kind
from lvproof.numerics.errors import NumericalError
from lvproof.numerics.expressions import Array
from lvproof.numerics.system import ScalarFunction

_ARROWHEAD = Path([(1, 0), (-1, 0.62), (-0.55, 0), (-1, -0.62), (1, 0)], closed=True)
_LINE_KINDS: dict[Kind, str] = {"stable node": "stable", "unstable node": "unstable"}


@dataclass(frozen=True)
class Shape:
    """Where `function`, on the view's unit cube, is zero; or if `solid`, where it is positive."""

    function: ScalarFunction
    solid: bool
    label: str
    colour: str


def on_view(scene: Scene, function: ScalarFunction) -> ScalarFunction:
    """A function of the state, as a function on the view's unit cube."""
    return lambda fractions: function(scene.embed(scene.view.at(fractions)))


def term_on_view(scene: Scene, term: Term) -> ScalarFunction:
    return on_view(scene, scene.system.function(term))


def shifted(function: ScalarFunction, level: float) -> ScalarFunction:
    return lambda points: function(points) - level


def shapes(scene: Scene) -> Iterator[Shape]:
    """The figure's surfaces and regions."""
    for index, layer in enumerate(scene.layers("surface", "region")):
        match condition := layer.condition:
            case None:
                raise NumericalError(f"a {layer.kind} needs a formula")
            case Comparison((left, right), ("=",)):
                function, solid = term_on_view(scene, Binary("-", left, right)), False
            case _:
                function, solid = on_view(scene, scene.system.margin(condition)), True
        yield Shape(function, solid, condition_label(condition), style.set_colour(index))


def nullclines(scene: Scene) -> Iterator[Shape]:
    colours = (style.VERMILION, style.GREEN, style.PURPLE)
    for index, colour in zip(
        scene.axes if scene.layers("nullclines") else (), colours, strict=False
    ):
        rate = term_on_view(scene, scene.figure.model.rates[index])
        yield Shape(rate, False, f"{name_label(scene.variables[index])} nullcline", colour)


def arrowhead(direction: Array, colour: str, size: float = 7) -> dict[str, Any]:
    """The style of a point drawn as an arrowhead along `direction` on the page."""
    turn = Affine2D().rotate(math.atan2(direction[1], direction[0]))
    marker = MarkerStyle(_ARROWHEAD, transform=turn)
    return {"marker": marker, "markersize": size, "markeredgewidth": 0, "color": colour}


def draw_orbits(axes: Axes, scene: Scene, on_page: Callable[[Array], Array]) -> None:
    """`on_page` turns a direction in the view's unit cube into one on the page."""
    # With a time series or a drift beside them, the runs keep their colours from panel to panel.
    by_run = bool(scene.layers("series", "drift"))
    for index, run in enumerate(scene.runs if scene.layers("orbits") else ()):
        colour = style.curve_colour(index if by_run else index % len(scene.methods))
        label = scene.run_name(run) if by_run else run.method_name * (len(scene.methods) > 1)
        points = run.shown.states[scene.axes]
        fractions = scene.view.fractions(points).clip(-1e3, 1e3)
        outside = ~in_unit_cube(fractions)
        length = np.linalg.norm(np.diff(fractions, axis=1), axis=0)[~outside[1:]].sum()
        drawn = scene.view.at(fractions)
        if len(points) == 3:
            drawn[:, outside] = np.nan
        width = 1.1 if length < 15 else 0.7 if length < 40 else 0.4
        axes.plot(*drawn, color=colour, linewidth=width, label=label, zorder=4)
        if scene.span[0] == 0 and not outside[0]:
            axes.plot(*points[:, :1], "o", markersize=2.5, color=colour, zorder=4, clip_on=False)
        for point, direction in arc_positions(fractions, [0.3]):
            head = arrowhead(on_page(direction), colour)
            axes.plot(*scene.view.at(point[:, None]), **head, zorder=5)


def draw_equilibria(axes: Axes, scene: Scene) -> None:
    for kind, marker in style.MARKERS.items() if scene.layers("equilibria") else ():
        found = [rest.point for rest in scene.equilibria if rest.kind == kind]
        if not found:
            continue
        points = np.array(found).T[scene.axes]
        if len(points) == 1:
            points = np.vstack([points, 0 * points])
        look = {"linestyle": "none", "color": style.INK, "clip_on": False, **marker}
        axes.plot(*points, **look, zorder=6, label=kind_name(scene, kind))


def kind_name(scene: Scene, kind: Kind) -> str:
    return _LINE_KINDS.get(kind, kind) if len(scene.variables) == 1 else kind
