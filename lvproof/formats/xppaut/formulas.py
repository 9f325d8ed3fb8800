"""XPPAUT's formulas as terms. Names ignore case, `log` is natural, and `^` groups to the left."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import cast

from lark import Lark, Token, Tree, UnexpectedInput

from lvproof.formats.building import NUMBER_PATTERN, literal, logarithm, use
from lvproof.formats.errors import RefusedError, unsupported
from lvproof.kernel.terms import (
    Binary,
    Call,
    Constant,
    FunctionName,
    Name,
    Negative,
    Number,
    Operator,
    Term,
)

NAME_PATTERN = r"[A-Za-z_][A-Za-z0-9_]*"
_GRAMMAR = rf"""
?sum: product | sum (PLUS | MINUS) product -> binary
?product: signed | product (STAR | SLASH) signed -> binary
?signed: power | "-" signed -> negative | "+" signed
?power: atom | power POWER exponent -> raised
?exponent: atom | "-" atom -> negative
?atom: NUMBER | NAME | NAME "(" sum ("," sum)* ")" -> call | "(" sum ")" -> group
PLUS: "+"
MINUS: "-"
STAR: "*"
SLASH: "/"
POWER: "^" | "**"
NUMBER: /{NUMBER_PATTERN}/
NAME: /{NAME_PATTERN}/
%ignore /\s+/
"""
_FUNCTIONS = {"ln", "log", "log10", "exp", "sqrt", "abs"}
_FUNCTIONS |= {"sin", "cos", "tan", "sinh", "cosh", "tanh"}
_UNSUPPORTED = {
    name: f"{description} ({name})"
    for description, names in {
        "a step function": "heav sign flr ceil mod",
        "a piecewise function": "if min max not",
        "a delay": "delay del_shft",
        "a random number": "ran normal poisson",
        "an indexed sum or shift": "sum shift ishift",
        "a special function": "asin acos atan atan2 erf erfc besselj bessely besseli lgamma",
    }.items()
    for name in names.split()
}
# XPPAUT has no `ceil`, though a call of it is surely meant as one.
RESERVED = {"t", "pi", *_FUNCTIONS, *_UNSUPPORTED} - {"ceil"}


@dataclass(frozen=True)
class Declaration:
    """A name as it was first spelled, and its number of arguments."""

    spelling: str
    arity: int = 0


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="sum", parser="lalr")


def read_formula(text: str, scope: Mapping[str, Declaration], line: int, notes: list[str]) -> Term:
    """`scope` is keyed by names in lower case."""
    for name in re.findall(rf"\b({NAME_PATTERN})\s*\(", text.lower()):
        if name in _UNSUPPORTED and name not in scope:
            raise unsupported(_UNSUPPORTED[name], line)
    if comparison := re.search(r"[<>=!]=|[<>&|]", text):
        raise unsupported(f"a step function (the comparison {comparison[0]})", line)
    try:
        tree = _parser().parse(text)
    except UnexpectedInput as error:
        raise RefusedError(f"cannot read the formula {text.strip()[:80]!r}", line) from error

    def build(node: Tree[Token] | Token) -> Term:
        if isinstance(node, Token):
            return literal(node, line) if node.type == "NUMBER" else _named(node, [], scope, line)
        first, *rest = node.children
        if node.data == "negative":
            return Negative(build(first))
        if node.data == "group":
            return build(first)
        if node.data == "raised" and isinstance(first, Tree) and first.data == "raised":
            notes.append(f"As in XPPAUT, a^b^c on line {line} is (a^b)^c.")
        if node.data == "call":
            return _named(str(first), [build(child) for child in rest], scope, line)
        operator = cast(Operator, str(rest[0]).replace("**", "^"))
        return Binary(operator, build(first), build(rest[1]))

    return build(tree)


def _named(name: str, arguments: list[Term], scope: Mapping[str, Declaration], line: int) -> Term:
    key = name.lower()
    if key in scope:
        arity = scope[key].arity
    elif key == "t":
        raise unsupported("explicit time (t)", line)
    elif key == "pi" or key in _FUNCTIONS:
        arity = int(key != "pi")
    else:
        raise RefusedError(f"{name} is not declared; add a line such as `par {name}=1`", line)
    if len(arguments) != arity:
        raise RefusedError(f"{name} takes {arity} argument(s), not {len(arguments)}", line)
    if key in scope:
        return use(scope[key].spelling, arguments) if arity else Name(scope[key].spelling)
    if key == "pi":
        return Constant("pi")
    if key == "log10":
        return logarithm(arguments[0], Number(Fraction(10)))
    return Call(cast(FunctionName, "ln" if key == "log" else key), arguments[0])
