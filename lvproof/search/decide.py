"""The entrance to search: from a claim to a verdict that the kernel has accepted."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from lvproof.kernel import claims
from lvproof.kernel.check import Earlier, Plan, certify
from lvproof.kernel.claims import Claim
from lvproof.kernel.context import Unproved
from lvproof.kernel.errors import MalformedCertificate, Rejected
from lvproof.kernel.flows.fates import Fate
from lvproof.kernel.pointwise import Pointwise
from lvproof.kernel.proving import Argument, Direct, Proved, hypotheses, require_statement
from lvproof.kernel.refuting import Refuted
from lvproof.kernel.system import System
from lvproof.kernel.thresholds.rules import Threshold
from lvproof.language.sentences import Sentence
from lvproof.search import algebraic, counts, cycles, fates, thresholds
from lvproof.search.arithmetic.points import points
from lvproof.search.citations import certify_citing, readings
from lvproof.search.clock import Clock, OutOfTime
from lvproof.search.communities import community_plans
from lvproof.search.corrections import corrections
from lvproof.search.flows import plans
from lvproof.search.flows.equilibria import centres
from lvproof.search.obligations import open_obligation
from lvproof.search.outcome import Outcome
from lvproof.search.trial import Hint, Trial

# The rest of the time is kept for saying what stayed open.
SEARCH_SHARE = 0.96
CITING_SHARE = 0.4
# Each round tries a proof and then a refutation. It has the seconds that one hard lemma may take,
# the seconds for the proof, and the share of the time left that each may use.
ROUNDS = ((1.0, 1.5, 0.3), (1.0, math.inf, 0.45), (4.0, math.inf, 0.6))
PROVING_ROUNDS = ((1.0, math.inf, 0.8), (4.0, math.inf, 0.8))
VACUOUS = "No parameter values and state satisfy the hypotheses {}, so the statement is vacuous."
PERHAPS_VACUOUS = "No exact values were found that satisfy {}, so the statement may be vacuous."


def decide(
    claim: Claim,
    hints: tuple[Hint, ...] = (),
    *,
    seconds: float,
    refute: bool = True,
    earlier: Earlier | None = None,
    shortcuts: bool = True,
) -> Outcome:
    """Prove or refute a claim in about `seconds`. Without `refute`, only look for a proof.

    `earlier` has the theorems that the proof may rest on. `shortcuts` are the rules for numerical
    communities, which say less of their reasons.
    """
    for shortcut in community_plans(claim) if shortcuts else ():
        with suppress(Rejected):
            theorem, certificate = certify(claim, shortcut, lambda _: None)
            return Outcome(theorem.verdict, certificate)
    try:
        system, clock = System(claim), Clock(seconds)
        if earlier:
            # What they add may lead the search astray, so it also gets a turn without them.
            found = _search(system, hints, Clock(seconds * CITING_SHARE), earlier, refute=False)
            if found.verdict == "proved":
                return found
        return _search(system, hints, clock, {}, refute=refute)
    except Rejected as error:
        return Outcome("unknown", remarks=(_sentence(error),))


def _search(
    system: System, hints: tuple[Hint, ...], clock: Clock, earlier: Earlier, *, refute: bool
) -> Outcome:
    trial = Trial.begin(system, hints, clock, cache(lambda: centres(trial)))
    trial.rest_on(readings(system, {name: theorem.claim for name, theorem in earlier.items()}))
    out_of_time = True
    with suppress(OutOfTime), clock.within(share=SEARCH_SHARE):
        for plan in _plans(trial, refute):
            if earlier and isinstance(plan, Refuted):
                break
            if (outcome := _certified(trial, plan, earlier)) is not None:
                return outcome
        out_of_time = False
    remarks = open_obligation(trial, out_of_time=out_of_time)
    return Outcome("unknown", remarks=remarks, may_be_vacuous=trial.may_be_vacuous)


def _sentence(error: Rejected) -> Sentence:
    text = str(error).replace("{", "(").replace("}", ")")
    return Sentence(f"{text[:1].upper()}{text[1:]}.")


def _certified(trial: Trial, plan: Plan, earlier: Earlier) -> Outcome | None:
    try:
        theorem, certificate = certify_citing(trial, plan, earlier)
    except (Rejected, MalformedCertificate):
        return None
    remarks: tuple[Sentence, ...] = ()
    if isinstance(plan, Refuted) and trial.clock.left > 2:
        remarks = corrections(
            trial, trial.fixing(dict(zip(trial.system.parameters, plan.parameters, strict=True)))
        )
    return Outcome(
        theorem.verdict,
        certificate,
        theorem.trusts,
        theorem.counterexample,
        remarks,
    )


def _plans(trial: Trial, refute: bool) -> Iterator[Plan]:
    system, symbols = trial.system, trial.system.parameters + trial.system.variables
    required = hypotheses(system)
    example = next(points(required.sure, symbols, trial.prover), None)
    if example is None:
        trial.may_be_vacuous = True
        vacuous = trial.prover(required.possible) is not None
        trial.leave_note(VACUOUS if vacuous else PERHAPS_VACUOUS, required.possible)
    yield from _handed_over(trial, plans.quick_counterexamples(trial), 1, 0.1)
    proving = example is not None
    for patience, seconds, share in ROUNDS if refute else PROVING_ROUNDS:
        more_patient, trial.prover.patience = patience > trial.prover.patience, patience
        trial.in_a_hurry = seconds < math.inf
        if more_patient and not (trial.prover.undecided or trial.clock.interruptions):
            return
        if example is not None and (proving or more_patient):
            earlier, trial.open, argument = trial.open, [], None
            interruptions = trial.clock.interruptions
            with trial.clock.within(seconds, share=share):
                argument = _argument(trial)
            trial.open = trial.open or earlier
            # An attempt that ran to its end would only do the same again.
            proving = trial.clock.interruptions > interruptions
            if argument is not None:
                yield Proved(algebraic.values(example, symbols), argument)
        if refute:
            limit = 1 if more_patient else share
            yield from _handed_over(trial, _counterexamples(trial), 2 * seconds, limit)


def _handed_over(
    trial: Trial, plans: Iterator[Refuted], seconds: float, share: float
) -> Iterator[Refuted]:
    """Each plan is found within the limits, and checked outside them."""
    while True:
        plan = None
        # A candidate with no value ends this line of search, and no other.
        with trial.clock.within(seconds, share=share), suppress(Rejected):
            plan = next(plans, None)
        if plan is None:
            return
        yield plan


def _argument(trial: Trial) -> Argument | None:
    statement = trial.system.claim.statement
    if isinstance(statement, Fate):
        return fates.argument(trial, statement)
    if isinstance(statement, claims.Count):
        if statement.things == "cycles":
            return cycles.argument(trial, statement)
        return counts.argument(trial, statement)
    argument: Argument = Direct()
    if isinstance(statement, Threshold):
        argument = thresholds.criterion(trial, trial.system.assumptions.possible)
    elif isinstance(statement, claims.Equilibria):
        argument = algebraic.completeness(trial.system, statement)
    elif not isinstance(statement, Pointwise | claims.Manifolds | claims.Saddle):
        return plans.argument(trial)
    try:
        require_statement(trial.context, trial.system, argument)
    except Unproved as failure:
        trial.open.append(failure)
        return None
    except Rejected as error:
        trial.open.append(_sentence(error))
        return None
    return argument


def _counterexamples(trial: Trial) -> Iterator[Refuted]:
    statement = trial.system.claim.statement
    yield from algebraic.plain_counterexamples(trial)
    if isinstance(statement, Threshold):
        yield from thresholds.counterexamples(trial)
    elif cycles.is_about_cycles(statement):
        yield from cycles.counterexamples(trial)
    elif isinstance(statement, claims.Count):
        yield from counts.counterexamples(trial, statement)
    elif isinstance(statement, Fate):
        yield from fates.counterexamples(trial, statement)
    elif isinstance(statement, claims.Equilibria):
        yield from algebraic.list_counterexamples(trial, statement)
    elif isinstance(statement, claims.Manifolds | claims.Saddle | claims.Center):
        yield from algebraic.spectrum_counterexamples(trial, statement.point)
    yield from plans.counterexamples(trial)
