"""An analysis in a screenful of text. Only what the kernel proved is stated as a fact."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sympy import Expr

from lvproof.analysis.findings import Chart, Gap, Survey
from lvproof.analysis.linearisation import Local
from lvproof.analysis.questions import Question, describe
from lvproof.analysis.signs import Cell, formula_of, given_signs, size
from lvproof.kernel import claims
from lvproof.kernel.formulas import FALSE, TRUE, Formula, all_of, compare, conjuncts
from lvproof.language.printer import print_expr, print_math

MOST_LISTED = 40
LONGEST_TEXT = 160
_SHORT_NUMBER = 4


@dataclass(frozen=True)
class Row:
    """What holds in one regime: something of each equilibrium, and of all solutions."""

    condition: str
    equilibria: dict[str, list[str]]
    solutions: list[str]


def _shortened(text: str) -> str:
    return text if len(text) <= LONGEST_TEXT else f"{text[: LONGEST_TEXT - 4]} ..."


def _if(formula: Formula, word: str = "if") -> str:
    return "" if formula == TRUE else f" {word} {_shortened(describe(formula))}"


def rows(survey: Survey, chart: Chart) -> list[Row]:
    proved = survey.proved("type", "stability", "function", "fate", chart=chart)
    by_label: dict[str, list[Question]] = {}
    for question in proved:
        by_label.setdefault(question.about, []).append(question)
    general = [q for q in by_label.get("", ()) if q.name != "rate" and q.when != TRUE]
    return [
        Row(
            describe(formula_of(regime)),
            {
                site.label: _of_equilibrium(site, by_label.get(site.label, ()), regime)
                for site in chart.sites
                if given_signs(site.rest.when, regime) != FALSE
            },
            list(dict.fromkeys(words for q in general for words in _in_regime(q, regime))),
        )
        for regime in chart.regimes
    ]


def _in_regime(question: Question, regime: Cell, known: Formula = TRUE) -> Iterator[str]:
    left = given_signs(question.when, regime)
    if left != FALSE:
        rest = all_of(part for part in conjuncts(left) if part not in conjuncts(known))
        on = question.on if question.topic in ("fate", "function") else TRUE
        yield _shortened(question.words) + _if(on, "on") + _if(rest)


def _of_equilibrium(site: Local, questions: Sequence[Question], regime: Cell) -> list[str]:
    applying = [q for q in questions if given_signs(q.when, regime) != FALSE]
    types = [q.statement for q in applying if isinstance(q.statement, claims.Manifolds)]
    evident = {"unstable"} if any(counts.unstable for counts in types) else set()
    if any(not counts.unstable and not counts.center for counts in types):
        evident.add("asymptotically stable")
    return [
        words
        for question in applying
        if question.words not in evident
        for words in _in_regime(question, regime, site.rest.when)
    ] or ["type not settled"]


def thresholds(chart: Chart) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for role in (role for site in chart.sites for role in site.roles):
        found.setdefault(describe(compare(role.factor, "=")), []).append(role.words)
    return found


def _coordinate(value: Expr) -> str:
    is_long = value.is_number and size(value) > _SHORT_NUMBER
    return f"{float(value):.6g}" if is_long else print_expr(value)


def point_text(site: Local) -> str:
    rest = site.rest
    point = rest.near or rest.point
    shown = f"({', '.join(map(_coordinate, point))})"
    if shown != print_math(rest.point) and not any(value.free_symbols for value in point):
        return f"about {shown}"
    indices = f" for {', '.join(index.name for index in rest.indices)}" if rest.indices else ""
    return _shortened(print_math(rest.point)) + indices + _if(rest.when, "where")


def _section(heading: str, lines: Sequence[str]) -> Iterator[str]:
    if lines:
        yield from ("", heading, *(f"  {line}" for line in lines[:MOST_LISTED]))
    if len(lines) > MOST_LISTED:
        yield f"  and {len(lines) - MOST_LISTED} more"


def _chart(survey: Survey, chart: Chart, shown: set[str]) -> Iterator[str]:
    """What an earlier chart has `shown` is not repeated."""
    where = _if(chart.on, "on") or (" in the domain" if survey.section.model.domain else "")
    complete = survey.proved("equilibria", chart=chart)
    status = f"proved complete{_if(complete[0].when)}" if complete else "not proved complete"
    points = [f"{site.label}  {point_text(site)}" for site in chart.sites]
    yield from _section(f"Equilibria{where} ({status})", points or ["none"] * len(complete))

    def new(lines: Sequence[str], context: str = "") -> list[str]:
        fresh = [line for line in lines if context + line not in shown]
        shown.update(context + line for line in lines)
        return fresh

    named = [f"{_shortened(at)}: {'; '.join(own)}" for at, own in thresholds(chart).items()]
    yield from _section("Thresholds", new(named))
    always = [q for q in survey.proved("invariant", "function", "fate", chart=chart) if not q.about]
    lines = [words for q in always if q.when == TRUE for words in _in_regime(q, {})]
    table = rows(survey, chart)
    if len(table) > 1:
        yield from _section("For all parameters", new(lines))
        lines = []
    for row in table:
        own = [f"{label}  {'; '.join(words)}" for label, words in row.equilibria.items()]
        own += ["no equilibrium"] if complete and chart.sites and not own else []
        heading = f"If {row.condition}" if row.condition else "Behaviour"
        yield from _section(heading, new([*own, *lines, *row.solutions], row.condition))


def _gap(gap: Gap) -> str:
    return _shortened(gap.what) + ("" if gap.cut_short else f". {gap.why}")


def summary(survey: Survey) -> str:
    section, shown = survey.section, set[str]()
    lines = [f"{section.caption or section.name}: ({', '.join(section.model.variables)})"]
    lines += [f"  {note}" for note in section.notes]
    for chart in survey.charts:
        lines += _chart(survey, chart, shown)
    eigenvalues = [
        _shortened(question.in_full)
        for question in survey.proved("linearisation")
        if isinstance(question.statement, claims.Eigenvalues)
    ]
    lines += _section("Eigenvalues", eigenvalues)
    lines += _section("Not settled", [_gap(gap) for gap in survey.gaps if not gap.cut_short])
    cut_short = [_gap(gap) for gap in survey.gaps if gap.cut_short]
    lines += _section("Cut short by the time limit", cut_short)
    count = len(survey.findings)
    total = f"{count} statement{'' if count == 1 else 's'} proved"
    if trusting := sum(bool(result.outcome.trusts) for result in survey.results):
        total += f", {trusting} of them on an outside solver's word"
    return "\n".join([*lines, "", f"{total}."])
