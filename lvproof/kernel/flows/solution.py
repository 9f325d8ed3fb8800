"""What is known of one solution, and how a rule adds to it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Literal

from sympy import Expr

from lvproof.kernel.context import Context
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import (
    Above,
    Fact,
    Falls,
    Given,
    Holding,
    Initially,
    Interval,
    InTheLimit,
    Level,
    Nearby,
    OneOrbit,
    Quantity,
    Recurrent,
    Restarted,
    Settled,
    Throughout,
    Vanishes,
)
from lvproof.kernel.formulas import (
    TRUE,
    Formula,
    all_of,
    both,
    closure,
    compare,
    defined,
    implies,
    negate,
)
from lvproof.kernel.functions import Ln
from lvproof.kernel.record import Role
from lvproof.kernel.spelling import glimpse
from lvproof.kernel.system import System

Facts = Iterable[Fact]
MAX_POWER = 64


class Missing(Rejected):
    """A rule needs a fact that is not known."""

    def __init__(self, fact: Fact) -> None:
        super().__init__(fact)
        self.fact = fact

    def __str__(self) -> str:
        of = f" {glimpse(self.fact.expression)}" if isinstance(self.fact, Quantity) else ""
        return f"not known: {type(self.fact).__name__}{of}"


class Rule:
    """A theorem about one solution. `needs` says of which: `Solution.after` sees to that."""

    needs: ClassVar[type[Fact] | None] = None

    def apply(self, solution: Solution) -> Facts:
        """Check each hypothesis, and give the conclusions."""
        raise NotImplementedError


@dataclass(frozen=True)
class Solution:
    """`supposed` are those of the facts that the proof has supposed on the way here.

    The names `system.origin` are constants. They stand for x(0) once a rule has said so.
    """

    context: Context
    system: System
    facts: tuple[Fact, ...]
    supposed: tuple[Fact, ...] = ()

    @classmethod
    def starting(
        cls, context: Context, system: System, given: Formula, start: Formula, *more: Fact
    ) -> Solution:
        return cls(
            context, system, (Given(given), Initially(start), Throughout(system.exists), *more)
        )

    def knowing(self, *facts: Fact) -> Solution:
        kept = self.facts
        if any(isinstance(fact, Restarted) for fact in facts):
            kept = tuple(fact for fact in kept if not isinstance(fact, Initially))
        return replace(self, facts=tuple(dict.fromkeys((*kept, *facts))))

    def supposing(self, *facts: Fact) -> Solution:
        return replace(self.knowing(*facts), supposed=(*self.supposed, *facts))

    def only(self, *kinds: type[Fact]) -> Solution:
        return replace(self, facts=tuple(fact for fact in self.facts if isinstance(fact, kinds)))

    def after(self, rule: Rule) -> Solution:
        with self.context.step(rule, self.system, self.facts, self.supposed):
            if rule.needs is not None:
                self.use(rule.needs())
            found = tuple(rule.apply(self))
            self.context.conclude(*found)
        return self.knowing(*found)

    @cached_property
    def _kinds(self) -> frozenset[type]:
        return frozenset(kind for own in set(map(type, self.facts)) for kind in own.__mro__)

    @cached_property
    def _known(self) -> frozenset[Fact]:
        return frozenset(self.facts)

    def has(self, fact: Fact) -> bool:
        is_plain = not isinstance(fact, Holding | Quantity)
        return type(fact) in self._kinds if is_plain else fact in self._known

    def use(self, *alternatives: Fact) -> None:
        """Rest on the first of these that is known."""
        fact = next(filter(self.has, alternatives), None)
        if fact is None:
            raise Missing(alternatives[0])
        self.context.use(fact)

    def use_bounds(self, *expressions: Expr) -> None:
        for fact in bounds_on(*expressions):
            self.use(fact)

    def _formula(self, kind: type[Holding]) -> Formula:
        return all_of(fact.formula for fact in self.facts if isinstance(fact, kind))

    def _expressions(self, kind: type[Quantity]) -> tuple[Expr, ...]:
        return tuple(fact.expression for fact in self.facts if isinstance(fact, kind))

    @cached_property
    def given(self) -> Formula:
        return self._formula(Given)

    @cached_property
    def start(self) -> Formula:
        return self._formula(Initially)

    @cached_property
    def always(self) -> Formula:
        return self._formula(Throughout)

    @cached_property
    def nearby(self) -> Formula:
        return self._formula(Nearby)

    @cached_property
    def limit_facts(self) -> Formula:
        return self._formula(InTheLimit)

    @cached_property
    def above(self) -> tuple[Expr, ...]:
        return self._expressions(Above)

    @cached_property
    def falling(self) -> tuple[Expr, ...]:
        return self._expressions(Falls)

    @cached_property
    def vanishing(self) -> tuple[Expr, ...]:
        return self._expressions(Vanishes)

    @cached_property
    def levels(self) -> tuple[Expr, ...]:
        return self._expressions(Level)

    @cached_property
    def here(self) -> Formula:
        """True at every x(t)."""
        own_limit = self.limit_facts if self.has(Recurrent()) else TRUE
        return both(self.given, self.always, self.nearby, own_limit)

    @cached_property
    def initially(self) -> Formula:
        return both(self.here, self.start)

    @cached_property
    def hull(self) -> Formula:
        """True on the closure of the orbit."""
        if self.has(Recurrent()):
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
        self.use(Settled())
        zeros = (implies(defined(small), compare(small, "=")) for small in self.vanishing)
        poles = (negate(defined(low)) for low in self.falling)
        return both(self.hull, self.limit_facts, *zeros, *poles)

    def is_bounded(self, expression: Expr) -> bool:
        return all(map(self.has, bounds_on(expression)))

    @property
    def bounded(self) -> bool:
        return all(map(self.is_bounded, self.system.variables))

    def need(self, condition: bool, complaint: str) -> None:
        if not condition:
            raise Rejected(complaint)

    def need_power(self, power: int) -> None:
        self.need(1 <= power <= MAX_POWER, f"the power must be from 1 to {MAX_POWER}")

    def need_first_moments(self) -> None:
        self.need(Restarted not in self._kinds, "the first moments were set aside")

    def require(self, role: Role, goal: Formula, subject: Expr | None = None) -> None:
        """Check something at every x(t)."""
        self.context.require(role, self.here, goal, subject)

    def require_initially(self, goal: Formula, role: Role = Role.START) -> None:
        self.use(Interval())
        self.context.require(role, self.initially, goal)

    def require_in_the_limit(self, role: Role, goal: Formula, subject: Expr | None = None) -> None:
        self.context.require(role, self.limit_set, goal, subject)

    def require_smooth(self, *expressions: Expr) -> None:
        for expression in expressions:
            self.require(Role.SMOOTH, self.system.smooth(expression), expression)

    def require_smooth_in_the_limit(self, expression: Expr, where: Formula = TRUE) -> None:
        known = both(self.limit_set, where)
        self.context.require(Role.SMOOTH, known, self.system.smooth(expression), expression)

    def require_rate(self, expression: Expr, relation: Literal["<=", "="], bound: Expr) -> None:
        self.use(Interval())
        self.require_smooth(expression)
        self.require(Role.RATE, compare(self.system.rate(expression), relation, bound), expression)

    def require_sign(self, constant: Expr, relation: Literal[">", ">="]) -> None:
        self.system.require_constant(constant)
        self.context.require(Role.CONSTANT, self.given, compare(constant, relation))

    def inside_limit_set(self, closed: Formula) -> Solution:
        """Another solution, which stays in the part of the ω-limit set that `closed` describes.

        That part must be closed. `system.origin` goes on naming the start of this solution.
        """
        system = self.system
        self.require_in_the_limit(Role.LIPSCHITZ, system.lipschitz)
        part = Nearby(both(self.limit_set, system.lipschitz, closed))
        other = self.only(Given).knowing(Restarted(TRUE), Throughout(system.exists), Settled())
        return other.knowing(*bounds_on(*system.variables)).supposing(Throughout(closed), part)


def bounds_on(*expressions: Expr) -> tuple[Fact, ...]:
    return tuple(Above(side * expression) for expression in expressions for side in (1, -1))


def recurrence(system: System) -> tuple[Fact, ...]:
    """All that is known of a periodic or constant solution."""
    return Recurrent(), OneOrbit(), *bounds_on(*system.variables)


# Raises `Rejected` unless the solution is known to do what is wanted of it.
Goal = Callable[[Solution], None]


def contradiction(solution: Solution) -> None:
    raise Rejected("no contradiction was reached")
