"""Reads the lines that declare names: `parameters` and `let`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from lvproof.kernel.terms import Comparison, Condition, Name
from lvproof.language.diagnostics import CommaMistake, Mistake, abridged
from lvproof.language.mathematics.abbreviations import NotYetRead
from lvproof.language.mathematics.scope import ANYTHING, ASSUMPTION, Scope
from lvproof.language.parsing.context import Document, Item
from lvproof.language.parsing.syntax import Node
from lvproof.language.source import Definition

HOW_TO_DECLARE = "write `parameters a, b > 0`, and further conditions under `assume`"


class Declarations:
    """The names declared so far, each of which may be declared only once."""

    def __init__(self, document: Document, taken: Iterable[str] = ()) -> None:
        self.document = document
        self._taken = set(taken)

    def add(self, name: str, offset: int, suggestion: str = "") -> bool:
        if name in self._taken:
            suggestion = suggestion or "take out one declaration, or choose another name"
            self.document.log.report(offset, f"`{name}` is already declared", suggestion)
            return False
        self._taken.add(name)
        return True

    def add_parameters(self, items: Iterable[Item]) -> list[str]:
        names = []
        for item in items:
            declared = None
            with self.document.reading(item):
                declared = [name for name, _ in _parameters(item.node)]
            if declared is None:
                # Guessing at the names spares a message at each use of them.
                words = {token.text for token in item.tokens[1:] if token.kind == "name"}
                names += sorted(words - self._taken)
            else:
                names += [name.text for name in declared if self.add(name.text, name.start)]
        return names


def _parameters(line: Node) -> list[tuple[Node, Node | None]]:
    """Each declared name, with the comparison that bounds it."""
    entries = line.parts[0].entries
    *others, last = entries
    if all(entry.kind == "name" for entry in entries):
        return [(entry, None) for entry in entries]
    if others and all(entry.kind == "name" for entry in others):
        if last.kind != "comparison" or len(last.parts) != 2 or last.parts[0].kind != "name":
            raise CommaMistake(last.start, "expected a name, or a name and a bound", HOW_TO_DECLARE)
        return [(name, last) for name in (*others, last.parts[0])]
    declared: list[tuple[Node, Node | None]] = []
    for entry in entries:
        if entry.kind == "name":
            message = f"it is not clear which bound applies to `{entry.text}`"
            raise Mistake(entry.start, message, "use one `parameters` line for each bound")
        sides = entry.parts if entry.kind == "comparison" else []
        # `0 < a, b < 1` may be meant to bound both names on both sides.
        is_flipped = len(sides) == 2 and sides[0].kind != "name" and not others
        name = sides[len(sides) == 3 or is_flipped] if len(sides) in (2, 3) else entry
        if name.kind != "name":
            raise CommaMistake(
                entry.start, "expected a name, or a name and a bound", HOW_TO_DECLARE
            )
        declared.append((name, entry))
    return declared


def read_assumptions(document: Document, items: Iterable[Item], scope: Scope) -> list[Condition]:
    """The bounds of `parameters` lines and the formulas of `assume` lines, in order."""
    assumptions: list[Condition] = []
    for item in items:
        with document.reading(item):
            if item.kind == "assume":
                assumptions += document.conditions(item.node.parts[0], scope, ASSUMPTION)
                continue
            for name, bound in _parameters(item.node):
                if bound is None:
                    continue
                condition = document.condition(bound, scope, ASSUMPTION)
                if name.start < bound.start and isinstance(condition, Comparison):
                    condition = replace(condition, terms=(Name(name.text), condition.terms[1]))
                assumptions.append(condition)
    return assumptions


def declare_lets(items: Sequence[Item], scope: Scope, declared: Declarations) -> dict[str, Item]:
    """Enter each `let` in the scope, so that it can be used above its line."""
    pending = {}
    for item in items:
        if len(item.tokens) < 2 or item.tokens[1].kind != "name":
            continue
        name = item.tokens[1].text
        if not declared.add(name, item.tokens[1].start):
            continue
        scope.lets.signatures[name] = ()
        scope.lets.broken.add(name)
        with declared.document.reading(item):
            scope.lets.signatures[name] = _arguments(item.node)
            scope.lets.broken.remove(name)
            pending[name] = item
    return pending


def _arguments(line: Node) -> tuple[str, ...]:
    names: list[str] = []
    for entry in line.parts[1].entries if len(line.parts) == 3 else []:
        if entry.kind != "name" or entry.text in names:
            message = "the arguments of a `let` are names, all different"
            raise Mistake(entry.start, message, "write `let H(u, v) = ...`")
        names.append(entry.text)
    return tuple(names)


def read_lets(document: Document, pending: dict[str, Item], scope: Scope) -> None:
    """Read each `let` after those that it uses. A stack of our own allows chains of any length."""
    lets = scope.lets
    for first in pending:
        stack = {first: _mentions(pending[first])}
        while stack:
            name = next(reversed(stack))
            if name in lets.definitions or name in lets.broken:
                del stack[name]
                continue
            with document.reading(pending[name]):
                inner = replace(scope, arguments=lets.signatures[name])
                needed = _read_let(document, pending[name], inner, stack[name])
                if needed and needed.name in stack:
                    cycle = list(stack)
                    raise _circular(cycle[cycle.index(needed.name) :], needed.offset)
                if needed:
                    stack[needed.name] = _mentions(pending[needed.name])
                continue
            lets.broken.add(name)


def _mentions(item: Item) -> Iterator[Node]:
    return (leaf for leaf in item.node.parts[-1].leaves() if leaf.kind == "name")


def _read_let(
    document: Document, item: Item, scope: Scope, mentions: Iterator[Node]
) -> NotYetRead | None:
    """Define the `let`, or name one that has to come first."""
    lets, name = scope.lets, item.tokens[1].text
    for word in mentions:
        if scope.is_let(word.text) and not (
            word.text in lets.definitions or word.text in lets.broken
        ):
            return NotYetRead(word.text, word.start)
    try:
        body = document.term(item.node.parts[-1], scope, ANYTHING)
    except NotYetRead as needed:  # It was a factor of a longer word.
        return needed
    lets.definitions[name] = Definition(name, scope.arguments, body)
    return None


def _circular(cycle: list[str], offset: int) -> Mistake:
    path = abridged(" -> ".join([*cycle, cycle[0]]))
    message = f"the definition of `{cycle[0]}` is circular: {path}"
    return Mistake(offset, message, "write one of these in terms of parameters and variables")
