"""Recognises the parts of a derivative written as a fraction."""

from __future__ import annotations

import re
from collections.abc import Sequence

from lvproof.language.diagnostics import Mistake
from lvproof.language.latex import commands
from lvproof.language.latex.pieces import Piece, Stream, flat_text, solid
from lvproof.language.latex.symbols import is_one_symbol
from lvproof.language.latex.tokens import bracketed, mark
from lvproof.language.text.lexer import OPENING, Token


def _unstyled(pieces: Sequence[Piece]) -> list[Piece]:
    """Without the braces and the upright type that the `d` of a derivative may be in."""
    rest = [piece for piece in solid(pieces) if piece.text not in commands.IGNORED]
    while rest and (rest[0].kind == "group" or rest[0].text in (*commands.UPRIGHT, r"\rm")):
        rest = [
            piece for piece in solid(rest[0].inside) if piece.text not in commands.IGNORED
        ] + rest[1:]
    return rest


def differential(pieces: Sequence[Piece]) -> list[Piece] | None:
    rest = _unstyled(pieces)
    return rest if rest[:1] and rest[0].text in ("d", r"\partial") else None


def compound_in(numerator: Piece, denominator: Piece) -> str:
    """The `IL` of `\\frac{dIL}{dt}`, or the `[ES]` of `\\frac{d[ES]}{dt}`."""
    top, bottom = differential(numerator.content), differential(denominator.content)
    if not top or not bottom or flat_text(bottom[1:]) not in ("t", r"\tau"):
        return ""
    found = re.match(r"\[[^\]]+\]|[A-Za-z]{2,}", flat_text(top[1:]))
    return found[0] if found else ""


def operand_of(command: Piece, stream: Stream) -> Piece:
    """What `\\frac{d}{dt}` applies to: a bracket, or one symbol that no factor follows."""
    taken, depth = [], 0
    while stream and (
        depth or not re.fullmatch(r"[-+=<>,.;)]|\\(?:[lg]eq?|neq?)", stream.next_text)
    ):
        taken.append(piece := stream.take())
        depth += (piece.text in ("(", "[")) - (piece.text in (")", "]"))
    rest = [piece for piece in solid(taken) if piece.text not in commands.FENCES]
    if not rest:
        raise Mistake(command.start, "this derivative applies to nothing", "write `\\frac{dx}{dt}`")
    depths = [0]
    for piece in rest:
        depths.append(depths[-1] + (piece.text in ("(", "[")) - (piece.text in (")", "]")))
    at_time = re.sub(r"\\left|\\right|\s", "", flat_text(rest))
    bare = rest[: -1 if rest[-1].kind == "group" else -3] if at_time.endswith("(t)") else rest
    if 0 in depths[1:-1] and not is_one_symbol(bare):
        message = "it is not clear how much of what follows is differentiated"
        raise Mistake(command.start, message, "put that part in brackets")
    return Piece("group", "", rest[0].start, rest[-1].end, tuple(taken))


def differentiated(tokens: list[Token], order: int, start: int, end: int) -> list[Token]:
    if len(tokens) == 3 and tokens[0].kind in OPENING:
        tokens = tokens[1:2]
    is_name = bool(tokens) and tokens[0].kind == "name"
    if is_name and [token.kind for token in tokens[1:]] in ([], ["(", "name", ")"]):
        return [tokens[0]._replace(start=start), *[mark("'", end)] * order, *tokens[1:]]
    for _ in range(order):
        tokens = [Token("name", "dt", start, start), *bracketed(tokens, start, end)]
    return tokens
