"""The statements and rules of this package, and the refutation that they share."""

from __future__ import annotations

from dataclasses import dataclass

from lvproof.kernel import claims
from lvproof.kernel.codec import expressions_in
from lvproof.kernel.context import Context
from lvproof.kernel.formulas import TRUE
from lvproof.kernel.system import System
from lvproof.kernel.thresholds.bifurcations import CentreManifold
from lvproof.kernel.thresholds.reproduction import NextGeneration
from lvproof.kernel.thresholds.requirements import first_unmet

Threshold = claims.ReproductionNumber | claims.Bifurcation
Criterion = NextGeneration | CentreManifold


@dataclass(frozen=True)
class Unmet:
    """A criterion's requirements are necessary too. So the statement is false at values of the
    parameters at which one of them fails and all those before it hold."""

    criterion: Criterion

    def check(self, context: Context, system: System) -> None:
        system.require_numbers(*expressions_in(self.criterion))
        first_unmet(context, self.criterion.requirements(context, system, TRUE))
