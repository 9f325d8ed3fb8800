"""Invariance of any Boolean combination of smooth conditions, from derivatives along the flow."""

from __future__ import annotations

from dataclasses import dataclass

from sympy import Expr

from lvproof.kernel.facts import (
    Interval,
    Throughout,
)
from lvproof.kernel.flows.solution import Facts, Rule, Solution
from lvproof.kernel.formulas import (
    ANY_SIGN,
    RELATION,
    SIGNS,
    TRUE,
    And,
    Atom,
    Formula,
    all_of,
    all_zero,
    any_of,
    atoms,
    both,
    compare,
    conjuncts,
    defined,
    either,
    map_atoms,
    sides_smooth,
)
from lvproof.kernel.record import Role
from lvproof.kernel.system import System, Vector, dot

MAX_ORDER = 12


def rates(system: System, expression: Expr, order: int) -> list[Expr]:
    """The expression and its derivatives along the flow, up to `order`."""
    found = [expression]
    for _ in range(min(order, MAX_ORDER)):
        found.append(system.rate(found[-1]))
    return found


def complement(formula: Formula) -> Formula:
    """The negation, where every side is defined."""
    if isinstance(formula, Atom):
        return Atom(formula.left, RELATION[ANY_SIGN - SIGNS[formula.relation]], formula.right)
    parts = map(complement, formula.parts)
    return any_of(parts) if isinstance(formula, And) else all_of(parts)


def enters(
    system: System,
    formula: Formula,
    order: int,
    direction: int,
    stuck: dict[Expr, int] | None = None,
) -> Formula:
    """Implies that the formula holds for a while just after now, or just before if `direction` < 0.

    The sides must be smooth, and the field analytic if `order` > 1. `stuck` gives, for some
    expressions, how many derivatives must vanish for them to stay zero.
    """

    def soon(atom: Atom) -> Formula:
        if system.is_constant(atom):
            return atom
        signs, chain = SIGNS[atom.relation], rates(system, atom.difference, order)
        cases = [
            both(all_zero(chain[:k]), compare(direction**k * rate, RELATION[signs - {0}]))
            for k, rate in enumerate(chain)
            if signs != {0}
        ]
        for p in (atom.difference, -atom.difference):
            if stuck and p in stuck and 0 in signs:
                cases.append(all_zero(rates(system, p, stuck[p])))
        return any_of(cases)

    return map_atoms(formula, soon)


@dataclass(frozen=True)
class Stuck:
    """With m cofactors: the m-th derivative of the expression is that combination of lower ones."""

    expression: Expr
    cofactors: Vector


@dataclass(frozen=True)
class Induction(Rule):
    """Real induction (Liu, Zhan and Zhao, 2011). Let the sides of S be smooth along the solution.

    S lasts if from each point of S the solution stays in S for a while, and before each point
    outside S it was outside for a while. The first non-zero derivative of each side shows which.
    With `order` 1 this is the strict barrier condition. With `leaving`, points at which the
    solution would break a condition that always holds are set aside.
    """

    formula: Formula
    order: int
    stuck: tuple[Stuck, ...] = ()
    leaving: bool = False

    needs = Interval

    def apply(self, solution: Solution) -> Facts:
        system, inside = solution.system, self.formula
        solution.need(0 <= self.order <= MAX_ORDER, "too many derivatives")
        solution.require_initially(inside)
        regular = all_of(sides_smooth(atom, system.state) for atom in atoms(inside))
        if self.order > 1 or self.stuck:
            regular = both(regular, system.analytic)
        solution.require(Role.SMOOTH, regular)
        stuck = {item.expression: self._require_stuck(solution, item) for item in self.stuck}
        # No solution leaves an open set at once, and none arrives outside a closed one.
        closed = [0 in SIGNS[a.relation] for a in atoms(inside) if not system.is_constant(a)]
        if any(closed):
            self._require_stays(solution, inside, 1, stuck)
        if not all(closed):
            self._require_stays(solution, complement(inside), -1, stuck)
        yield Throughout(inside)

    def _require_stays(
        self, solution: Solution, side: Formula, direction: int, stuck: dict[Expr, int]
    ) -> None:
        system = solution.system
        stays = enters(system, side, self.order, direction, stuck)
        rests = both(system.lipschitz, system.at_rest)
        leaves = (
            enters(system, complement(part), 1, direction)
            for part in conjuncts(solution.always if self.leaving else TRUE)
            if all(sides_smooth(atom, system.state) == TRUE for atom in atoms(part))
        )
        role = Role.STAYS if direction > 0 else Role.ARRIVES
        solution.context.require(role, both(solution.here, side), either(stays, rests, *leaves))

    @staticmethod
    def _require_stuck(solution: Solution, item: Stuck) -> int:
        solution.need(0 < len(item.cofactors) <= MAX_ORDER, "too many or too few cofactors")
        solution.require_smooth(item.expression)
        *lower, highest = rates(solution.system, item.expression, len(item.cofactors))
        combined = both(
            *map(defined, item.cofactors), compare(highest, "=", dot(item.cofactors, lower))
        )
        solution.require(Role.RATE, combined, item.expression)
        return len(lower) - 1
