import random
import re

import pytest
import sympy

from lvproof import Model
from lvproof.language import InputError, read_text
from lvproof.report import render_report
from tests.language.support import only_mistake, statement

DECLARED = "parameters beta, gamma, mu, k_1 > 0\n"
CLEAN = "S' = -beta*S*I\nI' = beta*S*I - gamma*I"
ROWS = r"\frac{dS}{dt} &= -\beta S I, \\ \frac{dI}{dt} &= \beta S I - \gamma I."


def field(text):
    model = Model.from_text(DECLARED + text)
    return dict(zip(model.variables, model.rates, strict=True))


@pytest.mark.parametrize(
    "pasted",
    [
        *(rf"\begin{{{name}}}{ROWS}\end{{{name}}}" for name in ["align", "align*", "eqnarray"]),
        rf"\begin{{equation}}\label{{sir}}\begin{{aligned}}{ROWS}\end{{aligned}}\end{{equation}}",
        rf"\[\begin{{cases}}{ROWS}\end{{cases}}\tag{{2.1}}\]",
        rf"$$\left\{{\begin{{array}}{{ll}}{ROWS}\end{{array}}\right.$$",
        r"$\dot S = -\beta SI$" + "\n" + r"$\dot{I} = \beta SI - \gamma I$",
        r"\[ S'(t) = -\beta S(t) I(t), \qquad I'(t) = \beta S(t) I(t) - \gamma I(t) \]",
        r"\dfrac{\mathrm{d}S}{\mathrm{d}t} = -\beta\,S\cdot I \\"
        "\n"
        r"\frac{{\rm d}I}{{\rm d}t} = \beta S I - \gamma I \nonumber",
        "\\begin{align}\n\\dot S &= -\\beta S I \\\\[2pt] % infection\n"
        "\\dot I &= \\beta S I \\\\ &\\quad - \\gamma I\n\\end{align}",
        r"\newcommand{\dd}[1]{\frac{d#1}{dt}}\def\b{\beta}"
        "\n"
        r"\begin{align}\dd{S} &= -\b SI \\ \dd I &= \b SI - \gamma I\end{align}",
    ],
)
def test_a_system_reads_as_the_clean_one(pasted):
    assert field(pasted) == field(CLEAN)


@pytest.mark.parametrize(
    ("pasted", "clean"),
    [
        (r"\frac{\beta x}{k_1 + x}", "beta*x/(k_1 + x)"),
        (r"\frac12 x", "x/2"),
        (r"\mu x\left(1 - \frac{x}{k_{1}}\right)", "mu*x*(1 - x/k_1)"),
        (r"\mu \bigl[1 - x\bigr]^2", "mu*(1 - x)^2"),
        (r"e^{-\mu x} + \exp(x)", "exp(-mu*x) + exp(x)"),
        (r"\sqrt{x} + \sqrt[3]{x}", "sqrt(x) + x^(1/3)"),
        (r"x^2\mu", "x^2*mu"),
        (r"\ln\frac{\mu}{x} - x \quad (A1)", "ln(mu/x) - x"),
        (r"\sin^2 x + \ln\left|x\right|", "sin(x)^2 + ln(abs(x))"),
    ],
)
def test_an_expression_reads_as_the_clean_one(pasted, clean):
    assert field(rf"$\dot x = {pasted}$") == field(f"x' = {clean}")


def test_a_statement_may_be_latex():
    model = f"{DECLARED}{CLEAN}\nlet S_star = gamma/beta"
    pasted = statement(r"holds $S \leq S^* \implies \dot I \le \frac{\mu}{2}$", model)
    assert pasted == statement("holds S <= S_star -> dt(I) <= mu/2", model)


