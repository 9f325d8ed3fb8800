"""An analysis in a screenful of text. Lines are wrapped, and no formula is cut."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from lvproof.analysis.algebra.roots import isolating_intervals
from lvproof.analysis.algebra.signs import equations_in, size
from lvproof.analysis.equilibria.solving import powers_of
from lvproof.analysis.findings import UNDECIDED, Survey
from lvproof.analysis.output.table import LONGEST_FORMULA, Table, grouped
from lvproof.analysis.proving.questions import Question
from lvproof.kernel import claims
from lvproof.kernel.formulas import FALSE, TRUE, Formula, all_of, conjuncts, symbols_in
from lvproof.language.printer import print_expr, print_term
from lvproof.search.arithmetic.points import approximate

WIDTH, HEIGHT = 100, 60
MOST_LISTED = 40
_MOST_EIGENVALUES = 4
_SHORT_NUMBER = 3
Block = tuple[str, Sequence[str]]


def summary(survey: Survey) -> str:
    """Regime by regime if that fits the screen, and otherwise finding by finding."""
    tables = [Table(survey, chart) for chart in survey.charts]
    whole = _text(survey, tables, briefly=False)
    if len(whole) > HEIGHT and any(len(table.rows) > 1 for table in tables):
        whole = min(whole, _text(survey, tables, briefly=True), key=len)
    return "\n".join(whole)


def _text(survey: Survey, tables: Sequence[Table], *, briefly: bool) -> list[str]:
    section, shown = survey.section, set[tuple[str, str]]()
    blocks: list[Block] = []
    whole = "domain" if section.model.domain else "space"
    for table in tables:
        blocks.append(_equilibria(table, shown))
        findings = (_by_finding if briefly else _by_regime)(table)
        where = table.clause(table.chart.on, "on") or f" in the whole {whole}" * (
            table != tables[0]
        )
        is_repeated = not survey.proved("fate", chart=table.chart)
        for heading, lines in [*_bifurcations(table), *findings]:
            new = [line for line in lines if not (is_repeated and (heading, line) in shown)]
            blocks.append((f"{heading},{where}" if where else heading, new))
            shown.update((heading, line) for line in lines)
    blocks += [] if briefly else [("Eigenvalues", _eigenvalues(survey, tables))]
    blocks.append(("Not settled", _unsettled(survey, briefly)))
    late = [gap.what for gap in survey.gaps if gap.cut_short and not gap.minor]
    if minor := sum(gap.cut_short and gap.minor for gap in survey.gaps):
        late.append(f"minor results, such as eigenvalues: {minor}, which --json lists")
    blocks.append(("Cut short by the time limit", late))
    blocks = [(heading, _listed(lines)) for heading, lines in blocks if lines]
    blocks.insert(0, ("Names", _names(survey, (x for h, lines in blocks for x in (h, *lines)))))
    text = [f"{section.caption or section.name}: ({', '.join(section.model.variables)})"]
    text += _wrapped(section.notes)
    for heading, lines in (block for block in blocks if block[1]):
        text += ["", *_wrapped([heading], ""), *_wrapped(lines)]
    return [*text, "", _total(survey, briefly)]


def _wrapped(lines: Iterable[str], indent: str = "  ") -> list[str]:
    wrapper = textwrap.TextWrapper(
        WIDTH, indent, indent + "    ", break_long_words=False, break_on_hyphens=False
    )
    return [piece for line in lines for piece in wrapper.wrap(line)]


def _listed(lines: Sequence[str]) -> list[str]:
    more = len(lines) - MOST_LISTED
    return [*lines[:MOST_LISTED], *[f"and {more} more, which --json lists"] * (more > 0)]


def _total(survey: Survey, briefly: bool) -> str:
    count = len(survey.findings)
    total = f"{count} statement{'' if count == 1 else 's'} proved"
    if trusting := sum(bool(result.outcome.trusts) for result in survey.results):
        total += f", {trusting} of them on an outside solver's word"
    return f"{total}.{' --emit has the boundary cases too.' * briefly}"


def _names(survey: Survey, said: Iterable[str]) -> list[str]:
    """The definition of every name in the text that is not the model's."""
    meanings: dict[str, str] = {}
    for question in survey.proved("number"):
        name, words = question.words.split(" is ", 1)
        meaning = f"{words} at {question.about}"
        if isinstance(question.statement, claims.ReproductionNumber) and "reproduction" in words:
            new = (f"{x}: {print_term(rate)}" for x, rate in question.statement.infections)
            meaning += f", with the gains {', '.join(own for own in new if own[-3:] != ': 0')}"
        meanings[name] = f"{meanings[name]}; {meaning}" if name in meanings else meaning
    own = {known.name: print_term(known.body) for known in survey.section.definitions}
    names, lines = survey.names, []
    if names.levels:
        about = f", with {names.describe(names.about_levels)}" * (names.about_levels != TRUE)
        lines.append(
            f"{', '.join(map(str, names.levels))}: any level of the conserved total{about}"
        )
    for entry in names.needed(re.findall(r"\w+", " ".join([*meanings, *said]))):
        name = entry.symbol.name
        line = f"{name} = {own[name] if entry.in_file else print_expr(entry.shown)}"
        if not entry.value.free_symbols and size(entry.value) > _SHORT_NUMBER:
            line = f"{name} is about {approximate(entry.value):.6g}"
        if len(line) > LONGEST_FORMULA:
            line = f"{name} is a formula of {len(line):,} characters, which --emit and --json give"
        lines.append(f"{line}, {meanings[name]}" if name in meanings else line)
    return lines


