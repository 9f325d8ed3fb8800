"""Cuts LaTeX into commands and characters, and nests them by braces and environments."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from lvproof.language import limits
from lvproof.language.diagnostics import Mistake

_PIECE = re.compile(
    r"""
      (?P<comment>%[^\n]*)
    | \\(?P<edge>begin|end)\s*\{(?P<environment>[A-Za-z]+)\*?\}
    | (?P<command>\\(?:[A-Za-z]+|[^\n]?))
    | (?P<newline>\n)
    | (?P<space>[^\S\n]+|~)
    | (?P<char>.)
    """,
    re.VERBOSE,
)


class Piece(NamedTuple):
    """`kind` is command, char, space, newline, begin or end; once nested, group or environment."""

    kind: str
    text: str
    start: int
    end: int
    inside: tuple[Piece, ...] = ()

    @property
    def is_blank(self) -> bool:
        return self.kind in ("space", "newline")

    @property
    def is_letter(self) -> bool:
        return self.kind == "char" and self.text.isalpha()

    @property
    def is_digit(self) -> bool:
        return self.kind == "char" and self.text in "0123456789"

    @property
    def content(self) -> tuple[Piece, ...]:
        """As the argument of a command."""
        return self.inside if self.kind == "group" else (self,)


def scan(text: str, start: int, end: int) -> Iterator[Piece]:
    for match in _PIECE.finditer(text, start, end):
        if match["edge"]:
            yield Piece(match["edge"], match["environment"], *match.span())
        elif match.lastgroup != "comment":
            yield Piece(match.lastgroup or "", match[0], *match.span())


def nested(pieces: Iterable[Piece]) -> tuple[Piece, ...]:
    opened: list[Piece] = []
    levels: list[list[Piece]] = [[]]
    for piece in pieces:
        if piece.kind == "begin" or (piece.kind, piece.text) == ("char", "{"):
            if len(opened) >= limits.BRACKETS // 4:
                raise Mistake(piece.start, "braces are nested too deeply", "name a part with `let`")
            opened.append(piece)
            levels.append([])
        elif piece.kind == "end" or (piece.kind, piece.text) == ("char", "}"):
            if not opened or _closing(opened[-1]) != _shown(piece):
                advice = f"expected `{_closing(opened[-1])}`" if opened else "look for its opening"
                raise Mistake(piece.start, f"this `{_shown(piece)}` closes nothing", advice)
            first, inside = opened.pop(), tuple(levels.pop())
            kind, text = ("environment", first.text) if piece.kind == "end" else ("group", "")
            levels[-1].append(Piece(kind, text, first.start, max(first.end, piece.end), inside))
        else:
            levels[-1].append(piece)
    if opened:
        last = opened[-1]
        raise Mistake(
            last.start, f"this `{_shown(last)}` is never closed", f"add `{_closing(last)}`"
        )
    return tuple(levels[0])


def _shown(piece: Piece) -> str:
    return piece.text if piece.kind == "char" else f"\\{piece.kind}{{{piece.text}}}"


def _closing(piece: Piece) -> str:
    return "}" if piece.kind == "char" else f"\\end{{{piece.text}}}"


def solid(pieces: Iterable[Piece]) -> list[Piece]:
    return [piece for piece in pieces if not piece.is_blank]


def flat_text(pieces: Iterable[Piece]) -> str:
    return "".join(flat_text(piece.inside) if piece.inside else piece.text for piece in pieces)


class Stream:
    """Pieces that are read from the front, and can be put back."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self._rest = list(reversed(pieces))

    def __bool__(self) -> bool:
        return bool(self._rest)

    def __iter__(self) -> Iterator[Piece]:
        return reversed(self._rest)

    def take(self) -> Piece:
        return self._rest.pop()

    def put_back(self, pieces: Sequence[Piece]) -> None:
        self._rest += reversed(pieces)

    @property
    def next_text(self) -> str:
        """What comes after any spaces."""
        following = next((piece for piece in self if piece.kind != "space"), None)
        return "" if following is None else following.text or "{"

    def accept(self, *texts: str) -> Piece | None:
        return self.argument() if self.next_text in texts else None

    def argument(self, after: Piece | None = None) -> Piece:
        while self._rest:
            if not (piece := self.take()).is_blank:
                return piece
        place, name = (after.start, after.text) if after else (0, "")
        raise Mistake(place, f"`{name}` lacks an argument", "add it in braces")

    def option(self) -> list[Piece] | None:
        """An argument in square brackets."""
        opening = self.accept("[")
        if opening is None:
            return None
        inside = []
        while (piece := self.argument(opening)).text != "]":
            inside.append(piece)
        return inside
