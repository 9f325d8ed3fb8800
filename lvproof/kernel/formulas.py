"""Formulas over sympy expressions, in negation normal form.

An `Atom` is true where both sides are defined and the relation holds, and false elsewhere.
`negate` and `substitute` keep to that meaning, so no formula ever divides by zero.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

import sympy
from flint import fmpq
from sympy import Expr, S, Symbol

from lvproof.kernel.algebra.ratio import Rational, as_number
from lvproof.kernel.errors import Rejected
from lvproof.kernel.functions import Inert, Ln, Modulus, Power, rebuilt
from lvproof.kernel.terms import Relation

Signs = frozenset[int]
SIGNS: dict[Relation, Signs] = {
    "<": frozenset({-1}),
    "<=": frozenset({-1, 0}),
    "=": frozenset({0}),
    "!=": frozenset({-1, 1}),
    ">=": frozenset({0, 1}),
    ">": frozenset({1}),
}
RELATION: dict[Signs, Relation] = {signs: relation for relation, signs in SIGNS.items()}
ANY_SIGN: Signs = frozenset({-1, 0, 1})


class _Hashed:
    """Formulas are looked up far more often than they are made, so each keeps its hash."""

    _hash: int | None = None

    def __hash__(self) -> int:
        if self._hash is None:
            self.__dict__["_hash"] = found = hash(tuple(self.__dict__.values()))
            return found
        return self._hash

    def __getstate__(self) -> dict[str, object]:
        # Another process hashes strings differently.
        return {name: value for name, value in self.__dict__.items() if name != "_hash"}


@dataclass(frozen=True)
class Atom(_Hashed):
    left: Expr
    relation: Relation
    right: Expr

    __hash__ = _Hashed.__hash__

    @property
    def difference(self) -> Expr:
        return self.left - self.right


@dataclass(frozen=True)
class And(_Hashed):
    parts: tuple[Formula, ...]

    __hash__ = _Hashed.__hash__


@dataclass(frozen=True)
class Or(_Hashed):
    parts: tuple[Formula, ...]

    __hash__ = _Hashed.__hash__


Formula = Atom | And | Or
TRUE: Formula = And(())
FALSE: Formula = Or(())


def _expression(side: Expr | int) -> Expr:
    return side if isinstance(side, Expr) else sympy.sympify(side, strict=True)


def compare(left: Expr | int, relation: Relation, right: Expr | int = S.Zero) -> Formula:
    """The atom `left relation right`, or its truth value if both sides are rational."""
    first, second = _expression(left), _expression(right)
    if first.is_Rational and second.is_Rational:
        gap = first.p * second.q - second.p * first.q
        return TRUE if (gap > 0) - (gap < 0) in SIGNS[relation] else FALSE
    return Atom(first, relation, second)


def _join(kind: type[And] | type[Or], parts: Iterable[Formula]) -> Formula:
    listed: list[Formula] = []
    for part in parts:
        if isinstance(part, kind):
            listed += part.parts
        elif isinstance(part, Atom) or part.parts:
            listed.append(part)
        else:
            return part  # FALSE in a conjunction, or TRUE in a disjunction
    if not listed:
        return TRUE if kind is And else FALSE
    kept = tuple(dict.fromkeys(listed))
    return kept[0] if len(kept) == 1 else kind(kept)


def all_of(parts: Iterable[Formula]) -> Formula:
    return _join(And, parts)


def any_of(parts: Iterable[Formula]) -> Formula:
    return _join(Or, parts)


def both(*parts: Formula) -> Formula:
    return all_of(parts)


def either(*parts: Formula) -> Formula:
    return any_of(parts)


def implies(premise: Formula, conclusion: Formula) -> Formula:
    return either(negate(premise), conclusion)


def all_zero(expressions: Iterable[Expr]) -> Formula:
    return all_of(compare(expression, "=") for expression in expressions)


def coincide(first: Iterable[Expr], second: Iterable[Expr]) -> Formula:
    return all_of(compare(a, "=", b) for a, b in zip(first, second, strict=True))


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    return formula.parts if isinstance(formula, And) else (formula,)


def atoms(formula: Formula) -> Iterator[Atom]:
    if isinstance(formula, Atom):
        yield formula
    else:
        for part in formula.parts:
            yield from atoms(part)


def map_atoms(formula: Formula, change: Callable[[Atom], Formula]) -> Formula:
    if isinstance(formula, Atom):
        return change(formula)
    parts = (map_atoms(part, change) for part in formula.parts)
    return all_of(parts) if isinstance(formula, And) else any_of(parts)


@lru_cache(maxsize=1 << 16)
def symbols_in(item: Expr | Formula) -> frozenset[Symbol]:
    if isinstance(item, Atom):
        return symbols_in(item.left) | symbols_in(item.right)
    if isinstance(item, Symbol):
        return frozenset({item})
    parts = item.parts if isinstance(item, And | Or) else item.args
    return frozenset().union(*map(symbols_in, parts))


@lru_cache(maxsize=1 << 16)
def defined(expression: Expr) -> Formula:
    """Exactly where the expression has a real value. It is continuous on that set."""
    if expression in (S.ComplexInfinity, S.NaN, S.Infinity, S.NegativeInfinity):
        return FALSE
    own = TRUE
    if expression.is_Pow and expression.exp.is_Integer:
        own = compare(expression.base, "!=") if expression.exp < 0 else TRUE
    elif isinstance(expression, Power):
        base, exponent = expression.args
        own = compare(base, ">=") if exponent.is_Rational and exponent > 0 else _positive(base)
    elif isinstance(expression, Ln):
        own = _positive(expression.args[0])
    elif expression.args and not isinstance(expression, sympy.Add | sympy.Mul | Inert):
        raise Rejected("an expression is not made of the kernel's functions")
    return both(*map(defined, expression.args), own)


def _positive(operand: Expr) -> Formula:
    if isinstance(operand, Modulus):
        return compare(operand.args[0], "!=")
    return compare(operand, ">")


@lru_cache(maxsize=1 << 16)
def smooth(expression: Expr, variables: frozenset[Symbol]) -> Formula:
    """An open set, in `variables`, on which the expression is real analytic in them."""
    if not symbols_in(expression) & variables:
        return defined(expression)
    parts = [smooth(argument, variables) for argument in expression.args]
    if isinstance(expression, Power | Ln):
        parts.append(_positive(expression.args[0]))
    elif isinstance(expression, Modulus) or (expression.is_Pow and expression.exp < 0):
        parts.append(compare(expression.args[0], "!="))
    return all_of(parts)


@lru_cache(maxsize=1 << 16)
def sides_defined(atom: Atom) -> Formula:
    return both(defined(atom.left), defined(atom.right))


@lru_cache(maxsize=1 << 14)
def negate(formula: Formula) -> Formula:
    if isinstance(formula, Atom):
        opposite = RELATION[ANY_SIGN - SIGNS[formula.relation]]
        return either(negate(sides_defined(formula)), Atom(formula.left, opposite, formula.right))
    parts = map(negate, formula.parts)
    return any_of(parts) if isinstance(formula, And) else all_of(parts)


def substitute(formula: Formula, values: Mapping[Symbol, Expr]) -> Formula:
    """The formula with all the values put in at once. Right wherever the values are defined."""

    def change(atom: Atom) -> Formula:
        if symbols_in(atom).isdisjoint(values):
            return atom
        # Sympy may cancel the very factor that makes a side undefined, so that comes first.
        guard = substitute(sides_defined(atom), values)
        if guard == FALSE:
            return FALSE
        left, right = at(atom.left, values), at(atom.right, values)
        return both(guard, compare(left, atom.relation, right))

    if not all(isinstance(value, Expr) for value in values.values()):
        raise Rejected("only expressions can be substituted")
    return map_atoms(formula, change)


def at(expression: Expr, values: Mapping[Symbol, Expr]) -> Expr:
    """The expression with the values put in. Right wherever the original is defined at them."""
    if (number := _fraction_at(expression, values)) is not None:
        return as_number(number)
    done = {symbol: _expression(value) for symbol, value in values.items()}

    def changed(part: Expr) -> Expr:
        if part not in done:
            if symbols_in(part).isdisjoint(values):
                return part
            done[part] = rebuilt(part, [changed(argument) for argument in part.args])
        return done[part]

    return changed(expression)


def _fraction_at(expression: Expr, values: Mapping[Symbol, Expr]) -> Rational | None:
    """The value, if sums and products of fractions give it. Sympy is ten times slower at that."""
    if expression.is_Symbol:
        expression = values.get(expression)
        return fmpq(expression.p, expression.q) if isinstance(expression, sympy.Rational) else None
    if expression.is_Rational:
        return fmpq(expression.p, expression.q)
    is_sum = expression.is_Add
    if not is_sum and not expression.is_Mul:
        return None
    total = fmpq(0 if is_sum else 1)
    for argument in expression.args:
        if (part := _fraction_at(argument, values)) is None:
            return None
        total = total + part if is_sum else total * part
    return total


def is_open(formula: Formula, variables: frozenset[Symbol]) -> bool:
    """Whether its form shows the formula to be true on an open set of `variables`."""
    return all(
        symbols_in(atom).isdisjoint(variables)
        or (0 not in SIGNS[atom.relation] and sides_smooth(atom, variables) == sides_defined(atom))
        for atom in atoms(formula)
    )


def sides_smooth(atom: Atom, variables: frozenset[Symbol]) -> Formula:
    return both(smooth(atom.left, variables), smooth(atom.right, variables))


def interior(formula: Formula, variables: frozenset[Symbol]) -> Formula:
    """An open set of `variables` inside the formula's."""

    def strict(atom: Atom) -> Formula:
        if symbols_in(atom).isdisjoint(variables):
            return atom
        signs = SIGNS[atom.relation] - {0}
        inside = Atom(atom.left, RELATION[signs], atom.right) if signs else FALSE
        return both(sides_smooth(atom, variables), inside)

    return map_atoms(formula, strict)


def closure(formula: Formula, variables: frozenset[Symbol]) -> Formula:
    """A formula that is true at every limit, in `variables`, of points where this one is."""

    def relaxed(atom: Atom) -> Formula:
        if symbols_in(atom).isdisjoint(variables):
            return atom
        if atom.relation == "!=":
            return TRUE
        weak = Atom(atom.left, RELATION[SIGNS[atom.relation] | {0}], atom.right)
        return implies(sides_defined(atom), weak)

    return map_atoms(formula, relaxed)
