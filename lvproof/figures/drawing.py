"""From a `figure` block to images and findings."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import matplotlib.style
import numpy as np

from lvproof.figures import style
from lvproof.figures.errors import FigureError
from lvproof.figures.findings import findings
from lvproof.figures.output import FORMATS, encode
from lvproof.figures.page import compose
from lvproof.figures.scene import Scene
from lvproof.language.source import Figure
from lvproof.numerics.errors import NumericalError


@dataclass(frozen=True)
class Drawing:
    """`images` is keyed by format. `findings` are plain sentences, rounded to be reproducible."""

    images: dict[str, bytes]
    findings: tuple[str, ...]


def draw(figure: Figure, formats: Sequence[str] = ("svg", "pdf")) -> Drawing:
    """Draw `figure` in each of `formats` ("svg", "pdf", "png"), or raise `FigureError`.

    The caption is not part of the image. With no formats, only the findings are computed.
    """
    try:
        scene = Scene(figure)
    except NumericalError as error:
        raise FigureError(figure.id, str(error)) from error
    return draw_scene(scene, formats)


def draw_scene(scene: Scene, formats: Sequence[str]) -> Drawing:
    """As `draw`, for a caller that also wants the scene's trajectories."""
    figure = scene.figure
    if unknown := [name for name in formats if name not in FORMATS]:
        raise FigureError(figure.id, f"the format {unknown[0]} is not one of {', '.join(FORMATS)}")
    if not figure.layers:
        raise FigureError(figure.id, "it shows nothing; add a `show` line")
    try:
        # Undefined values are NaN, and are left out of the picture.
        with np.errstate(all="ignore"):
            return Drawing(_images(scene, formats) if formats else {}, findings(scene))
    except NumericalError as error:
        raise FigureError(figure.id, str(error)) from error


def _images(scene: Scene, formats: Sequence[str]) -> dict[str, bytes]:
    with matplotlib.style.context(["default", style.SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        page = compose(scene)
        return {name: encode(page, name) for name in formats}
