"""Any text as ASCII that pdflatex prints as text, with no package beyond amssymb and T1 fonts."""

from __future__ import annotations

import re
import unicodedata

from lvproof.report.notation.names import GREEK

_SYMBOLS = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"},
    **{"`": r"\textasciigrave{}", '"': r"\textquotedbl{}", "[": "{[}", "]": "{]}"},
    **{"–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "…": r"\dots{}"},
    **{"\u00a0": "~", "‐": "-", "‑": "-", "§": r"\S{}", "¶": r"\P{}", "°": r"\textdegree{}"},
    **{"ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ı": r"\i{}"},
    **{"ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "đ": r"\dj{}", "Đ": r"\DJ{}"},
    **{"«": r"\guillemotleft{}", "»": r"\guillemotright{}", "©": r"\copyright{}"},
}
_MATHEMATICS = {
    **GREEK,
    **{"<": "<", ">": ">", "|": "|", "−": "-", "′": "'", "⁄": "/", "≤": r"\le", "≥": r"\ge"},
    **{"≠": r"\ne", "≈": r"\approx", "≡": r"\equiv", "∼": r"\sim", "∝": r"\propto", "±": r"\pm"},
    **{"·": r"\cdot", "⋅": r"\cdot", "×": r"\times", "÷": r"\div", "∞": r"\infty", "√": r"\surd"},
    **{"→": r"\to", "←": r"\leftarrow", "↔": r"\leftrightarrow", "⇒": r"\Rightarrow"},
    **{"⇔": r"\Leftrightarrow", "∂": r"\partial", "∇": r"\nabla", "∑": r"\sum", "∏": r"\prod"},
    **{"∫": r"\int", "∈": r"\in", "∉": r"\notin", "⊂": r"\subset", "⊆": r"\subseteq"},
    **{"∩": r"\cap", "∪": r"\cup", "∅": r"\emptyset", "∀": r"\forall", "∃": r"\exists"},
    **{"ℝ": r"\mathbb{R}", "ℚ": r"\mathbb{Q}", "ℤ": r"\mathbb{Z}", "ℕ": r"\mathbb{N}"},
    **{"ℂ": r"\mathbb{C}", "ℓ": r"\ell", "•": r"\bullet", "≪": r"\ll", "≫": r"\gg"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328",
        "`'^~=u.\"rHvdck",
        strict=True,
    )
)
_LONGEST_UNBROKEN = 18


def escape(text: str) -> str:
    words = re.split(r"[ \x00-\x1f]+", unicodedata.normalize("NFC", text))
    return " ".join(map(_word, words))


def _word(word: str) -> str:
    spelled = [character_in_text(character) for character in word]
    if len(word) > _LONGEST_UNBROKEN or sum(s.startswith(r"\texttt") for s in spelled) > 2:
        return r"\hskip0pt\penalty900{}".join(spelled)
    # Two hyphens, or two commas, would become one sign.
    return (
        re.sub(r"([-,])(?=\1)", r"\1{}", "".join(spelled)) if word.isascii() else "".join(spelled)
    )


def character_in_text(character: str) -> str:
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    if character in _MATHEMATICS:
        return f"${_MATHEMATICS[character]}$"
    if " " <= character <= "~":
        return character
    base, *marks = list(unicodedata.normalize("NFD", character))
    if len(marks) == 1 and base.isascii() and base.isalpha() and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    plain = unicodedata.normalize("NFKC", character)
    if plain != character:
        kind = unicodedata.decomposition(character).partition(" ")[0]
        command = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}.get(kind, "")
        return f"{command}{{{''.join(map(character_in_text, plain))}}}"
    return rf"\texttt{{[U+{ord(character):04X}]}}"
