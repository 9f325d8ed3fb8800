"""Running the prover over files: finding them, workers with deadlines, certificate files."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lvproof.verification.blocks import BlockResult, verify_sources
    from lvproof.verification.sources import load_sources

__all__ = ["BlockResult", "load_sources", "verify_sources"]

_HOMES = {"BlockResult": "blocks", "load_sources": "sources", "verify_sources": "blocks"}


def __getattr__(name: str) -> object:
    # On demand, because `check` must not load the search, nor `--help` sympy.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
