"""The rows for `verify`, `check` and starting up."""

from __future__ import annotations

from collections.abc import Iterator

from benchmarks.speed import models
from benchmarks.speed.table import Ratio
from benchmarks.speed.timing import IMPORT_SYMPY, Bench, Command, lvproof, run

CHAIN_SIZES = range(3, 9)


def _row(
    bench: Bench,
    work: str,
    command: Command,
    most: float | None,
    against: tuple[str, Command] = (Ratio.against, IMPORT_SYMPY),
) -> Ratio:
    ours, theirs = bench.race(command, against[1])
    summary = ours.output.strip().rpartition("\n")[2].partition(". ")[0].rstrip(".")
    return Ratio(work, ours, theirs, against[0], most, summary, ours.fault or theirs.fault)


def food_chain(bench: Bench) -> Iterator[Ratio]:
    command = lvproof("verify", bench.shared("cases/food_chain.lv"))
    yield _row(bench, "`verify`, the food chain's cases", command, 5)


def library(bench: Bench) -> Iterator[Ratio]:
    yield _row(bench, "`verify`, the whole library", lvproof("verify"), 15)


def check(bench: Bench) -> Iterator[Ratio]:
    proofs = bench.scratch / "food_chain.json"
    run(lvproof("verify", bench.shared("cases/food_chain.lv"), "--certificate", proofs))
    yield _row(bench, "`check`, the food chain's certificate", lvproof("check", proofs), 3)


def start(bench: Bench) -> Iterator[Ratio]:
    for option in ("--help", "--version"):
        ours, theirs = bench.race(lvproof(option))
        yield Ratio(f"`{option}`", ours, theirs, most=0.3, fault=ours.fault)


def ten_times_the_blocks(bench: Bench) -> Iterator[Ratio]:
    few, many = (
        lvproof("verify", bench.write(f"blocks-{count}.lv", models.many_blocks(count)))
        for count in (10, 100)
    )
    yield _row(bench, "`verify`, 500 blocks", many, 10, ("50 such blocks", few))


def chains(bench: Bench) -> Iterator[Ratio]:
    for size in CHAIN_SIZES:
        path = bench.write(f"claims-{size}.lv", models.chain_with_claims(size))
        most = 100 if size == CHAIN_SIZES[-1] else None
        yield _row(bench, f"`verify`, symbolic chain of {size}", lvproof("verify", path), most)
