"""Figures asked for on a command line: a model's default picture, and changes to a figure."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from lvproof.kernel.terms import Negative, Number
from lvproof.language import Figure, InputError, Layer, Section, read_text
from lvproof.language.printer import print_model
from lvproof.language.source import LayerKind

# Stands for a value that the clause being read does not set.
_UNSET = Negative(Negative(Number(Fraction(0))))
_FIELDS = {"start": "starts", "method": "methods", "show": "layers"}


class ClauseError(Exception):
    """A clause is wrong. The message has the cause and, where known, the fix."""


def default_layers(dimension: int, *, has_start: bool) -> tuple[Layer, ...]:
    kinds: list[LayerKind]
    if dimension == 1:
        kinds = ["field", "equilibria", "series"] if has_start else ["field", "equilibria"]
    elif dimension == 2:
        kinds = ["field", "nullclines", "equilibria"]
        kinds += ["orbits", "series"] if has_start else []
    else:
        kinds = ["orbits", "series"] if dimension == 3 else ["series"]
    return tuple(map(Layer, kinds))


def blank_figure(section: Section) -> Figure:
    """The model at its own defaults and starts, with no layers yet."""
    return Figure(
        section.name, section.caption, section.model, (), section.defaults, section.starts
    )


def amended(figure: Figure, section: Section, keyword: str, clauses: Sequence[str]) -> Figure:
    """`figure` with its `keyword` lines replaced. `set` replaces only the values that it names.

    The clauses are read as part of a figure block, so they mean just what they would in a file.
    """
    model = section.model
    unset = [(name, _UNSET) for name in model.parameters]
    lines = [print_model(model, "subject", "", section.definitions, defaults=unset), "figure asked"]
    lines += [] if keyword == "show" else ["show series"]
    lines += [f"{keyword} {' '.join(clause.split())}" for clause in clauses]
    try:
        asked = read_text("\n".join(lines), "options").sections[0].figures[0]
    except InputError as error:
        found = error.diagnostics[-1]
        raise ClauseError("; ".join(filter(None, [found.message, found.suggestion]))) from error
    if keyword == "set":
        changed = {name: value for name, value in asked.values if value != _UNSET}
        return replace(figure, values=tuple((dict(figure.values) | changed).items()))
    field = _FIELDS.get(keyword, keyword)
    return replace(figure, **{field: getattr(asked, field)})
