"""How a reader says no."""


class RefusedError(Exception):
    """Something in another tool's file is malformed, or has no counterpart in a `.lv` model."""

    def __init__(self, message: str, line: int = 1) -> None:
        super().__init__(message)
        self.line = max(line, 1)


def unsupported(feature: str, line: int) -> RefusedError:
    return RefusedError(
        f"{feature} is not supported: a model is a system of autonomous ordinary differential "
        "equations in elementary functions",
        line,
    )
