"""Stability on the centre manifold: for each hypothesis, a false statement that fails that one."""

import pytest
from sympy import S

from lvproof.kernel.flows.invariance import Darboux
from lvproof.kernel.flows.nearby import Approach
from lvproof.kernel.proving import AtEquilibrium
from lvproof.kernel.thresholds.critical import SlowMode, WeakFocus
from lvproof.search.decide import decide
from tests.kernel.flows.support import (
    ONE,
    ZERO,
    Case,
    a,
    assert_accepted,
    assert_only_obstacle,
    assert_rejected,
    each,
    x,
    y,
)
from tests.kernel.support import claim_of

HERE, RIGHT, UP = Approach(), Approach(((ONE, ZERO),)), Approach(((ZERO, ONE),))
ATTRACTS, REPELS = "asymptotically stable (0, 0)", "unstable (0, 0)"
CUBIC, FOCUS = SlowMode(HERE, order=3), WeakFocus(HERE, ONE)
KEEPS_X = (Darboux(x, ">=", -x),)


def case(name, text, rule, complaint=""):
    return Case(name, text, AtEquilibrium(rule), complaint)


def spiral(growth):
    return f"x' = -y + x*({growth}); y' = x + y*({growth})"


@each(
    case("slaved", f"x' = x^3 - 2*x*y; y' = x^2 - y; {ATTRACTS}", CUBIC),
    case("fourth", f"x' = x^2*y - x^5; y' = x^2 - y; {REPELS}", SlowMode(RIGHT, order=4)),
    case(
        "one side",
        f"x' = -x^2; y' = x - y; on x >= 0; {ATTRACTS}",
        SlowMode(HERE, wall=-x, script=KEEPS_X),
    ),
    case("a line", "x' = -x^5; stable (0)", SlowMode(HERE, order=5)),
    case("focus", f"{spiral('-x^2')}; {ATTRACTS}", FOCUS),
    case("source", f"{spiral('x^2')}; {REPELS}", FOCUS),
)
def test_a_true_statement_is_proved_and_told(case):
    assert_accepted(case)


@each(
    case("a saddle", f"x' = -x^3; y' = y; {ATTRACTS}", CUBIC, "imaginary axis"),
    case("a hidden term", f"x' = 2*x*y - x^3; y' = x^2 - y; {ATTRACTS}", CUBIC, "direction"),
    case("a remote region", f"x' = -x^3; y' = -y; on x = 1; {ATTRACTS}", CUBIC, "approach"),
    case(
        "a wrong value",
        f"parameters a; x' = a*x^3; y' = -y; {ATTRACTS}",
        SlowMode(HERE, order=3, solved=((a, -ONE),)),
        "hypotheses",
    ),
    case(
        "the side that attracts",
        f"x' = -x^2; y' = -y; on x >= 0; {REPELS}",
        SlowMode(RIGHT),
        "direction",
    ),
    case("the stable line", f"x' = x^2; y' = -y; on x = 0; {REPELS}", SlowMode(UP), "direction"),
    case(
        "out of the region", f"x' = x^2; y' = -y; on x <= 0; {REPELS}", SlowMode(RIGHT), "approach"
    ),
    case(
        "a wall that is crossed",
        f"x' = -x^2 - y; y' = -y; on x >= 0; {ATTRACTS}",
        SlowMode(HERE, wall=-x),
        "range",
    ),
    case(
        "a wall on the wrong side",
        f"x' = -x^2; y' = -y; on x <= 0; {ATTRACTS}",
        SlowMode(HERE, wall=x, script=(Darboux(-x, ">=", -x),)),
        "direction",
    ),
    case(
        "a wall that is far",
        f"x' = x^2; y' = -y; {ATTRACTS}",
        SlowMode(HERE, wall=x - 1 - x**2),
        "one level",
    ),
    case("a centre", f"{spiral('0')}; {ATTRACTS}", FOCUS, "Lyapunov coefficient"),
    case("a sink", f"{spiral('-x^2')}; {REPELS}", FOCUS, "Lyapunov coefficient"),
    case(
        "a third root",
        f"{spiral('-x^2')}; z' = z; asymptotically stable (0, 0, 0)",
        FOCUS,
        "imaginary axis",
    ),
    case(
        "a thin region",
        f"{spiral('x^2')}; z' = -z; on x = 0, y = 0; unstable (0, 0, 0)",
        FOCUS,
        "approach",
    ),
)
def test_each_hypothesis_is_the_only_obstacle(case):
    assert_only_obstacle(case)


@each(
    case("a lower term", f"x' = x^2 - x^3; y' = -y; {ATTRACTS}", CUBIC, "lower terms"),
    case("no wall", f"x' = -x^2; y' = -y; {ATTRACTS}", SlowMode(HERE), "one side"),
    case("no direction", f"x' = x^2; y' = -y; on x <= 0; {REPELS}", SlowMode(HERE), "no direction"),
    case("a first order", f"x' = -x^2; y' = -y; {ATTRACTS}", SlowMode(HERE, order=1), "order"),
    case("two zeros", f"x' = -x^3; y' = y^3; {ATTRACTS}", CUBIC, "imaginary axis"),
    case("rough", f"x' = abs(x)*x - x^3; y' = -y; {ATTRACTS}", CUBIC, "analytic"),
    case(
        "a wrong pivot",
        f"x' = -y^3 + x^3; y' = -y; {ATTRACTS}",
        SlowMode(HERE, (), 3, 1),
        "eigenvector",
    ),
    case("a wrong frequency", f"{spiral('x^2')}; {ATTRACTS}", WeakFocus(HERE, S(4)), "eigenvalue"),
    case(
        "a rough wall", f"x' = x^2; y' = -y; {ATTRACTS}", SlowMode(HERE, wall=x * y / y**2), "level"
    ),
    case("no centre", f"{spiral('x^2')}; center (0, 0)", FOCUS, "conclusion"),
)
def test_a_plan_that_does_not_fit_is_rejected(case):
    assert_rejected(case)


@pytest.mark.parametrize(
    "text",
    [
        "x' = x*y + a*x^3 - b*x*y^2 | y' = x^2 - y | claim c | assume a <= -1 | stable (0, 0)",
        "x' = a*x - y + (b - 3)*x^3 | y' = x | claim c | assume a <= 0 | stable (0, 0)",
    ],
)
def test_a_coefficient_of_the_wrong_sign_is_found_at_the_edge(text):
    assert decide(claim_of(f"parameters a, b | {text}"), seconds=30).verdict == "refuted"
