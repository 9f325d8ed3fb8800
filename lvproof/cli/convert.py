"""Write a model as a .lv file, with a note of every assumption that is added."""

from __future__ import annotations

import argparse
from pathlib import Path

from lvproof.cli import inputs, status
from lvproof.verification.files import refuse_to_overwrite, write_atomically


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_arguments(parser)
    parser.add_argument("--out", metavar="OUT.lv", help="where to write (default: standard output)")
    parser.add_argument(
        "--symbolic",
        action="store_true",
        help="free the parameters, keeping only their signs; their values become defaults",
    )


def run(arguments: argparse.Namespace) -> int:
    from lvproof.formats.reading import format_in, read_content
    from lvproof.language.formatting import formatted
    from lvproof.language.parsing.context import Document

    if arguments.out:
        refuse_to_overwrite(arguments.out, [arguments.file])
    given = inputs.text_of(arguments)
    source = read_content(
        given, Path(arguments.file), symbolic=arguments.symbolic, system=arguments.system
    )
    text = source.texts[source.name]
    if format_in(given, Path(arguments.file)) == "lv":
        document = Document(source.name, text, transcribe=True)
        text = formatted(document, Path(arguments.file), bare=True)
    if not arguments.out:
        print(text, end="")
        return status.SUCCESS
    write_atomically(arguments.out, text)
    print(f"Wrote {arguments.out}")
    for note in (note for section in source.sections for note in section.notes):
        print(f"  {note}")
    return status.SUCCESS
