"""The rules that show a condition to last."""

from lvproof.kernel.flows.bounds import Dominated
from lvproof.kernel.flows.induction import Induction, Stuck
from lvproof.kernel.flows.invariance import Darboux, Implied, NameStart, Rest, Subspace, Tangency
from lvproof.kernel.flows.nearby import Approach
from lvproof.kernel.flows.script import Dissipative, Lasts, Rule, Script
from lvproof.kernel.flows.stability import Lyapunov
from lvproof.kernel.formulas import FALSE, both, compare
from lvproof.kernel.functions import Modulus, sqrt
from lvproof.kernel.proving import AtEquilibrium
from tests.kernel.flows.support import (
    BLOW_UP,
    INTERVAL,
    MAXIMAL,
    ONE,
    R2,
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
    x,
    x_0,
    y,
    y_0,
)

# From x = 0 the first variable may wait, so sqrt(x) need not keep pace with y.
WAITS = "x' = 2*sqrt(x); y' = 1; invariant sqrt(x) = y"
START = "for the start"
# x² rises only once x > 0, so no time at which it rises is the start.
LATE = "x' = 1; on x < 0; bounded"


def while_rising(rule: Rule) -> Script:
    return Dissipative(x**2, (rule, Dominated(x**2, (), ZERO))), radial(x**2)


@each(
    Case(
        "NameStart",
        "x' = 0; bounded",
        (NameStart(), Darboux(x - x_0, "=", ZERO), Dominated(x, (), x_0), Dominated(-x, (), -x_0)),
    ),
    Case(
        "Implied",
        "x' = x; on x > 0; always x > -1",
        (Darboux(x, ">", ONE), Implied(compare(x, ">", -1))),
    ),
    Case("Rest", "x' = x; on x = 0; periodic", (Rest(),)),
    Case("Darboux =", "x' = x^2; invariant x = 0", (Darboux(x, "=", x),)),
    Case("Darboux !=", "x' = x^2; invariant x != 0", (Darboux(x, "!=", x),)),
    Case("Darboux >", "x' = 1 - x; invariant x > 0", (Darboux(x, ">", -ONE),)),
    Case("Darboux >=", "x' = 1 - x; invariant x >= 0", (Darboux(x, ">=", -ONE),)),
    Case(
        "Subspace",
        f"{ROTATION}; invariant x = 0, y = 0",
        (Subspace((x, y), ((ZERO, -ONE), (ONE, ZERO))),),
    ),
    Case(
        "Tangency: surface", f"{RING}; invariant x^2 + y^2 = 1", (Tangency((), (R2 - 1,), False),)
    ),
    Case(
        "Tangency: interior", f"{RING}; invariant x^2 + y^2 < 1", (Tangency((1 - R2,), (), True),)
    ),
    Case(
        "Tangency: corner",
        "x' = y; y' = x + 1; invariant x >= 0, y >= 0",
        (Tangency((x, y), (), False),),
    ),
    Case("Induction: open", "x' = 1 - x; invariant x > 0", (Induction(compare(x, ">"), 1),)),
    Case(
        "Induction: second order",
        "x' = y; y' = 1; invariant x >= 0, y >= 0",
        (Induction(both(compare(x, ">="), compare(y, ">=")), 2),),
    ),
    Case(
        "Induction: stuck",
        "x' = x; y' = 1; invariant x >= 0",
        (Induction(compare(x, ">="), 1, (Stuck(x, (ONE,)),)),),
    ),
    Case("Induction: at rest", "x' = x; invariant x >= 0", (Induction(compare(x, ">="), 1),)),
    Case(
        "Induction: leaving",
        "x' = y; y' = -1; while y >= 0; invariant x >= 0",
        (Induction(compare(x, ">="), 1, leaving=True),),
    ),
)
def test_a_true_statement_is_proved(case: Case) -> None:
    assert_accepted(case)


