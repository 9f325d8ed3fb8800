"""A script applies rules to a solution in turn. The rules here hold scripts of their own."""

from __future__ import annotations

from dataclasses import dataclass, replace

from sympy import Expr, S

from lvproof.kernel.calculations import tell_rate
from lvproof.kernel.derivation import Derivative
from lvproof.kernel.flows.bounds import (
    Continuous,
    Dominated,
    Floor,
    Follows,
    Radial,
    Squeeze,
    Wall,
)
from lvproof.kernel.flows.comparison import (
    Barbalat,
    Clash,
    Decay,
    Drift,
    Gronwall,
    Monotone,
    Relaxes,
    require_rate_at_most,
)
from lvproof.kernel.flows.convergence import Alone, Converges, Cooperative, PhaseLine
from lvproof.kernel.flows.cycles import Dulac, Index, LevelCurve, PoincareBendixson
from lvproof.kernel.flows.induction import Induction
from lvproof.kernel.flows.invariance import Darboux, Implied, NameStart, Rest, Subspace, Tangency
from lvproof.kernel.flows.limits import (
    Extremum,
    Impossible,
    LaSalle,
    Settles,
    Sinks,
    Touch,
    require_in_the_limit,
    require_smooth_in_the_limit,
)
from lvproof.kernel.flows.solution import Goal, Solution, contradiction
from lvproof.kernel.flows.tails import Later
from lvproof.kernel.formulas import Formula, both, compare, defined, negate
from lvproof.kernel.functions import Ln


@dataclass(frozen=True)
class Split:
    """`script` reaches the goal if the formula holds at the start, and what follows if it fails."""

    formula: Formula
    script: Script

    def cases(self, solution: Solution) -> tuple[Solution, Solution]:
        solution.need_interval()
        sides = self.formula, negate(self.formula)
        if solution.system.is_constant(self.formula):
            first, second = (replace(solution, given=both(solution.given, side)) for side in sides)
        else:
            first, second = (replace(solution, start=both(solution.start, side)) for side in sides)
        return first, second


@dataclass(frozen=True)
class Connected:
    """A continuous p that is nowhere 0 on the connected ω-limit set has one sign there.

    `script` reaches the goal if p > 0. What follows assumes p < 0.
    """

    expression: Expr
    script: Script

    @property
    def formula(self) -> Formula:
        return compare(self.expression, ">")

    def cases(self, solution: Solution) -> tuple[Solution, Solution]:
        text = "{} is nowhere 0 on the limit set, which is connected, so it has one sign there."
        require_in_the_limit(solution, compare(self.expression, "!="), text, self.expression)
        return solution.with_limit_fact(self.formula), solution.with_limit_fact(
            compare(self.expression, "<")
        )


@dataclass(frozen=True)
class Dissipative:
    """A smooth V is bounded above if, by `script`, it is so at the times when dV/dt > 0."""

    expression: Expr
    script: Script

    def require_bound(self, solution: Solution) -> None:
        solution.need(
            self.expression in solution.above, "it is not shown to be bounded while it rises"
        )

    def moments(self, solution: Solution) -> Solution:
        rising = compare(solution.system.rate(self.expression), ">")
        return Solution(
            solution.context,
            solution.system,
            solution.given,
            solution.start,
            both(solution.always, rising),
            solution.nearby,
            scope="moments",
            above=solution.above,
        )

    def apply(self, solution: Solution) -> Solution:
        solution.need_interval()
        account, size = solution.context.account, self.expression
        with account.section("{} is bounded above.", size, theorem="dissipativity"):
            solution.require_smooth(size)
            tell_rate(solution.system, size, account)
            account.say("It is enough to bound it at the times when it is rising. At those times:")
            run(self.moments(solution), self.script, self.require_bound)
        return solution.with_above(size)


@dataclass(frozen=True)
class Lasts:
    """The solution exists for all time if, by `script`, it cannot end."""

    script: Script

    def apply(self, solution: Solution) -> Solution:
        solution.need_maximal()
        with solution.context.account.section(
            "The solution exists for all time. Suppose that it ends."
        ):
            run(replace(solution, finite=True), self.script, contradiction)
        return replace(solution, forever=True)


@dataclass(frozen=True)
class Escapes:
    """A V that does not increase tends to −∞ if, by `script`, it cannot be bounded below."""

    expression: Expr
    script: Script

    def supposed(self, solution: Solution) -> Solution:
        return solution.with_above(self.expression, -self.expression)

    def apply(self, solution: Solution) -> Solution:
        solution.need_forever()
        account = solution.context.account
        with account.section("{} tends to −∞.", self.expression):
            require_rate_at_most(solution, self.expression, S.Zero)
            account.say("So it is enough that it is not bounded below. Suppose that it is.")
            run(self.supposed(solution), self.script, contradiction)
        return replace(
            solution.with_above(self.expression), falling=(*solution.falling, self.expression)
        )


