"""The rules about limit sets, and what each statement asks of a solution."""

from lvproof.kernel.flows.bounds import Dominated
from lvproof.kernel.flows.comparison import Clash, Drift, Monotone
from lvproof.kernel.flows.convergence import Converges, PhaseLine
from lvproof.kernel.flows.invariance import Darboux
from lvproof.kernel.flows.limits import (
    Extremum,
    Impossible,
    LaSalle,
    Settles,
    Sinks,
    Touch,
)
from lvproof.kernel.flows.nearby import Approach
from lvproof.kernel.flows.script import Connected, Dissipative, Split
from lvproof.kernel.flows.stability import Hurwitz
from lvproof.kernel.formulas import compare
from lvproof.kernel.functions import Ln, Modulus
from lvproof.kernel.proving import AtEquilibrium
from tests.kernel.flows.support import (
    BLOW_UP,
    CONSTANT,
    CONTRADICTION,
    FOREVER,
    INTERVAL,
    MAXIMAL,
    ONE,
    R2,
    RATE,
    ROTATION,
    RUNAWAY,
    SETTLED,
    SMOOTH,
    TORUS,
    TORUS_ENERGY,
    WINDING,
    ZERO,
    Case,
    assert_accepted,
    assert_only_obstacle,
    assert_rejected,
    each,
    lasts,
    radial,
    trapped,
    x,
    y,
)

CIRCLES = f"{ROTATION}; on x^2 + y^2 > 0; no cycles"
# The solutions are bounded, and end at the pole.
POLE = "x' = -1/x; unbounded"
SINK = "x' = -x; unbounded"
EMPTY = Impossible("limit")
STILL = *trapped(x**2), LaSalle(x**2)


@each(
    Case("Settles and Extremum", "x' = 1; unbounded", (Settles(), Extremum(x, None))),
    Case(
        "Extremum: bounds",
        "x' = 1 - x; limit x = 1",
        (*trapped((x - 1) ** 2), Extremum(x, ONE), Extremum(-x, -ONE)),
    ),
    Case(
        "Impossible: start",
        "x' = x; invariant x > 0",
        (Split(compare(x, "<="), (Impossible("start"),)), Darboux(x, ">", ONE)),
    ),
    Case("PhaseLine and Impossible", "x' = 1; unbounded", (Settles(), PhaseLine(), EMPTY)),
    Case("LaSalle", "x' = -x; limit x = 0", STILL),
    Case("Touch", "x' = y; y' = -x - y; limit x = 0", (*trapped(R2, 2), LaSalle(R2), Touch(y))),
    Case(
        "Sinks",
        "x' = -x; on x > 0; limit ln(x) = -infinity",
        (Darboux(x, ">", -ONE), *trapped(x**2), Sinks(Ln(x))),
    ),
    Case("Converges: a point", "x' = -x^3; asymptotically periodic", (*STILL, Converges((ZERO,)))),
    Case(
        "Converges: isolated points", "x' = -x; asymptotically periodic", (*STILL, Converges(None))
    ),
    Case(
        "Connected",
        "x' = 1; unbounded",
        (Settles(), Connected(x**2 + 1, (Extremum(x, None),)), EMPTY),
    ),
    Case(
        "globally stable", "x' = -x; globally stable (0)", AtEquilibrium(Hurwitz(Approach()), STILL)
    ),
)
def test_a_true_statement_is_proved(case: Case) -> None:
    assert_accepted(case)


