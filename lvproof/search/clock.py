"""Counts the work of a search in steps, so that no choice depends on the machine or its load.

Each costly operation is charged by the size of its input. The prices make a step about a
millisecond on an idle core.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager


class OutOfTime(Exception):  # noqa: N818
    """The innermost allowance of steps is spent, or the deadline has passed."""


class Clock:
    """Only the user's deadline is in real time. `interruptions` counts the work cut short."""

    def __init__(self, seconds: float) -> None:
        self._deadline, self._last_step = time.monotonic() + seconds, math.inf
        self.steps, self.interruptions = 0.0, 0

    @property
    def left(self) -> float:
        """In seconds."""
        return self._deadline - time.monotonic()

    def check(self, steps: float = 0.2) -> None:
        """Charge for some work, and stop if it is too much."""
        self.steps += steps
        if self.steps >= self._last_step or self.left <= 0:
            raise OutOfTime

    @contextmanager
    def allowing(self, steps: float) -> Iterator[None]:
        """Abandon the block after so many steps. An outer limit still raises."""
        with self._limited(self._deadline, min(self._last_step, self.steps + steps)):
            yield

    @contextmanager
    def within(self, *, share: float) -> Iterator[None]:
        """Abandon the block after a share of the real time that is left."""
        with self._limited(self._deadline - (1 - share) * max(self.left, 0), self._last_step):
            yield

    @contextmanager
    def _limited(self, deadline: float, last_step: float) -> Iterator[None]:
        outer = self._deadline, self._last_step
        self._deadline, self._last_step = deadline, last_step
        try:
            yield
        except OutOfTime:
            self.interruptions += 1
            self._deadline, self._last_step = outer
            self.check(0)
        finally:
            self._deadline, self._last_step = outer
