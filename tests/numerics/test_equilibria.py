import numpy as np
import pytest

from lvproof.language import read_text
from lvproof.numerics.equilibria import RestPoint, find_equilibria
from lvproof.numerics.system import System


def found(equations: str, low: float = -3, high: float = 3) -> list[RestPoint]:
    system = System(read_text(equations.replace(";", "\n"), "test.lv").sections[0].model, {})
    return find_equilibria(system, *(np.full(system.dimension, float(end)) for end in (low, high)))


@pytest.mark.parametrize(
    ("equations", "kind"),
    [
        ("x' = -x + y; y' = -y", "stable node"),
        ("x' = -x + y; y' = -x - y", "stable focus"),
        ("x' = x; y' = 2*y", "unstable node"),
        ("x' = x + y; y' = -x + y", "unstable focus"),
        ("x' = y; y' = x", "saddle"),
        ("x' = y; y' = -x", "linear center"),
        ("x' = -x^3; y' = -y", "non-hyperbolic"),
        ("x' = x^2", "non-hyperbolic"),
        ("x' = -abs(x)", "non-smooth"),
    ],
)
def test_the_origin_is_classified(equations: str, kind: str) -> None:
    (rest,) = found(equations)
    assert (rest.kind, max(map(abs, rest.point))) == (kind, 0)


def test_competition_has_four_equilibria_in_order() -> None:
    rests = found("x' = x*(3 - x - 2*y); y' = y*(2 - x - y)", 0, 3)
    assert np.array([r.point for r in rests]) == pytest.approx(
        np.array([(0, 0), (0, 2), (1, 1), (3, 0)])
    )
    assert [r.kind for r in rests] == ["unstable node", "stable node", "saddle", "stable node"]


def test_the_scale_of_the_units_does_not_matter() -> None:
    rests = found("x' = 1e-6*x*(1 - x/1e9)", 0, 2e9)
    assert [r.point[0] for r in rests] == pytest.approx([0, 1e9])


@pytest.mark.parametrize(
    "equation", ["x' = x^2 + 0.001", "x' = exp(-20*x^2)", "x' = 1/x", "x' = 1"]
)
def test_a_small_rate_or_a_pole_is_no_equilibrium(equation: str) -> None:
    assert found(equation) == []


def test_the_domain_is_taken_with_its_boundary() -> None:
    assert [r.point[0] for r in found("x' = x - x^3; domain x > 0")] == pytest.approx([0, 1])


def test_a_line_of_equilibria_is_traced_from_end_to_end() -> None:
    rests = found("x' = y - x; y' = x - y")
    x, y = np.array([rest.point for rest in rests]).T
    assert {rest.kind for rest in rests} == {"non-isolated"}
    assert x == pytest.approx(y)
    assert np.diff([-3, *x, 3]).max() < 0.3
