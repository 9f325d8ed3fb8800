"""Models from Python's own notation."""

import math

import numpy as np
import pytest
import sympy

from lvproof import Model

RIVALS = np.array([[1, 0.5], [0.25, 1]])


def epidemic(t, y, beta, gamma):
    healthy, sick = y
    return [-beta * healthy * sick, beta * healthy * sick - gamma * sick]


def pendulum(y, t, values):
    rates = np.zeros(2)
    rates[0] = y[1]
    rates[1] = -values["b"] * y[1] - np.sin(y[0])
    return rates


@pytest.mark.parametrize(
    ("function", "args", "rates"),
    [
        (epidemic, None, "(-beta*u*v, beta*u*v - gamma*v)"),
        (epidemic, [0.1, "g"], "(-u*v/10, -g*v + u*v/10)"),
        (pendulum, [{"b": "b"}], "(v, -b*v - sin(u))"),
        (lambda t, x: x * (1 - RIVALS @ x), None, "(u*(-u - v/2 + 1), v*(-u/4 - v + 1))"),
        (lambda t, x: [math.exp(x[1]), np.sum(x**2)], None, "(exp(v), u**2 + v**2)"),
    ],
)
def test_a_right_hand_side_gives_its_formulas(function, args, rates):
    assert str(Model.from_function(function, "u v", args=args).rates) == rates
    assert np.zeros(1).dtype == float


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda t, x: [x[0] if x[0] > 0 else 0], "branches on `u`"),
        (lambda t, x: np.maximum(x, 0), "branches on `u`"),
        (lambda t, x: np.sin(t) * x, "uses the time"),
        (lambda t, x: x if t < 5 else -x, "uses the time"),
        (lambda t, x: [float(x[0])], "into a float"),
        (lambda t, x: [1, 2], "2 rates for 1"),
        (lambda a, b: b, "tfirst"),
    ],
)
def test_a_function_that_is_no_formula_is_refused_with_the_cause(function, cause):
    with pytest.raises(ValueError, match=cause):
        Model.from_function(function, "u")


def test_a_second_order_equation_gains_a_velocity():
    t, x = sympy.Symbol("t"), sympy.Function("x")
    model = Model([sympy.Eq(x(t).diff(t, 2) + x(t).diff(t) + x(t), 0)])
    assert model.rates == (model.variables[1], -model.variables[1] - x(t))


def test_rounded_floats_are_mentioned_with_the_verdict():
    a, b, c = sympy.symbols("a b c")
    with pytest.warns(UserWarning, match="rounded"):
        model = Model({a: -(1 / 30 + 1 / 7) * a, b: a * (1 / 30), c: a * (1 / 7)})
    assert "rounded" in " ".join(model.prove("invariant a + b + c = 1").remarks)
