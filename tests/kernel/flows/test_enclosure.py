"""Enclosures hold the exact solution, and `certainly` errs only towards no."""

from collections.abc import Callable
from fractions import Fraction

import pytest
from flint import arb
from sympy import S, Symbol

from lvproof.kernel.flows.enclosure import certainly, enclosures, precise
from lvproof.kernel.formulas import Formula, compare, either
from lvproof.kernel.functions import Ln, sqrt
from lvproof.kernel.system import System
from lvproof.language import read_text

x = Symbol("x")


@pytest.mark.parametrize(
    ("rate", "exact"),
    [
        ("x^2", lambda t: 1 / (1 - t)),
        ("-abs(-x)", lambda t: (-t).exp()),
        ("2*sqrt(x)", lambda t: (1 + t) ** 2),
        ("1/x", lambda t: (1 + 2 * t).sqrt()),
        ("exp(1 - x)", lambda t: 1 + (1 + t).log()),
        ("x*(1 + ln(x))", lambda t: (t.exp() - 1).exp()),
        ("cos(x - 1)^2", lambda t: 1 + t.atan()),
        ("pi", lambda t: 1 + arb.pi() * t),
    ],
)
def test_an_enclosure_holds_the_solution(rate: str, exact: Callable[[arb], arb]) -> None:
    (block,) = read_text(f"x' = {rate}\nclaim it\nbounded", "test.lv").blocks
    with precise():
        steps = enclosures(System(block.claim), (S.One,), (Fraction(1, 32),) * 8)
        for count, ((tube,), (end,)) in enumerate(steps, 1):
            assert tube.contains(exact(arb(2 * count - 1) / 64))
            assert end.overlaps(exact(arb(count) / 32))
            assert end.rad() < 1e-12


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (compare(x, "<", 2), True),
        (either(compare(1 / x, ">"), compare(x, ">", -2)), True),
        (compare(x, ">="), False),
        (compare(x, "!="), False),
        (compare(x, "="), False),
        (compare(x**-2, ">"), False),
        (compare(sqrt(x), ">", -1), False),
        (compare(Ln(x), "<", 9), False),
    ],
)
def test_truth_throughout_a_ball_around_zero(formula: Formula, expected: bool) -> None:
    assert certainly(formula, {x: arb(0, 1)}) is expected
