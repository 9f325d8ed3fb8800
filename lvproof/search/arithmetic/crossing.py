"""Finds by bisection, in floating point, solutions of an equation that no table of points meets."""

from __future__ import annotations

import numpy as np

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.nodes import ZERO
from lvproof.kernel.algebra.ring import Factor
from lvproof.search.arithmetic.cloud import Cloud, functions_in
from lvproof.search.arithmetic.table import SIZE

HALVINGS = 45


def meets_transcendental_equations(branch: Branch) -> bool:
    """Whether the branch has equations in exp, ln, sin or cos, and seems to have a solution."""
    functions = {generator.index for generator in functions_in(branch)}
    equations = [f for f, signs in branch.signs.items() if signs == ZERO]
    if branch.closed or all(functions.isdisjoint(f.generators) for f in equations):
        return False
    cloud = Cloud(branch)
    unmet = cloud.unsolved()
    if len(unmet) == 1 and not functions.isdisjoint(unmet[0].generators):
        return _has_crossing(branch, unmet[0])
    return bool(cloud.satisfying(branch.nodes()).any())


def _has_crossing(branch: Branch, equation: Factor) -> bool:
    """Whether the branch seems to hold at a point between two where the factor differs in sign."""
    cloud = Cloud(branch, without=equation)
    with np.errstate(all="ignore"):
        allowed, signs = cloud.within_signs(), cloud.sign(equation)
        below, above = (np.flatnonzero(allowed & (signs == side)) for side in (-1, 1))
        if not (len(below) and len(above)):
            return False
        free = [index for index in sorted(branch.seen) if cloud.is_free(index)]
        start = np.array([cloud.value(index) for index in free])
        low, high = start[:, np.resize(below, SIZE)], start[:, np.resize(above, SIZE)]
        for _ in range(HALVINGS):
            middle = (low + high) / 2
            cloud.move_to(dict(zip(free, middle, strict=True)))
            value, size = cloud.evaluate(equation.poly)
            low, high = np.where(value < 0, middle, low), np.where(value < 0, high, middle)
        # The sign also changes at a pole, where the value is not small.
        found = (np.abs(value) < 1e-11 * size) & cloud.within_signs()
        return bool((found & cloud.satisfying(branch.pending)).any())
