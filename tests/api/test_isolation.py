"""No verdict depends on the caller's process, and using lvproof changes nothing in it."""

import subprocess
import sys

import flint
import mpmath
import pytest
import sympy
from sympy.core.parameters import distribute

from lvproof import Model

UNCHANGED = """
import flint, mpmath, sympy
from sympy.core import relational
from sympy.core.parameters import global_parameters as switches

def state():
    classes = (sympy.Basic, sympy.Expr, sympy.Add, sympy.Mul, sympy.Pow, sympy.Function, relational)
    members = [dict(vars(owner)) for owner in classes]
    precisions = mpmath.mp.prec, mpmath.iv.prec, flint.ctx.prec, flint.ctx.cap
    return members, dict(vars(switches)), precisions

mpmath.mp.prec, flint.ctx.prec = 30, 20
before = state()
from lvproof import Model
model = Model.from_text("x' = 2 - x^2")
assert model.prove("asymptotically stable (sqrt(2))") and len(model.equilibria()) == 2
assert state() == before
assert (1 + sympy.sqrt(2)) ** 2 >= 3 + 2 * sympy.sqrt(2)
"""


def test_the_callers_libraries_stay_as_they_were():
    subprocess.run([sys.executable, "-c", UNCHANGED], check=True)


@pytest.mark.parametrize(
    "setting",
    [
        lambda: sympy.evaluate(False),
        lambda: distribute(False),
        lambda: mpmath.workprec(3),
        lambda: flint.ctx.workprec(2),
    ],
    ids=["evaluate", "distribute", "mpmath", "arb"],
)
def test_the_callers_settings_change_no_answer(setting):
    with setting():
        model = Model.from_text("x' = 2*(1 - x) + x - x^3")
        root = model.prove("holds x^(1/2) >= 0", on="x >= 0")
        wrong = model.prove("holds x^2 != 2")
        slope, listed = model.jacobian(at=[1]), model.equilibria()
    assert root.verdict == "proved"
    assert abs(*wrong.counterexample.values()) == sympy.sqrt(2)
    assert slope == sympy.Matrix([[-4]])
    assert [entry.point for entry in listed] == [(1,)]
    assert model.prove("globally stable (1)")


def test_the_callers_own_objects_carry_no_sign_into_a_verdict():
    small = sympy.log(1 + sympy.Rational(1, 10**30))
    sympy.sin(small + small**2)
    said = "holds sin(ln(1 + 1e-30) + ln(1 + 1e-30)^2) = 0"
    assert Model.from_text("x' = -x").prove(said).verdict == "refuted"
