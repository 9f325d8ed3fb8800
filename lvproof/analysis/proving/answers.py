"""Puts questions to the prover, and keeps the answers in an order that no timing can change."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, count
from typing import TypeVar, get_args

from lvproof.analysis.algebra.names import Glossary
from lvproof.analysis.findings import Chart, Finding, Gap
from lvproof.analysis.proving.questions import (
    Guesses,
    Lemmas,
    Question,
    Topic,
    answer,
    answer_batch,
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
# The seconds of each attempt. All questions get the first before any gets the next, so that a hard
# one cannot starve the rest. The last is about what `verify` needs to find each proof again.
ATTEMPTS = (2.0, 6.0, 15.0)
# After this attempt the weaker questions are asked, and a long shot is given up.
_FAIR_ATTEMPT = 1
_LONG_SHOT_SHARE = 0.6
# An attempt that ends before this share of its time has run out of ideas.
_TIMED_OUT = 0.85
# Topics in the order in which they get the workers: the cheap and the central come first.
_URGENCY: dict[Topic, int] = {"equilibria": 0, "number": 1, "type": 1, "bound": 2, "invariant": 2}
_URGENCY |= {"bifurcation": 2, "count": 3, "function": 3, "linearisation": 5}
_LATER, _LAST = 4, 6
_MINOR = ("linearisation", "function", "stability")
_MANY_EQUILIBRIA = 50
BATCH = 100


def _urgency(question: Question, place: Rank) -> int:
    said = question.statement
    if isinstance(said, Manifolds) and said.unstable and place[1:2] > (_MANY_EQUILIBRIA,):
        return _LAST  # Among thousands of saddles, the few sinks matter most.
    if isinstance(said, Stability) and question.topic == "stability" and not question.hints:
        return _LAST if question.long_shot else _URGENCY["linearisation"]
    return _URGENCY.get(question.topic, _LAST if question.long_shot else _LATER)


class Inquiry:
    def __init__(self, section: Section, agenda: Agenda, seconds: float, explain: bool) -> None:
        self.section, self.agenda, self.seconds, self.explain = section, agenda, seconds, explain
        self.names, self._written = Glossary(), written(section)
        self.topics: tuple[Topic, ...] = get_args(Topic)
        self.on_proof: Callable[[int], object] = int
        self._places: dict[Question, Rank] = {}
        self._findings: dict[Question, Finding] = {}
        self._open: dict[Question, Gap] = {}
        self._gaps: list[Gap] = []
        self._unanswered: set[Question] = set()
        self._waiting: list[tuple[Question, Rank, Chart]] = []
        self._lemma_ids: dict[Question, str] = {}

    def begin_with(self, names: Glossary) -> None:
        self.names = names
        self._written = written(self.section, names)

    def learn(self, names: Glossary | None) -> None:
        """Take in the names that a job has added."""
        if names is not None and (joined := self.names.joined(names)) != self.names:
            self.begin_with(joined)

    def ask(self, questions: Iterable[Question], place: Rank, chart: Chart) -> None:
        """`place` is where the answers go among those of their topic."""
        for question, own in self._new(questions, place, chart):
            self._unanswered.add(question)
            self._waiting.append((question, own, chart))
        self._release()

    def _release(self) -> None:
        """Put the questions whose lemmas have been answered."""
        waiting, self._waiting = self._waiting, []
        for question, place, chart in waiting:
            if not self._unanswered.isdisjoint(question.by):
                self._waiting.append((question, place, chart))
            elif any(_says_more(own, question) for own in question.by if own in self._findings):
                self._unanswered.discard(question)
            else:
                self._put(question, place, chart)

    def _lemmas(self, questions: Iterable[Question]) -> Lemmas:
        """Those that are proved, after all that they rest on. Each gets its ID now."""
        found: Lemmas = {}
        for finding in (self._findings[own] for own in questions if own in self._findings):
            question, result = finding.question, finding.result
            numbered = (f"{question.name}_{k}" for k in count(2))
            free = (
                n for n in chain([question.name], numbered) if n not in self._lemma_ids.values()
            )
            name = self._lemma_ids.setdefault(question, next(free))
            cited = (
                own for own in question.by if self._lemma_ids.get(own) in result.block.rests_on
            )
            found |= self._lemmas(cited) | {name: (result.block, result.outcome.certificate or {})}
        return found

    def ask_together(self, groups: Iterable[tuple[Iterable[Question], Rank]], chart: Chart) -> None:
        """As `ask`, for a community's many questions, which take less time than sending them."""
        new = [pair for questions, place in groups for pair in self._new(questions, place, chart)]
        new.sort(key=lambda pair: _urgency(*pair))
        for first in range(0, len(new), BATCH):
            batch = new[first : first + BATCH]
            job = partial(answer_batch, self._written, [q for q, _ in batch], self.explain)
            rank = (0, _urgency(*batch[0]), *batch[0][1])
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

    def _put(self, question: Question, place: Rank, chart: Chart, attempt: int = 0) -> None:
        is_central = question.topic == "equilibria"
        attempt = max(attempt, int(is_central))
        seconds = min(ATTEMPTS[attempt], self.seconds * (1 + is_central))
        seconds *= _LONG_SHOT_SHARE if question.long_shot else 1
        lemmas = self._lemmas(question.by)
        job = partial(answer, self._written, question, seconds, self.explain, lemmas)
        rank = (attempt, _urgency(question, place), *place)
        if attempt and question.topic == "fate" and isinstance(question.statement, Stability):
            # Of what is hard, global stability is worth most.
            rank = (attempt, 0, *place)
        if is_central and attempt == 1:
            # With numbers for parameters, the types cost next to nothing, and go first.
            rank = (0, 0 if self.section.model.parameters else _URGENCY["bound"], *place)
        # Checking and writing a proof come on top of finding it.
        weight = (1.5 * seconds + 1) / self.seconds + (self.explain or is_central)
        receiver = partial(self._receive, question, place, chart, attempt=attempt, allowed=seconds)
        self.agenda.add(job, rank, receiver, weight)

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
        attempt: int = 0,
    ) -> None:
        """Run a job in its turn among the questions of its topic that are at this attempt."""
        self.agenda.add(
            job, (attempt, _URGENCY[topic], *place), lambda found, _: receiver(found), weight
        )

    def ask_later(
        self,
        job: Callable[[], Guesses | Failure],
        topic: Topic,
        what: str,
        place: Rank,
        chart: Chart,
    ) -> None:
        """Ask the questions that the job comes up with, whenever it does."""

        def receive(found: Guesses | Failure) -> None:
            self.take(self.value(found, what, minor=topic in _MINOR), place, chart)

        self.plan(job, topic, place, receive)

    def take(self, guesses: Guesses | None, place: Rank, chart: Chart) -> None:
        if guesses is not None:
            self.learn(guesses.names)
            self.ask(guesses.questions, place, chart)

    def value(self, result: Value | Failure, what: str, *, minor: bool = False) -> Value | None:
        """A job's result. If it failed, `what` it was for is left open."""
        if isinstance(result, Failure):
            self._gaps.append(Gap(what, result.message, result is CUT_SHORT, minor))
            return None
        return result

    def leave_open(self, what: str, why: str) -> None:
        self._gaps.append(Gap(what, why))

    def _receive(
        self,
        question: Question,
        place: Rank,
        chart: Chart,
        result: tuple[Block, Outcome] | Failure | None,
        seconds: float,
        attempt: int = 0,
        allowed: float = math.inf,
    ) -> None:
        if isinstance(result, tuple) and result[1].verdict == "proved":
            block, outcome = result
            block = restored(block, self._written, question)
            self._findings[question] = Finding(question, BlockResult("", block, outcome, seconds))
            self._open.pop(question, None)
            self.on_proof(len(self._findings))
            self._settle(question, question.then, place, chart)
            return
        if result is CUT_SHORT:
            if attempt <= _FAIR_ATTEMPT and not question.long_shot:
                self._open[question] = Gap("", CUT_SHORT.message, True, question.topic in _MINOR)
            self._settle(question, (), place, chart)
            return
        last = _FAIR_ATTEMPT if question.long_shot else len(ATTEMPTS) - 1
        is_promising = seconds >= _TIMED_OUT * allowed and attempt < last
        if is_promising:
            self._put(question, place, chart, attempt + 1)
        if not is_promising or attempt == _FAIR_ATTEMPT:
            is_bug = isinstance(result, Failure) and result.cause == "error"
            if is_bug or not question.long_shot:
                self._open[question] = Gap("", _reason(result))
            self._settle(question, question.otherwise, place, chart)

    def _settle(
        self, question: Question, following: Iterable[Question], place: Rank, chart: Chart
    ) -> None:
        self._unanswered.discard(question)
        self.ask(following, place, chart)

    def _order(self, question: Question) -> Rank:
        return self.topics.index(question.topic), *self._places[question]

    def findings(self) -> list[Finding]:
        found = (self._findings[question] for question in sorted(self._findings, key=self._order))
        return [replace(own, id=self._lemma_ids.get(own.question, "")) for own in found]

    def gaps(self) -> list[Gap]:
        narrower = {weaker for q in self._open for weaker in _narrower(q)}
        idle = {other for q in self._findings for other in (*q.then, *_weaker(q))}
        widest = sorted(self._open.keys() - narrower - idle, key=self._order)
        unanswered = [self._gap(question) for question in widest]
        return [*sorted(set(self._gaps), key=lambda gap: (gap.what, gap.why)), *unanswered]

    def _gap(self, question: Question) -> Gap:
        gap = replace(self._open[question], what=question.in_full(self.names))
        if proved := [weaker for weaker in _narrower(question) if weaker in self._findings]:
            return replace(
                gap, why=f"It was proved only if {self.names.describe(proved[0].condition)}."
            )
        return gap


def _says_more(lemma: Question, question: Question) -> bool:
    """A bound is about all parameters and the whole region."""
    return lemma.topic == "bound" and lemma.statement == question.statement


def _weaker(question: Question) -> Iterator[Question]:
    for weaker in question.otherwise:
        yield from (weaker, *_weaker(weaker))


def _narrower(question: Question) -> list[Question]:
    """The same statement for fewer parameters."""
    same = (weaker for weaker in question.otherwise if weaker.statement == question.statement)
    return [weaker for weaker in same if weaker != question]


def _reason(result: tuple[Block, Outcome] | Failure | None) -> str:
    if result is None:
        return "It is too long to write as a block."
    if isinstance(result, Failure) and result.cause != "time":
        return result.message
    if isinstance(result, tuple) and result[1].may_be_vacuous:
        return "No parameters were found for which this case arises."
    return "No proof was found."
