"""Statements with known answers, model-labelled: a `claim` is true and an `erratum` is false."""

import json
from pathlib import Path

import pytest
import sympy

from lvproof.kernel.check import replay
from lvproof.kernel.functions import Cos, Sin
from lvproof.language import read_file, read_text
from lvproof.language.printer import print_step
from lvproof.search.decide import decide
from lvproof.search.flows.guesses.discovery import antiderivative

BLOCKS = [
    pytest.param(block, id=f"{path.stem}-{block.id}")
    for path in sorted(Path(__file__).with_name("cases").glob("*.lv"))
    for block in read_file(path).blocks
]
VERDICTS = {"claim": "proved", "erratum": "refuted"}


@pytest.mark.parametrize("block", BLOCKS)
def test_the_verdict_is_right_and_its_certificate_replays(block):
    outcome = decide(block.claim, block.hints, seconds=120)
    assert outcome.verdict == VERDICTS[block.kind]
    theorem = replay(block.claim, json.loads(json.dumps(outcome.certificate)))
    assert (theorem.verdict, theorem.counterexample) == (outcome.verdict, outcome.counterexample)


def outcome_of(text, **options):
    (block,) = read_text(text, "model.lv").blocks
    return decide(block.claim, block.hints, **{"seconds": 120} | options)


def remarks(outcome):
    return [print_step(remark) for remark in outcome.remarks]


def test_a_wrong_jacobian_gets_the_right_entry():
    outcome = outcome_of(
        "parameters a, b, c, p > 0\nx' = a*x - b*x*y\ny' = -c*y + p*x*y\n"
        "claim j\njacobian at (c/p, a/b) = [[0, -b*c/p], [p/(a*b), 0]]"
    )
    assert (outcome.verdict, remarks(outcome)) == ("refuted", ["Entry (2,1) is a*p/b."])


def test_wrong_eigenvalues_and_eigenvectors_get_the_right_ones():
    model = "parameters k > 0\nx' = y\ny' = -k^2*x\nclaim e\n"
    assert "i*k" in remarks(outcome_of(model + "eigenvector at (0, 0) for i*k = (1, 1)"))[0]
    assert remarks(outcome_of(model + "eigenvalues at (0, 0) = k, -k"))[0].startswith(
        "The eigenvalues are i*"
    )


def test_hypotheses_that_nothing_satisfies_prove_nothing():
    outcome = outcome_of("parameters a > 0\nx' = a\nclaim v\nassume a < 0\nholds x = x + 1")
    assert outcome.verdict == "unknown"
    assert "vacuous" in remarks(outcome)[0]


def test_hypotheses_that_cannot_be_evaluated_are_not_called_vacuous():
    outcome = outcome_of(
        "parameters a\nx' = a\nclaim v\nassume a = 1\non diff(diff(a*x, a), x) = 1\nholds x = x"
    )
    assert not any("is vacuous" in remark for remark in remarks(outcome))


def test_an_unknown_names_its_obligation_and_a_hint():
    outcome = outcome_of("x' = x\nclaim b\nbounded", refute=False)
    obligation, advice = remarks(outcome)[:2]
    assert (outcome.verdict, outcome.certificate) == ("unknown", None)
    assert obligation.startswith("Open: a bound on (x)")
    assert "`using`" in advice


def test_no_time_gives_unknown_and_says_so():
    outcome = outcome_of("x' = -x\nclaim s\nglobally stable (0)", seconds=0)
    assert outcome.verdict == "unknown"
    assert "--timeout" in remarks(outcome)[-1]


def test_an_energy_is_found_for_a_product_of_sine_and_cosine():
    x, g = sympy.symbols("x g")
    force = Sin(x) * (g * Cos(x) - 1)
    assert sympy.expand(antiderivative(force, x).diff(x) - force) == 0
