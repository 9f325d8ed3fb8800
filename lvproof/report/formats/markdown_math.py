"""Keeps the mathematics of a page within what GitHub is willing to render.

It counts one for each formula and one for each opening brace, and gives up after 2,000.
"""

from __future__ import annotations

import re

from lvproof.report.notation.names import GREEK

ALLOWANCE = 2000
_FORMULA = re.compile(r"\$`([^`]*)`\$|```math\n([^`]*)```")
_LETTERS = {tex: letter for letter, tex in GREEK.items() if tex.startswith("\\")}
_SIGNS = {
    **{r"\le": "≤", r"\ge": "≥", r"\ne": "≠", r"\lt": "&lt;", r"\gt": "&gt;", "-": "−"},
    **{r"\to": "→", r"\infty": "∞", r"\ln": " ln", r"\cdot": "·"},
    **{sign: sign for sign in " +=,.()/0123456789"},
}
_TOKEN = re.compile(r"\\[A-Za-z]+|[_^]\w ?|[A-Za-z]+|.")


def for_github(tex: str) -> str:
    """With no brace that can be spared, and no < or >, which GitHub can take for HTML."""
    tex = re.sub(r"\\mathrm\{([A-Za-z])\}", r"\\mathrm \1", tex)
    tex = re.sub(r"\\frac\{(\w)\}\{(\w)\}", r"\\frac \1\2", tex)
    return tex.replace("<", r"\lt").replace(">", r"\gt")


def cost(page: str) -> int:
    return sum(1 + found[0].count("{") for found in _FORMULA.finditer(page))


def within_allowance(page: str) -> str:
    """If the page costs too much, its simple formulas become italic text."""
    if cost(page) <= ALLOWANCE:
        return page
    return _FORMULA.sub(lambda found: _as_text(found[1] or "") or found[0], page)


def _as_text(tex: str) -> str | None:
    pieces = []
    for token in _TOKEN.findall(tex):
        if token[0] in "_^" and token[1:]:
            tag = "sub" if token[0] == "_" else "sup"
            pieces.append(f"<{tag}>{_as_text(token[1])}</{tag}>")
            pieces += [" "] * token.endswith(" ")
        elif token in _SIGNS:
            pieces.append(_SIGNS[token])
        elif token in _LETTERS or (token.isascii() and token.isalpha()):
            pieces.append(f"<i>{_LETTERS.get(token, token)}</i>")
        else:
            return None
    # TeX ignores the space that ends a command or a script before the next factor.
    return re.sub(r"(?<=>) (?=<i>)", "", "".join(pieces)).replace("</i><i>", "").strip()
