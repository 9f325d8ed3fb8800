"""The opening of a model's section: its equations, hypotheses and abbreviations."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from lvproof.kernel.terms import Abbreviation, Name
from lvproof.language.walking import subterms
from lvproof.report import prose
from lvproof.report.document import Display, Paragraph, Text
from lvproof.report.entries import Chapter
from lvproof.report.notation import boxes, layout
from lvproof.report.notation.written import written
from lvproof.report.prose import fill, joined, series


def model_paragraphs(chapter: Chapter) -> Iterator[Paragraph]:
    section, names = chapter.section, chapter.names
    model = section.model
    system = [
        (boxes.rate(names[variable]), written(rate, names))
        for variable, rate in zip(model.variables, model.rates, strict=True)
    ]
    sentences = [fill("The model is {}.", _equations(system))]
    if model.parameters:
        listed = series([prose.formula(names[name]) for name in model.parameters])
        noun = "parameter is" if len(model.parameters) == 1 else "parameters are"
        assumed = fill(", with {}", prose.conditions(model.assumptions, names))
        sentences.append(
            fill(f"Its real {noun} {{}}{{}}.", listed, assumed * bool(model.assumptions))
        )
    if model.domain:
        sentences.append(fill("Its domain is given by {}.", prose.conditions(model.domain, names)))
    yield Paragraph(joined(sentences, " "))


def definitions(chapter: Chapter, wanted: Collection[str]) -> Iterator[Paragraph]:
    """Those of the model's `let`s that have these names."""
    names = chapter.names
    chosen = (d for d in chapter.section.definitions if d.name in wanted)
    uses = [Abbreviation(d.name, tuple(map(Name, d.arguments)), d.body) for d in chosen]
    # A name comes after those that it is built from.
    uses.sort(key=lambda use: len({t.name for t in subterms(use) if isinstance(t, Abbreviation)}))
    if uses:
        pairs = [(written(use, names), written(use.body, names)) for use in uses]
        yield Paragraph(fill("We write {}.", _equations(pairs)))


def _equations(pairs: list[tuple[boxes.Box, boxes.Box]]) -> Text:
    """One display, with the signs of equality under each other."""
    margin = max(layout.displayed(left).width for left, _ in pairs)
    if margin > prose.ROOM / 3:
        return joined([prose.formula(boxes.equation(*pair), display=True) for pair in pairs], ",")
    lines: list[tuple[str, str]] = []
    oversize = False
    for left, right in pairs:
        shown = layout.display(right, prose.ROOM - margin)
        first, *rest = ("".join(line) for line in shown.lines)
        if lines:
            lines[-1] = lines[-1][0], lines[-1][1] + ","
        lines += [(layout.displayed(left).tex, f"= {first}"), *(("", line) for line in rest)]
        oversize |= shown.oversize
    return (Display(tuple(lines), oversize),)
