"""What is known about one solution x(t), 0 ≤ t < T, that is otherwise arbitrary."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from sympy import Expr

from lvproof.kernel.context import Context
from lvproof.kernel.derivation import Math
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import (
    TRUE,
    Formula,
    both,
    closure,
    compare,
    defined,
    implies,
    negate,
)
from lvproof.kernel.functions import Ln
from lvproof.kernel.system import System

# The times that the facts speak of: all of a maximal solution, an initial interval, or any set.
Scope = Literal["maximal", "initial", "moments"]
MAX_POWER = 64


@dataclass(frozen=True)
class Solution:
    """`given` is about constants, `start` about x(0), and `always` about every x(t). The names
    `system.origin` are constants that stand for x(0), or for any fixed numbers while `uniform`.

    `nearby` holds on a closed set that contains the solution. The expressions in `above` are
    defined and bounded above along it. Those in `falling` and `vanishing` are defined from some
    time on and tend to −∞ and to 0; both need `forever`, which says T = ∞. `finite` says T < ∞.

    `settled` says that the solution is bounded, lasts for ever, and that through each point of
    its ω-limit set runs a solution that stays in that set in both directions. `limit_facts` hold
    on that set, and each of `levels` has one value on it, wherever defined. `simple` says that the
    set is one periodic orbit or one equilibrium, `recurrent` that the solution is periodic or
    constant. While `uniform`, `always` may not depend on where the solution started. `absurd`
    says that there is no such solution. If `shifted`, its first moments have been set aside.
    """

    context: Context
    system: System
    given: Formula
    start: Formula
    always: Formula
    nearby: Formula = TRUE
    scope: Scope = "maximal"
    uniform: bool = False
    above: tuple[Expr, ...] = ()
    falling: tuple[Expr, ...] = ()
    vanishing: tuple[Expr, ...] = ()
    forever: bool = False
    finite: bool = False
    settled: bool = False
    limit_facts: Formula = TRUE
    levels: tuple[Expr, ...] = ()
    simple: bool = False
    recurrent: bool = False
    absurd: bool = False
    shifted: bool = False

    @cached_property
    def here(self) -> Formula:
        """True at every x(t)."""
        return both(
            self.given, self.always, self.nearby, self.limit_facts if self.recurrent else TRUE
        )

    @cached_property
    def initially(self) -> Formula:
        return both(self.here, self.start)

    @cached_property
    def hull(self) -> Formula:
        """True on the closure of the orbit."""
        if self.recurrent:
            return self.here
        # If −ln u is bounded above, u does not come near 0.
        confined = (
            implies(defined((-bound).args[0]), compare((-bound).args[0], ">"))
            for bound in self.above
            if isinstance(-bound, Ln)
        )
        return both(self.given, closure(self.always, self.system.state), self.nearby, *confined)

    @cached_property
    def limit_set(self) -> Formula:
        """True on the ω-limit set."""
        self.need_settled()
        zeros = (implies(defined(small), compare(small, "=")) for small in self.vanishing)
        poles = (negate(defined(low)) for low in self.falling)
        return both(self.hull, self.limit_facts, *zeros, *poles)

    def is_bounded(self, expression: Expr) -> bool:
        return expression in self.above and -expression in self.above

    @property
    def bounded(self) -> bool:
        return all(map(self.is_bounded, self.system.variables))

    def need(self, condition: bool, complaint: str, *math: Expr) -> None:
        """Each `{}` in the complaint stands for one of `math`, which is slow to print."""
        if not condition:
            raise Rejected(complaint.format(*math) if math else complaint)

    def need_power(self, power: int) -> None:
        self.need(1 <= power <= MAX_POWER, f"the power must be from 1 to {MAX_POWER}")

    def need_interval(self) -> None:
        self.need(self.scope != "moments", "this rule needs an interval of time")

    def need_maximal(self) -> None:
        self.need(self.scope == "maximal", "this rule needs the whole solution")

    def need_forever(self) -> None:
        self.need_maximal()
        self.need(self.forever, "the solution is not known to exist for all time")

    def need_settled(self) -> None:
        self.need(self.settled, "the ω-limit set is not known to exist")

    def require(self, goal: Formula, text: str, *math: Math, routine: bool = False) -> None:
        """Check something at every x(t)."""
        self.context.require(self.here, goal, text, *math, routine=routine)

    def require_smooth(self, *expressions: Expr) -> None:
        for expression in expressions:
            if (goal := self.system.smooth(expression)) != TRUE:
                self.require(goal, "{} is smooth along the solution.", expression, routine=True)

    def require_sign(self, constant: Expr, relation: Literal[">", ">="]) -> None:
        self.system.require_constant(constant)
        if (goal := compare(constant, relation)) != TRUE:
            self.context.require(self.given, goal, "The constant satisfies {}.", goal, routine=True)

    def keeping(self, formula: Formula) -> Solution:
        return replace(self, always=both(self.always, formula))

    def with_above(self, *expressions: Expr) -> Solution:
        return replace(self, above=tuple(dict.fromkeys(self.above + expressions)))

    def with_limit_fact(self, formula: Formula) -> Solution:
        return replace(self, limit_facts=both(self.limit_facts, formula))

    def assumed_bounded(self) -> Solution:
        return self.with_above(*(side * x for x in self.system.variables for side in (1, -1)))

    def inside_limit_set(self, closed: Formula) -> Solution:
        """Another solution, which stays in the part of the ω-limit set that `closed` describes.

        That part must be closed. `system.origin` goes on naming the start of this solution.
        """
        text = "The field is Lipschitz on the limit set."
        self.context.require(self.limit_set, self.system.lipschitz, text, routine=True)
        part = both(self.limit_set, self.system.lipschitz, closed)
        other = Solution(
            self.context, self.system, self.given, TRUE, both(self.system.exists, closed), part
        )
        return replace(other.assumed_bounded(), forever=True, settled=True, shifted=True)

    def assumed_recurrent(self) -> Solution:
        return replace(
            self.assumed_bounded(), forever=True, settled=True, simple=True, recurrent=True
        )


# Raises `Rejected` unless the solution is known to do what is wanted of it.
Goal = Callable[[Solution], None]


def contradiction(solution: Solution) -> None:
    raise Rejected("no contradiction was reached")
