"""The rules that pass bounds and limits from one quantity to another."""

from sympy import Expr, S

from lvproof.kernel.flows.bounds import (
    Composite,
    Continuous,
    Dominated,
    Floor,
    Follows,
    Radial,
    Squeeze,
    Wall,
)
from lvproof.kernel.flows.comparison import Clash, Decay, Drift, Monotone
from lvproof.kernel.flows.invariance import Darboux
from lvproof.kernel.flows.limits import LaSalle, Settles
from lvproof.kernel.functions import Exp, Ln
from tests.kernel.flows.support import (
    BELOW,
    BLOW_UP,
    CONSTANT,
    FOREVER,
    ONE,
    RUNAWAY,
    ZERO,
    Case,
    a,
    assert_accepted,
    assert_only_obstacle,
    assert_rejected,
    each,
    lasts,
    radial,
    trapped,
    x,
    x_0,
    y,
)

# Bounded, although ln x falls for ever: the script lacks only a bound below ln x.
DECAYS = "x' = -x; on x > 0; unbounded"
LOG_FALLS = Darboux(x, ">", -ONE), Settles(), Drift(Ln(x), ONE)
BACKWARDS = "x' = -1; bounded"
ENTROPY = x - Ln(x)


def of_x(function: Expr) -> Composite:
    return Composite(function, x, x)


@each(
    Case(
        "Dominated",
        "x' = -x; on x > 0; bounded",
        (
            Darboux(x, ">", -ONE),
            Monotone(2 * x),
            Dominated(x, ((ONE, 2 * x),), ZERO),
            Dominated(-x, (), ZERO),
        ),
    ),
    Case(
        "Dominated: falls",
        "x' = -1; limit 2*x = -infinity",
        (lasts(x), Drift(x, ONE), Dominated(2 * x, ((S(2), x),), ZERO, True)),
    ),
    Case(
        "Continuous",
        "x' = 1; unbounded",
        (Settles(), Drift(-2 * x, ONE), Continuous(2 * x), Clash(-2 * x)),
    ),
    Case(
        "Floor",
        "x' = 1; unbounded",
        (Settles(), Drift(-2 * x, ONE), Floor(of_x(-2 * x), "real"), Clash(-2 * x)),
    ),
    Case(
        "Wall",
        "x' = -x; bounded",
        (Monotone(x**2), Wall(of_x(x**2), "infinity"), Wall(of_x(x**2), "-infinity")),
    ),
    Case(
        "Wall: at zero",
        "x' = x*(1 - x); on x > 0; limit x = 1",
        (
            Darboux(x, ">", 1 - x),
            Monotone(ENTROPY),
            Wall(of_x(ENTROPY), "infinity"),
            Wall(of_x(ENTROPY), "zero"),
            Dominated(-x, (), ZERO),
            Settles(),
            LaSalle(ENTROPY),
        ),
    ),
    Case(
        "Follows",
        "x' = 1; on x > 0; limit 1/x = 0",
        (*BELOW, lasts(x), Drift(-x, ONE), Follows(of_x(1 / x), "infinity")),
    ),
    Case(
        "Follows: to infinity",
        "x' = -x; on x > 0; limit 1/x = infinity",
        (Darboux(x, ">", -ONE), lasts(x), Decay(x, ONE), Follows(of_x(1 / x), "zero")),
    ),
    Case(
        "Radial",
        "x' = y; y' = -x^3; bounded",
        (Monotone(x**4 + 2 * y**2), Radial(x**4 + 2 * y**2, (1, 2), (0, 0))),
    ),
    Case(
        "Radial: cone",
        "x' = -x; on x > 0; bounded",
        (Darboux(x, ">", -ONE), Monotone(x), Radial(x, (1,), (1,))),
    ),
    Case(
        "Squeeze",
        "x' = -x; limit x = 0",
        (lasts(x), Decay(x**2, ONE), Squeeze(x, 2, ((ONE, x**2),))),
    ),
)
def test_a_true_statement_is_proved(case: Case) -> None:
    assert_accepted(case)


