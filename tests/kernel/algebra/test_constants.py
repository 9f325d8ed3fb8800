"""Signs of numbers: exact where they are given, and withheld otherwise."""

import pytest
import sympy

from lvproof.kernel.algebra.refutation import is_true
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import compare, negate
from lvproof.kernel.functions import RealRoot, sqrt
from tests.kernel.support import formula

HIDDEN_ZERO = "(sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2))"


@pytest.mark.parametrize(
    "text",
    [
        f"{HIDDEN_ZERO} = 0",
        f"{HIDDEN_ZERO} + 1e-300 > 0",
        f"sqrt({HIDDEN_ZERO}) = 0",
        f"not 1/{HIDDEN_ZERO} != 0",
        f"not ln({HIDDEN_ZERO}) < 0",
        f"not sin(1/{HIDDEN_ZERO}) < 2",
        "sin(1)^2 + cos(1)^2 = 1",
        "ln(6) = ln(2) + ln(3)",
        "exp(pi*sqrt(163)) < 262537412640768744",
        "exp(-exp(100)) > 0",
        "sin(1e400) < 1",
    ],
)
def test_a_true_comparison_of_constants_is_seen(text: str) -> None:
    assert is_true(formula(text))
    assert not is_true(negate(formula(text)))


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(1 + 1e-700) = 1",
        "cos(1e-700) = 1",
        "sqrt(2) + sqrt(3) = sqrt(5 + 2*sqrt(6) + 1e-700)",
        "exp(exp(exp(100))) < 2",
        "sin(exp(exp(100))) > 0",
        "sin(exp(exp(100))) <= 0",
    ],
)
def test_what_no_ball_can_tell_is_not_called_true(text: str) -> None:
    assert not is_true(formula(text))


def test_a_root_is_the_one_in_its_interval() -> None:
    assert is_true(compare(RealRoot(-2, 0, -2, 0, 1), "=", -sqrt(2)))
    # t⁴ − 5t² + 6 has the factors t² − 2 and t² − 3.
    assert is_true(compare(RealRoot(sympy.Rational(3, 2), 2, 6, 0, -5, 0, 1) ** 2, "=", 3))


@pytest.mark.parametrize(
    "arguments",
    [
        (-2, 2, -2, 0, 1),
        (2, 3, -2, 0, 1),
        (-9, 9, 1, 0, 1),
        (2, 1, -2, 0, 1),
        (0, 1, 0, 0),
        (0, 1, 1),
    ],
)
def test_a_root_that_is_not_one_number_is_rejected(arguments: tuple[int, ...]) -> None:
    with pytest.raises(Rejected, match="root"):
        is_true(compare(RealRoot(*arguments), "!=", 7))


@pytest.mark.parametrize("text", ["2^(1/1e30) > 1", "(1 + pi)^(1/1e30) > 1"])
def test_a_root_of_enormous_order_is_rejected(text: str) -> None:
    with pytest.raises(Rejected, match="denominator"):
        is_true(formula(text))
