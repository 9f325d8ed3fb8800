"""Letters for the long functions that a proof differentiates and the author has not named."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sympy import Expr

from lvproof.kernel.derivation import Step
from lvproof.report.notation.names import Names
from lvproof.report.notation.vocabulary import Vocabulary
from lvproof.report.wording.phrases import calculation

_LETTERS = "VWLHUΦΨ"
_FEWEST_OPERATIONS = 6


def shorthand(
    steps: Sequence[Step], vocabulary: Vocabulary, names: Names, earlier: dict[Expr, str]
) -> dict[Expr, str]:
    """Names for this proof. `earlier` collects them, so that each has one meaning in a model."""
    letter = next(filter(names.is_free_stem, _LETTERS), None)
    if letter is None:
        return {}
    known = vocabulary.abbreviations
    return {
        function: earlier.setdefault(function, f"{letter}_{len(earlier) + 1}")
        for function in _differentiated(steps)
        # A name that the proof brings in, such as x_0, is not yet known at its opening.
        if all(symbol.name in names.declared for symbol in function.free_symbols)
        and function.count_ops() >= _FEWEST_OPERATIONS
        and known.keys().isdisjoint({function, -function})
    }


def _differentiated(steps: Sequence[Step]) -> Iterator[Expr]:
    """Only within a longer argument: a lone calculation is clearer as it was stated."""
    for step in steps:
        yield from (found[0] for found in map(calculation, step.details) if found)
        yield from _differentiated(step.details)
