"""Putting the proofs of a certificate file to the kernel again. Nothing here searches."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, Protocol

from lvproof.kernel.claims import Claim
from lvproof.kernel.errors import MalformedCertificate, Rejected
from lvproof.language import read_text
from lvproof.language.source import Block
from lvproof.verification.certificates import CertificateFile, Entry
from lvproof.verification.pool import run_tasks
from lvproof.verification.worker import Failure


class Established(Protocol):
    @property
    def verdict(self) -> str: ...
    @property
    def trusts(self) -> Iterable[str]: ...


Replayer = Callable[[Claim, dict[str, Any]], Established]
Blocks = dict[tuple[str, str], Block]


@dataclass(frozen=True)
class Ruling:
    """`trusts` names the outside solvers that were asked again. `reason` explains a refusal."""

    status: Literal["accepted", "rejected", "malformed"]
    reason: str = ""
    trusts: tuple[str, ...] = ()


def parse_blocks(stored: CertificateFile) -> Blocks:
    """Every block of the stored sources, by file and ID. No file on disk is read."""
    sources = [read_text(stored.sources[name], name, stored.sources) for name in stored.files]
    used = {*stored.files, *(name for source in sources for name in source.texts)}
    for name in stored.sources:
        if name not in used:
            raise MalformedCertificate(f'the source {name} is neither in "files" nor included')
    return {(source.name, block.id): block for source in sources for block in source.blocks}


def replay_entries(
    entries: tuple[Entry, ...],
    blocks: Blocks,
    *,
    timeout: float,
    jobs: int | None,
    replay: Replayer | None = None,
) -> Generator[tuple[Entry, Ruling], None, None]:
    """Yield each entry, in order, with the kernel's ruling. Use under `contextlib.closing`."""
    if replay is None:
        from lvproof.kernel.check import replay as kernel_replay

        replay = kernel_replay
    work = partial(_rule_on, replay, blocks)
    with closing(run_tasks(work, entries, seconds=timeout, jobs=jobs)) as answers:
        for answer in answers:
            found = answer.result
            ruling = Ruling("rejected", found.message) if isinstance(found, Failure) else found
            yield entries[answer.index], ruling


def _rule_on(replay: Replayer, blocks: Blocks, entry: Entry) -> Ruling:
    block = blocks.get((entry.file, entry.id))
    if block is None:
        return Ruling("rejected", "The source has no block with this ID.")
    try:
        theorem = replay(block.claim, entry.certificate)
    except Rejected as error:
        return Ruling("rejected", str(error))
    except MalformedCertificate as error:
        return Ruling("malformed", str(error))
    if theorem.verdict != entry.verdict:
        reason = f"It is recorded as {entry.verdict}, but its certificate has it {theorem.verdict}."
        return Ruling("rejected", reason)
    return Ruling("accepted", trusts=tuple(theorem.trusts))
