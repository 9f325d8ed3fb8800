"""Which monomials a sparse sum of squares can be made of (Reznick, 1978; Löfberg, 2009)."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import product

import numpy as np

from lvproof.kernel.flows.forms import Exponents
from lvproof.search.clock import Clock

MAX_WORDS = 900
# A larger Gram matrix takes many seconds.
MAX_SIDE = 56


def doubled(word: Exponents) -> Exponents:
    return tuple(2 * power for power in word)


def _codes(words: Collection[Exponents]) -> np.ndarray:
    """Whole numbers that add as the exponents do."""
    return np.array([sum(p << 7 * k for k, p in enumerate(word)) for word in words], dtype=np.int64)


def mixed(words: Sequence[Exponents], monomials: Collection[Exponents], clock: Clock) -> list[bool]:
    """For each monomial, whether it is a product of two different words."""
    clock.check(len(words) ** 2 / 40_000)
    codes = _codes(words)
    first, second = np.triu_indices(len(words), 1)
    return list(np.isin(_codes(monomials), codes[first] + codes[second]))


def narrowed(
    words: list[Exponents], support: Collection[Exponents], clock: Clock
) -> list[Exponents]:
    """Without the words whose square nothing could account for."""
    while True:
        is_mixed = mixed(words, [doubled(word) for word in words], clock)
        kept = [w for w, mix in zip(words, is_mixed, strict=True) if mix or doubled(w) in support]
        if kept == words:
            return words
        words = kept


def words_for(support: Collection[Exponents], clock: Clock) -> list[Exponents]:
    """None if there would be too many."""
    even = [m for m in support if not any(power % 2 for power in m)]
    if not even or len(even[0]) > 8 or max(map(max, even)) > 60:
        return []
    ranges = [range(min(column) // 2, max(column) // 2 + 1) for column in zip(*even, strict=True)]
    if np.prod([len(own) for own in ranges], dtype=float) > 40 * MAX_WORDS:
        return []
    box = np.array(list(product(*ranges)))
    # They lie in half the convex hull of the support, and a few directions cut most of the box off.
    for direction in np.array(list(product((-1, 0, 1, 2), repeat=len(ranges))))[:256]:
        box = box[2 * box @ direction <= (np.array(even) @ direction).max()]
    words = [tuple(map(int, word)) for word in box]
    return narrowed(words, support, clock) if len(words) <= MAX_WORDS else []


def tiers(words: list[Exponents], support: Collection[Exponents]) -> list[list[Exponents]]:
    """First the words whose squares are there to see. Others are needed only where terms cancel."""
    seen = [word for word in words if doubled(word) in support]
    return [own for own in (seen, words if seen != words else []) if 0 < len(own) <= MAX_SIDE]
