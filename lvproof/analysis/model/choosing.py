"""Chooses the model of a file, and fixes some of its parameters."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from lvproof.analysis.proving.questions import model_text
from lvproof.kernel.claims import Model
from lvproof.kernel.terms import Term
from lvproof.language import Definition, InputError, Section, SourceFile, read_expression, read_text
from lvproof.verification.files import UsageError

_NOTHING_DECLARED = Model((), (), ())


def choose_model(source: SourceFile, name: str | None) -> Section:
    names = list(dict.fromkeys(section.name for section in source.sections))
    if not names:
        raise UsageError(f"{source.name} has no model")
    if name is None and len(names) > 1:
        raise UsageError(f"choose a model with --model; the file has: {', '.join(names)}")
    if name is not None and name not in names:
        raise UsageError(f"there is no model {name}; the file has: {', '.join(names)}")
    section = next(s for s in reversed(source.sections) if name in (None, s.name))
    # A model without a `model` line is named after its file, which may be no name at all.
    plain = re.sub(r"\W", "_", section.name) or "model"
    return replace(section, name=plain, blocks=(), figures=())


def read_number(name: str, text: str) -> Term:
    try:
        return read_expression(text, _NOTHING_DECLARED)
    except InputError as error:
        raise UsageError(f"the value of {name} must be a number, not `{text}`") from error


def with_values(section: Section, values: Mapping[str, Term]) -> Section:
    """Each of these parameters, or `let`s without arguments, becomes a `let` with that value."""
    model = section.model
    settable = [*model.parameters, *(d.name for d in section.definitions if not d.arguments)]
    if unknown := [name for name in values if name not in settable]:
        known = ", ".join(settable) or "none"
        raise UsageError(f"there is no parameter {unknown[0]}; the model has: {known}")
    if not values:
        return section
    fixed = replace(
        section,
        model=replace(model, parameters=tuple(p for p in model.parameters if p not in values)),
        definitions=(
            *(Definition(name, (), value) for name, value in values.items()),
            *(known for known in section.definitions if known.name not in values),
        ),
        defaults=tuple(pair for pair in section.defaults if pair[0] not in values),
    )
    try:
        return read_text(model_text(fixed), section.name).sections[0]
    except InputError as error:
        raise UsageError(f"with these values, {error.diagnostics[0].message}") from error
