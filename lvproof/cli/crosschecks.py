"""The output of `verify --cross-check`."""

from __future__ import annotations

import argparse
import sys
from collections import Counter
from collections.abc import Sequence
from contextlib import closing

from lvproof.cli.terminal import Display, counted, display
from lvproof.numerics.crosscheck import Finding
from lvproof.verification.blocks import BlockResult
from lvproof.verification.crosschecks import cross_check_results

_LEADS = {
    "agrees": ("agrees", "green"),
    "disagrees": ("DISAGREES", "bold red"),
    "untried": ("NOT TRIED", "yellow"),
    "not applicable": ("n/a", "dim"),
}


def cross_check_and_list(
    results: Sequence[BlockResult], arguments: argparse.Namespace
) -> list[Finding]:
    checking = cross_check_results(
        results,
        points=arguments.points,
        seed=arguments.seed,
        timeout=arguments.timeout,
        jobs=arguments.jobs,
    )
    findings: list[Finding] = []
    with display("Cross-checking", len(results), quiet=arguments.json) as out, closing(checking):
        out.line()
        file = None
        for result, finding in zip(results, checking, strict=True):
            if result.file != file:
                file = result.file
                out.line(lead=f"Cross-check of {file}", colour="bold")
            findings.append(finding)
            _show(out, result, finding)
            out.advance()
        out.line()
        out.line(_summary(findings))
    for result, finding in zip(results, findings, strict=True):
        if finding.status == "disagrees":
            print(
                f"{result.file}:{result.block.line}: this is a bug in lvproof; please report it. "
                f"{result.block.id} was {result.outcome.verdict}, but {finding.detail}",
                file=sys.stderr,
            )
    return findings


def _show(out: Display, result: BlockResult, finding: Finding) -> None:
    lead, colour = _LEADS[finding.status]
    detail = finding.detail or counted(finding.points, "point")
    out.line(f"  {result.block.id}: {detail}", lead=f"  {lead:9}", colour=colour)


def _summary(findings: Sequence[Finding]) -> str:
    counts = Counter(finding.status for finding in findings)
    points = counted(sum(finding.points for finding in findings), "point")
    text = (
        f"Cross-check at {points}: {counts['agrees']} agree, {counts['disagrees']} disagree, "
        f"{counts['untried']} not tried, {counts['not applicable']} not applicable."
    )
    return f"{text} Not tried is not a pass." if counts["untried"] else text
