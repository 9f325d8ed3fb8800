"""Decides a statement if `simplify` makes it true or false, with assumed equations put in."""

import signal
import sys
from typing import Any, NoReturn

import sympy
from problems import read  # type: ignore[import-not-found]


def give_up(*_: object) -> NoReturn:
    raise TimeoutError


def verdict(given: Any, goal: Any) -> str:
    for part in sympy.And.make_args(given):
        if isinstance(part, sympy.Eq):
            for solution in sympy.solve(part, min(part.free_symbols, key=str), dict=True)[:1]:
                goal = goal.subs(solution)
    goal = goal.replace(
        lambda part: part.is_Relational,
        lambda part: part.func(sympy.simplify(part.lhs - part.rhs), 0),
    )
    return {sympy.true: "proved", sympy.false: "refuted"}.get(sympy.simplify(goal), "unknown")


signal.signal(signal.SIGALRM, give_up)
for problem in read(sys.argv[1], signed_symbols=True):
    signal.alarm(int(sys.argv[2]))
    try:
        print(verdict(*problem))
    except TimeoutError:
        print("unknown")
    signal.alarm(0)
