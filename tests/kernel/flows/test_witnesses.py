"""The ways in which one solution refutes a statement about all of them."""

from fractions import Fraction

from sympy import S

from lvproof.kernel.flows.bounds import (
    Dominated,
)
from lvproof.kernel.flows.cycles import PoincareBendixson
from lvproof.kernel.flows.invariance import Darboux, Rest
from lvproof.kernel.flows.limits import (
    Extremum,
    Impossible,
    Settles,
)
from lvproof.kernel.flows.witnesses import Departure, Explicit, Misbehaves, Trajectory
from tests.kernel.flows.support import (
    CONTRADICTION,
    ONE,
    R2,
    ROTATION,
    ZERO,
    Case,
    assert_accepted,
    assert_only_obstacle,
    assert_rejected,
    each,
    radial,
    trapped,
    x,
    y,
)

START = "for the start"
STEP = Fraction(1)
RISES = "x' = 1; on x = 0; always x >= 0"
# Not a solution: its first part rises from 0 to 1, yet its slope in time x is 0 where y = x.
TWO_FACED = x + x * (1 - x) * (2 * y - 1 - 4 * (x - y)), x
EMPTY = Impossible("limit")
ON_THE_CIRCLE = Darboux(R2 - 1, "=", ZERO), *trapped(R2, 2), PoincareBendixson()


@each(
    Case("Departure: at the start", "x' = 1; always x > 0", Departure((ZERO,), 0)),
    Case("Departure: at once", "x' = 1; invariant x^3 <= 0", Departure((ZERO,), 3)),
    Case(
        "Trajectory",
        "x' = 1; on x = 0; while x < 3; always x < 1",
        Trajectory((ZERO,), (STEP, STEP)),
    ),
    Case("Explicit", "x' = 2*sqrt(x); on x > 0; always x < 2", Explicit(((x + 1) ** 2,), ONE)),
    Case("Explicit: one of several", "x' = 2*sqrt(x); invariant x = 0", Explicit((x**2,), ONE)),
    Case(
        "Misbehaves: always",
        "x' = 1; invariant x^2 < 1",
        Misbehaves((ZERO,), (Dominated(x**2, (), ONE), radial(x**2), Settles(), Extremum(x, None))),
    ),
    Case(
        "Misbehaves: bounded",
        "x' = 1; bounded",
        Misbehaves((ZERO,), (Settles(), Extremum(x, None))),
    ),
    Case("Misbehaves: unbounded", "x' = x; unbounded", Misbehaves((ZERO,), (Rest(),))),
    Case("Misbehaves: periodic", "x' = 1; periodic", Misbehaves((ZERO,), (Extremum(x, None),))),
    Case("Misbehaves: limit", "x' = 0; limit x = 0", Misbehaves((ONE,), (Rest(), EMPTY))),
    Case(
        "Misbehaves: infinite limit",
        "x' = 0; limit x = infinity",
        Misbehaves((ONE,), (Rest(), EMPTY)),
    ),
    Case(
        "Misbehaves: globally stable",
        "x' = x^2 - x; globally stable (0)",
        Misbehaves((ONE,), (Rest(), EMPTY)),
    ),
    Case("Misbehaves: no cycles", f"{ROTATION}; no cycles", Misbehaves((ONE, ZERO), ON_THE_CIRCLE)),
)
def test_a_false_statement_is_refuted(case: Case) -> None:
    assert_accepted(case)


