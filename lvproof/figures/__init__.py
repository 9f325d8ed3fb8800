"""Pictures of models. They are numerical evidence, never proof."""

from lvproof.figures.drawing import Drawing, draw
from lvproof.figures.errors import FigureError

__all__ = ["Drawing", "FigureError", "draw"]
