"""Compare the vector field of each .ode file in a folder with XPPAUT's, at random states.

Usage: python benchmarks/compare_xppaut.py FOLDER [--xppaut PROGRAM]
XPPAUT takes one long Euler step, from which its rates follow. It writes single precision, which
limits the comparison. Exit status 1 if a rate or an initial value disagrees.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from lvproof.formats import read_model
from lvproof.language import InputError, Section, decode_file
from lvproof.numerics.expressions import Array, evaluate
from lvproof.numerics.system import System

POINTS = 5
TOLERANCE = 1e-6
STEP = 2**20
OPTIONS = (
    f"@ meth=euler,dt={STEP},total={STEP},t0=0,trans=0,nout=1,bound=1e38,output=step.dat\n"
    "@ range=0,poimap=off,tor_per=1e38,maxstor=100\n"
)


def xppaut_rows(program: str, path: Path, extra: str) -> Array | None:
    """The state before the step and after it, or None if XPPAUT does not run the file."""
    text = re.split(r"(?im)^\s*d(?:one)?\s*$", decode_file(path))[0]
    # These lines would change what XPPAUT writes, and where.
    text = re.sub(r"(?im)^(only|set) .*$", "", text.replace("\\\n", ""))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.ode").write_text(f"{text}\n{extra}{OPTIONS}done\n")
        command = [program, "model.ode", "-silent"]
        subprocess.run(command, cwd=folder, capture_output=True, timeout=60, check=False)
        output = Path(folder, "step.dat")
        return np.loadtxt(output, ndmin=2)[:, 1:] if output.exists() else None


def largest_difference(program: str, path: Path, section: Section) -> float | None:
    system = System(section.model, {})
    size = system.dimension
    if (rows := xppaut_rows(program, path, "")) is None:
        return None
    ours, theirs = [evaluate(term, {}) for term in section.starts[0]], list(rows[0, :size])
    for state in np.random.default_rng(0).uniform(0.1, 1, (POINTS, size)).round(4):
        lines = [f"init {x}={value}\n" for x, value in zip(system.variables, state, strict=True)]
        rows = xppaut_rows(program, path, "".join(lines))
        if rows is None or len(rows) < 2:
            return None
        ours += list(state + STEP * np.array(system.field_at(state.tolist())))
        theirs += list(rows[1, :size])
    sizes = np.maximum(np.maximum(np.abs(ours), np.abs(theirs)), 1e-30)
    return float(np.max(np.abs(np.subtract(ours, theirs)) / sizes))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--xppaut", default="xppaut", metavar="PROGRAM")
    arguments = parser.parse_args()
    agreed = True
    for path in sorted(arguments.folder.glob("*.ode")):
        try:
            section = read_model(path).sections[0]
        except InputError as error:
            print(f"{path.name}: refused: {error.diagnostics[0].message}")
            continue
        difference = largest_difference(arguments.xppaut, path, section)
        if difference is None:
            print(f"{path.name}: read, but XPPAUT gave no step to compare with")
            continue
        agreed &= difference <= TOLERANCE
        print(f"{path.name}: {len(section.model.variables)} states, within {difference:.1e}")
    return 0 if agreed else 1


if __name__ == "__main__":
    raise SystemExit(main())
