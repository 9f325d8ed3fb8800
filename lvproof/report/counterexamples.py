"""The values at which a statement fails, and what its two sides come to there."""

from __future__ import annotations

from sympy import Symbol

from lvproof.kernel import claims, terms
from lvproof.kernel.derivation import Step
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import FALSE, TRUE, at, substitute
from lvproof.kernel.meaning import Meaning
from lvproof.report import prose
from lvproof.report.document import Text
from lvproof.report.entries import Entry
from lvproof.report.notation import boxes
from lvproof.report.notation.derived import Notation
from lvproof.report.prose import fill, series

# The values are given before the steps, so the step that repeats them is not.
_TAKING_VALUES = "Take {} to be {}, which the hypotheses allow."
_FAILS_THERE = "At {} the statement fails, or a value in it is undefined."
_MOST_SHARING_A_VALUE = 7


def opening(entry: Entry, notation: Notation) -> Text:
    values, variables = entry.outcome.counterexample, entry.block.claim.model.variables
    sharing: dict[boxes.Box, list[boxes.Box]] = {}
    for name in values:
        if name not in variables:
            sharing.setdefault(notation.expression(values[name]), []).append(notation.names[name])
    constants = [
        prose.formula(boxes.equation(*names[start : start + _MOST_SHARING_A_VALUE], value))
        for value, names in sharing.items()
        for start in range(0, len(names), _MOST_SHARING_A_VALUE)
    ]
    parts = [fill("{}, which the hypotheses allow", series(constants))] if constants else []
    if state := [name for name in variables if name in values]:
        names = boxes.point([notation.names[name] for name in state])
        point = boxes.point([notation.expression(values[name]) for name in state])
        parts.append(fill("the state {}", prose.formula(boxes.equation(names, point))))
    return fill("Take {}.", prose.joined(parts, ", and ")) if parts else ()


def steps_of(entry: Entry) -> list[Step]:
    return [
        (_both_sides(entry) or step) if step.text == _FAILS_THERE else step
        for step in entry.outcome.derivation
        if step.text != _TAKING_VALUES
    ]


def _both_sides(entry: Entry) -> Step | None:
    """For a single comparison, its sides as the kernel reads them at the counterexample."""
    claim = entry.block.claim
    condition = claim.statement.condition if isinstance(claim.statement, claims.Holds) else None
    if not isinstance(condition, terms.Comparison) or len(condition.terms) != 2:
        return None
    values = {Symbol(name): value for name, value in entry.outcome.counterexample.items()}
    try:
        meaning = Meaning(tuple(map(Symbol, claim.model.variables)), claim.model.rates, {})
        sides = [meaning.value(side) for side in condition.terms]
        if any(substitute(side.defined.possible, values) == FALSE for side in sides):
            return Step("There a side of the comparison is undefined.")
        if any(substitute(side.defined.sure, values) != TRUE for side in sides):
            return None
    except Rejected:
        return None
    text = "There the left side is {} and the right side is {}, so the comparison is false."
    return Step(text, tuple(at(side.expression, values) for side in sides))
