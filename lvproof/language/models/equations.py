"""Reads the differential equations of a model as a system of first order."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from lvproof.kernel.claims import Point
from lvproof.kernel.errors import Rejected
from lvproof.kernel.terms import Binary, Name, Negative, Number, Partial, Term
from lvproof.language.diagnostics import Mistake
from lvproof.language.mathematics.glued import factors_of
from lvproof.language.mathematics.measures import Builder
from lvproof.language.mathematics.scope import EQUATION, POINT, Scope
from lvproof.language.parsing.context import Document, Item
from lvproof.language.parsing.syntax import Node
from lvproof.language.printing.spelling import print_term

_ZERO, _ONE = Number(Fraction(0)), Number(Fraction(1))


@dataclass(frozen=True)
class Equation:
    """`chain` is the unknown, then a variable for each of its derivatives below the highest."""

    item: Item
    chain: tuple[str, ...]

    @property
    def highest(self) -> str:
        return self.chain[0] + "'" * len(self.chain)


def equation_of(item: Item, parameters: Collection[str], taken: Collection[str]) -> Equation:
    head = item.tokens[0].text
    word = head.rstrip("'")
    if word == head:
        return Equation(item, (word,))
    name = _unknown_in(word, item, parameters)
    chain = [name]
    for order in range(1, len(head) - len(word)):
        velocity = name + "_" * ("_" not in name) + "t" * order
        while velocity in taken:
            velocity += "_"
        chain.append(velocity)
    return Equation(item, tuple(chain))


def _unknown_in(word: str, item: Item, parameters: Collection[str]) -> str:
    """The `x` of `mx'' + kx = 0`."""
    *factors, last = factors_of(word, parameters)
    if parameters:
        return last if set(factors) <= set(parameters) else word
    others = {token.text for token in item.tokens[1:] if token.kind == "name"} - {word}
    return last if any(factors_of(other, ())[-1] == last for other in others) else word


def velocities_of(equations: Iterable[Equation]) -> dict[str, str]:
    return dict(pair for equation in equations for pair in pairwise(equation.chain))


def clocks_of(equations: Iterable[Equation], variables: Collection[str]) -> tuple[str, ...]:
    """The variables whose equation is like `t' = 1`."""
    return tuple(
        equation.chain[0]
        for equation in equations
        if [token.kind for token in equation.item.tokens[2:]] in (["number"], ["name"])
        and equation.item.tokens[2].text not in variables
    )


def read_rates(document: Document, equation: Equation, scope: Scope) -> dict[str, Term]:
    item, chain = equation.item, equation.chain
    *left, right = item.node.parts[1:]
    if not left:
        return {chain[0]: _right_side(document, right, scope)}
    inner = replace(scope, velocities={**scope.velocities, chain[-1]: equation.highest})
    solver = _Solver(document.builder, equation.highest, item.start)
    rate = solver.solve(*(document.term(side, inner, EQUATION) for side in (left[0], right)))
    document.spell(item.node, f"{equation.highest} = {print_term(rate, scope.names)}")
    return {name: Name(velocity) for name, velocity in pairwise(chain)} | {chain[-1]: rate}


def _right_side(document: Document, node: Node, scope: Scope) -> Term:
    """The first, where an equation goes on with other forms of it: `x' = ax - x^2 = x(a - x)`."""
    chain = node.entries[0]
    signs = {child.text for child in chain.children[1::2]}
    if len(node.entries) > 1 or chain.kind != "comparison" or signs != {"="}:
        return document.term(node, scope, EQUATION)
    from lvproof.kernel.algebra.opaque import tidy
    from lvproof.kernel.meaning import Meaning, mentions

    sides = chain.children[::2]
    first, *others = (document.term(side, scope, EQUATION) for side in sides)
    meaning = Meaning((), (), {})
    for side, other in zip(sides[1:], others, strict=True):
        with suppress(Rejected):
            if (
                not mentions(Binary("-", first, other), Partial)
                and tidy(meaning.value(Binary("-", first, other)).expression) == 0
            ):
                continue
        message = "this equation has several right-hand sides, and they are not the same"
        raise Mistake(side.start, message, "keep the one that is meant")
    document.spell(node, print_term(first, scope.names))
    return first


@dataclass(frozen=True)
class _Summand:
    is_added: bool
    term: Term
    is_coefficient: bool = False


@dataclass(frozen=True)
class _Solver:
    """Moves terms across without simplifying, so the rate is undefined wherever the text is."""

    builder: Builder
    unknown: str
    offset: int

    def solve(self, left: Term, right: Term) -> Term:
        if self.unknown not in self.builder.measure(left).names:
            left, right = right, left
        summands = [*self._summands(right, False), *self._summands(left, True)]
        divisor = self._sum([part for part in summands if part.is_coefficient])
        rest = (part for part in summands if not part.is_coefficient and part.term != _ZERO)
        moved = self._sum([replace(part, is_added=not part.is_added) for part in rest])
        return moved if divisor == _ONE else self.builder.binary("/", moved, divisor, self.offset)

    def _has_unknown(self, term: Term) -> bool:
        return self.unknown in self.builder.measure(term).names

    def _summands(self, term: Term, is_added: bool) -> Iterator[_Summand]:
        match term:
            case Binary("+" | "-" as operator, left, right):
                yield from self._summands(left, is_added)
                yield from self._summands(right, is_added == (operator == "+"))
            case Negative(operand):
                yield from self._summands(operand, not is_added)
            case _ if not self._has_unknown(term):
                yield _Summand(is_added, term)
            case Name():
                yield _Summand(is_added, _ONE, is_coefficient=True)
            case Binary("*", left, right) if not self._has_unknown(left):
                for part in self._summands(right, is_added):
                    scaled = left if part.term == _ONE else Binary("*", left, part.term)
                    yield replace(part, term=scaled)
            case Binary("*" | "/" as operator, left, right) if not self._has_unknown(right):
                for part in self._summands(left, is_added):
                    yield replace(part, term=Binary(operator, part.term, right))
            case _:
                message = f"this equation is not linear in `{self.unknown}`"
                raise Mistake(self.offset, message, f"solve it, and write `{self.unknown} = ...`")

    def _sum(self, summands: list[_Summand]) -> Term:
        if not summands:
            return _ZERO
        first, *others = summands
        head = first.term if first.is_added else _negated(first.term)
        return self.builder.sum(
            [("+", head), *(("+" if part.is_added else "-", part.term) for part in others)],
            self.offset,
        )


def _negated(term: Term) -> Term:
    if isinstance(term, Binary) and term.operator in "*/":
        return replace(term, left=_negated(term.left))
    return term.operand if isinstance(term, Negative) else Negative(term)


def read_initial_values(document: Document, items: list[Item], scope: Scope) -> tuple[Point, ...]:
    """The start that lines such as `x(0) = 1` give."""
    mistakes = document.log.count
    values: dict[str, Term] = {}
    for item in items:
        with document.reading(item):
            head = item.tokens[0].text
            name = _variable_of(head, scope.velocities)
            if name not in scope.variables:
                known = ", ".join(scope.variables)
                raise Mistake(item.start, f"`{head}` is no state variable", f"they are {known}")
            if name in values:
                suggestion = "for several starts, write `start (1, 2); (3, 4)`"
                raise Mistake(item.start, f"`{head}(0)` is given twice", suggestion)
            values[name] = document.term(item.node.parts[1], scope, POINT)
    if not items or document.log.count > mistakes:
        return ()
    if missing := [f"{name}(0) = ..." for name in scope.variables if name not in values]:
        message = "not every state variable has an initial value"
        document.log.report(items[0].start, message, f"add `{', '.join(missing)}`")
        return ()
    return (tuple(values[name] for name in scope.variables),)


def _variable_of(head: str, velocities: Mapping[str, str]) -> str:
    name = head.rstrip("'")
    for _ in range(head.count("'")):
        name = velocities.get(name, "")
    return name
