"""The kernel's short cuts, and what it remembers between lemmas, change no answer."""

import pickle
import random

import pytest
import sympy
from flint import fmpq

from lvproof.kernel.algebra import factors
from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.opaque import characteristic_factors
from lvproof.kernel.algebra.ratio import Ratio, evaluate, terms_of
from lvproof.kernel.algebra.ring import Ring
from lvproof.kernel.derivatives import partial
from lvproof.kernel.formulas import at, both, compare, either
from lvproof.kernel.functions import Cos, Exp, Ln, Modulus, Power, Sin, sqrt
from lvproof.kernel.spectrum import _hurwitz_minor, _numerical_minors
from lvproof.kernel.system import System
from lvproof.language import read_text
from lvproof.language.ordinary import ordinary

a, x, y = sympy.symbols("a x y")


def random_expression(chance: random.Random, depth: int) -> sympy.Expr:
    if depth == 0:
        return chance.choice([a, x, y, x + 2, 3 * y])
    u, v = (random_expression(chance, chance.randrange(depth)) for _ in range(2))
    functions = (Ln, Exp, Sin, Cos, sqrt, Modulus)
    powers = Power(u, a), Power(u, v), u**3
    return chance.choice([u + v, u * v, u / v, *powers, chance.choice(functions)(u + a)])


@pytest.mark.parametrize("seed", range(4))
def test_derivatives_are_those_of_sympy(seed: int) -> None:
    chance = random.Random(seed)
    point = {a: sympy.Rational(3, 7), x: sympy.Rational(5, 11), y: sympy.Rational(2, 13)}
    for _ in range(40):
        expression = random_expression(chance, 4)
        ours = ordinary(partial(expression, x))
        theirs = ordinary(expression).replace(sympy.Abs, lambda u: sympy.sqrt(u**2)).diff(x)
        if ours != theirs:
            gap = (ours - theirs).subs(point)
            assert abs(complex(gap.evalf(30))) < 1e-15


def test_the_same_atom_is_read_afresh_among_other_names() -> None:
    # x is the first generator of one ring and the second of the other.
    assert not Branch.of(both(compare(x, ">"), compare(y, "<"))).closed
    assert not Branch.of(both(compare(x, ">"), compare(a, "<"))).closed
    assert Branch.of(both(compare(x, ">"), compare(a, "<"), compare(a * x, ">"))).closed


def test_function_values_are_not_shared_between_rings() -> None:
    low, high = compare(Ln(x), "<"), compare(Ln(x + 1), ">")
    assert not Branch.of(low).closed
    assert not Branch.of(high).closed
    assert not Branch.of(both(low, high)).closed


def test_a_constant_in_one_ring_is_not_constant_in_another() -> None:
    assert Branch.of(both(compare(x, ">"), compare(Ln(2), "<"))).closed
    assert not Branch.of(both(compare(x, ">"), compare(Ln(x), "<"))).closed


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


@pytest.mark.parametrize("seed", range(4))
def test_factors_are_those_of_flint(seed: int) -> None:
    chance, ring = random.Random(seed), Ring("wxyz", 2)
    pieces = [ring.one, *map(ring.poly, range(4))]
    for _ in range(60):
        product = ring.one * fmpq(chance.choice([-6, -1, 1, 10]), chance.randint(1, 9))
        for _ in range(chance.randint(1, 4)):
            terms = (
                chance.randint(-4, 4) * chance.choice(pieces) * chance.choice(pieces)
                for _ in range(chance.randint(1, 3))
            )
            product *= sum(terms, ring.zero) ** chance.choice([1, 1, 2])
        (content, ours), (expected, theirs) = ring.factor(product), product.factor()
        assert content == expected
        assert sorted((str(f.poly), k) for f, k in ours) == sorted((str(f), k) for f, k in theirs)


