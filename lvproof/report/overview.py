"""The opening of a report: the results by parameter regime, and the map from the source."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lvproof.exposition.classical import RESULTS
from lvproof.language.source import SourceFile
from lvproof.report.document import Heading, Paragraph, Part, Styled, Table, Target, Text
from lvproof.report.entries import Chapter
from lvproof.report.prose import fill, joined, series

_CONVENTIONS = (
    "Each statement is about all parameter values that satisfy its own hypotheses and those of "
    "its model. A solution is a maximal forward solution that starts in the domain; it need not "
    "stay there, and may end in finite time. Stability counts only starts in the domain. A dot "
    "is the derivative along solutions, and a comparison is false where a side is undefined. "
    "The proofs are written out from steps that the kernel of lvproof checked, in exact "
    "arithmetic. "
    "They pass over routine checks: that a function is smooth and the field locally Lipschitz "
    "where a theorem needs it, that a point is an equilibrium in the closure of the region, and "
    "that the start meets a condition that is shown to last."
)


def classical_results(chapters: Sequence[Chapter]) -> Iterator[Part]:
    sentences = (said for c in chapters for entry in c.entries for said in entry.outcome.derivation)
    used = {key for said in sentences for key in said.theorems}
    if used:
        yield Heading(1, ("Results used",))
    for name, text in (result for key, result in RESULTS.items() if key in used):
        yield Paragraph((Styled("strong", f"{name}."), f" {text}"))


def tally(chapters: Sequence[Chapter]) -> Text:
    entries = [entry for chapter in chapters for entry in chapter.entries]
    if not entries:
        return ("This file makes no statement.",)
    verdicts = Counter[str](entry.outcome.verdict for entry in entries)
    words = {"proved": "proved", "refuted": "refuted", "unknown": "left open"}
    counts = [(f"{verdicts[v]} {word}",) for v, word in words.items() if verdicts[v]]
    noun = "statement" if len(entries) == 1 else "statements"
    tally = fill(f"This report examines {len(entries)} {noun}: {{}}.", series(counts))
    trusting = [(entry.target,) for entry in entries if entry.outcome.trusts]
    if trusting:
        trust = fill("The word of an outside solver is taken in {}.", series(trusting))
    else:
        trust = ("No verdict rests on an outside solver.",)
    false = [entry.target for entry in entries if entry.outcome.verdict != "proved"]
    return joined(
        [tally, fill("See {} for those not proved.", _references(false)) * bool(false), trust], " "
    )


def concordance(source: SourceFile, chapters: Sequence[Chapter]) -> Iterator[Part]:
    places: dict[str, list[Target]] = {}
    for chapter in chapters:
        cited = [(entry.block.citations, entry.target) for entry in chapter.entries]
        for citations, target in cited + [(f.citations, target) for f, target in chapter.figures]:
            for citation in citations:
                places.setdefault(citation, []).append(target)
    cells = {citation: [_references(targets)] for citation, targets in places.items()}
    for omission in source.omissions:
        left_out = Styled("emphasis", "Not checked:"), f" {omission.reason}"
        cells.setdefault(omission.citation, []).append(left_out)
    if cells:
        yield Heading(1, ("Where the source is checked",))
        rows = tuple(((c,), joined(cells[c], ". ")) for c in sorted(cells, key=natural_order))
        yield Table(("In the source", "In this report"), (0.3, 0.7), rows)


def _references(targets: Sequence[Target]) -> Text:
    """Theorems 1.1, 1.2; Figure 3."""
    groups: list[Text] = []
    for noun in dict.fromkeys(target.noun for target in targets):
        same = [target for target in targets if target.noun == noun]
        numbers = joined([(replace(target, noun=""),) for target in same], ", ")
        plural = "Errata" if noun == "Erratum" else f"{noun}s"
        groups.append((same[0],) if len(same) == 1 else fill(plural + " {}", numbers))
    return joined(groups, "; ")


def natural_order(citation: str) -> list[tuple[int, str]]:
    """A key that puts eq. (9) before eq. (10)."""
    pieces = re.findall(r"[0-9]+|[^\W\d]+", citation.casefold())
    return [(0, piece.zfill(12)) if piece.isdigit() else (1, piece) for piece in pieces]


def conventions() -> Iterator[Part]:
    yield Heading(1, ("Conventions",))
    yield Paragraph((_CONVENTIONS,))
