"""What a report says about statements that the real prover has decided."""

import pytest

from lvproof.language import read_text
from lvproof.report import render_report
from tests.report.support import told

CHAIN = """parameters a, b, c, d, e, f, g > 0
x' = a*x - b*x*y
y' = -c*y + d*x*y - e*y*z
z' = -f*z + g*y*z
domain x >= 0, y >= 0, z >= 0
let F = z*x^(f/a)
let G = b*y - a*ln(y) + d*x - c*ln(x) + a*e*z/f
"""
FALLS = "claim falls\n assume g*a < f*b\n on x > 0, y > 0, z > 0\n holds dt({}) < 0\n"


def test_a_sign_is_shown_by_gradient_dot_product_and_factors() -> None:
    report = told(CHAIN + FALLS.format("G"))
    assert "Suppose that ga < fb. Then at every state of the domain with x, y, z > 0" in report
    assert r"\left(d - \frac cx, b - \frac ay, \frac{ae}{f}\right) \cdot (ax - bxy," in report
    assert r"\frac{eyz(ga - fb)}{f}" in report
    assert r"So \dot G < 0, since e, f, y, z > 0 and ga < fb." in report
    assert "contradicts" not in report


def test_an_abbreviation_is_folded_into_a_derived_product() -> None:
    assert r"\frac{Fy(ga - fb)}{a}" in told(CHAIN + FALLS.format("F"))


def test_a_classical_theorem_is_named_with_its_hypotheses() -> None:
    report = told(CHAIN + "claim face\n invariant z = 0\n")
    assert "by *Nagumo's theorem*. Its hypotheses hold: (i)" in report
    assert "normal · flow is 0" in report


def test_an_argument_is_written_out_once_and_then_cited() -> None:
    report = told(CHAIN + "claim one\n invariant z = 0\nclaim two\n on x > 1\n invariant z = 0\n")
    assert report.count("normal · flow is 0") == 1
    assert "as in [Theorem 1.1](#block-one)" in report


def test_a_sum_of_squares_is_printed() -> None:
    report = told("x' = y\ny' = x\nclaim squares\n holds x^2 - 2*x*y + 2*y^2 + 1 > 0\n")
    assert "Expanding confirms the identity" in report
    assert "the right side is positive" in report


def test_a_list_of_equilibria_shows_its_cases() -> None:
    report = told(CHAIN + "claim two\n assume g*a != f*b\n equilibria (0, 0, 0); (c/d, a/b, 0)\n")
    assert "No other state of the region solves" in report
    assert r"ga \ne fb" in report.partition("Suppose not.")[2]


def test_an_erratum_has_the_printed_statement_the_values_and_the_correction() -> None:
    report = told(
        "parameters a, b > 0\nx' = a*x - b*x*y\ny' = x*y - y\n"
        "erratum slip\n jacobian at (1, a/b) = [[0, -b], [a, 0]]\n"
    )
    assert "As printed, and false:" in report
    assert r"\begin{pmatrix} 0 & -b \\ a & 0 \end{pmatrix}" in report
    assert "*Refutation.* Take " in report
    assert "**Correction.** Entry (2,1) is a/b." in report


@pytest.mark.parametrize(
    ("statement", "ending"),
    [
        ("on x = 3\n holds dt(x) < 1", "the left side is 9 and the right side is 1"),
        ("on x = 0\n holds x/x = 1", "a side of the comparison is undefined"),
    ],
)
def test_a_false_comparison_is_evaluated(statement: str, ending: str) -> None:
    assert ending in told(f"x' = x^2\nerratum wrong\n {statement}\n")


def test_the_heading_follows_the_verdict_and_not_the_keyword() -> None:
    report = told("x' = x\nclaim wrong\n holds x > 0\nerratum right\n holds x^2 >= 0\n")
    assert "False statement 1.1" in report
    assert "Theorem 1.2" in report
    assert "lists this statement as an erratum, but it was not refuted" in report


def test_the_unknown_of_a_polynomial_is_kept_apart_from_an_abbreviation() -> None:
    report = told("parameters a\nx' = a*x\nlet λ = 2*a\nclaim e\n eigenvalues at (0) = λ/2\n")
    assert r"characteristic polynomial is \tilde \lambda - a" in report


def test_a_rate_per_head_is_shown_as_the_author_would_write_it() -> None:
    report = told(
        "parameters r, K > 0\nx' = r*x*(1 - x/K) - x*y/(1 + x^2)\ny' = 0\n"
        "claim positive\n invariant x > 0\n"
    )
    assert "x(r(1 - x/K) - y/(1 + x^2))" in report


def test_a_long_function_gets_a_letter_that_the_author_has_not_used() -> None:
    report = told(
        "parameters V1, b > 0\nx' = x*(V1 - y)\ny' = y*(x - b)\ndomain x > 0, y > 0\n"
        "claim orbits\n using x - b*ln(x) + y - V1*ln(y)\n bounded\n"
    )
    assert "Write W_1 = " in report
    assert r"\dot W_1" in report.replace("{", "").replace("}", "")


def test_a_file_name_that_the_locale_cannot_decode_still_gives_a_report() -> None:
    source = read_text("x' = -x\n", "caf\udcc3\udca9.lv")
    files = render_report(source, [], ["md", "tex", "html"])
    assert files["caf\udcc3\udca9.md"].decode().startswith("# café")
