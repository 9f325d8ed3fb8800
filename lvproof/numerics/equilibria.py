"""Equilibria in a box, located by Newton's method and classified by their eigenvalues."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from lvproof.numerics.expressions import Array, Mask
from lvproof.numerics.system import System

Kind = Literal[
    "stable node",
    "stable focus",
    "unstable node",
    "unstable focus",
    "saddle",
    "linear center",
    "non-hyperbolic",
    "non-smooth",
    "non-isolated",
]

_SEEDS = 600
_ITERATIONS = 120
# Distances are in units of the box's sides.
_SAME_POINT = 1e-4
_NUDGE = 4e-3
_SPACING = 0.012


@dataclass(frozen=True)
class RestPoint:
    point: tuple[float, ...]
    kind: Kind


def find_equilibria(system: System, low: Array, high: Array) -> list[RestPoint]:
    """Those found in the box and the domain's closure, in order. Some may be missed.

    A continuum is represented by evenly spaced points.
    """
    search = _Search(system, low, high)
    points = search.distinct(search.solve(search.seeds), _SAME_POINT)
    kinds = search.classify(points)
    found = [
        RestPoint(tuple(point), kind)
        for point, kind in zip(points.T.tolist(), kinds, strict=True)
        if kind != "non-isolated"
    ]
    if "non-isolated" in kinds:
        spread = search.spread(points[:, [kind == "non-isolated" for kind in kinds]])
        found += [RestPoint(tuple(point), "non-isolated") for point in spread.T.tolist()]
    return sorted(found, key=lambda rest: np.round(rest.point / search.sides, 6).tolist())


def polished(system: System, seed: Array) -> Array | None:
    """The equilibrium to which Newton's method leads from one seed, to the last digits."""
    point: Array = seed.astype(float)
    with np.errstate(all="ignore"):
        for _ in range(_ITERATIONS):
            (jacobian,), rates = (
                system.jacobians(point[:, None]),
                system.field(point[:, None])[:, 0],
            )
            if not np.isfinite(jacobian).all() or not np.isfinite(rates).all():
                return None
            try:
                step = np.linalg.solve(jacobian, rates)
            except np.linalg.LinAlgError:
                return None if rates.any() else point
            point = point - step
            if (np.abs(step) <= 1e-13 * np.abs(point) + 1e-40).all():
                return point
    return point if np.abs(step).max() <= 1e-11 * np.abs(point).max() else None


def _touches_domain(system: System, points: Array, slack: Array) -> Mask:
    shifts = np.hstack([0 * slack, slack, -slack, np.diag(slack[:, 0]), -np.diag(slack[:, 0])])
    margins = system.domain_margin(points[:, :, None] + shifts[:, None, :])
    return np.asarray((margins >= 0).any(axis=1))


