"""The entrance to search: from a claim to a verdict that the kernel has accepted."""

from __future__ import annotations

from lvproof.kernel.claims import Claim
from lvproof.kernel.derivation import Step
from lvproof.kernel.terms import Condition, Term
from lvproof.search.outcome import Outcome


def decide(
    claim: Claim, hints: tuple[Term | Condition, ...] = (), *, seconds: float, explain: bool = False
) -> Outcome:
    return Outcome("unknown", remarks=(Step("No method applies to this statement."),))
