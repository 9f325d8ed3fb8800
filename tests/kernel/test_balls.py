"""No floating-point guess of sympy's reaches a verdict."""

from random import Random

import pytest
import sympy

from lvproof.kernel.algebra.refutation import is_true
from lvproof.kernel.context import Unproved
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import negate
from tests.kernel.support import disprove, expression, fails_at, formula, prove

# Each is positive, and zero or negative to sympy's `evalf`. No ball settles the last two.
DELICATE = [
    "(ln(1 + 1e-30) - 1e-40)",
    "(ln(1 + 1e-30) + ln(1 + 2e-30))",
    "(1e-150 - sin(exp(1e-200) - 1))",
    "(ln(1 + 1e-700) - 1e-800)",
    "(ln(1 + 1e-700) + ln(1 + 2e-700))",
]
KEEP_POSITIVE = ["sqrt({}^2)", "sqrt({}^3)", "sqrt(1/{})", "sin({})", "({}^2)^pi", "exp(ln({}))"]


@pytest.mark.parametrize("constant", DELICATE)
@pytest.mark.parametrize("form", [*KEEP_POSITIVE, "(exp({}) - 1)", "diff(sin({}*x), x)^2"])
def test_a_delicate_constant_keeps_its_sign(form: str, constant: str) -> None:
    positive = formula(f"{form.format(constant)} > 0")
    assert not is_true(negate(positive))


def test_nested_functions_of_a_delicate_constant_keep_its_sign() -> None:
    random = Random(0)
    for _ in range(15):
        outer, inner = random.choices(KEEP_POSITIVE[:2] + KEEP_POSITIVE[4:], k=2)
        text = outer.format(f"({inner.format(random.choice(DELICATE))})")
        assert not is_true(negate(formula(f"{text} > 0"))), text


def test_a_delicate_parameter_value_keeps_its_sign() -> None:
    tiny = sympy.Rational(1, 10**30)
    value = sympy.log(1 + tiny) - tiny**2
    with pytest.raises(Unproved):
        disprove("parameters a | x' = 1 | claim c | holds sqrt(a^2) >= 0", fails_at(), value)


def test_a_root_of_a_square_is_not_negative() -> None:
    with pytest.raises(Unproved):
        prove(f"x' = 1 | claim c | holds sqrt({DELICATE[0]}^2) < 0", 0)


def test_sympy_still_compares_constants() -> None:
    assert sympy.sqrt(2) < sympy.pi / 2
    assert sympy.gamma(sympy.Rational(1, 3)) > 2
    assert (sympy.Float(1.5) - sympy.sqrt(2)).is_positive


def test_sympy_does_not_estimate_what_it_makes_from_a_delicate_constant() -> None:
    assert (sympy.Heaviside(expression(DELICATE[3])) - sympy.S.Half).is_negative is None


def test_a_divisor_that_sympy_estimates_as_zero_is_no_crash() -> None:
    with pytest.raises(Rejected, match="close to zero"):
        formula("exp(pi/ln(1 + 1e-30)^2*ln(2)) > 0")
