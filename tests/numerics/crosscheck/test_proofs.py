"""True statements raise no alarm, and planted errors do. No prover is involved."""

import pytest

from lvproof.language import read_text
from lvproof.numerics.crosscheck import Finding, check_proof, draw_rows
from lvproof.verification import load_sources

LINE = "x' = 1"
PREY = "parameters a, b, c, d > 0; x' = a*x - b*x*y; y' = -c*y + d*x*y; domain x >= 0, y >= 0"
CHAIN = (
    "parameters a, b, c, d, e, f, g > 0; x' = a*x - b*x*y; y' = -c*y + d*x*y - e*y*z; "
    "z' = -f*z + g*y*z; domain x >= 0, y >= 0, z >= 0"
)
SADDLE = "x' = x; y' = -y"
SINK = "parameters k > 0; x' = -k*x + y; y' = -k*y"
ROTATION = "x' = -y; y' = x"
# A Jordan block of order 3 in a basis that hides it.
HIDDEN_BLOCK = "x' = -x + y/3; y' = x/7 - y + z; z' = -y/21 - z"


def finding(model: str, block: str, *, points: int = 12, seed: int = 0) -> Finding:
    text = f"{model}\nclaim it\n{block}\n".replace("; ", "\n").replace(" | ", "; ")
    (only,) = read_text(text, "test.lv").blocks
    return check_proof(only.claim, draw_rows(100, seed), points=points, seed=seed)


OUTBREAK = (
    "parameters a, b > 0; x' = a*y*(1 - x) - x; y' = b*x*(1 - y) - y; infections x: a*y, y: b*x"
)
LOGISTIC = "parameters k > 0; x' = x*(k - x)"

TRUE = [
    (OUTBREAK, "reproduction number at (0, 0) = sqrt(a*b)"),
    (OUTBREAK, "assume a*b = 1; transcritical at (0, 0) in a"),
    (LOGISTIC, "on x > 0; eventually x > k/2"),
    (LOGISTIC, "on x > 0; persistent x"),
    (PREY, "on x > 0, y > 0; holds dt(a*ln(y) - b*y + c*ln(x) - d*x) = 0"),
    (PREY, "equilibrium (c/d, a/b)"),
    (PREY, "equilibria (0, 0) | (c/d, a/b)"),
    (PREY, "jacobian = [[a - b*y, -b*x], [d*y, d*x - c]]"),
    (PREY, "eigenvalues at (c/d, a/b) = i*sqrt(a*c), -i*sqrt(a*c)"),
    (PREY, "eigenvector at (c/d, a/b) for i*sqrt(a*c) = (1, d*sqrt(a*c)/(i*b*c))"),
    (PREY, "manifolds at (c/d, a/b) = 2 center"),
    (PREY, "saddle (0, 0)"),
    (PREY, "center (c/d, a/b)"),
    (PREY, "unstable (0, 0)"),
    (PREY, "invariant x > 0, y > 0"),
    (ROTATION, "invariant x^2 + y^2 <= 1"),
    (ROTATION, "on x^2 + y^2 <= 1; always x <= 1"),
    (ROTATION, "while y < 0; invariant x >= 0"),
    (SADDLE, "on x = 0; asymptotically stable (0, 0)"),
    ("x' = x^2 + 1", "equilibria none"),
    ("x' = 1 - x^2 - y^2; y' = 0", "equilibria (cos(s), sin(s)) for s where 0 <= s < 2*pi"),
    ("x' = x - y^3; y' = 0", "equilibria (s^3, s) for s"),
    ("x' = diff(y^2/2 + x^4, y); y' = -diff(y^2/2 + x^4, x)", "holds dt(y^2/2 + x^4) = 0"),
    # Repeated eigenvalues, which rounding splits.
    (SINK, "eigenvalues at (0, 0) = -k, -k"),
    (HIDDEN_BLOCK, "eigenvalues at (0, 0, 0) = -1, -1, -1"),
    ("x' = y/3; y' = x/7 + z; z' = -y/21", "manifolds at (0, 0, 0) = 3 center"),
    ("x' = -x^3", "manifolds at (0) = 1 center"),
    ("x' = -1e-20*x; y' = -1e20*y", "manifolds at (0, 0) = 2 stable"),
    # Values that rounding swallows.
    (LINE, "holds 1 + exp(-1000*x^2) > 1"),
    (LINE, "holds exp(exp(exp(x))) + 1 > exp(exp(exp(x)))"),
    (LINE, "holds -1 < tanh(100*x) < 1"),
    (LINE, "holds dt(tanh(100*x)) > 0"),
    (LINE, "holds (x - 1/3)^2 + 1e-60 > 0"),
    (LINE, "holds x^2 - 2*x + 1 + 1e-90 > 0"),
    (LINE, "holds cosh(x)^2 - sinh(x)^2 = 1"),
    (LINE, "holds dt(dt(dt(x^3))) = 6 and dt(x^3) >= 0"),
    # Boundaries and definedness.
    (LINE, "holds x > 0 -> ln(x) <= x - 1"),
    (LINE, "on x >= 0; holds sqrt(x)^2 = x and x^(3/2) >= 0 and x^0 = 1"),
    (LINE, "on x = 0; holds not (x/x = 1) and not (x/x != 1)"),
    (LINE, "on x = pi/2; holds not (tan(x) > 0 or tan(x) <= 0)"),
    (LINE, "on x^2 - 2*x + 1 = 0; holds x = 1"),
    (LINE, "on (x^2 - 2)^2 = 0; holds x^4 = 4"),
    (LINE, "on x^2 = 2; holds sqrt(x^2 - 2) = 0"),
    # Hypotheses that chance does not meet.
    (CHAIN, "assume g*a = f*b; on x > 0; holds dt(z*x^(f/a)) = 0"),
    (CHAIN, "parameters K > 0; assume g*a = f*b; on x > 0; invariant z = K*x^(-f/a)"),
    (CHAIN, "assume g*a = f*b; equilibria (0, 0, 0) | (s, a/b, (d*s - c)/e) for s where s >= c/d"),
    (LINE, "on 1000 < x < 1000.000001; holds x^2 > 1e6"),
    (ROTATION, "on (x - 300)^2 + (y + 4)^2 < 1e-6; holds x > 299"),
    (ROTATION, "on x^2 + y^2 = 3, x*y = 1; holds (x + y)^2 = 5"),
    (ROTATION, "on exp(x) + x = y, 2 < y < 2.001; holds x > 0"),
]