@each(
    Case("Dominated: constant", RUNAWAY, (*BELOW, Dominated(x, (), x)), CONSTANT),
    Case(
        "Dominated: bounded terms",
        RUNAWAY,
        (*BELOW, Dominated(x, ((ONE, x),), ZERO)),
        "known: Above",
    ),
    Case(
        "Dominated: signs",
        RUNAWAY,
        (*BELOW, Dominated(x, ((-ONE, -x),), ZERO)),
        "for a constant's sign",
    ),
    Case(
        "Dominated: constant multiples",
        RUNAWAY,
        (*BELOW, Dominated(ONE, (), ONE), Dominated(x, ((x**2 + 1, ONE),), ZERO)),
        CONSTANT,
    ),
    Case("Dominated: inequality", RUNAWAY, (*BELOW, Dominated(x, (), ONE)), "for the bound"),
    Case(
        "Dominated: the first falls",
        "x' = 0; limit x = -infinity",
        (*trapped(x**2), Dominated(x, ((ONE, x),), ZERO, True)),
        "known: Falls",
    ),
    Case(
        "Dominated: the first counts",
        "x' = -1; y' = 0; limit y = -infinity",
        (lasts(x, y), Drift(x, ONE), Monotone(y), Dominated(y, ((ZERO, x), (ONE, y)), ZERO, True)),
        "for a constant's sign",
    ),
    Case("Continuous: bounded variables", RUNAWAY, (Continuous(x),), "known: Above"),
    Case(
        "Continuous: on the closure",
        DECAYS,
        (*LOG_FALLS, Continuous(Ln(x)), Clash(Ln(x))),
        "for definedness",
    ),
    Case("Floor: at infinity", RUNAWAY, (*BELOW, Floor(of_x(-x), "real")), "not bounded below"),
    Case(
        "Floor: at minus infinity",
        BACKWARDS,
        (Monotone(x), Floor(of_x(x), "real")),
        "not bounded below",
    ),
    Case(
        "Floor: at zero",
        DECAYS,
        (*LOG_FALLS, Floor(of_x(Ln(x)), "positive"), Clash(Ln(x))),
        "not bounded below",
    ),
    Case("Floor: range", BACKWARDS, (Monotone(x), Floor(of_x(x), "non-negative")), "for the range"),
    Case(
        "Floor: continuous",
        DECAYS,
        (*LOG_FALLS, Floor(of_x(Ln(x)), "non-negative"), Clash(Ln(x))),
        "for definedness",
    ),
    Case(
        "Floor: one variable",
        "x' = 0; y' = 1; bounded",
        (Monotone(x), Monotone(-x), Monotone(-y), Floor(of_x(-y), "real")),
        "two variables",
    ),
    Case(
        "Wall: bounded",
        RUNAWAY,
        (*BELOW, Wall(of_x(x), "infinity")),
        "known: Above",
    ),
    Case(
        "Wall: grows",
        RUNAWAY,
        (*BELOW, Monotone(Exp(-x)), Wall(of_x(Exp(-x)), "infinity")),
        "does not tend to +∞",
    ),
    Case(
        "Wall: positive",
        "x' = 0; on x = -1; limit x = -infinity",
        (
            Darboux(x + 1, "=", ZERO),
            lasts(x),
            Monotone(x**-2),
            Wall(of_x(x**-2), "zero"),
            Drift(x, x),
        ),
        "and x > 0",
    ),
    Case(
        "Follows: arrives",
        "x' = 0; on x > 0; limit 1/x = 0",
        (*BELOW, lasts(x), Follows(of_x(1 / x), "infinity")),
        "known: Falls",
    ),
    Case(
        "Follows: from above",
        "x' = -x; on x < 0; limit 1/x = infinity",
        (
            Darboux(-x, ">", -ONE),
            lasts(x),
            Decay(x**2, ONE),
            Squeeze(x, 2, ((ONE, x**2),)),
            Follows(of_x(1 / x), "zero"),
        ),
        "and x > 0",
    ),
    Case(
        "Radial: definite",
        "x' = 0; y' = 1; bounded",
        (Monotone(x**2), radial(x**2, 2)),
        "for a definite form",
    ),
    Case("Radial: in the cone", BACKWARDS, (Monotone(x), Radial(x, (1,), (1,))), "for the range"),
    Case("Radial: bounded above", RUNAWAY, (radial(x**2),), "known: Above"),
    Case(
        "Radial: bounded coefficients",
        "x' = 1; y' = 1; on x = y; bounded",
        (
            Darboux(x - y, "=", ZERO),
            Monotone(x**2 - x * y),
            Radial(x**2 - x * y, (1, 0), (0, 0)),
            Dominated(y, ((ONE, x),), ZERO),
            Dominated(-y, ((ONE, -x),), ZERO),
        ),
        "known: Above",
    ),
    Case("Squeeze: for ever", BLOW_UP, (Squeeze(ZERO, 1, ()),), FOREVER),
    Case(
        "Squeeze: bounded factors",
        "x' = -x; y' = y; limit x*y = 0",
        (lasts(x, y), Decay(x**2, ONE), Squeeze(x * y, 2, ((y**2, x**2),))),
        "known: Above",
    ),
    Case(
        "Squeeze: small terms",
        "x' = 0; limit x = 0",
        (lasts(x), Squeeze(x, 2, ((ONE, x**2),))),
        "known: Vanishes",
    ),
    Case(
        "Squeeze: from above", "x' = 0; limit x = 0", (lasts(x), Squeeze(x, 2, ())), "for the bound"
    ),
    Case(
        "Squeeze: from below",
        "x' = 0; on x < 0; limit x = 0",
        (Darboux(-x, ">", ZERO), lasts(x), Squeeze(x, 1, ())),
        "for the bound",
    ),
)
def test_a_false_statement_fails_just_one_hypothesis(case: Case) -> None:
    assert_only_obstacle(case)


