"""Stability, instability and centres at an equilibrium P."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from sympy import Expr, ImmutableMatrix, S

from lvproof.kernel.algebra.opaque import determinant
from lvproof.kernel.calculations import tell_rate
from lvproof.kernel.context import Context
from lvproof.kernel.derivation import Derivative
from lvproof.kernel.equilibria import spectrum_at
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.comparison import require_rate_at_most
from lvproof.kernel.flows.goals import require_tends_to
from lvproof.kernel.flows.nearby import Approach, Nearness, neighbourhood
from lvproof.kernel.flows.script import Script, run
from lvproof.kernel.flows.solution import Solution, contradiction
from lvproof.kernel.formulas import (
    FALSE,
    Formula,
    at,
    both,
    closure,
    compare,
    defined,
    interior,
    negate,
)
from lvproof.kernel.meaning import Truth
from lvproof.kernel.pointwise import tell_jacobian, tell_polynomial
from lvproof.kernel.spectrum import all_stable, less_squares, some_unstable
from lvproof.kernel.system import Matrix, System, Vector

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

    def near(self, steps: tuple[Nearness, ...]) -> Formula:
        """A formula true on a closed ball around P, on which the field is Lipschitz."""
        self.system.require_declared(steps)
        lipschitz = self.system.lipschitz
        there = self.system.true_at(lipschitz, self.point)
        self.context.require(
            self.given, there, "The field is Lipschitz near the point.", routine=True
        )
        return both(
            lipschitz, neighbourhood(self.context, self.system, self.given, self.point, steps)
        )

    def linearised(self) -> Matrix:
        analytic = self.system.true_at(self.system.analytic, self.point)
        self.context.require(
            self.given, analytic, "The field is analytic at the point.", routine=True
        )
        matrix = tell_jacobian(self.system, self.point, self.context.account)
        tell_polynomial(self.system, matrix, self.context.account)
        return matrix

    def require_approach(
        self, approach: Approach, near: Formula, target: Formula, words: str
    ) -> None:
        self.system.require_declared(approach, target)
        approach.require(self.context, self.system, self.given, self.point, near, target, words)

    def passing(self, near: Formula, start: Formula) -> Solution:
        """A solution, until it first leaves the ball."""
        return Solution(
            self.context,
            self.system,
            self.given,
            start,
            self.system.exists,
            near,
            "initial",
            uniform=True,
        )

    def staying(self, near: Formula, start: Formula) -> Solution:
        """A solution that never leaves the ball."""
        whole = replace(self.passing(near, start), scope="maximal", uniform=False)
        return replace(whole.assumed_bounded(), forever=True, settled=True)


def _need(condition: bool) -> None:
    if not condition:
        raise Rejected("this argument does not give that conclusion")


@dataclass(frozen=True)
class Hurwitz:
    """If every eigenvalue at P has a negative real part, P is asymptotically stable."""

    approach: Approach
    nearness: tuple[Nearness, ...] = ()

    def check(self, site: Site, conclusion: Conclusion) -> None:
        _need(conclusion in ("stable", "asymptotically stable"))
        site.require_approach(
            self.approach, site.near(self.nearness), site.region.sure, "in the region"
        )
        text = "Every eigenvalue has a negative real part, so the point is asymptotically stable."
        with site.context.account.section(
            text, theorem="linearisation, with the Routh–Hurwitz criterion"
        ):
            criterion = all_stable(site.linearised())
            site.context.require(site.given, criterion, "The criterion holds: {}.", criterion)


@dataclass(frozen=True)
class Transverse:
    """Let the rows of G be the gradients at P of smooth first integrals, and let the Jacobian J
    have only eigenvalues with negative real parts on the kernel of G. Then P is stable; and
    asymptotically so if, near P, the region lies in their common level set.

    As G·J = 0, the eigenvalues of J − GᵀG are those of J on that kernel and the non-zero ones of
    −GᵀG, which are negative. The gradients need not be independent: the theorem applies to a
    largest independent set of them, which has the same kernel and a level set that is no smaller.
    """

    functions: Vector
    approach: Approach
    nearness: tuple[Nearness, ...] = ()

    def check(self, site: Site, conclusion: Conclusion) -> None:
        _need(conclusion in ("stable", "asymptotically stable"))
        system, context, place = site.system, site.context, site.system.place(site.point)
        system.require_declared(self.functions)
        near = site.near(self.nearness)
        site.require_approach(self.approach, near, site.region.sure, "in the region")
        around = both(site.given, near)
        theorem = "linearisation on a level set, with the Routh–Hurwitz criterion"
        with context.account.section(f"The point is {conclusion}.", theorem=theorem):
            for function in self.functions:
                text = "{} is analytic near the point."
                context.require(around, system.smooth(function), text, function, routine=True)
                still = compare(system.rate(function), "=")
                context.require(around, still, "{} is 0.", Derivative(function))
                if conclusion != "stable":
                    level = compare(function, "=", at(function, place))
                    text = "In the region, {}."
                    context.require(both(around, site.region.possible), level, text, level)
            normals = [[at(g, place) for g in system.gradient(h)] for h in self.functions]
            matrix = less_squares(site.linearised(), normals)
            text = (
                "Subtract from the Jacobian the outer square of each gradient, a row of {}. "
                "That moves the eigenvalues across the level set, and keeps those along it."
            )
            context.account.say(text, ImmutableMatrix(normals))
            tell_polynomial(system, matrix, context.account)
            criterion = all_stable(matrix)
            context.require(site.given, criterion, "The criterion holds: {}.", criterion)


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
        context, system = site.context, site.system
        text = "An eigenvalue has a positive real part, so the point is unstable."
        with context.account.section(
            text, theorem="linearisation, with the Routh–Hurwitz criterion"
        ):
            inside = interior(site.region.sure, system.state)
            site.require_approach(
                self.approach, site.near(self.nearness), inside, "in the interior of the region"
            )
            if not self.counted:
                failure = some_unstable(site.linearised())
                context.require(site.given, failure, "A Hurwitz quantity is negative: {}.", failure)
                return
            for case, counts in spectrum_at(context, system, site.given, site.point):
                if not counts.unstable:
                    context.require(case, FALSE, "The count of such eigenvalues is never 0.")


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
        system, size = solution.system, self.function
        require_rate_at_most(solution, size, S.Zero)
        lowest = at(size, system.place(point))
        there = system.true_at(defined(size), point)
        text = "{} is defined at the point."
        solution.context.require(solution.given, there, text, size, routine=True)
        around = both(solution.given, closure(solution.always, system.state), solution.nearby)
        text = "On the closure of the solutions' range, {} has a strict minimum at the point."
        solution.context.require(
            both(around, negate(system.is_at(point))), compare(size, ">", lowest), text, size
        )

    def check(self, site: Site, conclusion: Conclusion) -> None:
        _need(
            conclusion == "stable"
            or (conclusion == "asymptotically stable" and self.attraction is not None)
        )
        account = site.context.account
        site.system.require_declared(self.function)
        with account.section("The point is stable.", theorem="Lyapunov's theorem"):
            near = site.near(self.nearness)
            site.require_approach(self.approach, near, site.region.sure, "in the region")
            run(
                site.passing(near, site.region.possible),
                self.script,
                partial(self.require_minimum, site.point),
            )
        if conclusion != "stable" and self.attraction is not None:
            with account.section("Every solution that stays near the point tends to it."):
                run(
                    site.staying(near, site.region.possible),
                    self.attraction,
                    partial(require_tends_to, site.point),
                )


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
        return (
            solution
            if conclusion == "unstable"
            else solution.with_limit_fact(site.system.is_at(site.point))
        )

    def check(self, site: Site, conclusion: Conclusion) -> None:
        _need(conclusion in ("unstable", "not attracting"))
        account = site.context.account
        text = "Suppose that a solution from the region that starts with {} stays near the point"
        if conclusion == "unstable":
            verdict, text = "The point is unstable.", text + "."
        else:
            verdict, text = "The point is not asymptotically stable.", text + " and tends to it."
        with account.section(verdict, theorem="Chetaev's argument"):
            near, starts = site.near(self.nearness), both(self.starts, site.region.sure)
            site.require_approach(self.approach, near, starts, "a start of the kind considered")
            account.say(text, self.starts)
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
        with context.account.section(
            "The point is a centre.", theorem="closed orbits from first integrals"
        ):
            near = both(site.given, site.near(self.nearness))
            context.require(
                near, system.smooth(height), "{} is analytic near the point.", height, routine=True
            )
            tell_rate(system, height, context.account)
            context.require(near, compare(system.rate(height), "="), "{} is 0.", Derivative(height))
            around = both(near, negate(system.is_at(site.point)))
            lowest = at(height, system.place(site.point))
            context.require(
                around, compare(height, ">", lowest), "It has a strict minimum at the point."
            )
            context.require(around, negate(system.at_rest), "The point is an isolated equilibrium.")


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
        with context.account.section("The point is a centre.", theorem="the symmetry principle"):
            det = determinant(site.linearised())
            context.require(site.given, compare(det, ">"), "The determinant {} is positive.", det)
            near = both(site.given, system.analytic, system.true_at(system.analytic, image))
            reverses = both(
                compare(at(along, mirror), "=", along), compare(at(across, mirror), "=", -across)
            )
            context.require(near, reverses, "Going to {} reverses time.", image)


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
            with site.context.account.section("Take the case {}.", case):
                proof.check(replace(site, given=both(site.given, case)), conclusion)


LocalProof = (
    Hurwitz | Transverse | Repelled | Lyapunov | Chetaev | FirstIntegral | Reversible | ByCases
)
