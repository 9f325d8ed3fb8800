"""`eventually`, `persistent` and `converges`: each hypothesis in turn is the only one to fail."""

from dataclasses import replace

import pytest
from sympy import S, Symbol

from lvproof.kernel.check import plan_of, replay
from lvproof.kernel.context import Unproved
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.invariance import NameStart, Rest
from lvproof.kernel.flows.limits import Impossible
from lvproof.kernel.flows.permanence import NoMargin, Permanent
from lvproof.kernel.flows.solution import Missing
from lvproof.kernel.formulas import TRUE, both, compare
from lvproof.kernel.proving import Follow
from lvproof.kernel.record import Role
from lvproof.search.decide import decide
from tests.kernel.flows.support import Case, assert_accepted, assert_rejected, each
from tests.kernel.support import claim_of, prove

x, x_0 = Symbol("x"), Symbol("x_0")
DECAY = "x' = -x | claim c | "
STILL = "x' = 0 | claim c | "
RING = "x' = -y | y' = x | claim c | on x^2 + y^2 = 1 | "
GRAZING = "x' = x*(2 - x - y) | y' = y*(x - {}) | claim c | on x > 0, y > 0 | persistent x, y"


def argument_for(text):
    return plan_of(decide(claim_of(text), seconds=30).certificate).argument


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (DECAY + "eventually -1 < x <= 1", "proved"),
        (DECAY + "on x > 0 | eventually 0 < x < 1", "proved"),
        ("x' = 1 | claim c | on x > 0 | eventually x > 0", "proved"),
        ("x' = 1 | claim c | eventually x > 5", "proved"),
        ("x' = 1 - x - x*y | y' = 1 - y | claim c | on x >= 0, y >= 0 | persistent x", "proved"),
        (DECAY + "converges", "proved"),
        (STILL + "converges", "proved"),
        ("x' = 1 - x | claim c | persistent x, 2 - x", "proved"),
        (GRAZING.format(1), "proved"),
        (DECAY + "eventually x <= 0", "refuted"),
        (DECAY + "eventually x/x = 1", "refuted"),
        ("x' = x^2 | claim c | on x > 0 | eventually x > 0", "refuted"),
        (DECAY + "on x > 0 | persistent x", "refuted"),
        (RING + "converges", "refuted"),
        ("x' = 1 | claim c | converges", "refuted"),
    ],
)
def test_search_finds_a_certificate_that_replays(text, verdict):
    outcome = decide(claim_of(text), seconds=30)
    assert outcome.verdict == verdict
    assert replay(claim_of(text), outcome.certificate).verdict == verdict


def test_a_condition_on_the_edge_of_the_limit_set_is_not_reached():
    with pytest.raises(Unproved) as failure:
        prove(DECAY + "eventually x <= 0", 1, by=argument_for(DECAY + "converges"))
    assert failure.value.check.role is Role.LIMIT


def test_eventually_needs_the_solution_to_last():
    model = "x' = x^2 | claim c | on x > 0 | "
    with pytest.raises(Missing, match="Forever"):
        prove(model + "eventually x > 0", 1, by=argument_for(model + "always x > 0"))


@pytest.mark.parametrize("condition", ["x < 0", "x = 0", "x + ln(-x) > ln(-x)"])
def test_growth_gives_only_its_own_sign_where_that_is_defined(condition):
    model = "x' = 1 | claim c | eventually "
    with pytest.raises(Rejected):
        prove(model + condition, 1, by=argument_for(model + "x > 0"))


def test_a_cycle_does_not_converge():
    with pytest.raises(Unproved) as failure:
        prove(RING + "converges", 1, 0, by=argument_for(RING + "periodic"))
    assert failure.value.check.role is Role.EQUILIBRIUM


def test_convergence_needs_one_orbit():
    # It spirals out to a circle of equilibria, and goes round it for ever.
    gap = "(1 - x^2 - y^2)"
    model = f"x' = x*{gap}^3 - y*{gap} | y' = y*{gap}^3 + x*{gap} | claim c | on x^2 + y^2 = 1/4 | "
    with pytest.raises(Missing, match="OneOrbit"):
        prove(model + "converges", S.Half, 0, by=argument_for(model + f"limit {gap} = 0"))


