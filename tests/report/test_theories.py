"""A report is laid out as a paper."""

from lvproof.language import read_text
from lvproof.report import render_report
from tests.report.support import plain, rendered, told, verified

THEORY = """title "Logistic growth"
parameters r, K > 0
x' = r*x*(1 - x/K)
let V = x - K*ln(x)
let unused = r + K
section "Tools for `x > 0`"
note "They come first."
lemma positive "`x` stays positive, as `x @ y` does not say"
  invariant x > 0
lemma falls
  on x > 0
  holds dt(V) <= 0
claim aside
  equilibrium (0)
theorem capacity "Every population tends to `K`"
  on x > 0
  using V
  by positive
  globally stable (K)
"""


def test_the_equations_and_the_main_theorem_come_before_the_lemmas() -> None:
    report = told(THEORY)
    parts = ["The model is", "[Theorem 1.4]", "Tools for x > 0", "They come first.", "Lemma 1.1"]
    parts += ["Proposition 1.3", "## Results used", "**LaSalle's principle.**"]
    places = [report.index(part) for part in parts]
    assert places == sorted(places)
    assert "Dulac" not in report


def test_a_name_is_introduced_once_where_it_is_first_used() -> None:
    report = told(THEORY)
    assert report.count("We write") == 1
    assert report.index("Lemma 1.1") < report.index("We write") < report.index("Lemma 1.2")
    assert "unused" not in report


def test_a_caption_has_mathematics_only_where_it_reads_as_such() -> None:
    report = rendered(*verified(THEORY))
    assert r"($`x`$ stays positive, as \`x @ y\` does not say)" in report


def test_a_proof_links_to_the_lemma_that_it_rests_on() -> None:
    assert "By [Lemma 1.1](#block-positive), x > 0 at all times." in told(THEORY)


def test_every_checked_step_is_within_reach() -> None:
    found = verified(THEORY)
    assert "The rule" not in rendered(*found)
    assert "The rule Cite" in rendered(*found, detail=True)
    page = rendered(*found, "html")
    assert page.count("<details>") == 4
    assert '<mi>ln</mi><mspace width="0.167em"/><mi>x</mi>' in page


def test_an_erratum_has_the_printed_statement_the_values_and_the_correction() -> None:
    report = told(
        "parameters a, b > 0\nx' = a*x - b*x*y\ny' = x*y - y\n"
        "erratum slip\n jacobian at (1, a/b) = [[0, -b], [a, 0]]\n"
    )
    assert "As printed, and false:" in report
    assert r"\begin{pmatrix} 0 & -b \\ a & 0 \end{pmatrix}" in report
    assert "*Refutation.* Take " in report
    assert "**Correction.** Entry (2,1) is a/b." in report


def test_the_heading_follows_the_verdict_and_not_the_keyword() -> None:
    report = plain(told("x' = x\ntheorem wrong\n holds x > 0\nerratum right\n holds x^2 >= 0\n"))
    assert "False statement 1.1" in report
    assert "Main results" not in report
    assert "lists this statement as an erratum, but it was not refuted" in report


def test_a_file_name_that_the_locale_cannot_decode_still_gives_a_report() -> None:
    source = read_text("x' = -x\n", "caf\udcc3\udca9.lv")
    files = render_report(source, [], ["md", "tex", "html"])
    assert files["caf\udcc3\udca9.md"].decode().startswith("# café")
