"""Puts questions to the prover, and keeps the answers in an order that no timing can change."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import TypeVar, get_args

from lvproof.analysis.findings import Chart, Finding, Gap
from lvproof.analysis.proving.questions import (
    Question,
    Topic,
    answer,
    answer_batch,
    describe,
    restored,
    written,
)
from lvproof.analysis.proving.workers import CUT_SHORT, Agenda, Rank
from lvproof.kernel.claims import Manifolds, Stability
from lvproof.language import Block, Section
from lvproof.search.outcome import Outcome
from lvproof.verification.blocks import BlockResult
from lvproof.verification.worker import Failure

Value = TypeVar("Value")
LONG_SHOT_WEIGHT, CENTRAL_WEIGHT = 0.3, 2
# About what `verify` gives to proving a block, so that it can find each proof again.
LONGEST_PROOF = 15.0
# Topics in the order in which they get the workers: the cheap and the central come first.
_URGENCY = {"equilibria": 0, "type": 1, "invariant": 2, "function": 2, "linearisation": 2}
_LATER, _LAST = 3, 4
_MANY_EQUILIBRIA = 50
BATCH = 100


def _urgency(question: Question, place: Rank) -> int:
    said = question.statement
    if isinstance(said, Manifolds) and said.unstable and place[1:2] > (_MANY_EQUILIBRIA,):
        return _LAST  # Among thousands of saddles, the few sinks matter most.
    if isinstance(said, Stability) and question.topic == "stability" and not question.hints:
        return _LAST if question.long_shot else _URGENCY["function"]
    return _URGENCY.get(question.topic, _LAST if question.long_shot else _LATER)


class Inquiry:
    def __init__(self, section: Section, agenda: Agenda, seconds: float, explain: bool) -> None:
        self.section, self.agenda, self.seconds, self.explain = section, agenda, seconds, explain
        self._written = written(section)
        self.topics: tuple[Topic, ...] = get_args(Topic)
        self.on_proof: Callable[[int], object] = int
        self._places: dict[Question, Rank] = {}
        self._findings: dict[Question, Finding] = {}
        self._open: dict[Question, Gap] = {}
        self._gaps: list[Gap] = []

    def ask(self, questions: Iterable[Question], place: Rank, chart: Chart) -> None:
        """`place` is where the answers go among those of their topic."""
        for question, own in self._new(questions, place, chart):
            self._put(question, own, chart)

    def ask_together(self, groups: Iterable[tuple[Iterable[Question], Rank]], chart: Chart) -> None:
        """As `ask`, for a community's many questions, which take less time than sending them."""
        new = [pair for questions, place in groups for pair in self._new(questions, place, chart)]
        new.sort(key=lambda pair: _urgency(*pair))
        for first in range(0, len(new), BATCH):
            batch = new[first : first + BATCH]
            job = partial(answer_batch, self._written, [q for q, _ in batch], self.explain)
            rank = (_urgency(*batch[0]), *batch[0][1])
            self.agenda.add(job, rank, partial(self._receive_batch, batch, chart), bulky=True)

    def _new(
        self, questions: Iterable[Question], place: Rank, chart: Chart
    ) -> Iterator[tuple[Question, Rank]]:
        """Enter the questions, and yield those that were not asked before."""
        for number, question in enumerate(questions):
            if question.topic in self.topics:
                chart.asked.add(question)
                own, earlier = (*place, number), self._places.get(question)
                self._places[question] = min(own, earlier or own)
                if earlier is None:
                    yield question, own

    def _put(self, question: Question, place: Rank, chart: Chart) -> None:
        weight = LONG_SHOT_WEIGHT if question.long_shot else 1
        weight = CENTRAL_WEIGHT if question.topic == "equilibria" else weight
        seconds = min(self.seconds * weight, LONGEST_PROOF)
        job = partial(answer, self._written, question, seconds, self.explain)
        rank = (_urgency(question, place), *place)
        self.agenda.add(job, rank, partial(self._receive, question, place, chart), weight)

    def _receive_batch(
        self,
        batch: list[tuple[Question, Rank]],
        chart: Chart,
        answers: list[tuple[tuple[Block, Outcome] | None, float]] | Failure,
        _: float,
    ) -> None:
        """What a batch did not prove is asked again on its own."""
        for number, (question, place) in enumerate(batch):
            result, seconds = (answers, 0.0) if isinstance(answers, Failure) else answers[number]
            if result is CUT_SHORT or (isinstance(result, tuple) and result[1].verdict == "proved"):
                self._receive(question, place, chart, result, seconds)
            else:
                self._put(question, place, chart)

    def plan(
        self,
        job: Callable[[], Value],
        topic: Topic,
        place: Rank,
        receiver: Callable[[Value], None],
        weight: float = 1,
    ) -> None:
        """Run a job in its turn among the questions of its topic."""
        self.agenda.add(job, (_URGENCY[topic], *place), lambda found, _: receiver(found), weight)

    def ask_later(
        self,
        job: Callable[[], list[Question] | Failure],
        topic: Topic,
        what: str,
        place: Rank,
        chart: Chart,
    ) -> None:
        """Ask the questions that the job comes up with, whenever it does."""

        def receive(result: list[Question] | Failure) -> None:
            self.ask(self.value(result, what) or (), place, chart)

        self.plan(job, topic, place, receive)

    def value(self, result: Value | Failure, what: str) -> Value | None:
        """A job's result. If it failed, `what` it was for is left open."""
        if isinstance(result, Failure):
            self.leave_open(what, result.message, cut_short=result is CUT_SHORT)
            return None
        return result

    def leave_open(self, what: str, why: str, *, cut_short: bool = False) -> None:
        self._gaps.append(Gap(what, why, cut_short))

    def _receive(
        self,
        question: Question,
        place: Rank,
        chart: Chart,
        result: tuple[Block, Outcome] | Failure | None,
        seconds: float,
    ) -> None:
        if isinstance(result, tuple) and result[1].verdict == "proved":
            block, outcome = result
            block = restored(block, self._written, question)
            self._findings[question] = Finding(question, BlockResult("", block, outcome, seconds))
            self.on_proof(len(self._findings))
            return
        if result is CUT_SHORT:
            self._open[question] = Gap(question.in_full, CUT_SHORT.message, cut_short=True)
            return
        self.ask(question.otherwise, place, chart)
        is_bug = isinstance(result, Failure) and result.cause == "error"
        if is_bug or not question.long_shot:
            self._open[question] = Gap(question.in_full, _reason(result))

    def _order(self, question: Question) -> Rank:
        return self.topics.index(question.topic), *self._places[question]

    def findings(self) -> list[Finding]:
        return [self._findings[question] for question in sorted(self._findings, key=self._order)]

    def gaps(self) -> list[Gap]:
        narrower = {weaker for q in self._open for weaker in _narrower(q)}
        widest = sorted(self._open.keys() - narrower, key=self._order)
        unanswered = [self._gap(question) for question in widest]
        return [*sorted(set(self._gaps), key=lambda gap: (gap.what, gap.why)), *unanswered]

    def _gap(self, question: Question) -> Gap:
        gap = self._open[question]
        if proved := [weaker for weaker in _narrower(question) if weaker in self._findings]:
            return replace(gap, why=f"It was proved only if {describe(proved[0].when)}.")
        return gap


def _narrower(question: Question) -> list[Question]:
    """The same statement for fewer parameters."""
    same = (weaker for weaker in question.otherwise if weaker.statement == question.statement)
    return [weaker for weaker in same if weaker != question]


def _reason(result: tuple[Block, Outcome] | Failure | None) -> str:
    if result is None:
        return "It is too long to write as a block."
    if isinstance(result, Failure):
        return result.message
    if result[1].may_be_vacuous:
        return "No parameters were found for which this case arises."
    return "No proof was found."
