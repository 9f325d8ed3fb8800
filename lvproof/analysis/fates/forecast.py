"""Statements about all solutions that the equilibria and a few simulations make plausible."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from operator import and_, or_

from sympy import Expr, S

from lvproof.analysis.algebra.signs import ZERO, Cell, contains, cover, formula_of, given_signs
from lvproof.analysis.equilibria.linearisation import Local
from lvproof.analysis.fates.functions import Function
from lvproof.analysis.fates.simulation import Runs, sample, simulate
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.proving.questions import Question, point_of
from lvproof.analysis.thresholds.regimes import Regimes
from lvproof.kernel import claims
from lvproof.kernel.formulas import FALSE, TRUE, both
from lvproof.kernel.spectrum import Counts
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
        present = split.present(place, sites)
        for question in forecaster.forecast(regimes[place], present, own, conserved):
            suggested.setdefault(question, []).append(place)
    converging = {k for q, ks in suggested.items() if q.topic == "fate" and q.about for k in ks}
    escaping = any(own.escapes(x).any() for own in runs for x in system.variables)
    if len(regimes) > max(len(converging), 1) and not escaping:
        suggested[forecaster.behaviour("bounded")] = list(range(len(regimes)))
    return [
        _under(cell, question, regimes, functions)
        for question, places in suggested.items()
        for cell in cover(
            [regimes[k] for k in places], [r for k, r in enumerate(regimes) if k not in places]
        )
    ]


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
    return replace(
        question, when=when, hints=tuple(hints), otherwise=tuple(otherwise), long_shot=long_shot
    )


class _Forecaster:
    def __init__(self, scope: Scope) -> None:
        self.scope, self.reasoner = scope, scope.reasoner()
        self.variables = self.reasoner.system.variables
        self.inside = scope.inside(self.reasoner)

    def forecast(
        self, regime: Cell, present: Sequence[Local], runs: Runs, conserved: int
    ) -> Iterator[Question]:
        escaping = reduce(or_, map(runs.escapes, self.variables))
        target = next((s for s in present if self._attracts_all(s, present, regime, runs)), None)
        # Near a continuum of equilibria, as near a center, solutions may stay without converging.
        neutral = conserved > 0 or any(site.rest.is_continuum for site in present)
        for site in present:
            if site is not target:
                yield from self._undecided_by_eigenvalues(site, regime, neutral, runs)
        if target is not None:
            yield self._globally_stable(target, present, regime)
            return
        limits = list(self._limits(present, runs))
        yield from limits
        if escaping.all() and not any(self._is_inside(site) for site in present):
            yield self.behaviour("unbounded")
        if escaping.any():
            return
        bounded = self.behaviour("bounded")
        rotating = any(
            counts.center >= 2 and not counts.unstable and not site.rest.implicit
            for site in present
            for counts in self._counts(site, regime)
        )
        settling = all(runs.vanishes(rate).all() for rate in self.reasoner.system.field)
        if conserved >= len(self.variables) - 1 > 0 and rotating and not settling:
            yield replace(self.behaviour("periodic"), otherwise=(bounded,))
        elif not settling and (len(self.variables) - len(limits) <= 2):
            yield replace(self.behaviour("asymptotically periodic"), otherwise=(bounded,))
        elif len(limits) < len(self.variables):
            yield bounded
        if settling and len(self.variables) == 2 and not limits:
            yield self.behaviour("no cycles")

    @staticmethod
    def _counts(site: Local, regime: Cell) -> list[Counts]:
        return [k.counts for k in site.kinds if given_signs(k.when, regime) != FALSE]

    def _is_inside(self, site: Local) -> bool:
        return self.reasoner.system.true_at(self.inside, site.rest.point) != FALSE

    def _attracts_all(
        self, site: Local, present: Sequence[Local], regime: Cell, runs: Runs
    ) -> bool:
        rest = site.rest
        if rest.is_continuum or any(counts.unstable for counts in self._counts(site, regime)):
            return False
        if any(self._is_inside(other) for other in present if other is not site):
            return False
        point = rest.near or rest.point
        if rest.indices and rest.near is None:
            return False
        return all(
            runs.vanishes(x - value).all() for x, value in zip(self.variables, point, strict=True)
        )

    def _globally_stable(self, site: Local, present: Sequence[Local], regime: Cell) -> Question:
        rest = site.rest
        statement = claims.Stability("globally stable", point_of(rest.point))
        on = self.scope.on if len(present) == 1 else self.inside
        name, when = f"{site.label}_globally_stable", given_signs(rest.when, regime)
        weaker = [self.behaviour("bounded")]
        weaker += [self.behaviour("no cycles")] if len(self.variables) == 2 else []
        weaker += [self._limit(x, S.Zero) for x, p in self._pairs(site) if p == 0]
        question = Question("fate", statement, name, statement.kind, when, on)
        return rest.about(site.label, replace(question, otherwise=tuple(weaker)))

    def _pairs(self, site: Local) -> Iterator[tuple[Expr, Expr]]:
        return zip(self.variables, site.rest.point, strict=True)

    def _undecided_by_eigenvalues(
        self, site: Local, regime: Cell, neutral: bool, runs: Runs
    ) -> Iterator[Question]:
        """Stability, where the only eigenvalues that are not stable are on the imaginary axis."""
        rest, counts = site.rest, self._counts(site, regime)
        if rest.indices or len(counts) != 1 or counts[0].unstable or not counts[0].center:
            return
        point, when = point_of(rest.point), given_signs(rest.when, regime)
        kinds = [given_signs(kind.when, regime) for kind in site.kinds]
        when = both(when, *(kind for kind in kinds if kind != FALSE))

        def ask(statement: claims.Statement, words: str, *otherwise: Question) -> Question:
            name, on = f"{site.label}_{words.split()[-1]}", self.scope.on
            on = TRUE if isinstance(statement, claims.Center) else on
            asked = Question("stability", statement, name, words, when, on, about=site.label)
            return replace(asked, otherwise=otherwise, long_shot=True)

        stable = ask(claims.Stability("stable", point), "stable")
        unstable = ask(claims.Stability("unstable", point), "unstable")
        if counts[0] == (0, 0, 2) and neutral:
            yield ask(claims.Center(point), "a center", stable, unstable)
        elif neutral or (counts[0].center >= 2 and counts[0].stable):
            yield replace(stable, otherwise=(unstable,))
        else:
            attracts = ask(
                claims.Stability("asymptotically stable", point), "asymptotically stable"
            )
            # At a fold one side repels. On a face of the region, that side may be outside it.
            reached = reduce(and_, (runs.vanishes(x - value) for x, value in self._pairs(site)))
            if reached.any() and not self._is_inside(site):
                yield replace(attracts, otherwise=(unstable,))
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
        infinite = value in (S.Infinity, S.NegativeInfinity)
        target = ("infinity" if value > 0 else "-infinity") if infinite else term_from_expr(value)
        statement = claims.Limit(term_from_expr(variable), target)  # type: ignore[arg-type]
        words = f"{variable} tends to {print_expr(value)}"
        return Question("fate", statement, f"limit_{variable}", words, on=self.inside)

    def behaviour(self, kind: str) -> Question:
        statement = claims.Behaviour(kind)  # type: ignore[arg-type]
        name = kind.replace(" ", "_")
        return Question("fate", statement, name, _BEHAVIOURS[kind], on=self.inside)
