"""The laws of the functions are true, and say nothing outside their premises."""

from fractions import Fraction

import pytest

from lvproof.kernel.algebra.axioms import LAWS, Bound, LawName, Means
from lvproof.kernel.algebra.moves import Exclude, Rewrite, Solver
from tests.kernel.support import closes, quotient, written

X = quotient("x")
POINTS = ["-7", "-2*pi", "-4", "-pi", "-pi/2", "-1/9", "0", "1/9", "1", "pi/2", "2", "pi", "2*pi"]


@pytest.mark.parametrize(
    ("law", "text"),
    [
        ("log tangent", "ln(x) > x - 1"),
        ("log tangent", "ln(x) = x - 1, x != 1"),
        ("log sign", "ln(x) >= 0, x < 1"),
        ("log Padé", "x > 1, ln(x) <= 2*(x - 1)/(x + 1)"),
        ("log Padé", "x > 1, ln(x) >= (x - 1/x)/2"),
        ("exp Taylor", "x > 0, exp(x) <= 1 + x + x^2/2"),
        ("exp Taylor", "exp(x) < 1 + x + x^2/2 + x^3/6"),
        ("sine Taylor", "x > 0, sin(x) >= x"),
        ("sine Taylor", "cos(x) < 1 - x^2/2"),
        ("sine sign", "0 < x < pi, sin(x) <= 0"),
        ("sine sign", "-pi/2 < x < pi/2, cos(x) <= 0"),
    ],
)
def test_a_law_closes_what_contradicts_it(law: LawName, text: str) -> None:
    assert not closes(text)
    assert closes(text, Bound(law, X))


@pytest.mark.parametrize("law", LAWS)
def test_a_law_is_true_at_the_ends_of_its_premises_and_beyond(law: LawName) -> None:
    for point in POINTS:
        multiple = Fraction(point.replace("*pi", "").replace("pi", "1"))
        top = ((multiple, (("(pi)", 1),) if "pi" in point else ()),)
        assert not closes("y > pi", Bound(law, (top, written("1")))), point


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("operand", ["x", "1/x"])
def test_a_law_says_nothing_at_a_pole(law: LawName, operand: str) -> None:
    assert not closes("x = 0", Bound(law, quotient(operand)), Solver())


def test_the_logarithm_of_a_modulus_is_not_bounded_by_its_tangent() -> None:
    assert not closes("x = -1, ln(-x) = 0", Bound("log tangent", X), Rewrite(written("x + 1"), "x"))


def test_a_law_at_a_zero_divisor_is_rejected() -> None:
    assert not closes("x > 0", Bound("log sign", (written("x"), ())))


def means(values: str, weights: tuple[int, ...], mean: str) -> Means:
    return Means(tuple(map(quotient, values.split(","))), weights, quotient(mean))


def test_means_bound_a_sum() -> None:
    move = means("x,y,1/(x*y)", (1, 1, 1), "1")
    assert closes("x > 0, y > 0, x + y + 1/(x*y) < 3", move)
    assert closes("x > 0, y > 0, x + y + 1/(x*y) <= 3, x != 1", move)
    assert not closes("x > 0, y > 0, x + y + 1/(x*y) <= 3", move, Solver())


def test_means_need_values_that_are_not_negative() -> None:
    assert not closes("x + 1/x < 2", means("x,1/x", (1, 1), "1"), Solver())


def test_means_need_the_geometric_mean() -> None:
    assert not closes("x > 0, x + 1/x < 4", means("x,1/x", (1, 1), "2"))


def test_means_need_values_that_are_defined() -> None:
    split = Exclude(written("y"), "=", ())
    assert not closes("x = 0, y = 1", means("y/x,x*y", (1, 1), "y"), split, Solver())


@pytest.mark.parametrize("weights", [(2, -1), (1, 0), (1,)])
def test_means_need_a_positive_weight_for_each_value(weights: tuple[int, ...]) -> None:
    assert not closes("x > 0, 2*x - x*x < 1", means("x,x*x", weights, "1"))


def test_means_refuse_enormous_weights() -> None:
    text = "x > 0, y > 0, x + y + 1/(x*y) < 3"
    assert closes(text, means("x,y,1/(x*y)", (66, 66, 66), "1"))
    assert not closes(text, means("x,y,1/(x*y)", (67, 67, 67), "1"))
