"""Splits the parameters where an equilibrium appears or changes stability, boundaries included."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product

from sympy import Expr

from lvproof.analysis.algebra.names import Glossary
from lvproof.analysis.algebra.sampling import draw
from lvproof.analysis.algebra.signs import (
    ZERO,
    Cell,
    Reasoner,
    cover,
    factors_in,
    formula_of,
    given_signs,
    simplicity,
    size,
)
from lvproof.analysis.equilibria.linearisation import Kind, Local, type_question
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.proving.questions import Question
from lvproof.analysis.thresholds.counts import Census, Roots, folds, is_countable
from lvproof.kernel import claims
from lvproof.kernel.formulas import FALSE, TRUE, Formula, both, defined, symbols_in
from lvproof.kernel.spectrum import Counts

MOST_REGIMES = 15
READABLE_THRESHOLD = 80
_NONE = claims.Equilibria(())


@dataclass(frozen=True)
class Regime:
    """`absent` has the labels of equilibria that the signs rule out with the help of some algebra.

    `roots` has what sampling says of those that have no closed form. Unless it `is_met`, no
    example of it was found, and it may well be empty.
    """

    cell: Cell
    absent: frozenset[str] = frozenset()
    roots: tuple[tuple[str, Roots], ...] = ()
    is_met: bool = True

    def possible(self, sites: Sequence[Local]) -> list[Local]:
        """The equilibria that are not shown to be absent."""
        others = (site for site in sites if site.label not in self.absent)
        return [site for site in others if given_signs(site.rest.when, self.cell) != FALSE]

    def present(self, sites: Sequence[Local]) -> list[Local]:
        """Those of them that sampling did not miss."""
        return [site for site in self.possible(sites) if self.roots_of(site) != ()]

    def roots_of(self, site: Local) -> Roots | None:
        return dict(self.roots).get(site.label)

    def counts(self, site: Local) -> list[Counts]:
        """The types that the equilibrium may have here."""
        roots = self.roots_of(site)
        if roots and None not in roots:
            return list(dict.fromkeys(filter(None, roots)))
        return [k.counts for k in site.kinds if given_signs(k.when, self.cell) != FALSE]


@dataclass(frozen=True)
class Regimes:
    """`questions` are about the number and types of equilibria in them."""

    each: tuple[Regime, ...] = (Regime({}),)
    questions: tuple[Question, ...] = ()
    names: Glossary | None = None

    @property
    def cells(self) -> tuple[Cell, ...]:
        return tuple(regime.cell for regime in self.each)


def find_regimes(scope: Scope, sites: Sequence[Local]) -> Regimes:
    reasoner, names = scope.reasoner(), scope.names
    cells = _by_thresholds(reasoner, sites)
    regimes = [Regime(cell, _absent(reasoner, cell, sites)) for cell in cells]
    with reasoner.trial.clock.within(share=0.7):
        for site in (site for site in sites if is_countable(site.rest)):
            census = Census(reasoner, site)
            finer = [own for regime in regimes for own in _by_roots(census, regime, sites)]
            regimes = finer if len(finer) <= MOST_REGIMES else regimes
            for factor in dict.fromkeys(f for regime in regimes for f in regime.cell):
                wanted = "Delta" if factor in folds(site.rest) else f"T{site.label[1:]}"
                names = names.learning(reasoner, [factor], wanted)
    with reasoner.trial.clock.within(share=0.5):
        regimes = [replace(r, is_met=_is_met(reasoner, r.cell)) for r in regimes]
    questions = (*_counts(scope, reasoner, regimes, sites), *_types(scope, regimes, sites))
    return Regimes(tuple(regimes), questions, names)


def _by_thresholds(reasoner: Reasoner, sites: Sequence[Local]) -> list[Cell]:
    """As many of the simplest thresholds are used as keep the regimes few."""
    parameters = set(reasoner.system.parameters)
    # One that needs two equations among the parameters makes no regime.
    sites = [s for s in sites if sum(symbols_in(e) <= parameters for e in s.rest.equations) < 2]
    existence = {factor for site in sites for factor in factors_in(site.rest.when)}
    # One that only parts a saddle from a source stays as an `if` on that equilibrium.
    steady = (kind for site in sites for kind in site.kinds if not kind.counts.unstable)
    deciding = {factor for kind in steady for factor in factors_in(kind.when)}
    chosen: list[Expr] = []
    cells: list[Cell] = [{}]
    with reasoner.trial.clock.within(share=0.4):
        for factor in sorted(
            existence | deciding,
            key=lambda f: (f not in deciding, f not in existence, simplicity(f)),
        ):
            if not symbols_in(factor) <= parameters or size(factor) > READABLE_THRESHOLD:
                continue
            if not reasoner.knows(TRUE, defined(factor)):
                continue
            finer = list(islice(reasoner.cells(TRUE, [*chosen, factor]), MOST_REGIMES + 1))
            if len(finer) <= MOST_REGIMES:
                chosen, cells = [*chosen, factor], finer
    return cells


def _is_met(reasoner: Reasoner, cell: Cell) -> bool:
    """For a boundary, whether one of its sides is."""
    if ZERO in cell.values():
        sides = product(*([{-1}, {1}] if signs == ZERO else [signs] for signs in cell.values()))
        cells = (dict(zip(cell, map(frozenset, own), strict=True)) for own in sides)
        return any(_is_met(reasoner, own) for own in cells) or reasoner.has_example(
            formula_of(cell)
        )
    within = formula_of(cell)
    return draw(reasoner, within, TRUE, 100, 4) is not None or reasoner.has_example(within)


def _absent(reasoner: Reasoner, cell: Cell, sites: Sequence[Local]) -> frozenset[str]:
    doubtful = (site for site in sites if given_signs(site.rest.when, cell) not in (TRUE, FALSE))
    within = formula_of(cell)
    return frozenset(
        s.label for s in doubtful if not reasoner.is_possible(both(within, s.rest.when))
    )


def _by_roots(census: Census, regime: Regime, sites: Sequence[Local]) -> Iterator[Regime]:
    if census.site not in regime.possible(sites):
        yield regime
        return
    for cell, roots in census.split(regime.cell):
        seen = () if roots is None else ((census.site.label, roots),)
        yield Regime(cell, regime.absent, regime.roots + seen)


def _where(regimes: Sequence[Regime], chosen: Sequence[bool]) -> list[Formula]:
    pairs = list(zip(regimes, chosen, strict=True))
    inside, outside = ([r.cell for r, own in pairs if own == side] for side in (True, False))
    return list(map(formula_of, cover(inside, outside)))


def _counts(
    scope: Scope, reasoner: Reasoner, regimes: Sequence[Regime], sites: Sequence[Local]
) -> Iterator[Question]:
    """For each equilibrium without a closed form, if the region can leave out all the others."""
    system = reasoner.system
    for site in (site for site in sites if is_countable(site.rest)):
        others = [other.rest.point for other in sites if other is not site]
        on = scope.basin(reasoner, site.rest.point, others) if others else scope.on
        if any(system.true_at(on, other) != FALSE for other in others):
            continue
        roots = [r.roots_of(site) if site in r.possible(sites) else () for r in regimes]
        numbers = [None if own is None else len(own) for own in roots]
        for number in sorted({number for number in numbers if number is not None}):
            statement = claims.Count("exactly", number, "equilibria") if number else _NONE
            words = f"exactly {number} equilibria"
            words = {0: "no equilibrium", 1: "exactly 1 equilibrium"}.get(number, words)
            for when in _where(regimes, [own == number for own in numbers]):
                yield Question("count", statement, "count", words, when, on, counted=site.label)


def _types(scope: Scope, regimes: Sequence[Regime], sites: Sequence[Local]) -> Iterator[Question]:
    """Where the parameters alone seem to decide a type that otherwise depends on the root."""
    for site in (site for site in sites if is_countable(site.rest) and len(site.kinds) > 1):
        seen = [set(regime.roots_of(site) or ()) for regime in regimes]
        for counts in dict.fromkeys(kind.counts for kind in site.kinds):
            for when in _where(regimes, [own == {counts} for own in seen]):
                kind = Kind(both(site.rest.when, when), counts)
                yield type_question(site.label, site.rest, kind, len(scope.totals))