@pytest.mark.parametrize(
    ("pasted", "cause"),
    [
        (r"\dot x = \unheard{x}", r"\unheard"),
        (r"\dot x = \sum_i x_i", "sum"),
        (r"\dot x = \int_0^t x", "integral"),
        (r"\dot x = \frac{\partial x}{\partial y}", "partial"),
        (r"\dot x = \input{secret}", r"\input"),
        (r"\dot x = \beta/\mu x", "beta/(mu*x)"),
        (r"\dot x = x(t - \mu)", "delay"),
        (r"\dot x = \frac{x}{", "clos"),
        (r"\dot x = (x - \mu)^+ - x", "could be a label"),
        (r"\dot x = \mu^- x", "could be a label"),
        (r"\dot x = 1e-3 x", "power of ten"),
        (r"\dot x = \sin\frac{\mu}{2}x", "where the argument of `sin` ends"),
        (r"\dot x = erf(x + \mu)", "erf"),
    ],
)
def test_what_is_not_read_is_refused_by_name(pasted, cause):
    assert cause in only_mistake(f"{DECLARED}${pasted}$")


@pytest.mark.parametrize("body", [r"\a", r"\a\a", r"x+\a"])
def test_a_macro_that_never_ends_is_refused(body):
    assert "does not stop" in only_mistake(rf"\def\a{{{body}}}" + "\n" + r"$\dot x = \a$")


def test_brackets_are_limited():
    assert "too deeply" in only_mistake(
        r"$\dot x = " + r"\frac{1}{" * 3000 + "x" + "}" * 3000 + "$"
    )


STATE = sympy.symbols("x I u_1")
CONSTANTS = sympy.symbols("beta gamma mu k_1 a K")


def random_rate(draw, depth):
    if not depth:
        return draw.choice([*STATE, *STATE, *CONSTANTS, sympy.Rational(draw.randint(1, 9), 2)])
    a, b = random_rate(draw, depth - 1), random_rate(draw, draw.randrange(depth))
    inner = draw.choice(STATE) * draw.choice(CONSTANTS)
    function = draw.choice([sympy.exp, sympy.log, sympy.sin, sympy.cos, sympy.sqrt, sympy.tanh])
    power = draw.choice(STATE) ** draw.choice([2, 3, 12, CONSTANTS[4]])
    return draw.choice(
        [a + b, a - b, a * b, a * b, a / (1 + inner), b * function(inner), a * power]
    )


def by_sympy(model):
    rows = zip(model.variables, model.rates, strict=True)
    body = r" \\ ".join(rf"\dot{{{sympy.latex(x)}}} &= {sympy.latex(rate)}" for x, rate in rows)
    return rf"\begin{{align}}{body}\end{{align}}"


def by_our_report(model):
    tex = render_report(read_text(model.text, "m.lv"), [], ["tex"])["m.tex"].decode()
    return re.search(r"\\begin\{(align\*?|equation\*?)\}.*?\\end\{\1\}", tex, re.DOTALL)[0]


@pytest.mark.parametrize("printed", [by_sympy, by_our_report])
@pytest.mark.parametrize("seed", range(25))
def test_a_printed_model_reads_back_as_the_same_field(seed, printed):
    draw = random.Random(seed)
    model = Model({x: random_rate(draw, 3) for x in STATE})
    read = Model.from_text(f"parameters beta, gamma, mu, k_1, a, K\n{printed(model)}")
    assert read.variables == model.variables
    for own, other in zip(read.rates, model.rates, strict=True):
        plain = {symbol: sympy.Symbol(symbol.name) for symbol in own.free_symbols}
        assert sympy.simplify(own.xreplace(plain) - other) == 0


@pytest.mark.parametrize("seed", range(5))
def test_mutated_latex_gives_a_result_or_an_input_error(seed):
    draw = random.Random(seed)
    text = (
        DECLARED + r"\def\b#1{\beta #1}" + "\n" + rf"\begin{{align}}{ROWS}\\ \ddot u &= \b{{u^2}}"
    )
    pieces = re.findall(r"\\[a-z]+|.", text + r"\left(\dot u\right)\end{align}", re.DOTALL)
    refused = 0
    for _ in range(200):
        changed = list(pieces)
        for _ in range(draw.randint(1, 3)):
            place = draw.randrange(len(changed))
            changed[place : place + draw.randint(0, 2)] = draw.sample(pieces, draw.randint(0, 2))
        try:
            read_text("".join(changed), "m.lv")
        except InputError:
            refused += 1
    assert 0 < refused < 200
