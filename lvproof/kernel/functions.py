"""The two functions that the kernel adds to sympy's."""

from __future__ import annotations

import sympy
from sympy import Expr


class Modulus(sympy.Function):  # type: ignore[misc]
    """|u| for real u. Sympy's `Abs` takes plain symbols for complex and rewrites accordingly."""

    nargs = 1

    @classmethod
    def eval(cls, operand: Expr) -> Expr | None:
        return abs(operand) if operand.is_Rational else None

    def fdiff(self, argindex: int = 1) -> Expr:
        return self.args[0] / self


class RealRoot(sympy.Function):  # type: ignore[misc]
    """`RealRoot(low, high, c0, c1, …)`: the only zero of c0 + c1·t + … in [low, high].

    All arguments are rational. It is written `root(POLYNOMIAL in t, LOW, HIGH)`.
    """

    @classmethod
    def eval(cls, *arguments: Expr) -> None:
        return None
