"""What one round of `verify --watch` keeps for the next."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from lvproof.kernel.check import replay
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
        self._outcomes: dict[tuple[Claim, Hints], Outcome] = {}

    def has_seen(self, block: Block) -> bool:
        return (block.claim, block.hints) in self._outcomes

    def keep(self, results: Iterable[BlockResult]) -> None:
        """Remember these results, and forget all others."""
        self._outcomes = {(r.block.claim, r.block.hints): r.outcome for r in results}

    def __call__(self, claim: Claim, hints: Hints, /, *, seconds: float, explain: bool) -> Outcome:
        earlier = self._outcomes.get((claim, hints))
        if earlier is not None and earlier.verdict == "unknown":
            return earlier
        if earlier is not None and (again := _replayed(claim, earlier, explain)) is not None:
            return again
        return self._search(claim, hints, seconds=seconds, explain=explain)


def _replayed(claim: Claim, earlier: Outcome, explain: bool) -> Outcome | None:
    try:
        theorem = replay(claim, earlier.certificate, explain=explain)
    except (Rejected, MalformedCertificate):
        return None
    return replace(
        earlier,
        verdict=theorem.verdict,
        trusts=theorem.trusts,
        counterexample=theorem.counterexample,
        derivation=theorem.derivation,
    )
