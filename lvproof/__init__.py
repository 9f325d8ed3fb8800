"""A proof assistant for differential equations. docs/python.md describes the names below."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lvproof.api import Analysis, Equilibria, Equilibrium, Model, Plot, Result

__version__ = "0.2.0"
__all__ = ["Analysis", "Equilibria", "Equilibrium", "Model", "Plot", "Result", "__version__"]


def __getattr__(name: str) -> object:
    # On demand, because `import lvproof` and `--help` must not load sympy.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.api"), name)


def __dir__() -> list[str]:
    return list(__all__)
