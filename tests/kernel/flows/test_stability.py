"""The rules about an equilibrium, and the facts that hold near it."""

from lvproof.kernel.flows.comparison import Monotone
from lvproof.kernel.flows.convergence import PhaseLine
from lvproof.kernel.flows.invariance import Darboux, NameStart, Tangency
from lvproof.kernel.flows.limits import Impossible
from lvproof.kernel.flows.nearby import Approach, Isolated, Leading, Nearness, Open
from lvproof.kernel.flows.stability import (
    ByCases,
    Chetaev,
    FirstIntegral,
    Hurwitz,
    Lyapunov,
    Repelled,
    Reversible,
)
from lvproof.kernel.formulas import FALSE, TRUE, compare
from lvproof.kernel.functions import Ln, Modulus
from lvproof.kernel.proving import AtEquilibrium
from lvproof.kernel.refuting import Opposite
from tests.kernel.flows.support import (
    CONSTANT,
    CONTRADICTION,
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
    x,
    x_0,
    y,
    y_0,
)

HERE, RIGHT, UP = Approach(), Approach(((ONE,),)), Approach(((ZERO, ONE),))
LINEAR = AtEquilibrium(Hurwitz(HERE))
CONCLUSION = "does not give that conclusion"
# The y-axis is at rest, so the circles are not orbits.
BLOCKED = "x' = -x*y; y' = x^2; center (0, 0)"
KINK = "x' = 2*abs(x) - x; stable (0)"
DRIVEN_OFF = Darboux(x, ">", x**2), Monotone(-Ln(x)), PhaseLine(), Impossible("limit")
KEEPS_AWAY = NameStart(), Darboux(R2 - x_0**2 - y_0**2, "=", ZERO), Impossible("limit")


def squared(*nearness: Nearness) -> AtEquilibrium:
    return AtEquilibrium(Lyapunov(x**2, HERE, nearness, ()))


@each(
    Case("Hurwitz", "x' = -x + x^2; asymptotically stable (0)", LINEAR),
    Case(
        "Hurwitz: on the boundary", "x' = -x; on x > 0; stable (0)", AtEquilibrium(Hurwitz(RIGHT))
    ),
    Case("Repelled", "x' = x; on x > 0; unstable (0)", AtEquilibrium(Repelled(RIGHT))),
    Case(
        "Repelled: counted",
        "x' = x; y' = -y; unstable (0, 0)",
        AtEquilibrium(Repelled(HERE, counted=True)),
    ),
    Case(
        "Lyapunov",
        "x' = -x^3; asymptotically stable (0)",
        AtEquilibrium(Lyapunov(x**2, HERE, (), (), (PhaseLine(),))),
    ),
    Case(
        "Lyapunov: one side",
        "x' = x^2; on x <= 0; stable (0)",
        AtEquilibrium(Lyapunov(x**2, HERE, (), (Darboux(-x, ">=", x),))),
    ),
    Case("Open", "x' = x^4 - x^3; stable (0)", squared(Open(compare(x, "<", 1)))),
    Case("Leading", "x' = x^4 - x^3; stable (0)", squared(Leading(x**4 - x**5, (1,), 4, (0,)))),
    Case(
        "Chetaev",
        "x' = x^3; unstable (0)",
        AtEquilibrium(Chetaev(compare(x, ">"), RIGHT, (), DRIVEN_OFF)),
    ),
    Case(
        "Chetaev: refutes attraction",
        f"{ROTATION}; asymptotically stable (0, 0)",
        Opposite(Chetaev(compare(y, ">"), UP, (), KEEPS_AWAY)),
    ),
    Case(
        "FirstIntegral and Isolated",
        "x' = -y*(1 - x); y' = x*(1 - x); center (0, 0)",
        AtEquilibrium(FirstIntegral(R2, (Isolated(),))),
    ),
    Case("Reversible", "x' = -y; y' = x + x*y; center (0, 0)", AtEquilibrium(Reversible(0))),
    Case(
        "ByCases",
        "parameters a >= 0; x' = -a*x; stable (0)",
        AtEquilibrium(ByCases(compare(a, ">"), Hurwitz(HERE), squared().local)),
    ),
    Case(
        "a source is no centre",
        "x' = x; y' = y; center (0, 0)",
        Opposite(Hurwitz(HERE), backwards=True),
    ),
)
def test_a_right_verdict_is_accepted(case: Case) -> None:
    assert_accepted(case)


