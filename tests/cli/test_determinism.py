"""Verdicts, counterexamples and certificates depend neither on `--jobs` nor on the hash seed."""

import json
import os
import subprocess
import sys
from pathlib import Path

TEXT = """parameters a, b, c, d > 0
x' = a*x - b*x*y
y' = -c*y + d*x*y
domain x >= 0, y >= 0
let H(u, v) = a*ln(v) - b*v + c*ln(u) - d*u
claim rests
  equilibria (0, 0); (c/d, a/b)
erratum one_rest
  equilibria (0, 0)
claim maximum
  on x > 0, y > 0
  holds H(x, y) <= H(c/d, a/b)
erratum grows
  holds dt(x*y) >= 0
claim saddle_point
  saddle (0, 0)
claim stays_near
  stable (c/d, a/b)
claim cycles
  on x > 0, y > 0, x != c/d
  periodic
erratum stays_small
  invariant x <= 1
"""


def results(folder: Path, jobs: int, seed: int) -> tuple[object, str]:
    words = f"verify a.lv --json --explain --certificate a.json --jobs {jobs}".split()
    settings = {"PYTHONHASHSEED": str(seed), "PYTHONPATH": str(Path(__file__).parents[2])}
    done = subprocess.run(
        [sys.executable, "-m", "lvproof", *words],
        cwd=folder,
        env=os.environ | settings,
        capture_output=True,
        check=True,
    )
    claims = [claim | {"seconds": 0} for claim in json.loads(done.stdout)["claims"]]
    return claims, (folder / "a.json").read_text()


def test_jobs_and_hash_seed_change_nothing(tmp_path: Path) -> None:
    (tmp_path / "a.lv").write_text(TEXT)
    assert results(tmp_path, jobs=1, seed=1) == results(tmp_path, jobs=3, seed=2)
