"""Running whole processes, and measuring them from outside."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

Command = Sequence[object]

IMPORT_SYMPY: Command = (sys.executable, "-c", "import sympy")
LIMIT_SECONDS = 150.0
# A command that has taken this long in all is not repeated.
ENOUGH_SECONDS = 8.0


class MissingInputError(Exception):
    """A row needs a file of the shared folder that is not there."""


@dataclass(frozen=True)
class Run:
    """`processor` includes the workers' time. `megabytes` is the peak of the largest process."""

    wall: float
    processor: float
    megabytes: float
    status: int
    output: str
    errors: str

    @property
    def fault(self) -> str:
        return f"exit status {self.status}" if self.status else ""


def lvproof(*words: object) -> Command:
    return (sys.executable, "-m", "lvproof", *words)


def rival(name: str, *words: object) -> Command:
    return (sys.executable, Path(__file__).parent / "rivals" / f"{name}.py", *words)


def run(command: Command) -> Run:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        began = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=errors)
        alarm = threading.Timer(LIMIT_SECONDS, process.terminate)
        alarm.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
            wall = time.perf_counter() - began
            process.returncode = os.waitstatus_to_exitcode(status)
        finally:
            alarm.cancel()
            process.terminate()
        output.seek(0)
        errors.seek(0)
        return Run(
            wall,
            usage.ru_utime + usage.ru_stime,
            usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10),
            process.returncode,
            output.read().decode(errors="replace"),
            errors.read().decode(errors="replace"),
        )


def typical(runs: Sequence[Run]) -> Run:
    """The median times and the highest memory, with the output of a failed run if there is one."""
    return replace(
        max(runs, key=lambda one: one.status != 0),
        wall=median(one.wall for one in runs),
        processor=median(one.processor for one in runs),
        megabytes=max(one.megabytes for one in runs),
    )


@dataclass(frozen=True)
class Bench:
    shared_folder: Path | None
    scratch: Path
    repeat: int

    def shared(self, name: str) -> Path:
        if self.shared_folder is None or not (self.shared_folder / name).exists():
            raise MissingInputError(f"SHARED/{name}")
        return self.shared_folder / name

    def write(self, name: str, text: str) -> Path:
        (self.scratch / name).write_text(text, encoding="utf-8")
        return self.scratch / name

    def race(self, work: Command, against: Command = IMPORT_SYMPY) -> tuple[Run, Run]:
        """Run the two in turn, so that a change in the machine's load falls on both."""
        ours: list[Run] = []
        theirs: list[Run] = []
        for _ in range(self.repeat):
            for command, runs in ((against, theirs), (work, ours)):
                if sum(one.wall for one in runs) < ENOUGH_SECONDS:
                    runs.append(run(command))
        return typical(ours), typical(theirs)
