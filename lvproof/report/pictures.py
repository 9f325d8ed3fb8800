"""Figures, with captions that give their data and call them numerical evidence."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from lvproof.language.source import Figure
from lvproof.report import prose
from lvproof.report.document import Picture, Styled, Target, Text
from lvproof.report.entries import Chapter, slug
from lvproof.report.notation import boxes
from lvproof.report.notation.written import written
from lvproof.report.prose import fill, joined, series
from lvproof.report.voice import Voice

_EVIDENCE = "Numerical evidence: "


def picture(
    voice: Voice, figure: Figure, target: Target, folder: str, formats: Sequence[str]
) -> Picture:
    """Raises `FigureError`."""
    from lvproof.figures import draw

    drawing = draw(figure, formats)
    findings = [finding.removeprefix(_EVIDENCE) for finding in drawing.findings]
    caption: list[Text] = [
        *(voice.caption(_as_sentence(text)) for text in filter(None, [figure.caption])),
        (Styled("emphasis", "Numerical evidence, not proof."),),
        *_data(voice.chapter, figure),
        *((_as_sentence(text),) for text in findings),
        *(voice.caption(_as_sentence(text)) for text in figure.notes),
    ]
    # The number keeps apart two IDs that differ only in case, on a disk that ignores case.
    path = f"{folder}/{target.number}-{slug(figure.id)}"
    return Picture(target, path, drawing.images, joined(filter(prose.is_running, caption), " "))


def _as_sentence(text: str) -> str:
    first_word = text.partition(" ")[0]
    start = text[:1].upper() if len(first_word) > 2 and first_word.isalpha() else text[:1]
    return start + text[1:] + "." * (not text.endswith((".", "?", "!")))


def _data(chapter: Chapter, figure: Figure) -> Iterator[Text]:
    names = chapter.names
    values = [prose.formula(boxes.equation(names[n], written(v, names))) for n, v in figure.values]
    if values:
        yield fill("Drawn with {}.", series(values))
    if figure.starts:
        starts = series([prose.point(start, names) for start in figure.starts])
        yield fill("Solutions start at {}." if figure.starts[1:] else "The start is {}.", starts)
    if figure.citations:
        yield (f"Compare {', '.join(figure.citations)} of the source.",)
