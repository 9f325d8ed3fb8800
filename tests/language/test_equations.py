"""Equations in other forms than `x' = ...`, and hints that must not change the model."""

import re

import pytest

from lvproof import Model
from lvproof.language import read_text
from tests.language.support import mistakes, only_mistake, statement


def field(text):
    model = Model.from_text(text)
    pairs = zip(model.variables, model.rates, strict=True)
    return {x.name: str(rate.expand()) for x, rate in pairs}


@pytest.mark.parametrize(
    ("text", "rates"),
    [
        ("x'' + mu*(x^2 - 1)*x' + x = 0", {"x": "x_t", "x_t": "-mu*x**2*x_t + mu*x_t - x"}),
        ("mu*x''' = -x", {"x": "x_t", "x_t": "x_tt", "x_tt": "-x/mu"}),
        ("d^2x/dt^2 = -mu*x", {"x": "x_t", "x_t": "-mu*x"}),
        ("mu*z' = 1 - z", {"z": "-z/mu + 1/mu"}),
        ("p' = q, q' = -mu*p", {"p": "q", "q": "-mu*p"}),
        ("p'[t] == mu - p[t]", {"p": "mu - p"}),
        ("k = 0.4\nw' = mu - k*w\nw(0) = 2", {"w": "mu - 2*w/5"}),
        ("x' = mu - x^2(t)", {"x": "mu - x**2"}),
    ],
)
def test_a_form_gives_its_first_order_system(text, rates):
    assert field(f"parameters mu > 0\n{text}") == rates


def test_a_statement_can_speak_of_the_velocity():
    model = Model.from_text("x'' + x' + x = 0")
    assert model.prove("holds dt(x^2 + x'^2) <= 0")
    assert statement("holds x_t = 0", "x'' = -x") != statement("holds x = 0", "x'' = -x")


@pytest.mark.parametrize("text", ["x'^2 = x", "sin(x') = x", "x' + y' = x"])
def test_an_equation_that_cannot_be_solved_for_its_rate_is_refused(text):
    assert mistakes(text)[0].suggestion


def test_bare_equations_need_the_line_that_the_hint_gives():
    text = "n' = h*n - k*n^2\nm' = k*n^2 - h*m"
    (line,) = re.findall(r"`(parameters[^`]*)`", only_mistake(text))
    assert field(f"{line}\n{text}") == {"n": "h*n - k*n**2", "m": "-h*m + k*n**2"}


@pytest.mark.parametrize("clock", ["", "t' = 1"])
@pytest.mark.parametrize(("rate", "cause"), [("P(t - d)", "delay"), ("d(t)*P", "time")])
def test_a_function_of_time_is_never_a_product(rate, cause, clock):
    assert cause in only_mistake(f"parameters d > 0\nP' = {rate}\n{clock}")


def test_following_the_hint_for_a_glued_product_gives_the_product():
    text = "parameters c\nS' = -βSI\nI' = c*I"
    (line,) = re.findall(r"`(parameters [^`]*)`", only_mistake(text))
    assert field(f"{line}\n{text}")["S"] == "-I*S*β"


@pytest.mark.parametrize(
    ("rate", "misleading"), [("g(x)", "parameters g"), ("atan(x)", "a*tan"), ("e", "parameters e`")]
)
def test_no_hint_makes_a_function_a_constant(rate, misleading):
    message = only_mistake(f"parameters a\nx' = {rate}")
    assert misleading not in message or "exp(1)" in message


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("parameters bx\nx' = bx", "bx"),
        ("parameters g\nx' = g(x)", "g*x"),
        ("parameters k > 0\nx' = k^+ x", "k^x"),
    ],
)
def test_a_suspect_form_keeps_its_reading_and_is_shown(text, shown):
    (warning,) = read_text(text, "m.lv").warnings
    assert shown in warning.message


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("function dz = decay(t, z)\ndz = -z(1);\nend", "MATLAB"),
        ("rhs <- function(t, y, p) {\n dA <- -A\n list(dA)\n}", "R"),
        ("def rhs(t, y):\n    return [-np.exp(y[0])]", "Python"),
    ],
)
def test_a_program_gets_one_message_that_names_its_language(text, language):
    assert f"{language} code" in only_mistake(text)


def test_a_variable_spelled_another_way_is_not_taken_for_a_parameter():
    with pytest.raises(ValueError, match="did you mean `X_1`"):
        Model.from_text("X_1' = 1 - k*X1")


def test_an_equation_for_a_built_in_function_defines_nothing():
    assert mistakes("x' = sin(x)\nsin(x) = x")[0].line == 2
