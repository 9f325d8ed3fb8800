"""A model together with the states that one part of the analysis is about."""

from __future__ import annotations

from dataclasses import dataclass

from sympy import Symbol

from lvproof.analysis.algebra.signs import Reasoner
from lvproof.kernel.claims import Behaviour, Claim
from lvproof.kernel.formulas import TRUE, Formula, all_of, both, compare
from lvproof.kernel.system import System
from lvproof.language import Section


def system_of(section: Section) -> System:
    # A system is made from a claim, but here its statement plays no part.
    return System(Claim(section.model, Behaviour("bounded")))


@dataclass(frozen=True)
class Scope:
    """The states of the domain that satisfy `on`. Reasoning about them may take `seconds`.

    Unless `long_term`, only their equilibria are of interest. Each variable that divides its own
    rate doubles the `faces`.
    """

    section: Section
    seconds: float
    on: Formula = TRUE
    long_term: bool = True
    faces: int = 1

    def reasoner(self) -> Reasoner:
        return Reasoner(system_of(self.section), self.seconds)

    def region(self, system: System) -> Formula:
        return both(system.region.sure, self.on)

    def non_negative(self, reasoner: Reasoner) -> list[Symbol]:
        region, variables = self.region(reasoner.system), reasoner.system.variables
        return [x for x in variables if reasoner.knows(region, compare(x, ">="))]

    def inside(self, reasoner: Reasoner) -> Formula:
        """What to write after `on` to leave out the faces on which a variable is 0."""
        domain = reasoner.system.region.sure
        strict = (compare(x, ">") for x in self.non_negative(reasoner))
        return all_of(part for part in strict if not reasoner.knows(domain, part))

    def fresh(self, system: System, count: int) -> tuple[Symbol, ...]:
        taken = [Symbol(definition.name) for definition in self.section.definitions]
        return system.fresh("s", count, taken) if count else ()
