"""Moves sample points into a set that is too small for any of them to fall in."""

from __future__ import annotations

import numpy as np

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.ring import Factor
from lvproof.search.arithmetic.cloud import Cloud, as_float, present
from lvproof.search.arithmetic.table import SIZE, Array

POINTS = 48
SWEEPS = 60
# An inequality is aimed at with this much to spare, relative to the size of its terms.
MARGIN = 1e-4


def descended(branch: Branch) -> Cloud:
    """A cloud after Newton steps towards each sign that fails, if the branch is polynomial."""
    cloud = Cloud(branch)
    indices = sorted({index for factor in present(branch) for index in factor.generators})
    if not indices or any(branch.ring.generators[index].kind != "symbol" for index in indices):
        return cloud
    rng = np.random.default_rng(0)
    points = rng.normal(size=(POINTS, len(indices))) * np.resize([0.3, 1, 3], (POINTS, 1))
    wanted = [
        (*_table(factor, indices), sum(signs))
        for factor, signs in branch.signs.items()
        if set(factor.generators) <= set(indices) and not {1, -1} <= signs
    ]
    with np.errstate(all="ignore"):
        for _ in range(SWEEPS):
            for coefficients, powers, side in wanted:
                points = _stepped(points, coefficients, powers, side)
    cloud.move_to({i: np.resize(points[:, k], SIZE) for k, i in enumerate(indices)})
    return cloud


def _table(factor: Factor, indices: list[int]) -> tuple[Array, Array]:
    powers = [[dict(monomial).get(index, 0) for index in indices] for _, monomial in factor.terms]
    return np.array([as_float(c) for c, _ in factor.terms]), np.array(powers)


def _stepped(points: Array, coefficients: Array, powers: Array, side: int) -> Array:
    """One step towards the sign `side`, for the points that lack it."""
    terms = coefficients * np.prod(points[:, None, :] ** powers, axis=2)
    excess = terms.sum(axis=1) - side * MARGIN * np.abs(terms).sum(axis=1)
    slope = terms @ powers / points
    # Overshooting reaches the inside of a curved set, which exact steps would only approach.
    step = slope * ((1.3 if side else 1) * excess / (slope**2).sum(axis=1))[:, None]
    moving = (side * excess <= 0) & np.isfinite(step).all(axis=1)
    reach = 1 + np.abs(points)
    return np.where(moving[:, None], points - np.clip(step, -reach, reach), points)
