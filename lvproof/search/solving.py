"""What search borrows from sympy to make guesses with."""

from __future__ import annotations

import sympy
from sympy import Expr, Symbol

from lvproof.kernel.functions import Ln, base_and_exponent, product
from lvproof.language.ordinary import inert, ordinary


def guessed_zeros(equation: Expr, unknown: Symbol) -> list[Expr]:
    try:
        found = sympy.solve(ordinary(equation), unknown, check=False, simplify=False)
    except (NotImplementedError, TypeError, ValueError, ZeroDivisionError):
        return []
    return [zero for zero in map(inert, found) if zero is not None]


def multiplied_out(expression: Expr) -> Expr:
    return sympy.Add(*(product([term]) for term in sympy.Add.make_args(sympy.expand(expression))))


def logs_apart(expression: Expr) -> Expr:
    """With each logarithm of a product or power written as a sum, as if every base were > 0."""

    def apart(operand: Expr) -> Expr:
        powers = map(base_and_exponent, sympy.Mul.make_args(operand))
        return sympy.Add(*(exponent * Ln(base) for base, exponent in powers))

    return expression.xreplace({log: apart(log.args[0]) for log in expression.atoms(Ln)})
