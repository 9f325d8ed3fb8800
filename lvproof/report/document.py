"""A report as a tree that knows no format. A plain `str` in it is text, and never markup."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Math:
    """TeX that pdflatex, MathJax and latex2mathml all read."""

    tex: str


@dataclass(frozen=True)
class Display:
    """Each line is two pieces of TeX, aligned where they meet.

    It is `oversize` if some part, such as a very long name, could not be broken to fit.
    """

    lines: tuple[tuple[str, str], ...]
    oversize: bool = False


@dataclass(frozen=True)
class Styled:
    style: Literal["strong", "emphasis", "code"]
    text: str


@dataclass(frozen=True)
class Target:
    """Something numbered, such as Theorem 2.3. `anchor` has only ASCII letters, digits and -.

    A reference with no `noun` shows the number alone.
    """

    anchor: str
    noun: str
    number: str

    def __str__(self) -> str:
        return f"{self.noun} {self.number}".lstrip()


# A target in a sentence is a reference to it.
Inline = str | Math | Display | Styled | Target
Text = tuple[Inline, ...]


@dataclass(frozen=True)
class Paragraph:
    """A step of a structured proof has a `depth` from 1 up, and a `label` such as "2.1"."""

    text: Text
    label: str = ""
    depth: int = 0


@dataclass(frozen=True)
class Heading:
    """Without a target it is unnumbered."""

    level: Literal[1, 2]
    title: Text
    target: Target | None = None


@dataclass(frozen=True)
class Bullets:
    items: tuple[Text, ...]


@dataclass(frozen=True)
class Table:
    """`shares` are the columns' parts of the width. A cell holds no display."""

    header: tuple[str, ...]
    shares: tuple[float, ...]
    rows: tuple[tuple[Text, ...], ...]


@dataclass(frozen=True)
class Assertion:
    """A theorem, an erratum, a conjecture or the like, as its target's noun says."""

    target: Target
    caption: Text
    body: tuple[Paragraph, ...]


@dataclass(frozen=True)
class Argument:
    """A proof or a refutation."""

    title: str
    body: tuple[Paragraph, ...]


@dataclass(frozen=True)
class Details:
    """Steps that a page keeps folded."""

    title: str
    body: tuple[Paragraph, ...]


@dataclass(frozen=True)
class Picture:
    """`path` is relative to the report and lacks the ending. `images` is keyed by format."""

    target: Target
    path: str
    images: dict[str, bytes]
    caption: Text


Part = Paragraph | Heading | Bullets | Table | Assertion | Argument | Details | Picture


@dataclass(frozen=True)
class Document:
    name: str
    title: str
    subtitle: str
    body: tuple[Part, ...]
