"""Cuts a text into tokens."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from lvproof.language.diagnostics import Mistake
from lvproof.language.text.characters import canonical_name, shadow

TOKEN = re.compile(
    r"""
      (?P<space>[ \t\f\v\u200b]+)
    | (?P<newline>\n)
    | (?P<comment>\#[^\n]*)
    | (?P<string>"(?:[^"\n]|"")*" | [“”][^“”\n]*[“”] | [“”"][^“”"\n]*[“”"])
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    | (?P<name>[A-Za-z_α](?:(?<=_)\{[A-Za-z0-9α]+\}|[A-Za-z0-9_α₁\u200b])* | [ⅈ√∞∧∨¬])
    | (?P<raised>²+)
    | (?P<unknown>=>|=<|<>|&&|~=)
    | (?P<relation>[<>=!]=|[<>=≤≥≠](?!₁))
    | (?P<symbol>\*\*|->|[-+*/^()\[\]{},;.|'→])
    | (?P<other>.)
    """,
    re.VERBOSE,
)
SPELLED_OUT = {
    "**": "^",
    "==": "=",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "→": "->",
    "ⅈ": "ⅈ",
    "√": "√",
    "∞": "∞",
    "∧": "and",
    "∨": "or",
    "¬": "not",
}
OPENING, CLOSING = ("(", "[", "{"), (")", "]", "}")


class Token(NamedTuple):
    """`kind` is name, number, string, relation, comment, newline, the symbol itself, or for
    what cannot be read, unknown, loose power or refused.

    `text` is the canonical spelling; `start` and `end` are offsets in the text as written.
    """

    kind: str
    text: str
    start: int
    end: int

    @property
    def word(self) -> str:
        """The keyword that this may be, since keywords are read in any case."""
        return self.text.lower() if self.kind == "name" else ""

    @property
    def ends_operand(self) -> bool:
        return self.kind in ("name", "number", "'", "|", "close bar", *CLOSING)


def tokenize(text: str) -> Iterator[Token]:
    plain = shadow(text)
    for match in TOKEN.finditer(plain):
        kind, (start, end) = match.lastgroup or "", match.span()
        if kind == "space":
            continue
        written, spelling = text[start:end], SPELLED_OUT.get(match[0], match[0])
        if kind == "raised":
            is_loose = plain[start - 1 : start].isspace() or plain.startswith(("^", "**"), end)
            yield from (
                [Token("loose power", written, start, end)] if is_loose else _power(written, start)
            )
        elif kind == "name" and match[0] not in SPELLED_OUT:
            yield Token(kind, canonical_name(written), start, end)
        elif kind == "string":
            inside = written[1:-1].replace('""', '"') if written[0] == '"' else written[1:-1]
            yield Token(kind, inside, start, end)
        elif kind == "comment":
            yield Token(kind, written.rstrip(), start, end)
        elif kind in ("unknown", "other"):
            yield Token("unknown", written, start, end)
        else:
            yield Token(spelling if kind == "symbol" else kind, spelling, start, end)


def refused(mistake: Mistake) -> Token:
    return Token("refused", f"{mistake.message}\n{mistake.suggestion}", *[mistake.offset] * 2)


def _power(raised: str, start: int) -> Iterator[Token]:
    """`x⁻²` is `x^(-2)`."""
    end = start + len(raised)
    yield Token("^", "^", start, start)
    yield Token("(", "(", start, start)
    for token in tokenize(unicodedata.normalize("NFKC", raised)):
        yield token._replace(start=start + token.start, end=start + token.end)
    yield Token(")", ")", end, end)
