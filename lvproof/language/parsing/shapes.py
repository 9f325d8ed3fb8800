"""Tells what a line without a keyword is: equations, an assignment or an initial value."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from difflib import get_close_matches

from lvproof.language.mathematics.glued import GREEK
from lvproof.language.mathematics.scope import BUILT_IN
from lvproof.language.text.characters import dots_of
from lvproof.language.text.lexer import CLOSING, OPENING, Token

# These match the texts of tokens, joined by spaces.
_NAME = r"[^\W\d]\S*"
_OF_TIME = r"(?: \( t \)| \[ t \])"
_ORDER = r"(?: \^ (?:\d|\( \d \)|\{ \d \}))"
_BY_TIME = rf"/ d ?t(?P<below>{_ORDER}?)"
_LEIBNIZ = tuple(
    re.compile(pattern + " ")
    for pattern in (
        rf"d(?P<above>{_ORDER}?) ?(?P<name>{_NAME}){_OF_TIME}? {_BY_TIME}",
        rf"d(?P<above>\d)(?P<name>{_NAME}) / dt(?P<below>\d)",
        rf"d(?P<above>{_ORDER}?) {_BY_TIME} (?P<name>{_NAME}){_OF_TIME}?(?! [(^])",
        rf"d(?P<above>{_ORDER}?) {_BY_TIME} \( (?P<name>{_NAME}){_OF_TIME}? \)(?! \^)",
    )
)
_PRIMED = re.compile(rf"(?P<name>{_NAME}){_OF_TIME}?(?P<primes>(?: ')*){_OF_TIME}? ")
_INITIAL = re.compile(r"(?:\( 0 \)|\[ 0 \]) = ")
_ASSIGNED = re.compile(rf"{_NAME}(?: \( {_NAME}(?: , {_NAME})* \))? = ")
_WINDOW = 24
# No line of these keywords has the shape of a definition or of an initial value, unless a word
# follows the keyword. So before anything else they may be the user's names.
_BEFORE_A_WORD = re.compile(
    "given|infections|reproduction|fold|transcritical|pitchfork|hopf|forward|backward"
    "|supercritical|subcritical|persistent|converges|exactly|at"
)


def _spelled(tokens: Sequence[Token], index: int) -> str:
    window = tokens[index : index + _WINDOW]
    return "".join(f"{token.text} " if token.kind != "string" else '" ' for token in window)


def derivative_at(tokens: Sequence[Token], index: int) -> tuple[str, int, int] | None:
    """The name, the order and the number of tokens of a derivative by time that starts there."""
    if index >= len(tokens) or tokens[index].kind != "name":
        return None
    text = _spelled(tokens, index)
    for form in _LEIBNIZ if text[0] == "d" else ():
        if match := form.match(text):
            above, below = (int(re.sub(r"\D", "", match[k]) or 1) for k in ("above", "below"))
            if above == below > 0:
                return match["name"], above, match[0].count(" ")
    if match := _PRIMED.match(text):
        name, dots = dots_of(match["name"])
        if order := dots + match["primes"].count("'"):
            return name, order, match[0].count(" ")
    return None


def with_head(tokens: list[Token]) -> list[Token]:
    """With the `x'` or `dx/dt` of `x' = ...` as one token, of kind `variable`."""
    name, order, length = derivative_at(tokens, 0) or ("", 0, 0)
    if order != 1 or not _spelled(tokens, length).startswith("= "):
        return tokens
    return [Token("variable", name, tokens[0].start, tokens[length - 1].end), *tokens[length:]]


def items_in(tokens: list[Token], keywords: Collection[str]) -> list[list[Token]]:
    """The items of a line, each with a first token that says what it is."""
    is_braced = tokens[0].kind == "{" and tokens[-1].kind == "}"
    for line in (tokens, tokens[1:-1]) if is_braced else (tokens,):
        first, *others = _cut(line)
        if _shaped(first, keywords) is None:
            continue
        items = [first]
        for piece in others:
            if _shaped(piece[1:], keywords) or _is_inequality(piece):
                items.append(piece[1:])
            else:
                items[-1] += piece
        return [_shaped(item, keywords) or item for item in items]
    return [tokens]


def _outermost(tokens: Sequence[Token]) -> Iterator[tuple[int, Token]]:
    depth = 0
    for index, token in enumerate(tokens):
        depth += (token.kind in OPENING) - (token.kind in CLOSING)
        if depth == 0:
            yield index, token


def _cut(tokens: list[Token]) -> list[list[Token]]:
    cuts = [index for index, token in _outermost(tokens) if token.kind in (",", ";")]
    return [tokens[start:end] for start, end in zip([0, *cuts], [*cuts, None], strict=True)]


def _relations(tokens: Sequence[Token]) -> list[str]:
    return [token.text for _, token in _outermost(tokens) if token.kind == "relation"]


def _is_inequality(tokens: Sequence[Token]) -> bool:
    return bool(set(_relations(tokens)) - {"="})


def _shaped(tokens: list[Token], keywords: Collection[str]) -> list[Token] | None:
    if not tokens:
        return None
    if (headed := with_head(tokens))[0].kind == "variable":
        return headed
    first = tokens[0]
    name, order, length = derivative_at(tokens, 0) or (first.text, 0, 1)
    is_own = _BEFORE_A_WORD.fullmatch(first.word) and [t.kind for t in tokens[1:2]] != ["name"]
    is_keyword = first.word in keywords and not is_own
    if first.kind == "name" and not is_keyword and _INITIAL.match(_spelled(tokens, length)):
        head = Token("initial", name + "'" * order, first.start, tokens[length + 2].end)
        return [head, *tokens[length + 3 :]]
    is_named = first.kind == "name" and first.word != "jacobian"
    assigned = _ASSIGNED.match(_spelled(tokens, 0)) if is_named and not order else None
    if assigned and not ((is_keyword or first.word in BUILT_IN) and "(" in assigned[0]):
        return [Token("name", "let", first.start, first.start), *tokens]
    if is_keyword or _is_mistyped_keyword(tokens, keywords) or _relations(tokens) != ["="]:
        return None
    return _implicit(tokens)


def _is_mistyped_keyword(tokens: Sequence[Token], keywords: Collection[str]) -> bool:
    word = tokens[0].word
    if len(word) < 3 or GREEK.fullmatch(word) or [t.kind for t in tokens[1:2]] != ["name"]:
        return False
    return bool(get_close_matches(word, list(keywords), n=1, cutoff=0.7))


def _implicit(tokens: Sequence[Token]) -> list[Token] | None:
    """With primes for every derivative, after a `variable` that names the highest."""
    primed: list[Token] = []
    highest, most, index = "", 0, 0
    while index < len(tokens):
        token = tokens[index]
        found = derivative_at(tokens, index)
        is_divisor = bool(primed) and primed[-1].kind in ("/", "^")
        if not found or (is_divisor and "/" in _spelled(tokens[: index + found[2]], index)):
            primed.append(token)
            index += 1
            continue
        name, order, length = found
        index += length
        end = tokens[index - 1].end
        primed += [Token("name", name, token.start, end), *[Token("'", "'", end, end)] * order]
        if order > most:
            highest, most = name, order
    start = tokens[0].start
    return [Token("variable", highest + "'" * most, start, start), *primed] if most else None
