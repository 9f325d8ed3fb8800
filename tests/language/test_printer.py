import pytest
import sympy
from sympy import Rational, S

from lvproof.kernel.formulas import FALSE, TRUE, both, compare, either
from lvproof.kernel.functions import Modulus, RealRoot
from lvproof.language import read_text
from lvproof.language.printer import (
    Unwritable,
    condition_from_formula,
    print_block,
    print_expr,
    print_formula,
    print_math,
    print_model,
    print_step,
    term_from_expr,
)
from lvproof.language.sentences import Coordinates, Rows, Sentence
from tests.language.support import SAMPLE, condition, term

a, b, x, y = sympy.symbols("a b x y")
WRITABLE = [
    (a - b * x, "a - b*x"),
    (-x / 2 - 1, "-x/2 - 1"),
    (Rational(-3, 4), "-3/4"),
    ((a + b) ** 2 / (3 * x**2), "(a + b)^2/(3*x^2)"),
    (x ** (-a / b), "x^(-a/b)"),
    (x ** Rational(-1, 3), "1/x^(1/3)"),
    (sympy.Pow(-2, x), "(-2)^x"),
    (1 / sympy.sqrt(x), "1/sqrt(x)"),
    (S.Exp1 * sympy.pi, "exp(1)*pi"),
    (sympy.log(Modulus(x)), "ln(abs(x))"),
]


@pytest.mark.parametrize(("expression", "text"), WRITABLE)
def test_an_expression_is_spelled_as_in_a_file(expression, text):
    assert print_expr(expression) == text
    assert term_from_expr(expression) == term(text)


def test_the_imaginary_unit_is_told_from_a_parameter_i():
    assert print_expr(-sympy.I * sympy.sqrt(a)) == "-i*sqrt(a)"
    assert print_expr(sympy.I * sympy.Symbol("i")) == "ⅈ*i"


def test_an_algebraic_number_is_printed_but_is_no_term():
    root = RealRoot(1, Rational(3, 2), -2, 0, 1)
    assert print_expr(2 * root) == "2*root(t^2 - 2, 1, 3/2)"
    with pytest.raises(Unwritable):
        term_from_expr(root)


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (both(compare(x, ">"), either(compare(y, "<", a), compare(y, "!="))), None),
        (TRUE, "0 = 0"),
        (FALSE, "0 = 1"),
    ],
)
def test_a_formula_reads_back(formula, text):
    assert print_formula(formula) == (text or "x > 0 and (y < a or y != 0)")
    assert condition_from_formula(formula) == condition(print_formula(formula))


def test_every_kind_of_math():
    assert print_math(Coordinates((term("a*x"), term("1")))) == "(a*x, 1)"
    assert print_math(Rows(((term("a"),), (term("b"),)))) == "[[a], [b]]"
    assert print_math(sympy.ImmutableMatrix([[a, 0], [0, b]])) == "[[a, 0], [0, b]]"
    step = Sentence("On {x}, {} holds at {}.", (compare(x, ">"), (a, b)))
    assert print_step(step) == "On {x}, x > 0 holds at (a, b)."


def test_models_and_blocks_read_back():
    source = read_text(SAMPLE, "m.lv")
    text = ""
    for section in source.sections:
        text += print_model(
            section.model,
            section.name,
            section.caption,
            section.definitions,
            defaults=section.defaults,
            starts=section.starts,
        )
        for block in section.blocks:
            text += print_block(block.claim, block.id, block.caption, block.hints, kind=block.kind)
    again = read_text(text, "m.lv")
    assert "parameters a, b, c, d > 0" in text
    assert again.sections[0].defaults == source.sections[0].defaults
    for first, second in zip(source.blocks, again.blocks, strict=True):
        assert (first.claim, first.hints, first.kind) == (second.claim, second.hints, second.kind)


def test_a_caption_cannot_break_out_of_its_quotes():
    model = read_text("x' = x", "m.lv").sections[0].model
    text = print_model(model, "m", 'say "hi" # \\input\nassume 0 = 1')
    (section,) = read_text(text, "m.lv").sections
    assert (section.model, section.caption) == (model, 'say "hi" # \\input assume 0 = 1')
