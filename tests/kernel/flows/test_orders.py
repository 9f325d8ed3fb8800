"""Ceilings, invasions, fluctuations, Metzler matrices, returns and named coordinates."""

from sympy import Rational, Symbol

from lvproof.kernel.flows.attractors import Attractor, Metzler
from lvproof.kernel.flows.bounds import Dominated
from lvproof.kernel.flows.cycles import NoReturn
from lvproof.kernel.flows.invariance import Darboux, Tangency
from lvproof.kernel.flows.limits import Settles, Touch
from lvproof.kernel.flows.nearby import Approach
from lvproof.kernel.flows.orders import Fluctuation
from lvproof.kernel.flows.permanence import Permanent
from lvproof.kernel.flows.script import Ceiling, Dissipative, Invades
from lvproof.kernel.flows.stability import Hurwitz
from lvproof.kernel.formulas import TRUE, both, compare
from lvproof.kernel.functions import Modulus
from lvproof.kernel.proving import AtEquilibrium, Symbolic
from tests.kernel.flows.support import (
    CONSTANT,
    ONE,
    R2,
    RATE,
    RING,
    ROTATION,
    SMOOTH,
    ZERO,
    Case,
    assert_accepted,
    assert_only_obstacle,
    assert_rejected,
    each,
    radial,
    trapped,
    x,
    x_0,
    y,
    z,
)

HERE, HALF, p = Approach(), Rational(1, 2), Symbol("p")
CONCLUSION = "does not give that conclusion"
EXTREMUM, LIMIT_SET = "for the extremum", "for the limit set"
PINNED = Ceiling(x, ZERO), Ceiling(-x, ZERO)
DAMPED = "x' = y; y' = -x - y"
IN_THE_RING = (
    Dissipative(R2, (Dominated(R2, (), ONE),)),
    radial(R2, 2),
    Settles(),
)
RISING = ((True, True), (True, True))


def square(*variables):
    """The solution stays in the unit cube, and so has a limit set."""
    faces = Tangency((*variables, *(1 - v for v in variables)), (), False)
    bounds = (Dominated(side * v, (), ONE) for v in variables for side in (1, -1))
    return faces, *bounds, Settles()


def two_stages(name, first, second, matrix, why="", *, start="x + y > 0", point=(ZERO, ZERO)):
    """That the total persists, which nothing but the invasion shows."""
    text = f"x' = {first}; y' = {second}; on 0 <= x <= 1, 0 <= y <= 1, {start}; persistent x + y"
    faces, *rest = square(x, y)
    kept = [compare(side, ">=") for v in (x, y) for side in (v, 1 - v)]
    if start == "x + y > 0":
        rest.insert(0, Darboux(x + y, ">", -3 * ONE))
        kept.append(compare(x + y, ">"))
    repellers = (Invades((x, y), matrix, point, ()),)
    return Case(
        name, text, Permanent(both(*kept), TRUE, (ONE, ONE), (faces, *rest), repellers), why
    )


def along_the_stable_line():
    """The total is positive and tends to 0, as y is negative."""
    line = (
        Tangency((), (x + 2 * y,), False),
        Darboux(x, ">", -3 * ONE),
        Tangency((1 - x,), (x + 2 * y,), False),
    )
    bounds = (Dominated(side * v, (), ONE) for v in (x, y) for side in (1, -1))
    kept = both(compare(x + 2 * y, "="), compare(x, ">"), compare(x, "<=", 1))
    repellers = (Invades((x, y), ((-ONE, 4 * ONE), (ONE, -ONE)), (ZERO, ZERO), ()),)
    return Case(
        "a member below 0",
        "x' = 4*y - x; y' = x - y; on x + 2*y = 0, 0 < x <= 1; persistent x + y",
        Permanent(kept, TRUE, (ONE, ONE), (*line, *bounds, Settles()), repellers),
        "for a sign",
    )


SPREADING = ((-ONE, 2 * (1 - x)), (2 * (1 - y), -ONE))
FADING = ((-ONE, (1 - x) / 2), ((1 - y) / 2, -ONE))
GROWING, DYING = ("2*y*(1 - x) - x", "2*x*(1 - y) - y"), ("y*(1 - x)/2 - x", "x*(1 - y)/2 - y")
FAILED_INVASIONS = (
    two_stages("below the threshold", *DYING, FADING, "for the criterion"),
    two_stages("another matrix", *DYING, SPREADING, RATE),
    two_stages("a start at 0", *GROWING, SPREADING, "for a sign", start="x = 0"),
    two_stages("another point", *DYING, FADING, LIMIT_SET, point=(-3 * ONE, -3 * ONE)),
    along_the_stable_line(),
)


