"""Asks z3 for a counterexample. Sympy only takes the derivatives.

z3 has no ln or exp, so the value of a function is a free real, and a model that needs one refutes
nothing. Square roots are given exactly, and the value of exp or of a power is positive.
"""

import operator
import sys
from functools import reduce
from typing import Any

import sympy
import z3
from problems import read  # type: ignore[import-not-found]

RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
CONNECTIVES = {sympy.And: z3.And, sympy.Or: z3.Or, sympy.Not: z3.Not}


class Translation:
    def __init__(self) -> None:
        self.facts: list[Any] = []
        self.is_exact = True

    def of(self, item: Any) -> Any:
        if item in (sympy.true, sympy.false):
            return z3.BoolVal(bool(item))
        if item.is_Rational:
            return z3.Q(item.p, item.q)
        if item.is_Symbol:
            return z3.Real(item.name)
        if type(item) in CONNECTIVES:
            return CONNECTIVES[type(item)](*map(self.of, item.args))
        if item.is_Relational:
            return RELATIONS[item.rel_op](*map(self.of, item.args))
        if item.is_Add or item.is_Mul:
            return reduce(operator.add if item.is_Add else operator.mul, map(self.of, item.args))
        if isinstance(item, sympy.Abs):
            return z3.Abs(self.of(item.args[0]))
        if item.is_Pow and item.exp.is_Integer:
            power = reduce(operator.mul, [self.of(item.base)] * abs(int(item.exp)))
            return power if item.exp > 0 else 1 / power
        value = z3.Real(str(item))
        if item.is_Pow and item.exp == sympy.S.Half:
            self.facts += [value >= 0, value * value == self.of(item.base)]
        else:
            self.is_exact = False
            if isinstance(item, sympy.exp) or (item.is_Pow and not item.exp.is_Rational):
                self.facts.append(value > 0)
        return value


for given, goal in read(sys.argv[1], signed_symbols=False):
    translation, solver = Translation(), z3.Solver()
    solver.set("timeout", 1000 * int(sys.argv[2]))
    solver.add(translation.of(given), z3.Not(translation.of(goal)), *translation.facts)
    answer = solver.check()
    refuted = answer == z3.sat and translation.is_exact
    print("proved" if answer == z3.unsat else "refuted" if refuted else "unknown")
