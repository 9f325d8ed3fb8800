"""Bounds on the number of cycles that lie wholly in the region."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

from lvproof.kernel import claims
from lvproof.kernel.citing import Citation
from lvproof.kernel.codec import parts_in
from lvproof.kernel.context import Context
from lvproof.kernel.counting import require_bounds, require_contrary
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Given, Maximal
from lvproof.kernel.flows.goals import any_solution, require_simple, task
from lvproof.kernel.flows.script import Script, run
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.formulas import FALSE, TRUE, Formula, any_of, both, defined, negate
from lvproof.kernel.orbits.homes import Home
from lvproof.kernel.record import Check, Role
from lvproof.kernel.system import System, Vector

NO_CYCLES = claims.Behaviour("no cycles")


@dataclass(frozen=True)
class Witness:
    """Let one of `samples` satisfy `starts`, and the field be Lipschitz there. By `script`, let the
    limit set of each solution from such a state, forwards or `backwards` in time, be one orbit that
    is no equilibrium. Then it is a cycle. It must lie in the region, and in `within`."""

    starts: Formula
    samples: tuple[Vector, ...]
    script: Script
    within: Formula = TRUE
    backwards: bool = False

    def solution(self, context: Context, system: System, given: Formula) -> Solution:
        system.require_declared(self.starts, self.samples, self.within)
        system.require_constant(*(x for sample in self.samples for x in sample))
        start = both(self.starts, system.lipschitz)
        there = (both(*map(defined, p), system.true_at(start, p)) for p in self.samples)
        context.require(Role.START, given, any_of(there))
        if self.backwards and any(parts_in(self.script, Citation)):
            raise Rejected("earlier theorems say nothing of reversed time")
        flow = system.reversed() if self.backwards else system
        return Solution.starting(context, flow, given, start, Maximal())

    def goal(self, solution: Solution) -> None:
        require_simple(solution)
        system = solution.system
        solution.require_in_the_limit(Role.LIMIT, negate(system.at_rest))
        solution.require_in_the_limit(Role.RANGE, both(system.region.sure, self.within))


@dataclass(frozen=True)
class Witnessed:
    """Cycles in sets that do not meet are different."""

    witnesses: tuple[Witness, ...] = ()

    def bound(self, context: Context, system: System, given: Formula) -> int:
        for witness in self.witnesses:
            with context.step(witness, system, (Given(given),)):
                run(witness.solution(context, system, given), witness.script, witness.goal)
        for first, second in combinations(self.witnesses, 2):
            context.require(Role.DISTINCT, both(given, first.within, second.within), FALSE)
        return len(self.witnesses)


@dataclass(frozen=True)
class Confined:
    """By `script`, each cycle in the region lies wholly in one of `homes`."""

    homes: tuple[Home, ...]
    script: Script

    def solution(self, context: Context, system: System, given: Formula) -> Solution:
        return task(any_solution(context, system, given), NO_CYCLES)[0]

    def goal(self, solution: Solution) -> None:
        insides = (home.inside(solution.system) for home in self.homes)
        checks = (Check(Role.RANGE, solution.limit_set, inside) for inside in insides)
        if not any(map(solution.context.shows, checks)):
            raise Rejected("a cycle may lie elsewhere")

    def bound(self, context: Context, system: System, given: Formula) -> int:
        system.require_declared(self.homes)
        with context.step(self, system, (Given(given),)):
            run(self.solution(context, system, given), self.script, self.goal)
            return sum(home.bound(context, system, given) for home in self.homes)


def counted(system: System) -> claims.Count:
    statement = system.claim.statement
    if statement == NO_CYCLES:
        return claims.Count("at most", 0, "cycles")
    if not isinstance(statement, claims.Count) or statement.things != "cycles":
        raise Rejected("this rule is about counts of cycles")
    return statement


@dataclass(frozen=True)
class CyclesCounted:
    """The bounds are as tight as the statement's. One that it does not make can be left empty."""

    least: Witnessed = Witnessed()
    most: Confined | None = None

    def check(self, context: Context, system: System, given: Formula) -> None:
        statement, least = counted(system), self.least.bound(context, system, given)
        most = None if self.most is None else self.most.bound(context, system, given)
        require_bounds(statement, least, most)


@dataclass(frozen=True)
class CyclesMiscounted:
    """With the parameters fixed, a bound that contradicts the statement."""

    found: Witnessed | Confined

    def check(self, context: Context, system: System) -> None:
        statement, bound = counted(system), self.found.bound(context, system, TRUE)
        require_contrary(statement, bound, is_upper=isinstance(self.found, Confined))
