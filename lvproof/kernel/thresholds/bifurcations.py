"""Fold, transcritical, pitchfork and Hopf bifurcations, in any dimension."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from sympy import Expr, S, Symbol

from lvproof.kernel import claims
from lvproof.kernel.context import Context
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import TRUE, Formula, all_of, compare, conjuncts, negate
from lvproof.kernel.meaning import Truth, exactly
from lvproof.kernel.record import Role
from lvproof.kernel.spectrum import count_cases
from lvproof.kernel.system import Matrix, System
from lvproof.kernel.terms import Relation
from lvproof.kernel.thresholds.branches import Places, halves, one_half, require_faces
from lvproof.kernel.thresholds.reduction import (
    Oscillating,
    Steady,
    require_frequency,
    require_pivot,
)
from lvproof.kernel.thresholds.requirements import Requirement
from lvproof.kernel.thresholds.resolvent import ZERO
from lvproof.kernel.thresholds.unfolding import Unfolding

# Of the cubic coefficient, or of the small eigenvalue on the half that is in the region.
SIGN_OF: dict[claims.Direction | None, Relation] = {
    None: "!=",
    "supercritical": "<",
    "subcritical": ">",
    "forward": "<",
    "backward": ">",
}


@dataclass(frozen=True)
class CentreManifold:
    """Let P be an equilibrium near which the field is analytic in the state and the parameter. Let
    the eigenvalues on the imaginary axis be a simple 0 or, for `hopf`, a simple pair ±iω with
    ω² = `square` > 0. Let the cofactor of that eigenvalue at `pivot` not be 0. Then the flow on the
    centre manifold has the coefficients of `reduction.py`, whose signs define each bifurcation.

    The parameters of `solved` must have those values under the assumptions. For `forward` and
    `backward`, `face` and `common_face` must be invariant and hold one branch and both.
    """

    pivot: int = 0
    square: Expr = S.Zero
    solved: tuple[tuple[Symbol, Expr], ...] = ()
    face: Places = ()
    common_face: Places = ()

    def requirements(
        self, context: Context, system: System, given: Formula
    ) -> Iterator[Requirement]:
        statement = system.claim.statement
        if not isinstance(statement, claims.Bifurcation):
            raise Rejected("this rule is about bifurcations")
        if statement.direction not in (None, *claims.DIRECTIONS[statement.kind]):
            raise Rejected("a bifurcation of this kind has no such direction")
        system.require_declared(self)
        system.require_constant(self.square, *(part for pair in self.solved for part in pair))
        yield Requirement(Role.EQUILIBRIUM, system.equilibrium(statement.point)[1])
        for parameter, value in self.solved:
            context.require(Role.HYPOTHESES, given, compare(parameter, "=", value))
        unfolding = Unfolding(system, statement, dict(self.solved))
        yield Requirement(Role.ANALYTIC, Truth(unfolding.analytic, TRUE))
        is_hopf = statement.kind == "hopf"
        constant = unfolding.resolvent.characteristic[-1]
        yield Requirement.sign(Role.SINGULAR, constant, "!=" if is_hopf else "=")
        counted = _on_the_axis(context, given, unfolding.jacobian, 2 if is_hopf else 1)
        yield Requirement(Role.AXIS, exactly(counted))
        if is_hopf:
            yield from self._hopf(context, given, unfolding, statement)
        else:
            yield from self._steady(context, given, unfolding, statement)

    def _hopf(
        self, context: Context, given: Formula, unfolding: Unfolding, statement: claims.Bifurcation
    ) -> Iterator[Requirement]:
        root = require_frequency(context, given, unfolding, self.square)
        require_pivot(context, given, unfolding, root, self.pivot)
        reduced = Oscillating(unfolding, root, self.pivot)
        yield Requirement.sign(Role.CROSSING, reduced.speed, "!=")
        if statement.direction:
            yield Requirement.sign(Role.LYAPUNOV, reduced.lyapunov, SIGN_OF[statement.direction])

    def _steady(
        self, context: Context, given: Formula, unfolding: Unfolding, statement: claims.Bifurcation
    ) -> Iterator[Requirement]:
        require_pivot(context, given, unfolding, ZERO, self.pivot)
        reduced, kind = Steady(unfolding, ZERO, self.pivot), statement.kind
        yield Requirement.sign(Role.PUSH, reduced.g_p, "!=" if kind == "fold" else "=")
        yield Requirement.sign(Role.QUADRATIC, reduced.g_uu, "=" if kind == "pitchfork" else "!=")
        if kind == "pitchfork":
            yield Requirement.sign(Role.MIXED, reduced.g_up, "!=")
            yield Requirement.sign(Role.CUBIC, reduced.g_uuu, SIGN_OF[statement.direction])
        if kind == "transcritical":
            yield Requirement.sign(Role.BRANCHES, reduced.discriminant, ">")
            if statement.direction:
                require_faces(context, given, unfolding, self.face, self.common_face)
                found = halves(reduced, self.face, self.common_face)
                truth = one_half(unfolding, found, SIGN_OF[statement.direction])
                yield Requirement(Role.DIRECTION, truth)


def _on_the_axis(context: Context, given: Formula, matrix: Matrix, count: int) -> Formula:
    """Under `given`, true just if so many eigenvalues, with multiplicity, have zero real part."""
    known = conjuncts(given)
    return all_of(
        negate(all_of(part for part in conjuncts(case) if part not in known))
        for case, counts in count_cases(context, given, matrix)
        if counts.center != count
    )
