"""The raw material of samples: rows of numbers drawn by hypothesis."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cache

Row = tuple[Fraction, ...]
_ROW_LENGTH = 12


@cache
def draw_rows(count: int, seed: int) -> tuple[Row, ...]:
    """The same rows for the same seed. They are rich in zeros and in equal values."""
    import hypothesis
    from hypothesis import strategies

    # Larger bounds would let hypothesis mix in constants from whatever modules are loaded.
    integers = strategies.integers
    numbers = strategies.one_of(
        integers(-3, 3).map(Fraction),
        strategies.builds(Fraction, integers(-30, 30), integers(1, 12)),
        strategies.builds(_scaled, integers(-99, 99), integers(-4, 2)),
    )
    rows: list[Row] = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=count,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(strategies.tuples(*[numbers] * _ROW_LENGTH))
    def collect(row: Row) -> None:
        rows.append(row)

    with _nothing_left_on_disk():
        collect()
    return tuple(rows)


def _scaled(digits: int, exponent: int) -> Fraction:
    return digits * Fraction(10) ** exponent


@contextmanager
def _nothing_left_on_disk() -> Iterator[None]:
    # Even without a database, hypothesis would keep caches in the current folder.
    from hypothesis.configuration import set_hypothesis_home_dir

    with tempfile.TemporaryDirectory() as folder:
        set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            set_hypothesis_home_dir(None)
