import pytest
import sympy
from sympy import cos, exp, log, sin

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.formulas import both, compare
from lvproof.search.arithmetic.crossing import meets_transcendental_equations

x, y = sympy.symbols("x y", real=True)


@pytest.mark.parametrize(
    ("conditions", "solvable"),
    [
        ([compare(exp(x), "=", x + 2)], True),
        ([compare(3 * sin(x), "=", 1), compare(cos(x), "<")], True),
        ([compare(x - log(x), "=", 2), compare(x, "<", 1)], True),
        ([compare(y**2, "=", cos(x) + 3), compare(y, ">")], True),
        ([compare(exp(x), "=", x)], False),
        ([compare(exp(x), "=", 2), compare(x, "!=", log(2))], False),
        # The sign changes only across the gap, where x is not allowed.
        ([compare(exp(x), "=", 2), compare((2 * x - 1) * (x - 1), ">")], False),
        ([compare(exp(x), "=", 2), compare(exp(2 * x), "!=", 4)], False),
    ],
)
def test_a_solution_is_seen_only_where_there_is_one(conditions, solvable):
    assert meets_transcendental_equations(Branch.of(both(*conditions))) == solvable
