"""Tests of statements about the Jacobian matrix and its eigenvalues."""

from __future__ import annotations

from random import Random

from mpmath import iv, mp

from lvproof.kernel import claims
from lvproof.kernel.terms import Condition, Partial
from lvproof.numerics.crosscheck.evaluation import Site
from lvproof.numerics.crosscheck.intervals import (
    Interval,
    Unclear,
    accuracy,
    middle,
    power_of_two,
    size,
    width,
)
from lvproof.numerics.crosscheck.logic import (
    Truth,
    all_true,
    all_zero,
    holds_all_around,
    negated,
)

Matrix = list[list[Interval]]
_DIRECTIONS_INTO_THE_REGION = 16
_WIDEST_ZERO_BITS = 32


def at_rest(site: Site) -> Truth:
    return all_zero(site, site.field())


def jacobian_matches(site: Site, statement: claims.Jacobian) -> Truth:
    if statement.point is not None:
        site = site.at(statement.point)
    stated = [site.value(entry) for row in statement.rows for entry in row]
    entries = [entry for row in _jacobian(site) for entry in row]
    return all_zero(site, (a - b for a, b in zip(entries, stated, strict=True)))


def eigenvalues_match(site: Site, statement: claims.Eigenvalues) -> Truth:
    """Compares tr Jᵏ with Σλᵏ for k up to n, which stays accurate for repeated eigenvalues."""
    site = site.at(statement.point)
    matrix, values = _jacobian(site), [site.value(term) for term in statement.values]
    scale = max(1, *(size(entry) for row in matrix for entry in row))
    matrix = [[entry / scale for entry in row] for row in matrix]
    power, gaps = matrix, []
    for exponent in range(1, len(matrix) + 1):
        trace = sum(row[index] for index, row in enumerate(power))
        gaps.append(trace - sum((value / scale) ** exponent for value in values))
        power = [_apply(list(zip(*matrix, strict=True)), row) for row in power]
    return all_zero(site, gaps)


def eigenvector_matches(site: Site, statement: claims.Eigenvector) -> Truth:
    site = site.at(statement.point)
    value, vector = site.value(statement.value), [site.value(term) for term in statement.vector]
    image = _apply(_jacobian(site), vector)
    gaps = (mapped - value * entry for mapped, entry in zip(image, vector, strict=True))
    return all_true((negated(all_zero(site, vector)), all_zero(site, gaps)))


def hyperbolicity_matches(site: Site, statement: claims.Manifolds | claims.Saddle) -> Truth:
    site = site.at(statement.point)
    if not (resting := at_rest(site)):
        return resting
    stable, unstable, center = _count_by_half_plane(site)
    if isinstance(statement, claims.Saddle):
        return stable > 0 and unstable > 0 and center == 0
    return (stable, unstable, center) == (statement.stable, statement.unstable, statement.center)


def linearisation_allows(
    site: Site, statement: claims.Stability | claims.Center, region: tuple[Condition, ...]
) -> Truth:
    """Whether the point is an equilibrium whose spectrum does not contradict the statement."""
    site = site.at(statement.point)
    if isinstance(statement, claims.Stability) and holds_all_around(site, *region) is False:
        return False
    if not (resting := at_rest(site)):
        return resting
    try:
        stable, unstable, center = _count_by_half_plane(site)
    except Unclear:
        return True if site.is_moderate else None
    if isinstance(statement, claims.Center):
        return stable == unstable == 0
    if statement.kind == "unstable":
        return unstable + center > 0
    # A region without interior may lie in the stable manifold of a saddle.
    return unstable == 0 or not _has_interior_nearby(site, region)


def is_critical(site: Site, statement: claims.Bifurcation) -> Truth:
    site = site.at(statement.point)
    if not (resting := at_rest(site)):
        return resting
    return _count_by_half_plane(site)[2] == (2 if statement.kind == "hopf" else 1)


def radius_matches(site: Site, statement: claims.ReproductionNumber) -> Truth:
    site, infected = site.at(statement.point), [name for name, _ in statement.infections]
    if not (resting := at_rest(site)):
        return resting
    field = dict(zip(site.model.variables, site.model.rates, strict=True))
    new, whole = (
        mp.matrix([[middle(site.value(Partial(rate, x))) for x in infected] for rate in rates])
        for rates in ([rate for _, rate in statement.infections], [field[x] for x in infected])
    )
    try:
        matrix = new * mp.inverse(new - whole)
        values = mp.eig(matrix, right=False) if len(infected) > 1 else [matrix[0, 0]]
    except (RuntimeError, ZeroDivisionError) as failure:
        raise Unclear from failure
    # A Jordan block spreads a rounding error to its root.
    doubt = (1 + mp.norm(matrix, 1)) * power_of_two(-accuracy() // (4 * len(infected)))
    return bool(abs(max(map(abs, values)) - middle(site.value(statement.value))) <= doubt)


def _jacobian(site: Site) -> Matrix:
    model = site.model
    return [[site.value(Partial(rate, name)) for name in model.variables] for rate in model.rates]


def _apply(matrix: Matrix | list[tuple[Interval, ...]], vector: list[Interval]) -> list[Interval]:
    return [sum(a * b for a, b in zip(row, vector, strict=True)) for row in matrix]


def _count_by_half_plane(site: Site) -> tuple[int, int, int]:
    """How many eigenvalues have a negative, a positive and a zero real part."""
    matrix = _jacobian(site)
    order = len(matrix)
    entries = [entry for row in matrix for entry in row]
    # Elsner's bound on how far eigenvalues move, which allows for a Jordan block.
    norm = 2 * order * max(map(size, entries))
    error = order * max(map(width, entries)) + norm * power_of_two(-accuracy())
    doubt = 2 * order * norm * mp.root(error / norm, order)
    centres = mp.matrix([[middle(entry) for entry in row] for row in matrix])
    try:
        values = mp.eig(centres, right=False) if order > 1 else [centres[0, 0]]
    except RuntimeError as failure:  # The QR iteration did not converge.
        raise Unclear from failure
    stable = sum(value.real < -doubt for value in values)
    unstable = sum(value.real > doubt for value in values)
    center = order - stable - unstable
    if center and not (site.is_moderate and doubt < power_of_two(-_WIDEST_ZERO_BITS)):
        raise Unclear
    return stable, unstable, center


def _has_interior_nearby(site: Site, region: tuple[Condition, ...]) -> bool:
    names, random = site.model.variables, Random(0)
    distance = iv.mpf(power_of_two(-accuracy() // 4))
    for attempt in range(_DIRECTIONS_INTO_THE_REGION):
        lowest = -1 if attempt % 4 else 0
        moved = {name: site.values[name] + distance * random.uniform(lowest, 1) for name in names}
        if holds_all_around(site.extended(moved), *region):
            return True
    return False
