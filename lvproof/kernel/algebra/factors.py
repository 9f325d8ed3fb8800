"""Factorisation over ℚ, remembered from one lemma to the next.

A polynomial's factors do not depend on what its generators stand for, so all rings with the same
number of generators may share one table.
"""

from __future__ import annotations

from functools import cached_property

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

    def __init__(self, poly: Poly) -> None:
        self.poly = poly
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
        self._factors: dict[str, Factor] = {}
        self._factorisations: dict[str, tuple[Rational, Powers]] = {}

    def intern(self, poly: Poly) -> Factor:
        key = str(poly)
        if key not in self._factors:
            self._factors[key] = Factor(poly)
        return self._factors[key]

    def factor(self, poly: Poly) -> tuple[Rational, Powers]:
        if poly.is_constant():
            return (fmpq(0) if poly.is_zero() else poly.leading_coefficient()), ()
        key = str(poly)
        if key not in self._factorisations:
            if poly.total_degree() > MAX_DEGREE and max(poly.degrees()) > MAX_DEGREE:
                raise Rejected(f"an exponent is larger than {MAX_DEGREE}")
            content, parts = poly.factor()
            powers = tuple((self.intern(part), int(power)) for part, power in parts)
            self._factorisations[key] = fmpq(content), powers
            self.size += len(key)
        return self._factorisations[key]


_TABLES: dict[int, FactorTable] = {}


def shared_table(width: int) -> FactorTable:
    if width not in _TABLES or _TABLES[width].size > MAX_REMEMBERED:
        _TABLES[width] = FactorTable(width)
    return _TABLES[width]
