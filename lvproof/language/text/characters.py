"""What the characters of pasted text stand for."""

from __future__ import annotations

import unicodedata

# Stand-ins for whole classes of characters, so that the lexer's pattern stays short.
LETTER, MARK, RAISED, INVISIBLE = "α", "₁", "²", "\u200b"

SAME_AS = {
    "-": "−–—‐‑‒―",
    "*": "×·⋅∙•∗\u2062",
    "/": "÷∕⁄",
    "'": "′’‘´ʹʼ",
    "|": "∣",
    "^": "ˆ",
    "“": "„‟«",
    "”": "»",
    "≤": "⩽≦",
    "≥": "⩾≧",
    "→": "⇒⟹⟶",
    "ⅈ": "ⅈ",
    LETTER: "∆",
    INVISIBLE: "\u200b\u200c\u200d\u2060\u2061\ufeff",
}
STAND_INS = {variant: plain for plain, variants in SAME_AS.items() for variant in variants}

# Greek and Cyrillic letters that no font tells from Latin ones, and the reverse.
LOOK_ALIKES = str.maketrans(
    "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧοАВЕКМНОРСТХаеорсухі∆ɑɛɣ",
    "ABEZHIKMNOPTYXoABEKMHOPCTXaeopcyxiΔαεγ",
    SAME_AS[INVISIBLE] + "{}",
)


def shadow(text: str) -> str:
    """The text with each unusual character replaced by one stand-in, so offsets are kept."""
    return text.translate({ord(c): _stand_in(c) for c in set(text) if not c.isascii()})


def _stand_in(character: str) -> str:
    if character in STAND_INS:
        return STAND_INS[character]
    if character.isspace():
        return " "
    plain = unicodedata.normalize("NFKC", character)
    form = unicodedata.decomposition(character)
    if form.startswith("<super>"):
        return RAISED if len(plain) == 1 and character not in "ªº" else "\ufffd"
    if form.startswith("<sub>"):
        return MARK if plain.isalnum() else character
    if character.isalpha() and all(unicodedata.category(c)[0] in "LM" for c in plain):
        return LETTER
    if unicodedata.category(character) in ("Mn", "Mc"):
        return MARK
    is_variant = form.startswith(("<wide>", "<small>", "<font>")) and plain.isascii()
    return plain if is_variant and len(plain) == 1 else character


def canonical_name(word: str) -> str:
    """One spelling for all that look alike: `µ` and `μ`, `x₁` and `x1`, `𝑥` and `x`."""
    if word.isascii() and "{" not in word:
        return word
    return unicodedata.normalize("NFKC", word).translate(LOOK_ALIKES)


def dots_of(name: str) -> tuple[str, int]:
    """`x1` and 2 for `ẍ1`: the name and the order of a derivative in Newton's notation."""
    letters = unicodedata.normalize("NFD", name)
    order = "\N{COMBINING DOT ABOVE}\N{COMBINING DIAERESIS}".find(letters[1:2] or " ") + 1
    return (canonical_name(letters[0] + letters[2:]), order) if order else (name, 0)
