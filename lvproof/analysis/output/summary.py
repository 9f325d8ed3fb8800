"""An analysis in a screenful of text. Only what the kernel proved is stated as a fact."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sympy import Expr

from lvproof.analysis.algebra.signs import Cell, contains, cover, formula_of, given_signs, size
from lvproof.analysis.equilibria.linearisation import Local
from lvproof.analysis.findings import Chart, Gap, Survey
from lvproof.analysis.proving.questions import Question, Topic, describe
from lvproof.kernel import claims
from lvproof.kernel.formulas import FALSE, TRUE, Formula, all_of, compare, conjuncts
from lvproof.language.printer import print_expr, print_math
from lvproof.search.arithmetic.points import approximate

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
    """Regimes that differ in no equilibrium and no fate share a row, where one condition does."""
    by_label: dict[str, list[Question]] = {}
    for question in survey.proved("type", "stability", "function", "fate", chart=chart):
        by_label.setdefault(question.about, []).append(question)
    general = [q for q in by_label.get("", ()) if q.name != "rate" and q.when != TRUE]

    def said(topic: Topic, regime: Cell) -> list[str]:
        lines = (words for q in general if q.topic == topic for words in _in_regime(q, regime))
        return list(dict.fromkeys(lines))

    def content(place: int, regime: Cell) -> tuple[dict[str, list[str]], list[str]]:
        present = chart.regimes.present(place, chart.sites)
        own = {s.label: _of_equilibrium(s, by_label.get(s.label, ()), regime) for s in present}
        return own, said("fate", regime)

    contents = [(cell, content(place, cell)) for place, cell in enumerate(chart.regimes.cells)]
    found = []
    for place, (_, shared) in enumerate(contents):
        if any(earlier == shared for _, earlier in contents[:place]):
            continue
        alike = [regime for regime, own in contents if own == shared]
        for cell in cover(alike, [regime for regime, own in contents if own != shared]):
            first, *more = (said("function", regime) for regime in alike if contains(cell, regime))
            throughout = [line for line in first if all(line in other for other in more)]
            found.append(Row(describe(formula_of(cell)), shared[0], throughout + shared[1]))
    return found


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
    novel = (question for question in applying if question.words not in evident)
    lines = (words for question in novel for words in _in_regime(question, regime, site.rest.when))
    found = list(dict.fromkeys(lines))
    is_certain = site.rest.near is not None or given_signs(site.rest.when, regime) == TRUE
    if found and not is_certain:
        found[0] = f"where it exists, {found[0]}"
    return found or ["type not settled"]


def thresholds(chart: Chart) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for role in (role for site in chart.sites for role in site.roles):
        found.setdefault(describe(compare(role.factor, "=")), []).append(role.words)
    return found


def _coordinate(value: Expr) -> str:
    is_long = not value.free_symbols and size(value) > _SHORT_NUMBER
    return f"{approximate(value):.6g}" if is_long else print_expr(value)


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
    points = [f"{site.label}  {point_text(site)}" for site in chart.sites[:MOST_LISTED]]
    points += [""] * len(chart.sites[MOST_LISTED:])
    yield from _section(f"Equilibria{where} ({status})", points or ["none"] * len(complete))

    def new(lines: Sequence[str], context: str = "") -> list[str]:
        fresh = [line for line in lines if context + line not in shown]
        shown.update(context + line for line in lines)
        return fresh

    named = [(at, new(own, at)) for at, own in thresholds(chart).items()]
    yield from _section(
        "Thresholds", [f"{_shortened(at)}: {'; '.join(own)}" for at, own in named if own]
    )
    always = [q for q in survey.proved("invariant", "function", "fate", chart=chart) if not q.about]
    lines = [words for q in always if q.when == TRUE for words in _in_regime(q, {})]
    table = rows(survey, chart)
    if len(table) > 1:
        yield from _section("For all parameters", new(lines))
        lines = []
    for row in table:
        described = list(row.equilibria.items())
        if len(described) > MOST_LISTED:
            described.sort(key=lambda pair: not pair[1][0].startswith("sink"))
        own = [f"{label}  {'; '.join(words)}" for label, words in described]
        own += ["no equilibrium"] if complete and chart.sites and not own else []
        heading = f"If {row.condition}" if row.condition else "Behaviour"
        yield from _section(heading, new([*own, *lines, *row.solutions], row.condition))


def _exact(value: Expr) -> str:
    if value.is_Rational:
        return f"{value.p}/{value.q}" if value.q > 1 else str(value.p)
    return print_expr(value)


def chart_data(survey: Survey, chart: Chart) -> dict[str, object]:
    """For `--json`."""
    entries = [
        {
            "label": site.label,
            "point": list(map(_exact, site.rest.point)),
            "indices": [index.name for index in site.rest.indices],
            "where": describe(site.rest.when),
            "implicit": site.rest.implicit,
            "near": [None if x.free_symbols else approximate(x) for x in site.rest.near or ()],
        }
        for site in chart.sites
    ]
    return {
        "on": describe(chart.on),
        "complete": any(q.when == TRUE for q in survey.proved("equilibria", chart=chart)),
        "entries": entries,
        "thresholds": thresholds(chart),
        "regimes": [vars(row) for row in rows(survey, chart)],
    }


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
