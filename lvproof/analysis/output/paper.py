"""Sets an analysis in the order of a paper's results: main theorems, the story, figures, proofs."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

from lvproof.analysis.equilibria.linearisation import Local
from lvproof.analysis.findings import Finding, Survey
from lvproof.analysis.output.pictures import pictures
from lvproof.analysis.output.table import Table, grouped, is_global
from lvproof.analysis.proving.questions import Question, Topic
from lvproof.kernel import claims
from lvproof.language import Heading, SourceFile
from lvproof.language.printer import print_math
from lvproof.verification.blocks import BlockResult

MOST_DESCRIBED = 40
MOST_THEOREMS = 8
# The parts of the paper, in order. No block comes before one that it may cite.
_PARTS: dict[str, tuple[Topic, ...]] = {
    "Invariant regions": ("invariant", "bound"),
    "Equilibria and thresholds": ("number", "equilibria", "count"),
    "Local stability": ("type", "stability"),
    "Bifurcations": ("bifurcation",),
    "Long-term behaviour": ("function", "fate"),
    "Further computations": ("linearisation",),
}
_LINES_FOR_A_PART = 10**6


def illustrated(survey: Survey, jobs: int | None = None) -> tuple[SourceFile, list[BlockResult]]:
    """The findings with notes and figures, and their results. A figure that fails is left out."""
    table, main = Table(survey, survey.charts[0], quote="`"), _main(survey)
    typed = {question.about for question in survey.proved("type")}
    headings, results = [], []
    for number, (title, topics) in enumerate(_PARTS.items()):
        first = number * _LINES_FOR_A_PART + 1
        own = [f for f in survey.findings if _topic(f.question, typed) in topics]
        headings += [Heading(title, first)] if own else []
        results += [_result(f, line, f.question in main) for line, f in enumerate(own, first + 1)]
    # Figures go at the end of the long-term behaviour.
    line = (len(_PARTS) - 1) * _LINES_FOR_A_PART
    section = replace(
        survey.section,
        blocks=tuple(result.block for result in results),
        notes=(*survey.section.notes, *_story(table), *survey.source.notes),
        figures=tuple(replace(figure, line=line) for figure in pictures(table, jobs)),
    )
    source = replace(survey.source, sections=(section,), headings=tuple(headings), notes=())
    return source, results


def _topic(question: Question, typed: Collection[str]) -> Topic:
    """What a type already tells, or only serves another proof, is a further computation."""
    is_evident = (
        question.topic == "stability" and question.about in typed and not question.long_shot
    )
    return "linearisation" if is_evident or question.name == "rate" else question.topic


def _main(survey: Survey) -> list[Question]:
    own = [f.question for f in survey.findings if f.question in survey.charts[0].asked]
    narrower = {lemma for question in own if is_global(question) for lemma in question.by}
    fates = [q for q in own if q.topic == "fate" and q not in narrower]
    decisive = [q for q in fates if is_global(q) or isinstance(q.statement, claims.Count)]
    first = [q for q in own if q.topic == "number"][:1] + [
        q for q in own if q.topic == "equilibria"
    ]
    others = [q for q in own if q.topic in ("bifurcation", "count")]
    return (first + (decisive or fates) + others)[:MOST_THEOREMS]


def _result(finding: Finding, line: int, is_main: bool) -> BlockResult:
    """A report typesets each statement, so its caption need only name the subject."""
    question, block = finding.question, finding.result.block
    is_step = question.topic in ("invariant", "bound", "function", "linearisation")
    kind = "theorem" if is_main else "lemma" if is_step else block.kind
    block = replace(block, caption=question.about, line=line, kind=kind)
    return replace(finding.result, block=block)


def _story(table: Table) -> Iterator[str]:
    """The equilibria by their labels, and then a paragraph for each regime."""
    if points := [_point(table, site) for site in table.sites[:MOST_DESCRIBED]]:
        yield f"Among the equilibria{table.clause(table.chart.on, 'on')}, {'; '.join(points)}."
    for row in table.rows if len(table.sites) <= MOST_DESCRIBED else ():
        pairs = grouped((label, " and ".join(words)) for label, words in row.equilibria.items())
        facts = "; ".join([*(_clause(*pair) for pair in pairs), *map(_of_solutions, row.solutions)])
        if facts:
            yield f"If {row.condition}, then {facts}." if row.condition else f"Here {facts}."


def _point(table: Table, site: Local) -> str:
    rest = site.rest
    if rest.near is not None or table.point(site).startswith("about"):
        return f"{site.label} is at {table.point(site)}"
    if rest.indices:
        return f"{site.label} is given by its equations in the list below"
    return f"{site.label} is `{print_math(rest.shown or rest.point)}`{table.clause(rest.when)}"


def _clause(labels: str, words: str) -> str:
    """`E1`, `sink` as `E1 is a sink`."""
    subject = f"each of {labels}" if "," in labels else labels
    if words == "type not settled":
        return f"the type of {labels} is not settled"
    if (rest := words.removeprefix("where it exists, ")) != words:
        subject, words = f"{subject}, where it exists,", rest
    return f"{subject} is " + re.sub(r"\b(sink|source|saddle)\b", r"a \1", words)


def _of_solutions(words: str) -> str:
    if words.startswith(("no equilibrium", "exactly", "at least", "uniform")):
        return f"there {'are' if 'equilibria' in words else 'is'} {words}"
    return words
