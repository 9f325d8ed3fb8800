"""The rules that bound a quantity from its derivative, and those that hold scripts."""

from sympy import S

from lvproof.kernel.flows.bounds import Dominated, Squeeze
from lvproof.kernel.flows.comparison import Clash, Decay, Drift, Gronwall, Monotone
from lvproof.kernel.flows.induction import Induction
from lvproof.kernel.flows.invariance import Darboux
from lvproof.kernel.flows.limits import Extremum, Impossible, Settles
from lvproof.kernel.flows.script import Dissipative, Escapes, Lasts, Script, Split
from lvproof.kernel.formulas import compare
from lvproof.kernel.functions import Ln, Modulus
from tests.kernel.flows.support import (
    BELOW,
    BLOW_UP,
    CONSTANT,
    CONTRADICTION,
    FOREVER,
    INTERVAL,
    MAXIMAL,
    ONE,
    RATE,
    RUNAWAY,
    SMOOTH,
    ZERO,
    Case,
    a,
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

# False at x = 0 alone, where ln x is undefined although its derivative x'/x cancels to 1.
GROWS = "x' = x; on x >= 0; limit x = infinity"
POSITIVE = compare(x, ">")


def cannot_end(rule: Gronwall) -> Script:
    return Lasts((rule, radial(x**2), Settles())), Squeeze(ZERO, 1, ())


@each(
    Case("Monotone", "x' = -x; bounded", (Monotone(x**2), radial(x**2))),
    Case("Gronwall and Lasts", "x' = x; limit x - x = 0", cannot_end(Gronwall(x**2, S(2), ZERO))),
    Case("Drift", "x' = 1; limit x = infinity", (lasts(x), Drift(-x, ONE))),
    Case(
        "Drift: varying speed",
        "x' = x; on x > 0; limit x = infinity",
        (Darboux(x, ">", ONE), lasts(x), Monotone(-Ln(x)), Drift(-x, x)),
    ),
    Case("Decay", "x' = -x^3; limit x^2 = 0", (*trapped(x**2), Decay(x**2, ONE, 2))),
    Case(
        "Decay: forced",
        "x' = y - x; y' = -y; limit x^2 = 0",
        (lasts(x, y), Decay(y**2, ONE), Decay(x**2, ONE, 1, y**2)),
    ),
    Case("Clash", "x' = 1; unbounded", (Settles(), Drift(-x, ONE), Clash(-x))),
    Case(
        "Split",
        "x' = x; on x != 0; always x^2 > 0",
        (Split(POSITIVE, (Darboux(x, ">", ONE),)), Darboux(-x, ">", ONE)),
    ),
    Case(
        "Split: parameters",
        "parameters a; x' = a^2; invariant x > 0",
        (Split(compare(a, "="), (Darboux(x, ">", ZERO),)), Induction(POSITIVE, 1)),
    ),
    Case(
        "Dissipative",
        "x' = 1 - x; bounded",
        (Dissipative(x**2, (Dominated(x**2, (), ONE),)), radial(x**2)),
    ),
    Case(
        "Escapes",
        "x' = -1; limit x = -infinity",
        (lasts(x), Escapes(x, (Settles(), Extremum(x, None)))),
    ),
)
def test_a_true_statement_is_proved(case: Case) -> None:
    assert_accepted(case)


@each(
    Case("Monotone: derivative", RUNAWAY, (*BELOW, Monotone(x)), RATE),
    Case("Monotone: smooth", GROWS, (lasts(x), Monotone(-Ln(x)), Drift(-x, x)), SMOOTH),
    Case("Gronwall: finite time", RUNAWAY, (*BELOW, Gronwall(x, ZERO, ONE)), "known: Ends"),
    Case("Gronwall: constant factor", BLOW_UP, cannot_end(Gronwall(x**2, 2 * x, ZERO)), CONSTANT),
    Case(
        "Gronwall: bounded rest",
        BLOW_UP,
        cannot_end(Gronwall(x**2, ZERO, 2 * x**3)),
        "known: Above",
    ),
    Case("Gronwall: derivative", BLOW_UP, cannot_end(Gronwall(x**2, ONE, ONE)), RATE),
    Case("Drift: for ever", "x' = 1 + x^2; limit x = infinity", (Drift(-x, ONE),), FOREVER),
    Case(
        "Drift: positive speed",
        "x' = 0; limit x = infinity",
        (lasts(x), Drift(-x, ZERO)),
        "for a constant's sign",
    ),
    Case(
        "Drift: lasting speed",
        "x' = -x; limit x = -infinity",
        (*trapped(x**2), Drift(x, x)),
        "known: Above",
    ),
    Case("Drift: derivative", "x' = 0; limit x = infinity", (*trapped(x**2), Drift(-x, ONE)), RATE),
    Case("Decay: for ever", "x' = -x; y' = y^2; limit x^2 = 0", (Decay(x**2, ONE),), FOREVER),
    Case(
        "Decay: positive speed",
        "x' = 0; limit x^2 = 0",
        (lasts(x), Decay(x**2, ZERO)),
        "for a constant's sign",
    ),
    Case(
        "Decay: constant speed",
        "x' = -x/(1 + y^2); y' = 1; limit x^2 = 0",
        (lasts(x, y), Decay(x**2, 1 / (1 + y**2))),
        CONSTANT,
    ),
    Case("Decay: floor", "x' = -x - 1; limit x = 0", (lasts(x), Decay(x, ONE)), "for a sign"),
    Case("Decay: derivative", "x' = 0; limit x^2 = 0", (*trapped(x**2), Decay(x**2, ONE)), RATE),
    Case(
        "Decay: forcing",
        "x' = 1 - x; limit x^2 = 0",
        (lasts(x), Decay(x**2, ONE, 1, ONE)),
        "known: Vanishes",
    ),
    Case("Clash: falls", "x' = 0; unbounded", (Settles(), Clash(x)), "known: Falls"),
    Case(
        "Clash: bounded below",
        "x' = -1; limit x = 0",
        (lasts(x), Drift(x, ONE), Clash(x)),
        "known: Above",
    ),
    Case(
        "Split: first case",
        "x' = x; always x <= 0",
        (Split(POSITIVE, ()), Darboux(-x, ">=", ONE)),
        "for the statement",
    ),
    Case(
        "Split: second case",
        "x' = x; always x > 0",
        (Split(POSITIVE, (Darboux(x, ">", ONE),)),),
        "for the statement",
    ),
    Case(
        "Split: only the start",
        "x' = 1; on x < 0; always x <= 0",
        (Split(POSITIVE, (Impossible("start"),)),),
        "for the statement",
    ),
    Case(
        "Split: undefined is a case",
        "x' = 0; always x != 0",
        (Split(compare(x**-2, ">"), (Darboux(x, "!=", ZERO),)), Impossible("start")),
        "for a contradiction",
    ),
    Case(
        "Dissipative: bounded while rising", RUNAWAY, (*BELOW, Dissipative(x, ())), "known: Above"
    ),
    Case(
        "Dissipative: smooth",
        GROWS,
        (lasts(x), Dissipative(-Ln(x), (Dominated(-Ln(x), (), ZERO),)), Drift(-x, x)),
        SMOOTH,
    ),
    Case(
        "Escapes: for ever",
        "x' = -1 - x^2; limit x = -infinity",
        (Escapes(x, (Settles(), Extremum(x, None))),),
        FOREVER,
    ),
    Case(
        "Escapes: derivative",
        "x' = 1; limit x = -infinity",
        (lasts(x), Escapes(x, (Settles(), Extremum(x, None)))),
        RATE,
    ),
)
def test_a_false_statement_fails_just_one_hypothesis(case: Case) -> None:
    assert_only_obstacle(case)


@each(
    Case("Monotone: interval", RUNAWAY, (Dissipative(x, (Monotone(-x),)),), INTERVAL),
    Case(
        "Gronwall: defined",
        f"parameters a; {BLOW_UP}",
        cannot_end(Gronwall(x**2, 1 / a, ZERO)),
        "for definedness",
    ),
    Case("Drift: smooth", GROWS, (lasts(x), Drift(-Ln(x), ONE)), SMOOTH),
    Case("Decay: smooth", "x' = 0; limit abs(x) = 0", (lasts(x), Decay(Modulus(x), ONE)), SMOOTH),
    Case("Decay: power", "x' = 0; limit x^2 = 0", (lasts(x), Decay(x**2, ONE, 0)), "the power"),
    Case("Clash: for ever", RUNAWAY, (Clash(x),), FOREVER),
    Case("Split: interval", RUNAWAY, (Dissipative(x, (Split(POSITIVE, ()),)),), INTERVAL),
    Case("Dissipative: interval", RUNAWAY, (Dissipative(x, (Dissipative(x, ()),)),), INTERVAL),
    Case("Lasts: contradiction", BLOW_UP, (Lasts(()),), CONTRADICTION),
    Case("Lasts: maximal", "x' = 1; while x < 1; invariant x = 0", (lasts(x),), MAXIMAL),
    Case("Lasts: its bounds stay inside", RUNAWAY, (lasts(x),), "known: Above"),
    Case(
        "Escapes: contradiction",
        "x' = 0; limit x = -infinity",
        (lasts(x), Escapes(x, ())),
        CONTRADICTION,
    ),
)
def test_a_misapplied_rule_is_rejected(case: Case) -> None:
    assert_rejected(case)
