"""Plans for large Lotka–Volterra communities, which need nothing but linear algebra."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from lvproof.kernel import claims
from lvproof.kernel.communities.reading import Community, community
from lvproof.kernel.communities.rules import CommunityPlan, Diagonal, Faces, Linearised
from lvproof.kernel.errors import Rejected
from lvproof.search.arithmetic.table import Array

# A smaller model gets a proof that shows its algebra.
FEWEST_SPECIES = 5
DESCENT_STEPS = 400


def community_plans(claim: claims.Claim) -> Iterator[CommunityPlan]:
    if len(claim.model.variables) < FEWEST_SPECIES:
        return
    try:
        system = community(claim)
    except Rejected:
        return
    statement = claim.statement
    if isinstance(statement, claims.Equilibria):
        yield Faces()
    elif isinstance(statement, claims.Stability) and statement.kind == "globally stable":
        yield from diagonal_plans(system)
    else:
        yield Linearised()


def diagonal_plans(system: Community) -> Iterator[Diagonal]:
    for weights in _diagonals(system):
        for grid in (10, 10**6):
            yield Diagonal(tuple(Fraction(round(w * grid), grid) for w in weights / weights.min()))


def _diagonals(system: Community) -> Iterator[Array]:
    """Weights D that seem to make D·A + Aᵀ·D negative definite."""
    matrix = np.array([[float(entry) for entry in row] for row in system.interactions])
    if (np.diag(matrix) >= 0).any():
        return
    ones = np.ones(system.size)
    guesses = [ones]
    comparison = -np.abs(matrix) - 2 * np.diag(np.diag(matrix))
    if np.linalg.cond(comparison) < 1e12:
        # Under diagonal dominance, in any scaling, both are positive and their ratio serves.
        right, left = np.linalg.solve(comparison, ones), np.linalg.solve(comparison.T, ones)
        guesses += [left / right] if min(right.min(), left.min()) > 0 else []
    yield from (weights for weights in guesses if _top(matrix, weights)[0] < 0)
    weights = -1 / np.diag(matrix)
    for step in range(DESCENT_STEPS):
        largest, slope = _top(matrix, weights)
        if largest < 0:
            yield weights
            return
        weights = weights * np.exp(-slope / (np.abs(slope).max() + 1e-300) / (3 + step) ** 0.5)


def _top(matrix: Array, weights: Array) -> tuple[float, Array]:
    """The form's largest eigenvalue, scaled by √D, and its slope in the weights' logarithms."""
    root = np.sqrt(weights)
    scaled = root[:, None] * matrix / root
    values, vectors = np.linalg.eigh(scaled + scaled.T)
    top = vectors[:, -1]
    return float(values[-1]), top * (scaled @ top) - top * (scaled.T @ top)
