"""The trend of a function of one variable."""

import pytest
from sympy import Expr, Symbol

from lvproof.kernel.context import Context
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.asymptotics import Asymptotics, End, Trend
from lvproof.kernel.formulas import compare
from lvproof.kernel.functions import Cos, Exp, Ln, Modulus, Power, Sin, sqrt
from lvproof.search.arithmetic.prover import Prover
from lvproof.search.clock import Clock

x, positive, free = Symbol("x"), Symbol("p"), Symbol("q")


def trend(function: Expr, end: End) -> Trend:
    return Asymptotics(Context(Prover(Clock(600)).lemma), compare(positive, ">"), x, end).trend(
        function
    )


@pytest.mark.parametrize(
    ("function", "end", "expected"),
    [
        (x - positive * Ln(x), "infinity", "infinity"),
        (x - positive * Ln(x), "zero", "infinity"),
        (x**3 + x**2, "-infinity", "-infinity"),
        (x * Ln(x), "zero", "zero"),
        (Power(x, x), "zero", "bounded"),
        (Power(x, positive), "zero", "zero"),
        (x**9 * Exp(-positive * x), "infinity", "zero"),
        (Exp(-x) + x**9, "-infinity", "infinity"),
        (Power(2, x) - x**2, "infinity", "infinity"),
        (x / (1 + x), "infinity", "bounded"),
        (Ln(x / (1 + x)), "infinity", "zero"),
        (Ln(1 + Exp(x)) - 2 * x, "infinity", "-infinity"),
        (sqrt(x**2 + 1), "-infinity", "infinity"),
        (Modulus(x), "-infinity", "infinity"),
        (Sin(x) / x, "infinity", "zero"),
        (x + Sin(x), "infinity", "infinity"),
        (Exp(Cos(x)), "infinity", "bounded"),
        (free / x, "infinity", "zero"),
    ],
)
def test_known_trends(function: Expr, end: End, expected: Trend) -> None:
    assert trend(function, end) == expected


@pytest.mark.parametrize(
    ("function", "end", "complaint"),
    [
        (free * x, "infinity", "sign of the leading term"),
        (x * Sin(x), "infinity", "sign of the leading term"),
        (sqrt(x**2 + x) - x, "infinity", "sign of the leading term"),
        (Ln(Ln(x)), "infinity", "sign of the leading term"),
        (x**free, "infinity", "sign of the exponent"),
        (x + 1 / free, "infinity", "may be undefined"),
        (1 / Sin(x), "infinity", "base may vanish"),
        (1 / (free * x + 1), "infinity", "base may vanish"),
        (sqrt(x), "-infinity", "base may vanish"),
        (Ln(Sin(x) + 1), "infinity", "under a logarithm"),
        (Exp(x**2), "infinity", "growth of exp"),
        (Exp(x + Ln(x) / 2 + sqrt(x)), "infinity", "growth of exp"),
        (Exp(1 / x), "zero", "growth of exp"),
    ],
)
def test_what_the_leading_terms_do_not_settle(function: Expr, end: End, complaint: str) -> None:
    with pytest.raises(Rejected, match=complaint):
        trend(function, end)
