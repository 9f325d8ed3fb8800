"""What an analysis comes to."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from lvproof.analysis.algebra.names import Glossary
from lvproof.analysis.algebra.signs import given_signs
from lvproof.analysis.equilibria.linearisation import Local
from lvproof.analysis.proving.questions import Question, Topic
from lvproof.analysis.thresholds.regimes import Regimes
from lvproof.kernel.claims import Center, Manifolds, Stability
from lvproof.kernel.formulas import FALSE, Formula, all_of, conjuncts
from lvproof.language import Section, SourceFile
from lvproof.verification.blocks import BlockResult

UNDECIDED = "The eigenvalues do not decide it."
_MOST_EXAMINED = 40


@dataclass(frozen=True)
class Finding:
    """A question that the kernel has proved, and its block. One that others may cite has an
    `id`."""

    question: Question
    result: BlockResult
    id: str = ""


@dataclass(frozen=True)
class Gap:
    """Something that was not settled. It is `cut_short` if the time for the whole run ended it.

    A `minor` one is a step on the way, or says again what a type does.
    """

    what: str
    why: str
    cut_short: bool = False
    minor: bool = False


@dataclass
class Chart:
    """The equilibria and regimes of the states `on`, as search sees them: none of it is proved.

    `asked` has the questions that belong to it. So many conserved `totals` are fixed on it.
    The start seems to lead to `reached`.
    """

    on: Formula
    totals: int = 0
    sites: list[Local] = field(default_factory=list)
    regimes: Regimes = field(default_factory=Regimes)
    asked: set[Question] = field(default_factory=set)
    reached: str = ""


@dataclass(frozen=True)
class Survey:
    """`source` is a file with the model and a block for each finding that it has room for."""

    source: SourceFile
    charts: tuple[Chart, ...]
    findings: tuple[Finding, ...]
    gaps: tuple[Gap, ...]
    names: Glossary

    @property
    def section(self) -> Section:
        return self.source.sections[0]

    @property
    def text(self) -> str:
        return self.source.texts[self.source.name]

    @property
    def results(self) -> list[BlockResult]:
        return [finding.result for finding in self.findings]

    def proved(self, *topics: Topic, chart: Chart | None = None) -> list[Question]:
        questions = (finding.question for finding in self.findings)
        return [q for q in questions if q.topic in topics and (chart is None or q in chart.asked)]


def undecided(
    charts: Sequence[Chart], findings: Sequence[Finding], names: Glossary
) -> Iterator[Gap]:
    """The equilibria whose eigenvalues leave their stability open, where nothing else closed it."""
    proved = [finding.question for finding in findings]
    for chart in (chart for chart in charts[:1] if len(chart.sites) <= _MOST_EXAMINED):
        groups: dict[str, list[str]] = {}
        for site in chart.sites:
            own = [question for question in proved if question.about == site.label]
            exists = conjuncts(site.rest.when)
            told = [q.when for q in own if isinstance(q.statement, Stability | Center)]
            cases = (
                names.describe(all_of(p for p in conjuncts(question.when) if p not in exists))
                for question in own
                if isinstance(question.statement, Manifolds)
                and not question.statement.unstable
                and question.statement.center > chart.totals
                and question in site.questions
                and not _is_covered(question, told, site, chart)
            )
            if listed := list(dict.fromkeys(cases)):
                groups.setdefault("; or ".join(listed), []).append(site.label)
        for when, labels in groups.items():
            what = f"the stability of {', '.join(labels)}{f' if {when}' if when else ''}"
            yield Gap(what, UNDECIDED)


def _is_covered(question: Question, told: Sequence[Formula], site: Local, chart: Chart) -> bool:
    for regime in (regime for regime in chart.regimes.each if regime.possible([site])):
        if (left := given_signs(question.when, regime.cell)) != FALSE:
            needs = (set(conjuncts(given_signs(when, regime.cell))) for when in told)
            if not any(need <= set(conjuncts(left)) for need in needs):
                return False
    return True
