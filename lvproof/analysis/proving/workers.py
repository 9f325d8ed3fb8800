"""Runs jobs that give rise to further jobs, most urgent first, until one overall deadline."""

from __future__ import annotations

import heapq
import math
import time
from collections.abc import Callable
from itertools import count
from typing import Any, TypeVar

from lvproof.verification.pool import MEMORY_BYTES, Pool, available_cores
from lvproof.verification.worker import Failure, Limits

Value = TypeVar("Value")
Rank = tuple[int, ...]
Receiver = Callable[[Any, float], None]

CUT_SHORT = Failure("time", "The time for the whole analysis ran out.")
URGENT: Rank = ()
# Reporting what was cut short has to fit within the deadline too.
_SECONDS_TO_NAME_A_JOB = 2e-4


def _call(job: Callable[[], object]) -> object:
    return job()


class Agenda:
    """Each job runs in a worker, which is killed after `job_seconds` times the job's `weight`.

    Close it to end them all.
    """

    def __init__(self, seconds: float, job_seconds: float, jobs: int | None) -> None:
        self._deadline = time.monotonic() + seconds
        self._jobs = jobs or available_cores()
        self._pool = Pool(_call, (), Limits(max(seconds, job_seconds), MEMORY_BYTES))
        self._job_seconds = job_seconds
        self._waiting: list[tuple[Rank, int, Callable[[], object], float, bool, Receiver]] = []
        self._running: dict[int, Receiver] = {}
        self._tickets = count()

    def add(
        self,
        job: Callable[[], object],
        rank: Rank,
        receiver: Receiver,
        weight: float = 1,
        *,
        bulky: bool = False,
    ) -> None:
        """The receiver gets the job's result or a `Failure`, and the seconds that it took.

        A `bulky` job is packed while the workers are still busy, so that none waits for that.
        """
        heapq.heappush(self._waiting, (rank, next(self._tickets), job, weight, bulky, receiver))

    def result(self, job: Callable[[], Value]) -> Value | Failure:
        """Run this ahead of the others, and wait for it."""
        found: list[Value | Failure] = []
        self.add(job, URGENT, lambda result, _: found.append(result))
        self.run_until(lambda: bool(found))
        return found[0]

    def run_until(self, is_done: Callable[[], bool]) -> None:
        """Or until there is no job left."""
        while (self._waiting or self._running) and not is_done():
            self._advance()

    def begin(self) -> None:
        """Give the idle workers their jobs, without waiting for any."""
        while self._waiting and self._seconds_left() > 0:
            _, _, job, weight, bulky, receiver = self._waiting[0]
            if len(self._running) >= self._jobs * (2 if bulky else 1):
                break
            heapq.heappop(self._waiting)
            self._running[self._pool.submit(job, weight * self._job_seconds)] = receiver
        if self._running:
            self._pool.grow_to(self._jobs)

    def finish(self) -> None:
        self.run_until(lambda: False)

    def close(self) -> None:
        self._pool.close()

    def _seconds_left(self) -> float:
        return self._deadline - time.monotonic() - _SECONDS_TO_NAME_A_JOB * len(self._waiting)

    def _advance(self) -> None:
        self.begin()
        if (left := self._seconds_left()) <= 0:
            self._abandon()
            return
        for finished in self._pool.collect(left):
            self._running.pop(finished.index)(finished.result, finished.seconds)

    def _abandon(self) -> None:
        self.close()
        self._deadline = -math.inf
        receivers = [*self._running.values(), *(entry[-1] for entry in self._waiting)]
        self._running, self._waiting = {}, []
        for receiver in receivers:
            receiver(CUT_SHORT, 0.0)
