"""For each hypothesis of the rules that count cycles, a system that fails that one."""

import pytest
from sympy import Rational, S, symbols

from lvproof.kernel.citing import Citation
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.cycles import PoincareBendixson
from lvproof.kernel.flows.earlier import Cite
from lvproof.kernel.flows.limits import Settles
from lvproof.kernel.flows.oscillators import Damped, NoSource
from lvproof.kernel.formulas import FALSE, TRUE, both, compare, either
from lvproof.kernel.functions import Modulus
from lvproof.kernel.orbits.counting import (
    Confined,
    CyclesCounted,
    CyclesMiscounted,
    Witness,
    Witnessed,
)
from lvproof.kernel.orbits.homes import Lienard, Oval, Ring, Strip, Zhang
from lvproof.kernel.tallies import CountByCases
from lvproof.search.flows.guesses.discovery import antiderivative
from tests.exposition.support import results_of, told, unproved
from tests.kernel.flows.support import Case, assert_accepted, assert_only_obstacle, each
from tests.kernel.test_counting import setting

x, y, a = symbols("x y a")
O, R2, HALF = (S.Zero, S.Zero), x**2 + y**2, Rational(1, 2)  # noqa: E741
ORIGIN, PLANE = both(compare(x, "="), compare(y, "=")), Strip(0)
ROTATION = "x' = -y\ny' = x"


def radial(growth, turn="1"):
    return f"let s = x^2 + y^2\nx' = x*({growth}) - y*({turn})\ny' = y*({growth}) + x*({turn})"


def lienard(damping, force="x", drag="0"):
    return f"x' = y\ny' = -({damping})*y - ({force}) - ({drag})*y^2"


def bound(equations, home, region=""):
    return home.bound(*setting(equations, f"{region}\n at most 1 cycle"), TRUE)


VAN_DER_POL, ONE_RING, TWO_RINGS = lienard("x^2 - 1"), radial("1 - s"), radial("(s - 1)*(4 - s)")
PREDATION = "x' = x*(1 - x/4) - x*y/(1 + x)\ny' = y*(x/(1 + x) - 1/2)"
# The averaged damping has two positive zeros, so there are two cycles.
QUARTIC = lienard("(5*x^4 - 15*x^2 + 4)/10")


@pytest.mark.parametrize(
    ("equations", "home", "most"),
    [
        (ONE_RING, Oval(R2 - 1, O), 1),
        (radial("1 - s", "1 - x"), Oval(R2 - 1, O, (S.One, S.Zero)), 0),
        (ONE_RING, Ring(O, TRUE, ORIGIN, -1 / R2), 1),
        (radial("-s"), Ring(O, TRUE, FALSE, -S.One, 2), 0),
        (VAN_DER_POL, Zhang(PLANE), 1),
        (lienard("1 - x^2"), Zhang(PLANE, backwards=True), 1),
        (PREDATION, Zhang(Strip(0, S.Zero), y), 1),
        (lienard("x^2 - 1", "x + x^3"), Lienard(PLANE, S.Zero), 1),
    ],
)
def test_a_home_gives_its_bound(equations, home, most):
    assert bound(equations, home) == most


