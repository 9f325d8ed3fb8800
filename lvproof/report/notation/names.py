"""Declared names as symbols: `beta` is β and `R0` is R₀, and no two names look alike."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from lvproof.report.notation.boxes import Glyphs

_SMALL = (
    r"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o "
    r"\pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega"
)
_CAPITAL = (
    r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P \Sigma \Sigma T \Upsilon \Phi X "
    r"\Psi \Omega"
)
GREEK = {chr(ord("α") + place): tex for place, tex in enumerate(_SMALL.split())}
GREEK |= {chr(ord("Α") + place): tex for place, tex in enumerate(_CAPITAL.split())}
GREEK |= {"ϕ": r"\phi", "ϵ": r"\epsilon", "ϑ": r"\vartheta", "ϱ": r"\varrho", "µ": r"\mu"}
_SPELLED_OUT = {tex[1:]: tex for tex in GREEK.values() if tex.startswith("\\")}
_SPELLED_OUT["epsilon"] = r"\varepsilon"
_SUBSCRIPTED = re.compile(r"([^\W\d_]+)(?:_([^\W_]+(?:_[^\W_]+)*)|(\d+))")
_SUBSCRIPT_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_SCRIPT_SCALE = 0.8


class Names:
    """The symbols of one model. The declared names get the first choice."""

    def __init__(self, declared: Iterable[str] = (), abbreviations: Iterable[str] = ()) -> None:
        self._symbols: dict[str, Glyphs] = {}
        self.declared = tuple(declared)
        self._abbreviations = tuple(abbreviations)
        for name in self.declared + self._abbreviations:
            self._assign(name, _verbatim(name))

    def __getitem__(self, name: str) -> Glyphs:
        if name not in self._symbols:
            # A name that a proof brings in, such as s_1 beside the author's s1.
            self._assign(name, _with_tilde(name))
        return self._symbols[name]

    def _assign(self, name: str, second_choice: Glyphs) -> None:
        if name not in self._symbols:
            usual = _symbol(name)
            taken = any(usual.tex == other.tex for other in self._symbols.values())
            self._symbols[name] = second_choice if taken else usual


def _symbol(name: str) -> Glyphs:
    if (base := name.removesuffix("_star")) not in (name, "") and not base.endswith("_star"):
        own = _symbol(base)
        return Glyphs(f"{{{own.tex}}}^*", own.width + 0.4)
    parts = _SUBSCRIPTED.fullmatch(name.translate(_SUBSCRIPT_DIGITS))
    if parts is None:
        return _word(name, "mathit")
    stem = _word(parts[1], "mathit")
    indices = [_word(index, "mathrm") for index in (parts[2] or parts[3]).split("_")]
    below = ",".join(index.tex for index in indices)
    width = stem.width + _SCRIPT_SCALE * sum(index.width + 0.1 for index in indices)
    return Glyphs(f"{stem.tex}_{below if len(below) == 1 else '{' + below + '}'}", width)


def _word(word: str, font: str) -> Glyphs:
    if tex := _SPELLED_OUT.get(word) or GREEK.get(word):
        return Glyphs(tex, 0.8 if tex.lstrip("\\")[0].isupper() else 0.65)
    if word.isascii() and (word.isdigit() or (len(word) == 1 and word.isalpha())):
        return Glyphs(word, _width(word))
    return Glyphs(_spelled(word, font), _width(word))


def _with_tilde(name: str) -> Glyphs:
    usual = _symbol(name)
    return Glyphs(rf"\tilde {usual.tex}", usual.width)


def _verbatim(name: str) -> Glyphs:
    if name.isascii():
        return Glyphs(_spelled(name, "mathtt"), 0.55 * len(name))
    usual = _symbol(name)
    return Glyphs(rf"\hat {usual.tex}", usual.width)


def _spelled(word: str, font: str) -> str:
    def letter(character: str) -> str:
        if character.isascii():
            return character if character.isalnum() else r"\_"
        return f"{GREEK[character]} " if character in GREEK else rf"\text{{{character}}}"

    return rf"\{font}{{{''.join(map(letter, word))}}}"


def _width(word: str) -> float:
    def letter(character: str) -> float:
        if not unicodedata.normalize("NFD", character)[0].isascii() and character not in GREEK:
            return 4.8  # LaTeX shows its code.
        if character in "mwMW":
            return 1.1 if character.isupper() else 0.88
        return 0.88 if character.isupper() else 0.5 if character.isdigit() else 0.57

    return sum(map(letter, word))
