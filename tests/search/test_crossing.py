import pytest
import sympy

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.formulas import both, compare
from lvproof.kernel.functions import Cos, Exp, Ln, Sin
from lvproof.search.arithmetic.crossing import meets_transcendental_equations

x, y = sympy.symbols("x y", real=True)


@pytest.mark.parametrize(
    ("conditions", "solvable"),
    [
        ([compare(Exp(x), "=", x + 2)], True),
        ([compare(3 * Sin(x), "=", 1), compare(Cos(x), "<")], True),
        ([compare(x - Ln(x), "=", 2), compare(x, "<", 1)], True),
        ([compare(y**2, "=", Cos(x) + 3), compare(y, ">")], True),
        ([compare(Exp(x), "=", x)], False),
        ([compare(Exp(x), "=", 2), compare(x, "!=", Ln(2))], False),
        # The sign changes only across the gap, where x is not allowed.
        ([compare(Exp(x), "=", 2), compare((2 * x - 1) * (x - 1), ">")], False),
        ([compare(Exp(x), "=", 2), compare(Exp(2 * x), "!=", 4)], False),
    ],
)
def test_a_solution_is_seen_only_where_there_is_one(conditions, solvable):
    assert meets_transcendental_equations(Branch.of(both(*conditions))) == solvable