UNIT = both(compare(x, ">"), compare(x, "<=", 1))


@pytest.mark.parametrize(
    ("text", "kept", "limits", "role"),
    [
        ("on 0 < x <= 1 | persistent x", UNIT, UNIT, Role.STATEMENT),
        ("on 0 < x <= 1 | persistent x", compare(x, "=", 1), TRUE, Role.RANGE),
        ("on 0 < x <= 1 | persistent x", TRUE, compare(x, "=", 1), Role.LIMIT),
        ("on x >= 1 | persistent exp(-x)", compare(x, ">=", 1), TRUE, Role.BOUND),
        ("on 0 <= x <= 1 | persistent x/x", TRUE, compare(x**2, "<=", 1), Role.SMOOTH),
    ],
)
def test_each_hypothesis_of_permanence_is_checked(text, kept, limits, role):
    with pytest.raises(Unproved) as failure:
        prove(STILL + text, 1, by=Permanent(kept, limits, (S.One,), (Rest(),)))
    assert failure.value.check.role is role


@pytest.mark.parametrize(
    ("text", "limits", "reach"),
    [
        ("on 0 < x <= 1 | persistent x", both(compare(x, "=", x_0), compare(x_0, ">")), 1 + x_0),
        ("on x >= 1 | persistent exp(-x)", compare(x, ">=", 1), x),
    ],
)
def test_the_compact_set_may_not_depend_on_the_solution(text, limits, reach):
    with pytest.raises(Rejected, match=r"not declared|depends on the state"):
        prove(STILL + text, 1, by=Permanent(TRUE, limits, (reach,), (NameStart(), Rest())))


def test_permanence_needs_a_limit_set():
    with pytest.raises(Missing, match="Settled"):
        prove("x' = x^2 | claim c | persistent 1", 1, by=Permanent(TRUE, TRUE, (S.One,), ()))


def test_a_face_that_cannot_be_invaded_does_not_repel():
    model = "parameters d > 0 | " + GRAZING.format("d").replace("claim c", "claim c | assume {}")
    plan = argument_for(model.format("d < 2"))
    assert plan.repellers
    for wrong in (plan, replace(plan, repellers=plan.repellers[:1])):
        with pytest.raises(Unproved):
            prove(model.format("d <= 2"), 1, 1, 1, by=wrong)


def test_one_solution_at_a_time_does_not_show_persistence():
    with pytest.raises(Rejected, match="not about this kind"):
        prove(STILL + "on 0 < x <= 1 | persistent x", 1, by=Follow((Rest(),)))


@pytest.mark.parametrize(
    "model",
    [
        "x' = x*(1 - y) | y' = y*(x - 1) | domain x > 0, y > 0",
        "x' = x*(1 - x - y/2 - 2*z) | y' = y*(1 - y - z/2 - 2*x) | z' = z*(1 - z - x/2 - 2*y) | "
        "domain x > 0, y > 0, z > 0",
    ],
    ids=["closed orbits", "a cycle of saddles"],
)
def test_persistence_is_refuted_though_no_species_dies_out(model):
    assert decide(claim_of(f"{model} | claim c | persistent x, y"), seconds=60).verdict == "refuted"


MARGIN = Symbol("ε")
RESTS = Rest(), Impossible("start")


def test_a_family_of_starts_refutes_persistence():
    assert_accepted(Case("", "x' = 0; on x > 0; persistent x", NoMargin((MARGIN / 2,), RESTS)))


@each(
    Case("outside", "x' = 0; on x > 1; persistent x", NoMargin((MARGIN / 2,), RESTS), "start"),
    Case("for some ε", "x' = 0; on x > 1/4; persistent x", NoMargin((MARGIN / 2,), RESTS), "start"),
    Case("far", "x' = 0; on x > 1; persistent x", NoMargin((MARGIN + 1,), RESTS), "contradiction"),
    Case("moving", "x' = 0; on x > 1; persistent x", NoMargin((x,), RESTS), "more than the margin"),
    Case(
        "eventually", "x' = 0; on x > 0; eventually x > 0", NoMargin((MARGIN / 2,), RESTS), "only"
    ),
)
def test_a_family_must_start_in_the_region_and_lose_the_margin(case):
    assert_rejected(case)
