"""Between the user's sympy objects and the text of the language.

The engine's symbols are plain, so what the user's assume of themselves is said as hypotheses.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import TypeAlias

import sympy
from sympy import Basic, Expr, Symbol
from sympy.core.function import AppliedUndef

from lvproof.kernel import terms
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import And, Atom, Formula
from lvproof.language import InputError
from lvproof.language.ordinary import ordinary
from lvproof.language.printer import print_condition, print_term, term_from_expr
from lvproof.verification.files import UsageError

# Text is read as the .lv language, never evaluated.
Value: TypeAlias = Expr | str | int | float | Fraction | Decimal
Conditions: TypeAlias = Basic | str | bool | Iterable[Basic | str | bool]

_BOUNDS = {
    "zero": "=",
    "positive": ">",
    "negative": "<",
    "nonnegative": ">=",
    "nonpositive": "<=",
    "nonzero": "!=",
}
_INEXPRESSIBLE = ("integer", "rational", "irrational", "algebraic", "transcendental", "noninteger")


@contextmanager
def as_value_errors() -> Iterator[None]:
    """Callers get one kind of exception for bad input, whichever part noticed it."""
    try:
        yield
    except (InputError, UsageError, Rejected) as error:
        raise ValueError(str(error)) from None


def name_of(symbol: Expr | str) -> str:
    r"""`alpha_1` for the symbol `\alpha_{1}`, and `x` for `x(t)`."""
    if isinstance(symbol, sympy.Derivative):
        return name_of(symbol.expr) + "'" * int(symbol.derivative_count)
    if not isinstance(symbol, str | Symbol | AppliedUndef):
        raise ValueError(f"{symbol} is not a symbol")
    name = re.sub(r"[\\{}]", "", symbol if isinstance(symbol, str) else symbol.name)
    if not name.isidentifier():
        raise ValueError(f"the name {symbol} must be made of letters, digits and _")
    return name


def exact(value: object) -> Basic:
    """A sympy object, with each float replaced by the decimal that it prints as."""
    if isinstance(value, Real | Decimal) and not isinstance(value, Basic | bool):
        if not math.isfinite(value):
            raise ValueError(f"{value} is not a real number")
        return sympy.Rational(str(value))
    try:
        found = sympy.sympify(value, strict=True)
    except sympy.SympifyError:
        raise ValueError(f"{value!r} is not a sympy expression or a number") from None
    return found.xreplace({x: sympy.Rational(str(x)) for x in found.atoms(sympy.Float)})


def unknowns_in(items: Iterable[object]) -> list[Expr]:
    """The symbols, and functions of time such as x(t), in alphabetical order."""
    found: set[Expr] = set()
    for item in (item for item in items if isinstance(item, Basic)):
        item = item.xreplace({own: own.expr * _RATE for own in item.atoms(sympy.Derivative)})
        functions = item.atoms(AppliedUndef)
        found |= functions | (item.xreplace(dict.fromkeys(functions, _HOLE)).free_symbols - {_HOLE})
        # Replacing them all by one symbol may cancel others.
        found |= item.free_symbols - {x for function in functions for x in function.free_symbols}
    return sorted(found - {_RATE}, key=sympy.default_sort_key)


_HOLE, _RATE = sympy.Dummy(), sympy.Dummy()


def bounds_of(symbols: Iterable[Expr]) -> list[str]:
    """What the symbols assume of themselves, such as `a > 0` for `positive=True`."""
    found = []
    for symbol in symbols:
        kind = next((k for k in _INEXPRESSIBLE if getattr(symbol, f"is_{k}")), None)
        if symbol.is_real is False or (kind and not symbol.is_zero):
            raise ValueError(
                f"{symbol} is declared {kind or 'not real'}; only signs can be assumed"
            )
        relations = (sign for word, sign in _BOUNDS.items() if getattr(symbol, f"is_{word}"))
        found += [f"{name_of(symbol)} {relation} 0" for relation in relations][:1]
    return found


def listed(items: object) -> list[object]:
    return list(items) if isinstance(items, Iterable) and not isinstance(items, str) else [items]


class Translator:
    """`symbols` has the user's symbol for each name."""

    def __init__(self, symbols: dict[str, Expr]) -> None:
        self.symbols = symbols

    def including(self, more: Iterable[Expr]) -> Translator:
        return Translator({name_of(symbol): symbol for symbol in more} | self.symbols)

    def text(self, item: object) -> str:
        """An expression or a condition, on one line."""
        if isinstance(item, str):
            return " ".join(item.split())
        found = exact(item)
        if isinstance(found, Expr):
            return print_term(self._term(found), self.symbols)
        return print_condition(self._condition(found), self.symbols)

    def texts(self, items: object) -> str:
        return ", ".join(self.text(item) for item in listed(items) if item is not sympy.true)

    def _term(self, expression: Expr) -> terms.Term:
        plain = {symbol: Symbol(name_of(symbol)) for symbol in unknowns_in([expression])}
        for derivative in expression.atoms(sympy.Derivative):
            unknown = derivative.expr
            if not isinstance(unknown, AppliedUndef) or set(derivative.variables) != {
                *unknown.args
            }:
                raise ValueError(f"{derivative} is not a derivative of an unknown by the time")
            plain[derivative] = Symbol(name_of(unknown) + "'" * derivative.derivative_count)
        return term_from_expr(expression.xreplace(plain))

    def _condition(self, condition: Basic) -> terms.Condition:
        if condition in (sympy.true, sympy.false):
            sides = (self._term(sympy.Integer(k)) for k in (0, 0 if condition else 1))
            return terms.Comparison(tuple(sides), ("=",))
        if condition.is_Relational:
            relation: terms.Relation = condition.rel_op.replace("==", "=")
            return terms.Comparison(tuple(map(self._term, condition.args)), (relation,))
        if not isinstance(condition, sympy.And | sympy.Or | sympy.Not | sympy.Implies):
            raise ValueError(f"{condition} is not a comparison, nor made of comparisons")
        parts = tuple(map(self._condition, condition.args))
        if isinstance(condition, sympy.And | sympy.Or):
            return (terms.Conjunction if condition.func is sympy.And else terms.Disjunction)(parts)
        return terms.Implication(*parts) if len(parts) == 2 else terms.Negation(*parts)

    def expression(self, engines: Expr) -> Expr:
        """One of the engine's expressions, in the user's symbols and sympy's own functions."""
        return ordinary(engines).xreplace({Symbol(name): own for name, own in self.symbols.items()})

    def formula(self, engines: Formula) -> Basic:
        if isinstance(engines, Atom):
            left, right = self.expression(engines.left), self.expression(engines.right)
            # Evaluated, `a > 0` would vanish for a positive symbol.
            relation = "==" if engines.relation == "=" else engines.relation
            return sympy.Rel(left, right, relation, evaluate=False)
        join = sympy.And if isinstance(engines, And) else sympy.Or
        return join(*map(self.formula, engines.parts))
