"""The trend of a function of one variable."""

import pytest
from sympy import Expr, Symbol, cos, exp, log, sin, sqrt

from lvproof.kernel.context import Context
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.asymptotics import Asymptotics, End, Trend
from lvproof.kernel.formulas import compare
from lvproof.kernel.functions import Modulus
from lvproof.search.arithmetic.prover import Prover
from lvproof.search.clock import Clock

x, positive, free = Symbol("x"), Symbol("p"), Symbol("q")


def trend(function: Expr, end: End) -> Trend:
    return Asymptotics(Context(Prover(Clock(600))), compare(positive, ">"), x, end).trend(function)


@pytest.mark.parametrize(
    ("function", "end", "expected"),
    [
        (x - positive * log(x), "infinity", "infinity"),
        (x - positive * log(x), "zero", "infinity"),
        (x**3 + x**2, "-infinity", "-infinity"),
        (x * log(x), "zero", "zero"),
        (x**x, "zero", "bounded"),
        (x**positive, "zero", "zero"),
        (x**9 * exp(-positive * x), "infinity", "zero"),
        (exp(-x) + x**9, "-infinity", "infinity"),
        (2**x - x**2, "infinity", "infinity"),
        (x / (1 + x), "infinity", "bounded"),
        (log(x / (1 + x)), "infinity", "zero"),
        (log(1 + exp(x)) - 2 * x, "infinity", "-infinity"),
        (sqrt(x**2 + 1), "-infinity", "infinity"),
        (Modulus(x), "-infinity", "infinity"),
        (sin(x) / x, "infinity", "zero"),
        (x + sin(x), "infinity", "infinity"),
        (exp(cos(x)), "infinity", "bounded"),
        (free / x, "infinity", "zero"),
    ],
)
def test_known_trends(function: Expr, end: End, expected: Trend) -> None:
    assert trend(function, end) == expected


@pytest.mark.parametrize(
    ("function", "end", "complaint"),
    [
        (free * x, "infinity", "sign of the leading term"),
        (x * sin(x), "infinity", "sign of the leading term"),
        (sqrt(x**2 + x) - x, "infinity", "sign of the leading term"),
        (log(log(x)), "infinity", "sign of the leading term"),
        (x**free, "infinity", "sign of the exponent"),
        (x + 1 / free, "infinity", "may be undefined"),
        (1 / sin(x), "infinity", "base may vanish"),
        (1 / (free * x + 1), "infinity", "base may vanish"),
        (sqrt(x), "-infinity", "base may vanish"),
        (log(sin(x) + 1), "infinity", "under a logarithm"),
        (exp(x**2), "infinity", "growth of exp"),
        (exp(x + log(x) / 2 + sqrt(x)), "infinity", "growth of exp"),
        (exp(1 / x), "zero", "growth of exp"),
    ],
)
def test_what_the_leading_terms_do_not_settle(function: Expr, end: End, complaint: str) -> None:
    with pytest.raises(Rejected, match=complaint):
        trend(function, end)
