"""Parses the tokens of one line into a tree, in which no name has a meaning yet."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from importlib.resources import files
from typing import Any

import lark

from lvproof.language import limits
from lvproof.language.diagnostics import CommaMistake, Mistake, abridged
from lvproof.language.text.brackets import checked
from lvproof.language.text.lexer import CLOSING, OPENING, Token

SYNONYMS = {"centre": "center", "parameter": "parameters"}
TERMINALS = (
    {kind: kind.upper() for kind in ("name", "number", "string", "variable", "initial", "relation")}
    | {"open bar": "OPEN_BAR", "close bar": "CLOSE_BAR"}
    | dict.fromkeys(OPENING, "OPEN")
    | dict.fromkeys(CLOSING, "CLOSE")
)
DESCRIPTIONS = {
    "NAME": "a name",
    "NUMBER": "a number",
    "STRING": 'text in "quotes"',
    "OPEN": "`(`",
    "$END": "the end of the line",
}
FIXED = ("keyword", "symbol")
AN_EQUATION = "an equation is written `x' = ...` or `dx/dt = ...`"


@dataclass(frozen=True, slots=True)
class Node:
    """`kind` is a rule of the grammar, or for a leaf: name, number, string, variable, initial,
    keyword or symbol. Only a leaf has `text`."""

    kind: str
    start: int
    end: int
    text: str = ""
    children: tuple[Node, ...] = ()

    def __str__(self) -> str:
        # Lark takes this of every token, and the default would spell out each field.
        return self.text

    @property
    def parts(self) -> list[Node]:
        """The children other than keywords and symbols."""
        return [child for child in self.children if child.kind not in FIXED]

    @property
    def keywords(self) -> list[str]:
        return [child.text for child in self.children if child.kind == "keyword"]

    @property
    def symbols(self) -> list[str]:
        return [child.text for child in self.children if child.kind == "symbol"]

    @property
    def entries(self) -> list[Node]:
        """What the commas of a list, or of a list in brackets, separate."""
        return self.children[1].parts if self.kind == "group" else self.parts

    def leaves(self) -> Iterator[Node]:
        if not self.children:
            yield self
        for child in self.children:
            yield from child.leaves()


class _NoLexer(lark.lexer.Lexer):
    """Spares lark the building of a lexer: tokens are fed to it one by one."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, lexer_state: Any, parser_state: Any = None) -> Iterator[lark.Token]:
        return iter(())


@cache
def _parser() -> lark.Lark:
    grammar = files(__package__).joinpath("grammar.lark").read_text(encoding="utf-8")
    return lark.Lark(
        grammar,
        parser="lalr",
        lexer=_NoLexer,
        start="item",
        keep_all_tokens=True,
        maybe_placeholders=False,
    )


def _start() -> Any:
    """A parser that takes one token at a time, and can say which it would take next."""
    return _parser().parse_interactive("")


@cache
def _literals() -> dict[str, str]:
    """The terminal for each keyword and symbol of the grammar."""
    return {terminal.pattern.value: terminal.name for terminal in _parser().terminals}


@cache
def item_keywords() -> frozenset[str]:
    """The words that can start an item."""
    choices = _start().choices()
    return frozenset(word for word, terminal in _literals().items() if terminal in choices)


def keyword_of(token: Token) -> str:
    return SYNONYMS.get(token.word, token.word)


def parse_item(tokens: Sequence[Token]) -> Node:
    if tokens[0].word == "infections":
        # On any other line a colon is a mistake, with advice of its own.
        tokens = [t._replace(kind=":") if t[:2] == ("unknown", ":") else t for t in tokens]
    tokens = checked(tokens)
    parser = _start()
    resume = 0
    for index, token in enumerate(tokens):
        if index < resume:
            continue
        following = tokens[index + 1] if index + 1 < len(tokens) else None
        terminal, leaf = _classify(token, following, parser.choices())
        try:
            parser.feed_token(lark.Token(terminal, leaf))
        except lark.UnexpectedToken:
            raise _unexpected(tokens, index, parser.choices()) from None
        if token.kind == "(" and (found := _fractions(tokens, index + 1)):
            parser.feed_token(lark.Token("NUMBER", found[0]))
            resume = found[1]
    try:
        tree = parser.feed_token(lark.Token("$END", ""))
    except lark.UnexpectedToken:
        message = f"the line ends too soon, after `{abridged(tokens[-1].text)}`"
        raise Mistake(tokens[-1].end, message, _expectation(parser.choices())) from None
    return _node(tree, 0, tokens[0].start)


def _fractions(tokens: Sequence[Token], index: int) -> tuple[Node, int] | None:
    """The list `0, 1/2, 3` as the grammar has it, and the place of the bracket that ends it.

    A community has thousands of such points, and the parser is slow on them.
    """

    def leaf(kind: str, token: Token) -> Node:
        return Node(kind, token.start, token.end, token.text)

    children = []
    # Brackets pair up, so one is still to come.
    while tokens[index].kind == "number":
        entry = leaf("number", tokens[index])
        if tokens[index + 1].kind == "/" and tokens[index + 2].kind == "number":
            parts = entry, leaf("symbol", tokens[index + 1]), leaf("number", tokens[index + 2])
            entry, index = Node("product", entry.start, parts[-1].end, "", parts), index + 2
        children.append(entry)
        after = tokens[index + 1]
        if after.kind == ")":
            return Node("list", children[0].start, entry.end, "", tuple(children)), index + 1
        if after.kind != ",":
            break
        children.append(leaf("symbol", after))
        index += 2
    return None