@each(
    Case("an equilibrium", "x' = 1 - x; stable (0)", LINEAR, "The field vanishes"),
    Case(
        "Lipschitz",
        "x' = sqrt(abs(x)); on x <= 0; stable (0)",
        AtEquilibrium(Lyapunov(x**2, HERE, (), (Tangency((-x,), (), False),))),
        "Lipschitz near the point",
    ),
    Case("Hurwitz: criterion", "x' = x^3; stable (0)", LINEAR, "The criterion holds"),
    Case(
        "Hurwitz: in the closure",
        "x' = -x; on x > 1; stable (0)",
        AtEquilibrium(Hurwitz(RIGHT)),
        "is in the region",
    ),
    Case("Hurwitz: conclusion", "x' = -x; unstable (0)", LINEAR, CONCLUSION),
    Case(
        "Approach: reach",
        "x' = -x; on x > 1; stable (0)",
        AtEquilibrium(Hurwitz(Approach(((ONE,),), ZERO))),
        "The curve is defined",
    ),
    Case(
        "Repelled: eigenvalue",
        "x' = -x^3; unstable (0)",
        AtEquilibrium(Repelled(HERE)),
        "quantity is negative",
    ),
    Case(
        "Repelled: count",
        f"{ROTATION}; unstable (0, 0)",
        AtEquilibrium(Repelled(HERE, counted=True)),
        "is never 0",
    ),
    Case(
        "Repelled: interior",
        "x' = x; y' = -y; on x = 0; unstable (0, 0)",
        AtEquilibrium(Repelled(UP)),
        "in the interior",
    ),
    Case("Repelled: conclusion", "x' = x; stable (0)", AtEquilibrium(Repelled(HERE)), CONCLUSION),
    Case("Lyapunov: derivative", "x' = x; stable (0)", squared(), RATE),
    Case(
        "Lyapunov: strict minimum",
        "x' = y; y' = 0; stable (0, 0)",
        AtEquilibrium(Lyapunov(y**2, HERE, (), ())),
        "strict minimum",
    ),
    Case(
        "Lyapunov: on the closure",
        "x' = x; y' = -y; on y > 0; stable (0, 0)",
        AtEquilibrium(Lyapunov(y, UP, (), (Darboux(y, ">", -ONE),))),
        "strict minimum",
    ),
    Case(
        "Lyapunov: in the closure", "x' = -x; on x > 1; stable (0)", squared(), "is in the region"
    ),
    Case(
        "Lyapunov: attraction is given", "x' = 0; asymptotically stable (0)", squared(), CONCLUSION
    ),
    Case(
        "Lyapunov: attraction",
        "x' = 0; asymptotically stable (0)",
        AtEquilibrium(Lyapunov(x**2, HERE, (), (), (PhaseLine(),))),
        "is the point",
    ),
    Case(
        "Open: at the point",
        "x' = x - x^3; stable (0)",
        squared(Open(compare(x, ">", 1))),
        "By continuity",
    ),
    Case("Open: strict", "x' = x^2; stable (0)", squared(Open(compare(x, "<="))), "By continuity"),
    Case(
        "Leading: lower terms",
        "x' = x - x^3; stable (0)",
        squared(Leading(x**4 - x**2, (1,), 4, (0,))),
        "lower degree",
    ),
    Case(
        "Leading: definite",
        "x' = x; stable (0)",
        squared(Leading(-(x**2), (1,), 2, (0,))),
        "leading form",
    ),
    Case(
        "Leading: only in the cone",
        "x' = x^2; stable (0)",
        squared(Leading(-(x**3), (1,), 3, (-1,))),
        RATE,
    ),
    Case(
        "Isolated: invertible",
        BLOCKED,
        AtEquilibrium(FirstIntegral(R2, (Isolated(),))),
        "has determinant",
    ),
    Case(
        "Chetaev: starts come near",
        "x' = -x; unstable (0)",
        AtEquilibrium(Chetaev(FALSE, RIGHT, (), (Impossible("start"),))),
        "a start of the kind",
    ),
    Case(
        "Chetaev: starts in the region",
        "x' = x^3; on x = 0; unstable (0)",
        AtEquilibrium(Chetaev(compare(x, ">"), RIGHT, (), DRIVEN_OFF)),
        "a start of the kind",
    ),
    Case(
        "Chetaev: staying is not tending",
        f"{ROTATION}; unstable (0, 0)",
        AtEquilibrium(Chetaev(compare(y, ">"), UP, (), KEEPS_AWAY)),
        "No state satisfies",
    ),
    Case(
        "Chetaev: conclusion",
        "x' = x^3; stable (0)",
        AtEquilibrium(Chetaev(compare(x, ">"), RIGHT, (), DRIVEN_OFF)),
        CONCLUSION,
    ),
    Case(
        "FirstIntegral: conserved",
        "x' = -x; y' = -y; center (0, 0)",
        AtEquilibrium(FirstIntegral(R2, ())),
        "is 0.",
    ),
    Case(
        "FirstIntegral: minimum",
        "x' = x; y' = -y; center (0, 0)",
        AtEquilibrium(FirstIntegral(x * y, ())),
        "strict minimum",
    ),
    Case(
        "FirstIntegral: isolated",
        BLOCKED,
        AtEquilibrium(FirstIntegral(R2, ())),
        "isolated equilibrium",
    ),
    Case(
        "FirstIntegral: conclusion",
        f"{ROTATION}; unstable (0, 0)",
        AtEquilibrium(FirstIntegral(R2, ())),
        CONCLUSION,
    ),
    Case(
        "Reversible: determinant",
        "x' = y; y' = x; center (0, 0)",
        AtEquilibrium(Reversible(0)),
        "is positive",
    ),
    Case(
        "Reversible: even part",
        "x' = -y + x^3; y' = x; center (0, 0)",
        AtEquilibrium(Reversible(0)),
        "reverses time",
    ),
    Case(
        "Reversible: odd part",
        "x' = -y; y' = x + y^3; center (0, 0)",
        AtEquilibrium(Reversible(0)),
        "reverses time",
    ),
    Case(
        "Reversible: conclusion",
        f"{ROTATION}; unstable (0, 0)",
        AtEquilibrium(Reversible(0)),
        CONCLUSION,
    ),
    Case(
        "ByCases: first",
        "parameters a; x' = a*x; stable (0)",
        AtEquilibrium(ByCases(compare(a, ">="), Hurwitz(HERE), Hurwitz(HERE))),
        "The criterion holds",
    ),
    Case(
        "ByCases: second",
        "parameters a; x' = a*x; stable (0)",
        AtEquilibrium(ByCases(compare(a, "<"), Hurwitz(HERE), Hurwitz(HERE))),
        "The criterion holds",
    ),
)
def test_a_false_statement_fails_just_one_hypothesis(case: Case) -> None:
    assert_only_obstacle(case)


