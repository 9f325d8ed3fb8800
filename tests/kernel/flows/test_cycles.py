"""The rules that show a limit set to be a periodic orbit, or not to be one."""

from sympy import S

from lvproof.kernel.flows.bounds import Radial
from lvproof.kernel.flows.comparison import Monotone
from lvproof.kernel.flows.cycles import Dulac, Index, IsolatedPoint, LevelCurve, PoincareBendixson
from lvproof.kernel.flows.invariance import Darboux
from lvproof.kernel.flows.limits import Impossible, LaSalle, Settles
from lvproof.kernel.formulas import TRUE, compare, either
from lvproof.kernel.functions import Modulus
from tests.kernel.flows.support import (
    CONSTANT,
    ONE,
    R2,
    RING,
    ROTATION,
    SETTLED,
    TORUS,
    TORUS_ENERGY,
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
    z,
)

ORIGIN, EMPTY = (ZERO, ZERO), Impossible("limit")
CYLINDERS = f"{ROTATION}; z' = -z"
WELL, WELL_ENERGY = "x' = y; y' = x - x^3; periodic", 2 * y**2 - 2 * x**2 + x**4
IN_THE_WELL = Monotone(WELL_ENERGY), Radial(WELL_ENERGY, (1, 2), (0, 0)), Settles()
QUARTIC = x**4 + y**4
ROUGH = "x' = -y*sqrt(abs(y)); y' = x*sqrt(abs(y)); no cycles"
OUTSIDE = compare(R2, ">", S(3) / 4)


@each(
    Case("LevelCurve", f"{ROTATION}; periodic", (*trapped(R2, 2), LevelCurve((R2,), (ONE,), True))),
    Case(
        "LevelCurve: in the limit",
        f"{CYLINDERS}; asymptotically periodic",
        (
            *trapped(R2 + z**2, 3),
            LaSalle(z**2),
            LaSalle(R2),
            LevelCurve((R2, z), (ONE, ZERO), False),
        ),
    ),
    Case(
        "LevelCurve: a flat minimum",
        "x' = -y^3; y' = x^3; periodic",
        (*trapped(QUARTIC, 2), LevelCurve((QUARTIC,), (ONE,), True, (IsolatedPoint(ORIGIN, ()),))),
    ),
    Case(
        "PoincareBendixson",
        f"{RING}; asymptotically periodic",
        (*trapped((R2 - 1) ** 2, 2), PoincareBendixson()),
    ),
    Case("Dulac", "x' = y; y' = -x - y; no cycles", (Dulac(-ONE, TRUE), EMPTY)),
    Case(
        "Dulac: a divergence with zeros",
        "x' = y; y' = -x - x^2*y; no cycles",
        (Dulac(-ONE, TRUE, 2), EMPTY),
    ),
    Case(
        "Dulac: a disc",
        f"{RING}; on x^2 + y^2 < 1/2; no cycles",
        (Dulac(ONE, compare(R2, "<", ONE / 2)), EMPTY),
    ),
    Case(
        "Index: a sink on the edge",
        "x' = -x; y' = -y; on y >= 0; no cycles",
        (Index(compare(y, ">=")), EMPTY),
    ),
    Case("Index", "x' = x; y' = -y; no cycles", (Index(TRUE), EMPTY)),
)
def test_a_true_statement_is_proved(case: Case) -> None:
    assert_accepted(case)


