"""Print a .lv file in canonical spelling, comments kept, to show how it was read."""

from __future__ import annotations

import argparse
import io
import sys
from pathlib import Path

from lvproof.cli import status


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a .lv file; it is not changed")


def run(arguments: argparse.Namespace) -> int:
    from lvproof.language.formatting import format_file

    text = format_file(arguments.file)
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        # The output is a .lv file, so its Greek names must survive any locale.
        sys.stdout.reconfigure(encoding="utf-8")
    sys.stdout.write(text)
    return status.SUCCESS