@each(
    Case("Dominated: falls for ever", BLOW_UP, (Dominated(x, (), ZERO, True),), FOREVER),
    Case(
        "Dominated: defined constant",
        f"parameters a; {RUNAWAY}",
        (Dominated(x, (), x_0 + 1 / a),),
        "for the bound",
    ),
    Case(
        "Floor: a state variable",
        f"parameters a; {RUNAWAY}",
        (Floor(Composite(-a, a, x), "real"),),
        "not a state variable",
    ),
    Case(
        "Floor: defined",
        RUNAWAY,
        (Floor(Composite(x**2, x, Ln(x)), "real"),),
        "for the range",
    ),
    Case("Follows: for ever", BLOW_UP, (Follows(of_x(x), "infinity"),), FOREVER),
    Case(
        "Follows: a finite limit",
        "x' = 1; on x > 0; limit x/(1 + x) = 0",
        (*BELOW, lasts(x), Drift(-x, ONE), Follows(of_x(x / (1 + x)), "infinity")),
        "does not tend to ±∞ or 0",
    ),
    Case("Radial: weights", RUNAWAY, (Radial(x**2, (-1,), (0,)),), "needs a weight"),
    Case("Radial: polynomial", RUNAWAY, (radial(x**2 / (1 + x**2)),), "not a polynomial"),
    Case(
        "Radial: constant leading form",
        "x' = x; y' = -2; bounded",
        (Radial(Exp(y) * x**2, (1, 0), (0, 0)),),
        CONSTANT,
    ),
    Case(
        "Radial: defined",
        f"parameters a; {RUNAWAY}",
        (radial(x**2 + x / a),),
        "for definedness",
    ),
    Case(
        "Radial: signs of the cone",
        RUNAWAY,
        (Radial(x**2, (1,), (2,)),),
        "a sign for each variable",
    ),
    Case(
        "Radial: variables of the cone",
        "x' = 1; y' = 1; bounded",
        (Radial(x**2, (1, 0), (0, 1)),),
        "other variables",
    ),
    Case("Squeeze: power", "x' = 0; limit x = 0", (lasts(x), Squeeze(x, -2, ())), "the power"),
)
def test_a_misapplied_rule_is_rejected(case: Case) -> None:
    assert_rejected(case)
