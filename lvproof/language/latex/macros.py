"""Expands the macros that a text defines for itself."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lvproof.language import limits
from lvproof.language.diagnostics import Mistake
from lvproof.language.latex.pieces import Piece, Stream, scan

DEFINING = re.compile(
    r"\\(?:(?:re)?newcommand|providecommand|DeclareMathOperator|def|let)(?![A-Za-z])"
)
_HEAD = re.compile(
    r"""\\(?P<how>[A-Za-z]+)\*?\s*(?:\{\s*(?P<braced>\\[A-Za-z]+)\s*\}|(?P<name>\\[A-Za-z]+))\s*
        (?:\[(?P<count>[0-9])\]\s*(?:\[(?P<default>[^\]\n]*)\]\s*)?|(?P<numbered>(?:\#[1-9])*))
        (?:=?\s*(?P<alias>\\[A-Za-z]+)|(?=\{))""",
    re.VERBOSE,
)
_BRACE = re.compile(r"\\.|%[^\n]*|[{}]")


@dataclass(frozen=True)
class Macro:
    name: str
    count: int
    default: tuple[Piece, ...] | None
    body: tuple[Piece, ...]
    start: int
    end: int
    is_fallback: bool


def definition_at(text: str, start: int) -> Macro | None:
    head = _HEAD.match(text, start)
    if head is None:
        return None
    span = head.span("alias") if head["alias"] else _braced(text, head.end())
    if span is None:
        return None
    body = tuple(scan(text, *span))
    if head["how"] == "DeclareMathOperator":
        edges = (Piece("char", brace, start, start) for brace in "{}")
        body = (Piece("command", r"\operatorname", start, start), next(edges), *body, next(edges))
    return Macro(
        head["braced"] or head["name"],
        int(head["count"] or len(head["numbered"] or "") // 2),
        None if head["default"] is None else tuple(scan(text, *head.span("default"))),
        body,
        start,
        span[1] + (not head["alias"]),
        head["how"] == "providecommand",
    )


def _braced(text: str, start: int) -> tuple[int, int] | None:
    depth = 0
    for match in _BRACE.finditer(text, start, start + limits.MACRO_LENGTH):
        depth += (match[0] == "{") - (match[0] == "}")
        if not depth:
            return start + 1, match.start()
    return None


class Macros:
    """Those defined so far. The work of expanding is bounded for the text as a whole."""

    def __init__(self) -> None:
        self._known: dict[str, Macro] = {}
        self._steps = 0

    def define(self, macro: Macro) -> None:
        if not (macro.is_fallback and macro.name in self._known):
            self._known[macro.name] = macro

    def expanded(self, pieces: Sequence[Piece]) -> Iterator[Piece]:
        """What a macro stands for takes the place of its name in the text."""
        stream = Stream(pieces)
        while stream:
            use = stream.take()
            macro = self._known.get(use.text) if use.kind == "command" else None
            if macro is None:
                yield use
                continue
            body = list(_filled(macro, use, _arguments(macro, use, stream)))
            self._steps += len(body) + 1
            if self._steps > limits.EXPANSION_STEPS:
                message = f"the macro `{use.text}` does not stop expanding"
                raise Mistake(use.start, message, "write out what it stands for")
            stream.put_back(body)


def _arguments(macro: Macro, use: Piece, stream: Stream) -> list[Sequence[Piece]]:
    found: list[Sequence[Piece]] = []
    if macro.default is not None:
        given = stream.option()
        found.append([_at(piece, use) for piece in macro.default] if given is None else given)
    while len(found) < macro.count:
        first, inside = stream.argument(use), []
        depth = int(first.text == "{")
        while depth:
            if not stream:
                raise Mistake(first.start, "this `{` is never closed", "add `}`")
            inside.append(piece := stream.take())
            depth += (piece.text == "{") - (piece.text == "}")
        found.append(inside[:-1] if inside else [first])
    return found


def _filled(macro: Macro, use: Piece, arguments: list[Sequence[Piece]]) -> Iterator[Piece]:
    body = iter(macro.body)
    for piece in body:
        if piece.text != "#":
            yield _at(piece, use)
            continue
        number = next(body, piece)
        if not number.is_digit or not 1 <= int(number.text) <= len(arguments):
            message = f"the macro `{use.text}` uses an argument that it does not take"
            raise Mistake(use.start, message, "write out what it stands for")
        yield from arguments[int(number.text) - 1]


def _at(piece: Piece, use: Piece) -> Piece:
    kind = "space" if piece.kind == "newline" else piece.kind
    return piece._replace(kind=kind, start=use.start, end=use.end)
