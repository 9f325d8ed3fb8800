"""Makes the tokens that LaTeX implies and does not write, such as the brackets of a fraction."""

from __future__ import annotations

from collections.abc import Sequence

from lvproof.language.text.lexer import CLOSING, OPENING, Token, tokenize


def mark(text: str, start: int, end: int | None = None) -> Token:
    return next(tokenize(text))._replace(start=start, end=start if end is None else end)


def bracketed(tokens: Sequence[Token], start: int, end: int, pair: str = "()") -> list[Token]:
    return [mark(pair[0], start), *tokens, mark(pair[1], end)]


def outermost(tokens: Sequence[Token]) -> list[Token]:
    depth, found = 0, []
    for token in tokens:
        depth -= token.kind in CLOSING
        found += [token] * (depth <= 0)
        depth += token.kind in OPENING
    return found


def with_commas(entries: Sequence[list[Token]]) -> list[Token]:
    found: list[Token] = []
    for entry in entries:
        found += [*[mark(",", found[-1].end if found else 0)] * bool(found), *entry]
    return found
