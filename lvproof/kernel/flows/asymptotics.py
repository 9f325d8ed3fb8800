"""How a function of one variable behaves at ±∞ or as the variable falls to 0."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import sympy
from sympy import Expr, S, Symbol

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.context import Context
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.forms import polynomial_terms
from lvproof.kernel.formulas import Formula, at, compare, defined, symbols_in
from lvproof.kernel.functions import Cos, Exp, Ln, Modulus, Power, Sin, power
from lvproof.kernel.system import partial
from lvproof.kernel.terms import Relation

End = Literal["infinity", "-infinity", "zero"]
Trend = Literal["infinity", "-infinity", "zero", "bounded"]

# (d, a, b) stands for exp(d·u)·u^a·(ln u)^b, where u → +∞ is the variable, its negative or inverse.
Scale = tuple[Expr, Expr, Expr]
FLAT: Scale = (S.Zero, S.Zero, S.Zero)


@dataclass(frozen=True)
class Growth:
    """(coefficient + o(1))·scale, or O(scale) if there is no coefficient. It may be zero."""

    coefficient: Expr | None
    scale: Scale = FLAT


class Asymptotics:
    """What is said of a function holds along the points where it is defined."""

    def __init__(self, context: Context, given: Formula, variable: Symbol, end: End) -> None:
        self.context, self.given, self.variable, self.end = context, given, variable, end

    def trend(self, function: Expr) -> Trend:
        growth = self._growth(function)
        order = self._order(growth.scale, FLAT)
        if order < 0 or (order == 0 and self._is(growth.coefficient, "=")):
            return "zero"
        if order == 0:
            return "bounded"
        if self._is(growth.coefficient, ">"):
            return "infinity"
        if self._is(growth.coefficient, "<"):
            return "-infinity"
        raise Rejected(f"the sign of the leading term of {function} is not known")

    def _is(self, constant: Expr | None, relation: Relation) -> bool:
        return constant is not None and self.context.knows(self.given, compare(constant, relation))

    def _order(self, first: Scale, second: Scale) -> int:
        for mine, theirs in zip(first, second, strict=True):
            gap = tidy(mine - theirs)
            if gap != 0 and self._is(gap, ">"):
                return 1
            if gap != 0 and self._is(gap, "<"):
                return -1
            if not self._is(gap, "="):
                raise Rejected(f"the sign of the exponent {gap} is not known")
        return 0

    def _growth(self, function: Expr) -> Growth:
        if self.variable not in symbols_in(function):
            if not self.context.knows(self.given, defined(function)):
                raise Rejected(f"{function} may be undefined")
            return Growth(function)
        if function == self.variable:
            order = S.NegativeOne if self.end == "zero" else S.One
            return Growth(
                S.NegativeOne if self.end == "-infinity" else S.One, (S.Zero, order, S.Zero)
            )
        if isinstance(function, Sin | Cos):
            return Growth(None)
        if isinstance(function, Exp):
            return self._exponential(function.args[0])
        if isinstance(function, Power) and self.variable in symbols_in(function.args[1]):
            return self._exponential(function.args[1] * Ln(function.args[0]))
        parts = [self._growth(argument) for argument in function.args]
        if function.is_Add:
            return self._sum(parts)
        if function.is_Mul:
            d, a, b = (sympy.Add(*column) for column in zip(*(p.scale for p in parts), strict=True))
            known = all(part.coefficient is not None for part in parts)
            return Growth(
                sympy.Mul(*(part.coefficient for part in parts)) if known else None, (d, a, b)
            )
        if function.is_Pow or isinstance(function, Power):
            return self._power(parts[0], function.args[1])
        if isinstance(function, Modulus):
            size = parts[0].coefficient
            return Growth(None if size is None else Modulus(size), parts[0].scale)
        if isinstance(function, Ln):
            return self._logarithm(parts[0])
        raise Rejected(f"the growth of {function} is not known")

    def _sum(self, parts: list[Growth]) -> Growth:
        top = parts[0]
        for part in parts[1:]:
            order = self._order(part.scale, top.scale)
            if order > 0:
                top = part
            elif order == 0:
                mine, theirs = top.coefficient, part.coefficient
                top = Growth(None if mine is None or theirs is None else mine + theirs, top.scale)
        return top

    def _power(self, base: Growth, exponent: Expr) -> Growth:
        whole = bool(exponent.is_Integer)
        if not (whole and exponent > 0) and not self._is(base.coefficient, "!=" if whole else ">"):
            raise Rejected("the leading term of a base may vanish")
        d, a, b = (part * exponent for part in base.scale)
        return Growth(
            None if base.coefficient is None else power(base.coefficient, exponent), (d, a, b)
        )

    def _logarithm(self, operand: Growth) -> Growth:
        if not self._is(operand.coefficient, ">"):
            raise Rejected("the leading term under a logarithm may not be positive")
        d, a, b = operand.scale
        if not self._is(d, "="):
            return Growth(d, (S.Zero, S.One, S.Zero))
        if not self._is(a, "=") or not self._is(b, "="):
            return Growth(a, (S.Zero, S.Zero, S.One))
        return Growth(Ln(operand.coefficient))

    def _exponential(self, operand: Expr) -> Growth:
        growth = self._growth(operand)
        order = self._order(growth.scale, FLAT)
        if order <= 0:
            limit = S.Zero if order < 0 else growth.coefficient
            return Growth(None if limit is None else Exp(limit))
        slope = partial(operand, self.variable)
        if (
            self.end == "zero"
            or polynomial_terms(operand, [self.variable]) is None
            or self.variable in symbols_in(slope)
        ):
            raise Rejected(f"the growth of exp({operand}) is not known")
        rate = slope if self.end == "infinity" else -slope
        return Growth(Exp(at(operand, {self.variable: S.Zero})), (rate, S.Zero, S.Zero))
