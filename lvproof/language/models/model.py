"""Reads the lines of a model that are outside its blocks."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from lvproof.kernel.claims import Model
from lvproof.kernel.terms import Comparison, Name, Number, Term
from lvproof.language.blocks.block import read_conditions
from lvproof.language.blocks.figures import read_starts, read_values
from lvproof.language.blocks.infections import read_infections
from lvproof.language.mathematics.abbreviations import Abbreviations
from lvproof.language.mathematics.glued import factors_of
from lvproof.language.mathematics.scope import Scope
from lvproof.language.models.bare import Guess, guess_parameters
from lvproof.language.models.communities import ZERO, read_community, species_of
from lvproof.language.models.declarations import (
    Declarations,
    declare_lets,
    read_assumptions,
    read_lets,
)
from lvproof.language.models.equations import (
    Equation,
    clocks_of,
    equation_of,
    read_initial_values,
    read_rates,
    velocities_of,
)
from lvproof.language.parsing.context import Document
from lvproof.language.parsing.outline import Group
from lvproof.language.printing.spelling import print_string
from lvproof.language.source import Definition, Section


def scope_of(document: Document, model: Model, definitions: Iterable[Definition] = ()) -> Scope:
    lets = Abbreviations(model.variables, document.builder, definitions)
    return Scope(model.variables, model.parameters, lets)


def read_model(document: Document, group: Group, name: str) -> tuple[Section, Scope]:
    """A model with equations, as a section that has no blocks yet."""
    declared = Declarations(document)
    parameters = tuple(declared.add_parameters(group.of_kind("parameters")))
    lets = [token.text for item in group.of_kind("let") for token in item.tokens[1:2]]
    taken = {*parameters, *lets, *(item.tokens[0].text for item in group.of_kind("equation"))}
    equations = {
        item.start: equation_of(item, parameters, taken) for item in group.of_kind("equation")
    }
    variables = _declare_variables(group, equations, declared)
    scope = replace(
        scope_of(document, Model(parameters, variables, ())),
        clocks=clocks_of(equations.values(), variables),
        velocities=velocities_of(equations.values()),
    )
    _warn_of_products(document, group, scope)
    notes = [f"`{fast}` is the rate of `{slow}`." for slow, fast in scope.velocities.items()]
    guess = _guess(document, group, scope, lets)
    guessed = guess.parameters if guess else ()
    if guess:
        first = group.of_kind("equation", "species", "let", "assume", "initial", "domain")[0]
        document.lines_before[id(first)] = [guess.line, *map(_note, guess.notes)]
    scope = scope.with_parameters(guessed)
    definitions = _definitions(document, group, scope, declared)
    rates: dict[str, Term] = read_community(document, group, scope)
    for equation in equations.values():
        with document.reading(equation.item):
            rates |= read_rates(document, equation, scope)
    model = Model(
        scope.parameters,
        variables,
        # A rate is missing only after a mistake, and then no model is handed out.
        tuple(rates.get(variable, ZERO) for variable in variables),
        (
            *(Comparison((Name(name), ZERO), (">",)) for name in guessed),
            *read_assumptions(document, group.of_kind("parameters", "assume"), scope),
        ),
        read_conditions(document, group.of_kind("domain"), scope),
    )
    section = Section(
        name,
        "",
        model,
        definitions,
        (),
        notes=(*(guess.notes if guess else ()), *notes),
        velocities=tuple(scope.velocities.items()),
        is_bare=guess is not None,
    )
    return _with_extras(document, group, section, scope), scope


def reopen_model(document: Document, group: Group, included: Section) -> tuple[Section, Scope]:
    """An included model, with the `let`s, notes and defaults that this text adds."""
    scope = scope_of(document, included.model, included.definitions)
    rates = zip(included.model.variables, included.model.rates, strict=True)
    clocks = tuple(name for name, rate in rates if isinstance(rate, Number))
    scope = replace(scope, clocks=clocks, velocities=dict(included.velocities))
    added = _definitions(document, group, scope, Declarations(document, scope.names))
    section = replace(included, definitions=included.definitions + added)
    return _with_extras(document, group, section, scope), scope


def _note(text: str) -> str:
    return f"note {print_string(text)}"


def _declare_variables(
    group: Group, equations: Mapping[int, Equation], declared: Declarations
) -> tuple[str, ...]:
    variables: list[str] = []
    for item in group.of_kind("equation", "species"):
        for name, offset in (
            species_of(item)
            if item.kind == "species"
            else [(name, item.start) for name in equations[item.start].chain]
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


def _guess(document: Document, group: Group, scope: Scope, lets: list[str]) -> Guess | None:
    if document.bare == "each" or group.of_kind("parameters"):
        return None
    items = group.of_kind("equation", "growth", "interactions", "let", "initial")
    guess = guess_parameters(items, scope, lets)
    if not guess.parameters:
        return None
    if document.bare == "together":
        names = guess.parameters
        uses = (t for item in items for t in item.tokens if t.text in (*names, *guess.products))
        place = next(uses, items[0].tokens[0]).start
        advice = f"add the line `{guess.line}`, or leave out its `> 0` for either sign"
        if not names[1:] and not guess.products:
            advice = scope.undeclared(names[0], place).suggestion
        elif "e" in names:
            advice += "; Euler's number is `exp(1)`"
        listed = ", ".join(f"`{name}`" for name in names)
        document.log.report(place, f"{listed} {'are' if names[1:] else 'is'} not declared", advice)
    return guess


def _warn_of_products(document: Document, group: Group, scope: Scope) -> None:
    """A declared `pSI` is one constant, though it looks like a product with the state."""
    for token in (token for item in group.of_kind("parameters") for token in item.tokens):
        if token.text not in scope.parameters or len(token.text) == 1:
            continue
        factors = factors_of(token.text, scope.variables)
        if factors[1:] and factors[-1] in scope.variables:
            product = "*".join(factors)
            document.log.warn(
                token.start,
                f"`{token.text}` ends in a state variable, and is read as one constant",
                f"if `{product}` is meant, declare only its constant factors; if not, "
                f"a name such as `{''.join(factors[:-1])}_{factors[-1]}` is clearer",
            )


def _definitions(
    document: Document, group: Group, scope: Scope, declared: Declarations
) -> tuple[Definition, ...]:
    pending = declare_lets(group.of_kind("let"), scope, declared)
    read_lets(document, pending, scope)
    known = scope.lets.definitions
    return tuple(known[name] for name in pending if name in known)


def _with_extras(document: Document, group: Group, section: Section, scope: Scope) -> Section:
    values = dict(section.defaults) | read_values(document, group.of_kind("default"), scope)
    starts = read_initial_values(document, group.of_kind("initial"), scope)
    starts += read_starts(document, group.of_kind("start"), scope)
    infections = read_infections(document, group.of_kind("infections"), scope)
    return replace(
        section,
        notes=section.notes + group.strings("note"),
        defaults=tuple((name, values[name]) for name in scope.parameters if name in values),
        starts=starts or section.starts,
        infections=infections or section.infections,
    )
