"""Proofs say the idea, in the author's names, and nothing false."""

from dataclasses import replace

import pytest

from lvproof.exposition.classical import RESULTS
from lvproof.kernel.formulas import TRUE
from lvproof.verification import load_sources, verify_sources
from lvproof.verification.sources import select_blocks
from tests.exposition.support import results_of, told, unproved

PREY = "parameters a, b, c, d > 0\nx' = a*x - b*x*y\ny' = d*x*y - c*y\ndomain x >= 0, y >= 0\n"
STAGES = """parameters beta, k, g, m > 0
S' = m - beta*S*I - m*S
E' = beta*S*I - (k + m)*E
I' = k*E - (g + m)*I
domain S >= 0, E >= 0, I >= 0
let R0 = beta*k/((k + m)*(g + m))
let S1 = 1/R0
let I1 = m*(R0 - 1)/beta
let E1 = (g + m)*I1/k
claim free
  assume R0 > 1
  unstable (1, 0, 0)
claim endemic
  assume R0 > 1
  on S > 0, E > 0, I > 0
  using S - S1*ln(S) + E - E1*ln(E) + (k + m)/k*(I - I1*ln(I))
  globally stable (S1, E1, I1)
"""


def test_positivity_is_said_once_for_all_variables():
    text = told(PREY + "claim c\n invariant x > 0, y > 0")
    assert text.count("continuous function") == 1


def test_equilibria_are_solved_forwards_and_by_cases():
    text = told(PREY + "claim c\n equilibria (0, 0); (c/d, a/b)")
    assert "If x = 0, then dt(y) = 0 gives y = 0" in text
    assert "If x != 0, then dt(x) = 0 gives y = a/b" in text


def test_a_block_of_the_jacobian_has_its_determinant_in_the_authors_names():
    text = told(STAGES, "free")
    assert "The block of E and I has determinant" in text
    assert "(R0 - 1)" in text


def test_a_volterra_function_falls_by_the_inequality_of_means():
    text = told(STAGES)
    assert "(3 - S1/S - " in text
    assert "m*(S - S1)^2/S" in text
    assert "LaSalle" in text
    assert "Suppose not" not in text


def test_a_logarithm_is_compared_with_its_tangent():
    text = told(PREY + "claim c\n on x > 0\n holds d*x - c*ln(x) >= c - c*ln(c/d)")
    assert "= c*(d*x/c - ln(d*x/c) - 1) >= 0" in text


def test_an_earlier_result_is_cited_without_being_named():
    text = PREY + "lemma up\n invariant x > 0, y > 0\nclaim c\n on x > 0, y > 0\n bounded"
    assert told(text).startswith("By up, x > 0 and y > 0 at all times.")


def test_a_result_under_other_assumptions_is_not_cited():
    text = "parameters a\nx' = a*x\nlemma low\n assume a < 0\n holds dt(x^2) <= 0\n"
    assert "low" not in told(text + "claim c\n assume a <= 0\n bounded")


def test_each_case_is_told_under_its_supposition():
    text = told("x' = x*(1 - x)\nclaim c\n on x > 0\n limit x^2 = 1")
    assert "Suppose first that" in text
    assert "Suppose finally that" in text


def test_a_new_name_is_not_one_of_the_authors():
    text = "parameters V1, b > 0\nx' = x*(V1 - y)\ny' = y*(x - b)\ndomain x > 0, y > 0\n"
    assert "Let U = " in told(text + "claim c\n using x - b*ln(x) + y - V1*ln(y)\n bounded")


@pytest.mark.parametrize(
    ("statement", "ending"),
    [
        ("on x = 2\n holds dt(x) = x", "the left side is 4 and the right side is 2."),
        ("on x = 0\n holds x/x = 1", "a side of x/x = 1 is undefined."),
    ],
)
def test_a_false_comparison_is_evaluated(statement, ending):
    assert told(f"x' = x^2\nerratum wrong\n {statement}\n").endswith(ending)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "parameters n > 1\nx' = 1/(1 + y^n) - x\ny' = x - y\ndomain x > 0, y > 0\n"
            "claim c\n invariant x > 0, y > 0, x <= 1, y <= 1",
            "As dt(y) >= -y, Grönwall's inequality gives y > 0",
        ),
        (
            "parameters n > 1\nx' = y^n\ny' = -1\ndomain y > 0\nclaim c\n invariant y > 0",
            "powers have positive bases",
        ),
        (
            "x' = x*(1 - exp(-y))\ny' = 1 - x\nclaim c\n on x > 0\n"
            " using x - ln(x) + y + exp(-y)\n bounded",
            "with the absolute value",
        ),
        (
            "parameters a, b, c\nx' = a*x^2 + b*x + c\n"
            "claim c\n assume b^2 < 4*a*c\n equilibria none",
            "a quadratic in x with",
        ),
    ],
)
def test_the_reason_given_is_the_true_one(text, said):
    assert said in told(text)


def test_a_rate_of_one_term_is_printed_as_written():
    assert "dt(x) = -a*x" in told("parameters a > 0\nx' = -a*x\nclaim c\n converges")


def test_an_assertion_without_its_hypotheses_is_noticed():
    result = results_of(STAGES)["free"]
    said = next(s for s in result.outcome.derivation if s.asserts)
    bare = tuple(own._replace(hypotheses=TRUE) for own in said.asserts)
    assert unproved(
        result.block, replace(result.outcome, derivation=(replace(said, asserts=bare),))
    )


@pytest.mark.parametrize("source", load_sources(), ids=lambda source: source.name)
def test_the_kernel_accepts_every_formula_that_the_library_asserts(source):
    claims = [b for b in source.blocks if b.kind != "conjecture"]
    (decided,) = select_blocks([source], [block.id for block in claims])
    results = verify_sources([decided], timeout=120, jobs=1, explain=True)
    assert all(result.as_expected and result.outcome.checks for result in results)
    sentences = [said for result in results for said in result.outcome.derivation]
    assert any(said.asserts for said in sentences)
    assert {key for said in sentences for key in said.theorems} <= RESULTS.keys()
    assert [found for r in results for found in unproved(r.block, r.outcome)] == []
