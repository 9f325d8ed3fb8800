"""Which names are declared at a place, what may be used there, and how a word splits."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property

from lvproof.kernel.terms import FunctionName
from lvproof.language.diagnostics import Mistake, ambiguous
from lvproof.language.mathematics.abbreviations import Abbreviations
from lvproof.language.mathematics.glued import GREEK, Symbol, factors_of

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
OTHER_NOTATIONS = {
    "e": "`exp(1)` for Euler's number",
    "d": "`dt(EXPR)` for a derivative along the flow",
    **dict.fromkeys(("Pi", "PI"), "`pi` for π"),
}

# Before a bracket these are surely meant as functions, whatever letters are declared.
FOREIGN_FUNCTIONS = re.compile(
    r"(a|ar|arc)?(sin|cos|tan|sec|csc|cot)h?|erfc?|sgn|sign|max|min|mod|pow|floor|ceil|lg"
    r"|log_?\d+|heav|heaviside|step|delay|cbrt|root|det|sum"
    r"|atan2|arctg|cotan|cosec|sinc|expm1|log1p|expit|logit|sigmoid|relu|piecewise"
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
    """`arguments` are those of the `let` being read; they hide the model's names.

    `clocks` are the state variables with a constant rate. `velocities` maps a variable of a
    higher-order equation to the one that stands for its derivative.
    """

    variables: tuple[str, ...]
    parameters: tuple[str, ...]
    lets: Abbreviations
    arguments: tuple[str, ...] = ()
    clocks: tuple[str, ...] = ()
    velocities: Mapping[str, str] = field(default_factory=dict)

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

    @property
    def t_is_time(self) -> bool:
        return "t" not in self or ("t" in self.clocks and "t" not in self.arguments)

    def varies(self, name: str) -> bool:
        """Whether the name may stand for something that changes along a solution."""
        if name in self.variables or name in self.arguments:
            return True
        known = self.lets.definitions.get(name)
        used = self.lets.builder.measure(known.body).names if known else frozenset()
        return not used.isdisjoint(self.variables)

    def is_built_in(self, word: str) -> bool:
        return word not in self and word.lower() in BUILT_IN

    def splittings(self, word: str, extra: Collection[str] = (), last: str = "") -> list[list[str]]:
        """Up to two ways to cut a word into declared or `extra` names; `last` may end it."""
        if isinstance(word, Symbol):
            return [[word]] if word in self or word in extra else []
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
            raise self.undeclared(word, offset, is_base=bool(last))
        readings = ["*".join(way) for way in ways]
        readings += [name for name in [self.greek(word)] if name]
        readings += self.with_function(word, ())
        if len(readings) > 1:
            raise ambiguous(offset, word, *readings)
        return ways[0]

    def with_function(self, word: str, extra: Collection[str]) -> list[str]:
        """The reading of `alnx` as `a*ln(x)`, or of `atanx` as `atan(x)`, if there is one."""
        for name in sorted(FUNCTIONS, key=len, reverse=True) * (not isinstance(word, Symbol)):
            before, found, after = word.partition(name)
            if found and after and name not in self:
                factors, operands = self.splittings(before), self.splittings(after, extra)
                if operands and before and FOREIGN_FUNCTIONS.fullmatch(before + name):
                    return [f"{before}{name}({'*'.join(operands[0])})"] if factors or extra else []
                if factors and operands:
                    return ["*".join([*factors[0], f"{name}({'*'.join(operands[0])})"])]
        return []

    def greek(self, word: str) -> str | None:
        """The declared Greek letter that a word spells."""
        case = "CAPITAL" if word[0].isupper() else "SMALL"
        try:
            letter = unicodedata.lookup(f"GREEK {case} LETTER {word.upper().replace('MBD', 'MD')}")
        except KeyError:
            return None
        return letter if letter in self else None

    def undeclared(self, word: str, offset: int, *, is_base: bool = False) -> Mistake:
        is_name = word == "dt" or GREEK.fullmatch(word)
        if word == "t" or (not is_name and self.splittings(word, ["t"])):
            return Mistake(
                offset,
                "the time `t` cannot appear: systems are autonomous, with no delays",
                "to make time a state variable, add the equation `t' = 1`",
            )
        return Undeclared(offset, word, self._advice(word, is_base))

    def _advice(self, word: str, is_base: bool) -> str:
        declare = f"declare it with `parameters {word}`"
        if word == "E" and is_base:
            return "write `exp(...)` for a power of Euler's number; any other base needs declaring"
        if word in OTHER_NOTATIONS:
            return f"write {OTHER_NOTATIONS[word]}, or {declare}"
        if word.lower() in INFINITIES:
            return "`infinity` and `-infinity` can only be the value of a `limit`"
        if len(self.names) > MOST_NAMES_TO_COMPARE:
            return declare
        if calls := self.with_function(word, ["t"]):
            return f"did you mean `{calls[0]}`? If it is one constant, list it under `parameters`"
        guesses = self._other_spellings(word)
        factors = factors_of(word, self.names)
        if not guesses and not set(factors).isdisjoint(self.variables):
            return self._advice_on_product(factors)
        # `beta2` is no slip for `beta1`, nor `k_off` for `k_on`.
        alike = [name for name in sorted(self.names) if _subscript(name) == _subscript(word)]
        guesses += get_close_matches(word, alike, n=1, cutoff=0.7)
        return f"did you mean `{guesses[0]}`? If not, {declare}" if guesses else declare

    def _other_spellings(self, word: str) -> list[str]:
        plain = word.replace("_", "").lower()
        guesses = [name for name in sorted(self.names) if name.replace("_", "").lower() == plain]
        guesses += [name for name in [self.greek(word)] if name]
        return guesses + [power for power in [as_power(word, self.variables)] if power]

    def _advice_on_product(self, factors: list[str]) -> str:
        spelled = [as_power(name, self.variables) or name for name in factors]
        unknown = [
            name
            for name, shown in zip(factors, spelled, strict=True)
            if name == shown and name not in self and name != "t"
        ]
        steps = [f"write `{'*'.join(spelled)}`"]
        steps += [f"declare `parameters {', '.join(dict.fromkeys(unknown))}`"] if unknown else []
        return (
            f"for a product, {' and '.join(steps)}; "
            "if it is one constant, list it whole under `parameters`"
        )


def as_power(word: str, variables: Collection[str]) -> str | None:
    """`x^2` for `x2`, which is what copying makes of x²."""
    is_power = word[:-1] in variables and word[-1] in "23456789"
    return f"{word[:-1]}^{word[-1]}" if is_power else None


def _subscript(name: str) -> str:
    return "".join(re.findall(r"_.*|\d", name))
