import subprocess
import sys

import numpy as np
import pytest
import sympy
from sympy import Eq, Function, Rational, Symbol, symbols

import lvproof
from lvproof import Model

x, y, r, t = symbols("x y r t")
a, K = symbols("a K", positive=True)
u = Function("u")
DECAY = Model({x: -a * x})


def test_importing_the_package_does_not_load_sympy():
    program = "import sys, lvproof; print('sympy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "False"


def test_the_public_names():
    classes = {name for name in lvproof.__all__ if isinstance(getattr(lvproof, name), type)}
    assert classes == {"Analysis", "Equilibria", "Equilibrium", "Model", "Plot", "Result"}


def test_a_symbols_sign_is_a_hypothesis_and_a_plain_symbol_has_none():
    assert DECAY.prove("asymptotically stable", at=[0])
    refuted = Model({x: -r * x}).prove("manifolds at (0) = 1 stable")
    assert refuted.verdict == "refuted"
    assert refuted.counterexample[r] <= 0


def test_a_new_symbol_brings_its_sign_into_the_block():
    result = DECAY.prove(DECAY.dt(K * x**2) <= 0)
    assert result.verdict == "proved"
    assert "assume K > 0" in result.text


def test_floats_are_the_decimals_that_they_print_as():
    assert Model({x: 0.1 * x**0.5}).rates == (sympy.sqrt(x) / 10,)
    community = Model.from_matrix(np.array([0.3]), np.array([[-0.1]]), species=[x])
    assert community.equilibria()[1].point == (3,)
    assert DECAY.subs({a: 1e-3}).jacobian()[0] == Rational(-1, 1000)


def test_names_that_sympy_or_the_language_use_are_the_users():
    pi, euler, alpha = Symbol("pi"), Symbol("E"), Symbol(r"\alpha_{1}")
    rate = pi * sympy.pi * euler + alpha * sympy.E
    assert Model({euler: rate}).rates == (rate,)


def test_an_equilibrium_brings_its_condition_to_a_proof():
    model = Model({x: x * (r - x)}, domain=x >= 0)
    assert model.prove("asymptotically stable", at=model.equilibria()[1])


def test_an_equilibrium_brings_its_equations_to_the_jacobian():
    model = Model({x: (a - K) * x})
    assert [model.eigenvalues(entry) for entry in model.equilibria() if entry.indices] == [(0,)]


@pytest.mark.parametrize(
    "rows",
    [[[r, 1], [-a, r]], [[1, 1], [0, 1]], [[2, 0], [0, 2]], [[0, 1, 0], [0, 0, 1], [1, 3, 0]]],
)
def test_eigenvectors_are_what_they_claim_to_be(rows):
    matrix, state = sympy.Matrix(rows), symbols("x y z")[: len(rows)]
    model = Model(dict(zip(state, matrix * sympy.Matrix(state), strict=True)))
    pairs = model.eigenvectors([0] * len(rows))
    assert len(pairs) == (1 if rows == [[1, 1], [0, 1]] else len(rows))
    for value, vector in pairs:
        residue = (matrix * vector - value * vector).subs({r: 2, a: 3})
        assert max(abs(complex(entry.evalf(chop=True))) for entry in residue) < 1e-12
        assert any(entry != 0 for entry in vector)


def test_results_display_as_mathematics():
    assert r"\frac{d x}{dt} &= - a x" in DECAY._repr_latex_()
    assert "proved complete" in DECAY.equilibria()._repr_latex_()
    shown = DECAY.prove(x**2 > 0)._repr_markdown_()
    assert shown.startswith("**Refuted.**")
    assert "x = 0$" in shown


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Model({}), "at least one equation"),
        (lambda: Model("x' = x"), "from_text"),
        (lambda: Model({x: Symbol("n", integer=True) * x}), "declared integer"),
        (lambda: Model({x: Symbol("x", positive=True)}), "two different symbols"),
        (lambda: Model([Eq(u(t).diff(t), t * u(t))]), "depend on the time"),
        (lambda: Model({x: u(x)}), "has no equation"),
        (lambda: Model({x: sympy.floor(x)}), "cannot be written"),
        (lambda: Model({x: float("nan")}), "not a real number"),
        (lambda: Model.from_text("parameters gamma\nx' = gama*x"), "`gama` is not declared"),
        (lambda: Model.from_matrix([1, 1], [[1, 2]]), "2×2 matrix"),
        (lambda: Model({x: 1 / x}).jacobian([0]), "undefined"),
        (lambda: DECAY.jacobian([0, 0]), "a value for each"),
        (lambda: DECAY.subs({a: -1}), "contradict"),
        (lambda: DECAY.prove(x == y), "write Eq"),
        (lambda: DECAY.prove("bounded", timeout=0), "positive number"),
        (lambda: DECAY.report([], "proofs.doc"), "must end in"),
    ],
)
def test_bad_input_is_a_value_error_that_names_the_cause(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()


def test_the_reproduction_number_comes_from_the_models_own_line():
    model = Model.from_text(
        "parameters a, b > 0\nx' = a*x*(1 - x) - x\ny' = b*y*(1 - y) - y\ninfections x: a*x, y: b*y"
    )
    assert model.reproduction_number((0, 0)) == sympy.Max(*model.parameters)
    assert model.subs({"a": 2, "b": 3}).reproduction_number((0, 0)) == 3


@pytest.mark.parametrize(
    ("at", "infections", "cause"),
    [
        ((1,), {"x": "a*x"}, "the point is an equilibrium"),
        ((0,), {"x": "-x"}, "no negative entry"),
        ((0,), {"x": "0"}, "positive real parts"),
        ((0,), {"w": "x"}, "not a state variable"),
        ((0,), None, "needs an `infections` line"),
        ((0,), ["x"], "maps each infected variable"),
    ],
)
def test_a_reproduction_number_names_what_is_wrong(at, infections, cause):
    model = Model.from_text("parameters a > 0\nx' = a*x*(1 - x) - x")
    with pytest.raises(ValueError, match=cause):
        model.reproduction_number(at, infections)
