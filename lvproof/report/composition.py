"""Puts a file's models, results and figures in the order of a paper."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from lvproof.language.source import Figure, Section, SourceFile
from lvproof.report import overview
from lvproof.report.document import Document, Heading, Paragraph, Part, Target
from lvproof.report.entries import Chapter, Entry, chapters_of, main_results, slug
from lvproof.report.models import definitions, model_paragraphs
from lvproof.report.pictures import picture
from lvproof.report.prose import fill, joined
from lvproof.report.results import result_parts, stated
from lvproof.report.voice import Voice
from lvproof.verification.blocks import BlockResult


def compose(
    source: SourceFile,
    results: Sequence[BlockResult],
    name: str,
    image_formats: Sequence[str],
    *,
    detail: bool = False,
) -> Document:
    """`results` must have their derivations. Raises `FigureError`."""
    chapters = chapters_of(source, results)
    composer = _Composer(source, chapters, figure_folder(name), image_formats, detail)
    body = (
        *composer.front(),
        *(part for chapter in chapters for part in composer.chapter(chapter)),
        *overview.classical_results(chapters),
        *overview.concordance(source, chapters),
        *overview.conventions(),
    )
    title = source.title or _legible(PurePosixPath(source.name).stem)
    return Document(_legible(name), title, source.source, body)


@dataclass
class _Composer:
    source: SourceFile
    chapters: Sequence[Chapter]
    folder: str
    image_formats: Sequence[str]
    detail: bool
    introduced: set[tuple[int, str]] = field(default_factory=set)

    def _introducing(self, voice: Voice, parts: Iterator[Part]) -> Iterator[Part]:
        """The parts, after the `let`s that they are the first to use."""
        made = list(parts)
        new = {name for name in voice.lets if (id(voice.chapter), name) not in self.introduced}
        self.introduced |= {(id(voice.chapter), name) for name in new}
        yield from definitions(voice.chapter, new)
        yield from made

    def _model(self, chapter: Chapter) -> Iterator[Part]:
        voice = Voice(chapter)
        voice.notice(chapter.section.model)
        yield from model_paragraphs(chapter)
        yield from self._introducing(voice, iter(()))

    def _notes(self, chapter: Chapter, notes: Sequence[str]) -> Iterator[Part]:
        voice = Voice(chapter)
        return self._introducing(voice, (Paragraph(voice.caption(note)) for note in notes))

    def _picture(self, chapter: Chapter, figure: Figure, target: Target) -> Iterator[Part]:
        voice = Voice(chapter)
        voice.notice(figure.layers)
        return self._introducing(
            voice, iter([picture(voice, figure, target, self.folder, self.image_formats)])
        )

    def front(self) -> Iterator[Part]:
        """The equations, the main theorems and one figure."""
        main = main_results(
            self.source, [(e.block, e.outcome) for c in self.chapters for e in c.entries]
        )
        leading = [
            c for c in self.chapters if any(e.block.id in main for e in c.entries)
        ] or self.chapters[:1]
        for note in self.source.notes:
            yield Paragraph(Voice(leading[0]).caption(note) if leading else (note,))
        yield Heading(1, ("Main results" if main else "The model",))
        for chapter in leading:
            if len(self.chapters) > 1:
                yield Heading(2, Voice(chapter).caption(chapter.title))
            yield from self._model(chapter)
            for entry in (entry for entry in chapter.entries if entry.block.id in main):
                voice = Voice(chapter, entry.block)
                yield from self._introducing(voice, iter([_announced(voice, entry)]))
        for chapter in self.chapters:
            for figure, target in chapter.figures:
                if target.number == "1":
                    yield from self._picture(chapter, figure, target)
        yield Paragraph(overview.tally(self.chapters))

    def chapter(self, chapter: Chapter) -> Iterator[Part]:
        section, voice = chapter.section, Voice(chapter)
        is_named = section.caption or len(self.chapters) > 1
        yield Heading(
            1, voice.caption(chapter.title if is_named else "Statements and proofs"), chapter.target
        )
        if len(self.chapters) > 1:
            yield from self._model(chapter)
        yield from self._notes(chapter, section.notes)
        items: list[tuple[int, Entry | tuple[Figure, Target]]] = [
            (e.block.line, e) for e in chapter.entries
        ]
        items += [
            (figure.line, (figure, target))
            for figure, target in chapter.figures
            if target.number != "1"
        ]
        shown = {line for line, _ in items}
        elsewhere = (other for other in self.source.sections if other is not section)
        others = [*shown, *(line for other in elsewhere for line in _lines(other))]
        for line, item in sorted(items, key=lambda pair: pair[0]):
            previous = max((other for other in others if other < line), default=0)
            for heading in (h for h in self.source.headings if previous < h.line < line):
                yield Heading(2, voice.caption(heading.title))
                yield from self._notes(chapter, heading.notes)
            if isinstance(item, Entry):
                own = Voice(chapter, item.block)
                yield from self._introducing(own, result_parts(own, item, detail=self.detail))
            else:
                yield from self._picture(chapter, *item)


def _lines(section: Section) -> list[int]:
    return [block.line for block in section.blocks] + [figure.line for figure in section.figures]


def _announced(voice: Voice, entry: Entry) -> Paragraph:
    caption = fill(" ({})", voice.caption(entry.block.caption)) if entry.block.caption else ()
    return Paragraph(joined([(entry.target,), caption, (". ",), stated(voice, entry)]))


def _legible(file_name: str) -> str:
    """Python keeps the bytes of a name that the locale cannot decode as surrogates."""
    return file_name.encode(errors="surrogateescape").decode(errors="replace")


def figure_folder(name: str) -> str:
    """In plain ASCII, which every TeX installation and link can take."""
    return "figures/" + re.sub(r"[^A-Za-z0-9_-]", lambda other: slug(other[0]), name)
