"""Prove or refute each block of the given files.

Exit status: 0 if every block got the verdict it should, 1 if one did not, 2 for bad input,
3 if the cross-check contradicts a verdict.
"""

from __future__ import annotations

import argparse
import json
from typing import Any

from lvproof.cli import options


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
    parser.add_argument("--explain", action="store_true", help="print the steps of each proof")
    parser.add_argument(
        "--certificate", metavar="OUT.json", help="write the proofs to a file for `lvproof check`"
    )


def run(arguments: argparse.Namespace) -> int:
    from lvproof.cli import results as listing
    from lvproof.verification import certificates
    from lvproof.verification.sources import load_sources, select_blocks

    sources = load_sources(arguments.paths)
    if arguments.only:
        sources = select_blocks(sources, arguments.only)
    if arguments.certificate is not None:
        certificates.require_safe_destination(arguments.certificate, sources)

    results = listing.verify_and_list(
        sources,
        timeout=arguments.timeout,
        jobs=arguments.jobs,
        explain=arguments.explain,
        show_steps=arguments.explain,
        quiet=arguments.json,
    )
    if arguments.certificate is not None:
        entries = [
            certificates.Entry(result.file, result.block.id, result.outcome.verdict, proof)
            for result in results
            if (proof := result.outcome.certificate) is not None
        ]
        certificates.write_certificates(arguments.certificate, sources, entries)

    if arguments.json:
        document: dict[str, Any] = {"claims": [listing.as_json(result) for result in results]}
        print(json.dumps(document, indent=1))
    else:
        print(f"\n{listing.summary(results)}")
    return listing.exit_status(results)


def _identifiers(text: str) -> list[str]:
    names = text.replace(",", " ").split()
    if not names:
        raise argparse.ArgumentTypeError("give the ID of at least one block")
    return names
