import csv
import math
from typing import Literal

import numpy as np
import pytest

from lvproof.language import read_text
from lvproof.numerics.duration import natural_duration
from lvproof.numerics.errors import NumericalError
from lvproof.numerics.export import to_csv
from lvproof.numerics.system import System
from lvproof.numerics.trajectories import integrate, integrate_fixed

PREDATION = "x' = x - x*y; y' = -y + x*y"


def system(equations: str) -> System:
    return System(read_text(equations.replace(";", "\n"), "test.lv").sections[0].model, {})


def test_the_logistic_solution_matches_its_closed_form() -> None:
    solution = integrate(system("x' = x*(1 - x)"), [0.1], 10)
    assert solution.times[[0, -1]].tolist() == [0, 10]
    assert (np.diff(solution.times) > 0).all()
    assert solution.states[0] == pytest.approx(1 / (1 + 9 * np.exp(-solution.times)), rel=1e-8)


def test_populations_stay_positive_through_a_deep_crash() -> None:
    x, y = integrate(system(PREDATION), [100, 1], 300).states
    assert 0 < x.min() < 1e-40
    assert np.ptp(x - np.log(x) + y - np.log(y)) < 1e-5


def test_an_absent_species_stays_absent_and_a_negative_one_negative() -> None:
    x, y = integrate(system("x' = 100*x; y' = -y"), [0, -2], 10).states
    assert not x.any()
    assert y[-1] == pytest.approx(-2 * math.exp(-10))


def test_a_stiff_system_takes_few_steps() -> None:
    solution = integrate(system("x' = 1e9*(y - x); y' = 1 - y"), [5, 0], 20, max_steps=3000)
    assert solution.ending == "complete"
    assert solution.states[:, -1] == pytest.approx([1, 1])


@pytest.mark.parametrize(
    ("equation", "ending", "time"),
    [
        ("x' = x^2", "unbounded", 1),
        ("x' = 1 + x^2", "unbounded", math.pi / 4),
        ("x' = 100*x", "unbounded", math.log(1e100) / 100),
        ("x' = -1/x", "singular", 0.5),
        ("x' = -1 - 0*x + sqrt(x) - sqrt(4*x)", "singular", 2 - 2 * math.log(2)),
    ],
)
def test_a_solution_that_ends_says_when_and_why(equation: str, ending: str, time: float) -> None:
    solution = integrate(system(equation), [1], 10)
    assert (solution.ending, solution.times[-1]) == (ending, pytest.approx(time, rel=0.01))
    assert np.isfinite(solution.states).all()


def test_work_is_bounded() -> None:
    solution = integrate(system("x' = y; y' = -x"), [1, 0], 1e9, max_steps=200)
    assert solution.ending == "exhausted"
    with pytest.raises(NumericalError, match="steps"):
        integrate_fixed(system("x' = 1"), [0], 1e9, "euler", 1e-3)


def test_a_start_where_the_field_is_undefined_is_refused() -> None:
    with pytest.raises(NumericalError, match=r"undefined at the start \(0\)"):
        integrate(system("x' = 1/x"), [0], 1)


@pytest.mark.parametrize(("method", "order"), [("euler", 1), ("rk4", 4)])
def test_fixed_steps_converge_at_their_order(method: Literal["euler", "rk4"], order: int) -> None:
    coarse, fine = (
        integrate_fixed(system("x' = x"), [1], 1, method, step).states[0, -1] - math.e
        for step in (0.02, 0.01)
    )
    assert math.log2(coarse / fine) == pytest.approx(order, abs=0.05)


def test_the_last_fixed_step_is_shortened_to_end_on_time() -> None:
    solution = integrate_fixed(system("x' = 1"), [0], 1, "euler", 0.3)
    assert solution.times == pytest.approx([0, 0.3, 0.6, 0.9, 1])
    assert solution.states[0] == pytest.approx(solution.times)


def test_euler_is_not_protected_from_going_negative() -> None:
    assert integrate_fixed(system("x' = -x"), [1], 3, "euler", 3).states[0, -1] == -2


@pytest.mark.parametrize(
    ("equations", "start", "duration"),
    [("x' = -x/1000", [1], 10_000), ("x' = 100*y; y' = -100*x", [1, 0], 0.5)],
)
def test_the_default_duration_suits_the_model(
    equations: str, start: list[float], duration: float
) -> None:
    assert natural_duration(system(equations), start) == duration


def test_csv_has_every_digit_and_names_the_runs() -> None:
    run = integrate_fixed(system("t' = t/3"), [1], 1, "euler", 1)
    assert to_csv(["x"], {"": run}) == f"t,x\n0,1.0\n1,{1 + 1 / 3}\n"
    rows = list(csv.reader(to_csv(["t"], {"a, b": run, "c": run}).splitlines()))
    assert rows[:2] == [["run", "t_", "t"], ["a, b", "0", "1.0"]]
