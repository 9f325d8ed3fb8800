"""Letters for the long functions that a proof differentiates and the author has not named."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sympy import Expr

from lvproof.kernel.derivation import Step
from lvproof.report.notation import layout
from lvproof.report.notation.derived import Notation
from lvproof.report.wording.phrases import calculation

_LETTERS = "VWLHUΦΨ"
_NARROWEST_WORTH_NAMING = 8.0  # In ems.


def shorthand(
    steps: Sequence[Step], notation: Notation, earlier: dict[Expr, str]
) -> dict[Expr, str]:
    """Names for this proof. `earlier` collects them, so that each has one meaning in a model."""
    letter = next(filter(notation.names.is_free_stem, _LETTERS), None)
    return {
        function: earlier.setdefault(function, f"{letter}_{len(earlier) + 1}")
        for function in _differentiated(steps)
        if letter is not None and _is_worth_naming(function, notation)
    }


def _is_worth_naming(function: Expr, notation: Notation) -> bool:
    # A name that the proof brings in, such as x_0, is not yet known at its opening.
    if any(symbol.name not in notation.names.declared for symbol in function.free_symbols):
        return False
    if not notation.vocabulary.abbreviations.keys().isdisjoint({function, -function}):
        return False
    return layout.inline(notation.expression(function)).width >= _NARROWEST_WORTH_NAMING


def _differentiated(steps: Sequence[Step]) -> Iterator[Expr]:
    """Only within a longer argument: a lone calculation is clearer as it was stated."""
    for step in steps:
        yield from (found[0] for found in map(calculation, step.details) if found)
        yield from _differentiated(step.details)