def parse_list(tokens: Sequence[Token]) -> Node:
    """Expressions or formulas on their own, separated by commas."""
    return parse_item([Token("name", "holds", 0, 0), *tokens]).parts[0]


def _classify(token: Token, following: Token | None, choices: Collection[str]) -> tuple[str, Node]:
    keyword = keyword_of(token)
    if _literals().get(keyword) in choices and (keyword != "not" or _can_negate(following)):
        return _literals()[keyword], Node("keyword", token.start, token.end, keyword)
    is_value = token.kind in ("name", "number", "string", "variable", "initial")
    leaf = Node(token.kind if is_value else "symbol", token.start, token.end, token.text)
    if not is_value and token.text in _literals():
        return _literals()[token.text], leaf
    return TERMINALS.get(token.kind, "UNKNOWN"), leaf


def _can_negate(following: Token | None) -> bool:
    if following is None or following.word in ("and", "or"):
        return False
    return following.kind in ("name", "number", "open bar", "+", "-", *OPENING)


def _node(tree: lark.Tree[lark.Token] | lark.Token, depth: int, line_start: int) -> Node:
    if isinstance(tree, lark.Token):
        leaf: Node = tree.value
        return leaf
    if depth > limits.SYNTAX_DEPTH:
        raise too_deep(line_start)
    while inner := _doubly_bracketed(tree):
        tree = inner
    children = tuple([_node(child, depth + 1, line_start) for child in tree.children])
    if tree.data == "list" and children[0].kind == "list":
        return children[0]  # From `_fractions`.
    return Node(str(tree.data), children[0].start, children[-1].end, "", children)


def _doubly_bracketed(tree: lark.Tree[lark.Token]) -> lark.Tree[lark.Token] | None:
    """The middle group of `(((x)))`. Two levels stay, since `[[x]]` is a matrix."""
    chain = [tree]
    while len(chain) < 4 and chain[-1].data == "group":
        inside = chain[-1].children[1]
        if not isinstance(inside, lark.Tree) or len(inside.children) != 1:
            return None
        if not isinstance(inside.children[0], lark.Tree):
            return None
        chain.append(inside.children[0])
    return chain[1] if len(chain) == 4 and chain[-1].data == "group" else None


def too_deep(offset: int) -> Mistake:
    message = f"operations nest deeper than the limit of {limits.NESTING}"
    return Mistake(offset, message, "write the expression in a flatter form")


def _unexpected(tokens: Sequence[Token], index: int, choices: Collection[str]) -> Mistake:
    token = tokens[index]
    if index == 0:
        return _not_an_item(tokens)
    shown = "text in quotes" if token.kind == "string" else f"`{abridged(token.text)}`"
    suggestion = _expectation(choices)
    if token.kind == "'":
        suggestion = 'a prime follows a name; text goes in "double quotes"'
    elif token.kind == "name" and token.word in ("for", "where") and tokens[0].kind == "variable":
        suggestion = "give constants their own lines: `parameters a > 0`, or `let a = 1`"
    elif token.kind == ".":
        suggestion = "write `*` for a product"
    elif token.kind == ";" and _literals()[","] in choices:
        suggestion = "write one item a line, and separate the entries of a list by commas"
    kind = CommaMistake if token.kind == "," else Mistake
    return kind(token.start, f"unexpected {shown}", suggestion)


def _not_an_item(tokens: Sequence[Token]) -> Mistake:
    first, texts = tokens[0], [token.text for token in tokens]
    if first.kind != "name":
        suggestion = "to continue a line, end it with the operator or comma"
        return Mistake(first.start, "a line starts with a keyword or an equation", suggestion)
    close = get_close_matches(first.word, sorted(item_keywords()), n=1, cutoff=0.7)
    suggestion = f"did you mean `{close[0]}`?" if close else AN_EQUATION
    if not close and any(text in ("<", ">", "<=", ">=") for text in texts):
        suggestion = "a condition on parameters goes after `assume`, one on states after `domain`"
    return Mistake(first.start, f"`{first.text}` does not start any kind of line", suggestion)


def _expectation(choices: Collection[str]) -> str:
    if "signed" in choices or "exponent" in choices:
        return "expected a number, a name or a bracket"
    if "label" in choices:
        return "expected a name, such as `proposition_2`"
    wanted = [f"`{word}`" for word, terminal in _literals().items() if terminal in choices]
    wanted += [text for terminal, text in DESCRIPTIONS.items() if terminal in choices]
    if "`+`" in wanted:
        return "expected an operator or the end of the expression"
    return "expected " + " or ".join(wanted)
