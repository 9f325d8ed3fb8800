"""Splits the parameters at the thresholds of the equilibria, boundaries included."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from sympy import Expr

from lvproof.analysis.linearisation import Local
from lvproof.analysis.scope import Scope
from lvproof.analysis.signs import Cell, factors_in, simplicity, size
from lvproof.kernel.formulas import TRUE, defined, symbols_in

MOST_REGIMES = 15
READABLE_THRESHOLD = 80


def find_regimes(scope: Scope, sites: Sequence[Local]) -> list[Cell]:
    """As many of the simplest thresholds are used as keep the regimes few."""
    reasoner = scope.reasoner()
    parameters = set(reasoner.system.parameters)
    existence = {factor for site in sites for factor in factors_in(site.rest.when)}
    factors = {f for site in sites for kind in site.kinds for f in factors_in(kind.when)}
    # First come those that decide whether an equilibrium attracts.
    deciding = {
        factor
        for site in sites
        for kind in site.kinds
        if not kind.counts.unstable and not kind.counts.center
        for factor in factors_in(kind.when)
    }
    chosen: list[Expr] = []
    regimes: list[Cell] = [{}]
    with reasoner.trial.clock.within(share=0.7):
        for factor in sorted(
            existence | factors,
            key=lambda f: (f not in existence, f not in deciding, simplicity(f)),
        ):
            if not symbols_in(factor) <= parameters or size(factor) > READABLE_THRESHOLD:
                continue
            if not reasoner.knows(TRUE, defined(factor)):
                continue
            finer = list(islice(reasoner.cells(TRUE, [*chosen, factor]), MOST_REGIMES + 1))
            if len(finer) <= MOST_REGIMES:
                chosen, regimes = [*chosen, factor], finer
    return regimes
