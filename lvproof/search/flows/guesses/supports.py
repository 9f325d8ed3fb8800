"""Guesses which terms a polynomial Lyapunov function needs, from its signs at sample points."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lvproof.kernel.algebra.ratio import Rational
from lvproof.kernel.flows.forms import Exponents
from lvproof.search.arithmetic.table import Array
from lvproof.search.clock import Clock

Polynomial = Mapping[Exponents, Rational]
POINTS, AT_A_TIME = 6000, 120
ROUNDS_OF_CUTS, REWEIGHTINGS = 10, 3
TOLERANCE = 1e-6


def _table(polynomials: Sequence[Polynomial]) -> tuple[list[Exponents], Array]:
    monomials = sorted({powers for polynomial in polynomials for powers in polynomial})
    return monomials, np.array([[float(p.get(m, 0)) for p in polynomials] for m in monomials])


def _values(monomials: list[Exponents], logs: Array, signs: Array) -> Array:
    powers = np.array(monomials).T
    return np.exp(logs @ powers) * (1 - 2 * (signs @ powers % 2))


def supports(
    functions: Sequence[Polynomial], losses: Sequence[Polynomial], clock: Clock
) -> Iterator[list[Exponents]]:
    """The terms of combinations that are positive, with losses ≥ 0, and ever sparser.

    Each minimises a weighted sum of the sizes of its coefficients (Candès, Wakin and Boyd, 2008).
    """
    from scipy.optimize import linprog

    (monomials, own), (others, lost) = _table(functions), _table(losses)
    rng, size = np.random.default_rng(0), len(monomials[0])
    logs = rng.normal(size=(POINTS, size)) * np.resize([0.2, 0.5, 1.2], POINTS)[:, None]
    signs = rng.integers(2, size=(POINTS, size))
    clock.check(POINTS * (len(monomials) + len(others)) / 25_000)
    rows = np.vstack([_values(monomials, logs, signs) @ own, _values(others, logs, signs) @ lost])
    floor = np.exp(np.minimum(2 * logs, max(map(sum, monomials)) * logs)).sum(axis=1)
    scale = np.abs(rows).max(axis=1) + 1e-300
    rows, floor = rows / scale[:, None], np.concatenate([floor, 0 * floor]) / scale
    count, terms = len(functions), len(monomials)
    sizes = np.block([[own, -np.eye(terms)], [-own, -np.eye(terms)]])
    active, weights = np.arange(0, 2 * POINTS, 2 * POINTS // AT_A_TIME), np.ones(terms)
    for _ in range(REWEIGHTINGS):
        for _ in range(ROUNDS_OF_CUTS):
            clock.check(3 + (len(active) + 2 * terms) * count / 1000)
            found = linprog(
                np.concatenate([np.zeros(count), weights]),
                np.vstack([sizes, np.hstack([-rows[active], np.zeros((len(active), terms))])]),
                np.concatenate([np.zeros(2 * terms), -floor[active]]),
                bounds=(None, None),
            )
            if not found.success:
                return
            x = found.x[:count]
            shortfall = (floor - rows @ x) / (np.abs(rows) @ np.abs(x) + floor + 1e-300)
            shortfall[active] = 0
            if shortfall.max() < TOLERANCE:
                break
            worst = np.argsort(-shortfall, kind="stable")[: int((shortfall > TOLERANCE).sum())]
            active = np.union1d(active, worst[:: 1 + len(worst) // AT_A_TIME])
        coefficients = np.abs(own @ x) / np.abs(own @ x).max()
        yield [m for m, c in zip(monomials, coefficients, strict=True) if c > 1e-4]
        weights = 1 / (coefficients + 0.01)
