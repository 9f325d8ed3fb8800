"""Finds sets that hold at most one cycle each, and shows that no cycle lies elsewhere."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, product, takewhile

from sympy import Expr, S

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.oscillators import Oscillator
from lvproof.kernel.flows.script import Script, Split
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.formulas import (
    FALSE,
    TRUE,
    Atom,
    Formula,
    all_of,
    any_of,
    at,
    both,
    compare,
    conjuncts,
    either,
    negate,
    symbols_in,
)
from lvproof.kernel.functions import Exp, Ln, Power
from lvproof.kernel.orbits.counting import Confined
from lvproof.kernel.orbits.homes import Home, Lienard, Oval, Ring, Strip, Zhang
from lvproof.kernel.system import Vector
from lvproof.kernel.system import partial as derivative
from lvproof.kernel.terms import Relation
from lvproof.search.arithmetic.points import find_point
from lvproof.search.cycles.existence import clear_of_edges
from lvproof.search.cycles.plane import Gauge, Plane
from lvproof.search.flows import invariants, limit_sets, strategies
from lvproof.search.flows.builder import Builder, shortened
from lvproof.search.flows.cases import script_for
from lvproof.search.flows.expressions import distinct
from lvproof.search.flows.guesses.discovery import antiderivative
from lvproof.search.trial import Trial


def confined(plane: Plane, count: int) -> Confined | None:
    """By homes alone. `without_cycles` has the other way."""
    trial = plane.trial
    ovals = tuple(_with_gap(plane, oval) for oval in plane.ovals)
    options: Iterator[tuple[Home, ...]] = chain(
        [ovals] if ovals and sum(not oval.gap for oval in ovals) <= count else (),
        ((home,) for home in _single_homes(plane) if plane.bound(home)) if count else (),
        ((home,) for home in _barren_sets(plane) if plane.bound(home) == 0),
    )
    for homes in options:
        rule = Confined(homes, ())
        solution = rule.solution(trial.context, plane.system, plane.given)
        if (script := _script(trial, rule, solution, _edges(plane, homes))) is not None:
            return replace(rule, script=shortened(trial, solution, script, rule.goal))
    return None


def without_cycles(plane: Plane) -> Confined | None:
    rule = Confined((), ())
    solution = rule.solution(plane.trial.context, plane.system, plane.given)
    script = script_for(plane.trial, solution, rule.goal, strategies.absurd)
    return None if script is None else Confined((), script)


def _edges(plane: Plane, homes: tuple[Home, ...]) -> list[Expr]:
    """The invariant curves that bound the homes. A cycle lies on one, or never meets it."""
    parts = (part for home in homes for part in conjuncts(home.inside(plane.system)))
    gaps = distinct(part.difference for part in parts if isinstance(part, Atom))
    invariant = [*plane.discovery.darboux, *(oval.function for oval in plane.ovals)]
    curves = (p for p in gaps if not {p, -p}.isdisjoint(invariant))
    return [p for p in curves if not plane.knows(compare(p, "!="), plane.system.region.possible)]


def _script(trial: Trial, rule: Confined, solution: Solution, edges: list[Expr]) -> Script | None:
    if not edges:
        return Builder(trial, solution, rule.goal).follow(partial(_confine, rule))
    split = Split(compare(edges[0], "="), ())
    on, off = split.cases(solution)
    if (first := _script(trial, rule, on, [])) is None:
        return None
    rest = _script(trial, rule, off, edges[1:])
    return None if rest is None else (replace(split, script=first), *rest)


def _confine(rule: Confined, builder: Builder) -> None:
    system = builder.system
    builder.check()
    invariants.keep(builder, builder.solution.start)
    invariants.basics(builder)
    builder.check()
    ovals = [home.function for home in rule.homes if isinstance(home, Oval)]
    limit_sets.never_still(builder, [*ovals, *system.variables])
    for home in rule.homes:
        clear_of_edges(builder, home.inside(system))


def _with_gap(plane: Plane, oval: Oval) -> Oval:
    system = plane.system
    broken = either(system.at_rest, negate(system.region.possible))
    if plane.knows(FALSE, oval.inside(system), broken):
        return oval
    points = [*plane.discovery.equilibria, *plane.crossings(oval.function, oval.centre)]
    there = both(plane.given, oval.inside(system), broken)
    if found := find_point(there, system.parameters + system.variables, plane.trial.prover):
        points.append(tuple(found[x] for x in system.variables))
    gapped = (replace(oval, gap=point) for point in points)
    return next((other for other in gapped if plane.bound(other) == 0), oval)


def _single_homes(plane: Plane) -> Iterator[Home]:
    if plane.is_planar:
        yield from _oscillators(plane)
        for gauge in plane.gauges():
            yield from _rings(plane, gauge)


def _oscillators(plane: Plane) -> Iterator[Home]:
    system = plane.system
    for place in (0, 1):
        other = system.variables[1 - place]
        separate = tidy(system.field[1 - place]).as_independent(other, as_Add=False)[1]
        is_separate = symbols_in(separate) & system.state == {other}
        for factor in [separate, -separate, S.One] if is_separate else [S.One]:
            with suppress(Rejected):
                own = Oscillator(system, place, factor)
                if plane.knows(compare(factor, "<="), system.region.possible):
                    continue
                for strip, backwards in product(_strips(plane, place), (False, True)):
                    if plane.knows(own.regular, strip.formula(system)):
                        for centre in plane.centres if factor == 1 else ():
                            yield Lienard(strip, centre[place], backwards)
                        yield Zhang(strip, factor, backwards)


def _strips(plane: Plane, place: int) -> list[Strip]:
    """The whole plane, and then as much as the region says of the variable."""
    system = plane.system
    x, ends = system.variables[place], dict[str, Expr]()
    for part in conjuncts(system.region.possible):
        if isinstance(part, Atom) and x in (part.left, part.right) and part.relation[0] in "<>":
            end = part.right if part.left == x else part.left
            if system.is_constant(end):
                ends["upper" if ("<" in part.relation) == (part.left == x) else "lower"] = end
    options = [Strip(place), Strip(place, ends.get("lower")), Strip(place, **ends)]
    return list(dict.fromkeys(options))


def _rings(plane: Plane, gauge: Gauge) -> Iterator[Ring]:
    multipliers = distinct(_multipliers(plane, gauge))
    for outer, hole in _shapes(plane, gauge):
        for multiplier in multipliers:
            yield from _signed(plane, Ring(gauge.centre, outer, hole, multiplier))


def _signed(plane: Plane, ring: Ring) -> Iterator[Ring]:
    plane.trial.clock.check()
    divergence, inside = ring.divergence(plane.system), ring.inside(plane.system)
    for side in (1, -1) if not plane.knows(compare(divergence, "="), inside) else ():
        if plane.knows(compare(side * divergence, ">="), inside):
            own = replace(ring, multiplier=side * ring.multiplier)
            yield from (replace(own, order=order) for order in (0, 2, 4))


def _barren_sets(plane: Plane) -> Iterator[Ring]:
    """Where x′ = a + b·y and some u has a rate that depends on x alone, the multiplier exp(c·u)/b
    adds c times that rate to the divergence. The c that flattens it at a focus is the likeliest."""
    system = plane.system
    for centre, place in product(plane.foci[:2], (0, 1)):
        x, y = system.variables[place], system.variables[1 - place]
        outer = all_of(compare(z, ">") for z in system.variables if z in plane.discovery.positive)
        with suppress(Rejected):
            b, rate = tidy(derivative(system.field[place], y)), system.field[1 - place]
            if b == 0 or y in symbols_in(b):
                continue
            if y not in symbols_in(tidy(rate / y)):
                u, base = Ln(y), 1 / (b * y)
            elif (shift := antiderivative(tidy(-derivative(rate, y) / b), x)) is not None:
                u, base = y + shift, 1 / b
            else:
                continue
            if symbols_in(system.rate(u)) & system.state != {x}:
                continue
            plain = tidy(Ring(centre, outer, FALSE, base).divergence(system) / base)
            slopes = [at(derivative(e, x), system.place(centre)) for e in (plain, system.rate(u))]
            for c in (S.Zero, *([tidy(-slopes[0] / slopes[1])] if tidy(slopes[1]) != 0 else [])):
                weight = Power(y, c) if u == Ln(y) else Exp(c * u)
                yield from _signed(plane, Ring((S.One, S.One), outer, FALSE, weight * base))


def _shapes(plane: Plane, gauge: Gauge) -> Iterator[tuple[Formula, Formula]]:
    """The plane less a point; the region; and the band in which the gauge can turn."""
    system, h = plane.system, gauge.function
    point = system.is_at(gauge.centre)
    yield TRUE, point
    for shape in filter(lambda own: own != TRUE, (system.region.possible, *plane.trial.formulas)):
        holding = [p for p in conjuncts(shape) if _holds_at(plane, p, gauge.centre)]
        holes = [negate(p) for p in conjuncts(shape) if p not in holding]
        yield all_of(holding), any_of(holes or [point])
    turning = both(compare(system.rate(h), "="), negate(system.at_rest))
    floor = _last_wall(plane, gauge, gauge.levels, turning, ">=")
    ceiling = _last_wall(plane, gauge, gauge.levels[::-1], turning, "<=")
    if floor or ceiling:
        outer = compare(h, "<=", ceiling) if ceiling else TRUE
        yield outer, compare(h, "<", floor) if floor else point


def _last_wall(
    plane: Plane, gauge: Gauge, levels: tuple[Expr, ...], turning: Formula, relation: Relation
) -> Expr | None:
    """The last of the levels before the gauge can first turn."""
    one_way = plane.ways(gauge, levels[0]) if levels else []
    clear = [*takewhile(lambda c: one_way and plane.ways(gauge, c) == one_way, levels)]
    sure = (c for c in clear[:-4:-1] if plane.knows(compare(gauge.function, relation, c), turning))
    return next(sure, None)


def _holds_at(plane: Plane, formula: Formula, point: Vector) -> bool:
    return plane.knows(plane.system.true_at(formula, point))


def _multipliers(plane: Plane, gauge: Gauge) -> Iterator[Expr]:
    """In polar coordinates, `turn` is r² times the rate of the angle."""
    system, h = plane.system, gauge.function
    (u, v), (du, dv) = (x - p for x, p in system.place(gauge.centre).items()), system.field
    yield from (S.One, 1 / h, 1 / h**2, *plane.trial.functions)
    if (turn := tidy(u * dv - v * du)) != 0:
        yield from (1 / turn, 1 / (h * turn))
