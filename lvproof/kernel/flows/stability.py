"""Stability, instability and centres at an equilibrium P."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from sympy import Expr, S

from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import determinant
from lvproof.kernel.citing import Citation
from lvproof.kernel.context import Context
from lvproof.kernel.equilibria import spectrum_at
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import (
    Fact,
    Given,
    Interval,
    InTheLimit,
    Nearby,
    Settled,
    Spectrum,
    Uniform,
)
from lvproof.kernel.flows.attractors import Attractor, Metzler
from lvproof.kernel.flows.goals import require_tends_to
from lvproof.kernel.flows.nearby import Approach, Nearness, neighbourhood
from lvproof.kernel.flows.script import Script, run
from lvproof.kernel.flows.solution import (
    Solution,
    bounds_on,
    contradiction,
)
from lvproof.kernel.formulas import (
    FALSE,
    Formula,
    at,
    both,
    closure,
    coincide,
    compare,
    defined,
    interior,
    negate,
)
from lvproof.kernel.meaning import Truth
from lvproof.kernel.record import Role
from lvproof.kernel.spectrum import all_stable, less_squares, some_unstable
from lvproof.kernel.system import Matrix, System, Vector
from lvproof.kernel.thresholds.critical import SlowMode, WeakFocus

# "not attracting" is the denial of "asymptotically stable".
Conclusion = Literal["stable", "asymptotically stable", "unstable", "not attracting", "center"]


@dataclass(frozen=True)
class Site:
    """An equilibrium, for the parameters that satisfy `given`. Only starts in `region` count."""

    context: Context
    system: System
    given: Formula
    point: Vector
    region: Truth

    def show(self, proof: LocalProof, conclusion: Conclusion, *supposing: Fact) -> None:
        with self.context.step(proof, self.system, (Given(self.given),), supposing):
            proof.check(self, conclusion)

    def require(self, role: Role, goal: Formula) -> None:
        self.context.require(role, self.given, goal)

    def near(self, steps: tuple[Nearness, ...]) -> Formula:
        """A formula true on a closed ball around P, on which the field is Lipschitz."""
        self.system.require_declared(steps)
        lipschitz = self.system.lipschitz
        self.require(Role.LIPSCHITZ, self.system.true_at(lipschitz, self.point))
        return both(
            lipschitz, neighbourhood(self.context, self.system, self.given, self.point, steps)
        )

    def linearised(self) -> Matrix:
        self.require(Role.ANALYTIC, self.system.true_at(self.system.analytic, self.point))
        return self.system.jacobian_at(self.point)

    def require_approach(self, approach: Approach, near: Formula, target: Formula) -> None:
        self.system.require_declared(approach, target)
        approach.require(self.context, self.system, self.given, self.point, near, target)

    def passing(self, near: Formula, start: Formula) -> Solution:
        """A solution, until it first leaves the ball."""
        solution = Solution.starting(self.context, self.system, self.given, start)
        return solution.knowing(Interval(), Uniform()).supposing(Nearby(near))

    def staying(self, near: Formula, start: Formula) -> Solution:
        """A solution that never leaves the ball."""
        solution = Solution.starting(self.context, self.system, self.given, start)
        return solution.supposing(Nearby(near), Settled(), *bounds_on(*self.system.variables))


def _need(condition: bool) -> None:
    if not condition:
        raise Rejected("this argument does not give that conclusion")


@dataclass(frozen=True)
class Hurwitz:
    """If every eigenvalue of the Jacobian J at P has a negative real part, P is asymptotically
    stable.

    More generally, let the rows of G be the gradients at P of smooth first `integrals`, and let
    that be so of J on the kernel of G. Then P is stable; and asymptotically so if, near P, the
    region lies in their common level set.

    As G·J = 0, the eigenvalues of J − GᵀG are those of J on that kernel and the non-zero ones of
    −GᵀG, which are negative. The gradients need not be independent: the theorem applies to a
    largest independent set of them, which has the same kernel and a level set that is no smaller.
    """

    approach: Approach
    nearness: tuple[Nearness, ...] = ()
    integrals: Vector = ()

    def check(self, site: Site, conclusion: Conclusion) -> None:
        _need(conclusion in ("stable", "asymptotically stable"))
        system, context, place = site.system, site.context, site.system.place(site.point)
        system.require_declared(self.integrals)
        near = site.near(self.nearness)
        site.require_approach(self.approach, near, site.region.sure)
        around = both(site.given, near)
        for function in self.integrals:
            context.require(Role.SMOOTH, around, system.smooth(function), function)
            context.require(Role.RATE, around, compare(system.rate(function), "="), function)
            if conclusion != "stable":
                level = compare(function, "=", at(function, place))
                context.require(Role.LEVEL, both(around, site.region.possible), level, function)
        matrix = site.linearised()
        if normals := [[at(g, place) for g in system.gradient(h)] for h in self.integrals]:
            matrix = less_squares(matrix, normals)
        site.require(Role.CRITERION, all_stable(matrix))


@dataclass(frozen=True)
class Repelled:
    """If an eigenvalue at P has a positive real part, the starts that stay near P lie on a manifold
    with no interior. So P is unstable if it is in the closure of the region's interior.

    Such an eigenvalue is shown by one Hurwitz quantity, or with `counted` by the full count.
    """

    approach: Approach
    nearness: tuple[Nearness, ...] = ()
    counted: bool = False

    def check(self, site: Site, conclusion: Conclusion) -> None:
        _need(conclusion in ("unstable", "not attracting"))
        inside = interior(site.region.sure, site.system.state)
        site.require_approach(self.approach, site.near(self.nearness), inside)
        if not self.counted:
            site.require(Role.CRITERION, some_unstable(site.linearised()))
            return
        for case, counts in spectrum_at(site.context, site.system, site.given, site.point):
            if counts.unstable:
                site.context.conclude(Spectrum(case, counts))
            else:
                site.context.require(Role.IMPOSSIBLE, case, FALSE)


@dataclass(frozen=True)
class Lyapunov:
    """By `script`, solutions from the region stay in a set K for as long as they are near P.

    If V is smooth with dV/dt ≤ 0 on K, and on the closure of K it is continuous with a strict
    minimum at P, then P is stable. It is asymptotically stable if moreover, by `attraction`,
    every solution that stays near P tends to it.
    """

    function: Expr
    approach: Approach
    nearness: tuple[Nearness, ...]
    script: Script
    attraction: Script | None = None

    def require_minimum(self, point: Vector, solution: Solution) -> None:
        system, context, size = solution.system, solution.context, self.function
        solution.require_rate(size, "<=", S.Zero)
        lowest = at(size, system.place(point))
        context.require(Role.DEFINED, solution.given, system.true_at(defined(size), point), size)
        around = both(solution.given, closure(solution.always, system.state), solution.nearby)
        elsewhere = both(around, negate(system.is_at(point)))
        context.require(Role.EXTREMUM, elsewhere, compare(size, ">", lowest), size)

    def check(self, site: Site, conclusion: Conclusion) -> None:
        _need(
            conclusion == "stable"
            or (conclusion == "asymptotically stable" and self.attraction is not None)
        )
        site.system.require_declared(self.function)
        near, region = site.near(self.nearness), site.region.possible
        site.require_approach(self.approach, near, site.region.sure)
        run(site.passing(near, region), self.script, partial(self.require_minimum, site.point))
        if conclusion != "stable" and self.attraction is not None:
            run(site.staying(near, region), self.attraction, partial(require_tends_to, site.point))


@dataclass(frozen=True)
class Chetaev:
    """Let points of the region that satisfy `starts` come arbitrarily near P. If, by `script`, no
    solution from one of them stays near P, then P is unstable. If none that stays near P tends to
    it, P is not asymptotically stable."""

    starts: Formula
    approach: Approach
    nearness: tuple[Nearness, ...]
    script: Script

    def supposed(self, site: Site, near: Formula, conclusion: Conclusion) -> Solution:
        solution = site.staying(near, both(self.starts, site.region.sure))
        tends = InTheLimit(site.system.is_at(site.point))
        return solution if conclusion == "unstable" else solution.supposing(tends)

    def check(self, site: Site, conclusion: Conclusion) -> None:
        _need(conclusion in ("unstable", "not attracting"))
        near = site.near(self.nearness)
        site.require_approach(self.approach, near, both(self.starts, site.region.sure))
        run(self.supposed(site, near, conclusion), self.script, contradiction)


@dataclass(frozen=True)
class FirstIntegral:
    """An isolated equilibrium in the plane at which an analytic first integral has a strict minimum
    is a centre."""

    function: Expr
    nearness: tuple[Nearness, ...]

    def check(self, site: Site, conclusion: Conclusion) -> None:
        system, context, height = site.system, site.context, self.function
        _need(conclusion == "center" and len(site.point) == 2)
        system.require_declared(height)
        near = both(site.given, site.near(self.nearness))
        context.require(Role.SMOOTH, near, system.smooth(height), height)
        context.require(Role.RATE, near, compare(system.rate(height), "="), height)
        around = both(near, negate(system.is_at(site.point)))
        lowest = at(height, system.place(site.point))
        context.require(Role.EXTREMUM, around, compare(height, ">", lowest), height)
        context.require(Role.ISOLATED, around, negate(system.at_rest))


@dataclass(frozen=True)
class Reversible:
    """In the plane, let the field be analytic at P, and reflecting one coordinate about P reverse
    time. Then the Jacobian has trace 0, and P is a centre if its determinant is positive."""

    axis: int

    def check(self, site: Site, conclusion: Conclusion) -> None:
        system, context = site.system, site.context
        _need(conclusion == "center" and len(site.point) == 2 and self.axis in (0, 1))
        x = system.variables[self.axis]
        along, across = system.field[self.axis], system.field[1 - self.axis]
        mirror = {x: 2 * site.point[self.axis] - x}
        image = tuple(at(variable, mirror) for variable in system.variables)
        site.require(Role.CRITERION, compare(determinant(site.linearised()), ">"))
        near = both(site.given, system.analytic, system.true_at(system.analytic, image))
        reverses = both(
            compare(at(along, mirror), "=", along), compare(at(across, mirror), "=", -across)
        )
        context.require(Role.SYMMETRY, near, reverses)


@dataclass(frozen=True)
class Known:
    """An earlier theorem on the stability of the same point. Stability passes to a smaller region
    that has P in its closure, and instability to a larger one."""

    citation: Citation
    approach: Approach
    nearness: tuple[Nearness, ...] = ()

    def check(self, site: Site, conclusion: Conclusion) -> None:
        cited, context = site.context.instance(self.citation), site.context
        statement = cited.statement
        if not isinstance(statement, claims.Stability):
            raise Rejected("that theorem is not about stability")
        _need(conclusion in _CONSEQUENCES[statement.kind])
        site.require(Role.HYPOTHESES, cited.hypotheses)
        point, has_point = cited.system.point(statement.point)
        same = coincide(map(cited.expression, point), site.point)
        site.require(Role.EQUILIBRIUM, both(cited.formula(has_point.sure), same))
        near, theirs = site.near(self.nearness), cited.system.region
        around = both(site.given, near)
        if statement.kind == "unstable":
            context.require(
                Role.START, both(around, cited.formula(theirs.possible)), site.region.sure
            )
        else:
            site.require_approach(self.approach, near, site.region.sure)
            context.require(
                Role.START, both(around, site.region.possible), cited.formula(theirs.sure)
            )


_CONSEQUENCES: dict[str, tuple[Conclusion, ...]] = {
    "stable": ("stable",),
    "asymptotically stable": ("stable", "asymptotically stable"),
    "globally stable": ("stable", "asymptotically stable"),
    "unstable": ("unstable",),
}


@dataclass(frozen=True)
class ByCases:
    """`first` serves for the parameters that satisfy the formula, and `second` for the others."""

    formula: Formula
    first: LocalProof
    second: LocalProof

    def check(self, site: Site, conclusion: Conclusion) -> None:
        site.system.require_constant(self.formula)
        site.system.require_declared(self.formula)
        for case, proof in ((self.formula, self.first), (negate(self.formula), self.second)):
            replace(site, given=both(site.given, case)).show(proof, conclusion, Given(case))


LocalProof = (
    Hurwitz
    | Repelled
    | Lyapunov
    | Chetaev
    | FirstIntegral
    | Reversible
    | Known
    | ByCases
    | SlowMode
    | WeakFocus
    | Metzler
    | Attractor
)
