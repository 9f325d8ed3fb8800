"""A polynomial ring whose generators are symbols and values of elementary functions.

Each generator denotes a real number at every point. Where its usual meaning fails, because one
of its `hazards` is zero, a logarithm is 0 and the argument of `exp`, `sin` or `cos` is taken as 0.
The argument of a root is a polynomial in other generators, so it always has a value.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

from flint import fmpq, fmpq_mpoly_ctx

from lvproof.kernel.algebra.ratio import (
    MAX_DEGREE,
    Monomial,
    Poly,
    Ratio,
    Rational,
    generators_of,
    terms_of,
)
from lvproof.kernel.errors import Rejected

Kind = Literal["symbol", "pi", "algebraic", "log", "root", "exp", "sin", "cos"]

# A polynomial as certificates hold it: coefficients, with generators by name and their powers.
Written = tuple[tuple[Fraction, tuple[tuple[str, int], ...]], ...]


class Factor:
    """An irreducible polynomial. A ring makes one object for each, so `is` compares them."""

    def __init__(self, poly: Poly) -> None:
        self.poly = poly
        self.generators = generators_of(poly)
        self.is_generator = len(poly) == 1

    @cached_property
    def terms(self) -> list[tuple[Rational, Monomial]]:
        return terms_of(self.poly)


Powers = tuple[tuple[Factor, int], ...]


@dataclass(frozen=True, eq=False)
class Generator:
    """With p the `argument`: ln|p|, |p|^(1/order), exp(p/order), sin p or cos p.

    An algebraic generator is the one zero in `interval` of the polynomial with coefficients
    `minimal`. `within` holds its own index and those of all generators in its argument.
    """

    name: str
    index: int
    kind: Kind
    argument: Ratio
    order: int
    within: frozenset[int]
    hazards: tuple[Factor, ...]
    is_constant: bool
    minimal: tuple[Rational, ...] = ()
    interval: tuple[Rational, ...] = ()


class Ring:
    def __init__(self, names: Iterable[str], spare: int) -> None:
        ordered = sorted(names)
        self._context = fmpq_mpoly_ctx.get(("g", len(ordered) + spare), "lex")
        self.zero: Poly = self._context.constant(0)
        self.one: Poly = self._context.constant(1)
        self.generators: list[Generator] = []
        self.by_name: dict[str, Generator] = {}
        self.constant_signs: dict[Factor, frozenset[int]] = {}
        self._factors: dict[str, Factor] = {}
        self._factorisations: dict[str, tuple[Rational, Powers]] = {}
        self._units: list[Factor] = []
        for name in ordered:
            self.symbol(name)

    def poly(self, index: int) -> Poly:
        return self._units[index].poly

    def unit(self, index: int) -> Factor:
        """A generator as a factor."""
        return self._units[index]

    def number(self, value: Rational | int) -> Ratio:
        return Ratio(self.one * value)

    def symbol(self, name: str) -> Generator:
        return self.generator(name, "symbol", Ratio(self.zero))

    def generator(
        self,
        name: str,
        kind: Kind,
        argument: Ratio,
        order: int = 1,
        minimal: tuple[Rational, ...] = (),
        interval: tuple[Rational, ...] = (),
    ) -> Generator:
        if (known := self.by_name.get(name)) is not None:
            tops = [argument.top, -argument.top] if kind in ("log", "root") else [argument.top]
            alike = (known.kind, known.order, known.argument.bottom) == (
                kind,
                order,
                argument.bottom,
            )
            if not alike or known.argument.top not in tops:
                raise Rejected(f"the name {name} stands for two things")
            return known
        index = len(self.generators)
        if order > MAX_DEGREE:
            raise Rejected(f"an exponent has a denominator larger than {MAX_DEGREE}")
        if index == self._context.nvars():
            raise Rejected("too many different function values in one formula")
        inner = self.inside(argument)
        hazards = [*self.hazards(argument)]
        if kind == "log":
            hazards += [factor for factor, _ in self.factor(argument.top)[1]]
        made = Generator(
            name,
            index,
            kind,
            argument,
            order,
            inner | {index},
            tuple(dict.fromkeys(hazards)),
            kind != "symbol" and all(self.generators[i].is_constant for i in inner),
            minimal,
            interval,
        )
        self.generators.append(made)
        self.by_name[name] = made
        self._units.append(self._intern(self._context.gen(index)))
        return made

    def partner(self, generator: Generator) -> Generator:
        """The cosine of a sine's angle, or the sine of a cosine's."""
        kind: Kind = "cos" if generator.kind == "sin" else "sin"
        name = kind + generator.name.removeprefix(generator.kind)
        return self.generator(name, kind, generator.argument)

    def inside(self, value: Ratio) -> frozenset[int]:
        """The generators that a value depends on, at any depth."""
        direct = generators_of(value.top) + generators_of(value.bottom)
        return frozenset().union(*(self.generators[index].within for index in direct))

    def hazards(self, value: Ratio) -> list[Factor]:
        """What must be non-zero for `value` to mean what it looks like."""
        found = [factor for factor, _ in self.factor(value.bottom)[1]]
        for index in sorted(self.inside(value)):
            found += self.generators[index].hazards
        return list(dict.fromkeys(found))

    def is_constant(self, factor: Factor) -> bool:
        return all(self.generators[index].is_constant for index in factor.generators)

    def _intern(self, poly: Poly) -> Factor:
        key = str(poly)
        if key not in self._factors:
            self._factors[key] = Factor(poly)
        return self._factors[key]

    def factor(self, poly: Poly) -> tuple[Rational, Powers]:
        if poly.is_constant():
            return (fmpq(0) if poly.is_zero() else poly.leading_coefficient()), ()
        key = str(poly)
        if key not in self._factorisations:
            if max(poly.degrees()) > MAX_DEGREE:
                raise Rejected(f"an exponent is larger than {MAX_DEGREE}")
            content, parts = poly.factor()
            powers = tuple((self._intern(part), int(power)) for part, power in parts)
            self._factorisations[key] = fmpq(content), powers
        return self._factorisations[key]

    def factor_ratio(self, value: Ratio) -> tuple[Rational, Powers]:
        (top, above), (bottom, below) = self.factor(value.top), self.factor(value.bottom)
        return top / bottom, above + tuple((factor, -power) for factor, power in below)

    def monomial(self, monomial: Monomial) -> Poly:
        product = self.one
        for index, power in monomial:
            product = product * self.poly(index) ** power
        return product

    def write(self, poly: Poly) -> Written:
        terms = (
            (
                Fraction(int(coefficient.p), int(coefficient.q)),
                tuple(sorted((self.generators[index].name, power) for index, power in monomial)),
            )
            for coefficient, monomial in terms_of(poly)
        )
        return tuple(sorted(terms, key=lambda term: term[1]))

    def read(self, written: Written) -> Poly:
        total = self.zero
        for coefficient, powers in written:
            term = self.one * fmpq(coefficient.numerator, coefficient.denominator)
            for name, power in powers:
                if name not in self.by_name or not 0 <= power <= MAX_DEGREE:
                    raise Rejected(f"the formula has no {name}^{power}")
                term = term * self.poly(self.by_name[name].index) ** power
            total = total + term
        return total

    def spell(self, poly: Poly, *, up_to_sign: bool = False) -> str:
        """A text for a polynomial that does not depend on the order of the generators."""
        written = self.write(poly)
        flip = -1 if up_to_sign and written[0][0] < 0 else 1
        terms = []
        for coefficient, powers in written:
            # Python refuses to print very long integers, and FLINT does not.
            number = fmpq(flip * coefficient.numerator, coefficient.denominator)
            names = [name if power == 1 else f"{name}^{power}" for name, power in powers]
            terms.append("*".join(names if number == 1 and names else [str(number), *names]))
        return " + ".join(terms)
