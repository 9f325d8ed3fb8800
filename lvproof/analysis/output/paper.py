"""Prepares an analysis for a report: its table of regimes in words, and a figure for each."""

from __future__ import annotations

from contextlib import closing
from dataclasses import replace
from functools import partial

import sympy

from lvproof.analysis.algebra.signs import formula_of
from lvproof.analysis.fates.simulation import sample
from lvproof.analysis.findings import Survey
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.output.summary import MOST_LISTED, point_text, rows, thresholds
from lvproof.analysis.proving.questions import describe, point_of
from lvproof.figures import draw
from lvproof.figures.requests import blank_figure, default_layers
from lvproof.kernel.formulas import TRUE, Formula, both, substitute
from lvproof.language import Figure, SourceFile
from lvproof.search.arithmetic.points import find_point, holds_at
from lvproof.verification.blocks import BlockResult
from lvproof.verification.pool import run_tasks

MOST_FIGURES = 9
SECONDS_FOR_A_FIGURE = 20.0
_AFTER_ALL_BLOCKS = 10**9


def illustrated(survey: Survey, jobs: int | None = None) -> tuple[SourceFile, list[BlockResult]]:
    """The findings with notes and figures, and their results. A figure that fails is left out."""
    chart = survey.charts[0]
    notes = [f"{site.label} is {point_text(site)}." for site in chart.sites[:MOST_LISTED]]
    notes += [f"At {at}: {'; '.join(roles)}." for at, roles in thresholds(chart).items()]
    for row in rows(survey, chart):
        facts = [f"{label}: {', '.join(words)}" for label, words in row.equilibria.items()]
        if row.condition:
            notes.append(f"If {row.condition}: {'; '.join([*facts, *row.solutions])}.")
    scope = Scope(survey.section, SECONDS_FOR_A_FIGURE, chart.on)
    regimes = [formula_of(regime) for regime in chart.regimes.cells[:MOST_FIGURES]]
    work = partial(_figure, scope)
    with closing(run_tasks(work, regimes, seconds=SECONDS_FOR_A_FIGURE, jobs=jobs)) as answers:
        figures = [answer.result for answer in answers if isinstance(answer.result, Figure)]
    numbered = tuple(replace(figure, id=f"regime_{k}") for k, figure in enumerate(figures, 1))
    # A report typesets each statement, so its caption need only name the equilibrium.
    results = [
        replace(own.result, block=replace(own.result.block, caption=own.question.about))
        for own in survey.findings
    ]
    section = replace(
        survey.section,
        blocks=tuple(result.block for result in results),
        notes=(*survey.section.notes, *notes),
        figures=numbered,
    )
    return replace(survey.source, sections=(section,)), results


def _figure(scope: Scope, regime: Formula) -> Figure | None:
    reasoner, figure = scope.reasoner(), blank_figure(scope.section)
    system, wanted = reasoner.system, both(reasoner.given, regime)
    values = {sympy.Symbol(n): system.meaning.value(term).expression for n, term in figure.values}
    if len(values) < len(system.parameters) or not holds_at(wanted, values):
        found = find_point(wanted, system.parameters, reasoner.trial.prover)
        if found is None:
            return None
        values, names = found, (parameter.name for parameter in found)
        figure = replace(
            figure, values=tuple(zip(names, point_of(tuple(found.values())), strict=True))
        )
    region = both(system.region.sure, scope.inside(reasoner), system.analytic)
    if not figure.starts and (drawn := sample(reasoner, TRUE, substitute(region, values))):
        count = 3 if len(system.variables) < 3 else 1
        starts = (
            tuple(sympy.Rational(f"{drawn[x][run]:.2g}") for x in system.variables)
            for run in range(count)
        )
        figure = replace(figure, starts=tuple(map(point_of, dict.fromkeys(starts))))
    figure = replace(
        figure,
        caption=f"The case {describe(regime)}" if regime != TRUE else "The flow",
        layers=default_layers(len(system.variables), has_start=bool(figure.starts)),
        line=_AFTER_ALL_BLOCKS,
    )
    # What fails here fails in a worker, and not halfway through the report.
    draw(figure, ())
    return figure
