import numpy as np
import pytest

from lvproof.figures.curves import outlines, round_levels, square_grid, zero_curves
from lvproof.figures.marks import Shape
from lvproof.figures.solids import TOWARD_EYE, silhouette, wires


@pytest.mark.parametrize("pole", [0, 0.37])
def test_a_pole_is_not_a_zero(pole: float) -> None:
    x, y = np.hstack(zero_curves(lambda p: p[1] - 0.1 / (p[0] - pole)))
    assert y * (x - pole) == pytest.approx(0.1, abs=1e-5)


def test_a_zero_along_the_edge_is_found() -> None:
    x, y = np.hstack(zero_curves(lambda p: p[0]))
    assert x == pytest.approx(0, abs=1e-6)
    assert np.ptp(y) == pytest.approx(1)


def test_a_ring_has_a_hole() -> None:
    grid = square_grid(101)
    radii = [
        np.hypot(*(r - 0.5)).mean()
        for r in outlines(grid, 0.1 - abs(np.hypot(*(grid - 0.5)) - 0.3))
    ]
    assert radii == pytest.approx([0.4, 0.2], abs=0.01)


def test_levels_are_short_numbers_and_a_constant_has_none() -> None:
    assert round_levels(np.linspace(0, 100, 1000) ** 2, 3) == [100, 1000, 3000]
    assert round_levels(np.ones(10), 3) == []


@pytest.mark.parametrize("solid", [True, False])
def test_a_ball_has_a_round_outline_and_a_far_side(solid: bool) -> None:
    ball = Shape(lambda p: 0.16 - ((p - 0.5) ** 2).sum(axis=0), solid, "", "")
    (outline,) = silhouette(ball)
    assert np.linalg.norm(outline - 0.5, axis=0) == pytest.approx(0.4, abs=0.005)
    front, behind = (TOWARD_EYE @ (np.hstack(curves) - 0.5) for curves in wires(ball))
    assert front.min() > -0.05
    assert behind.max() < 0.05
