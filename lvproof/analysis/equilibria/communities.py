"""Guesses about xᵢ' = xᵢ·(rᵢ + Σⱼ aᵢⱼ·xⱼ) with rational numbers, where a face costs one solve."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import sympy
from flint import fmpq, fmpq_mat
from sympy import Expr, Rational, S, Symbol

from lvproof.analysis.model.scope import Scope
from lvproof.kernel.claims import Behaviour, Claim
from lvproof.kernel.communities.reading import Community, Numbers, Orthant, community, orthant
from lvproof.kernel.communities.rules import count_eigenvalues, face_equilibria
from lvproof.kernel.errors import Rejected
from lvproof.kernel.functions import Ln
from lvproof.kernel.spectrum import Counts
from lvproof.kernel.system import Vector
from lvproof.search.arithmetic.table import Array

# With fewer species, the general methods are quick and say more.
FEWEST_SPECIES = 4
# An eigenvalue this near the imaginary axis, for the size of its matrix, is left to exact methods.
_DOUBT = 1e-9


def community_of(scope: Scope) -> tuple[Community, Orthant] | None:
    """None unless the scope's states are given by signs alone."""
    model = scope.section.model
    if len(model.variables) < FEWEST_SPECIES:
        return None
    # The statement plays no part.
    claim = Claim(model, Behaviour("bounded"), region=scope.names.conditions(scope.on))
    try:
        return community(claim), orthant(claim)
    except Rejected:
        return None


def equilibria(system: Community, region: Orthant) -> list[Vector] | None:
    """Those with fewer species first. None if a face may hold a continuum."""
    try:
        return [_vector(point) for point in face_equilibria(system, region)]
    except Rejected:
        return None


def interior(system: Community) -> Vector | None:
    everyone = list(range(system.size))
    right = fmpq_mat(system.size, 1, [-rate for rate in system.growth])
    try:
        values = tuple(system.block(everyone).solve(right).entries())
    except ZeroDivisionError:
        return None
    return _vector(values) if all(value > 0 for value in values) else None


def guessed_counts(system: Community, points: Iterable[Vector]) -> Iterator[Counts | None]:
    """From floating point, unless an eigenvalue is nearly imaginary."""
    growth, matrix = _floats(system.growth), np.array([*map(_floats, system.interactions)])
    for point in points:
        state = _floats(point)
        with np.errstate(all="ignore"):
            jacobian = np.diag(growth + matrix @ state) + state[:, None] * matrix
        parts = np.linalg.eigvals(jacobian).real if np.isfinite(jacobian).all() else np.zeros(1)
        if np.abs(parts).min() > _DOUBT * np.abs(jacobian).max():
            yield Counts(int((parts < 0).sum()), int((parts > 0).sum()), 0)
        else:
            yield None


def exact_counts(system: Community, point: Vector) -> Counts:
    numbers = tuple(fmpq(x.p, x.q) for x in point)
    return count_eigenvalues(system, numbers, system.per_capita(numbers))


def _floats(numbers: Numbers | Vector) -> Array:
    try:
        return np.array([int(x.p) / int(x.q) for x in numbers])
    except OverflowError:
        return np.full(len(numbers), np.nan)


def volterra(variables: Sequence[Symbol], point: Vector, weights: Sequence[Expr]) -> Expr:
    pieces = zip(variables, point, weights, strict=True)
    return sympy.Add(*(weight * (x - value * Ln(x)) for x, value, weight in pieces))


def _vector(numbers: Numbers) -> Vector:
    return tuple(Rational(int(x.p), int(x.q)) if x else S.Zero for x in numbers)
