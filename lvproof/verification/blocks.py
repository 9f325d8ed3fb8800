"""Deciding the blocks of source files, each under its own deadline."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from lvproof.kernel.claims import Behaviour, Claim, Limit
from lvproof.kernel.derivation import Step
from lvproof.kernel.terms import Condition, Term
from lvproof.language.source import Block, SourceFile
from lvproof.search.outcome import Outcome
from lvproof.verification.pool import MEMORY_BYTES, run_tasks
from lvproof.verification.worker import Failure

_ACCEPTABLE = {
    "claim": {"proved"},
    "lemma": {"proved"},
    "theorem": {"proved"},
    "erratum": {"refuted"},
    "conjecture": {"proved", "unknown"},
}
_DEEP = Limit | Behaviour


class Decider(Protocol):
    def __call__(
        self, claim: Claim, hints: tuple[Term | Condition, ...], /, *, seconds: float, explain: bool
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
    blocks = [(source.name, block) for source in sources for block in source.blocks]
    work = partial(_decide_block, decide, timeout, explain)
    tasks = [block for _, block in blocks]
    # What stays unknown has been through the whole search, and files build up to their theorems.
    slow = [index for index, block in enumerate(tasks) if block.kind == "conjecture"]
    slow += [k for k, block in enumerate(tasks) if isinstance(block.claim.statement, _DEEP)][::-1]
    results = []
    with closing(
        run_tasks(work, tasks, seconds=timeout, jobs=jobs, memory_bytes=memory_bytes, slow=slow)
    ) as answers:
        for answer in answers:
            found = answer.result
            outcome = _unknown(found) if isinstance(found, Failure) else found
            results.append(BlockResult(*blocks[answer.index], outcome, answer.seconds))
            if on_result is not None:
                on_result(results[-1])
    return results


def _decide_block(decide: Decider, seconds: float, explain: bool, block: Block) -> Outcome:
    return decide(block.claim, block.hints, seconds=seconds, explain=explain)


def _unknown(failure: Failure) -> Outcome:
    # In a step, {} marks the place of a formula.
    remarks = [Step(failure.message.replace("{}", "{ }"))]
    if failure.cause == "time":
        remarks.append(Step("A longer --timeout, or a hint on a `using` line, may help."))
    return Outcome("unknown", remarks=tuple(remarks))
