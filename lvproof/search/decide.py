"""The entrance to search: from a claim to a verdict that the kernel has accepted."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import chain

from lvproof.kernel import claims
from lvproof.kernel.check import Earlier, Plan, certify
from lvproof.kernel.claims import Claim
from lvproof.kernel.context import Unproved
from lvproof.kernel.errors import MalformedCertificate, Rejected
from lvproof.kernel.flows.fates import Fate
from lvproof.kernel.flows.goals import AboutSolutions
from lvproof.kernel.pointwise import Pointwise
from lvproof.kernel.proving import Argument, Direct, Proved, hypotheses, require_statement
from lvproof.kernel.refuting import Refuted
from lvproof.kernel.system import System, Vector
from lvproof.kernel.thresholds.rules import Threshold
from lvproof.language.sentences import Sentence
from lvproof.search import algebraic, counts, cycles, fates, tallies, thresholds
from lvproof.search.arithmetic.points import points
from lvproof.search.arithmetic.prover import LEMMA_STEPS
from lvproof.search.citations import certify_citing, readings
from lvproof.search.clock import Clock, OutOfTime
from lvproof.search.communities import community_plans
from lvproof.search.corrections import corrections
from lvproof.search.enclosures import enclosure_plans
from lvproof.search.flows import plans
from lvproof.search.flows.guesses.equilibria import centres
from lvproof.search.flows.nearby.symbolic import is_better_named, is_worth_naming
from lvproof.search.outcome import Outcome
from lvproof.search.schedule import Method, rounds
from lvproof.search.trial import USUAL_EFFORT, Hint, Trial
from lvproof.search.unknowns.obligations import open_obligation

# The rest of the time is kept for saying what stayed open.
SEARCH_SHARE = 0.94
Line = tuple[Trial, Method[Trial, Plan | None]]
_DYNAMIC = AboutSolutions | Fate | claims.Stability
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
    communities and enclosed equilibria, which say less of their reasons.
    """
    for shortcut in chain(community_plans(claim), enclosure_plans(claim)) if shortcuts else ():
        with suppress(Rejected):
            theorem, certificate = certify(claim, shortcut, lambda _: None)
            return Outcome(theorem.verdict, certificate)
    try:
        return _search(System(claim), hints, Clock(seconds), earlier or {}, refute=refute)
    except Rejected as error:
        return Outcome("unknown", remarks=(_sentence(error),))


def _search(
    system: System, hints: tuple[Hint, ...], clock: Clock, earlier: Earlier, *, refute: bool
) -> Outcome:
    trial = Trial.begin(system, hints, clock, cache(lambda: centres(trial)))
    out_of_time = True
    with suppress(OutOfTime), clock.within(share=SEARCH_SHARE):
        for own, plan in rounds(_lines(trial, earlier, refute=refute)):
            if (outcome := _certified(own, plan, earlier)) is not None:
                return outcome
        out_of_time = False
    remarks = open_obligation(
        trial, {name: t.claim for name, t in earlier.items()}, out_of_time=out_of_time
    )
    return Outcome("unknown", remarks=remarks, may_be_vacuous=trial.may_be_vacuous)


def _lines(trial: Trial, earlier: Earlier, *, refute: bool) -> Iterator[Line]:
    """Hints and citations may lead a search astray, so it also goes on without them."""
    example = _example(trial)
    yield trial, Method(_refutation(plans.quick_counterexamples), 150, lemma_cost=50)
    against: list[Line] = [(trial, Method(_refutation(_counterexamples), 2000, lemma_cost=300))]
    if example is None:
        yield from against * refute
        return
    # A statement about solutions asks for many lemmas, most of them guesses.
    lemma_cost = 400 if isinstance(trial.system.claim.statement, _DYNAMIC) else 1500
    proof = Method[Trial, Plan | None](
        partial(_proof, example, _argument), 4000, lemma_cost=lemma_cost
    )
    if earlier:
        citing = _with_hints(trial, trial.hints)
        citing.rest_on(readings(trial.system, {name: t.claim for name, t in earlier.items()}))
        yield citing, proof
    proofs: list[Line] = [(trial, proof)]
    if is_worth_naming(trial):
        named = replace(proof, run=partial(_proof, example, plans.with_named_point))
        proofs.insert(0 if is_better_named(trial) else 1, (_with_hints(trial, trial.hints), named))
    yield from (proofs[0], *against * refute, *proofs[1:])
    if trial.hints:
        for _, method in proofs:
            yield _with_hints(trial, ()), replace(method, since=USUAL_EFFORT)


def _with_hints(trial: Trial, hints: Sequence[Hint]) -> Trial:
    other = Trial(trial.system, hints, trial.prover.anew(cache(lambda: centres(other))))
    return other


def _example(trial: Trial) -> Vector | None:
    """Values that satisfy the hypotheses."""
    system, symbols = trial.system, trial.system.parameters + trial.system.variables
    required = hypotheses(system)
    if (example := next(points(required.sure, symbols, trial.prover), None)) is not None:
        return algebraic.values(example, symbols)
    trial.may_be_vacuous = True
    vacuous = trial.prover(required.possible) is not None
    trial.leave_note(VACUOUS if vacuous else PERHAPS_VACUOUS, required.possible)
    return None


def _proof(
    example: Vector, find: Callable[[Trial], Argument | None], trial: Trial
) -> Proved | None:
    earlier, trial.open = trial.open, []
    try:
        argument = find(trial)
    finally:
        trial.open = trial.open or earlier
    return None if argument is None else Proved(example, argument)


def _refutation(
    candidates: Callable[[Trial], Iterator[Refuted]],
) -> Callable[[Trial], Plan | None]:
    def first_that_holds(trial: Trial) -> Plan | None:
        # A candidate with no value ends this line of search, and no other.
        with suppress(Rejected):
            for plan in candidates(trial):
                with suppress(Rejected, MalformedCertificate), trial.prover.limited(LEMMA_STEPS):
                    plan.check(trial.context, trial.system)
                    return plan
        return None

    return first_that_holds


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


def _argument(trial: Trial) -> Argument | None:
    statement = trial.system.claim.statement
    if isinstance(statement, Fate):
        return fates.argument(trial, statement)
    if isinstance(statement, claims.Count):
        return tallies.argument(trial, statement)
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
