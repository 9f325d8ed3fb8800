"""The results as Markdown."""

from __future__ import annotations

import os
import platform
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from benchmarks.speed.timing import Run
from lvproof.verification.pool import available_cores

BEGIN, END = "<!-- begin benchmark -->", "<!-- end benchmark -->"
SYMPY = "`import sympy`"


@dataclass(frozen=True)
class Ratio:
    """`most` is the target for our wall time over theirs. `fault` says why the run is no good."""

    work: str
    ours: Run
    theirs: Run
    against: str = SYMPY
    most: float | None = None
    note: str = ""
    fault: str = ""
    most_megabytes: float = float("inf")

    HEAD = ("Work", "Against", "Seconds", "Wall", "Processor", "Target", "Result")

    def cells(self) -> tuple[str, ...]:
        wall = self.ours.wall / self.theirs.wall
        target = ""
        if self.most is not None:
            met = wall <= self.most and self.ours.megabytes < self.most_megabytes
            target = f"{self.most:g}×, {'met' if met and not self.fault else '**missed**'}"
        return (
            self.work,
            self.against,
            f"{self.ours.wall:.2f} / {self.theirs.wall:.2f}",
            _times(wall),
            _times(self.ours.processor / self.theirs.processor),
            target,
            "; ".join(filter(None, [self.fault and f"**{self.fault}**", self.note])),
        )


@dataclass(frozen=True)
class Score:
    """How one tool did on the `holds` blocks."""

    tool: str
    run: Run
    right: int
    wrong: int
    undecided: int
    fault: str = ""

    HEAD = ("`holds` blocks by", "Decided", "Of those, wrong", "Undecided", "Wall s", "Processor s")

    def cells(self) -> tuple[str, ...]:
        counts = map(str, (self.right + self.wrong, self.wrong, self.undecided))
        name = f"{self.tool}: **{self.fault}**" if self.fault else self.tool
        return (name, *counts, f"{self.run.wall:.2f}", f"{self.run.processor:.2f}")


Row = Ratio | Score


def _times(ratio: float) -> str:
    return f"{ratio:.2g}×" if ratio < 1 else f"{ratio:.1f}×"


def markdown(rows: Sequence[Row], load: float, skipped: Sequence[str]) -> str:
    parts = []
    for kind in (Ratio, Score):
        if body := [row.cells() for row in rows if isinstance(row, kind)]:
            head, rule, *lines = (
                f"| {' | '.join(cells)} |" for cells in (kind.HEAD, ["---"] * len(kind.HEAD), *body)
            )
            parts.append("\n".join([head, rule, *lines]))
    libraries = ", ".join(f"{n} {version(n)}" for n in ("sympy", "python-flint", "z3-solver"))
    parts.append(
        f"{available_cores()} cores ({_processor()}), {platform.system()}, "
        f"Python {platform.python_version()}, {libraries}.\n"
        f"Load average {load:.1f} before the run and {os.getloadavg()[0]:.1f} at its end."
    )
    if skipped:
        parts.append(f"Skipped, for want of the shared folder: {', '.join(skipped)}.")
    return "\n\n".join(parts)


def _processor() -> str:
    description = Path("/proc/cpuinfo")
    lines = description.read_text().splitlines() if description.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


def paste(text: str, page: Path) -> None:
    before, _, rest = page.read_text(encoding="utf-8").partition(BEGIN)
    _, found, after = rest.partition(END)
    if not found:
        raise SystemExit(f"{page} has no lines {BEGIN} and {END} to write between")
    page.write_text(f"{before}{BEGIN}\n\n{text}\n\n{END}{after}", encoding="utf-8")
