"""From a certificate to the argument that a person would give."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

from lvproof.exposition import symbolic
from lvproof.exposition.arguments import community, proof
from lvproof.exposition.detail.checks import checked_steps
from lvproof.exposition.enclosures import isolated
from lvproof.exposition.flows.scene import Scene
from lvproof.exposition.refutations import refutation
from lvproof.exposition.replanning import replanned
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.notation import equal
from lvproof.exposition.wording.phrases import optional, sentence, series
from lvproof.exposition.wording.points import with_a_named_point
from lvproof.kernel.certificate import Certificate
from lvproof.kernel.check import Earlier, Plan, Theorem, certify, plan_of, replay
from lvproof.kernel.codec import decode
from lvproof.kernel.communities.rules import CommunityPlan
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import Formula
from lvproof.kernel.isolation import Isolated
from lvproof.kernel.proving import Proved, Symbolic
from lvproof.kernel.record import Lemma
from lvproof.kernel.settings import own_settings
from lvproof.kernel.system import System
from lvproof.language.printing.symbolic import print_step
from lvproof.language.sentences import Sentence
from lvproof.language.source import Block, Definition
from lvproof.search.citations import citations_in, readings
from lvproof.search.clock import Clock
from lvproof.search.decide import decide
from lvproof.search.flows.guesses.equilibria import centres
from lvproof.search.outcome import Outcome
from lvproof.search.trial import Trial, TrialContext

_SECONDS = 20.0
_STEPS_FOR_OTHER_PLANS = 8000
_COST_OF_COMPUTATION = 500
_LARGEST_COMMUNITY_WRITTEN_OUT = 4


@own_settings()
def explained(
    outcome: Outcome,
    block: Block,
    definitions: Sequence[Definition] = (),
    earlier: Sequence[Block] = (),
    theorems: Earlier | None = None,
) -> Outcome:
    """With its `derivation` and `checks`. `theorems` has, by ID, those of the `earlier` blocks."""
    if outcome.certificate is None:
        return outcome
    theorem = replay(block.claim, outcome.certificate, explain=True, earlier=theorems)
    (step,), plan = theorem.record.parts, plan_of(outcome.certificate)
    if isinstance(plan, CommunityPlan):
        is_small = len(block.claim.model.variables) <= _LARGEST_COMMUNITY_WRITTEN_OUT
        general = (
            decide(block.claim, block.hints, seconds=_SECONDS / 5, shortcuts=False)
            if is_small
            else outcome
        )
        if not is_small or general.verdict != "proved" or general.trusts:
            return replace(outcome, derivation=tuple(community(step, block.claim.statement)))
        return replace(
            explained(general, block, definitions, earlier, theorems),
            certificate=outcome.certificate,
        )
    system = step.system or System(block.claim)
    if isinstance(plan, Isolated):
        return replace(outcome, derivation=tuple(isolated(system, plan)))
    named = plan.argument if isinstance(plan, Proved) else None
    about, written, lets = system, block, definitions
    if isinstance(named, Symbolic):
        about = named.general(system)
        block, definitions = symbolic.in_names(block, definitions, named, about)
    trial = Trial.begin(about, block.hints, Clock(_SECONDS), cache(lambda: centres(trial)))

    def told(found: Theorem) -> tuple[list[Sentence], Theorem]:
        is_proved = found.verdict == "proved"
        own, names = with_a_named_point(block, definitions) if is_proved else (block, [])
        whole, lead = found.record.parts[0], []
        if isinstance(named, Symbolic):
            lead = symbolic.opening(Setting(system, written, lets, earlier, trial.prover), named)
            whole = whole.parts[0]
        scene = Scene(Setting(about, own, definitions, earlier, trial.prover), whole)
        said = proof(scene) if is_proved else refutation(scene, found.counterexample)
        used = [name for name in names if any(name.name in print_step(part) for part in said)]
        said.insert(0, optional("Write {}.", series(equal(name, name.body) for name in used)))
        return [part for part in (*lead, *said) if part.text] or [
            sentence("This is immediate from the hypotheses.")
        ], found

    others = list(_others(trial, system, plan, outcome.certificate, earlier, theorems or {}))
    said, chosen = min(map(told, others or [theorem]), key=lambda option: _length(option[0]))
    return replace(outcome, derivation=tuple(said), checks=tuple(checked_steps(chosen.record)))


def _length(said: Sequence[Sentence]) -> int:
    """In characters. A step that is left to computation counts as a long one."""
    hidden = sum("computation" in part.theorems for part in said)
    return sum(len(print_step(part)) for part in said) + _COST_OF_COMPUTATION * hidden


def _others(
    trial: Trial,
    system: System,
    plan: Plan,
    certificate: dict[str, Any],
    earlier: Sequence[Block],
    theorems: Earlier,
) -> Iterator[Theorem]:
    if not isinstance(plan, Proved):
        return
    whole: Certificate = decode(certificate, Certificate)
    cited = readings(system, {block.id: block.claim for block in earlier})
    stored = whole.oracle([cited[c].truth for c in whole.cites if c in cited])

    def oracle(formula: Formula) -> Lemma | None:
        with trial.prover.hurried():
            return stored(formula) or trial.prover.lemma(formula)

    trial.context = TrialContext(trial.prover, oracle)
    trial.context.cited = cited
    with suppress(Rejected), trial.clock.allowing(_STEPS_FOR_OTHER_PLANS):
        seen = []
        for other in replanned(trial, plan):
            if other in seen:
                continue
            seen.append(other)
            cites = list(dict.fromkeys([*whole.cites, *citations_in(other)]))
            yield certify(system.claim, other, oracle, explain=True, cites=cites, earlier=theorems)[
                0
            ]
