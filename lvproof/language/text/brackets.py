"""Checks the tokens of a line before parsing: known characters, and brackets that pair up."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence

from lvproof.language import limits
from lvproof.language.diagnostics import Mistake
from lvproof.language.text.lexer import CLOSING, OPENING, Token

PARTNER = dict(zip(OPENING, CLOSING, strict=True)) | {"|": "|"}
WORDS_BEFORE_BARS = ("ln", "log", "sqrt", "√", "and", "or", "not", "where")
ADVICE = {
    "=>": "write `>=` for at least, or `->` for implies",
    "=<": "write `<=`",
    "<>": "write `!=`",
    "~=": "write `!=`",
    "&&": "write `and`",
    "&": "write `and`",
    "!": "write `not` or `!=`; there is no factorial",
    "%": "a comment starts with `#`; write `5/100` for 5%",
    ":": "write `=` for `:=` and `/` for a ratio; a label goes in a `#` comment",
    "?": "it may stand for a character lost in saving: type that again and save as UTF-8",
    "±": "write the two values out, separated by a comma",
    "∈": "write inequalities, such as `0 <= x <= 1`",
    "∂": "write `diff(EXPR, x)`",
    "\xad": "if it is a minus sign, type `-`",
}


def checked(tokens: Sequence[Token]) -> list[Token]:
    """The tokens, with each `|` marked as an `open bar` or a `close bar`."""
    most = limits.LIST_TOKENS if tokens[0].word == "equilibria" else limits.LINE_TOKENS
    if len(tokens) > most:
        message = f"this line is longer than the limit of {most:,} symbols"
        raise Mistake(tokens[0].start, message, "name its parts with `let`")
    result: list[Token] = []
    opened: list[Token] = []
    for token in tokens:
        _check_token(token)
        closes_bar = bool(opened) and opened[-1].kind == "|" and _is_operand(result[-1])
        if token.kind in CLOSING or (token.kind == "|" and closes_bar):
            _check_pair(opened.pop() if opened else None, token)
        elif token.kind in PARTNER:
            opened.append(token)
            if len(opened) > limits.BRACKETS:
                message = f"brackets nest deeper than the limit of {limits.BRACKETS}"
                raise Mistake(token.start, message, "take out the brackets that are not needed")
        if token.kind == "|":
            token = token._replace(kind="close bar" if closes_bar else "open bar")
        result.append(token)
    if opened:
        last = opened[-1]
        raise Mistake(
            last.start, f"this `{last.text}` is never closed", f"add `{PARTNER[last.kind]}`"
        )
    _check_bars(result)
    return result


def _is_operand(token: Token) -> bool:
    return token.ends_operand and token.word not in WORDS_BEFORE_BARS


def _check_token(token: Token) -> None:
    if token.kind == "name" and len(token.text) > limits.NAME_LENGTH:
        message = f"this name is longer than the limit of {limits.NAME_LENGTH} characters"
        raise Mistake(token.start, message, "choose a shorter one")
    if token.kind == "loose power":
        message = "it is not clear what this superscript is the exponent of"
        raise Mistake(token.start, message, "write the power with `^` and brackets")
    if token.kind != "unknown":
        return
    if token.text in '"“”':
        raise Mistake(token.start, "this quotation is never closed", 'add `"` on the same line')
    described = f"`{token.text}`"
    if not token.text.isascii():
        described += f" (U+{ord(token.text[0]):04X} {unicodedata.name(token.text[0], '')})"
    advice = ADVICE.get(token.text, "write it with + - * / ^, digits and names")
    raise Mistake(token.start, f"{described} has no meaning here", advice)


def _check_pair(opening: Token | None, closing: Token) -> None:
    if opening is None:
        raise Mistake(
            closing.start,
            f"this `{closing.text}` closes nothing",
            "look for the opening bracket that is missing, or a closing one too many",
        )
    if PARTNER[opening.kind] != closing.kind:
        message = f"this `{closing.text}` does not match the `{opening.text}` before it"
        raise Mistake(closing.start, message, f"close that with `{PARTNER[opening.kind]}`")


def _check_bars(tokens: Sequence[Token]) -> None:
    """In `|a|x|-1|`, the second bar could open as well as close."""
    could_open = None
    for before, token, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        starts_operand = after.kind in ("name", "number", *OPENING)
        if token.kind == "close bar" and starts_operand and after.word not in WORDS_BEFORE_BARS:
            could_open = token
        elif token.kind == "open bar" and could_open and _is_operand(before):
            message = "these bars are ambiguous: they can be paired in two ways"
            raise Mistake(could_open.start, message, "write `abs(...)`, or `*` in each product")
