"""Verify the given files, and write up each as NAME.md, NAME.tex, NAME.html or NAME.pdf.

The exit status is that of `verify`. With --check it is 0 if the reports are up to date, else 1.
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from lvproof.cli import options, status
from lvproof.verification.files import UsageError

if TYPE_CHECKING:
    from lvproof.language.source import SourceFile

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
    parser.add_argument(
        "--detail", action="store_true", help="add every step that the kernel checked"
    )
    parser.add_argument(
        "--check",
        action="store_true",
        help="write nothing, and fail if the Markdown or LaTeX in DIR is out of date",
    )


def run(arguments: argparse.Namespace) -> int:
    from lvproof.figures import FigureError
    from lvproof.report import report_names
    from lvproof.verification.sources import load_sources

    _refuse_what_cannot_work(arguments)
    sources = load_sources(arguments.paths)
    named = dict(zip(report_names(sources), sources, strict=True))
    try:
        return _check(named, arguments) if arguments.check else _write(named, arguments)
    except FigureError as error:
        raise UsageError(str(error)) from error


def _write(named: dict[str, SourceFile], arguments: argparse.Namespace) -> int:
    from lvproof.cli import results as listing
    from lvproof.figures import FigureError
    from lvproof.report import write_report

    results = listing.verify_and_list(
        list(named.values()), timeout=arguments.timeout, jobs=arguments.jobs, explain=True
    )
    print(f"\n{listing.summary(results)}")
    exit_status, folder = listing.exit_status(results), Path(arguments.out)
    for name, source in named.items():
        try:
            paths = write_report(
                source,
                results,
                folder,
                arguments.format,
                name=name,
                fragment=arguments.fragment,
                detail=arguments.detail,
            )
        except FigureError as error:
            print(f"{source.name}: {error}", file=sys.stderr)
            exit_status = status.BAD_INPUT
        else:
            print(f"Wrote {', '.join(str(path) for path in paths if path.parent == folder)}")
    return exit_status


def _check(named: dict[str, SourceFile], arguments: argparse.Namespace) -> int:
    from lvproof.report.freshness import reports_in

    complaints = [text for item in named.items() for text in _staleness(*item, arguments)]
    if not arguments.paths:
        left_over = (path for path in reports_in(Path(arguments.out)) if path.stem not in named)
        complaints += [f"{path} has no source any more" for path in left_over]
    if not complaints:
        print(f"The reports in {arguments.out} are up to date.")
        return status.SUCCESS
    print("\n".join([*complaints, "Run the command without --check to write them afresh."]))
    return status.UNEXPECTED_VERDICT


def _staleness(name: str, source: SourceFile, arguments: argparse.Namespace) -> list[str]:
    from lvproof.report import freshness, render_report
    from lvproof.verification.blocks import verify_sources

    folder, fragment = Path(arguments.out), arguments.fragment
    paths = [folder / f"{name}.{kind}" for kind in arguments.format]
    if missing := [f"{path} is missing" for path in paths if not path.is_file()]:
        return missing
    if all(
        freshness.fingerprint_fits(path, source, fragment=fragment, detail=arguments.detail)
        for path in paths
    ):
        return []
    # A search that is short of time may find another proof, so the second has a core to itself.
    for jobs in (arguments.jobs, 1):
        results = verify_sources([source], timeout=arguments.timeout, jobs=jobs, explain=True)
        files = render_report(
            source,
            results,
            arguments.format,
            name=name,
            fragment=fragment,
            detail=arguments.detail,
            images=False,
        )
        if not (complaints := freshness.differences(folder, files)):
            break
    return complaints


def _refuse_what_cannot_work(arguments: argparse.Namespace) -> None:
    """Before the time is spent on proofs."""
    from lvproof.report.formats.pdf import find_engine
    from lvproof.report.freshness import TEXT_FORMATS

    if not arguments.out or Path(arguments.out).is_file():
        raise UsageError(f"--out needs a folder, not '{arguments.out}'")
    if arguments.fragment and "tex" not in arguments.format:
        raise UsageError("--fragment applies to the format tex; add it to --format")
    if arguments.check and not set(arguments.format) <= set(TEXT_FORMATS):
        raise UsageError("--check compares the formats md and tex only")
    if "pdf" in arguments.format:
        find_engine()


def _formats(text: str) -> list[str]:
    names = text.lower().replace(",", " ").split()
    if not names or not set(names) <= set(_FORMATS):
        raise argparse.ArgumentTypeError(f"{text!r} is not a list from {', '.join(_FORMATS)}")
    return list(dict.fromkeys(names))
