import pytest

from lvproof.language import read_text
from tests.language.support import PLANE, condition, only_mistake, statement, term


@pytest.mark.parametrize(
    ("pasted", "clean"),
    [
        ("ax − bxy", "a*x - b*x*y"),
        ("–cy", "-c*y"),
        ("2x", "2*x"),
        ("x(a - by)", "x*(a - b*y)"),
        ("x[a - y(1 + x)]", "x*(a - y*(1 + x))"),
        ("(a + b)(x + y)^2", "(a + b)*(x + y)^2"),
        ("x(a - y)^2", "x*(a - y)^2"),
        ("bxy^2", "b*x*y^2"),
        ("x^2y^3", "x^2*y^3"),
        ("x^n y", "x^n*y"),
        ("2x²(a − by)", "2*x^2*(a - b*y)"),
        ("x⁻¹yⁿ", "x^(-1)*y^n"),
        ("xe^y", "x*e^y"),
        ("e^{-ax}", "e^(-a*x)"),
        ("e^x sin y", "e^x*sin(y)"),
        ("abx/c", "a*b*x/c"),
        ("a/b*xy", "a/b*x*y"),
        ("a ln y + c", "a*ln(y) + c"),
        ("sin x cos y", "sin(x)*cos(y)"),
        ("sin² x + Cos^2(y)", "sin(x)^2 + cos(y)^2"),
        ("c ln|x|", "c*ln(abs(x))"),
        ("2|x| + ||y| - 1|", "2*abs(x) + abs(abs(y) - 1)"),
        ("√x + √(ay)", "sqrt(x) + sqrt(a*y)"),
        ("x(t)·y(t) × 2 ÷ a", "x*y*2/a"),
        ("bx(t)y(t)", "b*x*y"),
        ("a\u00a0+\u2009b\u200b", "a + b"),
        ("2πx", "2*pi*x"),
        ("\N{MICRO SIGN}x", "μ*x"),
        ("𝑎𝑥 ＋ \N{CYRILLIC SMALL LETTER ES}", "a*x + c"),
        ("dx/dt + y′ + ẋ", "dt(x) + dt(y) + dt(x)"),
    ],
)
def test_an_expression_reads_as_the_clean_one(pasted, clean):
    assert term(pasted) == term(clean)


@pytest.mark.parametrize(
    ("pasted", "clean"),
    [
        ("x ≥ 0, y ≤ 1, a ≠ b, x == y", "x >= 0, y <= 1, a != b, x = y"),
        ("x, y > 0", "x > 0, y > 0"),
        ("a < 1, x, y > 0", "a < 1, x > 0, y > 0"),
        ("x > 0 AND NOT y > 0 ⇒ a > 0 ∨ b > 0", "x > 0 and not y > 0 -> a > 0 or b > 0"),
        ("|x| < 1 and |y| < 1", "abs(x) < 1 and abs(y) < 1"),
    ],
)
def test_a_formula_reads_as_the_clean_one(pasted, clean):
    assert condition(pasted) == condition(clean)


@pytest.mark.parametrize(
    "equations",
    [
        "dx/dt = ax\ndy/dt = by",
        "x'(t) = ax(t)\ndy(t)/dt = by(t)",
        "ẋ = ax\ny\N{COMBINING DOT ABOVE}(t) = by",
        "x’ = ax,\ny′ = by.",
        "d/dt x = ax;\nd/dt (y) = by;",
        "x' = a *  # growth\n\n x\r\ny' = (b\r*y)",
    ],
)
def test_equations_read_as_the_clean_ones(equations):
    pasted = read_text(f"PARAMETERS a,b,c,n,µ>0,\n{equations}", "plane.lv")
    assert pasted.sections[0].model == read_text(PLANE, "plane.lv").sections[0].model


def test_statements_read_as_the_clean_ones():
    assert statement("Equilibria (0,0), (1,a).") == statement("equilibria (0, 0); (1, a)")
    assert statement("Globally Stable (0, 0)") == statement("globally stable (0, 0)")
    assert statement("limit x = +∞") == statement("limit x = infinity")
    pasted = statement("eigenvalues at (0, 0) = ai, -2i")
    assert pasted == statement("eigenvalues at (0, 0) = a*i, -2*i")


