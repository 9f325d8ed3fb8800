"""The opening of a report: the results by parameter regime, and the map from the source."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lvproof.kernel.claims import Claim
from lvproof.kernel.terms import Condition
from lvproof.language.source import Block, SourceFile
from lvproof.numerics.expressions import names_in
from lvproof.report import prose
from lvproof.report.document import Bullets, Heading, Paragraph, Part, Styled, Table, Target, Text
from lvproof.report.entries import Chapter, Entry
from lvproof.report.prose import fill, joined, series
from lvproof.report.statements import capitalised, conclusion

_STATUS = {"proved": "", "refuted": "False:", "unknown": "Not proved:"}
_CONVENTIONS = (
    "Each statement is about all parameter values that satisfy its own hypotheses and those of "
    "its model. A solution is a maximal forward solution that starts in the domain; it need not "
    "stay there, and may end in finite time. Stability counts only starts in the domain. A dot "
    "is the derivative along solutions, and a comparison is false where a side is undefined. "
    "The proofs are written out from the steps that the kernel of lvproof checked, in exact "
    "arithmetic; small checks, such as that an expression is defined, are not all printed."
)


def summary(source: SourceFile, chapters: Sequence[Chapter]) -> Iterator[Part]:
    yield Heading(1, "Summary")
    yield from (Paragraph((note,)) for note in source.notes)
    yield Paragraph(_tally([entry for chapter in chapters for entry in chapter.entries]))
    for chapter in chapters:
        if chapter.entries and len(chapters) > 1:
            yield Heading(2, chapter.title)
        regimes: dict[Text, list[Entry]] = {}
        for entry in chapter.entries:
            regime = prose.conditions(_split_assumptions(entry.block.claim)[0], chapter.names)
            regimes.setdefault(regime, []).append(entry)
        for regime in sorted(regimes, key=bool):
            opening = (Styled("strong", "If"),) if regime else ()
            everywhere = (Styled("strong", "For all parameter values"), ":")
            if regime or chapter.section.model.parameters:
                yield Paragraph(fill("{} {}:", opening, regime) if regime else everywhere)
            yield Bullets(tuple(_line(chapter, entry) for entry in regimes[regime]))


def _tally(entries: Sequence[Entry]) -> Text:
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
    captions = ("The list below follows the captions; what was checked is the numbered statement.",)
    return joined([tally, trust, captions * any(_has_a_summary(e.block) for e in entries)], " ")


def _has_a_summary(block: Block) -> bool:
    """Whether the caption is a phrase, and not just a name like "Lemma 2"."""
    return len(block.caption.split()) > 2


def _split_assumptions(claim: Claim) -> tuple[list[Condition], list[Condition]]:
    """Those about the model's parameters, and those about constants of the block's own."""
    own = [a for a in claim.assumptions if not names_in(a).isdisjoint(claim.parameters)]
    return [a for a in claim.assumptions if a not in own], own


def _line(chapter: Chapter, entry: Entry) -> Text:
    block, status = entry.block, _STATUS[entry.outcome.verdict]
    said = conclusion(block.claim, chapter.names)
    if own := _split_assumptions(block.claim)[1]:
        said = fill("if {}, then {}", prose.conditions(own, chapter.names), said)
    if _has_a_summary(block) or not prose.is_running(said):
        said = (block.caption.removesuffix(".") or block.id.replace("_", " "),)
        status = "False as printed:" if entry.target.noun == "Erratum" else status
    elif not status:
        said = capitalised(said)
    return fill(
        "{} ({}).",
        joined([(Styled("emphasis", status),) * bool(status), said], " "),
        (entry.target,),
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
        yield Heading(1, "Where the source is checked")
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
    yield Heading(1, "Conventions")
    yield Paragraph((_CONVENTIONS,))
