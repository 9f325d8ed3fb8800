"""Tells which pieces make one symbol: a letter with its accents, subscripts and stars."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from lvproof.language.diagnostics import Mistake
from lvproof.language.latex import commands
from lvproof.language.latex.names import label_of
from lvproof.language.latex.pieces import Piece, Stream, solid


def scripts_in(stream: Stream, end: int) -> tuple[str, list[Piece], int]:
    """The part of a name that scripts make, and the pieces of an exponent or prime among them."""
    below, above, raised = "", "", list[Piece]()
    while sign := stream.accept("_", "^", "'"):
        if sign.text == "'":
            raised.append(sign)
            continue
        argument = stream.argument(sign)
        content = solid(argument.content)
        texts = [piece.text for piece in content]
        if sign.text == "_":
            below, end = (
                below + "_" + label_of([argument, *_its_argument(argument, stream)]),
                argument.end,
            )
        elif texts and set(texts) == {r"\prime"}:
            raised += [piece._replace(kind="char", text="'") for piece in content]
        elif label := _superscript(content):
            above, end = above + label, argument.end
        elif texts[1:] and texts[0] in commands.STARS:
            above, end = above + "_star", argument.start
            raised += [sign, argument._replace(inside=tuple(content[1:]))]
        else:
            raised += [sign, argument]
            if argument.kind != "group" and stream.next_text != "_":
                break
    return below + above if above != "0" else above + below, raised, end


def _its_argument(piece: Piece, stream: Stream) -> list[Piece]:
    return [stream.argument(piece)] if piece.text in commands.UPRIGHT else []


def _superscript(content: Sequence[Piece]) -> str:
    """The label in `x^*`, `S^0` or `V^{\\max}`, which nobody means as a power."""
    texts = [piece.text for piece in content]
    if texts and set(texts) <= commands.STARS:
        return "_star" * len(texts)
    if "".join(texts) in ("0", "(0)") and all(texts):
        return "0"
    is_word = len(content) == 2 and texts[0] in commands.UPRIGHT and content[1].kind == "group"
    if is_word or "".join(texts) in _LABELS:
        return "_" + label_of(content)
    if re.fullmatch(r"\((?:\d|[ijk])\)", "".join(texts)) and all(texts):
        message = f"the superscript `{''.join(texts)}` could be a label, a power or a derivative"
        raise Mistake(content[0].start, message, "write a subscript, a bare exponent, or primes")
    return ""


def restyled(pieces: Sequence[Piece]) -> list[Piece]:
    """`{\\rm d}` as `\\mathrm{d}`."""
    for index, piece in enumerate(pieces):
        if piece.text in commands.SWITCHES:
            rest = Piece("group", "", piece.end, pieces[-1].end, tuple(pieces[index + 1 :]))
            return [*pieces[:index], piece._replace(text=commands.SWITCHES[piece.text]), rest]
    return list(pieces)


def as_word(pieces: Sequence[Piece]) -> list[Piece]:
    """Several letters under one dot or one `d` are one name."""
    rest = solid(pieces)
    count = next((k for k, piece in enumerate(rest) if not piece.is_letter), len(rest))
    if count < 2:
        return rest
    word = Piece("group", "", rest[0].start, rest[count - 1].end, tuple(rest[:count]))
    return [Piece("command", r"\mathrm", word.start, word.start), word, *rest[count:]]


def is_one_symbol(content: Sequence[Piece]) -> bool:
    shape = "".join(
        piece.text if piece.text in ("_", "^") else "c" if piece.text in _PREFIXES else "x"
        for piece in content
    )
    is_raised = any(
        sign.text == "^" and not _superscript(solid(argument.content))
        for sign, argument in pairwise(content)
    )
    is_sum = bool(content) and content[0].kind == "group" and len(solid(content[0].inside)) > 1
    return bool(re.fullmatch(r"c*x(?:[_^]c?x)*", shape)) and not is_raised and not is_sum


_LABELS = (r"\max", r"\min", r"\infty", "max", "min", "on", "off", "eq", "in", "out", "tot")
_PREFIXES = {*commands.DOTS, *commands.ACCENTS, *commands.FONTS, *commands.UPRIGHT}
