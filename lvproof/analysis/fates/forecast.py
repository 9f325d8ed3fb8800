"""Statements about all solutions that the equilibria and a few simulations make plausible."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from operator import and_, or_
from typing import Literal

from sympy import Expr, Mul, S

from lvproof.analysis.algebra.sampling import sample
from lvproof.analysis.algebra.signs import ZERO, Cell, contains, cover, formula_of, given_signs
from lvproof.analysis.equilibria.linearisation import Local
from lvproof.analysis.fates.absorbing import bounded
from lvproof.analysis.fates.functions import Function
from lvproof.analysis.fates.simulation import Runs, simulate
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.proving.questions import Question
from lvproof.analysis.thresholds.regimes import Regime, Regimes
from lvproof.kernel import claims
from lvproof.kernel.formulas import FALSE, TRUE, all_zero, both, conjuncts
from lvproof.language.printer import print_expr, term_from_expr

MOST_HINTS = 4
_BEHAVIOURS = {
    "bounded": "every solution is bounded",
    "unbounded": "every solution is unbounded",
    "periodic": "every solution is periodic or constant",
    "asymptotically periodic": "every solution tends to a periodic orbit or an equilibrium",
    "no cycles": "there is no periodic orbit",
}


def find_fates(
    scope: Scope, split: Regimes, sites: Sequence[Local], functions: Sequence[Function]
) -> list[Question]:
    """Each statement is asked once for as many neighbouring regimes as suggest it."""
    forecaster, regimes = _Forecaster(scope), split.cells
    reasoner, system = forecaster.reasoner, forecaster.reasoner.system
    region = both(system.region.sure, forecaster.inside, system.analytic)
    starts = {k: sample(reasoner, formula_of(regime), region) for k, regime in enumerate(regimes)}
    sampled = {place: start for place, start in starts.items() if start is not None}
    if not sampled:
        return []
    runs = simulate(system, list(sampled.values()), scope.non_negative(reasoner))
    suggested: dict[Question, list[int]] = {}
    for place, own in zip(sampled, runs, strict=True):
        conserved = sum(function.signs[place] == ZERO for function in functions)
        present = split.each[place].present(sites)
        for question in forecaster.forecast(split.each[place], present, own, conserved):
            suggested.setdefault(question, []).append(place)
    escaping = any(own.escapes(x).any() for own in runs for x in system.variables)
    everywhere = replace(bounded(scope), otherwise=(forecaster.behaviour("bounded"),))
    if forecaster.inside == scope.on:
        everywhere = bounded(scope)
    acyclic = []
    inner = (kind.counts for site in sites if 0 not in site.rest.point for kind in site.kinds)
    may_turn = any(counts.unstable >= 2 or counts.center >= 2 for counts in inner)
    if forecaster.freedom == 2 and len(regimes) > 1 and not (may_turn or escaping):
        acyclic.append(
            replace(forecaster.behaviour("no cycles"), topic="bound", by=(), long_shot=True)
        )
    return (
        [everywhere] * (not escaping)
        + acyclic
        + [
            _under(cell, question, regimes, functions)
            for question, places in suggested.items()
            for cell in cover(
                [regimes[k] for k in places], [r for k, r in enumerate(regimes) if k not in places]
            )
        ]
    )


def _under(
    cell: Cell, question: Question, regimes: Sequence[Cell], functions: Sequence[Function]
) -> Question:
    """The question in one cell. Boundaries are the hard part, so it falls back on the rest."""
    condition = formula_of(cell)
    places = [k for k, regime in enumerate(regimes) if contains(cell, regime)]
    hints = [function.expression for function in functions if function.signs_in(places)]
    hints = [hint for hint in hints if not hint.is_Symbol][:MOST_HINTS]
    strict = {factor: signs - ZERO or signs for factor, signs in cell.items()}
    if strict != cell:
        otherwise = [_under(strict, question, regimes, functions)]
    else:
        otherwise = [_under(cell, weaker, regimes, functions) for weaker in question.otherwise]
    when = both(condition, question.when)
    # With a monotone function in hand, stability is no long shot.
    long_shot = question.long_shot and not (hints and question.words == "stable")
    asked = replace(
        question, when=when, hints=tuple(hints), otherwise=tuple(otherwise), long_shot=long_shot
    )
    narrow = replace(asked, otherwise=(), then=())
    wider = (replace(own, when=when, hints=asked.hints, by=(narrow,)) for own in question.then)
    return replace(asked, then=tuple(wider))


class _Forecaster:
    def __init__(self, scope: Scope) -> None:
        self.scope, self.reasoner = scope, scope.reasoner()
        self.variables = self.reasoner.system.variables
        self.inside = scope.inside(self.reasoner)
        self.lemmas: tuple[Question, ...] = ()
        self.freedom = len(self.variables) - len(scope.totals)
        acyclic = replace(self.behaviour("no cycles"), topic="bound")
        self.lemmas = bounded(scope), acyclic

    def settles(self, runs: Runs) -> bool:
        return all(runs.vanishes(rate).all() for rate in self.reasoner.system.field)

    def forecast(
        self, regime: Regime, present: Sequence[Local], runs: Runs, conserved: int
    ) -> Iterator[Question]:
        escaping = reduce(or_, map(runs.escapes, self.variables))
        target = next((s for s in present if self._attracts_all(s, present, regime, runs)), None)
        # Near a continuum of equilibria, as near a center, solutions may stay without converging.
        neutral = conserved > len(self.scope.totals) or any(
            site.rest.is_continuum for site in present
        )
        for site in present:
            if site is not target:
                yield from self._undecided_by_eigenvalues(site, regime, neutral, runs)
        if target is not None:
            yield self._globally_stable(target, present, regime, neutral, runs)
            return
        limits = list(self._limits(present, runs))
        yield from limits
        if escaping.all() and not any(self._is_inside(site) for site in present):
            yield self.behaviour("unbounded")
        if escaping.any():
            return
        is_bounded = self.behaviour("bounded")
        rotating = any(
            counts.center >= 2 and not counts.unstable and not site.rest.implicit
            for site in present
            for counts in regime.counts(site)
        )
        settling = self.settles(runs)
        if conserved >= len(self.variables) - 1 > 0 and rotating and not settling:
            yield replace(self.behaviour("periodic"), otherwise=(is_bounded,))
        elif not settling and (len(self.variables) - len(limits) <= 2):
            yield replace(self.behaviour("asymptotically periodic"), otherwise=(is_bounded,))
        elif len(limits) < len(self.variables):
            yield is_bounded
        if settling and self.freedom == 2 and not limits:
            yield self.behaviour("no cycles")
        if settling and len(limits) < len(self.variables):
            words = "every solution tends to an equilibrium"
            yield replace(self._about_all(claims.Convergent(), "converges", words), long_shot=True)
        inner = [counts for s in present if self._is_inside(s) for counts in regime.counts(s)]
        is_repelled = bool(inner) and all(counts.unstable for counts in inner)
        if self.freedom == 2 and is_repelled and not (settling or neutral or limits):
            yield self._cycles("exactly", self._cycles("at least"))
        if not neutral and not limits:
            yield from self._persistence(present, regime, runs)

    def _cycles(self, relation: Literal["exactly", "at least"], *otherwise: Question) -> Question:
        statement, words = claims.Count(relation, 1, "cycles"), f"{relation} 1 periodic orbit"
        return replace(self._about_all(statement, "cycles", words), otherwise=otherwise)

    def _persistence(
        self, present: Sequence[Local], regime: Regime, runs: Runs
    ) -> Iterator[Question]:
        """If some equilibria lie on the boundary, and each of them repels."""
        outer = [regime.counts(site) for site in present if not self._is_inside(site)]
        repel = all(own and all(counts.unstable for counts in own) for own in outer)
        signed = self.scope.non_negative(self.reasoner)
        # A cycle of saddles on the boundary may attract, though each of them repels.
        if repel and 0 < len(outer) < len(present) and runs.persists(Mul(*signed)).all():
            statement = claims.Persistent(tuple(map(term_from_expr, signed)))
            words = f"uniform persistence of {', '.join(map(str, signed))}"
            yield self._about_all(statement, "persistence", words)

    def _is_inside(self, site: Local) -> bool:
        return self.reasoner.system.true_at(self.inside, site.rest.point) != FALSE

    def _attracts_all(
        self, site: Local, present: Sequence[Local], regime: Regime, runs: Runs
    ) -> bool:
        rest = site.rest
        if rest.is_continuum or rest.enclosed or any(c.unstable for c in regime.counts(site)):
            return False
        if any(self._is_inside(other) for other in present if other is not site):
            return False
        others = (regime.counts(other) for other in present if other is not site)
        if any(own and all(c.stable == sum(c) for c in own) for own in others):
            return False
        if rest.is_described:
            is_single = len(regime.roots_of(site) or ()) == 1 and self._is_inside(site)
            return is_single and self.settles(runs)
        point = rest.near or rest.point
        return all(
            runs.vanishes(x - value).all() for x, value in zip(self.variables, point, strict=True)
        )

    def _globally_stable(
        self, site: Local, present: Sequence[Local], regime: Regime, neutral: bool, runs: Runs
    ) -> Question:
        rest, others = site.rest, [other.rest.point for other in present if other is not site]
        statement = claims.Stability("globally stable", rest.terms)
        on = self.inside if others else self.scope.on
        name, when = f"{site.label}_globally_stable", given_signs(rest.when, regime.cell)
        weaker = [self.behaviour("bounded")]
        weaker += self._undecided_by_eigenvalues(site, regime, neutral, runs)
        weaker += [self.behaviour("no cycles")] if self.freedom == 2 else []
        weaker += [self._limit(x, S.Zero) for x, p in self._pairs(site) if p == 0]
        weaker += self._persistence(present, regime, runs)
        question = Question("fate", statement, name, statement.kind, when, on, by=self.lemmas)
        question = rest.about(site.label, question)
        if rest.near is not None and not others:
            # The interval around an only root says nothing more, and slows the prover.
            system = self.reasoner.system
            loose = both(
                all_zero(rest.equations), system.true_at(self.scope.region(system), rest.point)
            )
            if self.reasoner.knows(loose, rest.when):
                question = replace(question, when=loose, definition=loose)
        basin = self.scope.basin(self.reasoner, rest.point, others) if others else on
        is_wider = set(conjuncts(basin)) != set(conjuncts(on))
        is_clear = all(self.reasoner.system.true_at(basin, other) == FALSE for other in others)
        wider = [replace(question, on=basin, long_shot=True)] * (is_wider and is_clear)
        return replace(question, otherwise=tuple(weaker), then=tuple(wider))

    def _pairs(self, site: Local) -> Iterator[tuple[Expr, Expr]]:
        return zip(self.variables, site.rest.point, strict=True)

    def _undecided_by_eigenvalues(
        self, site: Local, regime: Regime, neutral: bool, runs: Runs
    ) -> Iterator[Question]:
        """Stability, where the only eigenvalues that are not stable are on the imaginary axis."""
        rest, counts = site.rest, regime.counts(site)
        if rest.is_continuum or len(counts) != 1 or counts[0].unstable:
            return
        if counts[0].center <= len(self.scope.totals):
            return
        point, when = rest.terms, given_signs(rest.when, regime.cell)
        kinds = [given_signs(k.when, regime.cell) for k in site.kinds if k.counts == counts[0]]
        when = both(when, *(kind for kind in kinds if kind != FALSE))

        def ask(statement: claims.Statement, words: str, *otherwise: Question) -> Question:
            name, on = f"{site.label}_{words.split()[-1]}", self.scope.on
            on = TRUE if isinstance(statement, claims.Center) else on
            asked = Question("stability", statement, name, words, when, on)
            return rest.about(site.label, replace(asked, otherwise=otherwise, long_shot=True))

        stable = ask(claims.Stability("stable", point), "stable")
        unstable = ask(claims.Stability("unstable", point), "unstable")
        if counts[0] == (0, 0, 2) and neutral:
            yield ask(claims.Center(point), "a center", stable, unstable)
        elif neutral or (counts[0].center >= 2 and not self._is_inside(site)):
            yield replace(stable, otherwise=(unstable,))
        else:
            attracts = claims.Stability("asymptotically stable", point)
            if counts[0].center >= 2:
                yield ask(attracts, attracts.kind, replace(unstable, otherwise=(stable,)))
                return
            # At a fold one side repels. On a face of the region, that side may be outside it.
            gaps = (x - value for x, value in self._pairs(site))
            if not rest.indices and reduce(and_, map(runs.vanishes, gaps)).any():
                yield ask(attracts, attracts.kind, unstable)
            else:
                yield unstable

    def _limits(self, present: Sequence[Local], runs: Runs) -> Iterator[Question]:
        inner = [site for site in present if self._is_inside(site)]
        for place, x in enumerate(self.variables):
            # An equilibrium among the starts fixes the only limit there can be.
            values = {site.rest.point[place] for site in inner} or {S.Zero}
            value = values.pop()
            is_known = not values and value.free_symbols <= runs.values.keys()
            if is_known and runs.vanishes(x - value).all():
                yield self._limit(x, value)
            for side in (1, -1) if not inner else ():
                if runs.explodes(side * x).all():
                    yield self._limit(x, side * S.Infinity)

    def _limit(self, variable: Expr, value: Expr) -> Question:
        infinite, value = value in (S.Infinity, -S.Infinity), self.scope.names.shortened(value)
        target = ("infinity" if value > 0 else "-infinity") if infinite else term_from_expr(value)
        statement = claims.Limit(term_from_expr(variable), target)  # type: ignore[arg-type]
        words = f"{variable} tends to {print_expr(value)}"
        return self._about_all(statement, f"limit_{variable}", words)

    def behaviour(self, kind: str) -> Question:
        statement = claims.Behaviour(kind)  # type: ignore[arg-type]
        return self._about_all(statement, kind.replace(" ", "_"), _BEHAVIOURS[kind])

    def _about_all(self, statement: claims.Statement, name: str, words: str) -> Question:
        return Question("fate", statement, name, words, on=self.inside, by=self.lemmas)
