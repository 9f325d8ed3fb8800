"""Splits the parameters at the thresholds of the equilibria, boundaries included."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from sympy import Expr

from lvproof.analysis.algebra.signs import (
    Cell,
    Reasoner,
    factors_in,
    formula_of,
    given_signs,
    simplicity,
    size,
)
from lvproof.analysis.equilibria.linearisation import Local
from lvproof.analysis.model.scope import Scope
from lvproof.kernel.formulas import FALSE, TRUE, both, defined, symbols_in

MOST_REGIMES = 15
READABLE_THRESHOLD = 80


@dataclass(frozen=True)
class Regimes:
    """`absent` has, for each cell, the labels of equilibria that its signs rule out only with the
    help of some algebra."""

    cells: tuple[Cell, ...] = ({},)
    absent: tuple[frozenset[str], ...] = (frozenset(),)

    def present(self, place: int, sites: Sequence[Local]) -> list[Local]:
        """The equilibria that may exist in one cell."""
        possible = (site for site in sites if site.label not in self.absent[place])
        return [s for s in possible if given_signs(s.rest.when, self.cells[place]) != FALSE]


def find_regimes(scope: Scope, sites: Sequence[Local]) -> Regimes:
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
    with reasoner.trial.clock.within(share=0.5):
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
    return Regimes(tuple(regimes), tuple(_absent(reasoner, cell, sites) for cell in regimes))


def _absent(reasoner: Reasoner, cell: Cell, sites: Sequence[Local]) -> frozenset[str]:
    doubtful = (site for site in sites if given_signs(site.rest.when, cell) not in (TRUE, FALSE))
    within = formula_of(cell)
    return frozenset(
        s.label for s in doubtful if not reasoner.is_possible(both(within, s.rest.when))
    )