def _equilibria(table: Table, shown: set[tuple[str, str]]) -> Block:
    chart, complete = table.chart, table.complete
    where = table.clause(chart.on, "on") or " in the domain" * bool(
        table.survey.section.model.domain
    )
    status = (
        "not proved complete" if complete == FALSE else f"proved complete{table.clause(complete)}"
    )
    points = [(site.label, table.point(site)) for site in table.sites[:MOST_LISTED]]
    above = ", ".join(label for label, point in points if (label, point) in shown)
    lines = [f"{above}  as above"] if above else []
    lines += [f"{label}  {point}" for label, point in points if (label, point) not in shown]
    shown.update(points)
    lines += [""] * len(table.sites[MOST_LISTED:])
    if any(site.label == chart.reached for site in table.sites[:MOST_LISTED]):
        lines.append(f"In a simulation, the start leads to {chart.reached}.")
    return f"Equilibria{where} ({status})", lines or ["none"] * (complete != FALSE)


def _bifurcations(table: Table) -> Iterator[Block]:
    """Those that are proved, and then the thresholds at which none is."""
    proved = table.survey.proved("bifurcation", chart=table.chart)
    sites = {site.label: site for site in table.sites}

    def where(question: Question) -> str:
        rest = sites[question.about].rest
        parts = [part for part in conjuncts(question.when) if part not in conjuncts(rest.when)]
        parts.sort(key=lambda part: not equations_in(part))
        return table.names.describe(all_of(parts)) + _roughly(all_of(parts), rest.indices)

    pairs = grouped((q.about, f"{where(q)}: {q.words} at {{}}") for q in proved)
    yield "Bifurcations", [text.replace("{}", labels) for labels, text in pairs]
    told = {table.names.describe(part) for q in proved for part in conjuncts(q.when)}
    # One at which an equilibrium only comes or goes is in the list of equilibria already.
    others = (
        (at, own)
        for at, roles in table.thresholds().items()
        if at not in told and (own := [role for role in roles if "existence" not in role])
    )
    yield "Thresholds with no proved bifurcation", [f"{at}: {'; '.join(own)}" for at, own in others]


def _roughly(formula: Formula, indices: Sequence[object]) -> str:
    """The values of a lone parameter that a nonlinear equation allows."""
    for equation in equations_in(formula):
        name, *others = symbols_in(equation)
        parts = powers_of(equation, name)
        if not others and name not in indices and len(parts) > 2:
            values = (f"{float(near):.6g}" for _, near, _ in isolating_intervals(parts))
            return f" ({name} is about {' or '.join(values)})"
    return ""


def _invariant(table: Table) -> list[str]:
    sets = [q.words for q in table.survey.proved("invariant", chart=table.chart)]
    listed = "; ".join(words.removesuffix(" is invariant") for words in sets)
    return [f"invariant: {listed}"] if sets else []


