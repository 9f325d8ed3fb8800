"""A script applies rules to a solution in turn. The rules here hold scripts of their own."""

from __future__ import annotations

from dataclasses import dataclass

from sympy import Add, Expr, S

from lvproof.kernel.facts import (
    Above,
    Absurd,
    Ends,
    Falls,
    Forever,
    Given,
    Holding,
    Initially,
    Interval,
    InTheLimit,
    Level,
    Maximal,
    Settled,
    Throughout,
)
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
)
from lvproof.kernel.flows.convergence import Alone, Converges, Cooperative, PhaseLine
from lvproof.kernel.flows.cycles import Dulac, Index, LevelCurve, NoReturn, PoincareBendixson
from lvproof.kernel.flows.earlier import Cite
from lvproof.kernel.flows.induction import Induction
from lvproof.kernel.flows.invariance import Darboux, Implied, NameStart, Rest, Subspace, Tangency
from lvproof.kernel.flows.limits import (
    Extremum,
    Impossible,
    LaSalle,
    Settles,
    Sinks,
    Touch,
)
from lvproof.kernel.flows.orders import Fluctuation, require_growing
from lvproof.kernel.flows.oscillators import Damped, NoSource
from lvproof.kernel.flows.solution import (
    Facts,
    Goal,
    Rule,
    Solution,
    contradiction,
)
from lvproof.kernel.flows.tails import Later
from lvproof.kernel.formulas import Formula, all_of, all_zero, at, both, compare, defined, negate
from lvproof.kernel.functions import Ln
from lvproof.kernel.record import Role
from lvproof.kernel.system import Matrix, Vector, dot


@dataclass(frozen=True)
class Split:
    """`script` reaches the goal if the formula holds at the start, and what follows if it fails."""

    formula: Formula
    script: Script

    def cases(self, solution: Solution) -> tuple[Solution, Solution]:
        solution.use(Interval())
        kind = Given if solution.system.is_constant(self.formula) else Initially
        first, second = (solution.supposing(kind(f)) for f in (self.formula, negate(self.formula)))
        return first, second


@dataclass(frozen=True)
class Connected:
    """A continuous p that is nowhere 0 on the connected ω-limit set has one sign there.

    `script` reaches the goal if p > 0. What follows assumes p < 0.
    """

    expression: Expr
    script: Script

    def cases(self, solution: Solution) -> tuple[Solution, Solution]:
        p = self.expression
        solution.require_in_the_limit(Role.SIGN, compare(p, "!="), p)
        first, second = (
            solution.supposing(InTheLimit(f)) for f in (compare(p, ">"), compare(p, "<"))
        )
        return first, second


@dataclass(frozen=True)
class Dissipative(Rule):
    """A smooth V is bounded above if, by `script`, it is so at the times when dV/dt > 0."""

    expression: Expr
    script: Script

    needs = Interval

    def supposed(self, solution: Solution) -> Solution:
        rising = Throughout(compare(solution.system.rate(self.expression), ">"))
        return solution.only(Holding, Above).supposing(rising)

    def goal(self, solution: Solution) -> None:
        solution.use(Above(self.expression))

    def apply(self, solution: Solution) -> Facts:
        solution.require_smooth(self.expression)
        run(self.supposed(solution), self.script, self.goal)
        yield Above(self.expression)


@dataclass(frozen=True)
class Lasts(Rule):
    """The solution exists for all time if, by `script`, it cannot end."""

    script: Script

    needs = Maximal

    def supposed(self, solution: Solution) -> Solution:
        return solution.supposing(Ends())

    goal = staticmethod(contradiction)

    def apply(self, solution: Solution) -> Facts:
        run(self.supposed(solution), self.script, self.goal)
        yield Forever()


@dataclass(frozen=True)
class Escapes(Rule):
    """A V that does not increase tends to −∞ if, by `script`, it cannot be bounded below."""

    expression: Expr
    script: Script

    needs = Forever

    def supposed(self, solution: Solution) -> Solution:
        return solution.knowing(Above(self.expression)).supposing(Above(-self.expression))

    goal = staticmethod(contradiction)

    def apply(self, solution: Solution) -> Facts:
        solution.require_rate(self.expression, "<=", S.Zero)
        run(self.supposed(solution), self.script, self.goal)
        return Above(self.expression), Falls(self.expression)


