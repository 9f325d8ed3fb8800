"""One spelling for each formula, by which a stored lemma says what it proves."""

from __future__ import annotations

from functools import lru_cache

import sympy
from sympy import Expr

from lvproof.kernel.formulas import And, Atom, Formula

_GLIMPSE = 120


@lru_cache(maxsize=1 << 14)
def spelled(item: Expr | Formula) -> str:
    """It does not depend on the order in which sympy keeps terms and factors."""
    if isinstance(item, Atom):
        return f"{spelled(item.left)} {item.relation} {spelled(item.right)}"
    if not isinstance(item, Expr):
        joint, empty = (" and ", "true") if isinstance(item, And) else (" or ", "false")
        return f"({joint.join(sorted(map(spelled, item.parts)))})" if item.parts else empty
    if item.is_Symbol:
        return str(item.name)
    if isinstance(item, sympy.Rational):
        return _whole(item.p) if item.q == 1 else f"{_whole(item.p)}/{_whole(item.q)}"
    parts = [spelled(part) for part in item.args]
    if item.is_Add:
        return f"({' + '.join(sorted(parts))})"
    if item.is_Mul:
        return "*".join(sorted(parts))
    return f"{'Pow' if item.is_Pow else type(item).__name__}({', '.join(parts)})"


def _whole(number: int) -> str:
    # Python refuses to print very long integers in decimal.
    return str(number) if number.bit_length() < 2000 else hex(number)


def glimpse(item: Expr | Formula) -> str:
    text = spelled(item)
    return text if len(text) <= _GLIMPSE else text[:_GLIMPSE] + "…"