FALSE = [
    (OUTBREAK, "reproduction number at (0, 0) = a*b"),
    (OUTBREAK, "assume a*b = 1; hopf at (0, 0) in a"),
    (LOGISTIC, "on x > 0; eventually x < k"),
    (LOGISTIC, "on x >= 0; persistent x"),
    (PREY, "on x > 0, y > 0; holds dt(a*ln(y) - b*y + c*ln(x) + d*x) = 0"),
    (PREY, "holds x + y > 0"),
    (PREY, "equilibrium (d/c, a/b)"),
    (PREY, "equilibria (0, 0)"),
    (PREY, "equilibria (0, 0) | (c/d, a/b) | (1, 0)"),
    (PREY, "on x > 0; equilibria (0, 0) | (c/d, a/b)"),
    (PREY, "equilibria (0, 0) | (c/d, a/b) where a > b"),
    (CHAIN, "equilibria (0, 0, 0) | (c/d, a/b, 0)"),
    ("x' = x - y; y' = 0", "equilibria (s, s) for s where s > 0"),
    (PREY, "jacobian = [[a - b*y, d*y], [-b*x, d*x - c]]"),
    (PREY, "jacobian at (c/d, a/b) = [[0, -b*c/d], [d/(a*b), 0]]"),
    (PREY, "eigenvalues at (c/d, a/b) = i*sqrt(a*d), -i*sqrt(a*d)"),
    (PREY, "eigenvalues at (c/d, a/b) = sqrt(-a*c), -sqrt(-a*c)"),
    ("x' = -x; y' = -y; z' = -2*z", "eigenvalues at (0, 0, 0) = -1, -2, -2"),
    (PREY, "eigenvector at (0, 0) for a = (0, 1)"),
    (PREY, "eigenvector at (0, 0) for a = (0, 0)"),
    (PREY, "manifolds at (c/d, a/b) = 2 stable"),
    (PREY, "saddle (c/d, a/b)"),
    (SADDLE, "saddle (1, 0)"),
    (PREY, "stable (0, 0)"),
    (SINK, "unstable (0, 0)"),
    (SINK, "globally stable (1, 0)"),
    (SINK, "on x > 1; stable (0, 0)"),
    (SINK, "center (0, 0)"),
    (CHAIN, "parameters K > 0; on x > 0; invariant z = K*x^(-f/a)"),
    (ROTATION, "invariant x >= 0"),
    (LINE, "invariant x < 0"),
    (LINE, "invariant x^3 <= 0"),
    (ROTATION, "on x^2 + y^2 <= 1; always x < 1/2"),
    (LINE, "holds x/x = 1"),
    (LINE, "holds sqrt(x^2) = x"),
    (LINE, "on x > 0; holds ln(x) < x - 1"),
    (LINE, "holds (x^2 - 2)^2 > 0"),
    (LINE, "holds (x - 1/3)^2 - 1e-30 >= 0"),
    (LINE, "holds x + 1e-50 = x"),
    (LINE, "on x >= 0; holds x^pi >= 0"),
    (LINE, "on x >= 0; holds x^(1/3 + 1/3) >= 0"),
    (ROTATION, "on x*y > 0; holds ln(x*y) = ln(x) + ln(y)"),
    ("x' = (x - 1)^2/(x - 1)", "equilibrium (1)"),
]


@pytest.mark.parametrize(("model", "block"), TRUE)
def test_a_true_statement_agrees(model: str, block: str) -> None:
    found = finding(model, block)
    assert found.status == "agrees", found
    assert found.points > 0


@pytest.mark.parametrize(("model", "block"), FALSE)
def test_a_planted_error_is_caught(model: str, block: str) -> None:
    assert finding(model, block, points=60).status == "disagrees"


def test_a_disagreement_names_the_point() -> None:
    assert finding(LINE, "holds x/x = 1", points=60).detail == "the formula is false at x = 0"


def test_no_point_tried_is_not_a_pass() -> None:
    found = finding(LINE, "on x^2 < 0; holds x = 7")
    assert (found.status, found.points) == ("untried", 0)


def test_a_statement_about_the_far_future_is_not_applicable() -> None:
    assert finding(SINK, "bounded").status == "not applicable"


def test_counts_distinct_points() -> None:
    assert finding(LINE, "holds x^2 >= 0", points=20).points == 20
    assert finding(SADDLE, "saddle (0, 0)", points=20).points == 1


def test_the_seed_fixes_the_draws() -> None:
    assert draw_rows.__wrapped__(20, 1) == draw_rows.__wrapped__(20, 1) != draw_rows(20, 2)


def test_the_bundled_proofs_raise_no_alarm() -> None:
    findings = {
        (source.name, block.id): check_proof(block.claim, draw_rows(100, 0), points=3)
        for source in load_sources()
        for block in source.blocks
        if block.kind == "claim"
    }
    assert {key: found for key, found in findings.items() if found.status == "disagrees"} == {}
    assert any(found.status == "agrees" for found in findings.values())