@dataclass(frozen=True)
class Persists(Rule):
    """Let p > 0 and dp/dt = k·p along the solution, with p smooth and k continuous there and on ω.

    Then the part of ω where p = 0 is invariant. If, by `script`, k > 0 on the limit set of every
    solution in that part, it repels: p keeps away from 0. This is Hutson's theorem on average
    Lyapunov functions.
    """

    expression: Expr
    cofactor: Expr
    script: Script

    needs = Settled

    def supposed(self, solution: Solution) -> Solution:
        return solution.inside_limit_set(compare(self.expression, "="))

    def goal(self, solution: Solution) -> None:
        solution.require_in_the_limit(Role.SIGN, compare(self.cofactor, ">"), self.cofactor)

    def require_growth(self, solution: Solution) -> None:
        p, k, system = self.expression, self.cofactor, solution.system
        solution.require_smooth(p)
        solution.require_smooth_in_the_limit(p)
        solution.require_in_the_limit(Role.DEFINED, defined(k), k)
        grows = both(compare(p, ">"), defined(k), compare(system.rate(p), "=", k * p))
        solution.require(Role.RATE, grows, p)

    def apply(self, solution: Solution) -> Facts:
        self.require_growth(solution)
        run(self.supposed(solution), self.script, self.goal)
        return Above(-Ln(self.expression)), InTheLimit(compare(self.expression, ">"))


@dataclass(frozen=True)
class Steady(Rule):
    """Let V be smooth with dV/dt ≤ 0 on ω, whatever it does along the solution.

    Going back from a maximum of V on ω, or on from a minimum, leads to a solution in ω along which
    V keeps that value. If, by `script`, only `value` can be so kept, V has that value on all of ω.
    """

    expression: Expr
    value: Expr
    script: Script

    needs = Settled

    def supposed(self, solution: Solution) -> Solution:
        return solution.inside_limit_set(compare(solution.system.rate(self.expression), "="))

    def goal(self, solution: Solution) -> None:
        solution.require_in_the_limit(Role.LEVEL, compare(self.expression, "=", self.value))

    def apply(self, solution: Solution) -> Facts:
        size, rate = self.expression, solution.system.rate(self.expression)
        solution.system.require_constant(self.value)
        solution.require_smooth_in_the_limit(size)
        solution.require_in_the_limit(Role.RATE, compare(rate, "<="), size)
        run(self.supposed(solution), self.script, self.goal)
        return InTheLimit(compare(rate, "=")), Level(size)


@dataclass(frozen=True)
class Invades(Rule):
    """Let smooth `members` x ≥ 0 have a positive sum and dx/dt = A·x along the solution, with the
    `matrix` A continuous there and on ω. By `script`, let every solution in ω with x = 0 tend to
    `point`, at which A is an irreducible Metzler matrix with a positive eigenvalue.

    Then that sum keeps away from 0. For the left Perron vector w > 0 at the point, w·x grows at
    least at a continuous rate per head that is positive there, so Hutson's theorem applies.

    There is such an eigenvalue if −A has a negative determinant, or a smaller leading minor ≤ 0.
    """

    members: Vector
    matrix: Matrix
    point: Vector
    script: Script

    needs = Settled

    @property
    def expression(self) -> Expr:
        return Add(*self.members)

    def supposed(self, solution: Solution) -> Solution:
        return solution.inside_limit_set(all_zero(self.members))

    def goal(self, solution: Solution) -> None:
        solution.require_in_the_limit(Role.LIMIT, solution.system.is_at(self.point))

    def require_growth(self, solution: Solution) -> None:
        system, members, total = solution.system, self.members, self.expression
        solution.need({len(self.matrix), *map(len, self.matrix)} == {len(members)}, "not square")
        system.require_constant(*self.point)
        continuous = all_of(defined(entry) for row in self.matrix for entry in row)
        solution.require_smooth(*members)
        solution.require_in_the_limit(Role.DEFINED, both(system.smooth(*members), continuous))
        signs = both(compare(total, ">"), *(compare(x, ">=") for x in members))
        solution.require(Role.SIGN, signs, total)
        rows = zip(members, self.matrix, strict=True)
        linear = all_of(compare(system.rate(x), "=", dot(row, members)) for x, row in rows)
        solution.require(Role.RATE, both(continuous, linear), total)
        there = tuple(tuple(at(e, system.place(self.point)) for e in row) for row in self.matrix)
        require_growing(solution.context, solution.given, there)

    def apply(self, solution: Solution) -> Facts:
        self.require_growth(solution)
        run(self.supposed(solution), self.script, self.goal)
        return Above(-Ln(self.expression)), InTheLimit(compare(self.expression, ">"))