@each(
    Case("Settles: bounded", BLOW_UP, (Settles(),), "known: Above"),
    Case(
        "Settles: Lipschitz on the closure",
        POLE,
        (Settles(), Extremum(x**2, None)),
        "for a Lipschitz field",
    ),
    Case(
        "Settles: maximal",
        "x' = 1; while x^2 <= 1; invariant x = 0",
        (Dominated(x, (), ONE), Dominated(-x, (), ONE), Settles(), Extremum(x, None)),
        MAXIMAL,
    ),
    Case("Impossible: start", RUNAWAY, (Impossible("start"),), "for a contradiction"),
    Case(
        "Impossible: interval",
        "x' = 1; on x < 0; bounded",
        (Dissipative(x**2, (Impossible("start"),)), radial(x**2)),
        INTERVAL,
    ),
    Case("Impossible: limit", SINK, (Settles(), EMPTY), "for a contradiction"),
    Case("LaSalle: settled", RUNAWAY, (LaSalle(-x), EMPTY), SETTLED),
    Case("LaSalle: derivative", f"{ROTATION}; limit y = 0", (*trapped(R2, 2), LaSalle(x)), RATE),
    Case(
        "LaSalle: silent where V is not smooth",
        "x' = -x; on x > 0; unbounded",
        (Darboux(x, ">", -ONE), Settles(), LaSalle(Ln(x)), EMPTY),
        "for a contradiction",
    ),
    Case("Touch: one sign", CIRCLES, (Touch(x), Extremum(y, None)), "for a sign"),
    Case("Touch: open set", CIRCLES, (Touch(x, compare(x, ">=")), Extremum(y, None)), "not open"),
    Case("Touch: smooth", CIRCLES, (Touch(Modulus(x)), Extremum(y, None)), "for smoothness"),
    Case("Extremum: settled", POLE, (Extremum(x**2, None),), SETTLED),
    Case("Extremum: no critical point", CIRCLES, (Extremum(x, None),), "for the extremum"),
    Case("Extremum: bound", CIRCLES, (Extremum(R2, ZERO), EMPTY), "for the extremum"),
    Case(
        "Extremum: strict bound",
        SINK,
        (Settles(), Extremum(x, ZERO, True), Extremum(-x, ZERO), EMPTY),
        "for the extremum",
    ),
    Case("Extremum: constant bound", CIRCLES, (Extremum(x, x - y**2), Touch(y), EMPTY), CONSTANT),
    Case("Extremum: smooth", SINK, (Settles(), Extremum(Ln(x), None)), "for smoothness"),
    Case(
        "Sinks: negative",
        "x' = -x; limit x^2 = -infinity",
        (*trapped(x**2), Sinks(x**2)),
        "for the rate",
    ),
    Case(
        "Sinks: smooth",
        "x' = x; unbounded",
        (Settles(), Sinks(-Ln(x)), Drift(-x, x), Clash(-x)),
        SMOOTH,
    ),
    Case("Converges: the point", CIRCLES, (Converges((ZERO, ZERO)), EMPTY), "for the limit set"),
    Case("Converges: a constant point", CIRCLES, (Converges((x, y)), EMPTY), CONSTANT),
    Case("Converges: equilibria", CIRCLES, (Converges(None), EMPTY), "for isolation"),
    Case(
        "Converges: isolated",
        f"{WINDING}; asymptotically periodic",
        (*trapped((R2 - 1) ** 2, 2), LaSalle((R2 - 1) ** 2), Converges(None)),
        "for isolation",
    ),
    Case("PhaseLine: one variable", CIRCLES, (PhaseLine(), EMPTY), "more than one variable"),
    Case("PhaseLine: settled", RUNAWAY, (PhaseLine(), EMPTY), SETTLED),
    Case(
        "Connected: nowhere zero",
        SINK,
        (Settles(), PhaseLine(), Connected(x, (EMPTY,)), EMPTY),
        "for a sign",
    ),
    Case("always", "x' = 1 - x; on x > 2; always x > 3/2", (), "for the statement"),
    Case("bounded", "x' = -1; bounded", (Monotone(x),), "known: Above"),
    Case("periodic", "x' = -x; periodic", (*STILL, PhaseLine()), "known: Recurrent"),
    Case(
        "asymptotically periodic",
        f"{TORUS}; asymptotically periodic",
        trapped(TORUS_ENERGY, 4),
        "known: OneOrbit",
    ),
    Case("limit: value", "x' = -x; limit x = 1", STILL, "for the limit set"),
    Case(
        "limit: defined value",
        "parameters a; x' = -x; limit x = a/a - 1",
        STILL,
        "for definedness",
    ),
    Case("limit: defined expression", "x' = -x; limit x^2/x = 0", STILL, "for definedness"),
    Case(
        "limit: infinite",
        "x' = -1; limit x = infinity",
        (lasts(x), Drift(x, ONE)),
        "known: Falls",
    ),
    Case(
        "globally stable",
        "x' = -x*(x - 1)^2; globally stable (0)",
        AtEquilibrium(Hurwitz(Approach()), STILL),
        "for the limit set",
    ),
    Case(
        "no cycles: one may pass an equilibrium",
        "x' = -y*sqrt(abs(y)); y' = x*sqrt(abs(y)); no cycles",
        (Extremum(x, None),),
        "for the extremum",
    ),
)
def test_a_false_statement_fails_just_one_hypothesis(case: Case) -> None:
    assert_only_obstacle(case)


@each(
    Case("PhaseLine: settled", POLE, (PhaseLine(),), "known: Settled"),
    Case("Sinks: settled", RUNAWAY, (Sinks(-x),), SETTLED),
    Case("Touch: settled", RUNAWAY, (Touch(x),), SETTLED),
    Case("limit: for ever", BLOW_UP, (), FOREVER),
    Case("unbounded", SINK, (), CONTRADICTION),
)
def test_a_misapplied_rule_is_rejected(case: Case) -> None:
    assert_rejected(case)
