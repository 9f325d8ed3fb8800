"""Testing one verdict at points."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import chain, cycle, islice
from random import Random
from typing import Any, Literal

from lvproof.kernel.claims import Claim
from lvproof.kernel.terms import Conjunction
from lvproof.numerics.crosscheck.counterexamples import values_of
from lvproof.numerics.crosscheck.draws import Row
from lvproof.numerics.crosscheck.evaluation import Site
from lvproof.numerics.crosscheck.intervals import Interval, Unclear, accuracy_of
from lvproof.numerics.crosscheck.logic import Truth, all_true, attempt, holds, negated
from lvproof.numerics.crosscheck.probes import Probe, probes_for
from lvproof.numerics.crosscheck.sampling import Sample, Sampler
from lvproof.numerics.crosscheck.structure import derivative_depth, outline

# An alarm needs the same answer at two accuracies in a row.
_ACCURACIES = (128, 512, 2048)
_ATTEMPTS_FOR_EACH_POINT = 4
_FEWEST_ATTEMPTS = 40
# Each level of derivative doubles the digits needed.
_DEEPEST_DERIVATIVE = 7

Values = Callable[[int], Mapping[str, Interval]]


@dataclass(frozen=True)
class Finding:
    """`points` counts those at which the hypotheses held and the test gave an answer."""

    status: Literal["agrees", "disagrees", "untried", "not applicable"]
    points: int = 0
    detail: str = ""


def check_proof(
    claim: Claim, rows: Sequence[Row], *, points: int, seed: int = 0, seconds: float = float("inf")
) -> Finding:
    """Test a proved claim at up to `points` points for each thing that it implies."""
    probes = probes_for(claim)
    if not probes:
        return Finding("not applicable", detail="the statement says nothing about single points")
    deadline, tried = time.monotonic() + seconds, []
    for index, probe in enumerate(probes):
        if _depth(claim, probe) > _DEEPEST_DERIVATIVE:
            return Finding("untried", detail="its derivatives nest too deeply")
        now = time.monotonic()
        until = now + (deadline - now) / (len(probes) - index)
        attempts = max(_FEWEST_ATTEMPTS, points * _ATTEMPTS_FOR_EACH_POINT)
        tried.append(0)
        for sample in islice(_samples(claim, probe, rows, Random(seed)), attempts):
            passed = sample and _confirmed(claim, probe, sample.values, _passes)
            tried[-1] += passed is not None
            if sample is not None and passed is False:
                place = _place(probe, sample.described())
                return Finding("disagrees", sum(tried), f"{probe.complaint}{place}")
            if tried[-1] == points or time.monotonic() > until:
                break
    # The last probe is the statement's own; one for a conditional entry may rightly find nothing.
    if tried[-1] == 0:
        return Finding("untried", detail="no point was found at which it could be tested")
    return Finding("agrees", sum(tried))


def check_refutation(claim: Claim, counterexample: Mapping[str, Any]) -> Finding:
    """Test that the counterexample meets the hypotheses and that the statement fails there."""
    values = partial(values_of, counterexample)
    assumed = (*claim.model.assumptions, *claim.assumptions)
    admissible = Probe((), (), lambda site: holds(site, *assumed), "")
    if _confirmed(claim, admissible, values, _passes) is False:
        return Finding("disagrees", 1, "the counterexample does not satisfy the assumptions")
    probes = [probe for probe in probes_for(claim) if _depth(claim, probe) <= _DEEPEST_DERIVATIVE]
    failures = [_confirmed(claim, probe, values, _fails) for probe in probes]
    if True in failures:
        return Finding("agrees", 1)
    if not probes or not all(probe.exhaustive for probe in probes):
        return Finding("not applicable", detail="a single point cannot show this failure")
    if None in failures:
        return Finding("untried", detail="the counterexample could not be evaluated")
    return Finding("disagrees", 1, "the statement does not fail at the counterexample")


def _passes(probe: Probe, site: Site) -> Truth:
    return attempt(partial(probe.test, site)) if holds(site, *probe.hypotheses) else None


def _fails(probe: Probe, site: Site) -> Truth:
    return all_true((holds(site, *probe.hypotheses), negated(attempt(partial(probe.test, site)))))


def _confirmed(
    claim: Claim, probe: Probe, values: Values, question: Callable[[Probe, Site], Truth]
) -> Truth:
    """The answer to the question, where False has been confirmed at a higher accuracy."""
    depth, previous = _depth(claim, probe), None
    for bits in _ACCURACIES:
        with accuracy_of(bits):
            try:
                answer = question(probe, Site(claim.model, values(bits << depth)))
            except Unclear:
                answer = None
        if answer or (answer is False and previous is False):
            return answer
        if answer is None and bits == _ACCURACIES[-2]:
            break
        previous = answer
    return None


def _depth(claim: Claim, probe: Probe) -> int:
    in_field = derivative_depth(claim.model.rates)
    return derivative_depth(claim, in_field) + probe.derivatives


def _samples(
    claim: Claim, probe: Probe, rows: Sequence[Row], random: Random
) -> Iterator[Sample | None]:
    """One attempt after another: a new point, or None for a failure or a repetition."""
    sampler = Sampler(claim.model, probe.names, random)
    hypotheses = outline(Conjunction(probe.hypotheses))
    seen = set()
    for first in cycle(range(len(rows))):
        drawn = _numbers(rows, first, len(probe.names), random)
        wanted, sample = sampler.branch(hypotheses), None
        if probe.suspects and random.random() < probe.share_of_suspects:
            sample = sampler.meet([*wanted, *sampler.branch(random.choice(probe.suspects))], drawn)
        if sample is None or _key(sample) in seen:
            sample = sampler.meet(wanted, drawn)
        if sample is None or _key(sample) in seen:
            yield None
        else:
            seen.add(_key(sample))
            yield sample


def _numbers(rows: Sequence[Row], first: int, count: int, random: Random) -> list[Fraction]:
    """A row, drawn out by others if it is too short, and begun anywhere."""
    numbers = chain(rows[first], chain.from_iterable(iter(partial(random.choice, rows), None)))
    skipped = random.randrange(max(1, len(rows[first]) - count))
    return list(islice(numbers, skipped, skipped + count))


def _key(sample: Sample) -> frozenset[tuple[str, str]]:
    return frozenset(sample.described().items())


def _place(probe: Probe, values: Mapping[str, str]) -> str:
    listed = ", ".join(f"{name} = {values[name]}" for name in probe.names)
    return f" at {listed}" if listed else ""