def test_a_declared_word_is_never_split():
    source = read_text("parameters a, b, ab, x_1\nx' = ab*x_{1}", "m.lv")
    assert source.sections[0].model.rates[0].left.name == "ab"


def test_names_keep_their_case():
    assert "did you mean `x`" in only_mistake("x' = X")


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("1/2x", ["1/(2*x)", "(1/2)*x"]),
        ("a/bc", ["a/(b*c)", "(a/b)*c"]),
        ("a/b(x + y)", ["a/(b*(x + y))", "(a/b)*(x + y)"]),
        ("a/-b c", ["a/(-b*c)", "(a/(-b))*c"]),
        ("x^ab", ["x^(a*b)", "x^a*b"]),
        ("e^2x", ["e^(2*x)", "e^2*x"]),
        ("e^-a x", ["e^(-a*x)", "e^(-a)*x"]),
        ("x^n(1 - x)", ["x^(n*(1 - x))", "x^n*(1 - x)"]),
        ("sin 2x", ["sin(2*x)", "sin(2)*x"]),
        ("ln xy", ["ln(x*y)", "ln(x)*y"]),
        ("ln x^2", ["ln(x^2)", "ln(x)^2"]),
        ("ln x/y", ["ln(x/y)", "ln(x)/y"]),
    ],
)
def test_an_ambiguous_product_shows_both_readings(text, readings):
    message = only_mistake(f"{PLANE}let F = {text}")
    assert "ambiguous" in message
    assert all(f"`{reading}`" in message for reading in readings)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("parameters a, b, ab\nx' = abx", "`a*b*x`"),
        ("parameters l, n\nx' = lnx", "`ln(x)`"),
        ("parameters l, n\nx' = ln x", "l*n"),
        ("parameters a, l, n\nx' = aln(x)", "`a*ln(...)`"),
        ("parameters e, p\nx' = exp -x", "needs an argument"),
        ("parameters s, e, c\nx' = sec(x)", "no function `sec`"),
        ("parameters s, e, c\nx' = sec x", "no function `sec`"),
        ("parameters m, u, μ\nx' = mu", "`m*u` or `μ`"),
        ("parameters d\nt' = 1\nx' = x\nlet V = dx/dt", "needs an argument"),
        ("parameters d\nx' = x\nlet V = -d/dt(x^2)", "`dt(x^2)` or `d/(dt(x^2))`"),
        ("parameters d\nx' = x\nlet V = dx/dt(x)", "`dt(x)` or `dx/(dt(x))`"),
        ("parameters t\nx' = x(t)", "`x` or `x*t`"),
        ("parameters e\nx' = 2e-3x", "`2*e-3*...`"),
        ("x' = x2", "`x^2`"),
        ("x' = (x + 1)2", "operator is missing"),
        ("x' = 1 000", "operator is missing"),
        ("x' = x - x^2   (3)", "equation's number"),
        ("parameters a\nx' = a*x (3a)", "equation's number"),
        ("x' = x(0)", "an argument"),
        ("x' = sin^-1 x", "a power or an inverse"),
        ("x' = x²^3", "superscript"),
        ("x' = x ² + 1", "superscript"),
        ("x' = |2|x|-1|", "bars are ambiguous"),
        ("x' = F(2*x)\nlet F = x^2", "takes no arguments"),
        ("parameters a, b, c\nassume 0 < a, b, c < 1\nx' = x", "what `b` is compared with"),
        ("parameters a, b > 0, c < 1\nx' = x", "which bound applies"),
        ("parameters 0 < a, b < 1\nx' = x", "a name and a bound"),
        ("x' = x\ndomain x => 0", "`>=`"),
        ("parameters not\nx' = x\ndomain not -x > 0", "`(not)`"),
    ],
)
def test_text_that_could_be_misread_is_refused(text, expected):
    assert expected in only_mistake(text)
