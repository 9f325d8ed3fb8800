"""Runs `lvproof analyze` on each model in a folder, and tabulates what it proved.

    python benchmarks/odebench.py FOLDER [--timeout 30] [--verify] [--keep DIR]

A list of equilibria counts as solved if it is proved complete for all parameters, and no entry is
left as an equation in its indices, other than a polynomial with one root isolated. Otherwise a
complete list counts as described. The exit status is 1 after a crash, an overrun, or a file of
findings that `verify` does not accept.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

ENDINGS = (".lv", ".xml", ".sbml", ".ode")
BAD_INPUT = 2


@dataclass(frozen=True)
class Run:
    """`fault` is empty if nothing went wrong."""

    seconds: float
    equilibria: str = "-"
    proved: int = 0
    unsettled: int = 0
    fault: str = ""


def lvproof(*words: object) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "lvproof", *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def measure(path: Path, timeout: float, folder: Path, verify: bool) -> Run:
    emitted, began = folder / f"{path.stem}.lv", time.monotonic()
    done = lvproof("analyze", path, "--json", "--timeout", timeout, "--emit", emitted)
    seconds = time.monotonic() - began
    if done.returncode == BAD_INPUT:
        return Run(seconds, "refused")
    if done.returncode:
        return Run(seconds, fault="crash")
    answer = json.loads(done.stdout)
    faults = ["overrun"] * (seconds > timeout)
    faults += ["bug"] * any("a bug in lvproof" in gap["why"] for gap in answer["unsettled"])
    faults += ["not verified"] * (verify and lvproof("verify", emitted).returncode != 0)
    counts = len(answer["claims"]), len(answer["unsettled"])
    return Run(seconds, _quality(answer["equilibria"][-1]), *counts, ", ".join(faults))


def _quality(listing: dict) -> str:
    if not listing["complete"]:
        return "open"
    is_described = any(entry["implicit"] and not entry["near"] for entry in listing["entries"])
    return "described" if is_described else "solved"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--timeout", type=float, default=30)
    parser.add_argument("--verify", action="store_true", help="also verify each file of findings")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep those files in DIR")
    arguments = parser.parse_args()
    paths = sorted(path for path in arguments.folder.iterdir() if path.suffix in ENDINGS)
    runs = []
    print(f"{'model':28}{'seconds':>8}{'proved':>8}{'open':>6}  equilibria")
    with tempfile.TemporaryDirectory() as scratch:
        for path in paths:
            run = measure(
                path, arguments.timeout, arguments.keep or Path(scratch), arguments.verify
            )
            runs.append(run)
            figures = f"{run.seconds:8.1f}{run.proved:8}{run.unsettled:6}"
            print(f"{path.name:28}{figures}  {run.equilibria:10}{run.fault}".rstrip(), flush=True)
    tally = Counter(run.equilibria for run in runs)
    print(f"{len(runs)} models; lists of equilibria: {dict(tally)}")
    print(f"{sum(run.proved for run in runs)} statements proved")
    print(f"{sum(bool(run.fault) for run in runs)} models with a fault")
    return int(any(run.fault for run in runs))


if __name__ == "__main__":
    sys.exit(main())
