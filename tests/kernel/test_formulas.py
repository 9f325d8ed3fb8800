"""Negation, substitution, interior and closure keep track of where the sides are defined."""

import pytest
import sympy

from lvproof.kernel.algebra.refutation import is_true
from lvproof.kernel.formulas import Formula, closure, compare, interior, is_open, negate, substitute
from lvproof.kernel.functions import Modulus, sqrt
from tests.kernel.support import formula

X, Y = sympy.symbols("x y")
STATE = frozenset({X, Y})


def true_at_zero(condition: Formula) -> bool:
    return is_true(substitute(condition, {X: sympy.S.Zero, Y: sympy.S.Zero}))


def test_a_negation_is_true_at_a_pole() -> None:
    assert true_at_zero(negate(compare(1 / X, ">")))
    assert not true_at_zero(negate(negate(compare(1 / X, ">="))))


def test_a_substitution_does_not_cancel_a_pole() -> None:
    assert not true_at_zero(substitute(compare(Y / X, "=", 1), {Y: X}))


@pytest.mark.parametrize("text", ["x > 0", "x != 0", "1/x > 1", "ln(x) < 0", "x > 0, y/x = 1"])
def test_a_closure_holds_the_limit_points(text: str) -> None:
    assert true_at_zero(closure(formula(text), STATE))


@pytest.mark.parametrize("edge", [compare(X, ">="), compare(X, "="), compare(sqrt(X), "<", 1)])
def test_an_interior_leaves_out_the_edge(edge: Formula) -> None:
    assert true_at_zero(edge)
    assert not true_at_zero(interior(edge, STATE))
    assert not is_open(edge, STATE)


def test_strict_comparisons_of_smooth_sides_are_open() -> None:
    assert is_open(formula("ln(x) < 1/y, a >= 0"), STATE)
    assert not true_at_zero(interior(compare(Modulus(X), "<="), STATE))
