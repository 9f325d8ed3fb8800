"""A model together with the states that one part of the analysis is about."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

import sympy
from sympy import Expr, Symbol

from lvproof.analysis.algebra.names import Glossary
from lvproof.analysis.algebra.signs import Reasoner, factored
from lvproof.kernel.claims import Behaviour, Claim, Statement
from lvproof.kernel.formulas import TRUE, Atom, Formula, all_of, both, compare, conjuncts
from lvproof.kernel.system import System, Vector
from lvproof.language import Section
from lvproof.language.printer import condition_from_formula

# A system is made from a claim, but often its statement plays no part.
_ANY_STATEMENT = Behaviour("bounded")


def system_of(section: Section) -> System:
    return System(Claim(section.model, _ANY_STATEMENT))


@dataclass(frozen=True)
class Scope:
    """The states of the domain that satisfy `on`. Reasoning about them may take `seconds`.

    Unless `long_term`, only their equilibria are of interest. Each variable that divides its own
    rate doubles the `faces`. `totals` are conserved sums, each of which has one value here.
    """

    section: Section
    seconds: float
    on: Formula = TRUE
    long_term: bool = True
    faces: int = 1
    totals: tuple[Expr, ...] = ()
    names: Glossary = field(default_factory=Glossary)

    @property
    def is_numerical(self) -> bool:
        return not self.section.model.parameters and not self.names.levels

    def reasoner(
        self,
        statement: Statement = _ANY_STATEMENT,
        indices: Iterable[Symbol] = (),
        when: Formula = TRUE,
    ) -> Reasoner:
        own = tuple(symbol.name for symbol in (*self.names.levels, *indices))
        assumed = map(condition_from_formula, conjuncts(both(self.names.about_levels, when)))
        system = System(Claim(self.section.model, statement, own, tuple(assumed)))
        return Reasoner(system, self.seconds)

    def region(self, system: System) -> Formula:
        return both(system.region.sure, self.on)

    def non_negative(self, reasoner: Reasoner) -> list[Symbol]:
        region, variables = self.region(reasoner.system), reasoner.system.variables
        return [x for x in variables if reasoner.knows(region, compare(x, ">="))]

    @property
    def level(self) -> Formula:
        """The part of `on` that fixes the totals."""
        return all_of(p for p in conjuncts(self.on) if isinstance(p, Atom) and p.relation == "=")

    def inside(self, reasoner: Reasoner) -> Formula:
        """What to write after `on` to leave out the faces on which a variable is 0."""
        domain = reasoner.system.region.sure
        strict = (compare(x, ">") for x in self.non_negative(reasoner))
        return both(all_of(part for part in strict if not reasoner.knows(domain, part)), self.level)

    def basin(self, reasoner: Reasoner, point: Vector, others: Iterable[Vector]) -> Formula:
        """What to write after `on` to leave out only the faces that hold the other equilibria."""
        system, signed = reasoner.system, self.non_negative(reasoner)
        present = [x for x, value in system.place(point).items() if value != 0 and x in signed]
        rates = dict(zip(system.variables, system.field, strict=True))
        faces = [{x} for x in present if dict(factored(rates[x])[1]).get(x, 0) > 0]
        faces += [{x for x in present if system.place(other)[x] == 0} for other in others]
        least = (face for face in faces if face and not any(own and own < face for own in faces))
        strict = (compare(sympy.Add(*face), ">") for face in least)
        kept = [part for part in strict if not reasoner.knows(system.region.sure, part)]
        implied = {compare(x, ">=") for x in signed if compare(x, ">") in kept}
        return both(*kept, *(part for part in conjuncts(self.on) if part not in implied))

    def fresh(self, system: System, count: int) -> tuple[Symbol, ...]:
        taken = [Symbol(definition.name) for definition in self.section.definitions]
        return system.fresh("s", count, taken) if count else ()
