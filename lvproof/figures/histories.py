"""Panels with time along the bottom: series, drift, and the estimates of Lyapunov exponents."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from lvproof.figures import style
from lvproof.figures.labels import name_label, set_ylabel, term_label
from lvproof.figures.scene import Scene, readable_part
from lvproof.kernel.terms import Term
from lvproof.language.printer import print_term
from lvproof.numerics.errors import NumericalError
from lvproof.numerics.expressions import Array

_MOST_STRIPS = 6
# Curves whose sizes differ by more than this would flatten each other on one scale.
_SHARED_SCALE = 12
_SMALLEST_DRIFT = 1e-15


def series_groups(scene: Scene) -> list[list[Term]]:
    """The expressions of each strip of the time series."""
    shown = scene.terms("series")
    if not shown:
        return []
    sizes = [max(np.nanmax(np.abs(v)) for _, v in _series(scene, term)) for term in shown]
    sizes = [size for size in sizes if size > 0] or [1.0]
    apart = len(scene.runs) > 1 or max(sizes) > _SHARED_SCALE * min(sizes)
    return [[term] for term in shown] if apart and len(shown) <= _MOST_STRIPS else [shown]


def _series(scene: Scene, term: Term) -> list[tuple[Array, Array]]:
    function = scene.system.function(term)
    parts = [readable_part(run.shown) for run in scene.runs]
    series = [(part.times, function(part.states)) for part in parts]
    if any(np.isnan(values).all() for _, values in series):
        raise NumericalError(f"{print_term(term)} is undefined along a solution")
    return series


def draw_series(axes: Axes, scene: Scene, group: Sequence[Term]) -> None:
    for position, term in enumerate(group):
        for index, (times, values) in enumerate(_series(scene, term)):
            alone = len(group) == 1
            label = scene.run_name(scene.runs[index]) if alone else term_label(term)
            look = style.curve_style(index if alone else position)
            turns = np.count_nonzero(np.diff(np.diff(values) > 0))
            if turns > 40:
                # Dashes would blur so dense a curve.
                look |= {"linestyle": "-", "linewidth": 0.7}
            axes.plot(times, values, **look, label=label)
    if len(group) == 1:
        set_ylabel(axes, term_label(group[0]))
    low, high = axes.dataLim.intervaly
    if high - low < 1e-6 * abs(high):
        # A conserved quantity is a level line, not magnified rounding error.
        axes.set_ylim(high - abs(high) / 2, high + abs(high) / 2)
    elif 0 <= low < high / 3:
        axes.set_ylim(bottom=0)
    _time_axis(axes, scene)


def draw_drift(axes: Axes, scene: Scene, term: Term) -> None:
    for index, run in enumerate(scene.runs):
        change = scene.change(term, run)
        change[change < _SMALLEST_DRIFT] = _SMALLEST_DRIFT
        label = scene.run_name(run) or run.method_name
        axes.plot(run.whole.times[1:], change[1:], **style.curve_style(index), label=label)
    axes.set_yscale("log")
    axes.set_ylabel(f"drift of {term_label(term)}")
    axes.grid(axis="y")
    _time_axis(axes, scene)


def exponent_groups(scene: Scene) -> list[list[int]]:
    """The exponents of each strip. The largest is often tiny beside the smallest."""
    indices = list(range(len(scene.variables)))
    return [[index] for index in indices] if len(indices) <= _MOST_STRIPS else [indices]


def draw_lyapunov(axes: Axes, scene: Scene, group: Sequence[int]) -> None:
    spectrum = scene.spectrum
    # The first estimates are wild, and would set the scale.
    kept = np.linspace(len(spectrum.times) // 20, len(spectrum.times) - 1, 300).astype(int)
    for position, index in enumerate(group):
        name, colour = name_label(f"lambda_{index + 1}"), style.curve_colour(position)
        alone = len(group) == 1
        label = "estimate so far" if alone else name
        history = spectrum.history[index, kept]
        axes.plot(spectrum.times[kept], history, color=colour, linewidth=0.8, label=label)
        exponent, error = spectrum.exponents[index], spectrum.errors[index]
        band = "final value and error" if alone else ""
        axes.axhspan(exponent - error, exponent + error, facecolor=(colour, 0.18), label=band)
        set_ylabel(axes, name if alone else "Lyapunov exponents")
    axes.use_sticky_edges = False
    axes.set_xlim(*scene.lyapunov_span)
    axes.set_xlabel("$t$")


def _time_axis(axes: Axes, scene: Scene) -> None:
    first, last = scene.span
    reached = max(run.whole.times[-1] for run in scene.runs)
    axes.set_xlim(first, min(last, first + 2 * (reached - first)))
    axes.set_xlabel("$t$")
