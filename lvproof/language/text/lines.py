"""Joins the lines of a text that continue one another."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from lvproof.language import limits
from lvproof.language.latex.mixing import tokens_of
from lvproof.language.parsing.shapes import items_in, with_head
from lvproof.language.text.lexer import CLOSING, OPENING, Token

CONTINUING = frozenset({"+", "-", "*", "/", "^", "->", "relation", ",", ";"})
PUNCTUATION = (",", ";", ".")
INFIX_WORDS = ("and", "or", "for", "where")
LISTS_OF_NAMES = (
    *("parameters", "species", "model", "figure", "by"),
    *("claim", "lemma", "theorem", "erratum", "conjecture"),
)
# These start an item even after an unfinished line. The list never grows: with any other word,
# such as the `by` of `by z`, some valid file goes on with a product.
INTERRUPTING = re.compile(
    "title|source|include|omit|note|cite|model|parameters|assume|domain|let|species|growth"
    "|interactions|default|start|claim|erratum|conjecture|on|while|using|holds|equilibrium"
    "|equilibria|jacobian|eigenvalues|eigenvector|manifolds|unstable|asymptotically|globally"
    "|stable|saddle|center|always|invariant|limit|bounded|unbounded|periodic|no|figure|set|time"
    "|method|axes|window|supports|show"
)
# More than the tokens that a line loses to its head and its punctuation.
_SLACK = 20


@dataclass
class Line:
    """One item of a file. An equation starts with a single token of kind `variable`."""

    tokens: list[Token] = field(default_factory=list)
    comments: list[Token] = field(default_factory=list)


def logical_lines(text: str, keywords: Collection[str]) -> Iterator[Line]:
    """`keywords` are the words that start an item. A line of comment alone has no tokens."""
    line, depth = Line(), 0
    for tokens, comments in _physical_lines(text, keywords):
        # Looking ahead keeps a stray comma or bracket from swallowing the next item.
        if line.tokens and _starts_item(tokens, line.tokens[-1], keywords):
            yield from _finished(line, keywords)
            line, depth = Line(), 0
        line.tokens += tokens if line.tokens else with_head(tokens)
        line.comments += comments
        if len(line.tokens) > limits.LIST_TOKENS + _SLACK:
            break  # The file will be refused, and reading on would only delay that.
        depth += sum((token.kind in OPENING) - (token.kind in CLOSING) for token in tokens)
        if depth <= 0 and not _continues(line.tokens):
            if line.tokens or line.comments:
                yield from _finished(line, keywords)
            line, depth = Line(), 0
    if line.tokens:
        yield from _finished(line, keywords)


def _physical_lines(
    text: str, keywords: Collection[str]
) -> Iterator[tuple[list[Token], list[Token]]]:
    tokens: list[Token] = []
    comments: list[Token] = []
    for token in tokens_of(text + "\n", keywords):
        if token.kind == "newline":
            yield tokens, comments
            tokens, comments = [], []
        else:
            (comments if token.kind == "comment" else tokens).append(token)
            if len(tokens) > limits.LIST_TOKENS + 2 * _SLACK:
                yield tokens, comments
                return


def _finished(line: Line, keywords: Collection[str]) -> Iterator[Line]:
    if len(line.tokens) > 1 and line.tokens[-1].kind in PUNCTUATION:
        line.tokens.pop()
    *items, last = items_in(line.tokens, keywords) if line.tokens else [[]]
    yield from map(Line, items)
    yield Line(last, line.comments)


def _continues(tokens: Sequence[Token]) -> bool:
    if len(tokens) < 2:
        return False
    first, before, last = tokens[0], tokens[-2], tokens[-1]
    if first.kind == "variable" or first.word == "let":
        return last.kind in CONTINUING and last.kind not in PUNCTUATION
    if last.word in ("and", "or"):
        return len(tokens) > 2 and before.ends_operand
    if last.word == "not":
        starts_formula = before.kind in ("name", ",", "->")
        return starts_formula and first.word not in LISTS_OF_NAMES
    return last.kind in CONTINUING


def _starts_item(tokens: list[Token], before: Token, keywords: Collection[str]) -> bool:
    if len(tokens) < 2:
        return False
    if with_head(tokens)[0].kind == "variable":
        return True
    first, second = tokens[:2]
    is_operand = second.kind in ("name", "string") and second.word not in INFIX_WORDS
    if first.word not in keywords or not is_operand:
        return False
    is_no_product = before.kind == ";" or any(token.kind == "string" for token in tokens)
    return is_no_product or INTERRUPTING.fullmatch(first.word) is not None
