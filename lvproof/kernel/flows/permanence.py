"""Persistence with one margin for all solutions."""

from __future__ import annotations

from dataclasses import dataclass, replace

from sympy import Symbol

from lvproof.kernel import claims
from lvproof.kernel.context import Context
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Forever, Given, InTheLimit, Maximal, Settled, Throughout
from lvproof.kernel.flows.fates import late
from lvproof.kernel.flows.goals import any_solution, starts
from lvproof.kernel.flows.limits import Touch
from lvproof.kernel.flows.script import Invades, Persists, Script, run
from lvproof.kernel.flows.solution import Solution, bounds_on, contradiction
from lvproof.kernel.formulas import (
    Formula,
    all_of,
    both,
    closure,
    compare,
    defined,
    implies,
    symbols_in,
)
from lvproof.kernel.record import Role
from lvproof.kernel.system import System, Vector


@dataclass(frozen=True)
class Permanent:
    """By `script`, let every solution be bounded, satisfy `kept` from some time on, and have its
    limit set where `limits` holds. Neither formula may name the start. So they describe Ω, the
    closure of the union of all limit sets. If they keep each |xᵢ| within the constant `reach[i]`,
    Ω is compact, and it attracts every solution.

    The hypotheses of each of `repellers` are checked from that description alone, with Ω for ω.
    Then the margin in Hutson's theorem depends only on Ω, and p > 0 on Ω. As the field is Lipschitz
    there, Ω is invariant, which is all that `Touch` asks of ω. An expression that is
    analytic and positive on Ω is above some one ε near it.
    """

    kept: Formula
    limits: Formula
    reach: Vector
    script: Script
    repellers: tuple[Persists | Invades | Touch, ...] = ()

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
        system.require_declared(*map(_without_script, self.repellers))
        system.require_constant(*self.reach)
        run(any_solution(context, system, system.assumptions.possible), self.script, self.goal)
        self.require_margin(context, system, statement)

    def require_margin(
        self, context: Context, system: System, statement: claims.Persistent
    ) -> None:
        solution = self.typical(context, system)
        for x, size in system.place(self.reach).items():
            within = both(compare(x, "<=", size), compare(-x, "<=", size))
            solution.require_in_the_limit(Role.BOUND, within, x)
        for rule in self.repellers:
            solution.require_in_the_limit(Role.LIPSCHITZ, system.lipschitz)
            solution = solution.after(rule)
        regular = (system.meaning.regular(term, system.state) for term in statement.expressions)
        solution.require_in_the_limit(Role.SMOOTH, all_of(regular))
        solution.require_in_the_limit(Role.STATEMENT, late(system, statement).sure)


def _without_script(rule: Persists | Invades | Touch) -> object:
    return rule if isinstance(rule, Touch) else replace(rule, script=())


@dataclass(frozen=True)
class NoMargin:
    """With the parameters fixed, let `family` be a start for each ε between 0 and 1. If, by
    `script`, its solution cannot keep each expression at or above ε from some time on, then no one
    margin serves all starts."""

    family: Vector
    script: Script

    @staticmethod
    def margin(system: System) -> Symbol:
        return system.fresh("ε", 1)[0]

    def solution(self, context: Context, system: System) -> Solution:
        statement, margin, meaning = system.claim.statement, self.margin(system), system.meaning
        if not isinstance(statement, claims.Persistent):
            raise Rejected("this refutes only `persistent`")
        if not all(symbols_in(x) <= {margin} for x in self.family):
            raise Rejected("the start depends on more than the margin")
        given = both(compare(margin, ">"), compare(margin, "<", 1))
        there = system.true_at(both(starts(system).sure, system.lipschitz), self.family)
        context.require(Role.START, given, both(*map(defined, self.family), there))
        kept = all_of(
            implies(meaning.regular(term, system.state), compare(value, ">=", margin))
            for term in statement.expressions
            for value in [meaning.value(term).expression]
        )
        solution = Solution.starting(context, system, given, system.is_at(self.family), Maximal())
        return solution.supposing(Forever(), InTheLimit(kept))

    def check(self, context: Context, system: System) -> None:
        run(self.solution(context, system), self.script, contradiction)
