"""Where a text is defined, as written, and what is left undecided at a kink."""

from fractions import Fraction

import pytest

from lvproof.kernel.errors import Rejected
from tests.kernel.support import formula, kernel_says

ORIGIN = {"a": Fraction(2), "x": Fraction(0), "y": Fraction(-1)}
UNDEFINED = [
    *("x/x", "0/x", "1/x - 1/x", "(1/x)^0", "1/(1/x)", "x^(-1)*x", "0*ln(x)", "exp(ln(y))"),
    *("sqrt(y)^2", "y^(1/3)", "x^a", "y^a", "x^(a - a)", "x^(-1/2)", "x^(1/2 + 1)", "x^pi"),
    *("tan(pi/2 + x)*cos(pi/2 + x)", "ln(y*y) - 2*ln(y)", "diff(1/x, y)", "dt(x/x)", "1^(1/x)"),
]
VALUES = {
    **{"x^0": "1", "0^0": "1", "sqrt(x)": "0", "x^0.5": "0", "y^(1 + 2)": "-1", "y^(-2)": "1"},
    **{"sqrt(y^2)": "1", "ln(y*y)": "0", "abs(x)": "0", "diff(abs(x), y)": "0", "e^x": "1"},
    **{"dt(x)": "-1", "dt(dt(x))": "2", "dt(abs(y))": "-2", "diff(a^3, a)": "12"},
    "diff(dt(y), a)": "1",
}


@pytest.mark.parametrize("fix", [False, True])
@pytest.mark.parametrize("term", UNDEFINED)
def test_every_comparison_with_an_undefined_term_is_false(term: str, fix: bool) -> None:
    assert kernel_says(f"{term} = {term} or {term} != 7", ORIGIN, fix=fix) is False
    assert kernel_says(f"not {term} < 7", ORIGIN, fix=fix) is True


@pytest.mark.parametrize("fix", [False, True])
@pytest.mark.parametrize("term", VALUES)
def test_a_defined_term_has_its_value(term: str, fix: bool) -> None:
    assert kernel_says(f"{term} = {VALUES[term]}", ORIGIN, fix=fix) is True


@pytest.mark.parametrize(
    "term", ["diff(abs(x), x)", "diff(x*abs(x), x)", "dt(sqrt(x^2))", "diff(sqrt(x)^2, x)"]
)
@pytest.mark.parametrize("form", ["{} = 0", "{} = 1", "not {} = 0", "{} > 0 -> x > 0"])
def test_a_derivative_at_a_kink_is_left_undecided(form: str, term: str) -> None:
    assert kernel_says(form.format(term), ORIGIN, fix=False) is None


def test_an_exponent_that_is_whole_in_disguise_is_rejected() -> None:
    with pytest.raises(Rejected, match="whole"):
        formula("x^(ln(4)/ln(2)) >= 0")
