"""Takes what an earlier theorem says of every solution, for a solution that it speaks of."""

from __future__ import annotations

from dataclasses import dataclass

from lvproof.kernel import claims
from lvproof.kernel.citing import Citation, Instance
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import (
    Absurd,
    Falls,
    Forever,
    Interval,
    InTheLimit,
    Maximal,
    OneOrbit,
    Throughout,
    Vanishes,
)
from lvproof.kernel.flows.fates import in_the_limit
from lvproof.kernel.flows.goals import limit_gap, starts
from lvproof.kernel.flows.solution import Facts, Rule, Solution, bounds_on, recurrence
from lvproof.kernel.formulas import both
from lvproof.kernel.record import Role


@dataclass(frozen=True)
class Cite(Rule):
    """The parameters must meet the theorem's assumptions, and the solution must start where the
    theorem's do. After `Later`, that is the later start."""

    citation: Citation

    needs = Interval

    def apply(self, solution: Solution) -> Facts:
        cited = solution.context.instance(self.citation)
        system, statement = cited.system, cited.statement
        solution.context.require(Role.HYPOTHESES, solution.given, cited.hypotheses)
        if rules_out_cycles(statement):
            solution.use(OneOrbit())
            solution.require_in_the_limit(Role.RANGE, cited.formula(system.region.sure))
            return [InTheLimit(solution.system.at_rest)]
        solution.require_initially(cited.formula(starts(system).sure))
        if isinstance(statement, claims.Always | claims.Invariant):
            solution.require(Role.RANGE, cited.formula(system.constraint.sure))
            return [Throughout(cited.formula(system.meaning.truth(statement.condition).possible))]
        if statement == claims.Behaviour("bounded"):
            return bounds_on(*system.variables)
        solution.use(Maximal())
        return _fate(cited, solution)


def rules_out_cycles(statement: claims.Statement) -> bool:
    if isinstance(statement, claims.Count):
        return statement.things == "cycles" and statement.most == 0
    return statement == claims.Behaviour("no cycles")


def _fate(cited: Instance, solution: Solution) -> Facts:
    system, statement = cited.system, cited.statement
    match statement:
        case claims.Limit(expression, value):
            known = system.meaning.value(expression).defined
            # The gap is the expression's only where that surely has a value.
            possible, sure = cited.formula(known.possible), cited.formula(known.sure)
            solution.context.require(Role.DEFINED, both(solution.here, possible), sure)
            gap, has_value = limit_gap(system, statement)
            solution.context.require(Role.DEFINED, solution.given, cited.formula(has_value.sure))
            gap = cited.expression(gap)
            return Forever(), Falls(gap) if isinstance(value, str) else Vanishes(gap)
        case claims.Stability("globally stable", point):
            coordinates, known = system.point(point)
            solution.context.require(Role.DEFINED, solution.given, cited.formula(known.sure))
            gaps = (
                x - cited.expression(p) for x, p in zip(system.variables, coordinates, strict=True)
            )
            return Forever(), *bounds_on(*system.variables), *map(Vanishes, gaps)
        case claims.Eventually() | claims.Persistent():
            return Forever(), InTheLimit(cited.formula(in_the_limit(system, statement)))
        case claims.Convergent():
            rest = InTheLimit(cited.formula(in_the_limit(system, statement)))
            return Forever(), OneOrbit(), rest, *bounds_on(*system.variables)
        case claims.Behaviour("periodic"):
            return recurrence(system)
        case claims.Behaviour("asymptotically periodic"):
            return OneOrbit(), *bounds_on(*system.variables)
        case claims.Behaviour("unbounded"):
            solution.use_bounds(*system.variables)
            return [Absurd()]
    raise Rejected("that theorem is not about every solution")
