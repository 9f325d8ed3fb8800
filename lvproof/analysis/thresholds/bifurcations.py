"""Which bifurcation to claim where eigenvalues lie on the imaginary axis, and in what direction."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from sympy import Expr, S, Symbol

from lvproof.analysis.algebra.names import Glossary
from lvproof.analysis.algebra.signs import equations_in, factored, factors_in, size
from lvproof.analysis.equilibria.linearisation import Kind, Local
from lvproof.analysis.equilibria.solving import powers_of
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.proving.questions import Guesses, Question, point_of
from lvproof.analysis.thresholds.counts import eliminated
from lvproof.analysis.thresholds.roles import divides, square_roots
from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.formulas import FALSE, TRUE, Formula, at, both, compare, symbols_in
from lvproof.kernel.system import System, partial
from lvproof.kernel.thresholds.reduction import Oscillating, Steady, frequency
from lvproof.kernel.thresholds.resolvent import ZERO
from lvproof.kernel.thresholds.unfolding import Unfolding
from lvproof.search.reductions import reduction

MOST_CROSSINGS = 12
READABLE_DIRECTION = 120
_Directions = tuple[claims.Direction, claims.Direction]
_CRITICAL: _Directions = ("supercritical", "subcritical")


@dataclass(frozen=True)
class Crossing:
    """An equilibrium that is of this `kind` where one more equation, `factor` = 0, holds."""

    site: Local
    kind: Kind
    factor: Expr


def crossings(sites: Sequence[Local]) -> list[Crossing]:
    """For each threshold those that change a stability, or else one that does not."""
    found: dict[Expr, list[Crossing]] = {}
    for site in (site for site in sites if not site.rest.is_continuum):
        for kind in (kind for kind in site.kinds if kind.counts.center in (1, 2)):
            own = [e for e in equations_in(kind.when) if e not in site.rest.equations]
            if len(own) == 1 and (site.rest.implicit or not site.rest.equations):
                found.setdefault(own[0], []).append(Crossing(site, kind, own[0]))
    chosen = ([c for c in own if not c.kind.counts.unstable] or own[:1] for own in found.values())
    return [crossing for own in chosen for crossing in own][:MOST_CROSSINGS]


def bifurcations(scope: Scope, crossing: Crossing, directed: bool) -> Guesses:
    """Unless `directed`, a Hopf point's Lyapunov coefficient is not computed."""
    if (parameter := _moving(scope, crossing)) is None:
        return Guesses()
    guess = _Guess(scope, crossing, parameter)
    if not guess.reasoner.has_example(TRUE):
        return Guesses()
    questions = guess.hopf(directed) if crossing.kind.counts.center == 2 else guess.steady()
    return Guesses(tuple(questions), guess.names)


def _moving(scope: Scope, crossing: Crossing) -> Symbol | None:
    """A parameter that crosses the threshold: by preference the rate of an interaction."""
    system, rest = scope.reasoner().system, crossing.site.rest
    equations = [crossing.factor, *rest.equations]
    numbers = (
        scope.names.expanded(a.left * a.right)
        for a in scope.names.aliases
        if 1 in (a.left, a.right)
    )
    scales = {factor for number in numbers for factor, power in factored(number)[1] if power == 1}

    def awkwardness(p: Symbol) -> tuple[object, ...]:
        slopes = [partial(rate, p) for rate in system.field]
        return (
            not rest.indices and len(powers_of(crossing.factor, p)) != 2,
            sum(p in symbols_in(coordinate) for coordinate in rest.point) * (not rest.indices),
            any(p in symbols_in(slope) for slope in slopes),
            p not in scales,
            all(_is_linear(system, slope) for slope in slopes),
            sum(map(size, slopes)),
            p.name,
        )

    own = map(Symbol, scope.section.model.parameters)
    used = [p for p in own if any(p in symbols_in(equation) for equation in equations)]
    return min(used, key=awkwardness, default=None)


def _is_linear(system: System, expression: Expr) -> bool:
    return all(map(system.is_constant, system.gradient(expression)))


