"""Chooses the figures of an analysis: a bifurcation diagram, a plane of regimes, and each
regime."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import sympy
from sympy import Expr, Symbol

from lvproof.analysis.algebra.sampling import clearance, sample
from lvproof.analysis.algebra.sampling import draw as draw_values
from lvproof.analysis.algebra.signs import Reasoner, equations_in, formula_of
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.output.table import Table
from lvproof.analysis.proving.questions import Question, point_of
from lvproof.figures import draw
from lvproof.figures.requests import blank_figure, default_layers
from lvproof.figures.scene import Scene
from lvproof.kernel import claims
from lvproof.kernel.formulas import (
    TRUE,
    Formula,
    all_of,
    both,
    compare,
    conjuncts,
    substitute,
    symbols_in,
)
from lvproof.kernel.system import Vector
from lvproof.kernel.system import partial as derivative
from lvproof.kernel.terms import Name
from lvproof.language import Figure, Layer
from lvproof.language.source import Mark
from lvproof.numerics.continuation import Event
from lvproof.search.arithmetic.points import approximate, find_point, holds_at
from lvproof.search.flows.against.simulation import Values, compiled, margin
from lvproof.verification.pool import run_tasks

MOST_FIGURES = 6
SECONDS_FOR_A_FIGURE = 40.0
# A bifurcation that the kernel proved, with its point.
Proved = tuple[Question, Vector]
# Moderate values if the regime has some, and otherwise many more from a wider range.
_DRAWS = (0.9, 20), (4.0, 3000)
_EVENTS = {"fold": "fold", "hopf": "Hopf", "transcritical": "branch", "pitchfork": "branch"}


def pictures(table: Table, jobs: int | None) -> list[Figure]:
    survey, chart = table.survey, table.chart
    scope = Scope(survey.section, SECONDS_FOR_A_FIGURE, chart.on, names=survey.names)
    points = {site.label: site.rest.point for site in chart.sites}
    proved = [(q, points[q.about]) for q in survey.proved("bifurcation", chart=chart)]
    regimes = [regime.cell for regime in chart.regimes.each if regime.is_met]
    broad = [formula_of(cell) for cell in regimes if not equations_in(formula_of(cell))]
    tasks: list[Callable[[], Figure | None]] = []
    if proved:
        # The regime with most in it shows most as the parameter moves.
        richest = max(
            chart.regimes.each,
            key=lambda r: (
                formula_of(r.cell) in broad,
                len(r.roots and r.roots[0][1]),
                table.complexity(r),
            ),
        )
        tasks.append(partial(_diagram, scope, formula_of(richest.cell), proved))
        tasks.append(partial(_plane, scope, formula_of(richest.cell), proved))
    tasks += [partial(_portrait, scope, own, table.describe(own)) for own in broad[:MOST_FIGURES]]
    with closing(run_tasks(_drawn, tasks, seconds=SECONDS_FOR_A_FIGURE, jobs=jobs)) as answers:
        figures = [answer.result for answer in answers if isinstance(answer.result, Figure)]
    return [replace(figure, id=f"{figure.id}_{k}") for k, figure in enumerate(figures, 1)]


def _drawn(task: Callable[[], Figure | None]) -> Figure | None:
    """What fails here fails in a worker, and not halfway through the report."""
    if (figure := task()) is not None:
        draw(figure, ())
    return figure


def _values(scope: Scope, reasoner: Reasoner, regime: Formula) -> dict[Symbol, Expr] | None:
    """The model's defaults if they lie in the regime, or else round numbers well inside it."""
    system, wanted = reasoner.system, both(reasoner.given, regime)
    values = {Symbol(n): system.meaning.value(t).expression for n, t in scope.section.defaults}
    if len(values) == len(system.parameters) and holds_at(wanted, values):
        return values
    for spread, count in _DRAWS:
        if (drawn := draw_values(reasoner, regime, TRUE, count, spread)) is not None:
            for run, digits in product(np.argsort(-clearance(regime, drawn))[:3], (1, 2, 3)):
                values = {p: _rounded(drawn[p][run], digits) for p in system.parameters}
                if holds_at(wanted, values):
                    return values
    return find_point(wanted, system.parameters, reasoner.trial.prover)


def _rounded(value: float, digits: int) -> Expr:
    return sympy.Rational(f"{value:.{digits}g}")


def _at(scope: Scope, values: dict[Symbol, Expr], name: str, caption: str) -> Figure:
    own = [p for p in values if p.name in scope.section.model.parameters]
    terms = zip((p.name for p in own), point_of(tuple(values[p] for p in own)), strict=True)
    return replace(blank_figure(scope.section), id=name, caption=caption, values=tuple(terms))


def _portrait(scope: Scope, regime: Formula, condition: str) -> Figure | None:
    reasoner = scope.reasoner()
    system = reasoner.system
    if (values := _values(scope, reasoner, regime)) is None:
        return None
    figure = _at(scope, values, "regime", f"The case {condition}" if condition else "The flow")
    region = both(system.region.sure, scope.inside(reasoner), system.analytic)
    if not figure.starts and (drawn := sample(reasoner, TRUE, substitute(region, values))):
        runs = range(3 if len(system.variables) < 3 else 1)
        starts = (tuple(_rounded(drawn[x][run], 2) for x in system.variables) for run in runs)
        figure = replace(figure, starts=tuple(map(point_of, dict.fromkeys(starts))))
    layers = default_layers(len(system.variables), has_start=bool(figure.starts))
    return replace(figure, layers=layers)


