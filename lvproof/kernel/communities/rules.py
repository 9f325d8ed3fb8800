"""The rules. An orthant is never empty and has an interior, so no claim here is vacuous."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly

from lvproof.kernel import claims
from lvproof.kernel.communities.reading import (
    Community,
    Numbers,
    Orthant,
    community,
    orthant,
    rational_point,
)
from lvproof.kernel.context import Context
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Spectrum
from lvproof.kernel.formulas import TRUE
from lvproof.kernel.spectrum import Counts

MAX_SPECIES_FOR_FACES = 16
AtAPoint = claims.Equilibrium | claims.Manifolds | claims.Saddle | claims.Stability


def _need(condition: bool, complaint: str) -> None:
    if not condition:
        raise Rejected(complaint)


def face_equilibria(system: Community, region: Orthant) -> Iterator[Numbers]:
    """Every equilibrium in the region. One at which just the species S are non-zero solves
    A[S, S]·x = −r[S], so each face has at most one unless that system is singular and consistent.
    """
    _need(system.size <= MAX_SPECIES_FOR_FACES, "there are too many faces")
    optional = [index for index in range(system.size) if index not in region.positive]
    for extra in (c for count in range(len(optional) + 1) for c in combinations(optional, count)):
        species = sorted([*region.positive, *extra])
        values = _solve(system, species) if species else []
        if values is not None and all(values):
            found = dict(zip(species, values, strict=True))
            point = tuple(found.get(index, fmpq(0)) for index in range(system.size))
            if region.holds(point):
                yield point


def _solve(system: Community, species: list[int]) -> list[Any] | None:
    block, right = system.block(species), [-system.growth[index] for index in species]
    try:
        return list(block.solve(fmpq_mat(len(species), 1, right)).entries())
    except ZeroDivisionError:
        extended = fmpq_mat([[*row, last] for row, last in zip(block.tolist(), right, strict=True)])
        _need(extended.rank() > block.rank(), "a face may hold a continuum of equilibria")
        return None


@dataclass(frozen=True)
class Faces:
    """The list is exactly what solving each face gives."""

    def check(self, claim: claims.Claim, context: Context) -> None:
        system, statement = community(claim), claim.statement
        if not isinstance(statement, claims.Equilibria):
            raise Rejected("this argument is about a list of equilibria")
        plain = all(not f.indices and f.condition is None for f in statement.families)
        _need(plain, "an entry is conditional or a family")
        listed = {rational_point(family.point, system.size) for family in statement.families}
        _need(listed == set(face_equilibria(system, orthant(claim))), "the list differs")


def _cauchy_index(bottom: Any, top: Any) -> tuple[int, Any]:
    """The index of top/bottom over the real line, and their greatest common divisor."""
    index = 0
    while not top.is_zero():
        if (bottom.degree() - top.degree()) % 2:
            index += 1 if bottom.leading_coefficient() * top.leading_coefficient() > 0 else -1
        bottom, top = top, -(bottom % top)
    return index, bottom


def count_roots(monic: Any) -> Counts:
    """By half-plane, as `spectrum` counts them, for rational coefficients."""
    signed = [c * (-1) ** (k // 2) for k, c in enumerate(reversed(monic.coeffs()))]
    even, odd = (
        fmpq_poly([c if k % 2 == parity else 0 for k, c in enumerate(signed)][::-1])
        for parity in (0, 1)
    )
    (excess, common), center = _cauchy_index(even, odd), 0
    while common.degree() > 0:
        distinct, common = _cauchy_index(common, common.derivative())
        center += distinct
    rest = monic.degree() - center
    return Counts((rest + excess) // 2, (rest - excess) // 2, center)


def _equilibrium(claim: claims.Claim) -> tuple[Community, Numbers, Numbers]:
    """The community, the statement's point, and the growth per head there."""
    system, statement = community(claim), claim.statement
    if not isinstance(statement, AtAPoint):
        raise Rejected("this argument is about one equilibrium")
    point = rational_point(statement.point, system.size)
    rates = system.per_capita(point)
    _need(not any(x * r for x, r in zip(point, rates, strict=True)), "the field is not zero there")
    return system, point, rates


def count_eigenvalues(system: Community, point: Numbers, rates: Numbers) -> Counts:
    """At an equilibrium the Jacobian is block triangular: diag(x)·A on the species present, and
    the growth per head of each absent one."""
    present = [index for index, value in enumerate(point) if value]
    entries = [point[i] * system.interactions[i][j] for i in present for j in present]
    inside = Counts(0, 0, 0)
    if present:
        inside = count_roots(fmpq_mat(len(present), len(present), entries).charpoly())
    absent = [rate for rate, value in zip(rates, point, strict=True) if not value]
    return Counts(
        inside.stable + sum(rate < 0 for rate in absent),
        inside.unstable + sum(rate > 0 for rate in absent),
        inside.center + sum(rate == 0 for rate in absent),
    )


@dataclass(frozen=True)
class Linearised:
    """The counts of eigenvalues at an equilibrium, and what linearisation concludes from them."""

    def check(self, claim: claims.Claim, context: Context) -> None:
        (system, point, rates), statement = _equilibrium(claim), claim.statement
        if isinstance(statement, claims.Equilibrium):
            return
        counts = count_eigenvalues(system, point, rates)
        if isinstance(statement, claims.Manifolds):
            agrees = counts == (statement.stable, statement.unstable, statement.center)
        elif isinstance(statement, claims.Stability):
            _need(orthant(claim).closure_holds(point), "the point is not in the region's closure")
            _need(statement.kind != "globally stable", "linearisation is local")
            unstable = statement.kind == "unstable"
            agrees = counts.unstable > 0 if unstable else counts.stable == system.size
        else:
            agrees = counts.center == 0 and counts.stable > 0 and counts.unstable > 0
        _need(agrees, "the eigenvalues do not give that")
        context.conclude(Spectrum(TRUE, counts))


@dataclass(frozen=True)
class Diagonal:
    """Goh (1977); Takeuchi and Adachi (1980). Let P ≥ 0 be an equilibrium that no absent species
    can invade, and D > 0 diagonal with D·A + Aᵀ·D negative definite. Then P is globally stable
    among the states ≥ 0 at which the species of P are present.
    """

    weights: tuple[Fraction, ...]

    def check(self, claim: claims.Claim, context: Context) -> None:
        (system, point, rates), statement = _equilibrium(claim), claim.statement
        attracts = isinstance(statement, claims.Stability) and statement.kind != "unstable"
        _need(attracts, "this argument is about stability")
        region, everyone = orthant(claim), list(range(system.size))
        _need(len(region.nonnegative) == system.size, "a variable may be negative")
        _need(region.closure_holds(point), "the point has a negative coordinate")
        present = {index for index in everyone if point[index]}
        _need(present <= region.positive, "a species of the point may be absent at the start")
        _need(all(rate <= 0 for rate in rates), "an absent species can invade")
        _need(
            len(self.weights) == system.size and min(self.weights) > 0, "a weight is not positive"
        )
        d = [fmpq(weight.numerator, weight.denominator) for weight in self.weights]
        a = system.interactions
        form = fmpq_mat([[d[i] * a[i][j] + d[j] * a[j][i] for j in everyone] for i in everyone])
        # A symmetric matrix has real eigenvalues, so this says that all are negative.
        _need(all(c > 0 for c in form.charpoly().coeffs()), "the form is not negative definite")


CommunityPlan = Faces | Linearised | Diagonal
