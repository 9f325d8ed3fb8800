"""A record in full: each step, its suppositions, and every lemma beneath it."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lvproof.exposition.detail.arithmetic import refutation_of
from lvproof.exposition.wording.phrases import optional, say, sentence, series
from lvproof.kernel import facts
from lvproof.kernel.flows.script import Arrival, Course
from lvproof.kernel.formulas import FALSE, TRUE, all_of, conjuncts
from lvproof.kernel.record import Check, Step
from lvproof.language.sentences import Sentence

_FACTS: dict[type[facts.Fact], str] = {
    facts.Given: "{}",
    facts.Initially: "{} at the start",
    facts.Restarted: "{} at a later start",
    facts.Throughout: "{} at all times",
    facts.Nearby: "{} on a closed set around the solution or the point",
    facts.InTheLimit: "{} on the limit set",
    facts.Above: "{} is bounded above",
    facts.Falls: "{} tends to −∞",
    facts.Vanishes: "{} tends to 0",
    facts.Level: "{} is constant on the limit set",
    facts.Ends: "the solution ends in finite time",
    facts.Forever: "the solution exists for all time",
    facts.Settled: "the solution has a compact invariant limit set",
    facts.Recurrent: "the solution is periodic or constant",
    facts.OneOrbit: "the limit set is one cycle or one equilibrium",
    facts.Absurd: "there is no such solution",
}


def _fact(fact: facts.Fact) -> Sentence:
    if isinstance(fact, facts.Spectrum):
        return say("the real parts are {} negative, {} positive and {} zero".format(*fact.counts))
    if isinstance(fact, facts.Holding):
        return say("") if fact.formula == TRUE else say(_FACTS[type(fact)], fact.formula)
    return say(
        _FACTS.get(type(fact), ""), *([fact.expression] if isinstance(fact, facts.Quantity) else [])
    )


def checked_steps(record: Step) -> Iterator[Sentence]:
    for step in record.parts:
        new = series(_fact(fact) for fact in step.supposing if fact not in record.supposing)
        details = (*map(_check, step.checks), *checked_steps(step))
        if isinstance(step.rule, Course) and not new.text:
            yield from details
            continue
        if isinstance(step.rule, Course | Arrival):
            said = (
                sentence("Suppose that {}.", new) if new.text else sentence("The goal is reached.")
            )
        else:
            rule = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", type(step.rule).__name__)
            found = optional(": {}", series(map(_fact, step.conclusions)))
            uses = optional(" It uses that {}.", series(map(_fact, dict.fromkeys(step.uses))))
            said = sentence(
                "{}The rule {}{}.{}", optional("Suppose that {}. ", new), rule, found, uses
            )
        yield Sentence(said.text, said.math, details)


def _check(check: Check) -> Sentence:
    given = optional(", given {}", check.premises if check.premises != TRUE else "")
    if check.goal == FALSE:
        said = sentence("No values satisfy {}.", check.premises)
    else:
        said = sentence("For {}: {}{}.", check.role.value, all_of(conjuncts(check.goal)), given)
    return Sentence(said.text, said.math, refutation_of(check.lemma) if check.lemma else ())