BAND = both(compare(R2, ">", Rational(9, 10)), compare(R2, "<", Rational(11, 10)))
OTHER_BAND = both(compare(R2, ">", Rational(39, 10)), compare(R2, "<", Rational(41, 10)))
# Each fails first at the hypothesis named.
TOO_SMALL = {
    "an oval with two turns": (TWO_RINGS, Oval((R2 - 1) * (R2 - 4), O), "convexity"),
    "an oval with a pole": (TWO_RINGS, Oval((R2 - 1) * (R2 - 4) / (R2 - 2), O), "smoothness"),
    "a gap off the oval": (ONE_RING, Oval(R2 - 1, O, O), "failure"),
    "a gap that is none": (ONE_RING, Oval(R2 - 1, O, (S.One, S.Zero)), "failure"),
    "a rest that ends": (
        radial("1 - s", "sqrt(abs(1 - x))^(1/2)"),
        Oval(R2 - 1, O, (S.One, S.Zero)),
        "Lipschitz",
    ),
    "a cylinder": (f"{ROTATION}\nz' = 0", Oval(R2 - 1, (*O, S.Zero)), "the plane"),
    "a moving centre": (
        TWO_RINGS,
        Oval((R2 - 1) * (R2 - 4), (x * (6 - 2 * R2), y * (6 - 2 * R2))),
        "constant",
    ),
    "a divergence of both signs": (TWO_RINGS, Ring(O, TRUE, ORIGIN, 1 / R2, 1), "divergence"),
    "no divergence": (ROTATION, Ring(O, TRUE, ORIGIN, S.One), "isolation"),
    "a multiplier with a kink": (
        TWO_RINGS,
        Ring(O, TRUE, ORIGIN, (5 - 2 * R2) / (R2 * Modulus(5 - 2 * R2)), 2),
        "smoothness",
    ),
    "a field with a pole": (radial("-1/s + 1"), Ring(O, TRUE, FALSE, S.One), "analytic"),
    "a set without its centre": (ONE_RING, Ring(O, compare(R2, ">"), FALSE, -1 / R2), "convexity"),
    "two bands": (TWO_RINGS, Ring(O, either(BAND, OTHER_BAND), FALSE, 5 - 2 * R2), "convexity"),
    "two holes": (
        TWO_RINGS,
        Ring(
            O,
            compare(R2, "<", Rational(41, 10)),
            either(
                compare(R2, "<=", Rational(9, 10)),
                both(compare(R2, ">=", Rational(11, 10)), compare(R2, "<=", Rational(39, 10))),
            ),
            5 - 2 * R2,
        ),
        "convexity",
    ),
    "a ratio that falls": (lienard("-(5*x^4 - 15*x^2 + 4)/10"), Zhang(PLANE), "the rate"),
    "no damping": (ROTATION, Zhang(PLANE), "a sign"),
    "many rests": (lienard("-cos(x)", "sin(x)"), Zhang(PLANE), "type"),
    "two strips": (lienard("(x^2 - 4)^2 - 1", "x - 4/x"), Zhang(PLANE), "smoothness"),
    "a factor with x": (VAN_DER_POL, Zhang(PLANE, x), "other variable"),
    "a factor that leaves y": (VAN_DER_POL, Zhang(PLANE, 1 + y**2), "degree"),
    "a cubic in y": (lienard("(y^2 - 1)*(y^2 - 4)"), Zhang(PLANE), "degree"),
    "a moving strip": (QUARTIC, Zhang(Strip(0, x - 1 - y**2)), "constant"),
    "damping with two zeros": (QUARTIC, Lienard(PLANE, S.Zero), "a sign"),
    "no damping at all": (ROTATION, Lienard(PLANE, S.Zero), "a sign"),
    "odd damping": (lienard("x"), Lienard(PLANE, S.Zero), "symmetry"),
    "an even part of the force": (
        lienard("x^2 - 1", "x + x^2"),
        Lienard(PLANE, S.Zero),
        "symmetry",
    ),
    "even drag": (lienard("x^2 - 1", "x", "1"), Lienard(PLANE, S.Zero), "symmetry"),
    "a force with two wells": (lienard("x^2 - 9/10", "x^3 - x"), Lienard(PLANE, S.Zero), "type"),
    "a strip to one side": (QUARTIC, Lienard(Strip(0, None, S.Zero), S.Zero), "range"),
    "a force with a pole": (lienard("x^2 - 1", "1/x"), Lienard(PLANE, S.Zero), "smoothness"),
}


@pytest.mark.parametrize("name", TOO_SMALL)
def test_a_home_checks_each_hypothesis(name):
    equations, home, complaint = TOO_SMALL[name]
    with pytest.raises(Rejected, match=complaint):
        bound(equations, home)


def case(name, equations, statement, script, complaint=""):
    return Case(name, "; ".join([*equations.split("\n"), statement]), script, complaint)


def test_damping_bounds_every_solution():
    assert_accepted(case("", VAN_DER_POL, "bounded", (Damped(0, S(2)),)))


@each(
    case("pushed out", lienard("1", "-x"), "bounded", (Damped(0, S.One),), "a sign"),
    case("pumped", lienard("-1"), "bounded", (Damped(0, S.One),), "divergence"),
    case("fading", lienard("(x^2 - 4)/(1 + x^2)^2"), "bounded", (Damped(0, S(3)),), "the rate"),
    case("dragged", lienard("1", "x", "-1"), "bounded", (Damped(0, S.One),), "lower terms"),
    case("a pole", lienard("1", "x + 1/x^3"), "bounded", (Damped(0, S.One),), "smoothness"),
)
def test_damping_checks_each_hypothesis(case):
    assert_only_obstacle(case)


AWAY, START = either(compare(x, "!="), compare(y, "!=")), ((S.One, S.Zero),)
CIRCLES = Damped(0, S(2)), Settles(), PoincareBendixson(), NoSource()
ONE, TWO = "at least 1 cycle", "at least 2 cycles"


def at_least(*witnesses):
    return CyclesCounted(Witnessed(witnesses))


def test_a_witness_gives_a_cycle():
    assert Witnessed((Witness(AWAY, START, CIRCLES),)).bound(*setting(VAN_DER_POL, ONE), TRUE) == 1


