"""Persistence with one margin for all solutions."""

from __future__ import annotations

from dataclasses import dataclass

from lvproof.kernel import claims
from lvproof.kernel.context import Context
from lvproof.kernel.facts import Given, InTheLimit, Settled, Throughout
from lvproof.kernel.flows.fates import late
from lvproof.kernel.flows.goals import any_solution
from lvproof.kernel.flows.script import Persists, Script, run
from lvproof.kernel.flows.solution import Solution, bounds_on
from lvproof.kernel.formulas import Formula, all_of, both, closure, compare
from lvproof.kernel.record import Role
from lvproof.kernel.system import System, Vector


@dataclass(frozen=True)
class Permanent:
    """By `script`, let every solution be bounded, satisfy `kept` from some time on, and have its
    limit set where `limits` holds. Neither formula may name the start. So they describe Ω, the
    closure of the union of all limit sets. If they keep each |xᵢ| within the constant `reach[i]`,
    Ω is compact, and it attracts every solution.

    The hypotheses of each of `repellers` are checked from that description alone, with Ω for ω.
    Then the margin in Hutson's theorem depends only on Ω, and p > 0 on Ω. An expression that is
    analytic and positive on Ω is above some one ε near it.
    """

    kept: Formula
    limits: Formula
    reach: Vector
    script: Script
    repellers: tuple[Persists, ...] = ()

    def goal(self, solution: Solution) -> None:
        solution.require(Role.RANGE, self.kept)
        solution.require_in_the_limit(Role.LIMIT, self.limits)

    def typical(self, context: Context, system: System) -> Solution:
        """A solution of which nothing is known but what all have in common."""
        facts = (
            Given(system.assumptions.possible),
            Throughout(both(system.exists, self.kept)),
            InTheLimit(closure(self.limits, system.state)),
            Settled(),
        )
        return Solution(context, system, (*facts, *bounds_on(*system.variables)))

    def check(self, context: Context, system: System, statement: claims.Persistent) -> None:
        system.require_declared(self.kept, self.limits, self.reach)
        system.require_declared(*((rule.expression, rule.cofactor) for rule in self.repellers))
        system.require_constant(*self.reach)
        run(any_solution(context, system, system.assumptions.possible), self.script, self.goal)
        solution = self.typical(context, system)
        for x, size in system.place(self.reach).items():
            within = both(compare(x, "<=", size), compare(-x, "<=", size))
            solution.require_in_the_limit(Role.BOUND, within, x)
        for rule in self.repellers:
            solution = solution.after(rule)
        regular = (system.meaning.regular(term, system.state) for term in statement.expressions)
        solution.require_in_the_limit(Role.SMOOTH, all_of(regular))
        solution.require_in_the_limit(Role.STATEMENT, late(system, statement).sure)
