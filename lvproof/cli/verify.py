"""Prove or refute each block of the given files.

Exit status: 0 if every block got the verdict it should, 1 if one did not, 2 for bad input,
3 if the cross-check contradicts a verdict.
"""

from __future__ import annotations

import argparse
import json
from typing import TYPE_CHECKING, Any

from lvproof.cli import options, status

if TYPE_CHECKING:
    from lvproof.language.source import SourceFile
    from lvproof.verification.blocks import BlockResult
    from lvproof.verification.memory import Memory


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_paths(parser)
    options.add_limits(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object and no text")
    parser.add_argument(
        "--only",
        type=_identifiers,
        action="extend",
        metavar="ID[,ID]",
        help="verify just the blocks with these IDs",
    )
    parser.add_argument(
        "--watch",
        action="store_true",
        help="verify again at each save, searching only for the blocks that changed",
    )
    parser.add_argument("--explain", action="store_true", help="print each proof")
    parser.add_argument(
        "--detail", action="store_true", help="print every step that the kernel checked"
    )
    parser.add_argument(
        "--certificate", metavar="OUT.json", help="write the proofs to a file for `lvproof check`"
    )
    parser.add_argument(
        "--cross-check",
        action="store_true",
        help="test each verdict again, numerically and without the kernel",
    )
    parser.add_argument(
        "--points",
        type=options.count,
        default=30,
        metavar="N",
        help="points for the cross-check to try on each block (default: %(default)s)",
    )
    parser.add_argument(
        "--seed", type=int, default=0, help="chooses those points (default: %(default)s)"
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.watch:
        from lvproof.cli.watch import watch

        watch(
            arguments.paths,
            lambda: _load(arguments),
            lambda sources, memory: _verify(arguments, sources, memory)[0],
        )
    return _verify(arguments, _load(arguments))[1]


def _load(arguments: argparse.Namespace) -> list[SourceFile]:
    from lvproof.verification.sources import load_sources, select_blocks

    sources = load_sources(arguments.paths)
    return select_blocks(sources, arguments.only) if arguments.only else sources


def _verify(
    arguments: argparse.Namespace, sources: list[SourceFile], memory: Memory | None = None
) -> tuple[list[BlockResult], int]:
    """The results, and the exit status that they call for."""
    from lvproof.cli import results as listing
    from lvproof.verification import certificates

    if arguments.certificate is not None:
        certificates.require_safe_destination(arguments.certificate, sources)

    results = listing.verify_and_list(
        sources,
        timeout=arguments.timeout,
        jobs=arguments.jobs,
        explain=arguments.explain or arguments.detail,
        show_steps=arguments.explain,
        show_checks=arguments.detail,
        quiet=arguments.json,
        memory=memory,
    )
    if arguments.certificate is not None:
        entries = [
            certificates.Entry(result.file, result.block.id, result.outcome.verdict, proof)
            for result in results
            if (proof := result.outcome.certificate) is not None
        ]
        certificates.write_certificates(arguments.certificate, sources, entries)
    if not arguments.json:
        print(f"\n{listing.summary(results)}")
    document: dict[str, Any] = {"claims": [listing.as_json(result) for result in results]}
    document["warnings"] = [str(warning) for source in sources for warning in source.warnings]
    exit_status = listing.exit_status(results)
    if arguments.cross_check:
        from lvproof.cli.crosschecks import cross_check_and_list

        findings = cross_check_and_list(results, arguments)
        for entry, finding in zip(document["claims"], findings, strict=True):
            entry["cross_check"] = vars(finding)
        if any(finding.status == "disagrees" for finding in findings):
            exit_status = status.CROSS_CHECK_DISAGREES
    if arguments.json:
        print(json.dumps(document, indent=None if arguments.watch else 1))
    return results, exit_status


def _identifiers(text: str) -> list[str]:
    names = text.replace(",", " ").split()
    if not names:
        raise argparse.ArgumentTypeError("give the ID of at least one block")
    return names
