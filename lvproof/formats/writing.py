"""An imported model as `.lv` text."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

from lvproof.formats.building import ZERO, names_used, renamed, unused_name
from lvproof.formats.errors import RefusedError
from lvproof.formats.imported import ImportedModel
from lvproof.kernel.claims import Model
from lvproof.kernel.terms import Comparison, Name, Negative, Number, Relation, Term
from lvproof.language import Definition
from lvproof.language.printer import print_model, print_string, print_term

# Words that a formula would take for its own grammar.
_GRAMMAR_WORDS = {"and", "or", "not", "for", "where"}


def as_lv_text(imported: ImportedModel, path: Path, *, symbolic: bool) -> str:
    if not imported.rates:
        raise RefusedError("the file has no differential equation")
    helpers = imported.usable_helpers()
    used = _used_names(imported, helpers)
    helpers = [name for name in helpers if name in used]
    values = {name: value for name, value in imported.parameters.items() if name in used}
    free = {name: value for name, value in values.items() if symbolic or value is None}
    free = dict(sorted(free.items(), key=lambda item: _sign(item[1]) or "", reverse=True))
    names = _respellings([*used, *(a for h in helpers for a in imported.helpers[h].arguments)])

    def spelled(name: str) -> str:
        return names.get(name, name)

    definitions = [
        Definition(spelled(name), (), value)
        for name, value in values.items()
        if value is not None and name not in free
    ]
    for name in helpers:
        helper = imported.helpers[name]
        if not isinstance(helper.body, RefusedError):
            arguments = tuple(map(spelled, helper.arguments))
            definitions.append(Definition(spelled(name), arguments, renamed(helper.body, names)))
    model = Model(
        parameters=tuple(map(spelled, free)),
        variables=tuple(map(spelled, imported.rates)),
        rates=tuple(renamed(rate, names) for rate in imported.rates.values()),
        assumptions=tuple(
            Comparison((Name(spelled(name)), ZERO), (sign,))
            for name, value in free.items()
            if (sign := _sign(value))
        ),
        domain=tuple(Comparison((Name(spelled(x)), ZERO), (">=",)) for x in imported.nonnegative),
    )
    start = tuple(renamed(value, names) for value in imported.start.values())
    model_name = model_name_of(path)
    body = print_model(
        model,
        model_name,
        definitions=definitions,
        defaults=[(spelled(name), value) for name, value in free.items() if value is not None],
        starts=[start] if start else [],
        notes=_notes(imported, free, names, used),
    )
    head = f"title {print_string(imported.title or path.stem)}\nsource {print_string(path.name)}\n"
    return "\n".join([head, body, *_figure(imported, model_name)])


def model_name_of(path: Path) -> str:
    name = "_".join(re.findall("[A-Za-z0-9]+", path.stem))[:80]
    return name if name[:1].isalpha() else f"model_{name}".rstrip("_")


def _used_names(imported: ImportedModel, usable: list[str]) -> set[str]:
    """What the equations and the start need, and named formulas such as a reproduction number."""
    roots = [*imported.rates.values(), *imported.start.values()]
    formulas = [name for name in usable if imported.helpers[name].uses]
    return imported.reached_from(
        [*imported.rates, *formulas, *(name for term in roots for name in names_used(term))]
    )


def _sign(value: Term | None) -> Relation | None:
    if isinstance(value, Number):
        return ">" if value.value else ">="
    return "<" if isinstance(value, Negative) else None


def _respellings(names: list[str]) -> dict[str, str]:
    changed: dict[str, str] = {}
    for name in sorted(set(names)):
        if name.lower() in _GRAMMAR_WORDS or name.startswith("_"):
            plain = f"u{name}" if name.startswith("_") else f"{name}_"
            changed[name] = unused_name(plain, [*names, *changed.values()])
    return changed


def _notes(
    imported: ImportedModel, free: dict[str, Term | None], names: dict[str, str], used: set[str]
) -> Iterable[str]:
    if imported.nonnegative:
        yield f"Added assumption: the species {', '.join(imported.nonnegative)} are not negative."
    if any(value is not None for value in free.values()):
        yield (
            "Added assumption: each parameter has the sign of its value in the file, "
            "and is not negative where that value is 0."
        )
    if unset := [name for name, value in free.items() if value is None]:
        yield f"The file gives no value for {', '.join(unset)}: any real number is allowed."
    if names:
        yield f"Renamed: {', '.join(f'{old} to {new}' for old, new in names.items())}."
    if unused := [name for name in [*imported.parameters, *imported.helpers] if name not in used]:
        yield f"Left out, as the equations do not need them: {', '.join(unused)}."
    yield from imported.notes


def _figure(imported: ImportedModel, model_name: str) -> Iterable[str]:
    """A figure block is the one place for the length of the file's own simulation."""
    if imported.duration is not None:
        layers = ["series", "orbits"] if len(imported.rates) in (2, 3) else ["series"]
        layers += ["field", "nullclines", "equilibria"] if len(imported.rates) == 2 else []
        lines = [f"time {print_term(imported.duration)}", *(f"show {kind}" for kind in layers)]
        yield f"figure {model_name}\n" + "".join(f"  {line}\n" for line in lines)
