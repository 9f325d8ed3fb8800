"""Factorisation over ℚ, remembered from one lemma to the next.

A polynomial's factors do not depend on what its generators stand for, so all rings with the same
number of generators may share one table.
"""

from __future__ import annotations

from functools import cached_property
from math import lcm

from flint import fmpq, fmpq_mpoly_ctx

from lvproof.kernel.algebra.ratio import (
    MAX_DEGREE,
    Monomial,
    Poly,
    Rational,
    generators_of,
    terms_of,
)
from lvproof.kernel.errors import Rejected

# A table that holds this many characters of polynomials is not given to further rings.
MAX_REMEMBERED = 1 << 22


class Factor:
    """An irreducible polynomial. A table makes one object for each, so `is` compares them."""

    def __init__(self, poly: Poly, text: str) -> None:
        self.poly = poly
        self.rank = len(poly), text
        self.generators = generators_of(poly)
        self.is_generator = len(poly) == 1

    @cached_property
    def terms(self) -> list[tuple[Rational, Monomial]]:
        return terms_of(self.poly)


Powers = tuple[tuple[Factor, int], ...]


class FactorTable:
    def __init__(self, width: int) -> None:
        self.context = fmpq_mpoly_ctx.get(("g", width), "lex")
        self.size = 0
        # FLINT's polynomials have no hash. Their text stands in for one, and is never parsed.
        self._factors: dict[str, Factor] = {}
        self._factorisations: dict[str, tuple[Rational, Powers]] = {}

    def intern(self, poly: Poly) -> Factor:
        key = str(poly)
        if key not in self._factors:
            self._factors[key] = Factor(poly, key)
        return self._factors[key]

    def factor(self, poly: Poly) -> tuple[Rational, Powers]:
        if poly.is_constant():
            return (fmpq(0) if poly.is_zero() else poly.leading_coefficient()), ()
        key = str(poly)
        if key not in self._factorisations:
            if poly.total_degree() > MAX_DEGREE and max(poly.degrees()) > MAX_DEGREE:
                raise Rejected(f"an exponent is larger than {MAX_DEGREE}")
            powers = tuple(sorted(self._powers(poly), key=lambda pair: pair[0].rank))
            content = poly.leading_coefficient()
            for factor, power in powers:
                content /= factor.poly.leading_coefficient() ** power
            self._factorisations[key] = content, powers
            self.size += len(key)
        return self._factorisations[key]

    def _powers(self, poly: Poly) -> Powers:
        """FLINT's general method is slow with many generators, and seldom needed."""
        monomial = poly.term_content()
        if not monomial.is_one():
            ((_, exponents),) = terms_of(monomial)
            units = tuple((self.intern(self.context.gen(i)), power) for i, power in exponents)
            return units + self.factor(poly / monomial)[1]
        degrees = poly.degrees()
        if 1 not in degrees:
            return tuple((self.intern(part), int(power)) for part, power in poly.factor()[1])
        # a·t + b is gcd(a, b) times an irreducible polynomial, which alone holds t.
        common = poly.gcd(poly.derivative(degrees.index(1)))
        return (*self.factor(common)[1], (self.intern(_primitive(poly / common)), 1))


def _primitive(poly: Poly) -> Poly:
    """The multiple with coprime whole coefficients, the first positive, as FLINT gives factors."""
    monic = poly / poly.leading_coefficient()
    return monic * lcm(*(int(coefficient.q) for coefficient in monic.coeffs()))


_TABLES: dict[int, FactorTable] = {}


def shared_table(width: int) -> FactorTable:
    if width not in _TABLES or _TABLES[width].size > MAX_REMEMBERED:
        _TABLES[width] = FactorTable(width)
    return _TABLES[width]
