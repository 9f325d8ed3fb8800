"""What counts of equilibria and of cycles share: cases, and bounds from earlier theorems."""

from __future__ import annotations

from dataclasses import dataclass

from lvproof.kernel import claims
from lvproof.kernel.citing import Citation
from lvproof.kernel.context import Context
from lvproof.kernel.counting import Counted, require_bounds
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Given
from lvproof.kernel.formulas import Formula, both, negate
from lvproof.kernel.orbits.counting import CyclesCounted
from lvproof.kernel.record import Role
from lvproof.kernel.system import System


@dataclass(frozen=True)
class CountByCases:
    """`first` serves for the parameters that satisfy the formula, and `second` for the others."""

    formula: Formula
    first: Tally
    second: Tally

    def check(self, context: Context, system: System, given: Formula) -> None:
        system.require_declared(self.formula)
        system.require_constant(self.formula)
        for case, rule in ((self.formula, self.first), (negate(self.formula), self.second)):
            with context.step(rule, system, (Given(both(given, case)),), (Given(case),)):
                rule.check(context, system, both(given, case))


@dataclass(frozen=True)
class Recounted:
    """Earlier counts of the same things. A lower bound passes to a larger region, and an upper
    bound to a smaller one."""

    least: Citation | None = None
    most: Citation | None = None

    def check(self, context: Context, system: System, given: Formula) -> None:
        statement = system.claim.statement
        if not isinstance(statement, claims.Count):
            raise Rejected("this rule is about counts")
        least, most = 0, None
        if self.least is not None:
            least = earlier_count(context, system, given, self.least, is_upper=False).least
        if self.most is not None:
            most = earlier_count(context, system, given, self.most, is_upper=True).most
        require_bounds(statement, least, most)


def earlier_count(
    context: Context, system: System, given: Formula, citation: Citation, *, is_upper: bool
) -> claims.Count:
    cited = context.instance(citation)
    statement, ours, theirs = cited.statement, system.region, cited.system.region
    things = getattr(system.claim.statement, "things", None)
    if not isinstance(statement, claims.Count) or statement.things != things:
        raise Rejected("that theorem counts nothing, or other things")
    context.require(Role.HYPOTHESES, given, cited.hypotheses)
    if is_upper:
        context.require(Role.RANGE, both(given, ours.possible), cited.formula(theirs.sure))
    else:
        context.require(Role.RANGE, both(given, cited.formula(theirs.possible)), ours.sure)
    return statement


Tally = Counted | CyclesCounted | CountByCases | Recounted
