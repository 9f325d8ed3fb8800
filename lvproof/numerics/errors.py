"""How a computation fails."""


class NumericalError(Exception):
    """The computation cannot be done as asked. The message says why, in the user's terms."""
