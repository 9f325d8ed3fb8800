"""The fixed table from which sample points take their coordinates, a column for each."""

from __future__ import annotations

import random
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from lvproof.kernel.algebra.nodes import ZERO
from lvproof.kernel.formulas import Signs

Array: TypeAlias = Any
SIZE = 480
# The first points have the plainest coordinates. Only there is a tiny value taken for zero.
PLAIN = 160
PLACES = np.arange(SIZE)
IN_TURNS = PLACES // 40 == PLAIN // 40 - 1
_TIERS = (
    (32, "1"),
    (96, "1 1 2"),
    (PLAIN, "1 2 3 1/2 4"),
    (300, "1 2 3 5 10 1/2 1/3 1/4 1/10 3/2 3/4 5/2 7"),
    (SIZE, "1/1000 1/100 1/20 1/7 2/5 7/10 9/10 11/10 13/10 17/10 23/10 7/2 6 13 30 100 1000"),
)


@cache
def column(place: int) -> tuple[list[Fraction], Array, Array, Array]:
    """For one coordinate: its sizes, the same as floats, its signs, and where it may be zero."""
    rng, sizes = random.Random(place), list[Fraction]()
    for end, text in _TIERS:
        sizes += rng.choices([Fraction(word) for word in text.split()], k=end - len(sizes))
    signs = np.array([1, 1] + [rng.choice((1, -1)) for _ in range(SIZE - 2)])
    zeros = np.array(
        [False, True] + [rng.random() < (0.3 if k < PLAIN else 0.1) for k in range(2, SIZE)]
    )
    return sizes, np.array([float(size) for size in sizes]), signs, zeros


def directions(place: int, known: Signs) -> Array:
    """The sign at each point of a coordinate that may have the `known` signs."""
    _, _, signs, zeros = column(place)
    if len(known - ZERO) < 2:
        signs = np.full(SIZE, sum(known))
    return np.where(zeros, 0, signs) if 0 in known else signs


@cache
def coordinates(place: int, known: Signs, is_angle: bool) -> Array:
    values = column(place)[1] * directions(place, known) * np.where(IN_TURNS & is_angle, np.pi, 1)
    values.flags.writeable = False
    return values
