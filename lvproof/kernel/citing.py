"""Earlier theorems, as a later proof about the same model may take them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from sympy import Expr, Symbol

from lvproof.kernel import claims
from lvproof.kernel.claims import Claim
from lvproof.kernel.equilibria import entries, in_list
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import (
    TRUE,
    Formula,
    all_of,
    any_of,
    at,
    both,
    defined,
    implies,
    substitute,
)
from lvproof.kernel.pointwise import Pointwise, ranges_over_region, statement_truth
from lvproof.kernel.system import System, Vector
from lvproof.kernel.theorem import Theorem


@dataclass(frozen=True)
class Citation:
    """`values` stand for the cited block's own parameters."""

    id: str
    values: Vector = ()


class Instance:
    """A claim, with constants put for its own parameters. `system` is that claim's."""

    def __init__(self, claim: Claim, citation: Citation, citing: System) -> None:
        if claim.model != citing.claim.model:
            raise Rejected(f"{citation.id} is about another model")
        if len(citation.values) != len(claim.parameters):
            raise Rejected(f"each parameter of {citation.id} needs one value")
        citing.require_constant(*citation.values)
        citing.require_declared(citation.values)
        self.system, self.statement = System(claim), claim.statement
        self._values = dict(zip(map(Symbol, claim.parameters), citation.values, strict=True))
        # All that is taken from the theorem is taken under this.
        self.hypotheses = both(
            all_of(map(defined, citation.values)), self.formula(self.system.assumptions.sure)
        )

    def formula(self, formula: Formula) -> Formula:
        return substitute(formula, self._values)

    def expression(self, expression: Expr) -> Expr:
        return at(expression, self._values)

    @cached_property
    def truth(self) -> Formula:
        """What the theorem makes true of all parameters and states, as an implication."""
        system, statement = self.system, self.statement
        if isinstance(statement, Pointwise):
            where = system.region.sure if ranges_over_region(statement) else TRUE
            then = statement_truth(system, statement).possible
        elif isinstance(statement, claims.Equilibria):
            listed = entries(system, statement)
            if any(entry.indices for entry in listed):
                return TRUE
            where = in_list(system).sure
            then = any_of(
                (entry.applies & entry.has_point.then(system.is_at(entry.point))).possible
                for entry in listed
            )
        else:
            return TRUE
        return implies(both(self.hypotheses, self.formula(where)), self.formula(then))


def instances(
    citations: Iterable[Citation], earlier: Mapping[str, Theorem], citing: System
) -> dict[Citation, Instance]:
    found = {}
    for citation in citations:
        if citation.id not in earlier or earlier[citation.id].verdict != "proved":
            raise Rejected(f"the proof rests on {citation.id}, which is not proved before it")
        found[citation] = Instance(earlier[citation.id].claim, citation, citing)
    return found
