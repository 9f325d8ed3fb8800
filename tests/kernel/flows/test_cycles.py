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
        "is 0.",
    ),
    Case(
        "LevelCurve: no other equilibria",
        "x' = -x*y; y' = x^2; periodic",
        (*trapped(R2, 2), LevelCurve((R2,), (ONE,), True)),
        "only at critical points",
    ),
    Case(
        "LevelCurve: no saddle",
        WELL,
        (*IN_THE_WELL, LevelCurve((WELL_ENERGY,), (ONE,), True)),
        "second derivative",
    ),
    Case(
        "LevelCurve: weights that are not zero",
        WELL,
        (*IN_THE_WELL, LevelCurve((WELL_ENERGY,), (ZERO,), True)),
        "second derivative",
    ),
    Case(
        "LevelCurve: isolated point",
        WELL,
        (*IN_THE_WELL, LevelCurve((WELL_ENERGY,), (ONE,), True, (IsolatedPoint(ORIGIN, ()),))),
        "is alone in its level set",
    ),
    Case(
        "LevelCurve: rank",
        f"{TORUS}; periodic",
        (
            *trapped(TORUS_ENERGY, 4),
            LevelCurve((TORUS_ENERGY, ZERO, ZERO), (ONE, ZERO, ZERO), True),
        ),
        "gradients of",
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
        "a sink or a source",
    ),
    Case("Dulac: planar", f"{CYLINDERS}; no cycles", (Dulac(-ONE, TRUE), EMPTY), "about the plane"),
    Case(
        "Dulac: no hole",
        f"{RING}; on x^2 + y^2 > 3/4; no cycles",
        (Dulac(-ONE, OUTSIDE), EMPTY),
        "is convex",
    ),
    Case(
        "Dulac: holds the cycle",
        f"{RING}; no cycles",
        (Dulac(ONE, compare(R2, "<", ONE / 2)), EMPTY),
        "A cycle would lie",
    ),
    Case(
        "Dulac: smooth multiplier",
        f"{RING}; no cycles",
        (Dulac(-1 / R2, TRUE), EMPTY),
        "is smooth there",
    ),
    Case(
        "Dulac: smooth field",
        "let h = 1/(x^2 + y^2) - 1; x' = x*h - y; y' = y*h + x; no cycles",
        (Dulac(-ONE, TRUE), EMPTY),
        "The field is smooth there",
    ),
    Case(
        "Dulac: one sign", f"{RING}; no cycles", (Dulac(ONE, TRUE, 2), EMPTY), "the divergence is"
    ),
    Case(
        "Dulac: almost nowhere zero",
        f"{ROTATION}; no cycles",
        (Dulac(ONE, TRUE, 2), EMPTY),
        "the divergence is",
    ),
    Case("Index: planar", f"{CYLINDERS}; no cycles", (Index(TRUE), EMPTY), "about the plane"),
    Case("Index: saddles", f"{ROTATION}; no cycles", (Index(TRUE), EMPTY), "is a saddle"),
    Case(
        "Index: a real edge",
        f"{ROTATION}; no cycles",
        (Index(compare((x + 1) ** 2, ">=", x**2 + 2 * x + 1)), EMPTY),
        "is a saddle",
    ),
    Case(
        "Index: no hole",
        f"{RING}; on x^2 + y^2 > 3/4; no cycles",
        (Index(OUTSIDE), EMPTY),
        "is convex",
    ),
    Case(
        "Index: holds the cycle",
        f"{ROTATION}; no cycles",
        (Index(compare(x, ">", 1)), EMPTY),
        "A cycle would lie",
    ),
    Case(
        "Index: smooth field",
        "x' = -y/(x^2 + y^2); y' = x/(x^2 + y^2); no cycles",
        (Index(TRUE), EMPTY),
        "The field is smooth there",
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
    Case("LevelCurve: Lipschitz", ROUGH, (LevelCurve((R2,), (ONE,), True),), "field is Lipschitz"),
    Case(
        "LevelCurve: smooth",
        f"{ROTATION}; no cycles",
        (LevelCurve((Modulus(x),), (ONE,), False),),
        "smooth on the limit set",
    ),
    Case(
        "LevelCurve: constant in the limit",
        f"{ROTATION}; no cycles",
        (LevelCurve((x,), (ONE,), False),),
        "is 0 on the limit set",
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
    Case("PoincareBendixson: Lipschitz", ROUGH, (PoincareBendixson(),), "field is Lipschitz"),
    Case(
        "Dulac: one orbit",
        f"{ROTATION}; unbounded",
        (Settles(), Dulac(ONE, TRUE)),
        "not known to be a periodic orbit",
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
        "is convex",
    ),
    Case(
        "Index: one orbit",
        f"{ROTATION}; unbounded",
        (Settles(), Index(TRUE)),
        "not known to be a periodic orbit",
    ),
)
def test_a_misapplied_rule_is_rejected(case: Case) -> None:
    assert_rejected(case)
