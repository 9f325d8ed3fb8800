"""The one file that `analyze`, `plot` and `convert` take."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lvproof.language import SourceFile


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a .lv, LaTeX, SBML, Antimony or XPPAUT file, or - for standard input",
    )
    parser.add_argument(
        "--system", metavar="N", help="which system of a LaTeX paper, by its number or label"
    )


def text_of(arguments: argparse.Namespace) -> str:
    """From then on, standard input goes by the name `stdin`."""
    from lvproof.language import limits
    from lvproof.language.text.decoding import decode_bytes, decode_file

    if arguments.file != "-":
        return decode_file(Path(arguments.file))
    arguments.file = "stdin"
    data = sys.stdin.buffer.read(limits.FILE_BYTES + 1) if sys.stdin else b""
    return decode_bytes(data, arguments.file)


def read(arguments: argparse.Namespace, *, symbolic: bool) -> SourceFile:
    from lvproof.formats.reading import read_content

    text = text_of(arguments)
    return read_content(text, Path(arguments.file), symbolic=symbolic, system=arguments.system)
