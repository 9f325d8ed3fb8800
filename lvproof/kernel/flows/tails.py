"""A rule that sets aside the first moments of a solution."""

from __future__ import annotations

from dataclasses import dataclass

from lvproof.kernel.facts import (
    Maximal,
    Restarted,
)
from lvproof.kernel.flows.induction import MAX_ORDER, enters
from lvproof.kernel.flows.solution import Facts, Rule, Solution
from lvproof.kernel.formulas import Formula, all_of, atoms, both, sides_smooth
from lvproof.kernel.record import Role


@dataclass(frozen=True)
class Later(Rule):
    """If the first `order` derivatives show that a formula holds just after the start, begin there.

    What follows is about the rest of the solution. That has the same limits, and is bounded only
    if the whole is.
    """

    formula: Formula
    order: int

    needs = Maximal

    def apply(self, solution: Solution) -> Facts:
        system = solution.system
        solution.need(0 <= self.order <= MAX_ORDER, "too many derivatives")
        regular = all_of(sides_smooth(atom, system.state) for atom in atoms(self.formula))
        solution.require_initially(both(system.analytic, regular), Role.ANALYTIC)
        solution.require_initially(enters(system, self.formula, self.order, 1), Role.ENTERS)
        yield Restarted(self.formula)
