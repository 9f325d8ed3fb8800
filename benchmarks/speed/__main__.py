"""Times lvproof against other whole processes, and prints the ratios as Markdown.

    python -m benchmarks.speed [SHARED] [--only ROW,ROW] [--repeat N] [--write docs/performance.md]

SHARED is a folder with `cases/` and `models/communities/`. Rows that need it are skipped without
it. The exit status is 1 if a run gave a wrong or incomplete answer; a missed target is only shown.
"""

from __future__ import annotations

import argparse
import compileall
import os
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

import lvproof
from benchmarks.speed import analysing, identities, verifying
from benchmarks.speed.table import Row, markdown, paste
from benchmarks.speed.timing import Bench, MissingInputError

ROWS: dict[str, Callable[[Bench], Iterable[Row]]] = {
    "verify": verifying.food_chain,
    "library": verifying.library,
    "check": verifying.check,
    "help": verifying.start,
    "blocks": verifying.ten_times_the_blocks,
    "analyze": analysing.food_chain,
    "community-5": analysing.five_species,
    "community-12": analysing.twelve_species,
    "community-50": analysing.fifty_species,
    "chains": verifying.chains,
    "analyze-chains": analysing.chains,
    "holds": identities.compare,
}


def row_names(text: str) -> list[str]:
    if unknown := [name for name in text.split(",") if name not in ROWS]:
        raise argparse.ArgumentTypeError(f"there is no row {unknown[0]!r}")
    return text.split(",")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("shared", nargs="?", type=Path, metavar="SHARED")
    parser.add_argument("--only", type=row_names, default=list(ROWS), help=", ".join(ROWS))
    parser.add_argument("--repeat", type=int, default=3, help="runs of each short command")
    parser.add_argument("--write", type=Path, metavar="PAGE.md", help="replace the page's tables")
    arguments = parser.parse_args()
    if arguments.repeat < 1:
        parser.error("--repeat must be at least 1")

    # As after `pip install`. This is bytecode, and no result of any run.
    compileall.compile_dir(Path(lvproof.__file__).parent, quiet=1)
    load = os.getloadavg()[0]
    rows: list[Row] = []
    skipped = []
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.shared, Path(folder), arguments.repeat)
        for name in arguments.only:
            print(f"{name} ...", file=sys.stderr, flush=True)
            try:
                rows += ROWS[name](bench)
            except MissingInputError as missing:
                print(f"  skipped, for want of {missing}", file=sys.stderr)
                skipped.append(name)
    text = markdown(rows, load, skipped)
    print(text)
    if arguments.write:
        paste(text, arguments.write)
    return int(any(row.fault for row in rows))


if __name__ == "__main__":
    sys.exit(main())
