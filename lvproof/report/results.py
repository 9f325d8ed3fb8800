"""One block in the report: its statement, and then its proof, refutation or open obligation."""

from __future__ import annotations

from collections.abc import Iterator

from lvproof.kernel.derivation import Step
from lvproof.report import prose
from lvproof.report.document import Argument, Assertion, Paragraph, Part, Styled, Target, Text
from lvproof.report.entries import Chapter, Entry
from lvproof.report.notation import boxes
from lvproof.report.notation.derived import Notation
from lvproof.report.notation.vocabulary import vocabulary_of
from lvproof.report.outline import outline
from lvproof.report.proofs import Appendix, ProofWriter
from lvproof.report.prose import fill, joined, series
from lvproof.report.statements import statement

# The counterexample is shown before the steps, so the step that repeats it is not.
_TAKING_VALUES = "Take {} to be {}, which the hypotheses allow."
_LEADS = {
    "Erratum": "The following statement is false as printed.",
    "False statement": "The following statement is false.",
    "Open statement": "The following statement was neither proved nor refuted.",
}


def result_parts(
    chapter: Chapter,
    entry: Entry,
    appendix: Appendix,
    earlier: dict[tuple[Text, ...], tuple[Target, str]],
) -> Iterator[Part]:
    block, outcome = entry.block, entry.outcome
    vocabulary = vocabulary_of(chapter.section, block, outcome.counterexample)
    notation = Notation(chapter.names, block.claim.model.variables, vocabulary)
    lead = _LEADS.get(entry.target.noun)
    said = joined(
        [(Styled("emphasis", lead),) if lead else (), statement(block.claim, chapter.names)], " "
    )
    caption = "; ".join(dict.fromkeys(filter(None, [block.caption, *block.citations])))
    yield Assertion(entry.target, caption, (Paragraph(said),))

    if outcome.verdict == "unknown":
        yield Paragraph(
            joined([(Styled("strong", "Not proved."),), *_remarks(entry, notation)], " ")
        )
    else:
        steps = [step for step in outcome.derivation if step.text != _TAKING_VALUES]
        items = outline(steps, block.claim.statement, vocabulary.hypotheses)
        body = ProofWriter(entry.target, notation, appendix, earlier).paragraphs(items)
        if outcome.verdict == "refuted":
            body = _opened(_counterexample(entry, notation), body)
        body = body or [Paragraph(("This is immediate from the hypotheses.",))]
        yield Argument("Proof" if outcome.verdict == "proved" else "Refutation", tuple(body))
        if remarks := _remarks(entry, notation):
            yield Paragraph(joined([(Styled("strong", "Correction."),), *remarks], " "))
    yield from map(Paragraph, _caveats(chapter, entry))
    yield from (Paragraph((note,)) for note in block.notes)


def _opened(opening: Text, body: list[Paragraph]) -> list[Paragraph]:
    if body and not body[0].label:
        return [Paragraph(joined([opening, body[0].text], " ")), *body[1:]]
    return [Paragraph(opening), *body] if opening else body


def _counterexample(entry: Entry, notation: Notation) -> Text:
    """Names that have the same value share it, as in a = b = 1."""
    variables = entry.block.claim.model.variables
    sharing: dict[tuple[bool, boxes.Box], list[boxes.Box]] = {}
    for name, value in entry.outcome.counterexample.items():
        key = name in variables, notation.expression(value)
        sharing.setdefault(key, []).append(notation.names[name])
    constants, state = (
        series(
            [
                prose.formula(boxes.equation(*names[start : start + 7], value))
                for (is_state, value), names in sharing.items()
                if is_state == wanted
                for start in range(0, len(names), 7)
            ]
        )
        for wanted in (False, True)
    )
    if constants and state:
        return fill("Take {}, which the hypotheses allow, and the state {}.", constants, state)
    if constants:
        return fill("Take {}, which the hypotheses allow.", constants)
    return fill("Take the state {}.", state) if state else ()


def _remarks(entry: Entry, notation: Notation) -> list[Text]:
    def told(step: Step) -> Text:
        return joined([_with_code(prose.sentence(step, notation)), *map(told, step.details)], " ")

    return [told(step) for step in entry.outcome.remarks]


def _with_code(text: Text) -> Text:
    """The search's advice marks a keyword as `using`."""
    return tuple(
        piece
        for item in text
        for piece in (
            [Styled("code", s) if n % 2 else s for n, s in enumerate(item.split("`"))]
            if isinstance(item, str) and item.count("`") % 2 == 0
            else [item]
        )
    )


def _caveats(chapter: Chapter, entry: Entry) -> Iterator[Text]:
    block, outcome = entry.block, entry.outcome
    if outcome.trusts:
        solvers = series([(Styled("code", name),) for name in outcome.trusts])
        text = "This verdict rests on the word of the solver {}, whose reasoning was not checked."
        yield joined([(Styled("strong", "Trust."),), fill(text, solvers)], " ")
    if block.kind == "erratum" and outcome.verdict != "refuted":
        yield ("The file lists this statement as an erratum, but it was not refuted.",)
    if figures := [(t,) for figure, t in chapter.figures if block.id in figure.supports]:
        yield fill("For numerical evidence, which is not proof, see {}.", series(figures))
