from fractions import Fraction

import pytest

from lvproof.kernel.terms import (
    Binary,
    Call,
    Comparison,
    Conjunction,
    Constant,
    Implication,
    Name,
    Negative,
    Number,
    Partial,
    Rate,
)
from lvproof.language import InputError, read_expression, read_text
from lvproof.language.printer import print_statement
from tests.language.support import MODEL, condition, only_mistake, statement, term

X, Y, TWO = Name("x"), Name("y"), Number(Fraction(2))


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("x/x", Binary("/", X, X)),
        ("-x^2", Negative(Binary("^", X, TWO))),
        ("0.88", Number(Fraction(22, 25))),
        ("1e-3", Number(Fraction(1, 1000))),
        ("log(x)", Call("ln", X)),
        ("tanh(x)", Call("tanh", X)),
        ("e^x", Binary("^", Constant("e"), X)),
        ("pi", Constant("pi")),
        ("dt(dt(x))", Rate(Rate(X))),
        ("diff(x*y, y)", Partial(Binary("*", X, Y), "y")),
    ],
)
def test_the_tree_is_as_written(text, tree):
    assert term(text) == tree


@pytest.mark.parametrize(
    ("text", "bracketed"),
    [
        ("a - b - c", "(a - b) - c"),
        ("a/b/c", "(a/b)/c"),
        ("a/b*c", "(a/b)*c"),
        ("a + b*c", "a + (b*c)"),
        ("2^3^2", "2^(3^2)"),
        ("x**-a*b", "(x^(-a))*b"),
        ("x^1/2", "(x^1)/2"),
        ("x^-a^2", "x^(-(a^2))"),
        ("sin(x)^2", "(sin(x))^2"),
        ("e^sin (x)", "(e)^(sin(x))"),
        ("a*-b", "a*(-b)"),
    ],
)
def test_precedence_of_operators(text, bracketed):
    assert term(text) == term(bracketed)


@pytest.mark.parametrize(
    ("text", "bracketed"),
    [
        ("not x > 0 and y > 0", "(not (x > 0)) and (y > 0)"),
        ("x > 0 or y > 0 and a > 0", "x > 0 or (y > 0 and a > 0)"),
        ("x > 0 -> y > 0 -> a > 0", "x > 0 -> (y > 0 -> a > 0)"),
        ("x > 0 or y > 0 -> a > 0", "(x > 0 or y > 0) -> a > 0"),
        ("x > 0, y > 0 -> a > 0", "x > 0 and (y > 0 -> a > 0)"),
        ("(x + 1) > 0", "(x + 1 > 0)"),
        ("0 < x, y < 1", "0 < x and y < 1"),
    ],
)
def test_precedence_of_connectives(text, bracketed):
    assert condition(text) == condition(bracketed)


def test_shapes_of_formulas():
    less = Comparison((X, Y), ("<",))
    assert condition("x < y <= 2") == Comparison((X, Y, TWO), ("<", "<="))
    assert condition("(x < y, x < y) -> x < y") == Implication(Conjunction((less, less)), less)


@pytest.mark.parametrize(
    "name",
    [
        *("E", "I", "e", "i", "t", "pi", "lambda", "gamma", "α", "x_1", "ln", "dt", "infinity"),
        *("on", "at", "for", "where", "and", "or", "not", "none", "model", "claim", "let", "to"),
        *("stable", "time", "step", "start", "default", "OR", "Domain"),
    ],
)
def test_every_declared_name_is_the_users(name):
    as_parameter = f"parameters {name} > 0\nw' = {name}*w - {name}\n"
    as_variable = f"{name}' = -{name}\n"
    formula = f"holds {name} > 2 or {name}^2 < {name}"
    for model in (as_parameter, as_variable):
        first, second = statement(formula + "\nclaim next\nbounded", model).condition.parts
        assert first.terms == (Name(name), TWO)
        assert second.terms == (Binary("^", Name(name), TWO), Name(name))
    family = statement(f"equilibria ({name}) where {name} > 1", as_parameter).families[0]
    assert family.point == (Name(name),)


def test_a_hidden_constant_keeps_another_spelling():
    model = "parameters pi, i, ln, infinity\nx' = x\n"
    for text in ("eigenvalues at (π*pi) = ⅈ*i + log(ln)", "limit x = -∞", "limit x = -infinity"):
        read = statement(text, model)
        assert print_statement(read, ["pi", "i", "ln", "infinity"]) == text
    assert statement("limit x = infinity", model).value == Name("infinity")


def test_a_declared_name_is_not_also_the_function():
    assert "not the function" in only_mistake("parameters exp\nx' = exp(x)")


def test_a_fragment_may_use_the_models_abbreviations():
    section = read_text("x' = x\nlet F(u) = u^2", "f.lv").sections[0]
    assert read_expression("F(2)", section.model, section.definitions).body == term("2^2")


@pytest.mark.parametrize("text", ["", "x +", "x > 0", "w", "x, y", "__import__('os')"])
def test_a_bad_fragment_is_an_input_error(text):
    with pytest.raises(InputError, match=r"<expression>:1:\d+: "):
        read_expression(text, MODEL)
