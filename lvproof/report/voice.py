"""Sets the author's captions and the prover's sentences, and remembers which `let`s they use."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from lvproof.exposition.wording.notation import Notation
from lvproof.exposition.wording.vocabulary import terms_of, vocabulary_of
from lvproof.kernel.terms import Abbreviation, Condition
from lvproof.language import InputError, read_condition, read_expression
from lvproof.language.reader import read_point
from lvproof.language.sentences import Coordinates, Reference, Rows, Sentence, Written
from lvproof.language.source import Block
from lvproof.report import prose
from lvproof.report.document import Paragraph, Styled, Text
from lvproof.report.entries import Chapter
from lvproof.report.notation.boxes import Grid
from lvproof.report.notation.written import written


class Voice:
    """For one block, or with None for the model itself."""

    def __init__(self, chapter: Chapter, block: Block | None = None) -> None:
        self.chapter, self.block = chapter, block
        self.lets: set[str] = set()

    @cached_property
    def _notation(self) -> Notation | None:
        if self.block is None:
            return None
        section, claim = self.chapter.section, self.block.claim
        taken = {*claim.model.variables, *claim.model.parameters, *claim.parameters}
        vocabulary = vocabulary_of(self.block, section.definitions, {})
        return Notation(claim.model.variables, taken, vocabulary)

    def notice(self, item: object) -> None:
        self.lets |= {term.name for term in terms_of(item) if isinstance(term, Abbreviation)}

    def math(self, item: Written) -> Text:
        names = self.chapter.names
        self.notice(item)
        if isinstance(item, Reference):
            targets = (entry.target for entry in self.chapter.entries if entry.block.id == item.id)
            return (next(targets, Styled("code", item.id)),)
        if isinstance(item, Coordinates):
            return prose.point(item.terms, names)
        if isinstance(item, Rows):
            return prose.formula(
                Grid(tuple(tuple(written(e, names) for e in r) for r in item.rows))
            )
        return (
            prose.conditions([item], names)
            if isinstance(item, Condition)
            else prose.term(item, names)
        )

    def sentence(self, said: Sentence) -> Text:
        shown = map(self._notation.written, said.math) if self._notation else ()
        return prose.fill(said.text, *map(self.math, shown))

    def paragraphs(self, sentences: Sequence[Sentence]) -> tuple[Paragraph, ...]:
        found: list[list[Text]] = []
        for said in sentences:
            found += [[]] * (said.opens_paragraph or not found)
            found[-1].append(self.sentence(said))
        return tuple(Paragraph(prose.joined(texts, " ")) for texts in found)

    def steps(self, sentences: Iterable[Sentence], prefix: str = "") -> Iterator[Paragraph]:
        """Numbered, each with its details beneath it."""
        for number, said in enumerate(sentences, 1):
            yield Paragraph(self.sentence(said), f"{prefix}{number}", prefix.count(".") + 1)
            yield from self.steps(said.details, f"{prefix}{number}.")

    def caption(self, text: str) -> Text:
        """What stands between backquotes is mathematics if it reads as such, and else as it is."""
        pieces = text.split("`")
        if len(pieces) % 2 == 0:
            return (text,)
        return prose.joined(self._quoted(p) if n % 2 else (p,) for n, p in enumerate(pieces))

    def _quoted(self, text: str) -> Text:
        section = self.chapter.section
        if any(text == definition.name for definition in section.definitions):
            self.lets.add(text)
            return prose.formula(self.chapter.names[text])
        own = self.block.claim.parameters if self.block else ()
        model = replace(section.model, parameters=(*section.model.parameters, *own))
        readers: tuple[Callable[[], Written], ...] = (
            lambda: read_expression(text, model, section.definitions),
            lambda: read_condition(text, model, section.definitions),
            lambda: Coordinates(read_point(text, model, section.definitions)),
        )
        for reader in readers:
            with suppress(InputError):
                if prose.is_running(found := self.math(reader())):
                    return found
        return (f"`{text}`",)
