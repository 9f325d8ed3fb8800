"""Trajectories as CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping, Sequence

from lvproof.numerics.trajectories import Trajectory


def to_csv(variables: Sequence[str], trajectories: Mapping[str, Trajectory]) -> str:
    """A row for each time. With several trajectories, the first column holds their names."""
    named = len(trajectories) > 1
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    own_columns = ["run", "t"] if named else ["t"]
    writer.writerow([*(_unused(column, variables) for column in own_columns), *variables])
    for name, trajectory in trajectories.items():
        for time, state in zip(trajectory.times, trajectory.states.T.tolist(), strict=True):
            row = [f"{time:.15g}", *state]
            writer.writerow([name, *row] if named else row)
    return text.getvalue()


def _unused(column: str, taken: Sequence[str]) -> str:
    return _unused(column + "_", taken) if column in taken else column
