"""The rules in ball arithmetic: true statements, and for each hypothesis a false one."""

import pytest
from sympy import Rational, S, symbols

from lvproof.kernel.check import certify, replay
from lvproof.kernel.context import Context
from lvproof.kernel.counting import Curve
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import TRUE
from lvproof.kernel.functions import Exp, Sin
from lvproof.kernel.isolation import Isolated
from lvproof.kernel.scanning import Scanned
from lvproof.kernel.system import System
from lvproof.language import read_text
from lvproof.search.lemmas import patient_oracle
from tests.exposition.support import told

x, y = symbols("x y")
DECAY = "x' = 2*exp(-x) - x"
EXCHANGE = "x' = y - x^3\ny' = x^3 - y"
ROOT = "given equilibrium (s)\n assume 0.85 < s < 0.86"
LEVEL = "parameters s\n assume s^3 = 1 - s, 0.68 < s < 0.69"
ONES = (S.One, S.One)


def claim(equations, clauses):
    return read_text(f"{equations}\nclaim c\n {clauses}", "m.lv").blocks[0].claim


@pytest.mark.parametrize(
    ("equations", "clauses", "totals"),
    [
        (DECAY, f"{ROOT}\n manifolds at (s) = 1 stable", ()),
        (EXCHANGE, f"{LEVEL}\n manifolds at (s, 1 - s) = 1 stable, 1 center", (ONES,)),
        (
            "x' = 10*(y - x)\ny' = x*(28 - z) - y\nz' = x*y - 8*z/3",
            "given equilibrium (a, b, c)\n assume 8.48 < a < 8.49, 8.48 < b < 8.49, 26.99 < "
            "c < 27.01"
            "\n manifolds at (a, b, c) = 1 stable, 2 unstable",
            (),
        ),
    ],
)
def test_a_type_in_a_box_is_proved_and_replayed(equations, clauses, totals):
    stated = claim(equations, clauses)
    certificate = certify(stated, Isolated(totals), lambda _: None)[1]
    assert replay(stated, certificate).verdict == "proved"


SINK = "manifolds at (s) = 1 stable"
NEUTRAL = "manifolds at (s, 1 - s) = 1 stable, 1 center"
WRONG_BOXES = {
    "not as stated": (DECAY, f"{ROOT}\n manifolds at (s) = 1 unstable", ()),
    "just one zero": (DECAY, f"given equilibrium (s)\n assume 0.86 < s < 0.87\n {SINK}", ()),
    "singular|just one": (
        "x' = x - x^3",
        f"given equilibrium (s)\n assume -0.5 < s < 3\n {SINK}",
        (),
    ),
    "rational bounds": ("x' = x - x^3", f"given equilibrium (s)\n assume s < 1.01\n {SINK}", ()),
    "a condition may fail": (DECAY, f"{ROOT}, s^2 > 0.73\n {SINK}", ()),
    "may fail at the zero": (
        "x' = -|x|",
        f"parameters s\n assume 2*s = 0, -1 < s < 1\n {SINK}",
        (),
    ),
    "may not be analytic": (
        "x' = 1/x - x",
        f"given equilibrium (s)\n assume 0 < s < 2\n {SINK}",
        (),
    ),
    "one equation for each": (DECAY, f"parameters s\n assume 0.85 < s < 0.86\n {SINK}", ()),
    "not shown to be an equilibrium": (DECAY, f"{LEVEL}\n {SINK}", ()),
    "not conserved": ("x' = y - x^3\ny' = 2*x^3 - 2*y", f"{LEVEL}\n {NEUTRAL}", (ONES,)),
    "not independent": (EXCHANGE, f"{LEVEL}\n manifolds at (s, 1 - s) = 2 center", (ONES, ONES)),
    "rational weight": (EXCHANGE, f"{LEVEL}\n {NEUTRAL}", ((x, x),)),
    "pivot": (EXCHANGE, f"{LEVEL}\n manifolds at (s, s^3) = 2 stable", ()),
    "counts of eigenvalues": (DECAY, f"{ROOT}\n unstable (s)", ()),
}


@pytest.mark.parametrize("reason", WRONG_BOXES)
def test_a_box_that_breaks_one_hypothesis_is_rejected(reason):
    equations, clauses, totals = WRONG_BOXES[reason]
    with pytest.raises(Rejected, match=reason):
        certify(claim(equations, clauses), Isolated(totals), lambda _: None)


def scan(equations, statement, function, lower, upper, point=(x,)):
    system = System(claim(equations, statement))
    rule = Scanned(Curve(0, point, function), Rational(lower), Rational(upper))
    return rule.check(Context(patient_oracle(system, 20)), system, TRUE)


def test_bisection_counts_the_zeros():
    assert scan("x' = sin(x) - x/5", "exactly 3 equilibria", Sin(x) - x / 5, -6, 6) is None


WRONG_SCANS = {
    "another number": (DECAY, "exactly 2 equilibria", 2 * Exp(-x) - x, 0, 3),
    "a zero beyond": ("x' = x^2 - 4", "exactly 1 equilibrium", x**2 - 4, 0, 3),
    "a double zero": ("x' = (x - 1)^2", "exactly 0 equilibria", (x - 1) ** 2, 0, 3),
    "a zero at the end": ("x' = x", "exactly 0 equilibria", x, 0, 3),
    "a pole": ("x' = 1/x", "exactly 1 equilibrium", 1 / x, -1, 1),
    "outside the region": ("x' = x^2 - 4", "on x > 0\n exactly 2 equilibria", x**2 - 4, -3, 3),
    "another function": ("x' = x^2 - 4", "exactly 1 equilibrium", x - 2, -3, 3),
    "off the curve": ("x' = x\ny' = y^2 - y", "exactly 1 equilibrium", x, -1, 1, (x, S.Zero)),
    "cycles": ("x' = x", "exactly 1 cycle", x, -1, 1),
}


@pytest.mark.parametrize("misuse", WRONG_SCANS)
def test_a_scan_that_breaks_one_hypothesis_is_rejected(misuse):
    with pytest.raises(Rejected):
        scan(*WRONG_SCANS[misuse])


def test_search_finds_both_rules_and_they_are_told():
    text = f"{DECAY}\nclaim kind\n {ROOT}\n {SINK}\nclaim one\n exactly 1 equilibrium"
    assert "no change of sign" in told(text, "kind")
    assert "across 1 of them" in told(text, "one")
