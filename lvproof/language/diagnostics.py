"""Messages about bad input: the place, the cause and the fix."""

from __future__ import annotations

import unicodedata
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import accumulate

EXCERPT_WIDTH = 100


@dataclass(frozen=True)
class Diagnostic:
    """A mistake or warning. `line` and `column` count from 1, and `text` is that line."""

    file: str
    line: int
    column: int
    message: str
    suggestion: str = ""
    text: str = ""
    is_warning: bool = False
    listing: tuple[str, ...] = ()

    def __str__(self) -> str:
        message = "warning: " * self.is_warning + _visible(self.message)
        lines = [f"{self.file}:{self.line}:{self.column}: {message}"]
        lines += [f"    {_visible(row)}" for row in self.listing]
        if self.text.strip():
            first = max(0, self.column - EXCERPT_WIDTH + 20)
            last = first + EXCERPT_WIDTH
            before = ("..." if first else "") + _visible(self.text[first : self.column - 1])
            after = _visible(self.text[self.column - 1 : last])
            lines.append(f"    {before}{after}{'...' if self.text[last:] else ''}")
            lines.append(f"    {' ' * sum(map(_width, before))}^")
        if self.suggestion:
            lines.append(f"    hint: {_visible(self.suggestion)}")
        return "\n".join(lines)


def _visible(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def _width(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


class InputError(Exception):
    """The input is wrong. `diagnostics` lists every mistake that was found."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class Mistake(Exception):  # noqa: N818
    """Abandons the line being read. `offset` counts characters from the start of the text."""

    def __init__(self, offset: int, message: str, suggestion: str = "") -> None:
        super().__init__(message)
        self.offset, self.message, self.suggestion = offset, message, suggestion


class CommaMistake(Mistake):
    """A list where none belongs, or of the wrong length: a decimal comma may be the cause."""


class AlreadyReported(Exception):  # noqa: N818
    """Abandons a line that depends on one whose mistake has been reported."""


def ambiguous(offset: int, text: str, *readings: str) -> Mistake:
    choices = " or ".join(f"`{abridged(reading)}`" for reading in readings)
    return Mistake(offset, f"`{abridged(text)}` is ambiguous", f"write {choices}")


def abridged(text: str) -> str:
    return text if len(text) <= EXCERPT_WIDTH else text[: EXCERPT_WIDTH - 3] + "..."


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" + ("" if number == 1 else "s")


class Log:
    """Collects the mistakes of one text, and the warnings about how it is read."""

    def __init__(self, name: str, text: str) -> None:
        self.name, self.text = name, text
        self._lines = text.split("\n")
        self._starts = [0, *accumulate(len(line) + 1 for line in self._lines[:-1])]
        self._found: set[Diagnostic] = set()
        self._warnings: set[Diagnostic] = set()

    def line_of(self, offset: int) -> int:
        return bisect_right(self._starts, offset)

    def excerpt(self, start: int, end: int) -> str:
        """The whole lines that hold the span."""
        return "\n".join(self._lines[self.line_of(start) - 1 : self.line_of(end)])

    def report(self, offset: int, message: str, suggestion: str = "") -> None:
        self._found.add(self._located(offset, message, suggestion))

    def warn(self, offset: int, message: str, suggestion: str) -> None:
        self._warnings.add(replace(self._located(offset, message, suggestion), is_warning=True))

    def _located(self, offset: int, message: str, suggestion: str) -> Diagnostic:
        line = self.line_of(offset)
        column = offset - self._starts[line - 1] + 1
        return Diagnostic(self.name, line, column, message, suggestion, self._lines[line - 1])

    @property
    def count(self) -> int:
        return len(self._found)

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return sorted(self._found, key=_place)

    @property
    def warnings(self) -> list[Diagnostic]:
        """Each only where it first applies."""
        first: dict[str, Diagnostic] = {}
        for warning in sorted(self._warnings, key=_place):
            first.setdefault(warning.message, warning)
        return list(first.values())


def _place(found: Diagnostic) -> tuple[int, int, str]:
    return found.line, found.column, found.message