@each(
    Case("a peak", "x' = -x; limit x = 0", (*trapped(x**2), *PINNED)),
    Case(
        "a descent",
        f"{DAMPED}; limit x = 0",
        (*trapped(R2, 2), Ceiling(R2, ZERO, (Touch(y),))),
    ),
    Case(
        "an attractor",
        "x' = -x^3; asymptotically stable (0)",
        AtEquilibrium(Attractor(HERE, (), (), PINNED)),
    ),
    Case(
        "an attractor from one side",
        "x' = -x^2; on x >= 0; asymptotically stable (0)",
        AtEquilibrium(Attractor(HERE, (), (Darboux(x, ">=", -x),), PINNED[:1])),
    ),
    Case(
        "a Metzler block",
        "parameters 0 < a < 1; x' = a*z - x; y' = x - y; z' = y - z; asymptotically stable "
        "(0, 0, 0)",
        AtEquilibrium(Metzler(HERE, (), (0,))),
    ),
    Case(
        "a small gain",
        "x' = 1 - x - y/2; y' = x - y; on 0 <= x <= 1, 0 <= y <= 1; converges",
        (*square(x, y), Fluctuation(((True, False), (True, True)))),
    ),
    Case("no return", f"{DAMPED}; limit y = 0", (*trapped(R2, 2), NoReturn(-ONE, TRUE))),
    two_stages("an invasion", *GROWING, SPREADING),
    Case(
        "a named point",
        "parameters a > 1; x' = x*(a - 1 - x); asymptotically stable (a - 1)",
        Symbolic(("p",), compare(p, ">"), AtEquilibrium(Hurwitz(HERE))),
    ),
)
def test_a_sound_plan_is_accepted(case):
    assert_accepted(case)


