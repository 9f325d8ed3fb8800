"""Routh–Hurwitz counts, on matrices whose eigenvalues are known by construction or numerically."""

from collections import Counter
from itertools import combinations_with_replacement
from random import Random

import numpy
import sympy
from sympy import Expr

from lvproof.kernel.algebra.refutation import is_true
from lvproof.kernel.context import Context
from lvproof.kernel.formulas import TRUE, substitute
from lvproof.kernel.spectrum import Counts, all_stable, count_cases, some_unstable
from lvproof.kernel.system import Matrix

T, A, B = sympy.symbols("t a b")
FACTORS = {
    T: (0, 0, 1),
    T + 1: (1, 0, 0),
    T - 1: (0, 1, 0),
    T**2 + 1: (0, 0, 2),
    T**2 - 2: (1, 1, 0),
    T**2 - T + 1: (0, 2, 0),
    T**4 + 1: (2, 2, 0),
    T**4 - 2: (1, 1, 2),
    T**4 + 3 * T**2 + 1: (0, 0, 4),
    T**4 + T**3 + T**2 + T + 1: (2, 2, 0),
}


def companion(polynomial: Expr) -> Matrix:
    return matrix_of(sympy.Matrix.companion(sympy.Poly(polynomial, T)).tolist())


def matrix_of(rows: list[list[object]]) -> Matrix:
    return tuple(tuple(map(sympy.sympify, row)) for row in rows)


def require_counts(matrix: Matrix, expected: tuple[int, ...]) -> None:
    ((_, counts),) = count_cases(Context(lambda _: None), TRUE, matrix)
    assert counts == expected, matrix
    assert is_true(all_stable(matrix)) == (counts.stable == len(matrix)), matrix
    assert counts.unstable or not is_true(some_unstable(matrix)), matrix


def numerical_counts(matrix: Matrix) -> Counts:
    """Rounding splits a repeated root, so each square-free part is solved by itself."""
    signs = Counter[int]()
    for part, times in sympy.Matrix(matrix).charpoly().sqf_list()[1]:
        for root in numpy.roots([int(c) for c in part.all_coeffs()]):
            signs[int(numpy.sign(round(root.real, 8)))] += times
    return Counts(signs[-1], signs[1], signs[0])


def test_products_with_repeated_imaginary_and_mirrored_roots() -> None:
    for first, second in combinations_with_replacement(FACTORS, 2):
        expected = tuple(m + n for m, n in zip(FACTORS[first], FACTORS[second], strict=True))
        require_counts(companion(first * second), expected)


def test_small_integer_matrices() -> None:
    random = Random(0)
    for _ in range(120):
        size = random.randint(1, 5)
        matrix = matrix_of([random.choices([-2, -1, -1, 0, 0, 0, 1], k=size) for _ in range(size)])
        require_counts(matrix, numerical_counts(matrix))


def test_symbolic_cases_cover_every_singular_value_with_its_counts() -> None:
    for polynomial in (
        T**3 + A * T**2 + B * T + A,
        T**4 + A * T**2 + B,
        T**4 + A * T**3 + B * T + 1,
    ):
        cases = count_cases(Context(lambda _: None), TRUE, companion(polynomial))
        for a, b in [(0, 0), (2, 1), (-2, 1), (1, 1), (1, -1), (0, 1), (-1, 0), (1, 0), (1, 2)]:
            values = {A: sympy.Integer(a), B: sympy.Integer(b)}
            found = [counts for case, counts in cases if is_true(substitute(case, values))]
            assert found == [numerical_counts(companion(polynomial.subs(values)))], values
