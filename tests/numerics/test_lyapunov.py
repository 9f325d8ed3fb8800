import numpy as np
import pytest

from lvproof.language import read_text
from lvproof.numerics.errors import NumericalError
from lvproof.numerics.lyapunov import lyapunov_spectrum
from lvproof.numerics.system import System


def system(equations: str) -> System:
    return System(read_text(equations.replace(";", "\n"), "test.lv").sections[0].model, {})


def test_lorenz_has_its_published_spectrum_within_the_stated_error() -> None:
    lorenz = system("x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z")
    spectrum = lyapunov_spectrum(lorenz, [1, 1, 1], 1000, 20)
    assert (np.abs(spectrum.exponents - [0.906, 0, -14.57]) <= spectrum.errors).all()
    assert (spectrum.errors < 0.03).all()
    assert spectrum.exponents.sum() == pytest.approx(-41 / 3, abs=0.005)
    assert spectrum.history[:, -1] == pytest.approx(spectrum.exponents)


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ("x' = -3*x; y' = -y", [-1, -3]),
        ("x' = x - y - x*(x^2 + y^2); y' = x + y - y*(x^2 + y^2)", [0, -2]),
    ],
)
def test_regular_attractors_have_their_exact_exponents(
    equations: str, expected: list[float]
) -> None:
    spectrum = lyapunov_spectrum(system(equations), [0.5, 0.5], 100)
    assert (np.abs(spectrum.exponents - expected) <= spectrum.errors).all()
    assert (spectrum.errors < 0.01).all()


@pytest.mark.parametrize("equation", ["x' = x^2", "x' = -1e7*x"])
def test_a_solution_that_explodes_or_is_stiff_is_refused(equation: str) -> None:
    with pytest.raises(NumericalError, match="stiff or does not last"):
        lyapunov_spectrum(system(equation), [1], 1000)
