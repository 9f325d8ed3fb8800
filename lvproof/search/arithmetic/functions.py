"""Chooses the facts about ln, exp, sin and cos that may close a branch."""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq

from lvproof.kernel.algebra.axioms import Bound, LawName
from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.elementary import logarithm, pi
from lvproof.kernel.algebra.nodes import NEGATIVE, POSITIVE
from lvproof.kernel.algebra.ratio import (
    Poly,
    Ratio,
    coefficients,
    evaluate,
    generators_of,
    terms_of,
)
from lvproof.kernel.algebra.ring import Factor, Generator, Ring
from lvproof.search.arithmetic.cloud import functions_in, present
from lvproof.search.arithmetic.means import quotient
from lvproof.search.arithmetic.slack import Slack
from lvproof.search.arithmetic.squares import targets

MAX_LOG_MULTIPLE = 12


def derivative(ring: Ring, value: Ratio, index: int) -> Ratio:
    """By one symbol, through the function values too."""

    def of(poly: Poly) -> Ratio:
        total = ring.number(0)
        for inner in generators_of(poly):
            if index in ring.generators[inner].within:
                total += Ratio(poly.derivative(inner)) * _slope(ring, ring.generators[inner], index)
        return total

    return (of(value.top) - value * of(value.bottom)) / Ratio(value.bottom)


def _slope(ring: Ring, generator: Generator, index: int) -> Ratio:
    if generator.kind == "symbol":
        return ring.number(1)
    own, inner = Ratio(ring.poly(generator.index)), derivative(ring, generator.argument, index)
    if generator.kind in ("log", "root"):
        relative = inner / generator.argument
        return (
            relative
            if generator.kind == "log"
            else (own * relative).scaled(fmpq(1, generator.order))
        )
    if generator.kind == "exp":
        return (own * inner).scaled(fmpq(1, generator.order))
    # A cosine and its sine are made one after the other.
    partner = Ratio(ring.poly(generator.index + (1 if generator.kind == "cos" else -1)))
    return partner * inner if generator.kind == "sin" else -partner * inner


def _size(branch: Branch, value: Ratio) -> Ratio:
    return -value if branch.sign(value.top * value.bottom) == NEGATIVE else value


def _log_group(branch: Branch, poly: Poly, log: Generator) -> Ratio:
    """The u for which ln u gathers this logarithm and those with a proportional coefficient."""
    ring, own, shares = branch.ring, poly.derivative(log.index), []
    for index in generators_of(poly):
        if ring.generators[index].kind == "log":
            share = Ratio(poly.derivative(index), own)
            if share.top.is_constant() and share.bottom.is_one():
                shares.append((index, share.top.leading_coefficient()))
    scale = 1
    for _, share in shares:
        scale *= int((share * scale).q)
    total = ring.number(1)
    for index, share in shares:
        if abs(share * scale) > MAX_LOG_MULTIPLE:
            return _size(branch, log.argument)
        total *= _size(branch, ring.generators[index].argument) ** int(share * scale)
    return total


def _stationary(branch: Branch, poly: Poly, function: Generator) -> Iterator[Ratio]:
    """The function's argument, or for exp its value, over what it is where `poly` is stationary."""
    ring = branch.ring
    # Clearing denominators has multiplied everything, and a logarithm's coefficient shows by what.
    logs = [index for index in generators_of(poly) if ring.generators[index].kind == "log"]
    unscaled = Ratio(poly, poly.derivative(logs[0]) if logs else None)
    for index in sorted(function.within - {function.index}):
        if ring.generators[index].kind != "symbol":
            continue
        # Where a root has taken its radicand's place, the logarithm is that of the root.
        roots = [
            g
            for g in map(ring.generators.__getitem__, generators_of(poly))
            if g.kind == "root" and g.argument.top == function.argument.top
        ]
        unknown = function.index if function.kind == "exp" else roots[0].index if roots else index
        own = function.argument if unknown == index else Ratio(ring.poly(unknown))
        for factor, _ in ring.factor(derivative(ring, unscaled, index).top)[1]:
            parts = coefficients(factor.poly, unknown)
            if len(parts) == 2 and not any(index in ring.inside(Ratio(part)) for part in parts):
                there = evaluate(coefficients(own.top, unknown), Ratio(-parts[0], parts[1]))
                if (
                    not there.top.is_zero()
                    and branch.sign(own.top * there.top * there.bottom) != NEGATIVE
                ):
                    yield own / there


def _exponentials(ring: Ring, poly: Poly) -> list[Ratio]:
    """The products of exponentials in the terms, relative to that in the last term."""
    found = {}
    for _, monomial in terms_of(poly):
        key = tuple(
            pair
            for pair in monomial
            if ring.generators[pair[0]].kind == "exp" and not ring.generators[pair[0]].is_constant
        )
        found[key] = Ratio(ring.monomial(key))
    *others, last = found.values()
    return [value / last for value in others]


