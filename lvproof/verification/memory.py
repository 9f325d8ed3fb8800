"""What one round of `verify --watch` keeps for the next."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from lvproof.kernel.check import Earlier, replay
from lvproof.kernel.claims import Claim
from lvproof.kernel.errors import MalformedCertificate, Rejected
from lvproof.kernel.terms import Condition, Term
from lvproof.language.source import Block
from lvproof.search.outcome import Outcome
from lvproof.verification.blocks import BlockResult, Decider

Hints = tuple[Term | Condition, ...]


class Memory:
    """A `Decider` that spares the search, and never the kernel, for a block it has seen.

    A claim holds its model and has its abbreviations put in, so it changes when they do.
    """

    def __init__(self, search: Decider) -> None:
        self._search = search
        self._results: dict[tuple[Claim, Hints], BlockResult] = {}
        self._proved: dict[tuple[str, str], Claim] = {}

    def has_seen(self, block: Block) -> bool:
        seen = self._results.get((block.claim, block.hints))
        return seen is not None and seen.block.rests_on == block.rests_on

    def keep(self, results: Iterable[BlockResult]) -> None:
        """Remember these results, and forget all others."""
        results = list(results)
        self._results = {(r.block.claim, r.block.hints): r for r in results}
        proved = (r for r in results if r.outcome.verdict == "proved")
        self._proved = {(r.file, r.block.id): r.block.claim for r in proved}

    def __call__(
        self, claim: Claim, hints: Hints, /, *, seconds: float, earlier: Earlier
    ) -> Outcome:
        seen = self._results.get((claim, hints))
        if seen is not None and self._rested_on(seen) == [t.claim for t in earlier.values()]:
            if seen.outcome.verdict == "unknown":
                return seen.outcome
            with suppress(Rejected, MalformedCertificate):
                theorem = replay(claim, seen.outcome.certificate, earlier=earlier)
                return replace(
                    seen.outcome,
                    verdict=theorem.verdict,
                    trusts=theorem.trusts,
                    counterexample=theorem.counterexample,
                )
        return self._search(claim, hints, seconds=seconds, earlier=earlier)

    def _rested_on(self, result: BlockResult) -> list[Claim]:
        keys = ((result.file, name) for name in result.block.rests_on)
        return [self._proved[key] for key in keys if key in self._proved]
