"""Compare the vector field of each SBML file in a folder with libRoadRunner's, at random states.

Usage: python benchmarks/compare_sbml.py FOLDER
Needs `pip install libroadrunner`. Exit status 1 if a rate or an initial value disagrees.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import numpy as np
import roadrunner

from lvproof.formats import read_model
from lvproof.language import InputError, Section
from lvproof.numerics.expressions import evaluate
from lvproof.numerics.system import System

POINTS = 200
TOLERANCE = 1e-9


def largest_difference(path: Path, section: Section) -> float:
    """Relative to the larger value, over the start and the rates at `POINTS` states."""
    values = {name: evaluate(term, {}) for name, term in section.defaults}
    system = System(section.model, values)
    runner = roadrunner.RoadRunner(str(path))
    model = runner.model
    species = {*model.getFloatingSpeciesIds(), *model.getBoundarySpeciesIds()}
    concentrations = {
        name
        for name in species & set(system.variables)
        if not runner.getHasOnlySubstanceUnits(name)
    }
    selections = [f"[{name}]" if name in concentrations else name for name in system.variables]
    ours = [evaluate(term, values) for start in section.starts for term in start]
    theirs = [runner[selection] for selection in selections if section.starts]
    # The simulator's rates are of amounts, which are concentrations times volumes.
    for state in 10 ** np.random.default_rng(0).uniform(-2, 2, (POINTS, system.dimension)):
        for selection, value in zip(selections, state, strict=True):
            runner[selection] = value
        ours += system.field_at(state.tolist())
        theirs += [
            runner[f"{name}'"] * runner[selection] / runner[name]
            for name, selection in zip(system.variables, selections, strict=True)
        ]
    sizes = np.maximum(np.maximum(np.abs(ours), np.abs(theirs)), 1e-300)
    return float(np.max(np.abs(np.subtract(ours, theirs)) / sizes))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    agreed = True
    for path in sorted(parser.parse_args().folder.glob("*.xml")):
        try:
            sections = [read_model(path, symbolic=free).sections[0] for free in (False, True)]
        except InputError as error:
            print(f"{path.name}: refused: {error.diagnostics[0].message}")
            continue
        difference = np.max([largest_difference(path, section) for section in sections])
        agreed &= bool(difference <= TOLERANCE)
        print(f"{path.name}: {len(sections[0].model.variables)} states, within {difference:.1e}")
    return 0 if agreed else 1


if __name__ == "__main__":
    raise SystemExit(main())
