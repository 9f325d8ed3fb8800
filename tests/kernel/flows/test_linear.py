"""The rules that rest on a linear equation, or on terms that tend to 0."""

from sympy import Expr, S

from lvproof.kernel.flows.bounds import Continuous, Dominated
from lvproof.kernel.flows.comparison import Barbalat, Decay, Drift, Relaxes
from lvproof.kernel.flows.nearby import Approach
from lvproof.kernel.flows.stability import Hurwitz
from lvproof.kernel.functions import Exp, Modulus
from lvproof.kernel.proving import AtEquilibrium
from tests.kernel.flows.support import (
    CONSTANT,
    FOREVER,
    ONE,
    R2,
    RATE,
    ROTATION,
    SMOOTH,
    ZERO,
    Case,
    a,
    assert_accepted,
    assert_only_obstacle,
    assert_rejected,
    each,
    lasts,
    trapped,
    x,
    y,
)

EXCHANGE = "x' = y - x; y' = x - y"
DAMPED = ((ZERO, ONE), (-ONE, -ONE))
VANISHES = "known: Vanishes"


def relaxes(size: Expr, slope: Expr = -ONE, forcing: Expr = ZERO) -> Relaxes:
    return Relaxes((size,), ((slope,),), (forcing,))


def conserving(*functions: Expr) -> AtEquilibrium:
    return AtEquilibrium(Hurwitz(Approach(), integrals=functions))


@each(
    Case(
        "Relaxes",
        "x' = y; y' = -x - y; limit x = 0",
        (lasts(x, y), Relaxes((x, y), DAMPED, (ZERO, ZERO))),
    ),
    Case(
        "Relaxes: forced",
        "x' = -x; y' = x - y; limit y = 0",
        (lasts(x, y), relaxes(x), relaxes(y, forcing=x)),
    ),
    Case(
        "Drift: forced",
        "x' = -x; y' = x - 1; limit y = -infinity",
        (lasts(x, y), relaxes(x), Drift(y, ONE, x)),
    ),
    Case(
        "Decay: eased",
        "x' = -x; y' = (sin(x) - 1)*y/2; limit y^2 = 0",
        (lasts(x, y), Decay(x**2, ONE), Decay(y**2, ONE / 2, 1, ZERO, x**2)),
    ),
    Case(
        "Barbalat",
        "x' = -x; limit -2*x^2 = 0",
        (*trapped(x**2), Continuous(4 * x**2), Barbalat(x**2)),
    ),
    Case("Hurwitz with integrals", f"{EXCHANGE}; stable (1, 1)", conserving(x + y)),
    Case(
        "Hurwitz with integrals: dependent",
        f"{EXCHANGE}; stable (1, 1)",
        conserving(x + y, (x + y) ** 2),
    ),
    Case(
        "Hurwitz with integrals: on the level set",
        f"{EXCHANGE}; on x + y = 2; asymptotically stable (1, 1)",
        conserving(x + y),
    ),
)
def test_a_true_statement_is_proved(case: Case) -> None:
    assert_accepted(case)


@each(
    Case(
        "Relaxes: eigenvalues",
        f"{ROTATION}; limit x = 0",
        (lasts(x, y), Relaxes((x, y), ((ZERO, -ONE), (ONE, ZERO)), (ZERO, ZERO))),
        "for the criterion",
    ),
    Case("Relaxes: equation", "x' = x; limit x = 0", (lasts(x), relaxes(x)), "for the rate"),
    Case(
        "Relaxes: forcing", "x' = 1 - x; limit x = 0", (lasts(x), relaxes(x, forcing=ONE)), VANISHES
    ),
    Case("Relaxes: for ever", "x' = -x; y' = y^2; limit x = 0", (relaxes(x),), FOREVER),
    Case(
        "Relaxes: constant matrix",
        "x' = -x*exp(y); y' = -1; limit x = 0",
        (lasts(x, y), relaxes(x, -Exp(y))),
        CONSTANT,
    ),
    Case("Drift: forcing", "x' = 0; limit x = infinity", (lasts(x), Drift(-x, ONE, ONE)), VANISHES),
    Case(
        "Decay: easing",
        "x' = 0; limit x^2 = 0",
        (lasts(x), Decay(x**2, ONE, 1, ZERO, ONE)),
        VANISHES,
    ),
    Case(
        "Barbalat: bounded below",
        "x' = -1; limit -1 = 0",
        (lasts(x), Dominated(ZERO, (), ZERO), Barbalat(x)),
        "known: Above",
    ),
    Case("Barbalat: monotone", f"{ROTATION}; limit -y = 0", (*trapped(R2, 2), Barbalat(x)), RATE),
    Case(
        "Barbalat: for ever",
        "x' = 0; y' = y^2; limit x - x = 0",
        (Dominated(ZERO, (), ZERO), Barbalat(ZERO)),
        FOREVER,
    ),
    Case(
        "Hurwitz with integrals: conserved", "x' = x^2; stable (0)", conserving(x), "for the rate"
    ),
    Case(
        "Hurwitz with integrals: one level",
        f"{EXCHANGE}; asymptotically stable (1, 1)",
        conserving(x + y),
        "for one level",
    ),
    Case(
        "Hurwitz with integrals: eigenvalues",
        "x' = y; y' = 0; stable (0, 0)",
        conserving(y),
        "criterion",
    ),
    Case(
        "Hurwitz with integrals: a repeated gradient",
        "x' = x*y; y' = 0; stable (0, 0)",
        conserving(y, 2 * y),
        "criterion",
    ),
    Case(
        "Hurwitz with integrals: closure",
        "x' = 0; on x > 1; stable (0)",
        conserving(x),
        "for an approach",
    ),
    Case(
        "Hurwitz with integrals: conclusion",
        "x' = -x; unstable (0)",
        conserving(),
        "that conclusion",
    ),
)
def test_a_false_statement_fails_just_one_hypothesis(case: Case) -> None:
    assert_only_obstacle(case)


@each(
    Case("Relaxes: sizes", "x' = -x; limit x = 0", (lasts(x), Relaxes((x,), DAMPED, ())), "sizes"),
    Case("Relaxes: smooth", "x' = -x; limit x = 0", (lasts(x), relaxes(Modulus(x))), SMOOTH),
    Case(
        "Relaxes: defined matrix",
        "parameters a; x' = -x; limit x = 0",
        (lasts(x), relaxes(x, -1 / a**2)),
        "for definedness",
    ),
    Case(
        "Barbalat: second derivative",
        "x' = -x; limit x = 0",
        (*trapped(x**2), Barbalat(x**2)),
        "known: Above",
    ),
    Case(
        "Hurwitz with integrals: smooth",
        "x' = 0; stable (0)",
        conserving(Modulus(x)),
        "for smoothness",
    ),
    Case(
        "Hurwitz with integrals: smooth field",
        "x' = abs(x); stable (0)",
        conserving(S.One),
        "for an analytic field",
    ),
)
def test_a_misapplied_rule_is_rejected(case: Case) -> None:
    assert_rejected(case)