class _Search:
    def __init__(self, system: System, low: Array, high: Array) -> None:
        self.system = system
        self.low, self.high, self.sides = low, high, high - low
        random = np.random.default_rng(0)
        fractions = random.random((system.dimension, _SEEDS))
        # Populations often rest near zero, or with some species absent.
        fractions[:, ::3] **= 4
        self.seeds = low[:, None] + self.sides[:, None] * fractions
        self.typical_rates = _typical(np.abs(system.field(self.seeds)))
        radii = np.abs(np.linalg.eigvals(np.nan_to_num(system.jacobians(self.seeds)))).max(axis=1)
        self.typical_eigenvalue = float(_typical(radii[None, :])[0])
        absent = random.random(self.seeds.shape) < 0.5
        absent[:, _SEEDS // 4 :] = False
        self.seeds[absent] = 0.0

    def scaled_jacobians(self, points: Array) -> Array:
        scaled = self.system.jacobians(points) * self.sides / self.typical_rates[:, None]
        return np.nan_to_num(scaled, nan=0.0, posinf=0.0, neginf=0.0)

    def newton(self, seeds: Array) -> tuple[Array, Mask]:
        """Least-squares steps, so that a singular Jacobian is no obstacle."""
        points = seeds.copy()
        lengths = np.ones(points.shape[1])
        with np.errstate(all="ignore"):
            for _ in range(_ITERATIONS):
                active = lengths > 1e-15
                if not active.any():
                    break
                moving = points[:, active]
                residuals = np.nan_to_num(self.system.field(moving)).T / self.typical_rates
                inverses = np.linalg.pinv(self.scaled_jacobians(moving))
                steps = (inverses @ residuals[:, :, None])[:, :, 0].T
                lengths[active] = np.abs(steps).max(axis=0)
                points[:, active] -= self.sides[:, None] * steps / np.maximum(1, lengths[active])
        small = np.abs(self.system.field(points)) <= 1e-9 * self.typical_rates[:, None]
        return points, small.all(axis=0) & (lengths < _SAME_POINT / 10)

    def solve(self, seeds: Array) -> Array:
        """The equilibria in the box and the domain to which the seeds lead, best first."""
        points, converged = self.newton(seeds)
        slack = 1e-7 * self.sides[:, None]
        inside = (points >= self.low[:, None] - slack) & (points <= self.high[:, None] + slack)
        points = points[:, converged & inside.all(axis=0)]
        points[np.abs(points) < slack / 100] = 0.0
        points = points[:, _touches_domain(self.system, points, slack)]
        residuals = np.abs(self.system.field(points) / self.typical_rates[:, None]).max(axis=0)
        return points[:, np.argsort(residuals, kind="stable")]

    def spread(self, points: Array) -> Array:
        """Points all along the continua that pass through `points`."""
        random = np.random.default_rng(0)
        for _ in range(3):
            seeds = points[:, random.integers(points.shape[1], size=_SEEDS)]
            found = self.solve(seeds + self.sides[:, None] * random.normal(0, 0.1, seeds.shape))
            on_continuum = np.array([kind == "non-isolated" for kind in self.classify(found)], bool)
            points = np.hstack([points, found[:, on_continuum]])
            ordered = points[:, np.lexsort(np.round(points / self.sides[:, None], 6))]
            points = self.distinct(ordered, _SPACING)
        return points

    def distinct(self, points: Array, distance: float) -> Array:
        remaining = points.T
        kept = []
        while len(remaining):
            kept.append(remaining[0])
            distances = np.abs((remaining - remaining[0]) / self.sides).max(axis=1)
            remaining = remaining[distances > distance]
        return np.array(kept).reshape(-1, self.system.dimension).T

    def classify(self, points: Array) -> list[Kind]:
        kinds = [self._linear_kind(jacobian) for jacobian in self.system.jacobians(points)]
        # On a curve of equilibria, a nudge along the Jacobian's kernel leads to another close by.
        kernels = np.linalg.svd(self.scaled_jacobians(points))[2][:, -1, :].T
        moved, converged = self.newton(points + _NUDGE * self.sides[:, None] * kernels)
        distances = np.linalg.norm((moved - points) / self.sides[:, None], axis=0)
        on_curve = converged & (np.abs(distances - _NUDGE) < _NUDGE / 4)
        return [
            "non-isolated" if kind == "non-hyperbolic" and has_neighbour else kind
            for kind, has_neighbour in zip(kinds, on_curve, strict=True)
        ]

    def _linear_kind(self, jacobian: Array) -> Kind:
        if not np.isfinite(jacobian).all():
            return "non-smooth"
        eigenvalues = np.linalg.eigvals(jacobian)
        zero = 1e-7 * max(self.typical_eigenvalue, float(np.abs(eigenvalues).max()))
        real = eigenvalues.real
        # Rounding splits a repeated real eigenvalue into a barely complex pair.
        turning = bool((np.abs(eigenvalues.imag) > zero + 1e-4 * np.abs(real)).any())
        if (np.abs(real) <= zero).any():
            return "linear center" if turning and len(real) == 2 else "non-hyperbolic"
        if (real < 0).all():
            return "stable focus" if turning else "stable node"
        if (real > 0).all():
            return "unstable focus" if turning else "unstable node"
        return "saddle"


def _typical(magnitudes: Array) -> Array:
    """A low quantile of each row's positive entries, or 1 where there are none."""
    rows = [row[row > 0] for row in magnitudes]
    return np.array([np.quantile(row, 0.25) if row.size else 1.0 for row in rows])
