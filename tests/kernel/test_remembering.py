"""What the kernel remembers between lemmas changes no answer."""

import pickle
import random

import pytest
import sympy

from lvproof.kernel.algebra import factors
from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.ring import Ring
from lvproof.kernel.derivatives import partial
from lvproof.kernel.formulas import both, compare, either
from lvproof.kernel.functions import Modulus

a, x, y = sympy.symbols("a x y")


def random_expression(chance: random.Random, depth: int) -> sympy.Expr:
    if depth == 0:
        return chance.choice([a, x, y, x + 2, 3 * y])
    u, v = (random_expression(chance, chance.randrange(depth)) for _ in range(2))
    functions = (sympy.log, sympy.exp, sympy.sin, sympy.cos, sympy.sqrt, Modulus)
    return chance.choice([u + v, u * v, u / v, u**a, u**v, u**3, chance.choice(functions)(u + a)])


@pytest.mark.parametrize("seed", range(4))
def test_derivatives_are_those_of_sympy(seed: int) -> None:
    chance = random.Random(seed)
    point = {a: sympy.Rational(3, 7), x: sympy.Rational(5, 11), y: sympy.Rational(2, 13)}
    for _ in range(40):
        expression = random_expression(chance, 4)
        ours, theirs = partial(expression, x), expression.diff(x)
        if ours != theirs:
            gap = (ours - theirs).replace(Modulus, sympy.Abs).subs(point)
            assert abs(complex(gap.evalf(30))) < 1e-15


def test_the_same_atom_is_read_afresh_among_other_names() -> None:
    # x is the first generator of one ring and the second of the other.
    assert not Branch.of(both(compare(x, ">"), compare(y, "<"))).closed
    assert not Branch.of(both(compare(x, ">"), compare(a, "<"))).closed
    assert Branch.of(both(compare(x, ">"), compare(a, "<"), compare(a * x, ">"))).closed


def test_function_values_are_not_shared_between_rings() -> None:
    low, high = compare(sympy.log(x), "<"), compare(sympy.log(x + 1), ">")
    assert not Branch.of(low).closed
    assert not Branch.of(high).closed
    assert not Branch.of(both(low, high)).closed


def test_a_constant_in_one_ring_is_not_constant_in_another() -> None:
    assert Branch.of(both(compare(x, ">"), compare(sympy.log(2), "<"))).closed
    assert not Branch.of(both(compare(x, ">"), compare(sympy.log(x), "<"))).closed


def test_a_ring_keeps_its_factors_when_the_table_is_full(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(factors, "MAX_REMEMBERED", -1)
    first, second = Ring("xy", 3), Ring("xy", 3)
    assert first.table is not second.table
    for ring in (first, second):
        assert ring.factor(ring.poly(0) ** 2)[1] == ((ring.unit(0), 2),)


def test_a_hash_does_not_travel_to_another_process() -> None:
    formula = either(both(compare(x, ">"), compare(y, "<")), compare(a, "="))
    hash(formula)
    assert b"_hash" not in pickle.dumps(formula)
    assert pickle.loads(pickle.dumps(formula)) in {formula}
