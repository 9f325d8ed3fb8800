"""Runs tasks in reusable processes that are killed at a deadline.

Each worker has a pipe of its own, so killing one cannot damage another's answer, and the parent
has no thread, so it can safely fork a replacement. `concurrent.futures` offers neither.
"""

from __future__ import annotations

import math
import multiprocessing
import os
import pickle
import signal
import sys
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, Generic, Literal, TypeVar

from lvproof.verification.transport import pack
from lvproof.verification.worker import Failure, Limits, serve

Task = TypeVar("Task")
Value = TypeVar("Value")
StartMethod = Literal["fork", "spawn"]

MEMORY_BYTES = 4 << 30
START_METHOD: StartMethod = "spawn" if sys.platform == "win32" else "fork"
# A task that stops itself at the deadline gets this long to deliver its answer.
_GRACE_SECONDS = 0.25


@dataclass(frozen=True)
class Finished(Generic[Value]):
    index: int
    result: Value | Failure
    seconds: float


@dataclass(frozen=True)
class Waiting(Generic[Task, Value]):
    """A task in `needs` begins once those earlier ones have ended, as `prepared` makes it then."""

    needs: Mapping[int, Iterable[int]]
    prepared: Callable[[Task, dict[int, Value | Failure]], Task]


@dataclass(eq=False)
class _Worker:
    process: BaseProcess
    connection: Connection
    task: int | None = None  # None until it has reported ready, and while it is idle
    began: float = 0.0
    is_idle: bool = False


def available_cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_tasks(
    work: Callable[[Task], Value],
    tasks: Sequence[Task],
    *,
    seconds: float,
    jobs: int | None = None,
    memory_bytes: int = MEMORY_BYTES,
    start_method: StartMethod = START_METHOD,
    slow: Iterable[int] = (),
    waiting: Waiting[Task, Value] | None = None,
) -> Generator[Finished[Value], None, None]:
    """Yield `work(task)` or a `Failure` for each task, in order, allowing each `seconds`.

    Closing the generator kills the workers, so use it under `contextlib.closing`. Where there
    is no fork, `work` and `tasks` are pickled. The tasks with indices in `slow` are begun early.
    """
    pool = Pool(work, tasks, Limits(seconds, memory_bytes), start_method, slow)
    ended: dict[int, Finished[Value]] = {}
    held = {index: set(needs) for index, needs in waiting.needs.items()} if waiting else {}
    pool.hold(held)
    with closing(pool):
        for index in range(len(tasks)):
            while index not in ended:
                ready = [k for k, needs in held.items() if needs <= ended.keys()]
                while waiting and ready:
                    task = ready.pop()
                    results = {k: ended[k].result for k in sorted(held.pop(task))}
                    pool.release(task, waiting.prepared(tasks[task], results))
                pool.grow_to(jobs or available_cores())
                ended.update((finished.index, finished) for finished in pool.collect())
            yield ended[index]


