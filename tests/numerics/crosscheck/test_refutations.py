import pytest
import sympy
from sympy import Rational

from lvproof.kernel.functions import PI, Ln, RealRoot, sqrt
from lvproof.language import read_text
from lvproof.numerics.crosscheck import check_refutation

ROOT_OF_TWO = RealRoot(1, 2, -2, 0, 1)


@pytest.mark.parametrize(
    ("block", "values", "status"),
    [
        ("holds x/x = 1", {"k": 1, "x": 0}, "agrees"),
        ("holds x/x = 1", {"k": 1, "x": 1}, "disagrees"),
        ("holds x/x = 1", {"k": -1, "x": 0}, "disagrees"),
        ("on x > 0\nholds x/x = 1", {"k": 1, "x": 0}, "disagrees"),
        ("holds (x^2 - 2)^2 > 0", {"k": 1, "x": ROOT_OF_TWO}, "agrees"),
        ("holds (x^2 - 2)^2 > 0", {"k": 1, "x": -sqrt(2)}, "agrees"),
        ("holds (x^2 - 3)^2 > 0", {"k": 1, "x": ROOT_OF_TWO}, "disagrees"),
        ("holds exp(x) != k", {"k": 3, "x": Ln(3)}, "agrees"),
        ("holds sin(x) < 1", {"k": 1, "x": PI / 2}, "agrees"),
        ("holds (x - 1/3)^2 >= 1e-30", {"k": 1, "x": Rational(1, 3)}, "agrees"),
        ("holds dt(abs(x)) < 0", {"k": 1, "x": 0}, "untried"),
        ("equilibria (0)", {"k": 2, "x": 2}, "agrees"),
        ("equilibria (0); (k); (1)", {"k": 2}, "agrees"),
        ("equilibria (0); (k)", {"k": 2, "x": 2}, "disagrees"),
        ("eigenvalues at (0) = 1", {"k": 2}, "agrees"),
        ("eigenvalues at (0) = 1", {"k": 1}, "disagrees"),
        ("stable (0)", {"k": 1}, "agrees"),
        ("invariant x <= 1", {"k": 2, "x": 1}, "agrees"),
        ("invariant x <= 1", {"k": 2, "x": Rational(1, 2)}, "not applicable"),
        ("bounded", {"k": 1, "x": -1}, "not applicable"),
        ("bounded", {"k": 0, "x": -1}, "disagrees"),
    ],
)
def test_counterexample(block: str, values: dict[str, object], status: str) -> None:
    text = f"parameters k > 0\nx' = x*(k - x)\nerratum it\n{block}\n"
    (only,) = read_text(text, "test.lv").blocks
    exact = {name: sympy.sympify(value, strict=True) for name, value in values.items()}
    assert check_refutation(only.claim, exact).status == status
