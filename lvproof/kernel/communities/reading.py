"""Reads a claim about a community from its terms. What does not have that form is rejected."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx

from lvproof.kernel import terms
from lvproof.kernel.algebra.ratio import Poly, Rational, terms_of
from lvproof.kernel.claims import Claim, Model, Point
from lvproof.kernel.errors import Rejected

NOT_A_COMMUNITY = "the equations are not xᵢ·(rᵢ + Σ aᵢⱼxⱼ) with rational coefficients"
Numbers = tuple[Rational, ...]


@dataclass(frozen=True)
class Community:
    """`growth` is r, and `interactions` has the rows of A."""

    growth: Numbers
    interactions: tuple[Numbers, ...]

    @property
    def size(self) -> int:
        return len(self.growth)

    def per_capita(self, point: Numbers) -> Numbers:
        """r + A·x."""
        present = [index for index, value in enumerate(point) if value]
        rows = zip(self.growth, self.interactions, strict=True)
        return tuple(sum((row[j] * point[j] for j in present), rate) for rate, row in rows)

    def block(self, species: list[int]) -> Any:
        entries = [self.interactions[i][j] for i in species for j in species]
        return fmpq_mat(len(species), len(species), entries)


@dataclass(frozen=True)
class Orthant:
    """The states whose `nonnegative` coordinates are ≥ 0 and whose `positive` ones are > 0."""

    nonnegative: frozenset[int]
    positive: frozenset[int]

    def closure_holds(self, point: Numbers) -> bool:
        return all(point[index] >= 0 for index in self.nonnegative)

    def holds(self, point: Numbers) -> bool:
        return self.closure_holds(point) and all(point[index] > 0 for index in self.positive)


def _value(term: terms.Term, names: Mapping[str, Poly], one: Poly | Rational) -> Any:
    """A term that is defined everywhere, as a polynomial in `names` or else a number."""
    match term:
        case terms.Number(value):
            return one * fmpq(value.numerator, value.denominator)
        case terms.Name(name) if name in names:
            return names[name]
        case terms.Abbreviation(body=body):
            return _value(body, names, one)
        case terms.Negative(operand):
            return -_value(operand, names, one)
        case terms.Binary("/", left, right):
            if (divisor := _value(right, {}, fmpq(1))) != 0:
                return _value(left, names, one) / divisor
        case terms.Binary("^", left, terms.Number(value)) if value == 2:
            return _product(base := _value(left, names, one), base, bool(names))
        case terms.Binary("+" | "-" | "*" as operator, left, right):
            first, second = _value(left, names, one), _value(right, names, one)
            if operator == "*":
                return _product(first, second, bool(names))
            return first + second if operator == "+" else first - second
    raise Rejected(NOT_A_COMMUNITY)


def _product(first: Any, second: Any, polynomials: bool) -> Any:
    if polynomials and first.total_degree() + second.total_degree() > 2:
        raise Rejected(NOT_A_COMMUNITY)
    return first * second


# The last model read, kept alive so that its identity stays its own: hashing it is as slow.
_last: list[tuple[Model, Community]] = []


def community(claim: Claim) -> Community:
    model = claim.model
    if model.parameters or model.assumptions or claim.parameters or claim.assumptions:
        raise Rejected(NOT_A_COMMUNITY)
    if not _last or _last[0][0] is not model:
        _last[:] = [(model, _read(model))]
    return _last[0][1]


def _read(model: Model) -> Community:
    size = len(model.variables)
    if not 0 < size == len(model.rates) == len(set(model.variables)):
        raise Rejected(NOT_A_COMMUNITY)
    context = fmpq_mpoly_ctx.get(("g", size), "lex")
    names = dict(zip(model.variables, context.gens(), strict=True))
    growth, rows = [], []
    for variable, rate in zip(model.variables, model.rates, strict=True):
        affine, rest = divmod(_value(rate, names, context.constant(1)), names[variable])
        if not rest.is_zero():
            raise Rejected(NOT_A_COMMUNITY)
        parts = {monomial: coefficient for coefficient, monomial in terms_of(affine)}
        growth.append(parts.get((), fmpq(0)))
        rows.append(tuple(parts.get(((index, 1),), fmpq(0)) for index in range(size)))
    return Community(tuple(growth), tuple(rows))


def rational_point(point: Point, size: int) -> Numbers:
    if len(point) != size:
        raise Rejected("a point has the wrong number of coordinates")
    return tuple(_value(coordinate, {}, fmpq(1)) for coordinate in point)


def _comparisons(conditions: tuple[terms.Condition, ...]) -> Iterator[terms.Condition]:
    for condition in conditions:
        if isinstance(condition, terms.Conjunction):
            yield from _comparisons(condition.parts)
        else:
            yield condition


def orthant(claim: Claim) -> Orthant:
    places = {name: index for index, name in enumerate(claim.model.variables)}
    nonnegative, positive = set(), set()
    for condition in _comparisons(claim.model.domain + claim.region):
        match condition:
            case terms.Comparison(
                (terms.Name(name), terms.Number(zero)), (">" | ">=" as relation,)
            ) | terms.Comparison(
                (terms.Number(zero), terms.Name(name)), ("<" | "<=" as relation,)
            ) if zero == 0 and name in places:
                nonnegative.add(places[name])
                if "=" not in relation:
                    positive.add(places[name])
            case _:
                raise Rejected("the region is not given by the signs of the variables")
    return Orthant(frozenset(nonnegative), frozenset(positive))