@each(
    Case(
        "a peak above the bound", f"{ROTATION}; limit x = 0", (*trapped(R2, 2), *PINNED), EXTREMUM
    ),
    Case(
        "a peak at a kink",
        f"{ROTATION}; limit x = 0",
        (*trapped(R2, 2), Ceiling(Modulus(x), ZERO)),
        SMOOTH,
    ),
    Case(
        "a moving bound",
        f"{ROTATION}; limit x = 0",
        (*trapped(R2, 2), Ceiling(ZERO, -(x**2))),
        CONSTANT,
    ),
    Case(
        "an inner script that falls short",
        f"{ROTATION}; limit x = 0",
        (*trapped(R2, 2), Ceiling(R2, ZERO, ())),
        "for one level",
    ),
    Case(
        "a function that rises",
        f"{ROTATION}; limit x = 0",
        (*trapped(R2, 2), *(Ceiling(s * x, ZERO, (Touch(y),)) for s in (1, -1))),
        RATE,
    ),
    Case(
        "a rate that is 0 only at the point",
        "x' = x; asymptotically stable (0)",
        AtEquilibrium(Attractor(HERE, (), (), PINNED)),
        EXTREMUM,
    ),
    Case(
        "one side left open",
        "x' = -x^2; asymptotically stable (0)",
        AtEquilibrium(Attractor(HERE, (), (), PINNED[:1])),
        LIMIT_SET,
    ),
    Case(
        "an attractor is not unstable",
        "x' = -x; unstable (0)",
        AtEquilibrium(Attractor(HERE, (), (), PINNED)),
        CONCLUSION,
    ),
    Case(
        "an attractor outside the region",
        "x' = -x; on x > 1; stable (0)",
        AtEquilibrium(Attractor(HERE, (), (), PINNED)),
        "for an approach",
    ),
    Case(
        "a negative feedback",
        "x' = -9*z - x; y' = x - y; z' = y - z; stable (0, 0, 0)",
        AtEquilibrium(Metzler(HERE, (), (0,))),
        "for the transfers",
    ),
    Case(
        "a minor below 0",
        "x' = 2*z - x; y' = x - y; z' = y - z; stable (0, 0, 0)",
        AtEquilibrium(Metzler(HERE, (), (0,))),
        "for a minor",
    ),
    Case(
        "an unstable block beside it",
        "x' = y/2 - x; y' = x - y; z' = z; stable (0, 0, 0)",
        AtEquilibrium(Metzler(HERE, (), (0,))),
        "for the criterion",
    ),
    Case("a wide box", f"{RING}; converges", (*IN_THE_RING, Fluctuation(RISING)), EXTREMUM),
    Case(
        "a large gain",
        f"{ROTATION}; converges",
        (*trapped(R2, 2), Fluctuation(((True, False), (True, True)))),
        LIMIT_SET,
    ),
    Case("too few slopes", f"{ROTATION}; converges", (*trapped(R2, 2), Fluctuation(())), "slope"),
    Case(
        "no divergence",
        f"{ROTATION}; limit y = 0",
        (*trapped(R2, 2), NoReturn(ONE, TRUE)),
        "for the divergence",
    ),
    Case(
        "a set that the solution leaves",
        f"{RING}; limit y = 0",
        (*IN_THE_RING, NoReturn(ONE, compare(R2, "<", Rational(1, 4)))),
        "for the range",
    ),
    Case(
        "a set with a hole",
        f"{RING}; on x^2 + y^2 = 1; limit y = 0",
        (Tangency((), (R2 - 1,), False), *IN_THE_RING, NoReturn(-ONE, compare(R2, ">", HALF))),
        "for convexity",
    ),
    Case(
        "three variables",
        f"{ROTATION}; z' = -z; limit y = 0",
        (*trapped(R2 + z**2, 3), NoReturn(-ONE, TRUE)),
        "about the plane",
    ),
    two_stages(
        "a stage that is never fed",
        "x*(1 - x)",
        "-y",
        ((1 - x, ZERO), (ZERO, -ONE)),
        "may not be irreducible",
    ),
    two_stages(
        "a pole on the limit set",
        "-x",
        "-y",
        ((-1 - 2 * y / x, 2 * ONE), (2 * ONE, -1 - 2 * x / y)),
        "for definedness",
    ),
    two_stages("a row too few", *DYING, SPREADING[:1], "not square"),
    two_stages("a moving point", *DYING, FADING, CONSTANT, point=(x, y)),
    Case(
        "a Metzler block is not unstable",
        "x' = -x; unstable (0)",
        AtEquilibrium(Metzler(HERE, (), (0,))),
        CONCLUSION,
    ),
    Case(
        "a Metzler block outside the region",
        "x' = -x; on x > 1; stable (0)",
        AtEquilibrium(Metzler(HERE, (), (0,))),
        "for an approach",
    ),
    Case(
        "a Metzler block at a kink",
        "x' = 2*abs(x) - x; stable (0)",
        AtEquilibrium(Metzler(HERE, (), (0,))),
        "for an analytic field",
    ),
    Case(
        "a ceiling that names the start",
        "x' = x; stable (0)",
        AtEquilibrium(Attractor(HERE, (), (), (Ceiling(x, x_0),))),
        "not declared",
    ),
    Case("a ceiling with no limit set", "x' = 1; limit x = 0", PINNED, "known: Settled"),
    Case(
        "a name too few",
        "x' = x; stable (0)",
        Symbolic((), TRUE, AtEquilibrium(Hurwitz(HERE))),
        "needs one name",
    ),
    Case(
        "a name like that of a function's value",
        "x' = x; stable (0)",
        Symbolic(("exp(x)",), TRUE, AtEquilibrium(Hurwitz(HERE))),
        "letters and digits",
    ),
    Case(
        "a name that is not new",
        "parameters a > 0; x' = x*(x - 2*a); stable (2*a)",
        Symbolic(("a",), TRUE, AtEquilibrium(Hurwitz(HERE))),
        "not new",
    ),
    Case(
        "a condition on the state",
        "x' = x; stable (0)",
        Symbolic(("p",), compare(x, ">"), AtEquilibrium(Hurwitz(HERE))),
        "not about the parameters",
    ),
)
def test_an_unsound_plan_is_rejected(case):
    assert_rejected(case)


@each(
    *FAILED_INVASIONS,
    Case(
        "a condition that the point fails",
        "parameters a > 0; x' = x*(a - 1 - x); asymptotically stable (a - 1)",
        Symbolic(("p",), compare(p, ">"), AtEquilibrium(Hurwitz(HERE))),
        "for the hypotheses",
    ),
    Case(
        "a point that is no equilibrium",
        "parameters a > 1; x' = x*(a - 1 - x); asymptotically stable (a)",
        Symbolic(("p",), compare(p, ">"), AtEquilibrium(Hurwitz(HERE))),
        "for an equilibrium",
    ),
)
def test_only_this_check_stands_before_a_wrong_verdict(case):
    assert_only_obstacle(case)
