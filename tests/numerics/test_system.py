import math

import numpy as np
import pytest

from lvproof.language import read_condition, read_expression, read_text
from lvproof.numerics.errors import NumericalError
from lvproof.numerics.system import System

MODEL = read_text("parameters a\nx' = a*y\ny' = -x", "test.lv").sections[0].model
SYSTEM = System(MODEL, {"a": 3.0})


def value(text: str, x: float, y: float) -> float:
    return float(SYSTEM.function(read_expression(text, MODEL))(np.array([[x], [y]]))[0])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x^y + abs(-x)", 34),
        ("dt(x*y)", 71),
        ("dt(dt(x))", -6),
        ("diff(a^2*x, a)", 12),
        ("diff(abs(x - y), x)", -1),
        ("tanh(x) - sinh(x)/cosh(x) + cos(pi)", -1),
        ("a", 3),
    ],
)
def test_terms_have_their_values(text: str, expected: float) -> None:
    assert value(text, 2, 5) == pytest.approx(expected)


@pytest.mark.parametrize("text", ["ln(x)", "x^0.5", "1/y", "x/(a - 3)", "a^a^a^a^a"])
def test_an_undefined_term_is_nan(text: str) -> None:
    assert math.isnan(value(text, -1, 0))


@pytest.mark.parametrize("rate", ["x^1.5", "1/(x + 1)", "exp(-1000*x)", "ln(x)"])
def test_an_undefined_rate_is_nan_at_a_single_point(rate: str) -> None:
    system = System(read_text(f"x' = {rate}", "test.lv").sections[0].model, {})
    assert math.isnan(system.field_at([-1.0])[0])


@pytest.mark.parametrize(
    ("text", "inside"),
    [
        ("0 < x < 3", True),
        ("x > 0 and y > 0", False),
        ("x > 3 or y < 0", True),
        ("x > 0 -> y > 0", False),
        ("ln(y) < 5", False),
        ("not ln(y) < 5", True),
        ("x != y", True),
    ],
)
def test_margin_is_positive_just_where_the_formula_holds(text: str, inside: bool) -> None:
    margin = SYSTEM.margin(read_condition(text, MODEL))(np.array([[2.0], [-1.0]]))
    assert (margin[0] > 0) == inside


def test_jacobians_have_a_row_for_each_rate() -> None:
    assert SYSTEM.jacobians(np.zeros((2, 1))).tolist() == [[[0, 3], [-1, 0]]]


def test_a_parameter_without_a_value_is_named() -> None:
    with pytest.raises(NumericalError, match="a has no value"):
        System(MODEL, {})


def test_names_that_mean_something_to_python_are_plain_names() -> None:
    text = "parameters import, exit\nlambda' = import*lambda + exit"
    system = System(read_text(text, "test.lv").sections[0].model, {"import": 2, "exit": 1})
    assert system.field_at([3.0]) == [7]