@dataclass(frozen=True)
class Persists:
    """Let p > 0 and dp/dt = k·p along the solution, with p smooth and k continuous there and on ω.

    Then the part of ω where p = 0 is invariant. If, by `script`, k > 0 on the limit set of every
    solution in that part, it repels: p keeps away from 0. This is Hutson's theorem on average
    Lyapunov functions.
    """

    expression: Expr
    cofactor: Expr
    script: Script

    def supposed(self, solution: Solution) -> Solution:
        return solution.inside_limit_set(compare(self.expression, "="))

    def goal(self, solution: Solution) -> None:
        text = "On its limit set the growth rate {} is positive."
        require_in_the_limit(solution, compare(self.cofactor, ">"), text, self.cofactor)

    def require_growth(self, solution: Solution) -> None:
        p, k, system = self.expression, self.cofactor, solution.system
        solution.require_smooth(p)
        require_smooth_in_the_limit(solution, p)
        require_in_the_limit(solution, defined(k), "{} is continuous.", k, routine=True)
        tell_rate(system, p, solution.context.account)
        grows = both(compare(p, ">"), defined(k), compare(system.rate(p), "=", k * p))
        solution.require(grows, "{} is positive, and {} is {}.", p, Derivative(p), k * p)

    def apply(self, solution: Solution) -> Solution:
        p, account = self.expression, solution.context.account
        with account.section("{} keeps away from 0.", p, theorem="Hutson's persistence theorem"):
            self.require_growth(solution)
            with account.section("Take any solution inside the limit set on which {} is 0.", p):
                run(self.supposed(solution), self.script, self.goal)
        return solution.with_above(-Ln(p)).with_limit_fact(compare(p, ">"))


@dataclass(frozen=True)
class Steady:
    """Let V be smooth with dV/dt ≤ 0 on ω, whatever it does along the solution.

    Going back from a maximum of V on ω, or on from a minimum, leads to a solution in ω along which
    V keeps that value. If, by `script`, only `value` can be so kept, V has that value on all of ω.
    """

    expression: Expr
    value: Expr
    script: Script

    def supposed(self, solution: Solution) -> Solution:
        return solution.inside_limit_set(compare(solution.system.rate(self.expression), "="))

    def goal(self, solution: Solution) -> None:
        level = compare(self.expression, "=", self.value)
        require_in_the_limit(solution, level, "The value that it keeps is {}.", self.value)

    def apply(self, solution: Solution) -> Solution:
        system, account, size = solution.system, solution.context.account, self.expression
        system.require_constant(self.value)
        rate = system.rate(size)
        text, theorem = "On the limit set {} is constant.", "LaSalle's invariance principle"
        with account.section(text, size, theorem=theorem):
            require_smooth_in_the_limit(solution, size)
            tell_rate(system, size, account)
            text = "On the limit set, {} is at most 0."
            require_in_the_limit(solution, compare(rate, "<="), text, Derivative(size))
            text = "So each extreme value of {} there is kept by a solution inside it. Take one."
            with account.section(text, size):
                run(self.supposed(solution), self.script, self.goal)
        solution = solution.with_limit_fact(compare(rate, "="))
        return replace(solution, levels=(*solution.levels, size))


Rule = (
    NameStart | Implied | Rest | Darboux | Subspace | Tangency | Induction | Later
    | Dominated | Continuous | Floor | Wall | Follows | Radial | Squeeze
    | Monotone | Gronwall | Drift | Decay | Relaxes | Barbalat | Clash
    | Settles | Impossible | LaSalle | Touch | Extremum | Sinks
    | Converges | PhaseLine | Alone | Cooperative
    | LevelCurve | PoincareBendixson | Dulac | Index
    | Dissipative | Lasts | Escapes | Persists | Steady
)  # fmt: skip
Script = tuple[Rule | Split | Connected, ...]


def run(solution: Solution, script: Script, goal: Goal) -> None:
    """Raise `Rejected` unless every case ends in the goal or in a contradiction."""
    account = solution.context.account
    for rule in script:
        if solution.absurd:
            return
        if isinstance(rule, Split | Connected):
            first, solution = rule.cases(solution)
            if isinstance(rule, Connected):
                place = " on the limit set"
            else:
                place = "" if solution.system.is_constant(rule.formula) else " at the start"
            with account.section(f"Take first the case that {{}}{place}.", rule.formula):
                run(first, rule.script, goal)
            account.say("From here on, suppose that this is not so.")
        else:
            solution = rule.apply(solution)
    if not solution.absurd:
        goal(solution)
