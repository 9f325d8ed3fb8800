"""The reproduction number, as the spectral radius of the next-generation matrix."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import comb

import sympy
from sympy import Expr, Symbol

from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import characteristic_factors, determinant, tidy
from lvproof.kernel.context import Context
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import Formula, all_zero, any_of, at, both, compare
from lvproof.kernel.meaning import Truth, every, exactly
from lvproof.kernel.record import Role
from lvproof.kernel.system import Matrix, System, dot, partial
from lvproof.kernel.thresholds.requirements import Requirement
from lvproof.kernel.thresholds.resolvent import ZERO, Resolvent


class Generations:
    """F is `new`, V is `transfers` and F·V⁻¹ is `matrix`, wherever the rates are smooth at P."""

    def __init__(self, system: System, statement: claims.ReproductionNumber) -> None:
        self.system = system
        self.infected = tuple(Symbol(name) for name, _ in statement.infections)
        if not self.infected or len(system.state & set(self.infected)) < len(self.infected):
            raise Rejected("the infected variables must be state variables, all different")
        self._rates = tuple(rate for _, rate in statement.infections)
        self.place = system.place(system.point(statement.point)[0])

    @cached_property
    def differentiable(self) -> Truth:
        system, meaning = self.system, self.system.meaning
        known = every([system.has_field, *(meaning.value(rate).defined for rate in self._rates)])
        regular = both(system.analytic, *(meaning.regular(r, system.state) for r in self._rates))
        return system.truth_at(Truth(regular, known.possible), tuple(self.place.values()))

    @cached_property
    def new(self) -> Matrix:
        return self._jacobian([self.system.meaning.value(r).expression for r in self._rates])

    @cached_property
    def transfers(self) -> Matrix:
        field = dict(zip(self.system.variables, self.system.field, strict=True))
        gains = (self.system.meaning.value(rate).expression for rate in self._rates)
        return self._jacobian([g - field[x] for g, x in zip(gains, self.infected, strict=True)])

    @cached_property
    def minors(self) -> list[Expr]:
        """The leading principal minors of V."""
        sizes = range(1, len(self.infected) + 1)
        return [determinant([row[:size] for row in self.transfers[:size]]) for size in sizes]

    @cached_property
    def matrix(self) -> Matrix:
        """Right where V is invertible."""
        resolvent, places = Resolvent(self.transfers), range(len(self.infected))
        scale = -resolvent.determinant(ZERO).real
        columns = [[resolvent.cofactor(i, j, ZERO).real for i in places] for j in places]
        return tuple(tuple(tidy(dot(row, c) / scale) for c in columns) for row in self.new)

    def shifted(self, value: Expr) -> list[list[Expr]]:
        """Each factor of the characteristic polynomial in powers of λ − value, lowest first."""
        return [_shifted(monic[::-1], value) for monic, _ in characteristic_factors(self.matrix)]

    def _jacobian(self, rates: list[Expr]) -> Matrix:
        return tuple(
            tuple(tidy(at(partial(rate, x), self.place)) for x in self.infected) for rate in rates
        )


def _shifted(rising: list[Expr], value: Expr) -> list[Expr]:
    size = len(rising)
    return [
        tidy(sympy.Add(*(comb(n, k) * rising[n] * value ** (n - k) for n in range(k, size))))
        for k in range(size)
    ]


@dataclass(frozen=True)
class NextGeneration:
    """Let P be an equilibrium, with the infected variables 0, at which the field and the rates of
    infection are analytic. Let F have no negative entry, and V no positive one off its diagonal.

    The eigenvalues of V have positive real parts just if its leading principal minors are positive,
    and then F·V⁻¹ has no negative entry. By Perron and Frobenius its spectral radius is its largest
    real eigenvalue, and no eigenvalue has a larger real part. So r is that radius just if r is an
    eigenvalue and no real factor of the characteristic polynomial has a negative coefficient in
    powers of λ − r.
    """

    def requirements(self, _: Context, system: System, __: Formula) -> Iterator[Requirement]:
        statement = system.claim.statement
        if not isinstance(statement, claims.ReproductionNumber):
            raise Rejected("this rule is about reproduction numbers")
        found, value = Generations(system, statement), system.meaning.value(statement.value)
        system.require_constant(value.expression, value.defined.sure, value.defined.possible)
        system.require_declared(value.expression)
        yield Requirement(Role.EQUILIBRIUM, system.equilibrium(statement.point)[1])
        yield Requirement(Role.DEFINED, value.defined)
        yield Requirement(
            Role.UNINFECTED, exactly(all_zero(found.place[x] for x in found.infected))
        )
        yield Requirement(Role.ANALYTIC, found.differentiable)
        for row in found.new:
            yield from (Requirement.sign(Role.INFECTIONS, entry, ">=") for entry in row)
        for i, row in enumerate(found.transfers):
            yield from (Requirement.sign(Role.TRANSFERS, e, "<=") for e in row[:i] + row[i + 1 :])
        yield from (Requirement.sign(Role.REMOVAL, minor, ">") for minor in found.minors)
        factors = found.shifted(value.expression)
        is_root = any_of(compare(factor[0], "=") for factor in factors)
        yield Requirement(Role.EIGENVALUE, exactly(is_root))
        for factor in factors:
            yield from (Requirement.sign(Role.DOMINANT, c, ">=") for c in factor[:-1])
