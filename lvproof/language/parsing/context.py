"""The items of a text, and the means to read their parts while collecting mistakes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, TypeVar

from lvproof.kernel.claims import Point
from lvproof.kernel.terms import Condition, Term
from lvproof.language.diagnostics import (
    AlreadyReported,
    CommaMistake,
    InputError,
    Log,
    Mistake,
    counted,
)
from lvproof.language.mathematics.conditions import ConditionReader, conjuncts
from lvproof.language.mathematics.measures import Builder
from lvproof.language.mathematics.scope import Scope, Undeclared, Usage
from lvproof.language.parsing.syntax import Node, item_keywords, keyword_of, parse_item
from lvproof.language.printing.spelling import print_condition, print_conditions, print_term
from lvproof.language.text.lexer import Token
from lvproof.language.text.lines import Line, logical_lines

BROKEN = Node("broken", 0, 0)
MOST_UNDECLARED = 10
_HEADS = {"variable": "equation", "initial": "initial"}
Bare = Literal["each", "together", "taken"]
Sift = Callable[[list[Line]], list[Line]]
Tree = TypeVar("Tree", Term, Condition)


@dataclass(frozen=True)
class Item:
    """A line with its syntax. If it did not parse, `kind` is its first word."""

    kind: str
    tokens: list[Token]
    syntax: Node

    @property
    def start(self) -> int:
        return self.tokens[0].start

    @property
    def node(self) -> Node:
        if self.syntax is BROKEN:
            raise AlreadyReported
        return self.syntax

    @property
    def strings(self) -> list[str]:
        return [token.text for token in self.tokens if token.kind == "string"]


class Document:
    """One text being read. With `transcribe`, it keeps the canonical spelling of each part.

    `bare` says what becomes of the names in a model that has no `parameters` line: each is a
    mistake, they are one mistake together, or they are taken as positive parameters. `sift`
    chooses the lines to be read.
    """

    def __init__(
        self, name: str, text: str, *, transcribe: bool = False, sift: Sift = list
    ) -> None:
        self.name, self.text, self.transcribe, self.sift = name, text, transcribe, sift
        self.restart("each")

    def restart(self, bare: Bare) -> None:
        self.bare = bare
        self.has_undeclared = False
        self.log = Log(self.name, self.text)
        self.spellings: dict[Node, str] = {}
        self.lines_before: dict[int, list[str]] = {}
        self.builder = Builder()
        self.lines: list[Line] = []
        self.items: list[Item] = []

    def parse(self) -> None:
        lines = list(logical_lines(self.text, item_keywords()))
        self.stop_at_refusals(token for line in lines for token in line.tokens)
        self.lines = self.sift(lines)
        for tokens in (line.tokens for line in self.lines if line.tokens):
            kind = _HEADS.get(tokens[0].kind) or keyword_of(tokens[0])
            item = Item(kind, tokens, BROKEN)
            with self.reading(item):
                node = parse_item(tokens)
                item = Item(node.kind, tokens, node)
            self.items.append(item)

    def stop_at_refusals(self, tokens: Iterable[Token]) -> None:
        """LaTeX that is not read may hold an equation, so other mistakes would follow from it."""
        for token in tokens:
            if token.kind == "refused":
                self.log.report(token.start, *token.text.rsplit("\n", 1))
        if self.log.count:
            raise InputError(self.log.diagnostics)

    @contextmanager
    def reading(self, item: Item) -> Iterator[None]:
        """Report a mistake in the item, and carry on after the `with` block."""
        try:
            yield
        except AlreadyReported:
            pass
        except Mistake as mistake:
            message, suggestion = mistake.message, mistake.suggestion
            if isinstance(mistake, CommaMistake) and (number := _decimal_comma(item, mistake)):
                point = number.replace(",", ".")
                suggestion = f"if `{number}` has a decimal comma, write `{point}`; or {suggestion}"
            self.log.report(mistake.offset, message, suggestion)

    def written(self, node: Node) -> str:
        return self.text[node.start : node.end]

    def spell(self, node: Node, spelling: str) -> None:
        if self.transcribe:
            self.spellings[node] = spelling

    def _resolve(
        self, read: Callable[[ConditionReader, Node], Tree], node: Node, scope: Scope, usage: Usage
    ) -> Tree:
        try:
            return read(ConditionReader(self.log, scope, usage), node)
        except Undeclared as first:
            word, self.has_undeclared = first.word, True
            self.log.report(first.offset, first.message, first.suggestion)
        # Read on as if it were declared, only to name the other undeclared words too.
        for _ in range(MOST_UNDECLARED):
            scope = scope.with_parameters([word])
            try:
                read(ConditionReader(self.log, scope, usage), node)
            except Undeclared as another:
                word = another.word
                self.log.report(another.offset, another.message, another.suggestion)
                continue
            except Mistake:
                pass
            break
        raise AlreadyReported

    def term(self, node: Node, scope: Scope, usage: Usage) -> Term:
        term = self._resolve(ConditionReader.term, node, scope, usage)
        if self.transcribe:
            self.spell(node, print_term(term, scope.names))
        return term

    def condition(self, node: Node, scope: Scope, usage: Usage) -> Condition:
        condition = self._resolve(ConditionReader.condition, node, scope, usage)
        if self.transcribe:
            self.spell(node, print_condition(condition, scope.names))
        return condition

    def conditions(self, node: Node, scope: Scope, usage: Usage) -> list[Condition]:
        """The parts of a formula that commas or `and` join."""
        conditions = conjuncts(self.condition(node, scope, usage))
        if self.transcribe:
            self.spell(node, print_conditions(conditions, scope.names))
        return conditions

    def vector(self, node: Node, scope: Scope, usage: Usage, noun: str = "coordinate") -> Point:
        """A list with one entry for each state variable."""
        entries = sized(node, scope.variables, noun)
        return tuple(self.term(entry, scope, usage) for entry in entries)

    def label(self, node: Node) -> str:
        label = self.written(node)
        if any(character.isspace() for character in label):
            suggestion = f'write `{"_".join(label.split())}`; a caption goes in "quotes"'
            raise Mistake(node.start, "this name has a space in it", suggestion)
        self.spell(node, label)
        return label

    def heading(self, item: Item) -> tuple[str, str]:
        """The name and the caption of a model, block or figure."""
        label, *caption = item.node.parts[0].parts
        return self.label(label), caption[0].text if caption else ""


def sized(node: Node, variables: tuple[str, ...], noun: str) -> list[Node]:
    if node.kind not in ("group", "list"):
        raise Mistake(node.start, "expected a row in brackets", "write `[[a, b], [c, d]]`")
    entries = node.entries
    if len(entries) != len(variables):
        message = f"expected {counted(len(variables), noun)}, not {len(entries)}"
        mistake = CommaMistake if len(entries) > len(variables) else Mistake
        raise mistake(node.start, message, f"give one for each of {', '.join(variables)}")
    return entries


def _decimal_comma(item: Item, mistake: Mistake) -> str | None:
    """The first `0,5` of the item that does not end before the mistake."""
    tokens = item.tokens
    for whole, comma, part in zip(tokens, tokens[1:], tokens[2:], strict=False):
        is_digits = all(t.kind == "number" and t.text.isdigit() for t in (whole, part))
        is_tight = comma.kind == "," and whole.end + 1 == part.start
        if is_digits and is_tight and part.end > mistake.offset and part.text.strip("0"):
            return f"{whole.text},{part.text}"
    return None
