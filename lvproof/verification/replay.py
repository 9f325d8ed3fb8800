"""Putting the proofs of a certificate file to the kernel again. Nothing here searches."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from lvproof.kernel.certificate import is_format_1
from lvproof.kernel.check import Theorem, replay
from lvproof.kernel.claims import Claim
from lvproof.kernel.errors import MalformedCertificate, Rejected
from lvproof.language import read_text
from lvproof.language.source import Block
from lvproof.verification.certificates import CertificateFile, Entry
from lvproof.verification.migration import with_new_lemmas
from lvproof.verification.pool import run_tasks
from lvproof.verification.shelf import Shelf
from lvproof.verification.worker import Failure

Blocks = dict[tuple[str, str], Block]


@dataclass(frozen=True)
class Ruling:
    """`trusts` names the outside solvers that were asked again. `reason` explains a refusal,
    or says that the lemmas of a certificate in format 1 were searched for again."""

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
) -> Generator[tuple[Entry, Ruling], None, None]:
    """Yield each entry, in order, with the kernel's ruling. Use under `contextlib.closing`."""
    work = partial(_rule_on, _shelves(entries, blocks), blocks, timeout)
    with closing(run_tasks(work, entries, seconds=timeout, jobs=jobs)) as answers:
        for answer in answers:
            found = answer.result
            ruling = Ruling("rejected", found.message) if isinstance(found, Failure) else found
            yield entries[answer.index], ruling


def _shelves(entries: tuple[Entry, ...], blocks: Blocks) -> dict[str, Shelf]:
    """In the order of the sources, whatever that of the entries."""
    certificates = {(entry.file, entry.id): entry.certificate for entry in entries}
    stored: dict[str, dict[str, tuple[Claim, dict[str, Any]]]] = {}
    for (file, name), block in blocks.items():
        if (file, name) in certificates:
            stored.setdefault(file, {})[name] = block.claim, certificates[file, name]
    return {file: Shelf(own) for file, own in stored.items()}


def _rule_on(shelves: dict[str, Shelf], blocks: Blocks, seconds: float, entry: Entry) -> Ruling:
    block = blocks.get((entry.file, entry.id))
    if block is None:
        return Ruling("rejected", "The source has no block with this ID.")
    try:
        theorem, note = _replayed(block, entry, shelves[entry.file], seconds)
    except Rejected as error:
        return Ruling("rejected", str(error))
    except MalformedCertificate as error:
        return Ruling("malformed", str(error))
    if theorem.verdict != entry.verdict:
        reason = f"It is recorded as {entry.verdict}, but its certificate has it {theorem.verdict}."
        return Ruling("rejected", reason)
    return Ruling("accepted", note, theorem.trusts)


def _replayed(block: Block, entry: Entry, shelf: Shelf, seconds: float) -> tuple[Theorem, str]:
    try:
        return replay(block.claim, entry.certificate, earlier=shelf.before(entry.id)), ""
    except Rejected:
        if not is_format_1(entry.certificate):
            raise
    theorem = with_new_lemmas(block.claim, entry.certificate, seconds * 0.9)
    return theorem, "Its lemmas, in format 1, no longer fit. They were found again and checked."
