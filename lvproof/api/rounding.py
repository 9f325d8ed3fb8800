"""Tells the caller of floats that stand for no short decimal, as `1/30` does once Python has it."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterable

import sympy

# Nobody types more; a float with more comes from a division or a function.
_MOST_DIGITS = 12


def rounding_in(items: Iterable[object]) -> tuple[str, ...]:
    """The remark that these values call for, if any. It is also given as a warning."""
    floats = [item for item in items if isinstance(item, float | sympy.Basic)]
    found = {x for item in floats for x in sympy.sympify(item).atoms(sympy.Float)}
    rounded = sorted(x for x in found if float(f"{float(x):.{_MOST_DIGITS}g}") != float(x))
    if not rounded:
        return ()
    shown = ", ".join(dict.fromkeys(str(abs(x)) for x in rounded[:4]))
    remark = (
        f"Floats were rounded and taken as exact decimals ({shown}), so an identity between them "
        "may fail. For exact values, write sympy.Rational(1, 30) for 1/30, or use symbols."
    )
    warn(remark)
    return (remark,)


def warn(message: str) -> None:
    """At the caller's own line."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith(("lvproof.", "contextlib")):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)