class Pool:
    """Workers for `tasks`, which they inherit, and for those that are submitted later."""

    def __init__(
        self,
        work: Callable[[Any], object],
        tasks: Sequence[object],
        limits: Limits,
        start_method: StartMethod = START_METHOD,
        slow: Iterable[int] = (),
    ) -> None:
        self._work = work
        self._tasks = tasks
        self._limits = limits
        self._start_method = start_method
        self._waiting = deque(range(len(tasks)))
        self._slow = deque(slow)
        self._workers: list[_Worker] = []
        self._submitted: dict[int, bytes] = {}
        self._seconds: dict[int | None, float] = {}
        self._count = len(tasks)

    def submit(self, task: object, seconds: float) -> int:
        """Add a task with a limit of its own, and return the index that its answer will have."""
        index, self._count = self._count, self._count + 1
        self._submitted[index] = pack(task)
        self._seconds[index] = min(seconds, self._limits.seconds)
        self._waiting.append(index)
        return index

    def hold(self, indices: Iterable[int]) -> None:
        for index in indices:
            self._waiting.remove(index)

    def release(self, index: int, task: object) -> None:
        self._submitted[index] = pack(task)
        self._waiting.appendleft(index)

    def grow_to(self, jobs: int) -> None:
        for worker in self._workers:
            if worker.is_idle:
                self._assign(worker)
        busy = sum(worker.task is not None for worker in self._workers)
        while len(self._workers) < min(jobs, busy + len(self._waiting)):
            self._start_worker()

    def collect(self, patience: float = math.inf) -> list[Finished[Any]]:
        """Wait for an answer or a deadline, and return the tasks that have ended."""
        patience = min(patience, *map(self._seconds_left, self._workers))
        wait([worker.connection for worker in self._workers], max(patience, 0))
        ended: list[Finished[Any]] = []
        for worker in list(self._workers):
            task, seconds = worker.task, time.monotonic() - worker.began
            if worker.connection.poll():
                result = self._receive(worker)
            elif self._seconds_left(worker) <= 0:
                self._retire(worker)
                limit = f"{self._seconds.get(task, self._limits.seconds):g} s"
                result = Failure("time", f"The time limit of {limit} was reached.")
            else:
                continue
            if task is not None:
                ended.append(Finished(task, result, seconds))
            elif isinstance(result, Failure) and self._waiting:
                # Workers that die on starting must use up tasks, or we would start them forever.
                ended.append(Finished(self._waiting.popleft(), result, 0.0))
        return ended

    def close(self) -> None:
        with _interrupts_held():
            for worker in list(self._workers):
                self._retire(worker)

    def _seconds_left(self, worker: _Worker) -> float:
        allowed = self._seconds.get(worker.task, self._limits.seconds) + _GRACE_SECONDS
        return allowed if worker.task is None else worker.began + allowed - time.monotonic()

    def _receive(self, worker: _Worker) -> object:
        try:
            result = pickle.loads(worker.connection.recv_bytes())
        except (EOFError, OSError):
            worker.process.join(1)
            self._retire(worker)
            return _crash(worker.process.exitcode or 0)
        # After a failure the process may hold half-updated caches.
        if isinstance(result, Failure):
            self._retire(worker)
        else:
            self._assign(worker)
        return result

    def _assign(self, worker: _Worker) -> None:
        worker.task, worker.is_idle = None, not self._waiting
        if self._waiting:
            worker.task, worker.began = self._next_for(worker), time.monotonic()
            with suppress(OSError):  # If it has just died, the next wait will show that.
                worker.connection.send(self._submitted.pop(worker.task, worker.task))

    def _next_for(self, worker: _Worker) -> int:
        # A slow task that came last would leave the other cores idle. One worker keeps to the
        # order, so that answers can be shown meanwhile.
        while self._slow and worker is not self._workers[0]:
            if (index := self._slow.popleft()) in self._waiting:
                self._waiting.remove(index)
                return index
        return self._waiting.popleft()

    def _start_worker(self) -> None:
        context: Any = multiprocessing.get_context(self._start_method)
        ours, theirs = context.Pipe()
        # A forked copy of our ends would hide from the workers that we have gone.
        forking = self._start_method == "fork"
        inherited = [ours, *(worker.connection for worker in self._workers)] if forking else []
        arguments = (theirs, inherited, self._work, self._tasks, self._limits)
        process = context.Process(target=serve, args=arguments, daemon=True)
        with _interrupts_held(), closing(theirs):
            process.start()
            self._workers.append(_Worker(process, ours))

    def _retire(self, worker: _Worker) -> None:
        worker.process.kill()
        worker.process.join()
        worker.connection.close()
        self._workers.remove(worker)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Delay Ctrl-C, so that no process exists without being on the list of those to kill."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _crash(exit_code: int) -> Failure:
    how = f"exit status {exit_code}" if exit_code >= 0 else signal.strsignal(-exit_code)
    return Failure("crash", f"The worker process crashed ({how}), perhaps for lack of memory.")
