"""Finds solutions that tend to cycles, forwards or backwards in time."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, groupby, islice, pairwise, product

from sympy import Expr, S

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.limits import Extremum
from lvproof.kernel.flows.oscillators import NoSource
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
    defined,
    interior,
    negate,
)
from lvproof.kernel.orbits.counting import Witness, Witnessed
from lvproof.kernel.system import Vector
from lvproof.search.arithmetic.points import find_point
from lvproof.search.cycles.plane import Gauge, Plane
from lvproof.search.dampings import by_damping
from lvproof.search.flows import invariants, limit_sets, limiting, settling, strategies
from lvproof.search.flows.builder import Builder, shortened

MOST_CYCLES = 12


def witnessed(plane: Plane, count: int) -> Witnessed | None:
    if not 0 < count <= MOST_CYCLES:
        return None if count else Witnessed()
    found: list[Witness] = []
    is_alone = count == 1
    for sketch in chain(
        _on_ovals(plane),
        _in_sets(plane, plane.trial.formulas),
        _around_centres(plane, count),
        _from_anywhere(plane, doubtful=False) if is_alone else (),
        _in_bands(plane, strict=not is_alone),
        _from_anywhere(plane, doubtful=True) if is_alone else (),
    ):
        if all(plane.knows(FALSE, sketch.within, other.within) for other in found):
            wanted = replace(sketch, within=TRUE) if is_alone else sketch
            found += filter(None, [_completed(plane, wanted)])
        if len(found) == count:
            return Witnessed(tuple(found))
    return None


def _completed(plane: Plane, sketch: Witness) -> Witness | None:
    trial = plane.trial
    trial.clock.check()
    moving = conjuncts(negate(plane.system.at_rest))
    shape = all_of(part for part in conjuncts(sketch.starts) if part not in moving)
    if shape != sketch.starts and [all(x.is_Rational for x in p) for p in sketch.samples] == [True]:
        # That one point is no equilibrium is seen without solving for them.
        sketch = replace(sketch, starts=plane.system.is_at(sketch.samples[0]))
    try:
        solution = sketch.solution(trial.context, plane.system, plane.given)
    except Rejected:
        return None
    if sketch.backwards:
        trial = trial.about(solution.system)
    script = None
    with trial.clock.allowing(1000 * trial.effort):
        script = Builder(trial, solution, sketch.goal).follow(partial(_circle, sketch, shape))
    if script is None:
        return None
    return replace(sketch, script=shortened(trial, solution, script, sketch.goal))


def _circle(sketch: Witness, shape: Formula, builder: Builder) -> None:
    system = builder.system
    builder.cite()
    invariants.basics(builder)
    invariants.keep(builder, shape)
    if shape == sketch.starts and invariants.start_point(builder) is not None:
        invariants.keep_levels(builder, builder.discovery.integrals)
        strategies.periodic(builder)
    if not builder.solution.bounded:
        by_damping(builder)
    if not settling.settle(builder):
        return
    clear_of_edges(builder, both(system.region.sure, sketch.within))
    if not limit_sets.one_orbit(builder):
        limiting.persist(builder)
        limit_sets.one_orbit(builder)
    builder.attempt(NoSource())
    limit_sets.one_orbit(builder)
    builder.check()
    limiting.persist(builder)


def clear_of_edges(builder: Builder, formula: Formula) -> None:
    """Put the limit set on the right side of each inequality. One may rest on another."""
    for part in 2 * conjuncts(formula):
        is_inequality = isinstance(part, Atom) and part.relation not in ("=", "!=")
        if isinstance(part, Atom) and is_inequality and not limit_sets.in_the_limit(builder, part):
            side = 1 if "<" in part.relation else -1
            bound, function = (side * part.difference).as_independent(
                *builder.system.variables, as_Add=True
            )
            builder.attempt(Extremum(function, -bound, strict="=" not in part.relation))


def _samples(plane: Plane, starts: Formula, more: tuple[Vector, ...] = ()) -> tuple[Vector, ...]:
    """One state that satisfies `starts` for all the parameters, or two of which one does."""
    system = plane.system
    wanted = both(starts, system.lipschitz)
    options = list(more)
    if not more and (
        point := find_point(
            both(plane.given, wanted), system.parameters + system.variables, plane.trial.prover
        )
    ):
        first = tuple(point[x] for x in system.variables)
        options += [first, *((*p[:-1], 2 * p[-1] + 1) for p in [first, *plane.foci[:1]])]
        options += [(2 * first[0] + 1, *first[1:]), tuple(x / 2 for x in first)]
    pairs = ((options[0], other) for other in options[1:])
    for chosen in chain(((point,) for point in options), pairs):
        with suppress(Rejected):
            there = (both(*map(defined, p), system.true_at(wanted, p)) for p in chosen)
            if plane.knows(any_of(there)):
                return chosen
    return ()


def _on_ovals(plane: Plane) -> Iterator[Witness]:
    system = plane.system
    for oval in plane.ovals:
        curve = oval.inside(system)
        if plane.knows(both(system.region.sure, negate(system.at_rest)), curve):
            crossings = tuple(plane.crossings(oval.function, oval.centre))
            yield Witness(curve, _samples(plane, curve, crossings), (), curve)


def _in_sets(plane: Plane, sets: list[Formula]) -> Iterator[Witness]:
    system = plane.system
    for shape in dict.fromkeys([*sets, both(*sets)] if sets else ()):
        starts = both(shape, system.region.sure, negate(system.at_rest))
        crossings = (
            point
            for gauge in islice(plane.gauges(), 1)
            for level in gauge.levels
            for point in plane.crossings(gauge.function - level, gauge.centre, ((1, 0),))
        )
        samples = _samples(plane, starts) or _samples(plane, starts, tuple(crossings))
        yield from (Witness(starts, samples, (), shape, back) for back in (False, True))


def _around_centres(plane: Plane, count: int) -> Iterator[Witness]:
    """Closed level curves of a first integral."""
    system = plane.system
    for centre in plane.foci:
        if not plane.knows(compare(plane.trace(centre), "=")):
            continue
        for integral, step in product(plane.discovery.integrals[:1], (S.One, S.One / 16)):
            for k in range(1, count + 1):
                start = (centre[0] + step / k, centre[1])
                with suppress(Rejected):
                    level = compare(integral, "=", tidy(at(integral, system.place(start))))
                    yield Witness(system.is_at(start), (start,), (), level)


def _from_anywhere(plane: Plane, *, doubtful: bool) -> Iterator[Witness]:
    """A bounded solution has nowhere else to go, if the equilibria repel."""
    system = plane.system
    inside = interior(system.region.sure, system.state)
    starts = both(system.region.sure if inside == FALSE else inside, negate(system.at_rest))
    traces = [
        (plane.trace(point), system.true_at(system.region.possible, point)) for point in plane.foci
    ]
    for backwards in (False, True):
        signs = [(compare(trace, "<" if backwards else ">"), there) for trace, there in traces]
        is_likely = all(plane.knows(sign, there) for sign, there in signs)
        is_hopeless = any(plane.knows(both(negate(sign), there)) for sign, there in signs)
        if (not is_likely and not is_hopeless) if doubtful else is_likely:
            yield Witness(starts, _samples(plane, starts), (), TRUE, backwards)


def _in_bands(plane: Plane, *, strict: bool) -> Iterator[Witness]:
    """Between two level curves that the flow crosses in opposite directions."""
    system = plane.system
    for gauge in plane.gauges():
        h = gauge.function
        for (low, out), (high, other) in pairwise(_walls(plane, gauge, strict=strict)):
            if out != other:
                floor = negate(system.at_rest) if low == 0 else compare(h, ">=", low)
                starts = both(floor, compare(h, "<=", high))
                middle = tuple(plane.crossings(h - (low + high) / 2, gauge.centre))
                within = both(TRUE if low == 0 else compare(h, ">", low), compare(h, "<", high))
                yield Witness(starts, _samples(plane, starts, middle), (), within, not out)


def _walls(plane: Plane, gauge: Gauge, *, strict: bool) -> Iterator[tuple[Expr, bool]]:
    """Each level that the flow crosses one way only, and whether that is outwards."""
    rate = plane.system.rate(gauge.function)
    for out in (True, False) if gauge.centre in plane.foci else ():
        if plane.knows(compare(plane.trace(gauge.centre), ">" if out else "<")):
            yield S.Zero, out
    likely = ((level, way) for level in gauge.levels for way in plane.ways(gauge, level))
    for out, run in groupby(likely, lambda wall: wall[1]):
        crosses = compare(rate if out else -rate, ">" if strict else ">=")
        levels = sorted((level for level, _ in run), key=lambda c: (c.is_number, len(str(c))))
        sure = (c for c in levels if plane.knows(crosses, compare(gauge.function, "=", c)))
        yield from ((level, out) for level in islice(sure, 1))
