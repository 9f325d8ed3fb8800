"""Colours, dashes and type. Nothing is told apart by red against green alone."""

from __future__ import annotations

from typing import Any

from lvproof.numerics.equilibria import Kind

# Okabe and Ito's palette for colour-blind readers, without the yellow that vanishes on white.
BLUE, VERMILION, GREEN, ORANGE = "#0072b2", "#d55e00", "#009e73", "#e69f00"
PURPLE, SKY, INK, GREY, PALE = "#cc79a7", "#56b4e9", "#222222", "#777777", "#b4b4b4"

_CURVE_COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, INK)
_DASHES = ("-", (0, (5, 1.5)), (0, (5, 1.2, 1, 1.2)), (0, (1, 1.2)))
_SET_COLOURS = (ORANGE, GREEN, PURPLE, SKY, VERMILION, GREY)

# Filled means attracting, and hollow repelling.
MARKERS: dict[Kind, dict[str, Any]] = {
    "stable node": {"marker": "o"},
    "stable focus": {"marker": "D", "markersize": 5},
    "unstable node": {"marker": "o", "markerfacecolor": "white"},
    "unstable focus": {"marker": "D", "markersize": 5, "markerfacecolor": "white"},
    "saddle": {"marker": "o", "fillstyle": "left", "markerfacecoloralt": "white"},
    "linear center": {"marker": "P", "markersize": 7, "markerfacecolor": "white"},
    "non-hyperbolic": {"marker": "s", "markersize": 5.5, "markerfacecolor": PALE},
    "non-smooth": {"marker": "^", "markerfacecolor": PALE},
    "non-isolated": {"marker": "o", "markersize": 1.3},
}

SETTINGS: dict[str, Any] = {
    # These fonts ship with matplotlib, so the machine's own play no part.
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 10,
    "axes.labelsize": 11,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "legend.columnspacing": 1.3,
    "legend.handletextpad": 0.5,
    "legend.labelspacing": 0.25,
    "axes.linewidth": 0.6,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 6),
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "lines.linewidth": 1.1,
    "lines.markersize": 6,
    "lines.markeredgewidth": 0.8,
    "grid.color": "#e2e2e2",
    "grid.linewidth": 0.4,
    "svg.hashsalt": "lvproof",
    "pdf.fonttype": 42,
    "pdf.compression": 9,
    "agg.path.chunksize": 10_000,
}


def curve_colour(index: int) -> str:
    return _CURVE_COLOURS[index % len(_CURVE_COLOURS)]


def curve_style(index: int) -> dict[str, Any]:
    """A colour and a dash pattern, so that curves stay distinct in black and white."""
    return {"color": curve_colour(index), "linestyle": _DASHES[index % len(_DASHES)]}


def set_colour(index: int) -> str:
    return _SET_COLOURS[index % len(_SET_COLOURS)]
