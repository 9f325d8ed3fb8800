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
    Case("an equilibrium", "x' = 1 - x; stable (0)", LINEAR, "for an equilibrium"),
    Case(
        "Lipschitz",
        "x' = sqrt(abs(x)); on x <= 0; stable (0)",
        AtEquilibrium(Lyapunov(x**2, HERE, (), (Tangency((-x,), (), False),))),
        "for a Lipschitz field",
    ),
    Case("Hurwitz: criterion", "x' = x^3; stable (0)", LINEAR, "for the criterion"),
    Case(
        "Hurwitz: in the closure",
        "x' = -x; on x > 1; stable (0)",
        AtEquilibrium(Hurwitz(RIGHT)),
        "for an approach",
    ),
    Case("Hurwitz: conclusion", "x' = -x; unstable (0)", LINEAR, CONCLUSION),
    Case(
        "Approach: reach",
        "x' = -x; on x > 1; stable (0)",
        AtEquilibrium(Hurwitz(Approach(((ONE,),), ZERO))),
        "for definedness",
    ),
    Case(
        "Repelled: eigenvalue",
        "x' = -x^3; unstable (0)",
        AtEquilibrium(Repelled(HERE)),
        "for the criterion",
    ),
    Case(
        "Repelled: count",
        f"{ROTATION}; unstable (0, 0)",
        AtEquilibrium(Repelled(HERE, counted=True)),
        "for a contradiction",
    ),
    Case(
        "Repelled: interior",
        "x' = x; y' = -y; on x = 0; unstable (0, 0)",
        AtEquilibrium(Repelled(UP)),
        "for an approach",
    ),
    Case("Repelled: conclusion", "x' = x; stable (0)", AtEquilibrium(Repelled(HERE)), CONCLUSION),
    Case("Lyapunov: derivative", "x' = x; stable (0)", squared(), RATE),
    Case(
        "Lyapunov: strict minimum",
        "x' = y; y' = 0; stable (0, 0)",
        AtEquilibrium(Lyapunov(y**2, HERE, (), ())),
        "for the extremum",
    ),
    Case(
        "Lyapunov: on the closure",
        "x' = x; y' = -y; on y > 0; stable (0, 0)",
        AtEquilibrium(Lyapunov(y, UP, (), (Darboux(y, ">", -ONE),))),
        "for the extremum",
    ),
    Case("Lyapunov: in the closure", "x' = -x; on x > 1; stable (0)", squared(), "for an approach"),
    Case(
        "Lyapunov: attraction is given", "x' = 0; asymptotically stable (0)", squared(), CONCLUSION
    ),
    Case(
        "Lyapunov: attraction",
        "x' = 0; asymptotically stable (0)",
        AtEquilibrium(Lyapunov(x**2, HERE, (), (), (PhaseLine(),))),
        "for the limit set",
    ),
    Case(
        "Open: at the point",
        "x' = x - x^3; stable (0)",
        squared(Open(compare(x, ">", 1))),
        "for a neighbourhood",
    ),
    Case(
        "Open: strict",
        "x' = x^2; stable (0)",
        squared(Open(compare(x, "<="))),
        "for a neighbourhood",
    ),
    Case(
        "Leading: lower terms",
        "x' = x - x^3; stable (0)",
        squared(Leading(x**4 - x**2, (1,), 4, (0,))),
        "for no lower terms",
    ),
    Case(
        "Leading: definite",
        "x' = x; stable (0)",
        squared(Leading(-(x**2), (1,), 2, (0,))),
        "for a definite form",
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
        "for isolation",
    ),
    Case(
        "Chetaev: starts come near",
        "x' = -x; unstable (0)",
        AtEquilibrium(Chetaev(FALSE, RIGHT, (), (Impossible("start"),))),
        "for an approach",
    ),
    Case(
        "Chetaev: starts in the region",
        "x' = x^3; on x = 0; unstable (0)",
        AtEquilibrium(Chetaev(compare(x, ">"), RIGHT, (), DRIVEN_OFF)),
        "for an approach",
    ),
    Case(
        "Chetaev: staying is not tending",
        f"{ROTATION}; unstable (0, 0)",
        AtEquilibrium(Chetaev(compare(y, ">"), UP, (), KEEPS_AWAY)),
        "for a contradiction",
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
        "for the rate",
    ),
    Case(
        "FirstIntegral: minimum",
        "x' = x; y' = -y; center (0, 0)",
        AtEquilibrium(FirstIntegral(x * y, ())),
        "for the extremum",
    ),
    Case(
        "FirstIntegral: isolated",
        BLOCKED,
        AtEquilibrium(FirstIntegral(R2, ())),
        "for isolation",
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
        "for the criterion",
    ),
    Case(
        "Reversible: even part",
        "x' = -y + x^3; y' = x; center (0, 0)",
        AtEquilibrium(Reversible(0)),
        "for the symmetry",
    ),
    Case(
        "Reversible: odd part",
        "x' = -y; y' = x + y^3; center (0, 0)",
        AtEquilibrium(Reversible(0)),
        "for the symmetry",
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
        "for the criterion",
    ),
    Case(
        "ByCases: second",
        "parameters a; x' = a*x; stable (0)",
        AtEquilibrium(ByCases(compare(a, "<"), Hurwitz(HERE), Hurwitz(HERE))),
        "for the criterion",
    ),
)
def test_a_false_statement_fails_just_one_hypothesis(case: Case) -> None:
    assert_only_obstacle(case)


@each(
    Case("Hurwitz: analytic", KINK, LINEAR, "for an analytic field"),
    Case(
        "Repelled: analytic",
        "x' = x - 2*abs(x); on x > 0; unstable (0)",
        AtEquilibrium(Repelled(RIGHT)),
        "for an analytic field",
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
        "for definedness",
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
        "for definedness",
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
        "for smoothness",
    ),
    Case(
        "Leading: weights",
        "x' = x; stable (0)",
        squared(Leading(x**2, (0,), 2, (0,))),
        "out of range",
    ),
    Case("Isolated: smooth", KINK, squared(Isolated()), "for an analytic field"),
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
        "for smoothness",
    ),
    Case(
        "Reversible: analytic",
        "x' = -y; y' = x + abs(y); center (0, 0)",
        AtEquilibrium(Reversible(0)),
        "for an analytic field",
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
