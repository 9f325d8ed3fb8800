import pytest
from matplotlib.mathtext import MathTextParser

from lvproof.figures.labels import condition_label, name_label, term_label
from lvproof.language import read_condition, read_expression, read_text

MODEL = read_text("parameters a, b\nx' = a\ny' = b", "test.lv").sections[0].model


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("alpha", "$α$"),
        ("omega", "$ω$"),
        ("Omega", "$Ω$"),
        ("x1", "$x_{1}$"),
        ("x₁", "$x_{1}$"),
        ("β_max", r"$β_{\mathrm{max}}$"),
        ("a_b_c", r"$\mathrm{a\_b\_c}$"),
        ("frac", r"$\mathrm{frac}$"),
        ("$\\x{", r"$\mathrm{??x?}$"),
    ],
)
def test_names_are_typeset_and_never_markup(name: str, label: str) -> None:
    assert name_label(name) == label
    assert MathTextParser("path").parse(label).width > 0


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("a - (x - y)", "a - (x - y)"),
        ("a/(b*x)", r"a/(b\,x)"),
        ("a/b*x", r"a/b \cdot x"),
        ("x*2", r"x \cdot \mathrm{2}"),
        ("(-x)^a", "{({-}x)}^{a}"),
        ("x^(-a/b)", "{x}^{{-}a/b}"),
        ("dt(x + y)", r"\mathrm{d}(x + y)/\mathrm{d}t"),
    ],
)
def test_terms_keep_the_brackets_that_they_need(text: str, label: str) -> None:
    assert term_label(read_expression(text, MODEL)) == f"${label}$"


def test_every_kind_of_formula_can_be_typeset() -> None:
    text = "not sqrt(x) != abs(y) -> diff(ln(x), x) >= pi or x <= 1 and y < 1"
    label = condition_label(read_condition(text, MODEL))
    assert label.startswith("$")
    assert MathTextParser("path").parse(label).width > 0


def test_a_formula_too_long_for_a_legend_is_described() -> None:
    assert term_label(read_expression(" + ".join(["a*x"] * 40), MODEL)) == "the given expression"
