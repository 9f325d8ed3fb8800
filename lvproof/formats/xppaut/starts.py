"""The initial values of an XPPAUT file, and whether XPPAUT itself would take them."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from lvproof.formats.building import NUMBER_PATTERN, ZERO, literal, names_used
from lvproof.formats.errors import RefusedError
from lvproof.formats.imported import ImportedModel
from lvproof.formats.xppaut.lines import Statement
from lvproof.kernel.terms import Term


@dataclass(frozen=True)
class Start:
    """`fault` is what keeps XPPAUT from taking the value, if anything does."""

    name: str
    value: str
    statement: Statement
    fault: str = ""


def defined_start(name: str, left: str, right: str, statement: Statement) -> Start:
    """From `x(0)=3`, of which `left` and `right` are the two sides as written."""
    value, indices = right.strip(), statement.start_of
    if indices is not None:
        faults = {
            "an index in place of a range": not indices,
            "a descending range": indices.step < 0,
            "the comment after it": bool(statement.comment),
        }
    else:
        faults = {
            "the space before the bracket": " " in left.partition("(")[0],
            "the plus sign": value.startswith("+"),
            "the space before the minus sign": value.startswith("-") and right[0] != "-",
            "the comment after it": bool(statement.comment) and not value.startswith("-"),
        }
    return Start(name, value, statement, next((why for why in faults if faults[why]), ""))


def plain_number(text: str, line: int) -> Term:
    if not re.fullmatch(f"[+-]?{NUMBER_PATTERN}", text):
        raise RefusedError(
            f"{text[:40]!r} is not a plain number, and XPPAUT would use only its leading digits; "
            "write the value as a decimal",
            line,
        )
    return literal(text, line)


def apply_starts(
    starts: Sequence[Start],
    model: ImportedModel,
    changing: Collection[str],
    read_formula: Callable[[str, int], Term],
) -> None:
    """`changing` are the names that have no value before the start is known."""
    states = {name.lower(): name for name in model.rates}
    model.start = dict.fromkeys(model.rates, ZERO)
    last_lines: dict[str, int] = {}
    # XPPAUT computes the starts of arrays after all others, and only those may be formulas.
    for start in sorted(starts, key=lambda start: bool(start.statement.start_of)):
        line = start.statement.line
        if (name := states.get(start.name.lower())) is None:
            raise RefusedError(f"{start.name} has an initial value but no equation", line)
        if start.statement.start_of:
            value = read_formula(start.value, line)
            if stale := sorted(model.reached_from(list(names_used(value))) & {*changing}):
                message = f"this start uses {stale[0]}, which has no value yet; use parameters"
                raise RefusedError(message, line)
        else:
            value = plain_number(start.value, line)
        if start.fault and value != model.start[name]:
            model.notes.append(
                f"XPPAUT ignores the start on line {line}, because of {start.fault}; "
                "here it counts as written."
            )
        if last_lines.get(name, 0) > line:
            model.notes.append(
                f"As in XPPAUT, the start of the array on line {line} overrides "
                f"line {last_lines[name]}."
            )
        model.start[name], last_lines[name] = value, line
    if unset := [name for name in model.rates if name not in last_lines]:
        model.notes.append(f"No initial value is given for {', '.join(unset)}: 0, as in XPPAUT.")
