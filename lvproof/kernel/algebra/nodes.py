"""Formulas over a ring: each atom bounds the sign of a product of irreducible factors."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, lru_cache

from sympy import Expr, Symbol

from lvproof.kernel.algebra.constants import constant_sign
from lvproof.kernel.algebra.elementary import translate
from lvproof.kernel.algebra.factors import FactorTable
from lvproof.kernel.algebra.ratio import Poly, Ratio, Rational
from lvproof.kernel.algebra.ring import Factor, Powers, Ring
from lvproof.kernel.errors import Undefined
from lvproof.kernel.formulas import (
    ANY_SIGN,
    SIGNS,
    And,
    Atom,
    Formula,
    Or,
    Signs,
    sides_defined,
    symbols_in,
)

ZERO, POSITIVE, NEGATIVE = SIGNS["="], SIGNS[">"], SIGNS["<"]
NONZERO, NONNEGATIVE, NONPOSITIVE = SIGNS["!="], SIGNS[">="], SIGNS["<="]


@dataclass(frozen=True)
class Literal:
    """The sign of the product of `powers` is among `signs`. Only the powers' parity counts.

    `origin` is the literal that this one was rewritten from, for the account alone.
    """

    powers: Powers
    signs: Signs
    origin: Literal | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Every:
    parts: tuple[Node, ...]


@dataclass(frozen=True)
class Some:
    parts: tuple[Node, ...]


Node = Literal | Every | Some
VALID: Node = Every(())
ABSURD: Node = Some(())


@cache
def multiply(first: Signs, second: Signs) -> Signs:
    return frozenset(a * b for a in first for b in second)


def raised(signs: Signs, power: int) -> Signs:
    return signs if power % 2 else _squares(signs)


@cache
def _squares(signs: Signs) -> Signs:
    return frozenset(sign * sign for sign in signs)


def sign_of_number(number: Rational) -> Signs:
    return ZERO if number == 0 else POSITIVE if number > 0 else NEGATIVE


def literal(ring: Ring, value: Ratio | Poly, signs: Signs) -> Literal:
    """The sign of `value` is among `signs`. A quotient is read as a product."""
    content, powers = ring.factor_ratio(value) if isinstance(value, Ratio) else ring.factor(value)
    if content == 0:
        return Literal((), ANY_SIGN if 0 in signs else frozenset())
    return Literal(powers, multiply(signs, sign_of_number(content)))


def nonzero(factors: Iterable[Factor]) -> list[Node]:
    return [Literal(((factor, 1),), NONZERO) for factor in factors]


def opposite(node: Node) -> Node:
    if isinstance(node, Literal):
        return Literal(node.powers, ANY_SIGN - node.signs)
    parts = tuple(map(opposite, node.parts))
    return Some(parts) if isinstance(node, Every) else Every(parts)


def literals(node: Node) -> Iterator[Literal]:
    if isinstance(node, Literal):
        yield node
    else:
        for part in node.parts:
            yield from literals(part)


@lru_cache(maxsize=1 << 16)
def is_rational(item: Expr | Formula) -> bool:
    """Whether it is made of symbols and fractions by arithmetic alone."""
    if isinstance(item, Atom):
        return is_rational(item.left) and is_rational(item.right)
    if isinstance(item, And | Or):
        return all(map(is_rational, item.parts))
    if item.is_Symbol or item.is_Rational:
        return True
    arithmetic = item.is_Add or item.is_Mul or (item.is_Pow and item.exp.is_Integer)
    return bool(arithmetic) and all(map(is_rational, item.args))


# A node, and its truth if its constants alone settle it.
Reading = tuple[Node, bool | None]
MAX_READINGS = 1 << 14


@lru_cache(maxsize=64)
def _common(
    table: FactorTable, names: tuple[str, ...]
) -> tuple[frozenset[Symbol], dict[Formula, Reading]]:
    """Rings that begin with the same symbols read a rational formula in those symbols alike."""
    return frozenset(map(Symbol, names)), {}


class Reader:
    """Turns formulas into nodes that are true at the same points."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self._values: dict[Expr, Ratio] = {}
        self._nodes: dict[Formula, Reading] = {}
        self._symbols, self._shared = _common(ring.table, ring.names)
        if len(self._shared) > MAX_READINGS:
            self._shared.clear()

    def value(self, expression: Expr) -> Ratio:
        return translate(self.ring, expression, self._values)

    def node(self, formula: Formula) -> Node:
        return self._read(formula)[0]

    def _read(self, formula: Formula) -> Reading:
        found = self._shared.get(formula) or self._nodes.get(formula)
        if found is None:
            found = self._compound(formula)
            # Other generators are numbered in the order that each ring meets them.
            is_common = is_rational(formula) and symbols_in(formula) <= self._symbols
            (self._shared if is_common else self._nodes)[formula] = found
        return found

    def _compound(self, formula: Formula) -> Reading:
        if isinstance(formula, Atom):
            node = self._atom(formula)
            return node, self._settled(node)
        conjunction = isinstance(formula, And)
        parts, is_open = [], False
        for part in formula.parts:
            node, settled = self._read(part)
            # Stopping here spares the parts that a false guard leaves with no real value.
            if settled is (not conjunction):
                return node, settled
            parts.append(node)
            is_open = is_open or settled is None
        whole = Every(tuple(parts)) if conjunction else Some(tuple(parts))
        return whole, None if is_open else conjunction

    def _atom(self, atom: Atom) -> Node:
        guard, settled = self._read(sides_defined(atom))
        if settled is False:
            return ABSURD
        try:
            value = self.value(atom.left) - self.value(atom.right)
        except Undefined:
            return ABSURD
        own = literal(self.ring, value, SIGNS[atom.relation])
        return own if guard == VALID else Every((guard, own))

    def _settled(self, node: Node) -> bool | None:
        """The truth of a node, if its constants alone settle it."""
        if isinstance(node, Literal):
            possible = POSITIVE
            for factor, power in node.powers:
                fixed = self.ring.is_constant(factor)
                signs = constant_sign(self.ring, factor) if fixed else ANY_SIGN
                possible = multiply(possible, raised(signs, power))
            return True if possible <= node.signs else None if possible & node.signs else False
        decisive = isinstance(node, Some)
        values = [self._settled(part) for part in node.parts]
        return decisive if decisive in values else None if None in values else not decisive