@pytest.mark.parametrize("size", range(1, 6))
@pytest.mark.parametrize("unknown", [sympy.Rational(5, 3), a, 1 / a])
def test_characteristic_polynomials_are_those_of_sympy(size: int, unknown: sympy.Expr) -> None:
    chance, entries = random.Random(size), [sympy.S.Zero, sympy.S.Half, sympy.S(-3), unknown]
    for _ in range(4):
        rows = tuple(tuple(chance.choice(entries) for _ in range(size)) for _ in range(size))
        product = sympy.Mul(
            *(sympy.Poly(monic, x).as_expr() ** k for monic, k in characteristic_factors(rows))
        )
        assert sympy.expand(product - sympy.Matrix(rows).charpoly(x).as_expr()) == 0


def test_fractions_are_put_in_as_sympy_would() -> None:
    chance = random.Random(0)
    for values in ({x: sympy.S.Half}, {a: sympy.S(3), x: -sympy.S.Half, y: sympy.S(2) / 7}):
        for expression in (x * (a - 2 * y) + 1, *(random_expression(chance, 2) for _ in range(30))):
            gap = ordinary(at(expression, values)) - ordinary(expression).xreplace(values)
            assert gap == 0 or abs(complex(gap.subs({a: 2, y: 3}))) < 1e-9


def test_claims_about_one_model_keep_their_own_parameters_and_guards() -> None:
    text = "parameters a\nx' = a*x\n" + "".join(
        f"claim c{place}\n  {clause}\n  bounded\n"
        for place, clause in enumerate(["assume a = 2", "on 1/x > 0", "assume a = 3", "on x > 0"])
    )
    systems = [System(block.claim) for block in read_text(text, "a.lv").blocks]
    assert [system.field for system in systems] == [(2 * x,), (a * x,), (3 * x,), (a * x,)]
    assert [bool(system.meaning.guards) for system in systems] == [False, True, False, False]


def test_rouths_pivots_give_the_hurwitz_minors() -> None:
    chance = random.Random(0)
    for degree in [*range(1, 8)] * 10:
        monic = [sympy.S.One, *(sympy.Rational(chance.randint(-3, 3), 2) for _ in range(degree))]
        for size, minor in _numerical_minors(monic).items():
            assert minor == _hurwitz_minor(tuple(monic), size)


@pytest.mark.parametrize("size", [1, 2, 14])
def test_terms_are_those_of_flint(size: int) -> None:
    chance, context = random.Random(size), factors.shared_table(size).context
    for length in [0, 1, 2, 9] * 10:
        powers = (tuple(chance.choices([0, 0, 1, 12], k=size)) for _ in range(length))
        numbers = [1, -1, 7, fmpq(-2, 3), 10**5000]
        poly = context.from_dict({key: chance.choice(numbers) for key in powers})
        assert terms_of(poly) == [
            (coefficient, tuple((index, power) for index, power in enumerate(key) if power))
            for key, coefficient in poly.terms()
        ]


def test_quotients_stay_in_lowest_terms() -> None:
    chance, ring = random.Random(0), Ring("xy", 0)
    u, v = ring.poly(0), ring.poly(1)
    pieces = [ring.one, -3 * ring.one, u, 2 * u - v, u * v, (2 * u - v) * (v + 1)]
    for _ in range(200):
        p, q, r, s = chance.choices(pieces, k=4)
        first, second = Ratio(p, q), Ratio(r, s)
        for found, expected in (
            (first - second, Ratio(p * s - r * q, q * s)),
            (first**2, Ratio(p * p, q * q)),
            (evaluate([r, s, u], first), Ratio(r * q * q + s * p * q + u * p * p, q * q)),
        ):
            assert (found.top, found.bottom) == (expected.top, expected.bottom)


def test_different_polynomials_print_differently() -> None:
    # Their text is the key under which factors are remembered.
    chance, ring, seen = random.Random(0), Ring(map(str, range(112)), 112), {}
    numbers = [fmpq(1), fmpq(-1), fmpq(1, 2), fmpq(10**400), fmpq(10**400 + 1), fmpq(1, 11)]
    for _ in range(3000):
        poly = ring.zero
        for _ in range(chance.randint(1, 3)):
            generator = ring.poly(chance.choice([0, 1, 10, 11, 111]))
            poly += chance.choice(numbers) * generator ** chance.choice([0, 1, 11])
        assert seen.setdefault(str(poly), poly) == poly
    assert len(seen) > 1000
