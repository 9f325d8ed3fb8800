"""Deadlines for search."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager


class OutOfTime(Exception):  # noqa: N818
    """The innermost deadline has passed."""


class Clock:
    """The user's deadline is in real time. Limits on single attempts are in processor time, so
    that a busy machine finds the same proof as an idle one."""

    def __init__(self, seconds: float) -> None:
        self._real, self._processor = time.monotonic() + seconds, math.inf
        self.interruptions = 0

    @property
    def left(self) -> float:
        """In real time."""
        return self._real - time.monotonic()

    def check(self) -> None:
        if self.left <= 0 or time.process_time() >= self._processor:
            raise OutOfTime

    @contextmanager
    def within(self, seconds: float = math.inf, *, share: float = 1) -> Iterator[None]:
        """Abandon the block after `seconds` of work or a `share` of the time that is left.

        An outer deadline still raises.
        """
        outer = self._real, self._processor
        self._real -= (1 - share) * max(self.left, 0)
        self._processor = min(self._processor, time.process_time() + seconds)
        try:
            yield
        except OutOfTime:
            self.interruptions += 1
            self._real, self._processor = outer
            self.check()
        finally:
            self._real, self._processor = outer
