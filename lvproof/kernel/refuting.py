"""What it takes to refute each kind of statement, once the parameters have values."""

from __future__ import annotations

from dataclasses import dataclass, replace

from sympy import Expr, Symbol

from lvproof.kernel import claims
from lvproof.kernel.context import Context
from lvproof.kernel.counting import Miscounted
from lvproof.kernel.equilibria import entries, require_counts, require_unlisted, spectrum_at
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Spectrum
from lvproof.kernel.flows.goals import limit_gap
from lvproof.kernel.flows.nearby import Nearness, neighbourhood
from lvproof.kernel.flows.permanence import NoMargin
from lvproof.kernel.flows.stability import Conclusion, LocalProof
from lvproof.kernel.flows.witnesses import (
    Departure,
    Explicit,
    Misbehaves,
    Trajectory,
)
from lvproof.kernel.formulas import FALSE, TRUE, Formula, both, negate, substitute
from lvproof.kernel.orbits.counting import CyclesMiscounted
from lvproof.kernel.pointwise import Pointwise, ranges_over_region, statement_truth
from lvproof.kernel.proving import site_of
from lvproof.kernel.record import Role
from lvproof.kernel.system import System, Vector
from lvproof.kernel.thresholds.rules import Unmet

AboutAnEquilibrium = claims.Manifolds | claims.Saddle | claims.Center | claims.Stability
_MISMATCH = "this reason is not about this kind of statement"


def plain_failure(system: System) -> Formula:
    """Where the statement fails for a reason that one formula gives."""
    statement = system.claim.statement
    if isinstance(statement, Pointwise):
        region = system.region.sure if ranges_over_region(statement) else TRUE
        return both(region, negate(statement_truth(system, statement).possible))
    if isinstance(statement, AboutAnEquilibrium):
        return negate(system.equilibrium(statement.point)[1].possible)
    if isinstance(statement, claims.Limit):
        return negate(limit_gap(system, statement)[1].possible)
    return FALSE


@dataclass(frozen=True)
class Fails:
    """The statement is false or undefined, at `state` if it ranges over states."""

    state: Vector

    def check(self, context: Context, system: System) -> None:
        system.require_numbers(*self.state)
        failure = plain_failure(system)
        if self.state:
            failure = system.true_at(failure, self.state)
        system.require_constant(failure)
        context.require(Role.FAILURE, TRUE, failure)


@dataclass(frozen=True)
class WrongEntry:
    """With these values of its indices, an entry applies and is no equilibrium in the region."""

    entry: int
    indices: Vector

    def check(self, context: Context, system: System) -> None:
        statement = system.claim.statement
        if not isinstance(statement, claims.Equilibria):
            raise Rejected(_MISMATCH)
        if not 0 <= self.entry < len(statement.families):
            raise Rejected("the list has no such entry")
        entry = entries(system, statement)[self.entry]
        system.require_numbers(*self.indices)
        if len(self.indices) != len(entry.indices):
            raise Rejected("each index needs one value")
        wrong = both(entry.applies.sure, negate(entry.right.possible))
        chosen = substitute(wrong, dict(zip(entry.indices, self.indices, strict=True)))
        context.require(Role.FAILURE, TRUE, chosen)


@dataclass(frozen=True)
class Unlisted:
    state: Vector

    def check(self, context: Context, system: System) -> None:
        if not isinstance(system.claim.statement, claims.Equilibria):
            raise Rejected(_MISMATCH)
        system.require_numbers(*self.state)
        require_unlisted(context, system, system.claim.statement, self.state)


@dataclass(frozen=True)
class WrongSpectrum:
    """The counts are not as stated, or a supposed centre has an eigenvalue off the axis, so that
    by the stable manifold theorem some orbit tends to it in one direction of time."""

    def check(self, context: Context, system: System) -> None:
        statement = system.claim.statement
        if isinstance(statement, claims.Manifolds | claims.Saddle):
            require_counts(context, system, statement, true=False)
            return
        if not isinstance(statement, claims.Center):
            raise Rejected(_MISMATCH)
        point = site_of(context, system, statement).point
        for case, counts in spectrum_at(context, system, TRUE, point):
            if counts.stable == counts.unstable == 0:
                context.require(Role.IMPOSSIBLE, case, FALSE)
            else:
                context.conclude(Spectrum(case, counts))


@dataclass(frozen=True)
class Remote:
    """The point is not in the closure of the region."""

    nearness: tuple[Nearness, ...]

    def check(self, context: Context, system: System) -> None:
        if not isinstance(system.claim.statement, claims.Stability):
            raise Rejected(_MISMATCH)
        point = site_of(context, system, system.claim.statement).point
        near = neighbourhood(context, system, TRUE, point, self.nearness)
        context.require(Role.IMPOSSIBLE, both(near, system.region.possible), FALSE)


@dataclass(frozen=True)
class Opposite:
    """Prove the contrary at the equilibrium. A centre does not attract, forwards or `backwards`."""

    local: LocalProof
    backwards: bool = False

    def check(self, context: Context, system: System) -> None:
        statement = system.claim.statement
        if not isinstance(statement, claims.Stability | claims.Center):
            raise Rejected(_MISMATCH)
        site = site_of(context, system, statement)
        if self.backwards:
            if not isinstance(statement, claims.Center):
                raise Rejected(_MISMATCH)
            site = replace(site, system=system.reversed())
        site.show(self.local, contrary(statement))


def contrary(statement: claims.Stability | claims.Center) -> Conclusion:
    if isinstance(statement, claims.Center):
        return "asymptotically stable"
    if statement.kind in ("stable", "unstable"):
        return "unstable" if statement.kind == "stable" else "stable"
    return "not attracting"


Reason = (
    Fails | WrongEntry | Unlisted | WrongSpectrum | Remote | Opposite
    | Departure | Trajectory | Explicit | Misbehaves | NoMargin | Unmet
    | Miscounted | CyclesMiscounted
)  # fmt: skip


@dataclass(frozen=True)
class Refuted:
    """`parameters` has a value for each parameter, in order."""

    parameters: Vector
    reason: Reason

    def check(self, context: Context, general: System) -> dict[str, Expr]:
        """Return the counterexample."""
        general.require_numbers(*self.parameters)
        if len(self.parameters) != len(general.parameters):
            raise Rejected("the counterexample needs a value for each parameter")
        values = dict(zip(general.parameters, self.parameters, strict=True))
        system = System(general.claim, values)
        with context.step(self.reason, system):
            context.require(Role.HYPOTHESES, TRUE, system.assumptions.sure)
            self.reason.check(context, system)
        return {symbol.name: value for symbol, value in (values | self._place(system)).items()}

    def _place(self, system: System) -> dict[Symbol, Expr]:
        """The indices or the state at which the reason applies, if it names any."""
        reason, statement = self.reason, system.claim.statement
        if isinstance(reason, WrongEntry) and isinstance(statement, claims.Equilibria):
            indices = entries(system, statement)[reason.entry].indices
            return dict(zip(indices, reason.indices, strict=True))
        state = (
            reason.state(system) if isinstance(reason, Explicit) else getattr(reason, "state", ())
        )
        return dict(zip(system.variables, state, strict=False))
