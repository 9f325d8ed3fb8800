"""Lets a result from Python rest on others, as a block does on earlier blocks of its file."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import replace

from lvproof.language import SourceFile
from lvproof.search.decide import decide
from lvproof.verification.blocks import BlockResult, verify_sources
from lvproof.verification.memory import Memory

# A result, after all those that it rests on.
Line = tuple[BlockResult, ...]


def _identified(result: BlockResult) -> BlockResult:
    """A certificate cites by ID, so a statement has the same one wherever it is cited."""
    digest = hashlib.sha256(result.block.text.encode()).hexdigest()
    return replace(result, block=replace(result.block, id=f"result_{digest[:8]}"))


def with_support(lines: Sequence[Line]) -> list[BlockResult]:
    found: dict[str, BlockResult] = {}
    for result in (_identified(result) for line in lines for result in line):
        found.setdefault(result.block.id, result)
    return list(found.values())


def resting_on(
    source: SourceFile, lines: Sequence[Line], seconds: float
) -> tuple[BlockResult, list[BlockResult]]:
    """Decide the source's one block. The others are replayed, and not searched for again."""
    support = [replace(result, file=source.name) for result in with_support(lines)]
    cited = tuple(dict.fromkeys(_identified(line[-1]).block.id for line in lines))
    blocks = (*(result.block for result in support), replace(source.blocks[0], rests_on=cited))
    whole = replace(source, sections=(replace(source.sections[0], blocks=blocks),))
    memory = Memory(decide)
    memory.keep(support)
    results = verify_sources([whole], timeout=seconds, jobs=1, explain=True, decide=memory)
    return results[-1], support
