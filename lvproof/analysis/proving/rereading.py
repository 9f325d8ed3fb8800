"""Reads a block about a model that has been read already. A community has thousands of them."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache

from lvproof.analysis.algebra.names import Glossary
from lvproof.language import Block, InputError, Section, read_text
from lvproof.language.models.sections import read_sections
from lvproof.language.parsing.context import Document
from lvproof.language.parsing.outline import outline_of
from lvproof.language.text.decoding import clean_text


@dataclass(frozen=True)
class WrittenModel:
    """A model as text, which is also far quicker to send to a worker. It defines `names`."""

    name: str
    text: str
    names: Glossary = field(compare=False)

    @property
    def section(self) -> Section:
        return _section(self)

    def block(self, text: str) -> Block:
        """As if it stood in a file that includes the model. Raises `InputError`."""
        document, section = Document(self.name, clean_text(text, self.name)), self.section
        with _no_collection():
            document.parse()
            outlines = outline_of(document).models
            sections = read_sections(document, outlines, {section.name: section}, with_blocks=True)
        if document.log.diagnostics:
            raise InputError(document.log.diagnostics)
        return sections[0].blocks[0]


@contextmanager
def _no_collection() -> Iterator[None]:
    """A long list makes many objects, and none is garbage until it has been read."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@lru_cache(maxsize=4)
def _section(model: WrittenModel) -> Section:
    return read_text(model.text, model.name).sections[0]
