"""A polynomial ring whose generators are symbols and values of elementary functions.

Each generator denotes a real number at every point. Where its usual meaning fails, because one
of its `hazards` is zero, a logarithm is 0 and the argument of `exp`, `sin` or `cos` is taken as 0.
The argument of a root is a polynomial in other generators, so it always has a value.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Literal

from flint import fmpq

from lvproof.kernel.algebra.factors import Factor as Factor
from lvproof.kernel.algebra.factors import FactorTable, shared_table
from lvproof.kernel.algebra.factors import Powers as Powers
from lvproof.kernel.algebra.ratio import (
    MAX_DEGREE,
    Monomial,
    Poly,
    Ratio,
    Rational,
    generators_of,
    spell_number,
    terms_of,
)
from lvproof.kernel.errors import Rejected

Kind = Literal["symbol", "pi", "algebraic", "log", "root", "exp", "sin", "cos"]

# A polynomial as certificates hold it: coefficients, with generators by name and their powers.
Written = tuple[tuple[Fraction, tuple[tuple[str, int], ...]], ...]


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


@lru_cache(maxsize=256)
def _symbols(
    table: FactorTable, names: tuple[str, ...]
) -> tuple[tuple[Generator, ...], tuple[Factor, ...]]:
    """The first generators of a ring, and the same as factors."""
    nothing = Ratio(table.context.constant(0))
    symbols = tuple(
        Generator(name, index, "symbol", nothing, 1, frozenset({index}), (), is_constant=False)
        for index, name in enumerate(names)
    )
    return symbols, tuple(table.intern(table.context.gen(index)) for index in range(len(names)))


class Ring:
    def __init__(self, names: Iterable[str], spare: int) -> None:
        self.names = ordered = tuple(sorted(set(names)))
        self.table = shared_table(len(ordered) + spare)
        self._context = self.table.context
        self.zero: Poly = self._context.constant(0)
        self.one: Poly = self._context.constant(1)
        symbols, units = _symbols(self.table, ordered)
        self.generators = list(symbols)
        self.by_name = dict(zip(ordered, symbols, strict=True))
        self.constant_signs: dict[Factor, frozenset[int]] = {}
        self._units = list(units)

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
        self._units.append(self.table.intern(self._context.gen(index)))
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
        # The symbols come first, so the first generator nearly always settles it.
        if factor.generators and not self.generators[factor.generators[0]].is_constant:
            return False
        return all(self.generators[index].is_constant for index in factor.generators)

    def factor(self, poly: Poly) -> tuple[Rational, Powers]:
        return self.table.factor(poly)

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
            number = fmpq(flip * coefficient.numerator, coefficient.denominator)
            names = [name if power == 1 else f"{name}^{power}" for name, power in powers]
            terms.append(
                "*".join(names if number == 1 and names else [spell_number(number), *names])
            )
        return " + ".join(terms)
