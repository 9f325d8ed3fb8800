"""Reads the lines of a model that are outside its blocks."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from lvproof.kernel.claims import Model
from lvproof.kernel.terms import Term
from lvproof.language.abbreviations import Abbreviations
from lvproof.language.blocks import read_conditions
from lvproof.language.communities import ZERO, read_community, species_of
from lvproof.language.context import Document
from lvproof.language.declarations import Declarations, declare_lets, read_assumptions, read_lets
from lvproof.language.figures import read_starts, read_values
from lvproof.language.outline import Group
from lvproof.language.scope import EQUATION, Scope
from lvproof.language.source import Definition, Section


def scope_of(document: Document, model: Model, definitions: Iterable[Definition] = ()) -> Scope:
    lets = Abbreviations(model.variables, document.builder, definitions)
    return Scope(model.variables, model.parameters, lets)


def read_model(document: Document, group: Group, name: str) -> tuple[Section, Scope]:
    """A model with equations, as a section that has no blocks yet."""
    declared = Declarations(document)
    parameters = tuple(declared.add_parameters(group.of_kind("parameters")))
    variables = _declare_variables(group, declared)
    scope = scope_of(document, Model(parameters, variables, ()))
    definitions = _definitions(document, group, scope, declared)
    rates: dict[str, Term] = read_community(document, group, scope)
    for item in group.of_kind("equation"):
        with document.reading(item):
            rates[item.tokens[0].text] = document.term(item.node.parts[1], scope, EQUATION)
    model = Model(
        parameters,
        variables,
        # A rate is missing only after a mistake, and then no model is handed out.
        tuple(rates.get(variable, ZERO) for variable in variables),
        tuple(read_assumptions(document, group.of_kind("parameters", "assume"), scope)),
        read_conditions(document, group.of_kind("domain"), scope),
    )
    return _with_extras(document, group, Section(name, "", model, definitions, ()), scope), scope


def reopen_model(document: Document, group: Group, included: Section) -> tuple[Section, Scope]:
    """An included model, with the `let`s, notes and defaults that this text adds."""
    scope = scope_of(document, included.model, included.definitions)
    added = _definitions(document, group, scope, Declarations(document, scope.names))
    section = replace(included, definitions=included.definitions + added)
    return _with_extras(document, group, section, scope), scope


def _declare_variables(group: Group, declared: Declarations) -> tuple[str, ...]:
    variables: list[str] = []
    for item in group.of_kind("equation", "species"):
        head = item.tokens[0]
        for name, offset in (
            species_of(item) if item.kind == "species" else [(head.text, head.start)]
        ):
            if name in variables:
                suggestion = "take one out, or start a new model with `model NAME`"
                declared.document.log.report(
                    offset, f"`{name}` already has an equation", suggestion
                )
                continue
            declared.add(name, offset, "a state variable is not listed under `parameters`")
            variables.append(name)
    return tuple(variables)


def _definitions(
    document: Document, group: Group, scope: Scope, declared: Declarations
) -> tuple[Definition, ...]:
    pending = declare_lets(group.of_kind("let"), scope, declared)
    read_lets(document, pending, scope)
    known = scope.lets.definitions
    return tuple(known[name] for name in pending if name in known)


def _with_extras(document: Document, group: Group, section: Section, scope: Scope) -> Section:
    values = dict(section.defaults) | read_values(document, group.of_kind("default"), scope)
    return replace(
        section,
        notes=section.notes + group.strings("note"),
        defaults=tuple((name, values[name]) for name in scope.parameters if name in values),
        starts=read_starts(document, group.of_kind("start"), scope) or section.starts,
    )
