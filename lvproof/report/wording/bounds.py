"""Joins the kernel's short sentences about a function of one variable."""

from __future__ import annotations

from sympy import Expr

from lvproof.kernel.derivation import Step

COMBINED = "Combining these bounds, {} is bounded above."
CONTINUOUS = "{} is continuous on the whole interval."
FLOOR = "{} does not tend to −∞ at either end of the range of {}, so it is bounded below."
_RIGHT = "{} tends to +∞ as {} tends to +∞, so {} is bounded above."
_LEFT = "{} tends to +∞ as {} tends to −∞, so {} is bounded below."
_ZERO = "{} tends to +∞ as {} tends to 0, so {} keeps away from 0."

# Each takes the mathematics of the second sentence.
_PAIRS = {
    (CONTINUOUS, FLOOR): (
        "{} is continuous on the range of {} and does not tend to −∞ at either end, "
        "so it is bounded below."
    ),
    (_RIGHT, _LEFT): "{} tends to +∞ as {} tends to ±∞, so {} is bounded.",
    (_RIGHT, _ZERO): (
        "{} tends to +∞ as {} tends to 0 or +∞, so {} is bounded above and keeps away from 0."
    ),
}


def joined_bounds(first: Step, second: Step) -> Step | None:
    """One sentence for two about the same function, if there is one."""
    if not first.math or first.math[:1] != second.math[:1]:
        return None
    if text := _PAIRS.get((first.text, second.text)):
        return Step(text, second.math)
    if (first.text, second.text) == (COMBINED, _RIGHT):
        function, variable = second.math[:2]
        if function == variable:
            return first
        if isinstance(function, Expr) and not function.diff(variable).has(variable):
            return Step(COMBINED.removesuffix(".") + ", and hence so is {}.", (function, variable))
    return None
