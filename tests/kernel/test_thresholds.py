"""Reproduction numbers and bifurcations: each hypothesis in turn is the only one to fail."""

import pytest
from sympy import S, Symbol

from lvproof.kernel.check import replay
from lvproof.kernel.context import Unproved
from lvproof.kernel.errors import Rejected
from lvproof.kernel.record import Role
from lvproof.kernel.thresholds.bifurcations import CentreManifold
from lvproof.kernel.thresholds.reproduction import NextGeneration
from lvproof.kernel.thresholds.rules import Unmet
from lvproof.search.decide import decide
from tests.kernel.support import claim_of, disprove, prove


def number(y="2*x*y - y", z="y - z", new="y: 2*x*y, z: 0", at="(1, 0, 0)", value="2"):
    return (
        f"x' = (1 - x)*(1 + y) | y' = {y} | z' = {z} | infections {new} | claim c"
        f" | reproduction number at {at} = {value}"
    )


def branching(equations, kind, on=""):
    origin = ", ".join(["0"] * equations.count("' ="))
    region = f" | on {on}" if on else ""
    return (
        f"parameters p | {equations} | claim c | assume p = 0{region} | {kind} at ({origin}) in p"
    )


def zeros(text):
    model = claim_of(text).model
    return [0] * len(model.parameters + model.variables)


def spiral(growth="p", cubic="-1", more=""):
    radial = f"({growth} + ({cubic})*(x^2 + y^2))"
    return f"x' = x*{radial} - y | y' = y*{radial} + x{more}"


R0, PLAIN, TURNING = NextGeneration(), CentreManifold(), CentreManifold(square=S.One)
ON_A_FACE = CentreManifold(face=(0,))
FORWARD, BACKWARD = "forward transcritical", "backward transcritical"
LOGISTIC = "x' = x*(p - x)"

TRUE = [
    (number(), R0),
    (number("4*z - y", "y - z", "y: 4*z, z: y"), R0),
    (branching("x' = p - x^2 | y' = y", "fold"), PLAIN),
    # The real eigenvalues ±1 make a Hurwitz minor vanish, and are not on the axis.
    (branching("x' = p - x^2 | y' = z | z' = y", "fold"), PLAIN),
    (branching("x' = p^2 - x^2", "transcritical"), PLAIN),
    (branching(LOGISTIC, FORWARD, "x > 0"), ON_A_FACE),
    (branching(LOGISTIC, BACKWARD, "x < 0"), ON_A_FACE),
    (branching("x' = p^2 - x^2 | y' = p - y", FORWARD, "x > 0, y > 0"), PLAIN),
    (
        branching(f"{LOGISTIC} | y' = -y", FORWARD, "x > 0, y >= 0"),
        CentreManifold(face=(0, 1), common_face=(1,)),
    ),
    (branching("x' = p*x - x^3", "supercritical pitchfork"), PLAIN),
    (branching("x' = p*x - x^3 + x*y | y' = 2*x^2 - y", "subcritical pitchfork"), PLAIN),
    (branching(spiral(), "supercritical hopf"), TURNING),
    (branching(spiral("p + z", more=" | z' = 2*(x^2 + y^2) - z"), "subcritical hopf"), TURNING),
]
FALSE = [
    (number(at="(2, 0, 0)", value="4"), R0, Role.EQUILIBRIUM),
    (number(value="2 + 0/0"), R0, Role.DEFINED),
    (number("2*x*y - y", "1 + y - z", at="(1, 0, 1)"), R0, Role.UNINFECTED),
    (number(new="y: 2*x*y + 0/y, z: 0"), R0, Role.ANALYTIC),
    (number(new="y: 2*x*y, z: -y"), R0, Role.INFECTIONS),
    (number(z="-y - z"), R0, Role.TRANSFERS),
    (number(z="y + z"), R0, Role.REMOVAL),
    (number("2*x*y + y", "z", value="0"), R0, Role.REMOVAL),
    (number(value="3"), R0, Role.EIGENVALUE),
    (number(value="0"), R0, Role.DOMINANT),
    (number("4*z - y", "y - z", "y: 4*z, z: y", value="-2"), R0, Role.DOMINANT),
    (branching("x' = 1 + p - x^2", "fold"), PLAIN, Role.EQUILIBRIUM),
    (branching("x' = p + x - x^2", "fold"), PLAIN, Role.SINGULAR),
    (branching("x' = p - x^2 | y' = z | z' = -y", "fold"), PLAIN, Role.AXIS),
    (branching("x' = y | y' = p - x^2", "fold"), PLAIN, Role.AXIS),
    (branching("x' = p^2 - x^2", "fold"), PLAIN, Role.PUSH),
    (branching("x' = p - x^3", "fold"), PLAIN, Role.QUADRATIC),
    (branching("x' = p + p*x - x^2", "transcritical"), PLAIN, Role.PUSH),
    (branching("x' = p*x - x^3", "transcritical"), PLAIN, Role.QUADRATIC),
    (branching("x' = (x - p)^2", "transcritical"), PLAIN, Role.BRANCHES),
    (branching("x' = x*(p - y - x) | y' = p - y", "transcritical"), PLAIN, Role.BRANCHES),
    (branching(LOGISTIC, BACKWARD, "x > 0"), ON_A_FACE, Role.DIRECTION),
    (branching(LOGISTIC, FORWARD, "x >= 0"), ON_A_FACE, Role.DIRECTION),
    (branching(LOGISTIC, FORWARD, "x != 0"), ON_A_FACE, Role.DIRECTION),
    (branching(LOGISTIC, FORWARD, "x > 1"), ON_A_FACE, Role.DIRECTION),
    (branching("x' = p^2 - x^2", FORWARD, "x > 0"), PLAIN, Role.DIRECTION),
    (branching("x' = p + p*x - x^3", "pitchfork"), PLAIN, Role.PUSH),
    (branching("x' = p*x + x^2 - x^3", "pitchfork"), PLAIN, Role.QUADRATIC),
    (branching("x' = p^2*x - x^3", "pitchfork"), PLAIN, Role.MIXED),
    (branching("x' = p*x - x^5", "pitchfork"), PLAIN, Role.CUBIC),
    (branching("x' = p*x + x^3", "supercritical pitchfork"), PLAIN, Role.CUBIC),
    (branching("x' = p*x + y | y' = p*y", "hopf"), TURNING, Role.SINGULAR),
    (branching(spiral(more=" | z' = 3*w | w' = -3*z"), "hopf"), TURNING, Role.AXIS),
    (branching(spiral("p + 1"), "hopf"), TURNING, Role.AXIS),
    (branching(spiral("p^3"), "hopf"), TURNING, Role.CROSSING),
    (branching(spiral("p - z", more=" | z' = p - z"), "hopf"), TURNING, Role.CROSSING),
    (branching(spiral(), "subcritical hopf"), TURNING, Role.LYAPUNOV),
    (branching(spiral(cubic="0"), "supercritical hopf"), TURNING, Role.LYAPUNOV),
]
# False statements, which a wrong choice in the plan or a rough field would let through.
UNCHECKED = [
    (number(y="2*x*y - y + abs(z)"), R0, Role.ANALYTIC),
    (branching("x' = p - x^2 + abs(x)^3", "fold"), PLAIN, Role.ANALYTIC),
    (branching("x' = p - x^2 + x*abs(p)", "fold"), PLAIN, Role.ANALYTIC),
    (branching("x' = p - x^2 + x*sqrt(p)", "fold"), PLAIN, Role.ANALYTIC),
    (
        branching("x' = p - x^3 + p*x^2", "fold"),
        CentreManifold(solved=((Symbol("p"), S.One),)),
        Role.HYPOTHESES,
    ),
    (branching("x' = p - x^3 | y' = -y", "fold"), CentreManifold(pivot=1), Role.PIVOT),
    (branching(spiral(), "subcritical hopf"), CentreManifold(square=S(4)), Role.EIGENVALUE),
    (
        branching(spiral(more=" | z' = w | w' = z"), "subcritical hopf"),
        CentreManifold(pivot=2, square=S.NegativeOne),
        Role.EIGENVALUE,
    ),
    # The face is invariant only at the bifurcation.
    (branching("x' = x*(p - x) + p^3", BACKWARD, "x < 0"), ON_A_FACE, Role.STAYS),
    (
        branching(f"{LOGISTIC} | y' = -y - x^2", FORWARD, "x > 0, y >= 0"),
        CentreManifold(face=(0, 1), common_face=(1,)),
        Role.STAYS,
    ),
    (branching(f"{LOGISTIC} | y' = -y", FORWARD), CentreManifold(face=(1,)), Role.ISOLATED),
    (
        branching(LOGISTIC, FORWARD, "x > 0"),
        CentreManifold(face=(0,), common_face=(0,)),
        Role.ISOLATED,
    ),
    # The branch that is tangent to the edge is in the region too.
    (branching("x' = (x - p^2)*(p - x)", FORWARD, "x > 0"), PLAIN, Role.DIRECTION),
]


