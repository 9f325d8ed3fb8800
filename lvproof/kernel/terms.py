"""Expressions and formulas exactly as written, with names resolved and nothing simplified.

Where a text is defined depends on how it is written (`x/x` has no value at 0), so the kernel
starts from these trees and not from sympy's.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

Operator = Literal["+", "-", "*", "/", "^"]
Relation = Literal["=", "!=", "<", "<=", ">", ">="]
FunctionName = Literal["ln", "exp", "sqrt", "sin", "cos", "tan", "abs", "sinh", "cosh", "tanh"]


@dataclass(frozen=True)
class Number:
    """A non-negative literal. `spelling` keeps `0.88` from being shown as 22/25."""

    value: Fraction
    spelling: str = field(default="", compare=False)


@dataclass(frozen=True)
class Name:
    """A parameter, a state variable, or the index of a family of equilibria."""

    name: str


@dataclass(frozen=True)
class Constant:
    """π, Euler's number or the imaginary unit, where the user has not taken the name."""

    name: Literal["pi", "e", "i"]


@dataclass(frozen=True)
class Negative:
    operand: Term


@dataclass(frozen=True)
class Binary:
    operator: Operator
    left: Term
    right: Term


@dataclass(frozen=True)
class Call:
    function: FunctionName
    operand: Term


@dataclass(frozen=True)
class Rate:
    """`dt(operand)`: the derivative along the flow."""

    operand: Term


@dataclass(frozen=True)
class Partial:
    """`diff(operand, variable)`."""

    operand: Term
    variable: str


@dataclass(frozen=True)
class Abbreviation:
    """A use of a `let`. It means `body`, which has the arguments already put in."""

    name: str
    arguments: tuple[Term, ...]
    body: Term


Term = Number | Name | Constant | Negative | Binary | Call | Rate | Partial | Abbreviation


@dataclass(frozen=True)
class Comparison:
    """A chain such as `0 < x <= 1`: one more term than relations."""

    terms: tuple[Term, ...]
    relations: tuple[Relation, ...]


@dataclass(frozen=True)
class Negation:
    operand: Condition


@dataclass(frozen=True)
class Conjunction:
    parts: tuple[Condition, ...]


@dataclass(frozen=True)
class Disjunction:
    parts: tuple[Condition, ...]


@dataclass(frozen=True)
class Implication:
    premise: Condition
    conclusion: Condition


Condition = Comparison | Negation | Conjunction | Disjunction | Implication
