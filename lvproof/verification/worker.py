"""The life of one worker process."""

from __future__ import annotations

import faulthandler
import gc
import os
import pickle
import signal
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, Literal

from lvproof.verification.settings import forget_the_callers_settings
from lvproof.verification.threads import keep_libraries_to_one_thread
from lvproof.verification.transport import pack

_SECONDS_BEFORE_AN_ORPHAN_ENDS = 5.0


@dataclass(frozen=True)
class Failure:
    """Why a task has no result. `message` is a sentence for the user."""

    cause: Literal["time", "memory", "crash", "error"]
    message: str


@dataclass(frozen=True)
class Limits:
    seconds: float
    memory_bytes: int


def serve(
    connection: Connection,
    inherited: Sequence[Connection],
    work: Callable[[Any], object],
    tasks: Sequence[object],
    limits: Limits,
) -> None:
    """Say that we are ready, then answer each task, or index of one, until the parent hangs up."""
    for other in inherited:
        other.close()
    _isolate(limits.memory_bytes)
    # Collecting among the inherited objects would free nothing, and copy every page of them.
    gc.freeze()
    with open(os.devnull, "w") as nowhere, suppress(EOFError, ConnectionError):
        connection.send_bytes(pack(None))
        while True:
            order = connection.recv()
            task = tasks[order] if isinstance(order, int) else pickle.loads(order)
            # This watchdog needs no interpreter lock, so it works even if the parent was killed.
            patience = limits.seconds + _SECONDS_BEFORE_AN_ORPHAN_ENDS
            faulthandler.dump_traceback_later(patience, exit=True, file=nowhere)
            answer = _attempt(work, task, limits)
            faulthandler.cancel_dump_traceback_later()
            connection.send_bytes(answer)


def _attempt(work: Callable[[Any], object], task: object, limits: Limits) -> bytes:
    try:
        return pack(work(task))
    except MemoryError:
        pass  # Answered below, once the traceback has let go of the memory.
    except Exception as error:  # noqa: BLE001 - the boundary that keeps one bug to one task
        return pack(Failure("error", _describe(error)))
    megabytes = limits.memory_bytes >> 20
    return pack(Failure("memory", f"The memory limit of {megabytes} MB was reached."))


def _describe(error: Exception) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    package = str(Path(__file__).parents[1])
    ours = [frame for frame in frames[1:] if frame.filename.startswith(package)]
    frame = (ours or frames)[-1]
    place = f"{Path(frame.filename).name}, line {frame.lineno}"
    return f"Internal error, a bug in lvproof: {type(error).__name__}: {error!s:.300} ({place})."


def _isolate(memory_bytes: int) -> None:
    # Ctrl-C reaches the whole process group; the parent answers it by killing us.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    faulthandler.disable()
    keep_libraries_to_one_thread()
    forget_the_callers_settings()
    # Native libraries print their last words on standard output, which may be carrying JSON.
    with suppress(OSError):
        os.dup2(2, 1)
    if sys.platform != "win32":
        import resource

        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})  # held while we were forked
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        # Refused where a lower hard limit is already in force, and on macOS.
        with suppress(ValueError, OSError):
            hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
            resource.setrlimit(resource.RLIMIT_DATA, (memory_bytes, hard))
