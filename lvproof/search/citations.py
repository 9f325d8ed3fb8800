"""Chooses how to read earlier theorems in a later block, and tells which a proof used."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from sympy import Symbol

from lvproof.kernel.check import Earlier, Plan, Theorem, certify
from lvproof.kernel.citing import Citation, Instance
from lvproof.kernel.claims import Claim
from lvproof.kernel.codec import parts_in
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import Formula
from lvproof.kernel.record import Lemma
from lvproof.kernel.system import System
from lvproof.search.trial import Trial


def readings(system: System, earlier: Mapping[str, Claim]) -> dict[Citation, Instance]:
    """A cited block's own parameters are this block's of the same names, or else in order."""
    found, own = {}, system.claim.parameters
    for name, claim in earlier.items():
        is_named_alike = set(claim.parameters) <= set(own)
        chosen = claim.parameters if is_named_alike else own[: len(claim.parameters)]
        citation = Citation(name, tuple(map(Symbol, chosen)))
        with suppress(Rejected):
            found[citation] = Instance(claim, citation, system)
    return found


def citations_in(item: object) -> Iterator[Citation]:
    return parts_in(item, Citation)


def certify_citing(
    trial: Trial, plan: Plan, earlier: Earlier, *, explain: bool = False
) -> tuple[Theorem, dict[str, Any]]:
    """The certificate cites only what the proof uses."""
    claim, cited, assumed = trial.system.claim, trial.context.cited, set[Formula]()

    def oracle(formula: Formula) -> Lemma | None:
        lemma = trial.prover.lemma(formula)
        assumed.update(lemma.impossible if lemma else ())
        return lemma

    named = set(citations_in(plan))
    if trial.prover.truths:
        certify(claim, plan, oracle, cites=list(cited), earlier=earlier)
    used = [c for c, instance in cited.items() if c in named or instance.truth in assumed]
    return certify(claim, plan, oracle, explain=explain, cites=used, earlier=earlier)
