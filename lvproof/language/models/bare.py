"""Finds the parameters of equations that come with no `parameters` line."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from lvproof.language.mathematics.glued import GREEK, factors_of, is_wordlike, symbols_of
from lvproof.language.mathematics.scope import (
    BUILT_IN,
    FOREIGN_FUNCTIONS,
    INFINITIES,
    Scope,
    as_power,
)
from lvproof.language.parsing.context import BROKEN, Item
from lvproof.language.parsing.syntax import Node
from lvproof.language.text.characters import dots_of

_NEVER_PARAMETERS = ("t", "pi", "π", "Pi", "PI", "ⅈ", *INFINITIES)


@dataclass(frozen=True)
class Guess:
    """`products` has the words that were cut into factors."""

    parameters: tuple[str, ...]
    products: dict[str, list[str]]
    has_pi: bool

    @property
    def line(self) -> str:
        return f"parameters {', '.join(self.parameters)} > 0"

    @property
    def notes(self) -> list[str]:
        notes = [f"Nothing is declared, so the text is read with `{self.line}`."]
        notes += [f"`{word}` is read as `{'*'.join(way)}`." for word, way in self.products.items()]
        notes += ["`e` is a parameter; Euler's number is `exp(1)`."] * ("e" in self.parameters)
        return notes + ["π is read as the number 3.14159..."] * self.has_pi


@dataclass(frozen=True)
class _Use:
    word: str
    is_base: bool = False
    argument: Node | None = None


def guess_parameters(items: Sequence[Item], scope: Scope, lets: Collection[str]) -> Guess:
    """A word with two readings is left out, so that the reader refuses it and shows both."""
    known = {*scope.variables, *lets}
    uses = [use for item in items if item.syntax is not BROKEN for use in _uses_in(item)]
    starred = {
        token.text
        for item in items
        for pair in zip(item.tokens, item.tokens[1:], strict=False)
        for token in pair
        if "*" in (pair[0].kind, pair[1].kind)
    }
    alone = {use.word for use in uses if len(symbols_of(use.word, known)) == 1}
    found: dict[str, None] = {}
    unclear: set[str] = set()
    products = {}
    for use in uses:
        word = use.word
        if word in known or dots_of(word)[1] or _is_function(word):
            continue
        factors = factors_of(word, known)
        has_state = not set(factors).isdisjoint(scope.variables)
        if as_power(word, scope.variables) or scope.greek(word) or scope.with_function(word, ["t"]):
            continue
        if starred and has_state and not set(factors) <= known:
            if word not in starred and not is_wordlike(symbols_of(word, known)):
                continue
            factors = [word]
        elif not has_state and not set(factors) <= known | alone:
            factors = [word]
        if len(factors) > 1:
            products[word] = factors
        found |= dict.fromkeys(factors)
        is_applied = use.argument is not None and _mentions(use.argument, known)
        if is_applied or (use.is_base and factors[-1] in ("e", "E")):
            unclear.add(factors[-1])
    names = [name for name in found if name not in {*known, *unclear, *_NEVER_PARAMETERS}]
    names = [name for name in names if name[0] != "_" and not as_power(name, scope.variables)]
    # Beside the variable `X_1`, `X1` is more likely a slip than a parameter.
    alike = {variable.replace("_", "") for variable in scope.variables}
    names = [name for name in names if name.replace("_", "") not in alike]
    return Guess(tuple(names), products, "pi" in found or "π" in found)


def _is_function(word: str) -> bool:
    is_foreign = FOREIGN_FUNCTIONS.fullmatch(word.lower()) and not GREEK.fullmatch(word.lower())
    return word.lower() in BUILT_IN or bool(is_foreign)


def _mentions(node: Node, known: Collection[str]) -> bool:
    words = (leaf.text for leaf in node.leaves() if leaf.kind == "name")
    return any(name in known for word in words for name in factors_of(word, known))


def _uses_in(item: Item) -> Iterator[_Use]:
    parts = item.node.parts
    own = {entry.text for entry in parts[1].entries} if item.kind == "let" and parts[2:] else set()
    for part in parts[-1:] if item.kind == "let" else parts:
        yield from (use for use in _uses(part) if use.word not in own)


def _uses(node: Node, *, is_base: bool = False) -> Iterator[_Use]:
    parts = node.parts
    if node.kind == "name":
        yield _Use(node.text, is_base)
    elif node.kind == "call":
        inside = parts[1].entries
        is_factor = len(inside) == 1 and inside[0].kind == "sum"
        yield _Use(parts[0].text, argument=None if is_factor else parts[1])
        yield from _uses(parts[1])
    else:
        for index, part in enumerate(parts):
            following = parts[index + 1 : index + 2]
            if node.kind == "product" and [after.text for after in following] == ["dt"]:
                continue
            yield from _uses(part, is_base=node.kind == "power" and index == 0)