@pytest.mark.parametrize(("text", "rule"), TRUE)
def test_a_true_statement_is_proved_and_not_refuted(text, rule):
    assert prove(text, *zeros(text), by=rule) == "proved"
    with pytest.raises(Rejected):
        disprove(text, Unmet(rule), *[0] * len(claim_of(text).model.parameters))


@pytest.mark.parametrize(("text", "rule", "role"), FALSE + UNCHECKED)
def test_each_hypothesis_is_checked(text, rule, role):
    with pytest.raises(Unproved) as failure:
        prove(text, *zeros(text), by=rule)
    assert failure.value.check.role is role


@pytest.mark.parametrize(
    ("text", "verdict"),
    [*((text, "proved") for text, _ in TRUE), *((text, "refuted") for text, *_ in FALSE)],
)
def test_search_finds_a_certificate_that_replays(text, verdict):
    outcome = decide(claim_of(text), seconds=20)
    assert outcome.verdict == verdict
    assert replay(claim_of(text), outcome.certificate).verdict == verdict


def test_a_wrong_choice_refutes_nothing():
    with pytest.raises(Unproved):
        disprove(branching(spiral(), "hopf"), Unmet(CentreManifold(square=S(4))), 0)


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        (number(), PLAIN),
        (branching("x' = p - x^2", "fold"), R0),
        (branching("x' = p - x^2", "fold"), CentreManifold(pivot=-1)),
        (branching("x' = p - x^2", "fold"), CentreManifold(square=Symbol("x"))),
        (branching(LOGISTIC, FORWARD, "x > 0"), CentreManifold(face=(-1,))),
    ],
)
def test_a_plan_that_does_not_fit_is_rejected(text, rule):
    with pytest.raises(Rejected):
        prove(text, *zeros(text), by=rule)


def test_the_point_and_the_region_stay_while_the_parameter_moves():
    text = "parameters k | let m = k | x' = (x - m)*(1 - x) | claim c | assume k = 1 | on x > k | "
    assert decide(claim_of(text + f"{FORWARD} at (k) in k"), seconds=20).verdict == "proved"
    assert decide(claim_of(text + "fold at (k) in k"), seconds=20).verdict == "refuted"
