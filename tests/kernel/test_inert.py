"""No guess of sympy's reaches a verdict, and the laws that replace its guesses are right."""

from random import Random

import mpmath
import pytest
import sympy
from sympy import Rational, S

from lvproof.kernel.algebra.refutation import is_true
from lvproof.kernel.context import Unproved
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import compare, defined, negate, substitute
from lvproof.kernel.functions import PI, Cos, Exp, Ln, Power, Sin, power, product, sqrt
from lvproof.language.ordinary import inert, ordinary
from lvproof.search.decide import decide
from tests.kernel.support import claim_of, disprove, fails_at, formula

x = sympy.Symbol("x")
ZEROS = [
    "(ln(6) - ln(2) - ln(3))",
    "((2*x + 2)^2 - 4*(x + 1)^2)",
    "(sqrt(2 + sqrt(3)) - (sqrt(6) + sqrt(2))/2)",
    "(sin(1)^2 + cos(1)^2 - 1)",
    "(exp(ln(2) + ln(3)) - 6)",
    "(4*cos(pi/5) - 1 - sqrt(5))",
]
# Each is positive, and zero or negative in floating point. No ball settles the last.
TINY = ["1e-700", "(ln(1 + 1e-30) - 1e-40)", "(1e-150 - sin(exp(1e-200) - 1))", "ln(1 + 1e-700)"]
# What each form makes of an operand of sign −1, 0 and 1. None is undefined.
FORMS = {
    "sqrt({}^2)": (1, 0, 1),
    "sqrt({})": (None, 0, 1),
    "({}^3)^(1/3)": (None, 0, 1),
    "({}^2)^pi": (1, None, 1),
    "exp(ln({}))": (None, None, 1),
    "exp(ln({}^2)/2)": (1, None, 1),
    "(1/{})": (-1, None, 1),
    "sqrt(1/{})": (None, None, 1),
    "sqrt({}^2*(x^2 + 1))": (1, 0, 1),
    "abs({})": (1, 0, 1),
    "(-{})": (1, 0, -1),
}
RELATIONS = {-1: "<", 0: "=", 1: ">"}


def disguised(random):
    """A constant, and its sign."""
    sign = random.choice([-1, 0, 0, 1])
    text = f"({random.choice(ZEROS)} + {sign}*{random.choice(TINY)})"
    for form in random.choices(list(FORMS), k=random.randint(1, 2)):
        text, sign = form.format(f"({text})"), None if sign is None else FORMS[form][sign + 1]
    return text, sign


def test_a_disguised_zero_or_tiny_constant_never_gets_the_wrong_sign():
    random, decided = Random(0), 0
    for _ in range(60):
        text, sign = disguised(random)
        for stated, relation in RELATIONS.items():
            said = substitute(formula(f"{text} {relation} 0"), {x: S(3)})
            right = said if stated == sign else negate(said)
            assert not is_true(negate(right)), (text, relation)
            decided += is_true(right)
    assert decided > 120


@pytest.mark.parametrize("seed", range(12))
def test_no_verdict_on_a_disguised_constant_is_wrong(seed):
    random = Random(seed)
    (text, sign), stated = disguised(random), random.choice(list(RELATIONS))
    claim = claim_of(f"x' = -x | claim c | holds {text} {RELATIONS[stated]} 0")
    assert decide(claim, seconds=5).verdict != ("refuted" if stated == sign else "proved")


@pytest.mark.parametrize(
    ("condition", "verdict"),
    [
        (f"sqrt({ZEROS[0]}^2*x) = 0", "proved"),
        (f"sqrt({ZEROS[0]}^2*x) = 0 -> x >= 0", "refuted"),
        (f"sqrt(({ZEROS[1]} + {ZEROS[0]} + 1e-700)^2) < 0", "refuted"),
        ("sin(ln(1 + 1e-30) + ln(1 + 1e-30)^2) = 0", "refuted"),
        ("cos(pi/5) = (1 + sqrt(5))/4", "proved"),
        ("sin(x + pi/3) = sin(x)/2 + sqrt(3)*cos(x)/2", "proved"),
        ("exp(pi/ln(1 + 1e-30)^2*ln(2)) > 0", "proved"),
    ],
)
def test_verdicts(condition, verdict):
    assert decide(claim_of(f"x' = -x | claim c | holds {condition}"), seconds=20).verdict == verdict


