"""Replay a file written by `verify --certificate` through the kernel, with no search.

Exit status: 0 if every certificate is accepted, 1 if one is rejected, 2 for a malformed file.
"""

from __future__ import annotations

import argparse
import json
import sys
from collections import Counter
from contextlib import closing
from typing import TYPE_CHECKING

from lvproof.cli import options, status
from lvproof.cli.terminal import Display, counted, display
from lvproof.kernel.errors import MalformedCertificate

if TYPE_CHECKING:
    from lvproof.verification.certificates import Entry
    from lvproof.verification.replay import Ruling


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE.json", help="the certificate file")
    options.add_limits(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object and no text")


def run(arguments: argparse.Namespace) -> int:
    from lvproof.verification.certificates import read_certificates
    from lvproof.verification.replay import parse_blocks, replay_entries

    try:
        stored = read_certificates(arguments.file)
        blocks = parse_blocks(stored)
    except MalformedCertificate as error:
        print(f"{arguments.file}: {error}", file=sys.stderr)
        return status.BAD_INPUT

    replayed = replay_entries(
        stored.entries, blocks, timeout=arguments.timeout, jobs=arguments.jobs
    )
    rulings: list[tuple[Entry, Ruling]] = []
    with display("Checking", len(stored.entries), quiet=arguments.json) as out, closing(replayed):
        for entry, ruling in replayed:
            if not rulings or rulings[-1][0].file != entry.file:
                out.line(lead=entry.file, colour="bold")
            rulings.append((entry, ruling))
            _show(out, entry, ruling)
            out.advance()

    certified = {(entry.file, entry.id) for entry in stored.entries}
    uncertified = [key for key in blocks if key not in certified]
    print(_as_json(rulings, uncertified) if arguments.json else _summary(rulings, uncertified))
    statuses = {ruling.status for _, ruling in rulings}
    if "malformed" in statuses:
        print(f"{arguments.file}: a certificate is malformed", file=sys.stderr)
        return status.BAD_INPUT
    return status.UNEXPECTED_VERDICT if "rejected" in statuses else status.SUCCESS


def _show(out: Display, entry: Entry, ruling: Ruling) -> None:
    if ruling.status == "accepted":
        asked = f"  [trusts {', '.join(ruling.trusts)}, asked again]" if ruling.trusts else ""
        out.line(f"  {entry.verdict:7}  {entry.id}{asked}", lead="  accepted", colour="green")
    else:
        out.line(f"  {entry.id}", lead=f"  {ruling.status.upper()}", colour="bold red")
    if ruling.reason:
        out.line(f"{'':12}{' '.join(ruling.reason.split())}")


def _summary(rulings: list[tuple[Entry, Ruling]], uncertified: list[tuple[str, str]]) -> str:
    lines = [""]
    if uncertified:
        lines.append(f"No certificate, so not checked ({counted(len(uncertified), 'block')}):")
        lines += [f"  {file}  {name}" for file, name in uncertified] + [""]
    counts = Counter(ruling.status for _, ruling in rulings)
    text = f"{counted(len(rulings), 'certificate')}: {counts['accepted']} accepted"
    if trusting := sum(bool(ruling.trusts) for _, ruling in rulings):
        text += f" ({trusting} on an outside solver's word)"
    text += f", {counts['rejected']} rejected"
    if counts["malformed"]:
        text += f", {counts['malformed']} malformed"
    return "\n".join([*lines, f"{text}."])


def _as_json(rulings: list[tuple[Entry, Ruling]], uncertified: list[tuple[str, str]]) -> str:
    claims = [
        {"file": entry.file, "id": entry.id, "verdict": entry.verdict, **vars(ruling)}
        for entry, ruling in rulings
    ]
    missing = [{"file": file, "id": name} for file, name in uncertified]
    return json.dumps({"claims": claims, "uncertified": missing}, indent=1)
