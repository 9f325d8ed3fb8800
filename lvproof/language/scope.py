"""Which names are declared at a place, what may be used there, and how a word splits."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property

from lvproof.kernel.terms import FunctionName
from lvproof.language.abbreviations import Abbreviations
from lvproof.language.diagnostics import Mistake, ambiguous

FUNCTIONS: dict[str, FunctionName] = {
    "ln": "ln",
    "log": "ln",
    "exp": "exp",
    "sqrt": "sqrt",
    "sin": "sin",
    "cos": "cos",
    "tan": "tan",
    "abs": "abs",
    "√": "sqrt",
    "sinh": "sinh",
    "cosh": "cosh",
    "tanh": "tanh",
}
BUILT_IN = (*FUNCTIONS, "dt", "diff")
INFINITIES = ("infinity", "inf", "oo", "∞")
MOST_NAMES_TO_COMPARE = 500

# Before a bracket these are surely meant as functions, whatever letters are declared.
FOREIGN_FUNCTIONS = re.compile(
    r"(a|ar|arc)?(sin|cos|tan|sec|csc|cot)h?|erfc?|sgn|sign|max|min|mod|pow|floor|ceil|lg"
    r"|log_?\d+|heav|heaviside|step|delay|cbrt|root|det|sum"
)


class Undeclared(Mistake):
    def __init__(self, offset: int, word: str, suggestion: str) -> None:
        super().__init__(offset, f"`{word}` is not declared", suggestion)
        self.word = word


@dataclass(frozen=True)
class Usage:
    """What an expression may mention at the place that `description` names."""

    description: str
    state: bool = False
    rates: bool = False
    imaginary: bool = False
    parameters: bool = True


ANYTHING = Usage("an abbreviation", state=True, rates=True, imaginary=True)
ON_STATES = Usage("a formula about states", state=True, rates=True)
EQUATION = Usage("an equation", state=True)
ASSUMPTION = Usage("an assumption")
POINT = Usage("a point")


@dataclass(frozen=True)
class Scope:
    """`arguments` are those of the `let` being read; they hide the model's names."""

    variables: tuple[str, ...]
    parameters: tuple[str, ...]
    lets: Abbreviations
    arguments: tuple[str, ...] = ()

    @cached_property
    def _symbols(self) -> frozenset[str]:
        return frozenset((*self.variables, *self.parameters, *self.arguments))

    @property
    def names(self) -> frozenset[str]:
        return self._symbols.union(self.lets.signatures)

    def __contains__(self, name: str) -> bool:
        return name in self._symbols or name in self.lets.signatures

    def with_parameters(self, names: Iterable[str]) -> Scope:
        return replace(self, parameters=(*self.parameters, *names))

    def is_let(self, name: str) -> bool:
        return name in self.lets.signatures and name not in self.arguments

    def is_built_in(self, word: str) -> bool:
        return word not in self and word.lower() in BUILT_IN

    def splittings(self, word: str, extra: Collection[str] = (), last: str = "") -> list[list[str]]:
        """Up to two ways to cut a word into declared or `extra` names; `last` may end it."""
        ways: dict[int, list[list[str]]] = {len(word): [[]]}
        for start in reversed(range(len(word))):
            found = [
                [word[start:end], *rest]
                for end, rests in ways.items()
                if (piece := word[start:end]) in self or piece in extra or word[start:] == last
                for rest in rests
            ]
            if found:
                ways[start] = found[:2]
        return ways.get(0, [])

    def split(self, word: str, offset: int, extra: Collection[str], last: str) -> list[str]:
        """The factors of an undeclared word, if there is just one thing that it can mean."""
        ways = self.splittings(word, extra, last)
        if not ways or word.lower() in INFINITIES:
            raise self.undeclared(word, offset)
        readings = ["*".join(way) for way in ways]
        readings += [name for name in [self._greek(word)] if name]
        readings += self._with_function(word)
        if len(readings) > 1:
            raise ambiguous(offset, word, *readings)
        return ways[0]

    def _with_function(self, word: str) -> list[str]:
        """The reading of `alnx` as `a*ln(x)`, if there is one."""
        for name in FUNCTIONS:
            before, found, after = word.partition(name)
            if found and after and name not in self:
                factors, operands = self.splittings(before), self.splittings(after)
                if factors and operands:
                    return ["*".join([*factors[0], f"{name}({'*'.join(operands[0])})"])]
        return []

    def _greek(self, word: str) -> str | None:
        """The declared Greek letter that a word spells."""
        case = "CAPITAL" if word[0].isupper() else "SMALL"
        try:
            letter = unicodedata.lookup(f"GREEK {case} LETTER {word.upper().replace('MBD', 'MD')}")
        except KeyError:
            return None
        return letter if letter in self else None

    def undeclared(self, word: str, offset: int) -> Mistake:
        if word == "t" or (word != "dt" and self.splittings(word, ["t"])):
            return Mistake(
                offset,
                "the time `t` cannot appear: systems are autonomous, with no delays",
                "to make time a state variable, add the equation `t' = 1`",
            )
        return Undeclared(offset, word, self._advice(word))

    def _advice(self, word: str) -> str:
        declare = f"declare it with `parameters {word}`"
        if word == "e":
            return f"write `exp(1)` for Euler's number, or {declare}"
        if word.lower() in INFINITIES:
            return "`infinity` and `-infinity` can only be the value of a `limit`"
        if word == "d":
            return f"write `dt(EXPR)` for a derivative along the flow, or {declare}"
        if len(self.names) > MOST_NAMES_TO_COMPARE:
            return declare
        stem = word.rstrip("0123456789")
        plain = word.replace("_", "").lower()
        guesses = [name for name in sorted(self.names) if name.replace("_", "").lower() == plain]
        guesses += [name for name in [self._greek(word)] if name]
        guesses += [f"{stem}^{word[len(stem) :]}"] if stem in self else []
        guesses += self._with_function(word)
        guesses += get_close_matches(word, sorted(self.names), n=1, cutoff=0.7)
        return f"did you mean `{guesses[0]}`? If not, {declare}" if guesses else declare
