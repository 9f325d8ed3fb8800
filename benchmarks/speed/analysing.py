"""The rows for `analyze`. Each checks the answers, since it exits with 0 however little it did."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import sympy

from benchmarks.speed import models
from benchmarks.speed.table import Ratio
from benchmarks.speed.timing import Bench, Run, lvproof, rival, run
from benchmarks.speed.verifying import CHAIN_SIZES
from lvproof.kernel.claims import Behaviour, Claim
from lvproof.kernel.system import System
from lvproof.language import read_file

FOOD_CHAIN = """parameters a, b, c, d, e, f, g > 0
x' = a*x - b*x*y
y' = -c*y + d*x*y - e*y*z
z' = -f*z + g*y*z
domain x >= 0, y >= 0, z >= 0
"""


def _findings(outcome: Run) -> dict[str, Any]:
    found: dict[str, Any] = {"claims": [], "equilibria": [], "unsettled": []}
    return found if outcome.status else json.loads(outcome.output)


def _tally(outcome: Run) -> str:
    found = _findings(outcome)
    return f"{len(found['claims'])} proved, {len(found['unsettled'])} not settled"


def _incomplete(outcome: Run) -> str:
    charts = _findings(outcome)["equilibria"]
    complete = charts and all(chart["complete"] for chart in charts)
    return outcome.fault or ("" if complete else "equilibria not proved complete")


def food_chain(bench: Bench) -> Iterator[Ratio]:
    ours, theirs = bench.race(lvproof("analyze", "--json", bench.write("bare.lv", FOOD_CHAIN)))
    work = "`analyze`, the bare food chain"
    yield Ratio(work, ours, theirs, most=15, note=_tally(ours), fault=_incomplete(ours))


def chains(bench: Bench) -> Iterator[Ratio]:
    for size in CHAIN_SIZES:
        path = bench.write(f"chain-{size}.lv", models.chain(size))
        ours, theirs = bench.race(lvproof("analyze", "--local", "--json", path))
        work, most = f"`analyze --local`, symbolic chain of {size}", None
        if size == CHAIN_SIZES[-1]:
            most = 100
        yield Ratio(work, ours, theirs, most=most, note=_tally(ours), fault=_incomplete(ours))


def _coefficients(path: Path) -> list[list[str]]:
    """For each species, its growth rate and then its interactions, for the rivals to read."""
    system = System(Claim(read_file(path).sections[0].model, Behaviour("bounded")))
    rows = []
    for x, rate in zip(system.variables, system.field, strict=True):
        per_head = sympy.Poly(sympy.expand(rate / x), *system.variables)
        rows.append([str(per_head.coeff_monomial(term)) for term in (1, *system.variables)])
    return rows


def _unstable_dimensions(outcome: Run) -> Counter[int]:
    """How many equilibria are proved to have each number of unstable directions."""
    found: Counter[int] = Counter()
    for claim in _findings(outcome)["claims"]:
        if "manifolds at" in claim["text"] and claim["verdict"] == "proved":
            counts = [part.split() for part in claim["text"].rpartition("=")[2].split(",")]
            found[sum(int(number) for number, kind in counts if kind == "unstable")] += 1
    return found


def _community(bench: Bench, size: int, script: str, against: str, most: float) -> Ratio:
    path = bench.shared(f"models/communities/community-{size}.lv")
    table = bench.write(f"community-{size}.json", json.dumps(_coefficients(path)))
    ours, theirs = bench.race(lvproof("analyze", "--local", "--json", path), rival(script, table))
    typed = _unstable_dimensions(ours)
    fault = _incomplete(ours) or (theirs.fault and f"the rival ended with {theirs.fault}")
    answers = run(rival(script, table, "--count")) if script == "bare_flint" else theirs
    if not fault and typed != Counter(expected := json.loads(answers.output)):
        fault = f"the types differ from the rival's, which has {len(expected)} equilibria"
    note = f"{typed.total():,} equilibria typed, in {ours.megabytes:.0f} MB"
    work = f"`analyze --local`, community of {size}"
    return Ratio(work, ours, theirs, against, most, note, fault, most_megabytes=1000)


def five_species(bench: Bench) -> Iterator[Ratio]:
    yield _community(bench, 5, "plain_sympy", "plain sympy", 1 / 20)


def twelve_species(bench: Bench) -> Iterator[Ratio]:
    yield _community(bench, 12, "bare_flint", "bare FLINT", 20)


def fifty_species(bench: Bench) -> Iterator[Ratio]:
    path = bench.write("community-50.lv", models.community(50))
    ours, theirs = bench.race(lvproof("analyze", "--json", path))
    proved = any("globally stable" in claim["text"] for claim in _findings(ours)["claims"])
    fault = ours.fault or ("" if proved else "global stability not proved")
    yield Ratio("`analyze`, community of 50", ours, theirs, note=_tally(ours), fault=fault)