@dataclass(frozen=True)
class Ceiling(Rule):
    """Let V be smooth on a compact set K, such as ω, on which the field is Lipschitz, and through
    each point of which a solution runs backwards in K. Where V is largest, dV/dt ≥ 0, since V was
    no larger just before. So a constant `bound` that holds at all such points holds on K.

    With a `script`, dV/dt ≤ 0 on K instead. Going back from its maximum, V then keeps that value,
    and so it does along some solution in K with dV/dt = 0. By the script, V ≤ `bound` on the limit
    set of such a solution.
    """

    expression: Expr
    bound: Expr
    script: Script | None = None

    needs = Settled

    @property
    def fact(self) -> Formula:
        return compare(self.expression, "<=", self.bound)

    def supposed(self, solution: Solution) -> Solution:
        return solution.inside_limit_set(compare(solution.system.rate(self.expression), "="))

    def goal(self, solution: Solution) -> None:
        solution.require_in_the_limit(Role.LEVEL, self.fact)

    def apply(self, solution: Solution) -> Facts:
        system, size = solution.system, self.expression
        system.require_constant(self.bound)
        solution.require_smooth_in_the_limit(size)
        if self.script is None:
            rising = both(solution.limit_set, compare(system.rate(size), ">="))
            solution.context.require(Role.EXTREMUM, rising, self.fact, size)
        else:
            solution.require_in_the_limit(Role.RATE, compare(system.rate(size), "<="), size)
            run(self.supposed(solution), self.script, self.goal)
        yield InTheLimit(self.fact)


Nesting = Dissipative | Lasts | Escapes | Persists | Steady | Invades
AnyRule = (
    Cite | NameStart | Implied | Rest | Darboux | Subspace | Tangency | Induction | Later
    | Dominated | Continuous | Floor | Wall | Follows | Radial | Squeeze
    | Monotone | Gronwall | Drift | Decay | Relaxes | Barbalat | Clash
    | Settles | Impossible | LaSalle | Touch | Extremum | Sinks | Ceiling | Fluctuation
    | Converges | PhaseLine | Alone | Cooperative
    | LevelCurve | PoincareBendixson | Dulac | NoReturn | Index | Damped | NoSource
    | Nesting
)  # fmt: skip
Script = tuple[AnyRule | Split | Connected, ...]


@dataclass(frozen=True)
class Course:
    """In a record, the steps of one script."""


@dataclass(frozen=True)
class Arrival:
    """In a record, the check that a script has reached its goal."""


def run(solution: Solution, script: Script, goal: Goal) -> None:
    """Raise `Rejected` unless every case ends in the goal or in a contradiction."""
    context, system = solution.context, solution.system
    with context.step(Course(), system, solution.facts, solution.supposed):
        for place, rule in enumerate(script):
            if isinstance(rule, Split | Connected):
                with context.step(rule, system, solution.facts):
                    first, second = rule.cases(solution)
                    run(first, rule.script, goal)
                    run(second, script[place + 1 :], goal)
                return
            solution = solution.after(rule)
            if solution.has(Absurd()):
                return
        with context.step(Arrival(), system, solution.facts):
            goal(solution)
