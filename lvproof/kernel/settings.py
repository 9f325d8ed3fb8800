"""Keeps the caller's process-wide switches, of sympy and of Arb, away from our work."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx
from sympy.core.parameters import distribute, evaluate

ARB_PRECISION, ARB_SERIES_LENGTH = 53, 10


@contextmanager
def arb_settings(precision: int, series_length: int) -> Iterator[None]:
    saved = ctx.prec, ctx.cap
    ctx.prec, ctx.cap = precision, series_length
    try:
        yield
    finally:
        ctx.prec, ctx.cap = saved


@contextmanager
def own_settings() -> Iterator[None]:
    """The libraries' defaults within the block, and the caller's choices again after it."""
    with evaluate(True), distribute(True), arb_settings(ARB_PRECISION, ARB_SERIES_LENGTH):
        yield
