"""Gives each symbol of LaTeX a name of the language: `\\beta_{1}` is `beta_1`."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from lvproof.language.diagnostics import Mistake
from lvproof.language.latex import commands
from lvproof.language.latex.pieces import Piece
from lvproof.language.mathematics.glued import Symbol
from lvproof.language.text.characters import canonical_name

_SIGNS = {"+": "plus", "-": "minus", r"\infty": "inf", r"\max": "max", r"\min": "min"}
# `Pi` would be taken for a slip for the number.
_RESPELLED = {"Pi": "Π", "Re": "R", "varpi": "varpi"}


def letter_of(command: str) -> str:
    return _RESPELLED.get(command[1:], command[1:].removeprefix("var"))


def label_of(pieces: Iterable[Piece]) -> str:
    """The text of a subscript, or of an upright word."""
    label = ""
    for piece in pieces:
        if piece.kind == "group":
            label += label_of(piece.inside)
        elif piece.is_letter or piece.is_digit:
            label += piece.text
        elif piece.text in commands.LETTERS:
            label += letter_of(piece.text)
        elif piece.text in (",", "_", " ", r"\_"):
            label += "_" * (piece.text != " ")
        elif piece.text in commands.STARS:
            label += "star"
        elif piece.text in _SIGNS and not (piece.text in "+-" and label):
            label += _SIGNS[piece.text]
        elif not (piece.is_blank or _is_style(piece.text)):
            message = f"`{piece.text}` is not read in a name or its subscript"
            raise Mistake(piece.start, message, "write each variable out, or rename it")
    return label


def _is_style(text: str) -> bool:
    return any(text in kind for kind in (commands.UPRIGHT, commands.SWITCHES, commands.IGNORED))


def _key(name: str) -> str:
    """The same for `β_1`, `beta_1` and `beta1`."""
    return re.sub(r"(?<!\d)_(?=\d)", "", "".join(map(_spelled, name))).replace("vare", "e")


def _spelled(letter: str) -> str:
    found = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
    if found is None:
        return letter
    word = found[2].replace("LAMDA", "LAMBDA")
    return word.lower() if found[1] == "SMALL" else word.capitalize()


class Names:
    """`words` are those that the text has outside LaTeX; a symbol takes their spelling."""

    def __init__(self, words: Iterable[str]) -> None:
        self.words = set(words)
        self._spellings = {_key(word): word for word in sorted(self.words)}
        self._looks: dict[str, tuple[str, str]] = {}

    def name(self, default: str, look: str, written: str, offset: int) -> Symbol:
        """`look` tells apart symbols whose names would agree, as `\\mathcal{R}` and `R` do."""
        default = canonical_name(default)
        name = (
            default if default in self.words else self._spellings.setdefault(_key(default), default)
        )
        first_look, first = self._looks.setdefault(name, (look, written))
        if first_look != look:
            message = f"`{written}` and `{first}` would both be named `{name}`"
            raise Mistake(offset, message, "spell them alike if they are one, or rename either")
        return Symbol(name)
