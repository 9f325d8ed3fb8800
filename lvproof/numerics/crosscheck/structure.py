"""What can be read off the shape of terms and conditions, without evaluating them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, is_dataclass
from fractions import Fraction

from lvproof.kernel.claims import Model
from lvproof.kernel.terms import (
    Abbreviation,
    Binary,
    Comparison,
    Condition,
    Conjunction,
    Disjunction,
    Implication,
    Name,
    Negation,
    Negative,
    Number,
    Partial,
    Rate,
    Relation,
    Term,
)

ZERO = Number(Fraction(0))
SIGNS: dict[Relation, frozenset[int]] = {
    "<": frozenset({-1}),
    "<=": frozenset({-1, 0}),
    "=": frozenset({0}),
    "!=": frozenset({-1, 1}),
    ">=": frozenset({0, 1}),
    ">": frozenset({1}),
}
_OPPOSITE: dict[Relation, Relation] = {
    "<": ">=",
    "<=": ">",
    "=": "!=",
    "!=": "=",
    ">=": "<",
    ">": "<=",
}


@dataclass(frozen=True, eq=False)
class Atom:
    """`gap relation 0`."""

    gap: Term
    relation: Relation

    def opposite(self) -> Atom:
        return Atom(self.gap, _OPPOSITE[self.relation])


def links(comparison: Comparison) -> Iterator[Atom]:
    pairs = zip(comparison.terms, comparison.terms[1:], comparison.relations, strict=False)
    for left, right, relation in pairs:
        yield Atom(left if right == ZERO else Binary("-", left, right), relation)


def as_condition(atom: Atom) -> Condition:
    return Comparison((atom.gap, ZERO), (atom.relation,))


@dataclass(frozen=True)
class Choice:
    """A formula with its negations pushed onto the atoms: all of `parts`, or else any one."""

    every: bool
    parts: tuple[Choice | Atom, ...]


def outline(condition: Condition, *, affirmed: bool = True) -> Choice:
    """The condition as a guide to sampling. It is exact only where all the terms are defined."""
    match condition:
        case Comparison():
            found = links(condition)
            return Choice(affirmed, tuple(a if affirmed else a.opposite() for a in found))
        case Negation(operand):
            return outline(operand, affirmed=not affirmed)
        case Implication(premise, conclusion):
            return outline(Disjunction((Negation(premise), conclusion)), affirmed=affirmed)
        case Conjunction(parts) | Disjunction(parts):
            every = isinstance(condition, Conjunction) == affirmed
            return Choice(every, tuple(outline(part, affirmed=affirmed) for part in parts))


def atoms(item: Choice | Atom) -> list[Atom]:
    return [item] if isinstance(item, Atom) else [a for part in item.parts for a in atoms(part)]


def with_boundary(item: Choice | Atom) -> Condition:
    """A condition that is also true on the boundary of the given one."""
    if isinstance(item, Choice):
        parts = tuple(map(with_boundary, item.parts))
        return Conjunction(parts) if item.every else Disjunction(parts)
    if item.relation == "!=":
        return Conjunction(())
    closed: dict[Relation, Relation] = {"<": "<=", ">": ">="}
    return as_condition(Atom(item.gap, closed.get(item.relation, item.relation)))


def _children(item: object) -> Iterable[object]:
    if isinstance(item, Abbreviation):
        return (item.body,)
    if isinstance(item, tuple):
        return item
    return [getattr(item, field.name) for field in fields(item)] if is_dataclass(item) else ()


def names_in(item: object, model: Model) -> set[str]:
    """The names on which the value may depend."""
    names, seen, waiting = set(), set(), [item]
    while waiting:
        node = waiting.pop()
        # Expanded abbreviations share their subterms, and there can be very many paths to one.
        if id(node) not in seen:
            seen.add(id(node))
            waiting += _children(node)
            if isinstance(node, Name):
                names.add(node.name)
            elif isinstance(node, Rate):
                waiting.append(model.rates)
    return names


def derivative_depth(item: object, field_depth: int = 0) -> int:
    """How deeply `dt` and `diff` nest, if they nest to `field_depth` in the field."""
    known: dict[int, int] = {}

    def depth(node: object) -> int:
        if id(node) not in known:
            inner = max(map(depth, _children(node)), default=0)
            if isinstance(node, Rate):
                inner = max(inner, field_depth)
            known[id(node)] = inner + isinstance(node, Rate | Partial)
        return known[id(node)]

    return depth(item)


def is_affine(term: Term, name: str, model: Model) -> bool:
    """Whether the term is visibly of the form u + v·name."""

    def free(part: Term) -> bool:
        return name not in names_in(part, model)

    match term:
        case Name():
            return True
        case Negative(inner) | Abbreviation(body=inner):
            return is_affine(inner, name, model)
        case Binary("+" | "-", left, right):
            return is_affine(left, name, model) and is_affine(right, name, model)
        case Binary("*" | "/", left, right) if free(right):
            return is_affine(left, name, model)
        case Binary("*", left, right) if free(left):
            return is_affine(right, name, model)
    return free(term)


def is_literal_fraction(term: Term) -> bool:
    """Whether the term is written like 0.5 or 1/3."""
    match _unfolded(term):
        case Binary("/", top, bottom):
            return isinstance(_unfolded(top), Number) and isinstance(_unfolded(bottom), Number)
        case other:
            return isinstance(other, Number)


def _unfolded(term: Term) -> Term:
    return _unfolded(term.body) if isinstance(term, Abbreviation) else term


def rational_value(term: Term) -> Fraction | None:
    """The value of a term made of numbers and arithmetic alone."""
    match term:
        case Number(value):
            return value
        case Abbreviation(body=body):
            return rational_value(body)
        case Negative(operand):
            inner = rational_value(operand)
            return None if inner is None else -inner
        case Binary(operator, left, right):
            a, b = rational_value(left), rational_value(right)
            if a is None or b is None:
                return None
            if operator == "^":
                bits = abs(b) * (a.numerator.bit_length() + a.denominator.bit_length())
                exact = b.denominator == 1 and bits < 100_000 and (a != 0 or b >= 0)
                return a**b.numerator if exact else None
            if operator == "/":
                return a / b if b else None
            return {"+": a + b, "-": a - b, "*": a * b}[operator]
    return None
