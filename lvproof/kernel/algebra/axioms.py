"""The facts about ln, exp, sin, cos and means that a refutation may call on."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from flint import fmpq

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.elementary import circular, exponential, logarithm, pi
from lvproof.kernel.algebra.nodes import Every, Node, Some, literal, nonzero, opposite
from lvproof.kernel.algebra.ratio import Ratio
from lvproof.kernel.algebra.ring import Ring, Written
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import SIGNS
from lvproof.kernel.terms import Relation

Quotient = tuple[Written, Written]
# Comparisons with zero: where the first ones hold, so does the last.
Law = list[tuple[Ratio, Relation]]
MAX_WEIGHT = 200


def _log_tangent(ring: Ring, u: Ratio) -> list[Law]:
    """ln u ≤ u − 1, with equality only at u = 1."""
    step = u - ring.number(1)
    gap = step - logarithm(ring, u)
    return [[(u, ">"), (gap, ">=")], [(u, ">"), (step, "!="), (gap, ">")]]


def _log_sign(ring: Ring, u: Ratio) -> list[Law]:
    """ln u has the sign of u − 1."""
    step, log = u - ring.number(1), logarithm(ring, u)
    relations: tuple[Relation, ...] = ("<", "<=", ">=", ">")
    return [[(u, ">"), (step, relation), (log, relation)] for relation in relations]


def _log_pade(ring: Ring, u: Ratio) -> list[Law]:
    """ln u lies between 2(u − 1)/(u + 1) and (u − 1/u)/2."""
    one, log = ring.number(1), logarithm(ring, u)
    inner = log * (u + one) - (u - one).scaled(2)
    outer = u * u - one - (u * log).scaled(2)
    relations: tuple[Relation, ...] = ("<", "<=", ">=", ">")
    return [[(u, ">"), (u - one, r), (gap, r)] for r in relations for gap in (inner, outer)]


def _taylor(ring: Ring, u: Ratio, value: Ratio, signs: tuple[int, ...]) -> Ratio:
    """`value` less the Taylor polynomial whose derivatives at 0 are `signs`."""
    term = ring.number(1)
    for order, sign in enumerate(signs):
        value -= term.scaled(sign)
        term = (term * u).scaled(fmpq(1, order + 1))
    return value


def _exp_taylor(ring: Ring, u: Ratio) -> list[Law]:
    """The remainders of exp's Taylor polynomials of degree 2 and 3 have the sign of u³ and u⁴."""
    second, third = (_taylor(ring, u, exponential(ring, u), (1,) * n) for n in (3, 4))
    relations: tuple[Relation, ...] = ("<", "<=", ">=", ">")
    laws: list[Law] = [[(u, relation), (second, relation)] for relation in relations]
    return [*laws, [(third, ">=")], [(u, "!="), (third, ">")]]


def _sine_taylor(ring: Ring, u: Ratio) -> list[Law]:
    """sin u lies between u − u³/6 and u, and cos u between 1 − u²/2 and 1 − u²/2 + u⁴/24."""
    cosine, sine = circular(ring, u)
    odd = u - sine, _taylor(ring, u, sine, (0, 1, 0, -1))
    even = _taylor(ring, u, cosine, (1, 0, -1)), -_taylor(ring, u, cosine, (1, 0, -1, 0, 1))
    relations: tuple[Relation, ...] = ("<", "<=", ">=", ">")
    laws: list[Law] = [[(u, relation), (gap, relation)] for relation in relations for gap in odd]
    for gap in even:
        laws += [[(gap, ">=")], [(u, "!="), (gap, ">")]]
    return laws


def _sine_sign(ring: Ring, u: Ratio) -> list[Law]:
    """sin u has the sign of u on (−π, π); cos u > 0 on (−π/2, π/2), and < 1 for 0 < |u| < 2π."""
    (cosine, sine), half = circular(ring, u), pi(ring)
    quarter, whole = half.scaled(fmpq(1, 2)), half.scaled(2)
    laws: list[Law] = [
        [(u, "!="), (whole - u, ">"), (whole + u, ">"), (ring.number(1) - cosine, ">")]
    ]
    relations: tuple[Relation, ...] = (">", ">=")
    for r in relations:
        laws.append([(u, r), (half - u, r), (sine, r)])
        laws.append([(-u, r), (half + u, r), (-sine, r)])
        laws.append([(quarter - u, r), (quarter + u, r), (cosine, r)])
    return laws


LawName = Literal["log tangent", "log sign", "log Padé", "exp Taylor", "sine Taylor", "sine sign"]
LAWS = {
    "log tangent": _log_tangent,
    "log sign": _log_sign,
    "log Padé": _log_pade,
    "exp Taylor": _exp_taylor,
    "sine Taylor": _sine_taylor,
    "sine sign": _sine_sign,
}


def read_quotient(ring: Ring, quotient: Quotient) -> Ratio:
    return Ratio(ring.read(quotient[0]), ring.read(quotient[1]))


def _assume(branch: Branch, operands: list[Ratio], laws: list[Law]) -> Branch:
    ring = branch.ring
    guards = nonzero(factor for operand in operands for factor in ring.hazards(operand))
    clauses: list[Node] = []
    for law in laws:
        *premises, conclusion = (literal(ring, value, SIGNS[r]) for value, r in law)
        clauses.append(Some((opposite(Every((*guards, *premises))), conclusion)))
    return branch.assuming(clauses)


@dataclass(frozen=True)
class Bound:
    """One of `LAWS`, at one operand."""

    law: LawName
    operand: Quotient

    def apply(self, branch: Branch) -> Branch:
        operand = read_quotient(branch.ring, self.operand)
        return _assume(branch, [operand], LAWS[self.law](branch.ring, operand))


@dataclass(frozen=True)
class Means:
    """AM–GM. If all uᵢ ≥ 0 and ∏ uᵢ^wᵢ = m^W, where W = Σ wᵢ, then Σ wᵢuᵢ ≥ W·m.

    Equality needs every uᵢ to be m.
    """

    values: tuple[Quotient, ...]
    weights: tuple[int, ...]
    mean: Quotient

    def apply(self, branch: Branch) -> Branch:
        ring, count = branch.ring, sum(self.weights)
        if len(self.values) != len(self.weights) or min(self.weights, default=0) < 1:
            raise Rejected("each value needs a positive weight")
        if count > MAX_WEIGHT:
            raise Rejected(f"the weights add up to more than {MAX_WEIGHT}")
        values = [read_quotient(ring, value) for value in self.values]
        mean = read_quotient(ring, self.mean)
        product, gap = ring.number(1), mean.scaled(-count)
        for value, weight in zip(values, self.weights, strict=True):
            product, gap = product * value**weight, gap + value.scaled(weight)
        if not (product - mean**count).top.is_zero():
            raise Rejected("that is not the geometric mean")
        premises: Law = [(value, ">=") for value in values]
        laws: list[Law] = [[*premises, (gap, ">=")]]
        laws += [[*premises, (value - mean, "!="), (gap, ">")] for value in values]
        return _assume(branch, [*values, mean], laws)


Axiom = Bound | Means
