"""Deciding the blocks of source files, each under its own deadline."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, Protocol

from lvproof.kernel.check import Earlier
from lvproof.kernel.claims import Behaviour, Claim, Limit
from lvproof.kernel.terms import Condition, Term
from lvproof.language.sentences import Reference, Sentence
from lvproof.language.source import Block, Section, SourceFile
from lvproof.search.outcome import Outcome
from lvproof.verification.pool import MEMORY_BYTES, Finished, Waiting, run_tasks
from lvproof.verification.shelf import Shelf
from lvproof.verification.worker import Failure

_ACCEPTABLE = {
    "claim": {"proved"},
    "lemma": {"proved"},
    "theorem": {"proved"},
    "erratum": {"refuted"},
    "conjecture": {"proved", "unknown"},
}
_DEEP = Limit | Behaviour
_ADVICE = "A longer --timeout, or a hint on a `using` line, may help."
_EXPLAINING = 90.0  # The least number of seconds allowed for writing a proof out.
# A block's index, and by index the certificates of the proved blocks that it rests on.
_Task = tuple[int, dict[int, Any]]
_Runner = Callable[..., Generator[Finished[Outcome], None, None]]
_Results = Generator["BlockResult", None, None]


class _Place(NamedTuple):
    file: str
    section: Section
    block: Block


class Decider(Protocol):
    def __call__(
        self,
        claim: Claim,
        hints: tuple[Term | Condition, ...],
        /,
        *,
        seconds: float,
        earlier: Earlier,
    ) -> Outcome: ...


@dataclass(frozen=True)
class BlockResult:
    """What became of one block. `file` is the `name` of its `SourceFile`."""

    file: str
    block: Block
    outcome: Outcome
    seconds: float

    @property
    def as_expected(self) -> bool:
        return self.outcome.verdict in _ACCEPTABLE[self.block.kind]


def verify_sources(
    sources: Iterable[SourceFile],
    *,
    timeout: float,
    jobs: int | None,
    explain: bool = False,
    on_result: Callable[[BlockResult], None] | None = None,
    decide: Decider | None = None,
    memory_bytes: int = MEMORY_BYTES,
) -> list[BlockResult]:
    """Decide every block, on `jobs` processes or with None one for each core.

    Results are returned, and passed to `on_result` as they come, in the order of the files.
    A block that crashes or exhausts its time or memory is `unknown`, with a remark that says so.
    """
    if decide is None:
        from lvproof.search.decide import decide as search

        decide = search
    places = [
        _Place(source.name, section, block)
        for source in sources
        for section in source.sections
        for block in section.blocks
    ]
    run = partial(run_tasks, jobs=jobs, memory_bytes=memory_bytes)
    stream = _decided(places, decide, timeout, run)
    if explain:
        stream = _explained(places, list(stream), timeout, run)
    results = []
    with closing(stream):
        for result in stream:
            results.append(result)
            if on_result is not None:
                on_result(result)
    return results


def _decided(places: Sequence[_Place], decide: Decider, seconds: float, run: _Runner) -> _Results:
    blocks = [place.block for place in places]
    # What stays unknown has been through the whole search, and files build up to their theorems.
    slow = [index for index, block in enumerate(blocks) if block.kind == "conjecture"]
    slow += [k for k, block in enumerate(blocks) if isinstance(block.claim.statement, _DEEP)][::-1]
    numbers = {(id(place.section), place.block.id): k for k, place in enumerate(places)}
    needs: dict[int, set[int]] = {}
    for index, place in enumerate(places):
        keys = ((id(place.section), name) for name in place.block.rests_on)
        if cited := {numbers[key] for key in keys if key in numbers}:
            needs[index] = cited.union(*(needs.get(k, ()) for k in cited))

    def prepared(task: _Task, found: dict[int, Outcome | Failure]) -> _Task:
        outcomes = {k: o for k, o in found.items() if isinstance(o, Outcome)}
        return task[0], {k: o.certificate for k, o in outcomes.items() if o.verdict == "proved"}

    work = partial(_decide_block, decide, seconds, blocks)
    tasks: list[_Task] = [(index, {}) for index in range(len(blocks))]
    answers = run(work, tasks, seconds=seconds, slow=slow, waiting=Waiting(needs, prepared))
    with closing(answers):
        for answer in answers:
            place, found = places[answer.index], answer.result
            outcome = _unknown(found) if isinstance(found, Failure) else found
            yield BlockResult(place.file, place.block, outcome, answer.seconds)


def _decide_block(decide: Decider, seconds: float, blocks: Sequence[Block], task: _Task) -> Outcome:
    block, began = blocks[task[0]], time.monotonic()
    shelf = Shelf({blocks[k].id: (blocks[k].claim, proof) for k, proof in task[1].items()})
    earlier = {name: shelf[name] for name in block.rests_on if name in shelf}
    seconds -= time.monotonic() - began if earlier else 0
    outcome = decide(block.claim, block.hints, seconds=seconds, earlier=earlier)
    unproved = (Reference(name) for name in block.rests_on if name not in earlier)
    notes = (Sentence("The cited {} is not proved, and was set aside.", (r,)) for r in unproved)
    return replace(outcome, remarks=tuple(dict.fromkeys((*outcome.remarks, *notes))))


def _explained(
    places: Sequence[_Place], results: Sequence[BlockResult], seconds: float, run: _Runner
) -> _Results:
    """Once all is decided, so that a proof can cite any result before it."""
    work = partial(_explain_block, places, results)
    with closing(run(work, range(len(places)), seconds=max(seconds, _EXPLAINING))) as answers:
        for result, answer in zip(results, answers, strict=True):
            outcome = answer.result
            if isinstance(outcome, Failure):
                text = "The kernel has checked this, but it could not be written out. "
                said = Sentence(text + outcome.message.replace("{}", "{ }"))
                outcome = replace(result.outcome, derivation=(said,))
            yield replace(result, outcome=outcome)


def _explain_block(places: Sequence[_Place], results: Sequence[BlockResult], index: int) -> Outcome:
    from lvproof.exposition import explained

    place, outcome = places[index], results[index].outcome
    earlier = [
        result
        for other, result in zip(places[:index], results, strict=False)
        if other.section is place.section and result.outcome.verdict == "proved"
        # A citation must not bring a solver's word into a proof that does without.
        if set(result.outcome.trusts) <= set(outcome.trusts)
    ]
    shelf = Shelf({r.block.id: (r.block.claim, r.outcome.certificate or {}) for r in earlier})
    blocks = [result.block for result in earlier]
    return explained(outcome, place.block, place.section.definitions, blocks, shelf)


def _unknown(failure: Failure) -> Outcome:
    # In a sentence, {} marks the place of a formula.
    remarks = [
        Sentence(failure.message.replace("{}", "{ }"), depends_on_time=failure.cause == "time")
    ]
    if failure.cause == "time":
        remarks.append(Sentence(_ADVICE, depends_on_time=True))
    return Outcome("unknown", remarks=tuple(remarks))