def tangents(branch: Branch, state: frozenset[str]) -> Iterator[tuple[Bound, Slack | None]]:
    """Instances of ln u ≤ u − 1, each with the change of variable that names its slack."""
    ring = branch.ring

    def moves(function: Generator) -> bool:
        return any(ring.generators[index].name in state for index in function.within)

    for factor, total in targets(branch):
        inside = [
            g
            for g in functions_in(branch)
            if g.index in factor.generators and g.kind in ("log", "exp")
        ]
        for function in sorted(inside, key=lambda g: not moves(g))[:2]:
            slope = total.derivative(function.index)
            operands = list(_stationary(branch, total, function))
            if function.kind == "log":
                operands.insert(0, _log_group(branch, total, function))
                rising = branch.sign(slope) - {0} != NEGATIVE
            else:
                operands += _exponentials(ring, total)
                bases = [
                    ring.generators[i].argument
                    for i in sorted(function.within)
                    if ring.generators[i].kind == "log"
                ]
                operands += [Ratio(ring.poly(function.index)) / base for base in bases]
                rest = coefficients(total, function.index)[0]
                rising = branch.sign(slope) != POSITIVE and branch.sign(rest) != NEGATIVE
            for operand in operands:
                ordered = [operand**-1, operand] if rising else [operand, operand**-1]
                settled = function.kind == "log" and len(branch.sign(slope) - {0}) == 1
                for u in ordered[: 1 if settled else 2]:
                    yield Bound("log tangent", quotient(ring, u)), _slack(branch, u, function)


def _slack(branch: Branch, u: Ratio, function: Generator) -> Slack | None:
    """Name u − 1 − ln u, in place of the function or else of another logarithm."""
    ring = branch.ring
    gap = u - ring.number(1) - logarithm(ring, u)
    logs = (
        i
        for i in generators_of(gap.top)
        if ring.generators[i].kind == "log" and not ring.generators[i].is_constant
    )
    inner = {index for other in functions_in(branch) for index in other.within - {other.index}}
    outside = [index for index in logs if index not in inner]
    for index in (
        (function.index, *outside) if function.kind == "log" else (*outside, function.index)
    ):
        parts, below = coefficients(gap.top, index), branch.sign(gap.bottom)
        if len(parts) == 2 and {branch.sign(parts[1]), below} <= {POSITIVE, NEGATIVE}:
            return Slack(gap.top if below == POSITIVE else -gap.top, ring.one, index)
    return None


def only_monotonicity(branch: Branch) -> bool:
    """Whether function values are only compared with one another, or with a constant."""
    indices = {function.index for function in functions_in(branch)}
    return all(len(factor.poly) <= 2 for factor in branch.signs if indices & set(factor.generators))


def unplaced_angle(branch: Branch) -> Factor | None:
    """If a sine's sign is assumed: a factor that says where the angle is, among 0 and ±π."""
    ring = branch.ring
    for angle in _signed_angles(branch):
        for side in (0, -1, 1):
            for factor, _ in ring.factor((angle + pi(ring).scaled(side)).top)[1]:
                if len(branch.known(factor)) > 1:
                    return factor
    return None


def _signed_angles(branch: Branch) -> list[Ratio]:
    sines = (g for g in functions_in(branch) if g.kind == "sin")
    return [sine.argument for sine in sines if branch.ring.unit(sine.index) in branch.signs]


def sign_laws(branch: Branch) -> list[Bound]:
    """Monotonicity of ln and exp, and the signs of sin and cos."""
    ring, operands = branch.ring, list[tuple[LawName, Ratio]]()
    for angle in _signed_angles(branch):
        sides = (
            side for side in (1, -1) if branch.sign((angle.scaled(side) - pi(ring)).top) == POSITIVE
        )
        operands += [("sine sign", angle - pi(ring).scaled(side)) for side in sides]
    for function in functions_in(branch):
        if function.kind == "cos" or function.kind == "sin":
            operands.append(("sine sign", function.argument))
            continue
        for factor in present(branch):
            if function.index not in factor.generators:
                continue
            parts = coefficients(factor.poly, function.index)
            if function.kind == "log":
                operands.append(("log sign", _log_group(branch, factor.poly, function)))
            elif sum(map(bool, parts)) == 2 and parts[0]:
                power = ring.poly(function.index) ** (len(parts) - 1)
                operands.append(("log sign", Ratio(-power * parts[-1], parts[0])))
        own = (
            Ratio(ring.poly(function.index))
            if function.kind == "exp"
            else _size(branch, function.argument)
        )
        operands.append(("log sign", own))
        inner = (ring.generators[index] for index in sorted(function.within - {function.index}))
        operands += [("log sign", _size(branch, g.argument)) for g in inner if g.kind == "log"]
    useful = (
        pair
        for pair in operands
        if pair[0] == "sine sign" or branch.sign(pair[1].top * pair[1].bottom) != NEGATIVE
    )
    return list(dict.fromkeys(Bound(law, quotient(ring, operand)) for law, operand in useful))


def taylor_laws(branch: Branch) -> list[Bound]:
    ring, found = branch.ring, list[Bound]()
    for function in functions_in(branch):
        if function.kind == "log":
            groups = (
                _log_group(branch, f.poly, function)
                for f in present(branch)
                if function.index in f.generators
            )
            found += [Bound("log Padé", quotient(ring, group)) for group in groups]
        elif function.kind == "exp":
            for side in (1, -1):
                found.append(
                    Bound(
                        "exp Taylor",
                        quotient(ring, function.argument.scaled(fmpq(side, function.order))),
                    )
                )
        else:
            found.append(Bound("sine Taylor", quotient(ring, function.argument)))

    return list(dict.fromkeys(found))
