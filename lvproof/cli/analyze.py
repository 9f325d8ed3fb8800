"""State what can be proved about the model of a .lv, SBML or XPPAUT file, with no hints.

Every finding is a block that the kernel proved. What was not settled is named.
"""

from __future__ import annotations

import argparse
import json
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lvproof.cli import inputs, options, status
from lvproof.verification.files import UsageError, refuse_to_overwrite, write_atomically

if TYPE_CHECKING:
    from lvproof.analysis.findings import Survey

_DEFAULT_SECONDS = 60.0
_FORMATS = ("md", "tex", "html", "pdf")
# Kept back from --timeout for starting Python, ending the workers and printing.
_RESERVED_SECONDS, _RESERVED_SHARE = 0.5, 0.05


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_arguments(parser)
    parser.add_argument("--model", metavar="NAME", help="which model, if the file has several")
    parser.add_argument(
        "--set",
        type=_assignments,
        action="extend",
        default=[],
        metavar="a=1,b=2",
        help="fix parameters at exact values; may repeat",
    )
    parser.add_argument(
        "--symbolic",
        action="store_true",
        help="free the parameters of an SBML or XPPAUT file, keeping only their signs",
    )
    parser.add_argument(
        "--local", action="store_true", help="stop after the equilibria and their linearisation"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object and no text")
    parser.add_argument("--emit", metavar="OUT.lv", help="write the findings as a file for verify")
    parser.add_argument(
        "--report",
        nargs="?",
        const="reports",
        metavar="DIR",
        help="write the proofs, with a figure for each regime, into DIR (default: reports)",
    )
    parser.add_argument(
        "--format",
        type=_formats,
        default="md,tex",
        metavar=",".join(_FORMATS),
        help="for --report: any of these, with commas (default: %(default)s)",
    )
    parser.add_argument(
        "--timeout",
        type=options.seconds,
        default=_DEFAULT_SECONDS,
        metavar="SECONDS",
        help="time allowed for the whole analysis (default: %(default)g)",
    )
    parser.add_argument(
        "--jobs",
        "-j",
        type=options.count,
        metavar="N",
        help="worker processes (default: one per core)",
    )


def run(arguments: argparse.Namespace) -> int:
    deadline = time.monotonic() + arguments.timeout * (1 - _RESERVED_SHARE) - _RESERVED_SECONDS
    from lvproof.analysis.model.choosing import choose_model, read_number, with_values
    from lvproof.analysis.output.summary import summary
    from lvproof.analysis.survey import analyze

    source = inputs.read(arguments, symbolic=arguments.symbolic)
    _refuse_what_cannot_work(arguments, [arguments.file, *source.texts])
    values = {name: read_number(name, text) for name, text in arguments.set}
    section = with_values(choose_model(source, arguments.model), values)
    survey = analyze(
        section,
        timeout=deadline - time.monotonic(),
        jobs=arguments.jobs,
        local=arguments.local,
        explain=arguments.report is not None,
        name=arguments.emit or arguments.file,
        notify=lambda notice: print(f"lvproof: {notice}", file=sys.stderr),
        on_proof=lambda count: _show_progress(f"{count} proved so far"),
    )
    _show_progress("")
    written = []
    if arguments.emit is not None:
        write_atomically(arguments.emit, survey.text)
        written.append(arguments.emit)
    print(json.dumps(_as_json(survey), indent=1) if arguments.json else summary(survey), flush=True)
    if arguments.report is not None:
        written += _write_report(survey, arguments)
    if written and not arguments.json:
        print(f"Wrote {', '.join(written)}")
    return status.SUCCESS


def _show_progress(text: str) -> None:
    if sys.stderr.isatty():
        print(f"{text:24}", end="\r", file=sys.stderr, flush=True)


def _refuse_what_cannot_work(arguments: argparse.Namespace, sources: list[str]) -> None:
    """Before the time is spent on proofs."""
    if arguments.emit is not None:
        if not arguments.emit or Path(arguments.emit).is_dir():
            raise UsageError(f"--emit needs the name of a file, not '{arguments.emit}'")
        refuse_to_overwrite(arguments.emit, sources)
    if arguments.report is not None:
        if not arguments.report or Path(arguments.report).is_file():
            raise UsageError(f"--report needs a folder, not '{arguments.report}'")
        if "pdf" in arguments.format:
            from lvproof.report.formats.pdf import find_engine

            find_engine()


def _write_report(survey: Survey, arguments: argparse.Namespace) -> list[str]:
    from lvproof.analysis.output.paper import illustrated
    from lvproof.report import write_report

    folder, name = Path(arguments.report), f"{Path(arguments.file).stem}_analysis"
    source, results = illustrated(survey, arguments.jobs)
    paths = write_report(source, results, folder, arguments.format, name=name)
    return [str(path) for path in paths if path.parent == folder]


def _as_json(survey: Survey) -> dict[str, Any]:
    from lvproof.analysis.output.table import chart_data
    from lvproof.cli.results import as_json
    from lvproof.language.printer import print_term

    return {
        "claims": [as_json(result) | {"text": result.block.text} for result in survey.results],
        "equilibria": [chart_data(survey, chart) for chart in survey.charts],
        "names": {
            known.name: print_term(known.body)
            for known in survey.section.definitions
            if not known.arguments
        },
        "notes": list(survey.section.notes),
        "unsettled": [vars(gap) for gap in survey.gaps],
    }


def _formats(text: str) -> list[str]:
    names = text.lower().replace(",", " ").split()
    if not names or not set(names) <= set(_FORMATS):
        raise argparse.ArgumentTypeError(f"{text!r} is not a list from {', '.join(_FORMATS)}")
    return list(dict.fromkeys(names))


def _assignments(text: str) -> list[tuple[str, str]]:
    pairs = [tuple(map(str.strip, part.split("="))) for part in text.split(",")]
    if not all(len(pair) == 2 and all(pair) for pair in pairs):
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form a=1 or a=1,b=0.5")
    return [(name, value) for name, value in pairs]
