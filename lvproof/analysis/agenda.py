"""Runs jobs that give rise to further jobs, most urgent first, until one overall deadline."""

from __future__ import annotations

import heapq
import time
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from typing import Any, TypeVar

from lvproof.verification.pool import MEMORY_BYTES, Pool, available_cores
from lvproof.verification.worker import Failure, Limits

Value = TypeVar("Value")
Rank = tuple[int, ...]
Receiver = Callable[[Any, float], None]

CUT_SHORT = Failure("time", "The time for the whole analysis ran out.")
URGENT: Rank = ()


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
        self._waiting: list[tuple[Rank, int, Callable[[], object], float, Receiver]] = []
        self._running: dict[int, Receiver] = {}
        self._tickets = count()

    def add(
        self, job: Callable[[], object], rank: Rank, receiver: Receiver, weight: float = 1
    ) -> None:
        """The receiver gets the job's result or a `Failure`, and the seconds that it took."""
        heapq.heappush(self._waiting, (rank, next(self._tickets), job, weight, receiver))

    def results(self, jobs: Sequence[Callable[[], Value]]) -> list[Value | Failure]:
        """Run these ahead of the others, and wait for them."""
        found: dict[int, Value | Failure] = {}

        def receive(place: int, result: Value | Failure, seconds: float) -> None:
            found[place] = result

        for place, job in enumerate(jobs):
            self.add(job, URGENT, partial(receive, place))
        while len(found) < len(jobs):
            self._advance()
        return [found[place] for place in range(len(jobs))]

    def result(self, job: Callable[[], Value]) -> Value | Failure:
        return self.results([job])[0]

    def finish(self) -> None:
        while self._waiting or self._running:
            self._advance()

    def close(self) -> None:
        self._pool.close()

    def _advance(self) -> None:
        left = self._deadline - time.monotonic()
        if left <= 0:
            self._abandon()
            return
        while self._waiting and len(self._running) < self._jobs:
            _, _, job, weight, receiver = heapq.heappop(self._waiting)
            self._running[self._pool.submit(job, weight * self._job_seconds)] = receiver
        self._pool.grow_to(self._jobs)
        for finished in self._pool.collect(left):
            self._running.pop(finished.index)(finished.result, finished.seconds)

    def _abandon(self) -> None:
        self.close()
        receivers = [*self._running.values(), *(entry[-1] for entry in self._waiting)]
        self._running, self._waiting = {}, []
        for receiver in receivers:
            receiver(CUT_SHORT, 0.0)