@each(
    Case(
        "LevelCurve: enough functions",
        f"{TORUS}; periodic",
        (*trapped(TORUS_ENERGY, 4), LevelCurve((TORUS_ENERGY,), (ONE,), True)),
        "n − 1 functions",
    ),
    Case(
        "LevelCurve: conserved",
        "x' = -x; y' = -y; periodic",
        (*trapped(R2, 2), LevelCurve((R2,), (ONE,), True)),
        "for the rate",
    ),
    Case(
        "LevelCurve: no other equilibria",
        "x' = -x*y; y' = x^2; periodic",
        (*trapped(R2, 2), LevelCurve((R2,), (ONE,), True)),
        "for a critical point",
    ),
    Case(
        "LevelCurve: no saddle",
        WELL,
        (*IN_THE_WELL, LevelCurve((WELL_ENERGY,), (ONE,), True)),
        "for curvature",
    ),
    Case(
        "LevelCurve: weights that are not zero",
        WELL,
        (*IN_THE_WELL, LevelCurve((WELL_ENERGY,), (ZERO,), True)),
        "for curvature",
    ),
    Case(
        "LevelCurve: isolated point",
        WELL,
        (*IN_THE_WELL, LevelCurve((WELL_ENERGY,), (ONE,), True, (IsolatedPoint(ORIGIN, ()),))),
        "for isolation",
    ),
    Case(
        "LevelCurve: rank",
        f"{TORUS}; periodic",
        (
            *trapped(TORUS_ENERGY, 4),
            LevelCurve((TORUS_ENERGY, ZERO, ZERO), (ONE, ZERO, ZERO), True),
        ),
        "for a critical point",
    ),
    Case(
        "PoincareBendixson: planar",
        f"{TORUS}; on x^2 + y^2 = 1; asymptotically periodic",
        (Darboux(R2 - 1, "=", ZERO), *trapped(TORUS_ENERGY, 4), PoincareBendixson()),
        "about the plane",
    ),
    Case(
        "PoincareBendixson: equilibria",
        f"{WINDING}; asymptotically periodic",
        (*trapped((R2 - 1) ** 2, 2), PoincareBendixson()),
        "for the type of equilibria",
    ),
    Case("Dulac: planar", f"{CYLINDERS}; no cycles", (Dulac(-ONE, TRUE), EMPTY), "about the plane"),
    Case(
        "Dulac: no hole",
        f"{RING}; on x^2 + y^2 > 3/4; no cycles",
        (Dulac(-ONE, OUTSIDE), EMPTY),
        "for convexity",
    ),
    Case(
        "Dulac: holds the cycle",
        f"{RING}; no cycles",
        (Dulac(ONE, compare(R2, "<", ONE / 2)), EMPTY),
        "for the range",
    ),
    Case(
        "Dulac: smooth multiplier",
        f"{RING}; no cycles",
        (Dulac(-1 / R2, TRUE), EMPTY),
        "for smoothness",
    ),
    Case(
        "Dulac: smooth field",
        "let h = 1/(x^2 + y^2) - 1; x' = x*h - y; y' = y*h + x; no cycles",
        (Dulac(-ONE, TRUE), EMPTY),
        "for an analytic field",
    ),
    Case(
        "Dulac: one sign", f"{RING}; no cycles", (Dulac(ONE, TRUE, 2), EMPTY), "for the divergence"
    ),
    Case(
        "Dulac: almost nowhere zero",
        f"{ROTATION}; no cycles",
        (Dulac(ONE, TRUE, 2), EMPTY),
        "for the divergence",
    ),
    Case("Index: planar", f"{CYLINDERS}; no cycles", (Index(TRUE), EMPTY), "about the plane"),
    Case(
        "Index: saddles",
        f"{ROTATION}; no cycles",
        (Index(TRUE), EMPTY),
        "for the type of equilibria",
    ),
    Case(
        "Index: a real edge",
        f"{ROTATION}; no cycles",
        (Index(compare((x + 1) ** 2, ">=", x**2 + 2 * x + 1)), EMPTY),
        "for the type of equilibria",
    ),
    Case(
        "Index: no hole",
        f"{RING}; on x^2 + y^2 > 3/4; no cycles",
        (Index(OUTSIDE), EMPTY),
        "for convexity",
    ),
    Case(
        "Index: holds the cycle",
        f"{ROTATION}; no cycles",
        (Index(compare(x, ">", 1)), EMPTY),
        "for the range",
    ),
    Case(
        "Index: smooth field",
        "x' = -y/(x^2 + y^2); y' = x/(x^2 + y^2); no cycles",
        (Index(TRUE), EMPTY),
        "for an analytic field",
    ),
)
def test_a_false_statement_fails_just_one_hypothesis(case: Case) -> None:
    assert_only_obstacle(case)


@each(
    Case(
        "LevelCurve: settled",
        "x' = 1; y' = 0; periodic",
        (LevelCurve((y,), (ONE,), True),),
        SETTLED,
    ),
    Case(
        "LevelCurve: Lipschitz", ROUGH, (LevelCurve((R2,), (ONE,), True),), "for a Lipschitz field"
    ),
    Case(
        "LevelCurve: smooth",
        f"{ROTATION}; no cycles",
        (LevelCurve((Modulus(x),), (ONE,), False),),
        "for smoothness",
    ),
    Case(
        "LevelCurve: constant in the limit",
        f"{ROTATION}; no cycles",
        (LevelCurve((x,), (ONE,), False),),
        "for one level",
    ),
    Case(
        "LevelCurve: a constant point",
        WELL,
        (*IN_THE_WELL, LevelCurve((WELL_ENERGY,), (ONE,), True, (IsolatedPoint((x, y), ()),))),
        CONSTANT,
    ),
    Case(
        "PoincareBendixson: settled",
        "x' = 1; y' = 0; asymptotically periodic",
        (PoincareBendixson(),),
        SETTLED,
    ),
    Case("PoincareBendixson: Lipschitz", ROUGH, (PoincareBendixson(),), "for a Lipschitz field"),
    Case(
        "Dulac: one orbit",
        f"{ROTATION}; unbounded",
        (Settles(), Dulac(ONE, TRUE)),
        "known: OneOrbit",
    ),
    Case("Dulac: order", f"{ROTATION}; no cycles", (Dulac(ONE, TRUE, 99),), "too many derivatives"),
    Case(
        "Dulac: no puncture",
        f"{RING}; no cycles",
        (Dulac(-1 / R2, compare(R2, "!=")), EMPTY),
        "may not be convex",
    ),
    Case(
        "Dulac: no union",
        f"{RING}; no cycles",
        (Dulac(-1 / R2, either(compare(x**2, ">"), compare(y**2, ">"))), EMPTY),
        "may not be convex",
    ),
    Case(
        "Dulac: no equation of a circle",
        f"{RING}; on x^2 + y^2 = 1; no cycles",
        (Dulac(-ONE, compare(R2, "=", 1)), EMPTY),
        "for convexity",
    ),
    Case(
        "Index: one orbit",
        f"{ROTATION}; unbounded",
        (Settles(), Index(TRUE)),
        "known: OneOrbit",
    ),
)
def test_a_misapplied_rule_is_rejected(case: Case) -> None:
    assert_rejected(case)