@each(
    Case(
        "NameStart: one set must serve all starts",
        "x' = y; y' = 0; on y > 0; stable (0, 0)",
        AtEquilibrium(
            Lyapunov(y, Approach(((ZERO, ONE),)), (), (NameStart(), Darboux(y - y_0, "=", ZERO)))
        ),
        "may not depend on the initial state",
    ),
    Case("NameStart: interval", LATE, while_rising(NameStart()), INTERVAL),
    Case(
        "Implied",
        "x' = -1; on x > 0; always x > -1",
        (Implied(compare(x, ">")),),
        "for the statement",
    ),
    Case("Rest: equilibrium", "x' = 1; periodic", (Rest(),), START),
    Case("Rest: Lipschitz", "x' = sqrt(x); on x = 0; periodic", (Rest(),), START),
    Case("Darboux: interval", LATE, while_rising(Darboux(-ONE, ">", ZERO)), INTERVAL),
    Case("Darboux: start", "x' = x; always x > 0", (Darboux(x, ">", ONE),), START),
    Case("Darboux: smooth", WAITS, (Darboux(sqrt(x) - y, "=", ZERO),), SMOOTH),
    Case(
        "Darboux: continuous cofactor",
        "x' = 1; invariant x = 0",
        (Darboux(x, "=", 1 / x),),
        "for definedness",
    ),
    Case("Darboux: =", "x' = 1; invariant x = 0", (Darboux(x, "=", ZERO),), "for the rate"),
    Case("Darboux: !=", "x' = 1; invariant x != 0", (Darboux(x, "!=", ZERO),), "for the rate"),
    Case(
        "Darboux: > looks inside",
        "x' = -sqrt(x); invariant x > 0",
        (Darboux(x, ">", ZERO),),
        "for the rate",
    ),
    Case(
        "Darboux: >= looks outside",
        "x' = -sqrt(abs(x) - x); invariant x >= 0",
        (Darboux(x, ">=", ZERO),),
        "for the rate",
    ),
    Case("Subspace: interval", LATE, while_rising(Subspace((ONE,), ((ZERO,),))), INTERVAL),
    Case("Subspace: start", "x' = x; always x = 0", (Subspace((x,), ((ONE,),)),), START),
    Case("Subspace: smooth", WAITS, (Subspace((sqrt(x) - y,), ((ZERO,),)),), SMOOTH),
    Case(
        "Subspace: continuous cofactors",
        "x' = 1; invariant x = 0",
        (Subspace((x,), ((1 / x,),)),),
        "for the rate",
    ),
    Case(
        "Subspace: every row",
        "x' = y; y' = 1; invariant x = 0, y = 0",
        (Subspace((x, y), ((ZERO, ONE), (ZERO, ZERO))),),
        "for the rate",
    ),
    Case(
        "Tangency: no interior",
        "x' = 0; y' = x; invariant y > 0",
        (Tangency((y,), (x,), True),),
        "no interior",
    ),
    Case("Tangency: start", "x' = 1; always x >= 0", (Tangency((x,), (), False),), START),
    Case(
        "Tangency: Lipschitz",
        "x' = sqrt(abs(x)); invariant x = 0",
        (Tangency((), (x,), False),),
        "for a Lipschitz field",
    ),
    Case(
        "Tangency: smooth",
        "x' = 1; invariant abs(x) = 0",
        (Tangency((), (Modulus(x),), False),),
        "for a Lipschitz field",
    ),
    Case(
        "Tangency: inwards",
        "x' = -1; invariant x >= 0",
        (Tangency((x,), (), False),),
        "for tangency",
    ),
    Case(
        "Tangency: along", "x' = 1; invariant x = 0", (Tangency((), (x,), False),), "for tangency"
    ),
    Case(
        "Tangency: normal",
        "x' = 1; invariant x^3 <= 0",
        (Tangency((-(x**3),), (), False),),
        "for independent normals",
    ),
    Case(
        "Tangency: independent normals",
        "x' = 1; y' = 0; invariant y >= x^2, y <= -x^2",
        (Tangency((y - x**2, -y - x**2), (), False),),
        "for independent normals",
    ),
    Case(
        "Tangency: closed facts do not help",
        "x' = 1; y' = 0; while y = 0; invariant y >= x^2",
        (Tangency((y - x**2,), (), False),),
        "for tangency",
    ),
    Case("Induction: interval", LATE, while_rising(Induction(FALSE, 1)), INTERVAL),
    Case("Induction: start", "x' = 1; always x > 0", (Induction(compare(x, ">"), 1),), START),
    Case(
        "Induction: smooth sides",
        "x' = 1; invariant 1/x < 0",
        (Induction(compare(1 / x, "<"), 1),),
        "for smoothness",
    ),
    Case(
        "Induction: smooth field",
        "x' = 2*sqrt(x); y' = sqrt(x) - z/2; z' = 1; "
        "while y != 0 or sqrt(x) >= z/2; invariant y >= 0",
        (Induction(compare(y, ">="), 2),),
        "for smoothness",
    ),
    Case(
        "Induction: forwards",
        "x' = -1; invariant x >= 0",
        (Induction(compare(x, ">="), 1),),
        "for no exit",
    ),
    Case(
        "Induction: backwards",
        "x' = -1; invariant x > 0",
        (Induction(compare(x, ">"), 1),),
        "for no arrival",
    ),
    Case(
        "Induction: a touch is a break",
        "x' = 1; invariant x^2 > 0",
        (Induction(compare(x**2, ">"), 2),),
        "for no arrival",
    ),
    Case(
        "Induction: zero derivatives decide nothing",
        "x' = 1; invariant x^3 <= 0",
        (Induction(compare(x**3, "<="), 2),),
        "for no exit",
    ),
    Case(
        "Induction: rest needs Lipschitz",
        "x' = sqrt(abs(x)); invariant x = 0",
        (Induction(compare(x, "="), 1),),
        "for no exit",
    ),
    Case(
        "Induction: leaving",
        "x' = -1; y' = 1; while y >= 0; invariant x >= 0",
        (Induction(compare(x, ">="), 1, leaving=True),),
        "for no exit",
    ),
    Case(
        "Induction: stuck",
        "x' = 1; invariant x = 0",
        (Induction(compare(x, "="), 1, (Stuck(x, (ONE,)),)),),
        "for the rate",
    ),
    Case(
        "Induction: continuous cofactors",
        "x' = 1; invariant x = 0",
        (Induction(compare(x, "="), 1, (Stuck(x, (1 / x,)),)),),
        "for the rate",
    ),
)
def test_a_false_statement_fails_just_one_hypothesis(case: Case) -> None:
    assert_only_obstacle(case)


@each(
    Case("Rest: maximal", "x' = 1; while x < 1; invariant x = 0", (Rest(),), MAXIMAL),
    Case("Rest: in finite time", BLOW_UP, (Lasts((Rest(),)),), "does not end"),
    Case("Subspace: shape", "x' = 1; invariant x = 0", (Subspace((x,), ()),), "not square"),
    Case(
        "Induction: order",
        "x' = 1; invariant x = 0",
        (Induction(compare(x, "="), 99),),
        "too many derivatives",
    ),
    Case(
        "Induction: no cofactors",
        "x' = 1; invariant x = 0",
        (Induction(compare(x, "="), 1, (Stuck(x, ()),)),),
        "too few cofactors",
    ),
    Case(
        "Induction: stuck and smooth",
        "x' = 1; invariant x = 0",
        (Induction(compare(x, "="), 1, (Stuck(Modulus(x), (ONE,)),)),),
        SMOOTH,
    ),
)
def test_a_misapplied_rule_is_rejected(case: Case) -> None:
    assert_rejected(case)
