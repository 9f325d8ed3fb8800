"""Write an SBML or XPPAUT model as a .lv file, with a note of every assumption that is added."""

from __future__ import annotations

import argparse
from pathlib import Path

from lvproof.cli import status
from lvproof.verification.files import UsageError, refuse_to_overwrite, write_atomically


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="an SBML or XPPAUT .ode file")
    parser.add_argument("--out", metavar="OUT.lv", help="where to write (default: standard output)")
    parser.add_argument(
        "--symbolic",
        action="store_true",
        help="free the parameters, keeping only their signs; their values become defaults",
    )


def run(arguments: argparse.Namespace) -> int:
    from lvproof.formats import format_of, read_model

    path = Path(arguments.file)
    if format_of(path) == "lv":
        raise UsageError(
            f"{path} is not SBML, and does not end in .ode: there is nothing to convert"
        )
    if arguments.out:
        refuse_to_overwrite(arguments.out, [path])
    source = read_model(path, symbolic=arguments.symbolic)
    text = source.texts[source.name]
    if not arguments.out:
        print(text, end="")
        return status.SUCCESS
    write_atomically(arguments.out, text)
    print(f"Wrote {arguments.out}")
    for note in source.sections[0].notes:
        print(f"  {note}")
    return status.SUCCESS
