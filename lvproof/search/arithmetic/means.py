"""The inequality of arithmetic and geometric means, for a polynomial with one negative term."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import lcm, prod

from flint import fmpq, fmpq_mat
from sympy import Expr, Symbol

from lvproof.kernel.algebra.axioms import MAX_WEIGHT, Bound, Means, Quotient
from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.elementary import logarithm, translate
from lvproof.kernel.algebra.moves import Move
from lvproof.kernel.algebra.nodes import NONNEGATIVE, POSITIVE
from lvproof.kernel.algebra.ratio import Monomial, Poly, Ratio, coefficients, evaluate, terms_of
from lvproof.kernel.algebra.ring import Ring
from lvproof.search.arithmetic.squares import Decomposer, Term, as_sum, targets, times
from lvproof.search.clock import Clock

# Points at which a sum of terms may be expected to reach zero: the model's equilibria.
Centres = Callable[[], list[dict[Symbol, Expr]]]
MAX_VERTICES = 40
STEPS_PER_TERM = 0.03


def quotient(ring: Ring, value: Ratio) -> Quotient:
    return ring.write(value.top), ring.write(value.bottom)


def _grouped(ring: Ring, poly: Poly, moving: set[int]) -> dict[Monomial, Poly]:
    groups: dict[Monomial, Poly] = {}
    for coefficient, monomial in terms_of(poly):
        key = tuple(pair for pair in monomial if pair[0] in moving)
        rest = ring.monomial(tuple(pair for pair in monomial if pair[0] not in moving))
        groups[key] = groups.get(key, ring.zero) + rest * coefficient
    return groups


def volterra_moves(
    branch: Branch, state: frozenset[str], centres: Centres, clock: Clock
) -> Iterator[list[Move]]:
    """For the rate of a Volterra function, in which every term is scaled by its value at rest."""
    ring = branch.ring
    for factor, total in targets(branch):
        moving = {index for index in factor.generators if ring.generators[index].name in state}
        positive = {index for index in moving if branch.known(ring.unit(index)) == POSITIVE}
        if positive and 2 < len(groups := _grouped(ring, total, moving)) <= MAX_VERTICES:
            for centre in centres():
                clock.check(STEPS_PER_TERM * (len(total) + 10 * len(groups)))
                yield from _about(Decomposer(branch, factor, clock), total, groups, centre)


def entropy_moves(branch: Branch, state: frozenset[str]) -> Iterator[list[Move]]:
    """For a Volterra function less its least value: each b·x − a·ln x is least at x = a/b."""
    ring = branch.ring
    for factor, total in targets(branch):
        moves, terms, rest = list[Move](), list[Term](), Ratio(total)
        for log in (ring.generators[index] for index in factor.generators):
            inner = log.within - {log.index}
            if (
                log.kind != "log"
                or len(inner) != 1
                or ring.generators[min(inner)].name not in state
            ):
                continue
            a, b = -total.derivative(log.index), total.derivative(min(inner))
            if {branch.sign(p) for p in (a, b, ring.poly(min(inner)))} != {POSITIVE}:
                break
            ratio = Ratio(b * ring.poly(min(inner)), a)
            gap = ratio - ring.number(1) - logarithm(ring, ratio)
            moves.append(Bound("log tangent", quotient(ring, ratio)))
            scale, rest = Ratio(a, gap.bottom), rest - Ratio(a) * gap
            terms.append((fmpq(1), [(scale.top, 1), (scale.bottom, -1), (gap.top, 1)]))
        if moves and branch.sign(rest.top * rest.bottom) <= NONNEGATIVE:
            terms += [(fmpq(1), [(rest.top, 1), (rest.bottom, -1)])] * (not rest.top.is_zero())
            yield [*moves, as_sum(branch, total, terms)]


def mean_moves(branch: Branch, state: frozenset[str]) -> Iterator[list[Move]]:
    ring = branch.ring
    for factor, total in targets(branch):
        everything = set(factor.generators)
        in_state = {index for index in everything if ring.generators[index].name in state}
        for moving in (
            (in_state, everything) if in_state and in_state != everything else (everything,)
        ):
            groups = _grouped(ring, total, moving)
            inner = [
                key
                for key, part in groups.items()
                if not branch.sign(part * ring.monomial(key)) <= NONNEGATIVE
            ]
            if not 2 < len(groups) <= MAX_VERTICES:
                continue
            if len(inner) == 1 and (circuit := _circuit(ring, groups, inner[0])):
                yield [circuit]


def _circuit(ring: Ring, groups: dict[Monomial, Poly], inner: Monomial) -> Means | None:
    """The weights are those that make the negative term's exponents the mean of the others'."""
    outer = [key for key in groups if key != inner]
    indices = sorted({index for key in groups for index, _ in key})
    rows = [[dict(key).get(index, 0) for key in (*outer, inner)] for index in indices]
    reduced, rank = fmpq_mat([*rows, [1] * (len(outer) + 1)]).rref()
    if rank != len(outer) or reduced[rank - 1, rank - 1] != 1:
        return None
    shares = [reduced[row, rank] for row in range(rank)]
    count = lcm(*(int(share.q) for share in shares))
    if min(shares) <= 0 or count > MAX_WEIGHT:
        return None
    weights = [int(share * count) for share in shares]
    values = (
        Ratio(groups[key] * ring.monomial(key) / weight)
        for key, weight in zip(outer, weights, strict=True)
    )
    mean = Ratio(-groups[inner] * ring.monomial(inner) / count)
    return Means(
        tuple(quotient(ring, value) for value in values), tuple(weights), quotient(ring, mean)
    )


def current_value(branch: Branch, expression: Expr) -> Ratio:
    """An expression in the generators that the branch has left."""
    value = translate(branch.ring, expression, {})
    for index, image in branch.solved:
        value = evaluate(coefficients(value.top, index), image) / evaluate(
            coefficients(value.bottom, index), image
        )
    return value


def _about(
    signs: Decomposer, total: Poly, groups: dict[Monomial, Poly], centre: dict[Symbol, Expr]
) -> Iterator[list[Move]]:
    """With u the ratio of a term to its value at a double zero, the sum is Σ w·(u − 1 − ln u)."""
    branch, ring = signs.branch, signs.ring
    place = {
        ring.by_name[x.name].index: current_value(branch, value)
        for x, value in centre.items()
        if x.name in ring.by_name
    }
    if any(index not in place for key in groups for index, _ in key):
        return
    # A term in a variable that is absent at rest has to have its sign by itself.
    absent = [key for key in groups if any(place[index].top.is_zero() for index, _ in key)]
    present = [key for key in groups if key not in absent]
    if any(branch.known(ring.unit(index)) != POSITIVE for key in present for index, _ in key):
        return
    there = {key: prod((place[i] ** k for i, k in key), start=ring.number(1)) for key in present}
    if not sum((Ratio(groups[key]) * there[key] for key in present), ring.number(0)).top.is_zero():
        return
    parts = {key: signs.nonnegative(group) for key, group in groups.items()}
    inner = [key for key in groups if parts[key] is None]
    if len(inner) != 1 or inner[0] in absent:
        return
    base = Ratio(ring.monomial(inner[0])) / there[inner[0]]
    moves, terms = list[Move](), list[Term]()
    for key in groups:
        if key in absent:
            terms += times((fmpq(1), [(ring.monomial(key), 1)]), parts[key] or [])
        elif key != inner[0]:
            ratio = Ratio(ring.monomial(key)) / there[key] / base
            gap = ratio - ring.number(1) - logarithm(ring, ratio)
            moves.append(Bound("log tangent", quotient(ring, ratio)))
            scale = there[key] * base / Ratio(gap.bottom)
            powers = [(scale.top, 1), (scale.bottom, -1), (gap.top, 1)]
            terms += times((fmpq(1), powers), parts[key] or [])
    yield [*moves, as_sum(branch, total, terms)]