def _moving(proved: Sequence[Proved]) -> list[Symbol]:
    """The parameters of the bifurcations, that of the last first."""
    said = (question.statement for question, _ in reversed(proved))
    return list(
        dict.fromkeys(Symbol(s.parameter) for s in said if isinstance(s, claims.Bifurcation))
    )


def _span(
    scope: Scope, name: Symbol, values: dict[Symbol, Expr], proved: Sequence[Proved]
) -> tuple[Expr, Expr]:
    """A range of one parameter that holds its value and the thresholds near that."""
    value = approximate(values[name])
    sizes = (abs(value) or 1) * np.geomspace(1 / 30, 30, 400)
    is_positive = scope.reasoner().knows(TRUE, compare(name, ">="))
    grid = sizes if is_positive else np.concatenate([-sizes[::-1], sizes])
    numbers: Values = {p: np.array(approximate(v)) for p, v in values.items()} | {name: grid}
    crossed = [value]
    for equation in (e for question, _ in proved for e in equations_in(question.when)):
        if name in symbols_in(equation) <= numbers.keys():
            with np.errstate(all="ignore"):
                crossed += grid[
                    np.flatnonzero(np.diff(np.sign(compiled(equation)(numbers))))
                ].tolist()
    low, high = min(crossed), max(crossed)
    room = max(high - low, abs(high) / 4, 1e-3 * (not high)) / 2
    return _rounded(max(low - room, 0) if is_positive else low - room, 2), _rounded(high + room, 2)


def _varying(
    scope: Scope, values: dict[Symbol, Expr], names: Sequence[Symbol], proved: Sequence[Proved]
) -> Figure:
    window = tuple((p.name, *point_of(_span(scope, p, values, proved))) for p in names)
    fixed = {p: value for p, value in values.items() if p not in names}
    kind = "branches" if len(names) == 1 else "regimes"
    layer = Layer(kind, tuple(Name(p.name) for p in names))  # type: ignore[arg-type]
    subject = "The equilibria" if len(names) == 1 else "The stable equilibria"
    listed = " and ".join(f"`{p}`" for p in names)
    figure = _at(scope, fixed, kind, f"{subject} as {listed} {'vary' if names[1:] else 'varies'}")
    return replace(figure, layers=(layer,), window=window, starts=())  # type: ignore[arg-type]


def _diagram(scope: Scope, regime: Formula, proved: Sequence[Proved]) -> Figure | None:
    if (values := _values(scope, scope.reasoner(), regime)) is None:
        return None
    name = _moving(proved)[0]
    figure = _varying(scope, values, [name], proved)
    numbers = {p: approximate(value) for p, value in values.items()}
    with np.errstate(all="ignore"):
        marks = tuple(
            Mark(
                question.words.replace(" bifurcation", "").removesuffix(f" in {name}"), event.point
            )
            for event in Scene(figure).diagram.events
            for question, point in proved
            if _is_instance(event, numbers | {name: event.point[-1]}, question, point)
        )
    return replace(figure, marks=marks)


def _is_instance(
    event: Event, numbers: dict[Symbol, float], question: Question, point: Vector
) -> bool:
    """Whether, to within rounding, the event is one of those that the theorem is about."""
    statement = question.statement
    if not isinstance(statement, claims.Bifurcation) or _EVENTS[statement.kind] != event.kind:
        return False
    indices = {x: own for x, own in zip(point, event.point, strict=False) if x in question.indices}
    values = {x: np.array(value) for x, value in (numbers | indices).items()}
    if not symbols_in(question.when) <= values.keys():
        return False
    for equation in equations_in(question.when):
        terms = [compiled(term)(values) for term in sympy.Add.make_args(sympy.expand_mul(equation))]
        if abs(sum(terms)) > 1e-4 * sum(map(abs, terms)) + 1e-7:
            return False
    others = all_of(part for part in conjuncts(question.when) if not equations_in(part))
    # Under a root that is 0 at a fold, rounding may leave a negative number.
    place = np.array([compiled(x)(values) for x in point], dtype=float)
    is_there = np.isnan(place) | np.isclose(place, event.point[:-1], 1e-2, 1e-4)
    return bool(margin(others)(values) > 0 and is_there.all())


def _plane(scope: Scope, regime: Formula, proved: Sequence[Proved]) -> Figure | None:
    if (values := _values(scope, scope.reasoner(), regime)) is None:
        return None
    numbers = {p: np.array(approximate(value)) for p, value in values.items()}
    equations = (e for question, _ in proved for e in equations_in(question.when))
    thresholds = [e for e in equations if symbols_in(e) <= numbers.keys()]

    def leverage(p: Symbol) -> float:
        """How far the first threshold moves as the parameter is scaled."""
        return sum(float(abs(compiled(p * derivative(e, p))(numbers))) for e in thresholds[:1])

    names = list(dict.fromkeys([*_moving(proved), *sorted(values, key=leverage, reverse=True)]))
    return _varying(scope, values, names[:2], proved) if names[1:] else None
