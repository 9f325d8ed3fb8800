"""Sorts the items of a text into models, blocks and figures."""

from __future__ import annotations

from dataclasses import dataclass, field

from lvproof.language.blocks.statements import STATEMENT_KINDS
from lvproof.language.diagnostics import Mistake
from lvproof.language.parsing.context import BROKEN, Document, Item

FILE_LINES = ("title", "source", "include", "omit")
BLOCK_KINDS = ("claim", "lemma", "theorem", "erratum", "conjecture")
FIELD_LINES = ("equation", "species", "growth", "interactions")
DEFINING_LINES = (*FIELD_LINES, "parameters", "assume", "domain")
MODEL_LINES = (*DEFINING_LINES, "let", "default", "start", "initial", "note", "infections")
CLAUSES = ("parameters", "assume", "on", "while", "using", "by", "cite", "note", "given")
BLOCK_LINES = (*STATEMENT_KINDS, *CLAUSES, "infections")
FIGURE_LINES = ("set", "start", "time", "method", "axes", "window", "supports", "show")


@dataclass
class Group:
    """A heading and the items under it. `is_damaged` if some line there could not be placed.

    The first block under a `section` has that section's title in `opens`.
    """

    heading: Item | None
    items: list[Item] = field(default_factory=list)
    is_damaged: bool = False
    opens: str = ""

    def of_kind(self, *kinds: str) -> list[Item]:
        return [item for item in self.items if item.kind in kinds]

    def strings(self, kind: str) -> tuple[str, ...]:
        return tuple(text for item in self.of_kind(kind) for text in item.strings)


@dataclass
class ModelOutline(Group):
    blocks: list[tuple[Item, Group]] = field(default_factory=list)


@dataclass
class Outline:
    head: Group = field(default_factory=lambda: Group(None))
    models: list[ModelOutline] = field(default_factory=list)
    sections: list[Group] = field(default_factory=list)


def outline_of(document: Document) -> Outline:
    outline = Outline()
    block: Group | None = None
    section: Group | None = None  # While it still takes notes.
    title, ender = "", "let"
    for item in document.items:
        if item.kind == "section":
            block, section, ender = None, Group(item), "section"
            outline.sections.append(section)
            title = "".join(item.strings)
            continue
        if item.kind == "note" and section:
            section.items.append(item)
            continue
        if item.kind in FILE_LINES or (item.kind == "note" and not outline.models):
            outline.head.items.append(item)
            continue
        if item.kind == "model" or not outline.models:
            outline.models.append(ModelOutline(item if item.kind == "model" else None))
        model = outline.models[-1]
        if item.kind in ("model", "figure", *BLOCK_KINDS):
            section, ender = None, "let"
        if block and item.kind == "let" and item.tokens[0].end == item.start:
            block.is_damaged = True
            message = f"`{item.tokens[1].text}` does not start any kind of line in a block"
            suggestion = "begin it with `holds`, `assume`, `on`, `set` or `let`"
            document.log.report(item.start, message, suggestion)
            continue
        if item.kind in ("model", "let"):
            block = None
        if item.kind in (*BLOCK_KINDS, "figure"):
            block = Group(item)
            model.blocks.append((item, block))
            if item.kind != "figure":
                block.opens, title = title, ""
        elif item.kind != "model":
            _place(document, item, model, block, ender)
    return outline


def _place(
    document: Document, item: Item, model: ModelOutline, block: Group | None, ender: str
) -> None:
    """`ender` is the keyword of the line that ended the last block, if no block is open."""
    group = block or model
    if block is None:
        allowed = item.kind in MODEL_LINES and not (model.blocks and item.kind in DEFINING_LINES)
    elif block.heading and block.heading.kind == "figure":
        allowed = item.kind in (*FIGURE_LINES, "cite", "note")
    else:
        allowed = item.kind in BLOCK_LINES
    if allowed:
        group.items.append(item)
        return
    group.is_damaged = True
    if item.kind == "equation":
        # Still declaring the variable spares a message at each use of it.
        model.items.append(Item(item.kind, item.tokens, BROKEN))
    if item.syntax is not BROKEN:
        with document.reading(item):
            raise _misplaced(item, ender if block is None and model.blocks else "")


def _misplaced(item: Item, ender: str) -> Mistake:
    subjects = {"equation": "an equation", "initial": "an initial value"}
    subject = subjects.get(item.kind, f"`{item.tokens[0].word}`")
    if item.kind in BLOCK_LINES and ender:
        message = f"{subject} is outside any block, since a `{ender}` ends the block before it"
        return Mistake(item.start, message, f"move the `{ender}` above the block")
    if item.kind in (*DEFINING_LINES, "default", "initial"):
        message = f"{subject} belongs to the model, before its first block"
        other = "; `on` narrows the domain for a block" if item.kind == "domain" else ""
        return Mistake(item.start, message, f"move it up, or start a new `model`{other}")
    if item.kind in FIGURE_LINES:
        return Mistake(item.start, f"{subject} belongs in a figure", "put `figure NAME` above it")
    return Mistake(item.start, f"{subject} belongs in a block", "put `claim NAME` above it")