@each(
    Case("Hurwitz: analytic", KINK, LINEAR, "analytic at the point"),
    Case(
        "Repelled: analytic",
        "x' = x - 2*abs(x); on x > 0; unstable (0)",
        AtEquilibrium(Repelled(RIGHT)),
        "analytic at the point",
    ),
    Case(
        "Approach: constant vectors",
        "x' = -x; on x > 1; stable (0)",
        AtEquilibrium(Hurwitz(Approach(((x,),)))),
        CONSTANT,
    ),
    Case(
        "Approach: defined vectors",
        "parameters a; x' = -x; on x > 1; stable (0)",
        AtEquilibrium(Hurwitz(Approach(((1 / a,),)))),
        "The curve is defined",
    ),
    Case(
        "Lyapunov: smooth",
        "x' = x; stable (0)",
        AtEquilibrium(Lyapunov(Modulus(x), HERE, (), ())),
        SMOOTH,
    ),
    Case(
        "Lyapunov: defined",
        "x' = x; on x > 0; stable (0)",
        AtEquilibrium(Lyapunov(1 / x, RIGHT, (), (Darboux(x, ">", ONE),))),
        "is defined at the point",
    ),
    Case(
        "Lyapunov: one function for all starts",
        "x' = x; stable (0)",
        AtEquilibrium(Lyapunov(x_0, HERE, (), ())),
        "not declared",
    ),
    Case(
        "Leading: analytic",
        KINK,
        squared(Leading(x**2 - 2 * x * Modulus(x), (1,), 2, (0,))),
        "analytic at the point",
    ),
    Case(
        "Leading: weights",
        "x' = x; stable (0)",
        squared(Leading(x**2, (0,), 2, (0,))),
        "out of range",
    ),
    Case("Isolated: smooth", KINK, squared(Isolated()), "smooth at the point"),
    Case(
        "Chetaev: contradiction",
        "x' = -x; unstable (0)",
        AtEquilibrium(Chetaev(TRUE, HERE, (), ())),
        CONTRADICTION,
    ),
    Case(
        "FirstIntegral: analytic",
        "x' = x; y' = y; center (0, 0)",
        AtEquilibrium(FirstIntegral(x**2 / R2, ())),
        "analytic near the point",
    ),
    Case(
        "Reversible: analytic",
        "x' = -y; y' = x + abs(y); center (0, 0)",
        AtEquilibrium(Reversible(0)),
        "analytic at the point",
    ),
    Case(
        "ByCases: parameters only",
        "x' = x; stable (0)",
        AtEquilibrium(ByCases(compare(x, ">"), Hurwitz(HERE), Hurwitz(HERE))),
        CONSTANT,
    ),
    Case(
        "only a centre is reversed",
        "x' = -x; stable (0)",
        Opposite(Repelled(HERE), backwards=True),
        "not about this kind",
    ),
)
def test_a_misapplied_rule_is_rejected(case: Case) -> None:
    assert_rejected(case)
