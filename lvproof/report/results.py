"""One block in the report: its statement, and then its proof, refutation or open obligation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from lvproof.kernel.derivation import Step
from lvproof.kernel.terms import Name
from lvproof.report import counterexamples, prose
from lvproof.report.document import Argument, Assertion, Inline, Paragraph, Part, Styled, Text
from lvproof.report.entries import Chapter, Entry
from lvproof.report.notation import boxes
from lvproof.report.notation.derived import Notation
from lvproof.report.notation.shorthand import shorthand
from lvproof.report.notation.vocabulary import vocabulary_of
from lvproof.report.proofs import Appendix, Precedents, ProofWriter
from lvproof.report.prose import fill, joined, series
from lvproof.report.statements import statement
from lvproof.report.wording.outline import Known, outline
from lvproof.report.wording.phrases import reworded

_LEADS = {
    "Erratum": "As printed, and false:",
    "False statement": "False:",
    "Open statement": "Neither proved nor refuted:",
}
# Whether the search ran out of time depends on the machine, and a report must not.
_ABOUT_TIME = "--timeout"


def result_parts(
    chapter: Chapter, entry: Entry, appendix: Appendix, earlier: Precedents
) -> Iterator[Part]:
    yield _assertion(chapter, entry)
    yield from (Paragraph((note,)) for note in entry.block.notes)
    if entry.outcome.verdict != "unknown":
        yield _argument(chapter, entry, appendix, earlier)
    remarks = [reworded(step) for step in entry.outcome.remarks if _ABOUT_TIME not in step.text]
    if remarks or entry.outcome.verdict == "unknown":
        lead = "Not proved." if entry.outcome.verdict == "unknown" else "Correction."
        # A correction is for all parameter values, and not just those of the counterexample.
        general = _notation(chapter, entry, fixed=False)
        yield Paragraph(joined([(Styled("strong", lead),), _told(remarks, general)], " "))
    yield from map(Paragraph, _caveats(chapter, entry))


def _notation(chapter: Chapter, entry: Entry, *, fixed: bool) -> Notation:
    values = entry.outcome.counterexample if fixed else {}
    vocabulary = vocabulary_of(chapter.section, entry.block, values)
    return Notation(chapter.names, entry.block.claim.model.variables, vocabulary)


def _assertion(chapter: Chapter, entry: Entry) -> Assertion:
    block, lead = entry.block, _LEADS.get(entry.target.noun)
    cited = [citation for citation in block.citations if citation != block.caption]
    sentences: list[Text] = [
        (f"[{'; '.join(cited)}]",) if cited else (),
        (Styled("emphasis", lead),) if lead else (),
        statement(block.claim, chapter.names),
    ]
    return Assertion(entry.target, block.caption, (Paragraph(joined(sentences, " ")),))


def _argument(chapter: Chapter, entry: Entry, appendix: Appendix, earlier: Precedents) -> Argument:
    notation = _notation(chapter, entry, fixed=True)
    given, proved = notation.vocabulary, entry.outcome.verdict == "proved"
    steps = entry.outcome.derivation if proved else counterexamples.steps_of(entry)
    # A refutation may run time backwards, and then the field is not the model's.
    known = Known(given.assumptions, given.region, given.field if proved else {})
    items = outline(steps, entry.block.claim.statement, known)
    naming, brief = _with_shorthand(chapter, steps, notation, earlier)
    body = ProofWriter(entry.target, brief, appendix, earlier).paragraphs(items)
    if opening := joined([counterexamples.opening(entry, notation), naming], " "):
        first = body.pop(0).text if body and not body[0].label else ()
        body.insert(0, Paragraph(joined([opening, first], " ")))
    if not body:
        # The kernel has nothing to say only when the conclusion is one of the hypotheses.
        body = [Paragraph(("This is immediate from the hypotheses.",))]
    return Argument("Proof" if proved else "Refutation", tuple(body))


def _with_shorthand(
    chapter: Chapter, steps: Sequence[Step], notation: Notation, earlier: Precedents
) -> tuple[Text, Notation]:
    """The sentence that names the proof's long functions, and the notation that uses the names."""
    given, names = notation.vocabulary, chapter.names
    letters = shorthand(steps, notation, earlier.letters)
    if not letters:
        return (), notation
    definitions = [
        prose.formula(boxes.equation(names[letter], notation.expression(function)))
        for function, letter in letters.items()
    ]
    added = {function: Name(letter) for function, letter in letters.items()}
    vocabulary = replace(given, abbreviations=given.abbreviations | added)
    brief = Notation(names, chapter.section.model.variables, vocabulary)
    return fill("Write {}.", series(definitions)), brief


def _told(steps: Sequence[Step], notation: Notation) -> Text:
    return joined(
        (
            joined([_with_code(prose.sentence(s, notation)), _told(s.details, notation)], " ")
            for s in steps
        ),
        " ",
    )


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
