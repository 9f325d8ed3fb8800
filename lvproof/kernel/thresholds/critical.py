"""Stability where the linearisation is silent, from the flow on the centre manifold.

If the other eigenvalues have negative real parts, each solution near P follows one on that manifold
with an error that decays exponentially (Pliss; Carr, 1981).
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from sympy import Expr, Symbol

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Counts
from lvproof.kernel.flows.nearby import Approach, Nearness
from lvproof.kernel.flows.script import Script, run
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.formulas import FALSE, both, compare, interior
from lvproof.kernel.record import Role
from lvproof.kernel.spectrum import count_cases
from lvproof.kernel.system import dot
from lvproof.kernel.thresholds.reduction import (
    Oscillating,
    Steady,
    require_frequency,
    require_pivot,
)
from lvproof.kernel.thresholds.resolvent import ZERO
from lvproof.kernel.thresholds.unfolding import Expansion

if TYPE_CHECKING:
    from lvproof.kernel.flows.stability import Conclusion, Site

HIGHEST_ORDER = 9
Solved = tuple[tuple[Symbol, Expr], ...]


def _expansion(site: Site, solved: Solved, neutral: int) -> Expansion:
    """Check that so many eigenvalues are on the imaginary axis, and the others to its left."""
    system = site.system
    system.require_declared(solved)
    system.require_constant(*(part for pair in solved for part in pair))
    site.require(Role.HYPOTHESES, both(*(compare(name, "=", value) for name, value in solved)))
    site.require(Role.ANALYTIC, system.true_at(system.analytic, site.point))
    expansion = Expansion(system, system.field, site.point, dict(solved))
    for case, counts in count_cases(site.context, site.given, expansion.jacobian):
        if counts != Counts(len(site.point) - neutral, 0, neutral):
            site.context.require(Role.AXIS, case, FALSE)
    return expansion


def _attracts(conclusion: Conclusion) -> bool:
    if conclusion == "center":
        raise Rejected("this argument does not give that conclusion")
    return conclusion in ("stable", "asymptotically stable")


@dataclass(frozen=True)
class SlowMode:
    """Let the field be analytic at P, 0 a simple eigenvalue with the vectors v and w of
    `reduction.py`, and the others stable. On the centre manifold let u′ = c·uᵏ + …, with k the
    `order`. The starts that follow u = 0 form a surface tangent to w·(x − P) = 0.

    P is unstable if `approach` leaves that surface at a slope s with c·sᵏ⁺¹ > 0. It is
    asymptotically stable if k is odd and c < 0. It is so too if k is even and, by `script`,
    solutions from the region keep `wall` ≤ 0 near P, where `wall` is analytic and 0 at P, and
    rises along c·v. For a solution on the side that repels would pass near P + δ·c·v.

    The parameters of `solved` must have those values under the assumptions.
    """

    approach: Approach
    nearness: tuple[Nearness, ...] = ()
    order: int = 2
    pivot: int = 0
    solved: Solved = ()
    wall: Expr | None = None
    script: Script = ()

    def check(self, site: Site, conclusion: Conclusion) -> None:
        if not 2 <= self.order <= HIGHEST_ORDER:
            raise Rejected("the order is out of range")
        attracts, context, given = _attracts(conclusion), site.context, site.given
        site.require_approach(self.approach, site.near(self.nearness), site.region.sure)
        expansion = _expansion(site, self.solved, 1)
        require_pivot(context, given, expansion, ZERO, self.pivot)
        reduced = Steady(expansion, ZERO, self.pivot)
        series = reduced.series()
        for _, lower in zip(range(2, self.order), series, strict=False):
            context.require(Role.LOWER_TERMS, given, compare(lower, "="), lower)
        leading = next(series)
        if not attracts:
            if not self.approach.vectors:
                raise Rejected("the approach has no direction")
            slope = dot((entry.real for entry in reduced.left), self.approach.vectors[0])
            leaves = compare(tidy(leading * slope ** (self.order + 1)), ">")
            context.require(Role.DIRECTION, given, leaves, leading)
        elif self.order % 2:
            context.require(Role.DIRECTION, given, compare(leading, "<"), leading)
        else:
            self._require_one_side(site, reduced, leading)

    def _require_one_side(self, site: Site, reduced: Steady, leading: Expr) -> None:
        system, wall, there = site.system, self.wall, reduced.unfolding.there
        if wall is None:
            raise Rejected("one side of the point repels")
        system.require_declared(wall)
        edge = both(system.smooth(wall), compare(wall, "="))
        site.require(Role.LEVEL, system.true_at(edge, site.point))
        rise = dot(map(there, system.gradient(wall)), (entry.real for entry in reduced.right))
        site.context.require(Role.DIRECTION, site.given, compare(leading * rise, ">"), leading)
        run(site.passing(site.near(self.nearness), site.region.possible), self.script, self.goal)

    def goal(self, solution: Solution) -> None:
        solution.require(Role.RANGE, FALSE if self.wall is None else compare(self.wall, "<="))


@dataclass(frozen=True)
class WeakFocus:
    """Let the field be analytic at P, ±iω a simple pair with ω² = `square` > 0, and the other
    eigenvalues stable. If the first Lyapunov coefficient is negative, P is asymptotically stable.
    If it is positive, the starts that stay near P lie on a manifold with no interior, so P is
    unstable if it is in the closure of the region's interior. `solved` is as in `SlowMode`."""

    approach: Approach
    square: Expr
    nearness: tuple[Nearness, ...] = ()
    pivot: int = 0
    solved: Solved = ()

    def check(self, site: Site, conclusion: Conclusion) -> None:
        attracts, context, given, system = (
            _attracts(conclusion),
            site.context,
            site.given,
            site.system,
        )
        system.require_declared(self.square)
        system.require_constant(self.square)
        target = site.region.sure if attracts else interior(site.region.sure, system.state)
        site.require_approach(self.approach, site.near(self.nearness), target)
        expansion = _expansion(site, self.solved, 2)
        root = require_frequency(context, given, expansion, self.square)
        require_pivot(context, given, expansion, root, self.pivot)
        first = Oscillating(expansion, root, self.pivot).lyapunov
        context.require(Role.LYAPUNOV, given, compare(first, "<" if attracts else ">"), first)
