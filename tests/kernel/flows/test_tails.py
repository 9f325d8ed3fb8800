"""The rule that begins a moment after the start."""

from lvproof.kernel.flows.bounds import Composite, Follows
from lvproof.kernel.flows.comparison import Drift, Monotone
from lvproof.kernel.flows.invariance import Darboux, NameStart
from lvproof.kernel.flows.limits import Extremum, Impossible, Settles
from lvproof.kernel.flows.tails import Later
from lvproof.kernel.formulas import TRUE, compare
from lvproof.kernel.functions import Ln, sqrt
from tests.kernel.flows.support import (
    BELOW,
    MAXIMAL,
    ONE,
    RUNAWAY,
    ZERO,
    Case,
    assert_accepted,
    assert_only_obstacle,
    assert_rejected,
    each,
    lasts,
    x,
)

LEAVES = Later(compare(x, ">"), 1)
CLIMBS = Darboux(x, ">", ZERO), Monotone(-Ln(x)), Settles(), Extremum(x, None)
SET_ASIDE = "first moments were set aside"


@each(
    Case(
        "Later",
        "x' = 1; on x = 0; limit 1/x = 0",
        (LEAVES, *BELOW, lasts(x), Drift(-x, ONE), Follows(Composite(1 / x, x, x), "infinity")),
    ),
)
def test_a_true_statement_is_proved(case: Case) -> None:
    assert_accepted(case)


@each(
    Case(
        "maximal",
        "x' = 1; on x = 0; while x <= 0; always x < 0",
        (LEAVES, Impossible("start")),
        MAXIMAL,
    ),
    Case("derivatives", "x' = x; on x = 0; unbounded", (LEAVES, *CLIMBS), "for an immediate entry"),
    Case(
        "analytic field",
        "x' = 2*sqrt(x); on x = 0; unbounded",
        (Later(compare(x, ">"), 2), *CLIMBS),
        "for an analytic field",
    ),
    Case(
        "always includes the start",
        "x' = 1; on x = 0; always x > 0",
        (LEAVES, Darboux(x, ">", ZERO)),
        SET_ASIDE,
    ),
    Case(
        "one start has the name",
        "x' = 1; on x = 0; bounded",
        (NameStart(), LEAVES, NameStart(), Impossible("start")),
        SET_ASIDE,
    ),
)
def test_a_false_statement_fails_just_one_hypothesis(case: Case) -> None:
    assert_only_obstacle(case)


@each(
    Case("order", RUNAWAY, (Later(TRUE, 99),), "too many derivatives"),
    Case(
        "smooth sides",
        "x' = x; on x = 0; unbounded",
        (Later(compare(sqrt(x), ">"), 1),),
        "for an analytic field",
    ),
    Case("periodic includes the start", "x' = 1; on x = 0; periodic", (LEAVES,), SET_ASIDE),
)
def test_a_misapplied_rule_is_rejected(case: Case) -> None:
    assert_rejected(case)
