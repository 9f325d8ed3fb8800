"""How a figure fails."""


class FigureError(Exception):
    """A figure cannot be drawn. The message names the figure and the cause."""

    def __init__(self, figure_id: str, cause: str) -> None:
        super().__init__(figure_id, cause)
        self.figure_id = figure_id
        self.cause = cause

    def __str__(self) -> str:
        return f"figure {self.figure_id}: {self.cause}"