class _Guess:
    def __init__(self, scope: Scope, crossing: Crossing, parameter: Symbol) -> None:
        self.scope, self.crossing, self.parameter = scope, crossing, parameter
        self.names: Glossary = scope.names
        rest, self.when = crossing.site.rest, crossing.kind.when
        # At a fold the two branches of a square root meet.
        met = {r: S.Zero for r in square_roots(rest) if divides(crossing.factor, r.args[0])}
        point = tuple(tidy(x.xreplace(met)) for x in rest.point) if met else rest.point
        self.terms = point_of(tuple(map(self.names.shortened, point))) if met else rest.terms
        kind = "hopf" if crossing.kind.counts.center == 2 else "fold"
        statement = claims.Bifurcation(kind, point_of(point), parameter.name)  # type: ignore[arg-type]
        self.reasoner = scope.reasoner(statement, rest.indices, self.when)
        self.rule = reduction(self.reasoner.trial, statement, self.reasoner.given)
        self.unfolding = Unfolding(self.reasoner.system, statement, dict(self.rule.solved))

    def hopf(self, directed: bool) -> Iterator[Question]:
        square = self.rule.square
        if square == 0 or self.reasoner.knows(TRUE, compare(square, "<=")):
            return
        self.when = both(self.when, self._non_zero([square]))
        if not directed:
            yield self._ask("hopf", None, TRUE)
            return
        reduced = Oscillating(self.unfolding, frequency(square), self.rule.pivot)
        yield from self._directed("hopf", reduced.lyapunov, _CRITICAL, [reduced.speed])

    def steady(self) -> Iterator[Question]:
        reduced = Steady(self.unfolding, ZERO, self.rule.pivot)
        if not self._is_zero(reduced.g_p):
            if not self._is_zero(reduced.g_uu):
                yield self._ask("fold", None, self._non_zero([reduced.g_p, reduced.g_uu]))
        elif self._is_zero(reduced.g_uu):
            if not self._is_zero(reduced.g_uuu):
                yield from self._directed("pitchfork", reduced.g_uuu, _CRITICAL, [reduced.g_up])
        else:
            yield from self._transcritical(reduced)

    def _transcritical(self, reduced: Steady) -> Iterator[Question]:
        signed = self.scope.non_negative(self.reasoner)
        moves = zip(
            self.reasoner.system.variables, self.unfolding.point, reduced.right, strict=True
        )
        arriving = [(x, v.real) for x, p, v in moves if p == 0 and x in signed and not v.is_zero]
        if not arriving:
            yield self._ask("transcritical", None, self._non_zero([reduced.g_uu]))
            return
        invader, speed = arriving[-1]
        on, turn = both(compare(invader, ">"), self.scope.on), tidy(reduced.g_uu * speed)
        yield from self._directed("transcritical", turn, ("forward", "backward"), [], on)

    def _directed(
        self,
        kind: str,
        coefficient: Expr,
        directions: _Directions,
        needed: Sequence[Expr],
        on: Formula = TRUE,
    ) -> Iterator[Question]:
        """The first direction is for a negative coefficient."""
        generic = self._non_zero(needed)
        plain = self._ask(kind, None, generic)
        if self._is_zero(coefficient) or size(coefficient) > 20 * READABLE_DIRECTION:
            yield plain
            return
        coefficient = self._recognised(coefficient)
        cases = [self.reasoner.simplified(compare(coefficient, r)) for r in ("<", ">")]
        if any(sum(map(size, factors_in(case))) > READABLE_DIRECTION for case in cases):
            yield plain
            return
        for direction, case in zip(directions, cases, strict=True):
            if case == TRUE or (case != FALSE and self.reasoner.has_example(case)):
                self._learn(case)
                weaker = self._ask(kind, None, both(generic, case))
                own = self._ask(kind, direction, both(generic, case))
                yield replace(own, on=on, otherwise=(weaker,))

    def _recognised(self, coefficient: Expr) -> Expr:
        """With a factor replaced by a named one that is a multiple of it at the bifurcation."""
        solved = dict(self.rule.solved)
        for alias in self.names.aliases:
            there = tidy(at(alias.factor, solved))
            doubtful = (f for f, k in factored(there)[1] if k == 1 and divides(f, coefficient))
            if any(len(self.reasoner.signs(TRUE, factor)) > 1 for factor in doubtful):
                return tidy(coefficient / there) * alias.factor
        return coefficient

    def _is_zero(self, coefficient: Expr) -> bool:
        return coefficient == 0 or self.reasoner.knows(TRUE, compare(coefficient, "="))

    def _non_zero(self, coefficients: Sequence[Expr]) -> Formula:
        found = self.reasoner.simplified(both(*(compare(c, "!=") for c in coefficients)))
        self._learn(found)
        return found

    def _learn(self, formula: Formula) -> None:
        stem = f"G{self.crossing.site.label[1:]}"
        self.names = self.names.learning(self.scope.reasoner(), factors_in(formula), stem)

    def _ask(self, kind: str, direction: claims.Direction | None, more: Formula) -> Question:
        site = self.crossing.site
        statement = claims.Bifurcation(kind, self.terms, self.parameter.name, direction)  # type: ignore[arg-type]
        noun = {"hopf": "Hopf bifurcation" if direction else "Hopf point"}.get(kind)
        words = " ".join(filter(None, [direction, noun or f"{kind} bifurcation"]))
        words += f" in {self.parameter}"
        name, when = f"{site.label}_{kind}", both(self.when, more)
        plain = site.rest.about(site.label, Question("bifurcation", statement, name, words, when))
        if (place := self._place()) is None:
            return plain
        return replace(plain, when=both(place, when), otherwise=(plain,))

    def _place(self) -> Formula | None:
        """The threshold in the parameters alone, if the crossing is given by an index."""
        factors = eliminated(self.crossing.site.rest, self.crossing.factor)
        with self.reasoner.trial.prover.hurried():
            possible = [f for f in factors if 0 in self.reasoner.signs(TRUE, f)]
        return compare(possible[0], "=") if len(possible) == 1 else None
