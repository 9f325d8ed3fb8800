"""Reads SBML, levels 2 and 3.

A species stands for what its identifier means in formulas: its concentration, or its amount if
it has only substance units. Kinetic laws are amounts per unit time.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

from lvproof.formats.building import ONE, ZERO, names_used, times, unused_name
from lvproof.formats.errors import RefusedError, unsupported
from lvproof.formats.estimates import is_negative
from lvproof.formats.imported import Helper, ImportedModel
from lvproof.formats.sbml.document import open_document
from lvproof.formats.sbml.markup import essential_markup
from lvproof.kernel.terms import Binary, Name, Negative, Term


class _NoValueError(RefusedError):
    """The file leaves a value open."""


def read_sbml(text: str) -> ImportedModel:
    markup = essential_markup(text)
    document = open_document(markup.text)
    return _Reader(document.getModel(), markup.meanings).read()


class _Reader:
    def __init__(self, sbml: Any, meanings: dict[str, str]) -> None:
        # It needs libSBML, which `open_document` has found by now.
        from lvproof.formats.sbml import mathml

        self.sbml = sbml
        self.math = mathml.MathReader(sbml, meanings, self._rate_of)
        self.decimal = mathml.decimal
        self.model = ImportedModel(title=sbml.getName() or sbml.getId())
        self.reactions = {reaction.getId(): reaction for reaction in sbml.getListOfReactions()}
        self.rules = {rule.getVariable(): rule for rule in sbml.getListOfRules()}
        self.species = {species.getId(): species for species in sbml.getListOfSpecies()}
        self.roles: dict[str, list[tuple[Any, Any, int]]] = {name: [] for name in self.species}
        others = [*sbml.getListOfParameters(), *sbml.getListOfCompartments()]
        for reaction, reference, sign in _participants(sbml):
            self.roles[reference.getSpecies()].append((reaction, reference, sign))
            others += [reference] if reference.isSetId() and sbml.getLevel() == 3 else []
        self.quantities = self.species | {element.getId(): element for element in others}
        self.states = [name for name in self.quantities if self._is_state(name)]
        self.local_names: dict[tuple[str, str], str] = {}
        self.differentiating: list[str] = []
        self.diluted: set[str] = set()
        compartments = {species.getCompartment() for species in self.species.values()}
        changing = {name for name in sorted(compartments) if self._may_change(name, set())}
        # A changing volume dilutes every concentration in it that no rule governs.
        self.diluted = {
            name
            for name, species in self.species.items()
            if species.getCompartment() in changing
            and not (name in self.rules or self._is_amount(species))
        }

    def _may_change(self, name: str, seen: set[str]) -> bool:
        if name in seen:
            return False
        seen.add(name)
        if name in self.states or name in self.reactions:
            return True
        if name in self.rules:
            try:
                used = list(names_used(self.math.read(self.rules[name], Name)))
            except RefusedError:
                return True
            return any(self._may_change(other, seen) for other in used)
        species = self.species.get(name)
        is_concentration = species is not None and not self._is_amount(species)
        return is_concentration and self._may_change(self.species[name].getCompartment(), seen)

    def _is_state(self, name: str) -> bool:
        if name in self.rules:
            return bool(self.rules[name].isRate())
        return bool(self.roles.get(name)) and not self.species[name].getBoundaryCondition()

    def read(self) -> ImportedModel:
        model = self.model
        for name, element in self.quantities.items():
            if name not in self.states:
                self._define(name, element)
        model.rates = {name: self._rate(name) for name in self.states}
        start: dict[str, Term] = {}
        missing: list[_NoValueError] = []
        for name in self.states:
            try:
                start[name] = self._initial(name)
            except _NoValueError as reason:
                missing.append(reason)
        if missing:
            model.notes.append(f"There is no start: {missing[0]}.")
        else:
            model.start = start
        model.nonnegative = [
            name
            for name in self.states
            if name in self.species and not is_negative(start.get(name, ZERO), model)
        ]
        if self.sbml.getNumConstraints():
            model.notes.append("The file's constraints are left out: they change no equation.")
        return model

    def _define(self, name: str, element: Any) -> None:
        """Enter a quantity that has no differential equation, as a parameter or a helper."""
        adjustable = element.getElementName() in ("parameter", "species")
        body: Term | RefusedError
        try:
            if name in self.rules:
                body = self.math.read(self.rules[name], self._current)
            elif name in self.diluted:
                body = self._diluted(element)
            else:
                body = self._initial(name)
        except RefusedError as refusal:
            body = refusal
        is_computed = name in self.rules or name in self.diluted
        if is_computed or self.sbml.getInitialAssignment(name) or not adjustable:
            self.model.helpers[name] = Helper(body, element.getLine())
        elif isinstance(body, _NoValueError):
            self.model.parameters[name] = None
        elif isinstance(body, RefusedError | Binary):
            self.model.helpers[name] = Helper(body, element.getLine())
        else:
            self.model.parameters[name] = body

    def _diluted(self, species: Any) -> Term:
        """The concentration of a fixed amount."""
        if species.getConstant():
            # Simulators differ on whether its amount or its concentration is the constant.
            raise _changing_size(species)
        name, compartment = species.getId(), species.getCompartment()
        if species.isSetInitialAmount() and not self.sbml.getInitialAssignment(name):
            amount = self.decimal(species.getInitialAmount(), species.getLine())
        else:
            amount = times(self._initial(name), self._at_start(compartment))
        return Binary("/", amount, Name(compartment))

    def _current(self, name: str) -> Term:
        """What an identifier means in a formula."""
        if name in self.reactions:
            return self._flux(self.reactions[name], self._current)
        if name not in self.quantities:
            raise RefusedError(f"a formula uses {name}, which has no value in this model")
        return Name(name)

    def _at_start(self, name: str) -> Term:
        """What an identifier means at time zero. Constants keep their names."""
        if name in self.reactions:
            return self._flux(self.reactions[name], self._at_start)
        changes = name in self.rules or name in self.states or name in self.diluted
        return self._initial(name) if changes else self._current(name)

    def _initial(self, name: str) -> Term:
        element, rule = self.quantities[name], self.rules.get(name)
        assignment = rule if rule and rule.isAssignment() else self.sbml.getInitialAssignment(name)
        if assignment:
            return self.math.read(assignment, self._at_start, time=ZERO)
        kind, line = element.getElementName(), element.getLine()
        if kind == "parameter" and element.isSetValue():
            return self.decimal(element.getValue(), line)
        if kind == "compartment" and element.isSetSize():
            return self.decimal(element.getSize(), line)
        if kind == "speciesReference" and element.isSetStoichiometry():
            return self.decimal(element.getStoichiometry(), line)
        if kind == "species" and element.isSetInitialAmount():
            amount = self.decimal(element.getInitialAmount(), line)
            if self._is_amount(element) or self._has_unit_size(element):
                return amount
            return Binary("/", amount, self._at_start(element.getCompartment()))
        if kind == "species" and element.isSetInitialConcentration():
            concentration = self.decimal(element.getInitialConcentration(), line)
            if not self._is_amount(element) or self._has_unit_size(element):
                return concentration
            return times(concentration, self._at_start(element.getCompartment()))
        raise _NoValueError(f"the {kind} {name} has no value", line)

    def _is_amount(self, species: Any) -> bool:
        compartment = self.quantities[species.getCompartment()]
        is_point = compartment.getSpatialDimensionsAsDouble() == 0
        return bool(species.getHasOnlySubstanceUnits() or is_point)

    def _has_unit_size(self, species: Any) -> bool:
        name = species.getCompartment()
        set_elsewhere = name in self.rules or self.sbml.getInitialAssignment(name)
        compartment = self.quantities[name]
        return not set_elsewhere and compartment.isSetSize() and compartment.getSize() == 1

    def _rate_of(self, name: str, line: int) -> Term:
        if name in self.differentiating:
            raise RefusedError(f"through rateOf, the rate of {name} depends on itself", line)
        if name not in self.states:
            if self._may_change(name, set()):
                raise unsupported(f"rateOf({name}), of a quantity that a formula gives,", line)
            return ZERO
        self.differentiating.append(name)
        try:
            return self._rate(name)
        finally:
            self.differentiating.pop()

    def _rate(self, name: str) -> Term:
        if name in self.rules:
            return self.math.read(self.rules[name], self._current)
        species = self.species[name]
        if name in self.diluted:
            raise _changing_size(species)
        total: Term | None = None
        for reaction, reference, sign in self.roles[name]:
            flux = self._flux(reaction, self._current)
            if not self._is_amount(species):
                flux = self._per_volume(flux, species)
            if (count := self._stoichiometry(reference)) != ONE:
                flux = times(count, flux)
            if total is None:
                total = flux if sign > 0 else _negated(flux)
            else:
                total = Binary("+" if sign > 0 else "-", total, flux)
        factor = species.getConversionFactor() or self.sbml.getConversionFactor()
        return times(self._current(factor), total or ZERO) if factor else total or ZERO

    def _flux(self, reaction: Any, lookup: Callable[[str], Term]) -> Term:
        law = reaction.getKineticLaw()
        if law is None:
            message = f"the reaction {reaction.getId()} has no kinetic law, so it has no rate"
            raise RefusedError(message, reaction.getLine())

        def local_first(name: str) -> Term:
            parameter = law.getParameter(name)
            return Name(self._local(reaction, parameter)) if parameter else lookup(name)

        return self.math.read(law, local_first)

    def _local(self, reaction: Any, parameter: Any) -> str:
        """Enter a reaction's own parameter among the model's, under a name of its own."""
        key = parameter.getId(), reaction.getId()
        if key not in self.local_names:
            name = unused_name("_".join(key), [*self.quantities, *self.local_names.values()])
            self.local_names[key] = name
            self.model.parameters[name] = (
                self.decimal(parameter.getValue(), parameter.getLine())
                if parameter.isSetValue()
                else None
            )
        return self.local_names[key]

    def _stoichiometry(self, reference: Any) -> Term:
        if reference.isSetStoichiometryMath():
            return self.math.read(reference.getStoichiometryMath(), self._current)
        if reference.getId() in self.quantities:
            return Name(reference.getId())
        if math.isnan(reference.getStoichiometry()):
            message = f"the stoichiometry of {reference.getSpecies()} has no value"
            raise RefusedError(message, reference.getLine())
        return self.decimal(reference.getStoichiometry(), reference.getLine())

    def _per_volume(self, flux: Term, species: Any) -> Term:
        volume = Name(species.getCompartment())
        if (rest := _without_factor(flux, volume)) is not None:
            return rest
        return flux if self._has_unit_size(species) else Binary("/", flux, volume)


def _changing_size(species: Any) -> RefusedError:
    feature = f"a concentration ({species.getId()}) in a compartment of changing size"
    return unsupported(feature, species.getLine())


def _participants(sbml: Any) -> Iterator[tuple[Any, Any, int]]:
    """Each reaction with each of its products (+1) and reactants (-1)."""
    for reaction in sbml.getListOfReactions():
        yield from ((reaction, reference, 1) for reference in reaction.getListOfProducts())
        yield from ((reaction, reference, -1) for reference in reaction.getListOfReactants())


def _negated(term: Term) -> Term:
    if isinstance(term, Binary) and term.operator in "*/":
        return Binary(term.operator, _negated(term.left), term.right)
    return Negative(term)


def _without_factor(term: Term, factor: Name) -> Term | None:
    """Most kinetic laws multiply by the very volume that the equation divides by."""
    if term == factor:
        return ONE
    if not (isinstance(term, Binary) and term.operator in "*/"):
        return None
    if (left := _without_factor(term.left, factor)) is not None:
        bare = left == ONE and term.operator == "*"
        return term.right if bare else Binary(term.operator, left, term.right)
    return term.left if term.operator == "*" and term.right == factor else None
