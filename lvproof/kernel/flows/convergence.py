"""Rules that show an ω-limit set, written ω here, to be one equilibrium."""

from __future__ import annotations

from dataclasses import dataclass

from lvproof.kernel.algebra.opaque import determinant
from lvproof.kernel.facts import (
    InTheLimit,
    Level,
    OneOrbit,
    Settled,
)
from lvproof.kernel.flows.solution import Facts, Rule, Solution
from lvproof.kernel.formulas import all_zero, both, compare
from lvproof.kernel.record import Role
from lvproof.kernel.system import Vector, dot
from lvproof.kernel.terms import Relation


@dataclass(frozen=True)
class Converges(Rule):
    """ω is one equilibrium if it lies in one point, or, being connected, if it consists of
    equilibria at which the Jacobian is invertible."""

    point: Vector | None

    needs = Settled

    def apply(self, solution: Solution) -> Facts:
        system = solution.system
        if self.point is not None:
            system.require_constant(*self.point)
            solution.require_in_the_limit(Role.LIMIT, system.is_at(self.point))
        else:
            invertible = compare(determinant(system.jacobian), "!=")
            isolated = both(system.at_rest, system.analytic, invertible)
            solution.require_in_the_limit(Role.ISOLATED, isolated)
        return InTheLimit(system.at_rest), OneOrbit()


@dataclass(frozen=True)
class PhaseLine(Rule):
    """A bounded solution of one equation with a Lipschitz field is monotone, so it converges."""

    needs = Settled

    def apply(self, solution: Solution) -> Facts:
        system = solution.system
        solution.need(len(system.variables) == 1, "the model has more than one variable")
        solution.context.require(Role.LIPSCHITZ, solution.hull, system.lipschitz)
        return InTheLimit(system.at_rest), OneOrbit()


@dataclass(frozen=True)
class Alone(Rule):
    """Let ω consist of equilibria, and some smooth functions be constant on it.

    If at each of its points the Jacobian and their gradients together have rank n, each point is
    isolated in ω. Being connected, ω is then one point.
    """

    functions: Vector

    needs = Settled

    def apply(self, solution: Solution) -> Facts:
        system = solution.system
        solution.require_in_the_limit(Role.EQUILIBRIUM, both(system.analytic, system.at_rest))
        for function in self.functions:
            solution.use(Level(function))
            solution.require_smooth_in_the_limit(function)
        direction = system.fresh("v", len(system.variables))
        rows = (*system.jacobian, *map(system.gradient, self.functions))
        flat = both(solution.limit_set, all_zero(dot(row, direction) for row in rows))
        solution.context.require(Role.ISOLATED, flat, all_zero(direction))
        return InTheLimit(system.at_rest), OneOrbit()


@dataclass(frozen=True)
class Cooperative(Rule):
    """In the plane, let each rate be non-decreasing in the other variable along the solution, or
    with `competitive` each non-increasing. Then a bounded solution converges.

    The velocity obeys a linear equation that keeps two opposite closed quadrants, so from some
    time on each of its components has one sign.
    """

    competitive: bool

    needs = Settled

    def apply(self, solution: Solution) -> Facts:
        system = solution.system
        solution.need(len(system.variables) == 2, "the theorem is about the plane")
        relation: Relation = "<=" if self.competitive else ">="
        solution.require(Role.ANALYTIC, system.analytic)
        signs = both(*(compare(system.jacobian[k][1 - k], relation) for k in (0, 1)))
        solution.require(Role.SIGN, signs)
        return InTheLimit(system.at_rest), OneOrbit()
