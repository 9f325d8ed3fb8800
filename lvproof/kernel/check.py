"""The only maker of theorems.

A certificate is a plan, which names the rules to apply, and the proofs of the lemmas that those
rules ask for. The statement comes from the claim and never from the certificate.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

from lvproof.kernel import certificate as stored
from lvproof.kernel.algebra.moves import Proof
from lvproof.kernel.certificate import Certificate
from lvproof.kernel.certificate import Plan as Plan
from lvproof.kernel.citing import Citation, instances
from lvproof.kernel.claims import Claim
from lvproof.kernel.codec import decode, encode, expressions_in
from lvproof.kernel.communities.rules import CommunityPlan
from lvproof.kernel.context import Context, Oracle
from lvproof.kernel.errors import MalformedCertificate, Rejected
from lvproof.kernel.flows.permanence import NoMargin
from lvproof.kernel.formulas import Formula, symbols_in
from lvproof.kernel.isolation import Isolated
from lvproof.kernel.proving import Proved, Symbolic
from lvproof.kernel.record import Lemma
from lvproof.kernel.refuting import Refuted
from lvproof.kernel.settings import own_settings
from lvproof.kernel.system import System
from lvproof.kernel.theorem import _SEAL
from lvproof.kernel.theorem import Theorem as Theorem

Earlier = Mapping[str, Theorem]


@own_settings()
def replay(
    claim: Claim, certificate: object, *, explain: bool = False, earlier: Earlier | None = None
) -> Theorem:
    """Check JSON data against a claim. Raise `Rejected` or `MalformedCertificate` if it fails.

    `earlier` has, by ID, the theorems that it may cite. With `explain`, the result has a record.
    """
    if stored.is_format_1(certificate):
        proofs = _decoded(certificate["lemmas"], tuple[Proof | None, ...])  # type: ignore[index]
        return _check(claim, plan_of(certificate), lambda _: stored.in_order(proofs), explain)
    whole: Certificate = _decoded(certificate, Certificate)
    return _check(claim, whole.plan, whole.oracle, explain, whole.cites, earlier)


def plan_of(certificate: Any) -> Plan:
    """Of a certificate in any format."""
    data = certificate["plan"]
    renamed = stored.renamed_from_format_1(data) if stored.is_format_1(certificate) else data
    plan: Plan = _decoded(renamed, Plan)
    return plan


def _decoded(data: object, kind: Any) -> Any:
    try:
        return decode(data, kind)
    except RecursionError as error:
        raise MalformedCertificate("an expression cannot be rebuilt") from error


@own_settings()
def certify(
    claim: Claim,
    plan: Plan,
    oracle: Oracle,
    *,
    explain: bool = False,
    cites: Sequence[Citation] = (),
    earlier: Earlier | None = None,
) -> tuple[Theorem, dict[str, Any]]:
    """Check a plan, taking its lemmas from the oracle, and store them for `replay`."""
    # Sympy may rebuild an expression differently, so check what a reader of the data will see.
    try:
        seen, cited = decode(encode((plan, tuple(cites))), tuple[Plan, tuple[Citation, ...]])
    except MalformedCertificate as error:
        raise Rejected(str(error)) from error
    lemmas: list[Lemma] = []

    def storing(formula: Formula) -> Lemma | None:
        if (lemma := oracle(formula)) is not None:
            lemmas.append(lemma)
        return lemma

    theorem = _check(claim, seen, lambda _: storing, explain, cited, earlier)
    return theorem, encode(Certificate.of(plan, cites, lemmas))


def _check(
    claim: Claim,
    plan: Plan,
    oracle_with: Callable[[Sequence[Formula]], Oracle],
    explain: bool,
    cites: Sequence[Citation] = (),
    earlier: Earlier | None = None,
) -> Theorem:
    # A refutation fixes parameters and may reverse time, so it is about another system.
    if cites and not isinstance(plan, Proved):
        raise Rejected("a plan of this kind cannot rest on other theorems")
    if isinstance(plan, CommunityPlan):
        context = Context(oracle_with(()), recording=explain)
        with context.step(plan, None):
            plan.check(claim, context)
        return Theorem(claim, "proved", (), {}, context.record, _SEAL)
    system = System(claim)
    # Rules choose fresh names that avoid these, so no other name may come in.
    argument = plan.argument if isinstance(plan, Proved) else None
    scope = argument.general(system) if isinstance(argument, Symbolic) else system
    allowed = scope.declared | set(scope.origin)
    if isinstance(plan, Refuted) and isinstance(plan.reason, NoMargin):
        allowed |= {NoMargin.margin(system)}  # No rule of a script takes this name as fresh.
    if not all(symbols_in(expression) <= allowed for expression in expressions_in(plan)):
        raise Rejected("the certificate uses a name that the claim does not declare")
    earlier = earlier or {}
    try:
        cited = instances(cites, earlier, system)
        oracle = oracle_with([instance.truth for instance in cited.values()])
        context = Context(oracle, cited, recording=explain)
        counterexample = plan.check(context, system) or {}
    except RecursionError as error:
        raise Rejected("an expression is nested too deep to check") from error
    verdict: Literal["proved", "refuted"] = (
        "proved" if isinstance(plan, Proved | Isolated) else "refuted"
    )
    trusts = context.trusts.union(*(earlier[citation.id].trusts for citation in cited))
    return Theorem(claim, verdict, tuple(sorted(trusts)), counterexample, context.record, _SEAL)