def _by_regime(table: Table) -> Iterator[Block]:
    rows, fixed = table.rows, table.unchanging
    is_varied = bool(table.names.constants)
    heading = "For all parameters" if is_varied else "Behaviour"
    yield heading, [*_described(fixed), *_invariant(table), *table.throughout()]
    for row in rows:
        own = {label: words for label, words in row.equilibria.items() if label not in fixed}
        is_empty = table.complete == TRUE and table.sites and not row.equilibria
        lines = _described(own) + ["no equilibrium"] * bool(is_empty) + row.solutions
        yield f"If {row.condition}" if row.condition else heading, list(dict.fromkeys(lines))


def _described(equilibria: dict[str, list[str]]) -> list[str]:
    pairs = [(label, "; ".join(words)) for label, words in equilibria.items()]
    if len(pairs) > MOST_LISTED:
        pairs.sort(key=lambda pair: not pair[1].startswith("sink"))
        return [f"{label}  {text}" for label, text in pairs]
    return [f"{labels}  {text}" for labels, text in grouped(pairs)]


def _by_finding(table: Table) -> Iterator[Block]:
    """Each finding once, under its own condition. Types on a threshold are left out."""
    stability, fates = [], []
    for site in table.sites:
        own, known = table.about.get(site.label, []), site.rest.when
        types = [q for q in own if q.topic == "type"]
        plain = [q for q in types if equations_in(q.when) == site.rest.equations]
        plain = [replace(q, words=re.sub(r"^saddle \(.*?\)", "saddle", q.words)) for q in plain]
        decided = [q for q in own if q.topic == "stability" and (q.long_shot or not types)]
        told = _alternatives(table, plain + decided, known)
        stability.append((site.label, "; ".join(told) or "type not settled"))
        lasting = _alternatives(table, [q for q in own if q.topic == "fate"], TRUE)
        fates += [f"{site.label}  {words}" for words in lasting]
    yield "Stability, where each exists", [f"{k}  {text}" for k, text in grouped(stability)]
    varying = [q for q in table.general if q.condition != TRUE and q.name != "monotone"]
    varying = [q for q in varying if q.topic != "function" or len(equations_in(q.when)) < 2]
    always = [*_invariant(table), *table.throughout()]
    yield "Behaviour", [*always, *fates, *_alternatives(table, varying, TRUE)]


def _alternatives(table: Table, questions: Sequence[Question], known: Formula) -> list[str]:
    """Findings that differ only in their condition are joined."""
    conditions: dict[str, list[str]] = {}
    for said in (words for q in questions for words in table.said(q, {}, known)):
        words, _, condition = said.partition(" if ")
        conditions.setdefault(words, []).append(condition)
    return [
        f"{words} if {', or if '.join(dict.fromkeys(own))}" if all(own) else words
        for words, own in conditions.items()
    ]


def _eigenvalues(survey: Survey, tables: Sequence[Table]) -> list[str]:
    """Those that fit on a line."""
    sites = {site.label: site for table in tables for site in table.sites}
    lines = []
    for question in survey.proved("linearisation"):
        if isinstance(question.statement, claims.Eigenvalues) and question.about in sites:
            rest = sites[question.about].rest
            (said,) = tables[0].said(question, {}, rest.when)
            lines.append(f"{question.about}  {said.removeprefix('eigenvalues ')}")
    for label, site in sites.items():
        if 0 < len(site.spectrum) <= _MOST_EIGENVALUES:
            values = (
                f"{value.real:.6g}" + f" ± {value.imag:.6g}*i" * (value.imag > 0)
                for value in site.spectrum
                if value.imag >= 0
            )
            lines.append(f"{label}  about {', '.join(values)} (in floating point)")
    return [line for line in lines if len(line) <= WIDTH - 2]


def _unsettled(survey: Survey, briefly: bool) -> list[str]:
    gaps = [gap for gap in survey.gaps if not gap.cut_short]
    critical = [gap for gap in gaps if gap.why == UNDECIDED]
    if not briefly or len(critical) < 3:
        return [f"{gap.what}. {gap.why}" for gap in gaps]
    labels = (gap.what.partition(" of ")[2].partition(" if ")[0] for gap in critical)
    joined = f"the stability of {', '.join(labels)} in non-hyperbolic cases, which --json lists"
    return [*(f"{gap.what}. {gap.why}" for gap in gaps if gap not in critical), joined]
