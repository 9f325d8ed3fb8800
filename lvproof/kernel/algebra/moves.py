"""The moves of a refutation. Each turns a satisfiable branch into a satisfiable branch."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from lvproof.kernel.algebra.axioms import Axiom
from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.elementary import reapply
from lvproof.kernel.algebra.nodes import (
    NONNEGATIVE,
    NONPOSITIVE,
    POSITIVE,
    ZERO,
    Literal,
    Node,
    literal,
    multiply,
    nonzero,
    raised,
    sign_of_number,
)
from lvproof.kernel.algebra.ratio import (
    Poly,
    Ratio,
    coefficients,
    evaluate,
    generators_of,
    remainder,
)
from lvproof.kernel.algebra.ring import Factor, Written
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import ANY_SIGN, SIGNS, Signs
from lvproof.kernel.terms import Relation


@dataclass(frozen=True)
class Exclude:
    """The case `polynomial relation 0` is refuted by `proof`; what is left is the other case."""

    polynomial: Written
    relation: Relation
    proof: Proof

    def cases(self, branch: Branch) -> tuple[Branch, Branch]:
        poly, signs = branch.ring.read(self.polynomial), SIGNS[self.relation]
        inside, outside = (literal(branch.ring, poly, s) for s in (signs, ANY_SIGN - signs))
        return branch.assuming([inside]), branch.assuming([outside])


@dataclass(frozen=True)
class Introduce:
    """Give the new name `name` to a quotient whose divisor is not zero."""

    name: str
    top: Written
    bottom: Written

    def apply(self, branch: Branch) -> Branch:
        ring = branch.ring
        top, bottom = ring.read(self.top), ring.read(self.bottom)
        index = ring.symbol(self.name).index
        if index in branch.seen | ring.inside(Ratio(top)) | ring.inside(Ratio(bottom)):
            raise Rejected(f"the name {self.name} is not new")
        if 0 in branch.sign(bottom):
            raise Rejected("the divisor may be zero")
        signs = multiply(branch.sign(top), branch.sign(bottom))
        own = ring.poly(index)
        return branch.assuming([literal(ring, own, signs), literal(ring, own * bottom - top, ZERO)])


@dataclass(frozen=True)
class Rewrite:
    """Use `equation = 0` to lower the powers of one generator, or to eliminate it if linear."""

    equation: Written
    generator: str

    def apply(self, branch: Branch) -> Branch:
        ring = branch.ring
        equation = ring.read(self.equation)
        if self.generator not in ring.by_name or branch.sign(equation) != ZERO:
            raise Rejected("the equation is not known")
        index = ring.by_name[self.generator].index
        parts = coefficients(equation, index)
        if len(parts) < 2 or 0 in branch.sign(parts[-1]):
            raise Rejected("the leading coefficient may be zero")
        rewriter = _Rewriter(branch, equation, index)
        nodes = [rewriter.node(node) for node in branch.nodes()]
        # The value of a sine or cosine still says something of the angle.
        if len(parts) > 2 or ring.generators[index].kind in ("sin", "cos"):
            nodes.append(literal(ring, equation, ZERO))
        new = branch.assuming([*nodes, *nonzero(rewriter.divisors)], afresh=True)
        if len(parts) == 2:
            new.solved += ((index, Ratio(-parts[0], parts[1])),)
        return new


class _Rewriter:
    """Replaces polynomials by quotients that have the same value throughout a branch."""

    def __init__(self, branch: Branch, equation: Poly, index: int) -> None:
        self.branch, self.ring = branch, branch.ring
        self.equation, self.index = equation, index
        self.is_linear = equation.degrees()[index] == 1
        self.divisors: dict[Factor, None] = {}
        self._functions: dict[int, Ratio] = {}
        self._factors: dict[Factor, Ratio] = {}

    def node(self, node: Node) -> Node:
        if not isinstance(node, Literal):
            return type(node)(tuple(map(self.node, node.parts)))
        if not any(self._touches(i) for factor, _ in node.powers for i in factor.generators):
            return node
        signs, powers = node.signs, dict[Factor, int]()
        for factor, power in node.powers:
            if factor not in self._factors:
                self._factors[factor] = self._value(factor.poly)
            content, parts = self.ring.factor_ratio(self._factors[factor])
            if content == 0:
                return Literal((), ANY_SIGN if 0 in signs else frozenset(), node.origin or node)
            signs = multiply(signs, raised(sign_of_number(content), power))
            for part, times in parts:
                powers[part] = powers.get(part, 0) + abs(times * power)
                if times < 0:
                    self.divisors[part] = None
        return Literal(tuple(powers.items()), signs, node.origin or node)

    def _touches(self, index: int) -> bool:
        within = self.ring.generators[index].within
        return index == self.index or (self.is_linear and self.index in within)

    def _value(self, poly: Poly) -> Ratio:
        value = remainder(poly, self.equation, self.index)
        for index in generators_of(poly):
            if index != self.index and self._touches(index):
                image = self._function(index)
                top = evaluate(coefficients(value.top, index), image)
                value = top / evaluate(coefficients(value.bottom, index), image)
        return value

    def _function(self, index: int) -> Ratio:
        if index not in self._functions:
            generator = self.ring.generators[index]
            self._functions[index] = Ratio(self.ring.poly(index))
            # The laws of the functions hold only away from hazards, those of the new value too.
            hazards = [*generator.hazards, *self.ring.hazards(Ratio(self.equation))]
            if all(0 not in self.branch.known(factor) for factor in hazards):
                top, bottom = generator.argument.top, generator.argument.bottom
                argument = self._value(top) / self._value(bottom)
                self._functions[index] = reapply(self.ring, generator, argument)
        return self._functions[index]


@dataclass(frozen=True)
class Summand:
    """A rational number times a product of powers. A negative power needs a non-zero base."""

    coefficient: Fraction
    powers: tuple[tuple[Written, int], ...]


@dataclass(frozen=True)
class Sum:
    """`total` ≤ 0 is a sum of terms that are each ≥ 0. So it and every term are zero."""

    total: Written
    terms: tuple[Summand, ...]

    def apply(self, branch: Branch) -> Branch:
        ring = branch.ring
        total = ring.read(self.total)
        if not branch.sign(total) <= NONPOSITIVE:
            raise Rejected("the total is not known to be at most zero")
        rest, zeros, impossible = Ratio(total), [total], 0 not in branch.sign(total)
        for term in self.terms:
            value, signs, bases = _summand(branch, term)
            if not signs <= NONNEGATIVE:
                raise Rejected("a term may be negative")
            rest -= value
            zeros.append(bases)
            impossible = impossible or signs == POSITIVE
        if not rest.top.is_zero():
            raise Rejected("the terms do not add up to the total")
        if impossible:
            return branch.assuming([Literal((), frozenset())])
        return branch.assuming([literal(ring, poly, ZERO) for poly in zeros])


def _summand(branch: Branch, term: Summand) -> tuple[Ratio, Signs, Poly]:
    """A term's value, its possible signs, and a polynomial with the same zeros."""
    coefficient = fmpq(term.coefficient.numerator, term.coefficient.denominator)
    value, signs = branch.ring.number(coefficient), sign_of_number(coefficient)
    bases = value.top
    for written, power in term.powers:
        base = branch.ring.read(written)
        known = branch.sign(base)
        if power == 0 or (power < 0 and 0 in known):
            raise Rejected("a term divides by what may be zero")
        value, signs = value * Ratio(base) ** power, multiply(signs, raised(known, power))
        if 0 in known:
            bases = bases * base
    return value, signs, bases


@dataclass(frozen=True)
class Solver:
    """Take z3's word that the branch has no real solution. `attempt` picks its method."""

    attempt: int = 0


Move = Exclude | Introduce | Rewrite | Sum | Axiom | Solver

# The moves, in order, after which the branch must be closed.
Proof = tuple[Move, ...]
