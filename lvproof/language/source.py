"""What a `.lv` file holds, once read."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from lvproof.kernel.claims import Claim, Model
from lvproof.kernel.terms import Condition, Term

Kind = Literal["claim", "erratum", "conjecture"]


@dataclass(frozen=True)
class Definition:
    """A `let`. In `body`, each of `arguments` is a `Name`."""

    name: str
    arguments: tuple[str, ...]
    body: Term


@dataclass(frozen=True)
class Block:
    id: str
    kind: Kind
    caption: str
    claim: Claim
    hints: tuple[Term | Condition, ...]
    line: int
    text: str


@dataclass(frozen=True)
class Section:
    """A model with its abbreviations and the blocks about it."""

    name: str
    caption: str
    model: Model
    definitions: tuple[Definition, ...]
    blocks: tuple[Block, ...]


@dataclass(frozen=True)
class SourceFile:
    """`texts` maps the name of this file, and of each file that it includes, to its text."""

    name: str
    title: str
    source: str
    sections: tuple[Section, ...]
    texts: dict[str, str] = field(default_factory=dict, compare=False)

    @property
    def blocks(self) -> tuple[Block, ...]:
        return tuple(block for section in self.sections for block in section.blocks)
