"""Measures terms as they are built, and refuses those past the limits."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from lvproof.kernel.terms import (
    Abbreviation,
    Binary,
    Call,
    Constant,
    Name,
    Negative,
    Number,
    Operator,
    Partial,
    Rate,
    Term,
)
from lvproof.language import limits
from lvproof.language.diagnostics import Mistake
from lvproof.language.mathematics.estimates import Estimator
from lvproof.language.parsing.syntax import too_deep
from lvproof.language.trees import long_sum, subterms

AnyTerm = TypeVar("AnyTerm", bound=Term)
LARGEST = 10**limits.DIGITS
LEVEL: dict[Operator, int] = {"+": 0, "-": 0, "*": 1, "/": 1, "^": 2}


@dataclass(frozen=True, slots=True)
class Measure:
    """Facts about a term with each `let` expanded.

    `nesting` is `depth` with a whole sum or product counted once. `power` is the product of
    the exponents around any one leaf. `value` is known for rational arithmetic on literals.
    """

    size: int
    depth: int
    nesting: int
    names: frozenset[str]
    has_rate: bool
    has_imaginary: bool
    power: Fraction | int
    value: Fraction | None


class Builder:
    def __init__(self) -> None:
        # Keyed by identity, as hashing walks the whole tree. The entry keeps its term alive.
        self._known: dict[int, tuple[Term, Measure]] = {}
        self._steps = 0
        self._estimator = Estimator()

    def count_expansion_step(self, offset: int) -> None:
        self._steps += 1
        if self._steps > limits.EXPANSION_STEPS:
            message = f"expanding takes more than the limit of {limits.EXPANSION_STEPS:,} steps"
            raise Mistake(offset, message, "use fewer levels of `let`")

    def checked(self, term: AnyTerm, offset: int) -> AnyTerm:
        self.measure(term, offset)
        return term

    def binary(self, operator: Operator, left: Term, right: Term, offset: int) -> Term:
        return self.checked(Binary(operator, left, right), offset)

    def sum(self, terms: Sequence[tuple[Operator, Term]], offset: int) -> Term:
        return self.checked(long_sum(terms), offset)

    def measure(self, term: Term, offset: int = 0) -> Measure:
        if known := self._known.get(id(term)):
            return known[1]
        parts = [self.measure(part, offset) for part in subterms(term)]
        measure = _combined(term, parts, offset)
        if self._hides_large_exponent(term, parts):
            raise _exponent_too_large(offset)
        if measure.nesting > limits.NESTING:
            raise too_deep(offset)
        if measure.depth > limits.TERM_DEPTH:
            message = f"operations follow one another beyond the limit of {limits.TERM_DEPTH}"
            raise Mistake(offset, message, "bracket a long product into shorter ones")
        if measure.size > limits.TERM_SIZE:
            message = f"written out, this has more than the limit of {limits.TERM_SIZE:,} symbols"
            raise Mistake(offset, message, "use fewer levels of `let`")
        self._known[id(term)] = term, measure
        return measure

    def _hides_large_exponent(self, term: Term, parts: list[Measure]) -> bool:
        if not isinstance(term, Binary) or term.operator != "^" or parts[1].value is not None:
            return False
        # Powers of e are never multiplied out.
        if term.left == Constant("e"):
            return False
        return parts[0].power * self._estimator.constant_size(term.right) > limits.EXPONENT


def _combined(term: Term, parts: list[Measure], offset: int) -> Measure:
    if not parts:
        names = frozenset([term.name] if isinstance(term, Name) else [])
        value = term.value if isinstance(term, Number) else None
        return Measure(1, 0, 0, names, False, term == Constant("i"), 1, value)
    size = 1 + sum(part.size for part in parts)
    depth = 1 + max(part.depth for part in parts)
    first, last = parts[0], parts[-1]
    nesting = 1 + max(part.nesting for part in parts)
    names, power, value = last.names, last.power, None
    has_rate, has_imaginary = last.has_rate or isinstance(term, Rate), last.has_imaginary
    if isinstance(term, Abbreviation):
        value, nesting = last.value, nesting - 1
    elif isinstance(term, Call) and term.function == "abs" and last.value is not None:
        value = abs(last.value)
    elif isinstance(term, Partial):
        names |= {term.variable}
    elif isinstance(term, Negative) and last.value is not None:
        value = -last.value
    elif isinstance(term, Binary):
        names = first.names if names <= first.names else names | first.names
        has_rate, has_imaginary = has_rate or first.has_rate, has_imaginary or first.has_imaginary
        power = max(first.power, power)
        level = LEVEL[term.operator]
        if level < 2 and isinstance(term.left, Binary) and LEVEL[term.left.operator] == level:
            nesting = max(first.nesting, 1 + last.nesting)
        if term.operator == "^" and last.value is not None:
            power = first.power * max(Fraction(1), abs(last.value))
            if power > limits.EXPONENT:
                raise _exponent_too_large(offset)
        if first.value is not None and last.value is not None:
            value = _arithmetic(term.operator, first.value, last.value, offset)
    return Measure(size, depth, nesting, names, has_rate, has_imaginary, power, value)


def _arithmetic(
    operator: Operator, left: Fraction, right: Fraction, offset: int
) -> Fraction | None:
    if operator == "^":
        if (_height(left).bit_length() - 1) * abs(right) > LARGEST.bit_length():
            raise _too_many_digits(offset)
        if right.denominator != 1 or (left == 0 and right < 0):
            return None
        value = left**right.numerator
    elif operator == "/":
        if right == 0:
            return None
        value = left / right
    else:
        value = left * right if operator == "*" else left + (right if operator == "+" else -right)
    if _height(value) >= LARGEST:
        raise _too_many_digits(offset)
    return value


def _height(value: Fraction) -> int:
    return max(abs(value.numerator), value.denominator)


def read_number(text: str, offset: int) -> Number:
    if text.isdigit() and len(text) <= limits.DIGITS:
        return Number(Fraction(int(text)), text)
    digits, _, exponent = text.lower().partition("e")
    if len(text) > limits.DIGITS or len(digits) + abs(int(exponent or 0)) > limits.DIGITS:
        raise _too_many_digits(offset)
    spelling = ("0" if digits[0] == "." else "") + digits.rstrip(".")
    return Number(Fraction(text), f"{spelling}e{exponent}" if exponent else spelling)


def _exponent_too_large(offset: int) -> Mistake:
    message = f"this exponent is beyond the limit of {limits.EXPONENT:,}"
    return Mistake(offset, message, "use a parameter for it, with a bound")


def _too_many_digits(offset: int) -> Mistake:
    message = f"this number has more digits than the limit of {limits.DIGITS:,}"
    return Mistake(offset, message, "use a parameter for it, with a bound")