DAMPED, WITNESS = lienard("x^2 + 1"), Witness(AWAY, START, CIRCLES)
MISUSES = {
    "no start": (DAMPED, ONE, at_least(Witness(FALSE, START, CIRCLES)), "the start"),
    "no sample": (DAMPED, ONE, at_least(Witness(FALSE, (), CIRCLES)), "the start"),
    "a sink": (DAMPED, ONE, at_least(WITNESS), "the limit set"),
    "a start at the source": (VAN_DER_POL, ONE, at_least(Witness(ORIGIN, (O,), CIRCLES)), "start"),
    "a torus or a loop": (
        VAN_DER_POL,
        ONE,
        at_least(Witness(AWAY, START, (*CIRCLES[:2], NoSource()))),
        "OneOrbit",
    ),
    "outside": (VAN_DER_POL, f"on x > 0\n {ONE}", at_least(WITNESS), "range"),
    "twice": (VAN_DER_POL, TWO, at_least(WITNESS, WITNESS), "different"),
    "in a wrong set": (
        VAN_DER_POL,
        TWO,
        at_least(WITNESS, Witness(AWAY, START, CIRCLES, FALSE)),
        "range",
    ),
    "citing backwards": (
        DAMPED,
        ONE,
        at_least(Witness(AWAY, START, (Cite(Citation("earlier")),), backwards=True)),
        "reversed time",
    ),
    "too few": (VAN_DER_POL, TWO, at_least(WITNESS), "too few"),
    "no upper bound": (VAN_DER_POL, "at most 0 cycles", CyclesCounted(), "too many"),
    "too many": (
        VAN_DER_POL,
        "at most 0 cycles",
        CyclesCounted(most=Confined((Zhang(PLANE),), ())),
        "too many",
    ),
    "a cycle elsewhere": (
        TWO_RINGS,
        "at most 1 cycle",
        CyclesCounted(most=Confined((Oval(R2 - 1, O),), ())),
        "elsewhere",
    ),
    "cases of the state": (
        ROTATION,
        "at most 0 cycles",
        CountByCases(compare(x, ">"), CyclesCounted(), CyclesCounted()),
        "constant",
    ),
    "a false second case": (
        f"parameters a\n{lienard('x^2 - a')}",
        ONE,
        CountByCases(compare(a, "=", 1), at_least(WITNESS), CyclesCounted()),
        "too few",
    ),
    "equilibria": (
        VAN_DER_POL,
        "on x^2 > 0 or y^2 > 0\n at least 1 equilibrium",
        at_least(WITNESS),
        "cycles",
    ),
}


@pytest.mark.parametrize("name", MISUSES)
def test_a_false_count_is_rejected(name):
    equations, statement, rule, complaint = MISUSES[name]
    with pytest.raises(Rejected, match=complaint):
        rule.check(*setting(equations, statement), TRUE)


@pytest.mark.parametrize("found", [Witnessed((WITNESS,)), Confined((Zhang(PLANE),), ())])
def test_a_true_count_is_not_refuted(found):
    with pytest.raises(Rejected, match="agrees"):
        CyclesMiscounted(found).check(*setting(VAN_DER_POL, "exactly 1 cycle"))


COUNTS = f"""model relaxation
parameters m
{lienard("m*(x^2 - 1)", "x + x^3")}
claim either_way
  assume m != 0
  exactly 1 cycle
claim trapped
  assume m > 0
  bounded
erratum quiet
  assume m = -1
  no cycles
erratum in_a_half
  assume m = 1
  on x > 0
  at least 1 cycle

model predation
{PREDATION}
domain x > 0, y > 0
claim unique
  at most 1 cycle

model rings
parameters k
{radial("(s - 1)*(4 - s)", "k - x")}
claim pair
  assume k > 2
  exactly 2 cycles
erratum stalled
  assume k = 2
  at least 2 cycles

model spiral
parameters m
{radial("m - s")}
claim few
  at most 1 cycle
"""


def test_a_rate_without_the_other_variable_has_the_antiderivative_zero():
    assert antiderivative(S.Zero, x) == 0


def test_counts_are_decided_and_explained_truly():
    for result in results_of(COUNTS).values():
        expected = "proved" if result.block.kind == "claim" else "refuted"
        assert (result.block.id, result.outcome.verdict) == (result.block.id, expected)
        assert not unproved(result.block, result.outcome)


@pytest.mark.parametrize(
    ("name", "phrase"),
    [
        ("either_way", "Reverse time"),
        ("either_way", "by Liénard's theorem"),
        ("unique", "by Zhang's theorem"),
        ("stalled", "(2, 0), which is an equilibrium"),
        ("few", "at most one hole"),
    ],
)
def test_the_reason_is_told(name, phrase):
    assert phrase in told(COUNTS, name)
