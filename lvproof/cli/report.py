"""Verify the given files, and write up each as NAME.md, NAME.tex, NAME.html or NAME.pdf.

The exit status is that of `verify`.
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from lvproof.cli import options, status
from lvproof.verification.files import UsageError

_FORMATS = ("md", "tex", "html", "pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_paths(parser)
    options.add_limits(parser)
    parser.add_argument(
        "--out", default="reports", metavar="DIR", help="where to write (default: %(default)s)"
    )
    parser.add_argument(
        "--format",
        type=_formats,
        default="md,tex",
        metavar="md,tex,html,pdf",
        help="any of these, with commas (default: %(default)s)",
    )
    parser.add_argument(
        "--fragment", action="store_true", help=r"write LaTeX to \input, without a preamble"
    )


def run(arguments: argparse.Namespace) -> int:
    from lvproof.cli import results as listing
    from lvproof.figures import FigureError
    from lvproof.report import report_names, write_report
    from lvproof.verification.sources import load_sources

    _refuse_what_cannot_work(arguments)
    sources = load_sources(arguments.paths)
    results = listing.verify_and_list(
        sources, timeout=arguments.timeout, jobs=arguments.jobs, explain=True
    )
    print(f"\n{listing.summary(results)}")
    exit_status = listing.exit_status(results)
    for source, name in zip(sources, report_names(sources), strict=True):
        try:
            paths = write_report(
                source,
                results,
                arguments.out,
                arguments.format,
                name=name,
                fragment=arguments.fragment,
            )
        except FigureError as error:
            print(f"{source.name}: {error}", file=sys.stderr)
            exit_status = status.BAD_INPUT
            continue
        reports = [path for path in paths if path.parent == Path(arguments.out)]
        print(f"Wrote {', '.join(map(str, reports))}")
    return exit_status


def _refuse_what_cannot_work(arguments: argparse.Namespace) -> None:
    """Before the time is spent on proofs."""
    from lvproof.report.formats.pdf import find_engine

    if not arguments.out or Path(arguments.out).is_file():
        raise UsageError(f"--out needs a folder, not '{arguments.out}'")
    if arguments.fragment and "tex" not in arguments.format:
        raise UsageError("--fragment applies to the format tex; add it to --format")
    if "pdf" in arguments.format:
        find_engine()


def _formats(text: str) -> list[str]:
    names = text.lower().replace(",", " ").split()
    if not names or not set(names) <= set(_FORMATS):
        raise argparse.ArgumentTypeError(f"{text!r} is not a list from {', '.join(_FORMATS)}")
    return names
