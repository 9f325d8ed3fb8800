import subprocess
import sys
from fractions import Fraction

import pytest

from lvproof.kernel import claims
from lvproof.kernel.terms import Name, Number
from lvproof.language import Omission, read_text
from lvproof.language.printer import print_conditions, print_point, print_term
from tests.language.support import SAMPLE, statement, term

SOURCE = read_text(SAMPLE, "everything.lv")
BLOCKS = {block.id: block for block in SOURCE.blocks}
ORIGIN = (term("0"), term("0"))


def test_the_head_of_a_file():
    assert (SOURCE.title, SOURCE.source) == ("Predators and prey", 'A textbook, 100% "classical"')
    assert SOURCE.notes == ("About the file.",)
    assert SOURCE.omissions == (Omission("Figure 3", "It is a photograph."),)
    assert SOURCE.texts == {"everything.lv": SAMPLE}


def test_a_model():
    section = SOURCE.sections[0]
    model = section.model
    assert (section.name, section.notes) == ("predation", ("About the model.",))
    assert (model.parameters, model.variables) == (("a", "b", "c", "d", "θ"), ("x", "y"))
    assert print_conditions(model.assumptions) == "a > 0, b > 0, c > 0, d > 0, 0 < θ < 1, a < 10"
    assert print_conditions(model.domain) == "x >= 0, y >= 0"
    assert [definition.name for definition in section.definitions] == ["H", "ω"]


def test_a_block():
    block = BLOCKS["integral"]
    assert (block.kind, block.caption) == ("claim", "H is conserved")
    assert (block.citations, block.notes) == (("Proposition 2", "eq. (4)"), ("About the block.",))
    assert SAMPLE.splitlines()[block.line - 1 : block.line + 4] == block.text.splitlines()
    claim = BLOCKS["stays"].claim
    assert claim.parameters == ("K",)
    assert print_conditions(claim.assumptions) == "K > 0, K < 1"
    assert print_conditions(claim.constraint) == "y < K"
    assert [type(hint).__name__ for hint in BLOCKS["rings"].hints] == ["Abbreviation", "Comparison"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("equilibria none", claims.Equilibria(())),
        ("unstable (0, 0)", claims.Stability("unstable", ORIGIN)),
        ("globally stable (0, 0)", claims.Stability("globally stable", ORIGIN)),
        ("manifolds at (0, 0) = 2 center", claims.Manifolds(ORIGIN, 0, 0, 2)),
        ("manifolds at (0, 0) = 2 unstable, 0 stable", claims.Manifolds(ORIGIN, 0, 2, 0)),
        ("limit x = -infinity", claims.Limit(Name("x"), "-infinity")),
        ("no cycles", claims.Behaviour("no cycles")),
        ("jacobian = [[0, 0],\n [0, 0]]", claims.Jacobian(None, (ORIGIN, ORIGIN))),
        ("equilibria (0, 0);\n (0, 0)", claims.Equilibria((claims.Family(ORIGIN),) * 2)),
    ],
)
def test_statements(text, expected):
    assert statement(text) == expected


def test_points_and_matrices_of_one_dimension():
    read = statement("jacobian at (0) = [[(0)]]", "x' = x^2")
    assert read == claims.Jacobian(ORIGIN[:1], (ORIGIN[:1],))


def test_a_name_may_be_used_above_its_line():
    source = read_text("domain y > a\nx' = y\ny' = a\nparameters a", "my model.lv")
    assert source.sections[0].model.variables == ("x", "y")
    assert source.sections[0].name == "my_model"


def test_a_figure_falls_back_on_the_models_values_and_starts():
    portrait, history = SOURCE.sections[0].figures
    assert [print_term(value) for _, value in portrait.values] == ["2", "0.88", "1", "1", "1/2"]
    assert [print_point(start) for start in portrait.starts] == ["(1, 2)", "(2, 1)"]
    assert [print_point(start) for start in history.starts] == ["(1, 2)"]
    assert (print_point(portrait.time), print_point(history.time)) == ("(100, 500)", "(0, 30)")


def test_the_clauses_of_a_figure():
    portrait = SOURCE.sections[0].figures[0]
    assert [(method.name, method.step) for method in portrait.methods] == [
        ("adaptive", None),
        ("rk4", Number(Fraction(1, 100))),
    ]
    assert [(layer.kind, len(layer.terms), bool(layer.condition)) for layer in portrait.layers] == [
        ("series", 2, False),
        ("orbits", 0, False),
        ("levels", 1, False),
        ("surface", 0, True),
        ("region", 0, True),
    ]
    assert portrait.window[1] == ("y", term("0"), term("3"))
    assert (portrait.axes, portrait.supports) == (("x", "y"), ("closed",))


def test_the_matrix_form_leaves_out_zeros():
    rates = SOURCE.sections[1].model.rates
    assert [print_term(rate) for rate in rates] == ["p*(1 - p - 2*q)", "q*(-0.5 + 0.25*p)"]


def test_the_matrix_form_keeps_signs_and_sums_apart():
    text = "parameters a\nspecies x, y\ngrowth (0, a)\ninteractions [[-a/2, -a + 1], [0, 0]]"
    rates = read_text(text, "m.lv").sections[0].model.rates
    assert rates == (term("x*(-a/2*x + (-a + 1)*y)"), term("y*a"))


def test_a_model_can_be_reopened_in_its_own_file():
    text = "model m\nx' = x\nmodel n\ny' = y\nmodel m\nlet F = x\nclaim k\nholds F = x"
    assert [len(section.blocks) for section in read_text(text, "m.lv").sections] == [1, 0]


def test_reading_does_not_import_sympy():
    script = "import sys, lvproof.language as l; l.read_text('dx/dt = x', 'm'); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert "lark" in run.stdout.split()
    assert "sympy" not in run.stdout.split()
