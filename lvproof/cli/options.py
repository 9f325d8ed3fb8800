"""Arguments that several commands share."""

from __future__ import annotations

import argparse
import math

DEFAULT_SECONDS = 30.0
_MOST_SECONDS = 1_000_000


def add_paths(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        metavar="PATH",
        help="a .lv file, or a folder for every .lv file below it (default: the bundled proofs)",
    )


def add_limits(parser: argparse.ArgumentParser) -> None:
    """Add `--timeout` and `--jobs`, whose values suit `verify_sources`."""
    parser.add_argument(
        "--timeout",
        type=seconds,
        default=DEFAULT_SECONDS,
        metavar="SECONDS",
        help="time allowed for each block (default: %(default)g)",
    )
    parser.add_argument(
        "--jobs", "-j", type=count, metavar="N", help="worker processes (default: one per core)"
    )


def seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value <= _MOST_SECONDS:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a number of seconds above 0 and at most {_MOST_SECONDS}"
        )
    return value


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 up")
    return int(text)
