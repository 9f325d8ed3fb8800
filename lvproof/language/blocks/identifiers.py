"""The IDs of a text's blocks and figures, and the lines that refer to them."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from difflib import get_close_matches

from lvproof.language.diagnostics import Mistake
from lvproof.language.parsing.context import Document, Item
from lvproof.language.parsing.syntax import Node


class Identifiers:
    """Reports an ID that is used twice. `headings` has each first line with its model's name."""

    def __init__(self, document: Document, headings: Iterable[tuple[Item, str]]) -> None:
        self.document = document
        self._known: dict[str, tuple[Item, str]] = {}
        for heading, model in sorted(headings, key=lambda entry: entry[0].start):
            with document.reading(heading):
                name = document.heading(heading)[0]
                if name in self._known:
                    message = f"the ID `{name}` is already used on line {self._line(name)}"
                    raise Mistake(heading.tokens[1].start, message, "choose another")
                self._known[name] = heading, model

    @property
    def of_blocks(self) -> Collection[str]:
        return {name for name, (heading, _) in self._known.items() if heading.kind != "figure"}

    def cited(self, clauses: Iterable[Item], citing: Item, model: str) -> tuple[str, ...]:
        """The IDs on the `by` lines of the block that `citing` opens, each once."""
        names = []
        for clause in clauses:
            with self.document.reading(clause):
                for label in clause.node.parts:
                    with self.document.reading(clause):
                        names.append(self._earlier_block(label, citing, model))
        return tuple(dict.fromkeys(names))

    def _earlier_block(self, label: Node, citing: Item, model: str) -> str:
        if any(character.isspace() for character in self.document.written(label)):
            raise Mistake(label.start, "an ID has no space in it", "put a comma between two IDs")
        name = self.document.label(label)
        if name not in self._known:
            close = get_close_matches(name, sorted(self.of_blocks), n=1)
            suggestion = f"did you mean `{close[0]}`?" if close else "name a block above this one"
            raise Mistake(label.start, f"this file has no block `{name}`", suggestion)
        heading, owner = self._known[name]
        if heading.kind == "figure":
            message = f"`{name}` is a figure, and no proof rests on a figure"
            raise Mistake(label.start, message, "take it out")
        if heading is citing:
            raise Mistake(label.start, f"`{name}` cannot rest on itself", "take it out")
        if owner != model:
            message = f"`{name}` is about another model, `{owner}`"
            raise Mistake(label.start, message, f"state it for `{model}` too, above this block")
        if heading.start > citing.start:
            message = f"`{name}` comes later, on line {self._line(name)}"
            raise Mistake(label.start, message, "move it above this block")
        return name

    def _line(self, name: str) -> int:
        return self.document.log.line_of(self._known[name][0].start)
