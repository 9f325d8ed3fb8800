"""A rule that sets aside the first moments of a solution."""

from __future__ import annotations

from dataclasses import dataclass, replace

from lvproof.kernel.flows.induction import MAX_ORDER, enters
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.formulas import Formula, all_of, atoms, both, sides_smooth


@dataclass(frozen=True)
class Later:
    """If the first `order` derivatives show that a formula holds just after the start, begin there.

    What follows is about the rest of the solution. That has the same limits, and is bounded only
    if the whole is.
    """

    formula: Formula
    order: int

    def apply(self, solution: Solution) -> Solution:
        system, context = solution.system, solution.context
        solution.need_maximal()
        solution.need(0 <= self.order <= MAX_ORDER, "too many derivatives")
        regular = all_of(sides_smooth(atom, system.state) for atom in atoms(self.formula))
        with context.account.section("We may begin a moment later, when {}.", self.formula):
            text = "All is analytic at the start."
            context.require(solution.initially, both(system.analytic, regular), text, routine=True)
            soon = enters(system, self.formula, self.order, 1)
            context.require(solution.initially, soon, "The first derivatives show that it holds.")
        return replace(solution, start=self.formula, shifted=True)