def test_a_delicate_parameter_value_keeps_its_sign():
    tiny = Rational(1, 10**30)
    with pytest.raises(Unproved):
        text = "parameters a | x' = 1 | claim c | holds sqrt(a^2) >= 0"
        disprove(text, fails_at(), Ln(1 + tiny) - tiny**2)


def test_an_exponent_that_may_be_whole_is_not_guessed():
    with pytest.raises(Rejected, match="may be a whole number"):
        formula("x^(2*ln(1 + 1e-700)/ln(1 + 1e-700 + 0*pi + sin(1)^2 + cos(1)^2 - 1)) > 0")


@pytest.mark.parametrize("own", [sympy.sqrt(x), sympy.log(x), sympy.Abs(x), x**x, sympy.pi])
def test_the_kernel_refuses_sympys_own_functions(own):
    with pytest.raises(Rejected, match="kernel's functions"):
        is_true(substitute(compare(own + 1, ">"), {x: PI}))


def test_sympy_knows_no_sign_of_an_inert_constant():
    for constant in (PI, Ln(2), sqrt(2) - 1, Exp(1), Sin(1) + 2):
        assert constant.is_positive is None
        assert not constant.is_number


def built_twice(random, depth):
    """An expression in x as the kernel builds it, and its value as written, which may raise."""
    if not depth:
        leaf = random.choice([x, x, PI, *map(Rational, ["-2", "0", "1", "8", "4/9", "1/6"])])
        return leaf, lambda at: at if leaf == x else mpmath.mpf(ordinary(leaf).evalf(60))
    (first, left), (second, right) = (built_twice(random, depth - 1) for _ in range(2))
    exponent = Rational(random.choice(["2", "3", "-1", "1/2", "3/2", "-1/2", "1/3", "2/3"]))

    def positive(value, *, or_zero=False):
        if value < 1e-40 and not (or_zero and value == 0):
            raise ZeroDivisionError
        return value

    def raised(at):
        if exponent.is_Integer:
            return left(at) ** int(exponent)
        return positive(left(at), or_zero=exponent > 0) ** (mpmath.mpf(exponent.p) / exponent.q)

    return random.choice(
        [
            lambda: (first + second, lambda at: left(at) + right(at)),
            lambda: (product([first, second]), lambda at: left(at) * right(at)),
            lambda: (power(first, exponent), raised),
            lambda: (power(first, exponent), raised),
            lambda: (Power(first, x), lambda at: positive(left(at)) ** at),
            lambda: (Ln(first), lambda at: mpmath.log(positive(left(at)))),
            lambda: (Exp(first), lambda at: mpmath.exp(left(at))),
            lambda: (Sin(first), lambda at: mpmath.sin(left(at))),
            lambda: (Cos(first), lambda at: mpmath.cos(left(at))),
        ]
    )()


def test_each_law_keeps_the_value_wherever_the_original_is_defined():
    random, compared = Random(1), 0
    with mpmath.workdps(60):
        for _ in range(400):
            built, written = built_twice(random, 3)
            place = Rational(random.choice(["-3", "-1/2", "0", "1/4", "2"]))
            try:
                wanted = written(mpmath.mpf(place.p) / place.q)
            except ZeroDivisionError:
                continue
            if abs(wanted) < 1e30:
                assert not is_true(negate(substitute(defined(built), {x: place}))), built
                found = ordinary(built).subs(x, place).evalf(50)
                assert abs(found - wanted) < 1e-15 * (1 + abs(wanted)), built
                compared += 1
    assert compared > 200


def test_users_get_ordinary_sympy_back():
    own = sympy.sqrt(2) * sympy.log(x) + sympy.exp(x) ** 2 * sympy.sin(sympy.pi * x) + 2**x
    assert ordinary(inert(own)) == own
    assert inert(sympy.atan(x)) is None
    assert inert(sympy.I * x) is None
