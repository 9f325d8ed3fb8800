"""The only maker of theorems.

A certificate is a plan, which names the rules to apply, and the proofs of the lemmas that those
rules ask for, in order. The statement comes from the claim and never from the certificate.
"""

from __future__ import annotations

from dataclasses import InitVar, dataclass
from typing import Any, Literal

from sympy import Expr

from lvproof.kernel.algebra.moves import Proof
from lvproof.kernel.claims import Claim
from lvproof.kernel.codec import decode, encode, expressions_in
from lvproof.kernel.communities.rules import CommunityPlan
from lvproof.kernel.context import Context, Oracle
from lvproof.kernel.derivation import Step
from lvproof.kernel.errors import MalformedCertificate, Rejected
from lvproof.kernel.formulas import Formula, symbols_in
from lvproof.kernel.proving import Proved
from lvproof.kernel.refuting import Refuted
from lvproof.kernel.settings import own_settings
from lvproof.kernel.system import System

_SEAL = object()

Plan = Proved | Refuted | CommunityPlan


@dataclass(frozen=True)
class Certificate:
    """A lemma is None where a rule asked for one that it can do without."""

    plan: Plan
    lemmas: tuple[Proof | None, ...]


@dataclass(frozen=True)
class Theorem:
    """The kernel's word on a claim."""

    claim: Claim
    verdict: Literal["proved", "refuted"]
    trusts: tuple[str, ...]
    counterexample: dict[str, Expr]
    derivation: tuple[Step, ...]
    seal: InitVar[object]

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise Rejected("only the kernel makes theorems")


@own_settings()
def replay(claim: Claim, certificate: object, *, explain: bool = False) -> Theorem:
    """Check JSON data against a claim. Raise `Rejected` or `MalformedCertificate` if it fails."""
    try:
        decoded: Certificate = decode(certificate, Certificate)
    except RecursionError as error:
        raise MalformedCertificate("an expression cannot be rebuilt") from error
    lemmas = iter(decoded.lemmas)
    return _check(claim, decoded.plan, lambda _: next(lemmas, None), explain)


@own_settings()
def certify(
    claim: Claim, plan: Plan, oracle: Oracle, *, explain: bool = False
) -> tuple[Theorem, dict[str, Any]]:
    """Check a plan, taking its lemmas from the oracle, and record them for `replay`."""
    # Sympy may rebuild an expression differently, so check what a reader of the data will see.
    try:
        stored: Plan = decode(encode(plan), Plan)
    except MalformedCertificate as error:
        raise Rejected(str(error)) from error
    lemmas: list[Proof | None] = []

    def recording(formula: Formula) -> Proof | None:
        lemmas.append(oracle(formula))
        return lemmas[-1]

    theorem = _check(claim, stored, recording, explain)
    return theorem, encode(Certificate(plan, tuple(lemmas)))


def _check(claim: Claim, plan: Plan, oracle: Oracle, explain: bool) -> Theorem:
    context = Context(oracle, explain=explain)
    if isinstance(plan, CommunityPlan):
        plan.check(claim, context.account)
        return Theorem(claim, "proved", (), {}, tuple(context.account.steps), _SEAL)
    system = System(claim)
    # Rules choose fresh names that avoid these, so no other name may come in.
    allowed = system.declared | set(system.origin)
    if not all(symbols_in(expression) <= allowed for expression in expressions_in(plan)):
        raise Rejected("the certificate uses a name that the claim does not declare")
    try:
        counterexample = plan.check(context, system) or {}
    except RecursionError as error:
        raise Rejected("an expression is nested too deep to check") from error
    verdict: Literal["proved", "refuted"] = "proved" if isinstance(plan, Proved) else "refuted"
    steps = tuple(context.account.steps)
    return Theorem(claim, verdict, tuple(sorted(context.trusts)), counterexample, steps, _SEAL)
