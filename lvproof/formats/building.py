"""Small constructors for the terms that the readers assemble."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from lvproof.formats.errors import RefusedError
from lvproof.kernel.terms import Abbreviation, Binary, Call, Name, Negative, Number, Term

ZERO, ONE = Number(Fraction(0)), Number(Fraction(1))
NUMBER_PATTERN = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?"
_MOST_DIGITS = 100


def literal(text: str, line: int) -> Term:
    """The exact value of a decimal number."""
    if len(text) > _MOST_DIGITS or not re.fullmatch(f"[+-]?{NUMBER_PATTERN}", text):
        raise RefusedError(f"{text[:40]!r} is not a finite decimal number", line)
    digits = text.lstrip("+-").lower()
    spelling = re.sub(r"(?<=e)\+?(-?)0*(?=\d)", r"\1", digits)
    spelling = re.sub(r"^\.", "0.", re.sub(r"(?<=\d)\.0*(?=e|$)", "", spelling))
    number = Number(Fraction(digits), spelling)
    return Negative(number) if text.startswith("-") and number.value else number


def use(name: str, arguments: Iterable[Term]) -> Term:
    """A call of a function that becomes a `let`. Reading the `.lv` text supplies the body."""
    return Abbreviation(name, tuple(arguments), ZERO)


def logarithm(operand: Term, base: Term) -> Term:
    return Binary("/", Call("ln", operand), Call("ln", base))


def times(left: Term, right: Term) -> Term:
    """The product, grouped to the left so that it prints without brackets."""
    if isinstance(right, Binary) and right.operator in "*/":
        return Binary(right.operator, times(left, right.left), right.right)
    return Binary("*", left, right)


def names_used(term: Term) -> Iterator[str]:
    match term:
        case Name(name):
            yield name
        case Negative(operand) | Call(_, operand):
            yield from names_used(operand)
        case Binary(_, left, right):
            yield from names_used(left)
            yield from names_used(right)
        case Abbreviation(name, arguments):
            yield name
            for argument in arguments:
                yield from names_used(argument)


def renamed(term: Term, names: dict[str, str]) -> Term:
    match term:
        case Name(name):
            return Name(names.get(name, name))
        case Negative(operand):
            return Negative(renamed(operand, names))
        case Call(function, operand):
            return Call(function, renamed(operand, names))
        case Binary(operator, left, right):
            return Binary(operator, renamed(left, names), renamed(right, names))
        case Abbreviation(name, arguments):
            return use(names.get(name, name), (renamed(part, names) for part in arguments))
    return term


def unused_name(name: str, taken: Iterable[str]) -> str:
    taken = set(taken)
    while name in taken:
        name += "_"
    return name
