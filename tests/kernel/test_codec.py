"""Stored data is read back as it was, and checked against its type."""

from fractions import Fraction
from typing import Any

import pytest
import sympy
from sympy import Expr

from lvproof.kernel.algebra.moves import Move, Solver, Summand
from lvproof.kernel.codec import decode, encode
from lvproof.kernel.errors import MalformedCertificate, Rejected
from lvproof.kernel.functions import RealRoot
from tests.kernel.support import expression, written


def test_expressions_and_moves_survive() -> None:
    value = expression("x^a*ln(y) - abs(x)/3 + tan(pi*x) + exp(1)") + RealRoot(1, 2, -2, 0, 1)
    assert decode(encode(value), Expr) == value
    term = Summand(Fraction(-2, 3), ((written("x*y - 1"), 2),))
    assert decode(encode(term), Summand) == term
    assert decode(encode(Solver(2)), Move) == Solver(2)


@pytest.mark.parametrize(
    "data",
    [
        *(1, 0.5, None, "0.5", "1e3", "1/0", "١", "x", "9" * 5000, [], [[]], ["name"], ["name", 1]),
        *(["tan", "1"], ["ln", "1", "2"], ["+", "1"], ["pi", "1"], ["ln", "0"], ["ln", "-1"]),
        *(["^", "-1", "1/2"], ["^", "0", "-1"], ["^", "9", "9999"], ["^", "9" * 99, "999"]),
        *(["root", "0", "1", "1"], ["root", "0", "1", ["name", "x"], "1"]),
    ],
    ids=lambda data: ascii(data)[:30],
)
def test_a_malformed_expression_is_refused(data: Any) -> None:
    with pytest.raises(MalformedCertificate):
        decode(data, Expr)


@pytest.mark.parametrize(
    "data",
    [
        {"is": "Solver"},
        {"is": "Solver", "attempt": True},
        {"is": "Solver", "attempt": 10**9},
        {"is": "Solver", "attempt": 0, "more": 0},
        {"is": "Theorem"},
        {"is": "Bound", "law": "wishful", "operand": [[], []]},
        {"is": "Bound", "law": "log sign", "operand": [[]]},
    ],
)
def test_a_malformed_move_is_refused(data: Any) -> None:
    with pytest.raises(MalformedCertificate):
        decode(data, Move)


@pytest.mark.parametrize("kind", ["float", "imaginary", "long"])
def test_what_cannot_be_read_back_is_not_written(kind: str) -> None:
    values = {"float": sympy.Float(0.5), "imaginary": sympy.I, "long": sympy.Integer(10) ** 5000}
    with pytest.raises(Rejected):
        encode(values[kind])
