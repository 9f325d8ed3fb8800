"""The rules that show convergence from the shape of the field, or from inside the limit set."""

from lvproof.kernel.flows.convergence import Alone, Cooperative
from lvproof.kernel.flows.invariance import Darboux, NameStart
from lvproof.kernel.flows.limits import Extremum, Impossible, LaSalle, Settles, Touch
from lvproof.kernel.flows.script import Persists, Steady
from lvproof.kernel.functions import Ln, Modulus
from tests.kernel.flows.support import (
    CONSTANT,
    ONE,
    R2,
    ROTATION,
    SETTLED,
    SMOOTH,
    WINDING,
    ZERO,
    Case,
    assert_accepted,
    assert_only_obstacle,
    assert_rejected,
    each,
    trapped,
    x,
    y,
)

EMPTY = Impossible("limit")
CIRCLES = f"{ROTATION}; on x^2 + y^2 > 0; no cycles"
ONE_ORBIT = f"{WINDING}; asymptotically periodic"
ON_THE_CIRCLE = *trapped((R2 - 1) ** 2, 2), LaSalle((R2 - 1) ** 2)
DIES = "x' = -x; on x > 0; unbounded"
DEAD = Darboux(x, ">", -ONE), Settles(), LaSalle(x)
AT_ZERO = Extremum(x, ZERO), Extremum(-x, ZERO)
ON_LIMIT_SET = "for smoothness"


@each(
    Case(
        "Alone",
        "x' = y - x; y' = x - y; asymptotically periodic",
        (*trapped(R2, 2), LaSalle(R2), LaSalle(x + y), Alone((x + y,))),
    ),
    Case("Cooperative", "x' = y^3; y' = x; no cycles", (Cooperative(False), EMPTY)),
    Case("Cooperative: competition", "x' = -y^3; y' = -x; no cycles", (Cooperative(True), EMPTY)),
    Case(
        "Persists",
        "x' = x*(1 - x); on x > 0; limit x = 1",
        (
            Darboux(x, ">", 1 - x),
            *trapped((x - 1) ** 2),
            Persists(x, 1 - x, ()),
            LaSalle((x - 1) ** 2),
        ),
    ),
    Case(
        "Steady",
        "x' = -x; y' = x - y; limit y = 0",
        (*trapped(R2, 2), *AT_ZERO, Steady(y**2, ZERO, ())),
    ),
)
def test_a_true_statement_is_proved(case: Case) -> None:
    assert_accepted(case)


@each(
    Case("Alone: equilibria", CIRCLES, (Alone(()), EMPTY), "for an equilibrium"),
    Case("Alone: constant", ONE_ORBIT, (*ON_THE_CIRCLE, Alone((x, y))), "known: Level"),
    Case("Alone: rank", ONE_ORBIT, (*ON_THE_CIRCLE, Alone(((R2 - 1) ** 2,))), "for isolation"),
    Case("Cooperative: signs", CIRCLES, (Cooperative(False), EMPTY), "for a sign"),
    Case("Cooperative: the other signs", CIRCLES, (Cooperative(True), EMPTY), "for a sign"),
    Case(
        "Cooperative: planar",
        "x' = 0; y' = -z; z' = y; no cycles",
        (Cooperative(False), EMPTY),
        "about the plane",
    ),
    Case("Cooperative: settled", "x' = 1; y' = 0; bounded", (Cooperative(False), EMPTY), SETTLED),
    Case("Persists: growth", DIES, (*DEAD, Persists(x, -ONE, ()), EMPTY), "for a sign"),
    Case("Persists: the rate", DIES, (*DEAD, Persists(x, ONE, ()), EMPTY), "for the rate"),
    Case(
        "Persists: positive",
        "x' = x; unbounded",
        (Settles(), *AT_ZERO, Persists(x, ONE, ()), EMPTY),
        "for the rate",
    ),
    Case("Persists: smooth on ω", DIES, (*DEAD, Persists(1 / x, ONE, ()), EMPTY), ON_LIMIT_SET),
    Case(
        "Steady: monotone",
        CIRCLES,
        (Steady(x, ZERO, (Touch(y),)), Touch(y), EMPTY),
        "for the rate",
    ),
    Case(
        "Steady: one value",
        ONE_ORBIT,
        (*ON_THE_CIRCLE, Steady(x, ZERO, ()), Steady(y, ZERO, ()), Alone((x, y))),
        "for one level",
    ),
    Case(
        "Steady: a constant value",
        ONE_ORBIT,
        (*ON_THE_CIRCLE, Steady(x, x, ()), Steady(y, y, ()), Alone((x, y))),
        CONSTANT,
    ),
)
def test_a_false_statement_fails_just_one_hypothesis(case: Case) -> None:
    assert_only_obstacle(case)


@each(
    Case("Alone: smooth", DIES, (*DEAD, LaSalle(Ln(x)), Alone((Ln(x),))), ON_LIMIT_SET),
    Case(
        "Cooperative: smooth",
        "x' = abs(y); y' = 1; no cycles",
        (Cooperative(False),),
        "for an analytic field",
    ),
    Case("Persists: settled", DIES, (DEAD[0], Persists(x, -ONE, ())), SETTLED),
    Case("Persists: smooth", CIRCLES, (Persists(Modulus(x), ONE, ()),), SMOOTH),
    Case("Persists: continuous rate", DIES, (*DEAD, Persists(x, 1 / x, ())), "for definedness"),
    Case("Steady: settled", DIES, (Steady(ZERO, ZERO, ()),), SETTLED),
    Case("Steady: smooth", DIES, (*DEAD, Steady(Ln(x), ZERO, ())), ON_LIMIT_SET),
    Case(
        "Steady: Lipschitz",
        "x' = sqrt(abs(x)); no cycles",
        (Steady(ZERO, ZERO, ()),),
        "for a Lipschitz field",
    ),
    Case(
        "the inner solution has a start of its own",
        DIES,
        (*DEAD, Steady(x, ZERO, (NameStart(),))),
        "set aside",
    ),
)
def test_a_misapplied_rule_is_rejected(case: Case) -> None:
    assert_rejected(case)
