"""Cuts an undeclared word into the symbols that a printed formula would run together."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

GREEK = re.compile(
    "(?:var)?(?:alpha|beta|gamma|delta|epsilon|eps|zeta|eta|theta|iota|kappa|lambda|lamda|lam|mu"
    "|nu|xi|pi|rho|sigma|tau|upsilon|phi|chi|psi|omega)"
)
# `decay` and `Vmax` are words, while `abxy` and `aNP` are not.
_WORD = re.compile("[A-Za-z](?=[a-z]{0,2}[aeiou])[a-z]{3}|max|min")
_SUBSCRIPT = re.compile("_?[0-9]+|_[a-z]+(?=[A-Z])|_.*")


class Symbol(str):
    """A name that LaTeX shows to be one symbol, and that is therefore never cut."""

    __slots__ = ()


def factors_of(word: str, known: Collection[str]) -> list[str]:
    """`β`, `S`, `I` for `βSI`, and `birth`, `S` for `birthS`. A plain name is its only factor."""
    pieces = symbols_of(word, known)
    if not is_wordlike(pieces):
        return pieces
    stem = len(pieces)
    while stem > 1 and pieces[stem - 1] in known and not pieces[stem - 1][0].islower():
        stem -= 1
    return ["".join(pieces[:stem]), *pieces[stem:]]


def is_wordlike(symbols: list[str]) -> bool:
    letters = "".join(s if len(s.rstrip("0123456789")) == 1 else " " for s in symbols)
    return _WORD.search(letters) is not None


def symbols_of(word: str, known: Collection[str]) -> list[str]:
    """The fewest `known` names, letters and spelled Greek letters, with their subscripts."""
    if isinstance(word, Symbol):
        return [str(word)]
    best: dict[int, tuple[int, int, list[str]]] = {len(word): (0, 0, [])}
    for start in reversed(range(len(word))):
        named = (end for end in best if word[start:end] in known)
        ways = []
        for end in {*named, *_symbol_ends(word, start, known)} & best.keys():
            count, unknown, rest = best[end]
            piece = word[start:end]
            ways.append((count + 1, unknown + len(piece) * (piece not in known), [piece, *rest]))
        if ways:
            best[start] = min(ways)
    return best[0][2] if 0 in best else [word]


def _symbol_ends(word: str, start: int, known: Collection[str]) -> Iterator[int]:
    if not word[start].isalpha():
        return
    greek = GREEK.match(word[start].lower() + word[start + 1 :])
    for end in {start + 1, start + (greek.end() if greek else 1)}:
        subscript = _SUBSCRIPT.match(word, end)
        if not subscript:
            yield end
        elif subscript[0][-1].isdigit() or word[subscript.end() :] in known:
            yield subscript.end()
        else:
            yield len(word)
