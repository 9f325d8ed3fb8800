"""A proof as JSON data, in today's format and in format 1."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from lvproof.kernel.algebra.moves import Proof
from lvproof.kernel.citing import Citation
from lvproof.kernel.codec import MAX_DEPTH
from lvproof.kernel.communities.rules import CommunityPlan
from lvproof.kernel.context import Oracle
from lvproof.kernel.errors import MalformedCertificate
from lvproof.kernel.formulas import Formula, conjuncts
from lvproof.kernel.isolation import Isolated
from lvproof.kernel.proving import Proved
from lvproof.kernel.record import Lemma
from lvproof.kernel.refuting import Refuted
from lvproof.kernel.spelling import spelled

Plan = Proved | Refuted | CommunityPlan | Isolated


@dataclass(frozen=True)
class Impossibility:
    """`of` has places in the certificate's `formulas`, which cannot all hold."""

    of: tuple[int, ...]
    proof: Proof


@dataclass(frozen=True)
class Certificate:
    plan: Plan
    cites: tuple[Citation, ...]
    formulas: tuple[str, ...]
    lemmas: tuple[Impossibility, ...]

    @classmethod
    def of(cls, plan: Plan, cites: Iterable[Citation], lemmas: Iterable[Lemma]) -> Certificate:
        places: dict[str, int] = {}
        stored = [
            Impossibility(
                tuple(places.setdefault(spelled(part), len(places)) for part in lemma.impossible),
                lemma.proof,
            )
            for lemma in lemmas
        ]
        return cls(plan, tuple(cites), tuple(places), tuple(dict.fromkeys(stored)))

    def oracle(self, truths: Sequence[Formula] = ()) -> Oracle:
        """Offers a stored lemma for any formula that has its parts, in whatever order asked."""
        if not all(0 <= at < len(self.formulas) for lemma in self.lemmas for at in lemma.of):
            raise MalformedCertificate("a lemma speaks of a formula that is not listed")
        wanted = [([self.formulas[at] for at in lemma.of], lemma.proof) for lemma in self.lemmas]

        def stored(formula: Formula) -> Lemma | None:
            known = {spelled(part): part for part in (*truths, *conjuncts(formula))}
            for parts, proof in wanted:
                if all(part in known for part in parts):
                    return Lemma(tuple(known[part] for part in parts), proof)
            return None

        return stored


def is_format_1(data: object) -> bool:
    return isinstance(data, dict) and data.keys() == {"is", "plan", "lemmas"}


def renamed_from_format_1(data: Any, depth: int = 0) -> Any:
    """There `Hurwitz` had no integrals, and `Transverse` was the same rule with some."""
    if depth > MAX_DEPTH:
        raise MalformedCertificate(f"nested more than {MAX_DEPTH} deep")
    if not isinstance(data, dict):
        return data
    found = {key: renamed_from_format_1(value, depth + 1) for key, value in data.items()}
    if found.get("is") in ("Hurwitz", "Transverse"):
        found |= {"is": "Hurwitz", "integrals": found.pop("functions", [])}
    return found


def in_order(proofs: Sequence[Proof | None]) -> Oracle:
    """Format 1 has a bare proof, or None, for each lemma in the order in which it was asked for."""
    waiting = iter(proofs)

    def following(formula: Formula) -> Lemma | None:
        proof = next(waiting, None)
        return None if proof is None else Lemma(conjuncts(formula), proof)

    return following
