"""Rules that show an ω-limit set, written ω here, to be one equilibrium."""

from __future__ import annotations

from dataclasses import dataclass, replace

from lvproof.kernel.algebra.opaque import determinant
from lvproof.kernel.flows.limits import require_in_the_limit, require_smooth_in_the_limit
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.formulas import all_zero, both, compare
from lvproof.kernel.system import Vector, dot
from lvproof.kernel.terms import Relation


@dataclass(frozen=True)
class Converges:
    """ω is one equilibrium if it lies in one point, or, being connected, if it consists of
    equilibria at which the Jacobian is invertible."""

    point: Vector | None

    def apply(self, solution: Solution) -> Solution:
        system = solution.system
        if self.point is not None:
            system.require_constant(*self.point)
            require_in_the_limit(
                solution, system.is_at(self.point), "The limit set is the point {}.", self.point
            )
        else:
            isolated = both(
                system.at_rest, system.analytic, compare(determinant(system.jacobian), "!=")
            )
            require_in_the_limit(
                solution, isolated, "The limit set consists of isolated equilibria, so it is one."
            )
        return replace(solution.with_limit_fact(system.at_rest), simple=True)


@dataclass(frozen=True)
class PhaseLine:
    """A bounded solution of one equation with a Lipschitz field is monotone, so it converges."""

    def apply(self, solution: Solution) -> Solution:
        system = solution.system
        solution.need(len(system.variables) == 1, "the model has more than one variable")
        text = "On a line a solution is monotone, so it tends to an equilibrium."
        with solution.context.account.section(text, theorem="the phase line"):
            solution.context.require(
                solution.hull, system.lipschitz, "The field is Lipschitz.", routine=True
            )
        solution.need_settled()
        return replace(solution.with_limit_fact(system.at_rest), simple=True)


@dataclass(frozen=True)
class Alone:
    """Let ω consist of equilibria, and some smooth functions be constant on it.

    If at each of its points the Jacobian and their gradients together have rank n, each point is
    isolated in ω. Being connected, ω is then one point.
    """

    functions: Vector

    def apply(self, solution: Solution) -> Solution:
        system, context = solution.system, solution.context
        with context.account.section(
            "The limit set is one equilibrium.", theorem="the inverse function theorem"
        ):
            text = "It consists of equilibria, at which the field is smooth."
            require_in_the_limit(solution, both(system.analytic, system.at_rest), text)
            for function in self.functions:
                solution.need(function in solution.levels, "{} may vary on ω", function)
                require_smooth_in_the_limit(solution, function)
            direction = system.fresh("v", len(system.variables))
            rows = (*system.jacobian, *map(system.gradient, self.functions))
            flat = both(solution.limit_set, all_zero(dot(row, direction) for row in rows))
            text = (
                "Only the direction {} = 0 leaves both the field and {} unchanged to first order, "
                "so its points are isolated; and it is connected."
            )
            context.require(flat, all_zero(direction), text, direction, self.functions)
        return replace(solution.with_limit_fact(system.at_rest), simple=True)


@dataclass(frozen=True)
class Cooperative:
    """In the plane, let each rate be non-decreasing in the other variable along the solution, or
    with `competitive` each non-increasing. Then a bounded solution converges.

    The velocity obeys a linear equation that keeps two opposite closed quadrants, so from some
    time on each of its components has one sign.
    """

    competitive: bool

    def apply(self, solution: Solution) -> Solution:
        system = solution.system
        solution.need(len(system.variables) == 2, "the theorem is about the plane")
        solution.need_settled()
        relation: Relation = "<=" if self.competitive else ">="
        signs = both(*(compare(system.jacobian[k][1 - k], relation) for k in (0, 1)))
        text = "Both variables are monotone from some time on, so the solution converges."
        with solution.context.account.section(text, theorem="the theory of monotone systems"):
            text = "The field is smooth along the solution."
            solution.require(system.analytic, text, routine=True)
            solution.require(signs, "The Jacobian's off-diagonal entries satisfy {}.", signs)
        return replace(solution.with_limit_fact(system.at_rest), simple=True)