@each(
    Case("Departure: start", RISES, Departure((-ONE,), 0), START),
    Case(
        "Departure: while at the start",
        "x' = 1; while x > 0; always x > 0",
        Departure((ZERO,), 0),
        START,
    ),
    Case("Departure: fails there", RISES, Departure((ZERO,), 0), "for the failure"),
    Case("Departure: forwards", RISES, Departure((ZERO,), 1), "for the failure"),
    Case(
        "Departure: while",
        "x' = 1; while x <= 0; invariant x <= 0",
        Departure((ZERO,), 1),
        "for the failure",
    ),
    Case(
        "Departure: analytic", "x' = -1 - sqrt(x); invariant x >= 0", Departure((ZERO,), 1), START
    ),
    Case("Trajectory: start", RISES, Trajectory((S(-3),), (STEP,)), START),
    Case("Explicit: start", RISES, Explicit((x - 2,), ONE), START),
    Case("Explicit: solves", RISES, Explicit((-x,), ONE), "for a solution"),
    Case(
        "Explicit: no pole",
        "x' = x^2; invariant x > 0",
        Explicit((1 / (1 - x),), S(2)),
        "for a solution",
    ),
    Case(
        "Explicit: the field is defined",
        "x' = x/x; invariant x < 0",
        Explicit((x - 1,), S(2)),
        "for a solution",
    ),
    Case(
        "Explicit: while",
        "x' = 1; while x < 1; on x = 0; always x < 1",
        Explicit((x,), S(2)),
        "for a solution",
    ),
    Case("Explicit: breaks", RISES, Explicit((x,), ONE), "for the failure"),
    Case("Explicit: forwards", RISES, Explicit((x,), -ONE), "for the failure"),
    Case("Misbehaves: start", "x' = x; on x > 0; unbounded", Misbehaves((ZERO,), (Rest(),)), START),
    Case(
        "Misbehaves: bounded",
        "x' = 1; unbounded",
        Misbehaves((ZERO,), ()),
        "known: Above",
    ),
    Case(
        "Misbehaves: a cycle moves",
        "x' = 0; no cycles",
        Misbehaves((ZERO,), (Rest(),)),
        "for the limit set",
    ),
    Case(
        "Misbehaves: a cycle in the region",
        f"{ROTATION}; on x > 0; no cycles",
        Misbehaves((ONE, ZERO), ON_THE_CIRCLE),
        "for the limit set",
    ),
)
def test_a_true_statement_fails_just_one_hypothesis(case: Case) -> None:
    assert_only_obstacle(case)


@each(
    Case("Departure: statement", "x' = 0; bounded", Departure((ZERO,), 0), "refutes only"),
    Case("Departure: numbers", RISES, Departure((x,), 0), "not a real number"),
    Case("Trajectory: breaks", RISES, Trajectory((ZERO,), (STEP,)), "does not break"),
    Case("Trajectory: no steps", RISES, Trajectory((ZERO,), ()), "does not break"),
    Case("Trajectory: forwards", RISES, Trajectory((ZERO,), (-STEP,)), "must be positive"),
    Case(
        "Trajectory: while within a step",
        "x' = 1; on x = 0; while x != 1; always x < 1",
        Trajectory((ZERO,), (2 * STEP,)),
        "on the way",
    ),
    Case(
        "Trajectory: blow-up",
        "x' = x^2; invariant x > 0",
        Trajectory((ONE,), (2 * STEP,)),
        "too long",
    ),
    Case(
        "Trajectory: a cancelled pole",
        "x' = x/x; invariant x < 0",
        Trajectory((-ONE,), (2 * STEP,)),
        "too long",
    ),
    Case(
        "Explicit: time alone",
        "x' = 0; y' = 1; invariant x = 0",
        Explicit(TWO_FACED, ONE),
        "more than time",
    ),
    Case("Explicit: coordinates", RISES, Explicit((x, x), ONE), "number of coordinates"),
    Case("Misbehaves: contradiction", "x' = 0; bounded", Misbehaves((ZERO,), ()), CONTRADICTION),
    Case(
        "Misbehaves: while",
        "x' = 1; while x < 1; invariant x < 1",
        Misbehaves((ZERO,), ()),
        "cannot refute",
    ),
    Case(
        "Misbehaves: a local statement",
        "x' = -x; stable (0)",
        Misbehaves((ONE,), ()),
        "cannot refute",
    ),
    Case(
        "Misbehaves: a derivative that may exist",
        "x' = 0; limit dt(abs(x)^2) = 0",
        Misbehaves((ZERO,), (Rest(), EMPTY)),
        "may not exist",
    ),
)
def test_a_misapplied_refutation_is_rejected(case: Case) -> None:
    assert_rejected(case)
