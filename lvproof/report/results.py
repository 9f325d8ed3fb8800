"""One block in a report: its statement, then its proof, its refutation or what stayed open."""

from __future__ import annotations

from collections.abc import Iterator

from lvproof.report.document import (
    Argument,
    Assertion,
    Details,
    Inline,
    Paragraph,
    Part,
    Styled,
    Text,
)
from lvproof.report.entries import Chapter, Entry
from lvproof.report.prose import fill, joined, series
from lvproof.report.statements import statement
from lvproof.report.voice import Voice

_LEADS = {
    "Erratum": "As printed, and false:",
    "False statement": "False:",
    "Open statement": "Neither proved nor refuted:",
}
_REMARKS = {"proved": "Remark.", "refuted": "Correction.", "unknown": "Not proved."}


def result_parts(voice: Voice, entry: Entry, *, detail: bool) -> Iterator[Part]:
    outcome = entry.outcome
    yield _assertion(voice, entry)
    yield from (Paragraph(voice.caption(note)) for note in entry.block.notes)
    if outcome.derivation:
        title = "Proof" if outcome.verdict == "proved" else "Refutation"
        yield Argument(title, voice.paragraphs(outcome.derivation))
    if detail and outcome.checks:
        yield Details("The checked steps", tuple(voice.steps(outcome.checks)))
    # A report must not depend on the speed of the machine.
    remarks = [
        _with_code(voice.sentence(s))
        for s in outcome.remarks
        if not s.depends_on_time and not s.details
    ]
    if remarks or outcome.verdict == "unknown":
        yield Paragraph(joined([(Styled("strong", _REMARKS[outcome.verdict]),), *remarks], " "))
    yield from map(Paragraph, _caveats(voice.chapter, entry))


def stated(voice: Voice, entry: Entry) -> Text:
    claim, lead = entry.block.claim, _LEADS.get(entry.target.noun)
    voice.notice((claim.statement, claim.assumptions, claim.region, claim.constraint))
    return joined(
        [(Styled("emphasis", lead),) if lead else (), statement(claim, voice.chapter.names)], " "
    )


def _assertion(voice: Voice, entry: Entry) -> Assertion:
    block = entry.block
    cited = [citation for citation in block.citations if citation != block.caption]
    text = joined([(f"[{'; '.join(cited)}]",) if cited else (), stated(voice, entry)], " ")
    return Assertion(entry.target, voice.caption(block.caption), (Paragraph(text),))


def _with_code(text: Text) -> Text:
    """The search's advice marks a keyword as `using`."""
    found: list[Inline] = []
    for item in text:
        if isinstance(item, str) and item.count("`") % 2 == 0:
            found += [Styled("code", s) if n % 2 else s for n, s in enumerate(item.split("`"))]
        else:
            found.append(item)
    return tuple(found)


def _caveats(chapter: Chapter, entry: Entry) -> Iterator[Text]:
    block, outcome = entry.block, entry.outcome
    if outcome.trusts:
        solvers = series([(Styled("code", name),) for name in outcome.trusts])
        text = "This verdict rests on the word of the solver {}, whose reasoning was not checked."
        yield joined([(Styled("strong", "Trust."),), fill(text, solvers)], " ")
    if block.kind == "erratum" and outcome.verdict != "refuted":
        yield ("The file lists this statement as an erratum, but it was not refuted.",)
    figures = [(target,) for figure, target in chapter.figures if block.id in figure.supports]
    if figures:
        yield fill("For numerical evidence, which is not proof, see {}.", series(figures))
