"""Each kind of sign has a form that shows it, and each usual argument its short telling."""

import pytest

from tests.exposition.support import results_of, told, unproved

SATURATED = """parameters A, m, b, a, g > 0
S' = A - b*S*I/(1 + a*I) - m*S
I' = b*S*I/(1 + a*I) - g*I
domain S >= 0, I >= 0
let R0 = b*A/(m*g)
let I1 = m*(R0 - 1)/(b + a*m)
let S1 = g*(1 + a*I1)/b
claim c
  assume R0 > 1
  on S > 0, I > 0
  using S - S1*ln(S) + I - I1*ln(I)
  globally stable (S1, I1)
"""
CHAIN = """parameters m, b, k, g > 0
S' = m - b*S*I - m*S
E' = b*S*I - k*E
I' = k*E - g*I
domain S >= 0, E >= 0, I >= 0
claim c
  assume b <= g
  using S - ln(S) + E + I
  globally stable (1, 0, 0)
"""
MUTUAL = """parameters p, q > 0
assume p*q < 1
x' = x*(1 - x + p*y)
y' = y*(1 - y + q*x)
domain x >= 0, y >= 0
claim c
"""
CASES = {
    "a saturating term joins a cycle": (SATURATED, "- (1 + a*I)/(1 + I1*a))"),
    "positivity is one lemma": (CHAIN, "by the positivity lemma S >= 0 and E >= 0 and I >= 0"),
    "a variable leaves 0": (CHAIN, "as S = 0 would give dt(S) = m > 0"),
    "a cross term is dominated": (MUTUAL + " using q*x + p*y\n bounded", "terms of highest degree"),
    "a long point is named": (
        MUTUAL + " asymptotically stable ((1 + p)/(1 - p*q), (1 + q)/(1 - p*q))",
        "[[-x_e, p*x_e], [q*y_e, -y_e]]",
    ),
    "a divisor has its reason": (
        "parameters a, b\nx' = (a - b)*x - 1\nclaim c\n assume a != b\n equilibria (1/(a - b))",
        "(as a != b)",
    ),
    "a line needs only signs": (
        "x' = x*(1 - x)\nclaim c\n on x > 0\n limit x = 1",
        "where x > 1, dt(x) = x*(1 - x) < 0",
    ),
    "a factor is a sum of squares": (
        "x' = 0\ny' = 0\nz' = 0\nclaim c\n on x > 0\n"
        " holds x*(x^2 + y^2 + z^2) >= x*(x*y + y*z + x*z)",
        "(x - y)^2 + (x - z)^2 + (y - z)^2",
    ),
    "a linear system needs only its eigenvalues": (
        "x' = y - 2*x\ny' = x - y\nclaim c\n globally stable (0, 0)",
        "As the system is linear",
    ),
    "a square is completed in a parameter": (
        "parameters a, b > 0\nx' = 0\nclaim c\n assume 8*a > 1\n holds (a + b^2)^2 + a > b^2",
        "(a + b^2 - 1/2)^2",
    ),
    "a constant divergence is given": (
        "x' = y^2 - x\ny' = x^2 - y\nclaim c\n no cycles",
        "divergence -2 < 0",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_reason_is_shown(name):
    text, said = CASES[name]
    assert said in told(text)
    assert "computation" not in told(text)
    assert not [line for r in results_of(text).values() for line in unproved(r.block, r.outcome)]


@pytest.mark.parametrize(
    "text",
    [
        # The rate of y is negative where y = 0, unless x >= 1.
        "x' = x - 1\ny' = x - 1 - y\nclaim c\n on x >= 1, y >= 0\n always y >= 0",
        # Solutions from the region pass through states that are not in it.
        "x' = -x\nclaim c\n on x > 1\n limit x = 0",
    ],
)
def test_a_short_argument_is_not_given_where_it_fails(text):
    assert results_of(text)["c"].outcome.verdict == "proved"
    assert "one of them is 0" not in told(text)
    assert "In the region" not in told(text)
