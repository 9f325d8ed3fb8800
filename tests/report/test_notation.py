"""Formulas keep their meaning and their author's symbols, and fit the page."""

import random
import re

import pytest
import sympy

from lvproof.exposition.wording.notation import Notation
from lvproof.exposition.wording.vocabulary import vocabulary_of
from lvproof.kernel.functions import Modulus, RealRoot
from lvproof.language import read_text
from lvproof.report.notation import layout
from lvproof.report.notation.names import Names
from lvproof.report.notation.written import written

MODEL = "parameters a, b, f, g > 0\nx' = {}\ny' = 0\nlet R0 = a/(b + g)\nlet N = x + y\n"
a, b, f, g, x, y = sympy.symbols("a b f g x y")


def boxed(value: sympy.Expr):
    text = MODEL.format(0) + "claim c\n assume g*a < f*b\n holds x > 0\n"
    (section,) = read_text(text, "m.lv").sections
    vocabulary = vocabulary_of(section.blocks[0], section.definitions, {})
    term = Notation(("x", "y"), [*"abfgxy"], vocabulary).term(value)
    return written(term, Names(["x", "y", "a", "b", "f", "g"], ["R0", "N"]))


@pytest.mark.parametrize(
    ("name", "tex"),
    [
        ("beta", r"\beta"),
        ("β", r"\beta"),
        ("Lambda", r"\Lambda"),
        ("R0", "R_0"),
        ("m12", "m_{12}"),
        ("alpha_1", r"\alpha_1"),
        ("k_on", r"k_{\mathrm{on}}"),
        ("prey", r"\mathit{prey}"),
        ("x_", r"\mathit{x\_}"),
    ],
)
def test_names(name: str, tex: str) -> None:
    assert Names([name])[name].tex == tex


def test_different_names_never_look_alike() -> None:
    declared = ["x1", "x_1", "alpha", "α", "A", "Α", "s1"]
    names = Names(declared)
    assert len({names[name].tex for name in [*declared, "s_1"]}) == len(declared) + 1


@pytest.mark.parametrize(
    ("text", "tex"),
    [
        ("a - (b - x)", "a - (b - x)"),
        ("a*(-b)", "a(-b)"),
        ("-x^2", "-x^2"),
        ("(-x)^2", "(-x)^2"),
        ("(x^a)^b", "(x^a)^b"),
        ("a/b*x", "(a/b)x"),
        ("a/(b*x)", "a/(bx)"),
        ("a/b/x", "(a/b)/x"),
        ("2*3*x", r"2 \cdot 3x"),
        ("0.88*x", "0.88x"),
        ("1e-3", "10^{-3}"),
        ("ln(x)*y", r"\ln(x)y"),
        ("y*log(x)", r"y\ln x"),
        ("ln(x)/y", r"\ln(x)/y"),
        ("ln(x)^2", r"(\ln x)^2"),
    ],
)
def test_terms_keep_the_brackets_that_they_need(text: str, tex: str) -> None:
    (section,) = read_text(MODEL.format(text), "m.lv").sections
    assert layout.inline(written(section.model.rates[0], Names())).tex == tex


@pytest.mark.parametrize(
    ("value", "tex"),
    [
        (-a * g + b * f, "fb - ga"),
        (a / (b + g) + x, "R_0 + x"),
        (a / (x + y), "a/N"),
        (Modulus(x), r"\lvert x\rvert "),
        (RealRoot(1, 2, -2, 0, 0, 1), r"\mathit{root}(t^3 - 2, 1, 2)"),
    ],
)
def test_derived_expressions_use_the_authors_words(value: sympy.Expr, tex: str) -> None:
    assert layout.inline(boxed(value)).tex == tex


def random_expression(draw: random.Random, depth: int) -> sympy.Expr:
    if depth == 0:
        return draw.choice([a, b, f, g, x, y, x + y, a / (b + g), sympy.Rational(2, 3), -a])
    left, right = (random_expression(draw, depth - 1) for _ in range(2))
    return draw.choice([left + right, left - right, left * right, left / (right**2 + 1)])


def read_back(tex: str) -> sympy.Expr:
    text = tex.replace("R_0", "(a/(b+g))").replace("N", "(x+y)").replace(r"\cdot", "*")
    text = re.sub(r"(?<=[\w)}]) *(?=[a-z(])", "*", text)
    return sympy.sympify(text.replace("{", "(").replace("}", ")"))


def test_what_is_printed_has_the_value_that_was_derived() -> None:
    draw = random.Random(0)
    point = dict(zip((a, b, f, g, x, y), map(sympy.Integer, (2, 3, 5, 7, 11, 13)), strict=True))
    for _ in range(150):
        value = random_expression(draw, 3)
        tex = layout.inline(boxed(value)).tex
        assert read_back(tex).xreplace(point) == value.xreplace(point), tex


def test_a_long_quotient_is_broken_and_loses_no_term() -> None:
    top = sympy.expand((a + 2 * b + x) ** 6)
    shown = layout.display(boxed(top / (f + y)), 30)
    text = "".join(right for _, right in shown.lines)
    assert len(shown.lines) > 2
    assert not shown.oversize
    assert text.count("+") == len(top.args)
    assert text.endswith("/(f + y)")
