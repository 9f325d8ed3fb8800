"""Each method of the arithmetic search, on a formula that needs it."""

from dataclasses import is_dataclass

import pytest
from sympy import Rational, symbols

from lvproof.kernel.algebra.axioms import Bound, Means
from lvproof.kernel.algebra.moves import Exclude, Introduce, Solver, Sum
from lvproof.kernel.algebra.refutation import refute
from lvproof.kernel.formulas import both, compare, negate
from lvproof.kernel.functions import PI, Exp, Ln, Sin, sqrt
from lvproof.search.arithmetic.points import find_point, holds_at
from lvproof.search.arithmetic.prover import Prover
from lvproof.search.clock import Clock, OutOfTime

a, b, x, y = symbols("a b x y")
POSITIVE = both(*(compare(symbol, ">") for symbol in (a, b, x, y)))


def moves(proof):
    for move in proof:
        assert is_dataclass(move)
        yield type(move)
        if isinstance(move, Exclude):
            yield from moves(move.proof)


@pytest.mark.parametrize(
    ("hypothesis", "goal", "needed"),
    [
        (both(POSITIVE, compare(a, "<", 1), compare(b, "<", 1)), compare(a * b, "<", 1), None),
        (POSITIVE, compare(a * x**2 - 2 * a * x * y + (a + b) * y**2, ">"), Sum),
        (both(), compare(x**4 * y**2 + x**2 * y**4 + 1, ">=", 3 * x**2 * y**2), Means),
        (both(), compare(2 * x**4 + 2 * x**3 * y - x**2 * y**2 + 5 * y**4, ">="), Sum),
        (compare(x**2 + y**2, "<=", 1), compare(x + y, "<", Rational(3, 2)), Sum),
        (POSITIVE, compare(a * Ln(a / b), ">=", a - b), Bound),
        (POSITIVE, compare(x * Exp(-x), "<=", Exp(-1)), Bound),
        (POSITIVE, compare(Sin(x), "<", x), Bound),
        (
            both(compare(x**2, "=", 2), compare(x, "!=", sqrt(2))),
            compare(x, "=", -sqrt(2)),
            Introduce,
        ),
    ],
)
def test_a_true_statement_is_proved_without_an_outside_solver(hypothesis, goal, needed):
    formula = both(hypothesis, negate(goal))
    proof = Prover(Clock(60))(formula)
    assert refute(formula, proof) == set()
    assert Solver not in moves(proof)
    assert needed is None or needed in moves(proof)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (both(compare(x, ">"), compare(Ln(x), ">=", x - 1)), 1),
        (both(compare(x, ">"), compare((x**2 - 2) ** 2, "<=")), sqrt(2)),
        (compare(Exp(x), "=", 3), Ln(3)),
        (both(compare(Sin(x), "="), compare(x, ">", 3), compare(x, "<", 4)), PI),
    ],
)
def test_the_only_point_is_found_exactly(formula, expected):
    assert find_point(formula, [x], Prover(Clock(60))) == {x: expected}


def test_a_root_without_radicals_is_isolated():
    formula = compare(x**5 - x, "=", 1)
    point = find_point(formula, [x], Prover(Clock(60)))
    assert holds_at(both(formula, compare(x, ">", 1), compare(x, "<", Rational(6, 5))), point)


def test_an_inner_limit_abandons_its_block_alone():
    clock, reached = Clock(1000), []
    with clock.allowing(0):
        clock.check()
        reached.append("inner")
    clock.check()
    assert (reached, clock.interruptions) == ([], 1)


def test_an_outer_limit_passes_through_an_inner_one():
    clock = Clock(0)
    with pytest.raises(OutOfTime), clock.allowing(1000):
        clock.check()
