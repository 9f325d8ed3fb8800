"""Terms that may use `i`, as pairs of real expressions."""

from __future__ import annotations

from dataclasses import dataclass

import sympy
from sympy import Expr, S

from lvproof.kernel import terms
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import FALSE, TRUE, Formula, both, compare, either
from lvproof.kernel.functions import Cos, Exp, Sin
from lvproof.kernel.meaning import Meaning, Truth, exactly, mentions, operands, unfold

MAX_POWER = 64


@dataclass(frozen=True)
class Complex:
    real: Expr
    imaginary: Expr = S.Zero

    def __add__(self, other: Complex) -> Complex:
        return Complex(self.real + other.real, self.imaginary + other.imaginary)

    def __neg__(self) -> Complex:
        return Complex(-self.real, -self.imaginary)

    def __mul__(self, other: Complex) -> Complex:
        return Complex(
            self.real * other.real - self.imaginary * other.imaginary,
            self.real * other.imaginary + self.imaginary * other.real,
        )

    def inverse(self) -> Complex:
        size = self.real**2 + self.imaginary**2
        return Complex(self.real / size, -self.imaginary / size)

    def equals(self, other: Complex) -> Formula:
        return both(
            compare(self.real, "=", other.real), compare(self.imaginary, "=", other.imaginary)
        )

    @property
    def nonzero(self) -> Formula:
        return either(compare(self.real, "!="), compare(self.imaginary, "!="))

    @property
    def shown(self) -> Expr:
        return self.real + sympy.I * self.imaginary


def _is_imaginary(term: terms.Term) -> bool:
    return term == terms.Constant("i") or any(map(_is_imaginary, operands(term)))


def complex_value(meaning: Meaning, term: terms.Term) -> tuple[Complex, Truth]:
    """The value of a term, and where it is defined."""
    term = unfold(term)
    if not _is_imaginary(term):
        value = meaning.value(term)
        return Complex(value.expression), value.defined
    if isinstance(term, terms.Constant):
        return Complex(S.Zero, S.One), exactly(TRUE)
    last, known = complex_value(meaning, operands(term)[-1])
    match term:
        case terms.Negative():
            return -last, known
        case terms.Call("exp") | terms.Binary("^", terms.Constant("e")):
            size = Exp(last.real)
            return Complex(size * Cos(last.imaginary), size * Sin(last.imaginary)), known
        case terms.Binary(operator, left, right):
            first, also = complex_value(meaning, left)
            if operator in "+-":
                return first + (last if operator == "+" else -last), also & known
            if operator == "*":
                return first * last, also & known
            if operator == "/":
                return _divide(first, last, also & known)
            whole = last.real.is_Integer and last.imaginary == 0 and not mentions(right, terms.Name)
            if whole and abs(last.real) <= MAX_POWER:
                power = Complex(S.One)
                for _ in range(abs(int(last.real))):
                    power = power * first
                return (
                    (power, also & known)
                    if last.real >= 0
                    else _divide(Complex(S.One), power, also & known)
                )
    raise Rejected(
        "i can only be added, multiplied, divided, raised to a whole power or put in exp"
    )


def _divide(top: Complex, bottom: Complex, known: Truth) -> tuple[Complex, Truth]:
    known = known.then(bottom.nonzero)
    return (Complex(S.Zero) if known.sure == FALSE else top * bottom.inverse()), known
