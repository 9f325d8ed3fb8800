"""From a `figure` block to images and findings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from lvproof.figures.errors import FigureError
from lvproof.language.source import Figure


@dataclass(frozen=True)
class Drawing:
    """`images` is keyed by format. `findings` are plain sentences, rounded to be reproducible."""

    images: dict[str, bytes]
    findings: tuple[str, ...]


def draw(figure: Figure, formats: Sequence[str] = ("svg", "pdf")) -> Drawing:
    """Draw `figure` in each of `formats` ("svg", "pdf", "png"), or raise `FigureError`."""
    raise FigureError(figure.id, "it has no layer that can be drawn")
