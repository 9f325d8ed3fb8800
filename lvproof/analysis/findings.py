"""What an analysis comes to."""

from __future__ import annotations

from dataclasses import dataclass, field

from lvproof.analysis.equilibria.linearisation import Local
from lvproof.analysis.proving.questions import Question, Topic
from lvproof.analysis.thresholds.regimes import Regimes
from lvproof.kernel.formulas import Formula
from lvproof.language import Section, SourceFile
from lvproof.verification.blocks import BlockResult


@dataclass(frozen=True)
class Finding:
    """A question that the kernel has proved, and its block."""

    question: Question
    result: BlockResult


@dataclass(frozen=True)
class Gap:
    """Something that was not settled. It is `cut_short` if the time for the whole run ended it."""

    what: str
    why: str
    cut_short: bool = False


@dataclass
class Chart:
    """The equilibria and regimes of the states `on`, as search sees them: none of it is proved.

    `asked` has the questions that belong to it.
    """

    on: Formula
    sites: list[Local] = field(default_factory=list)
    regimes: Regimes = field(default_factory=Regimes)
    asked: set[Question] = field(default_factory=set)


@dataclass(frozen=True)
class Survey:
    """`source` is a file with the model and a block for each finding that it has room for."""

    source: SourceFile
    charts: tuple[Chart, ...]
    findings: tuple[Finding, ...]
    gaps: tuple[Gap, ...]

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
