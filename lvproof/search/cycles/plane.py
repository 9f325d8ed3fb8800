"""The landmarks of a phase plane: what cycles may surround, and curves that they cannot cross."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product

import numpy as np
import sympy
from flint import arb
from sympy import Expr, S

from lvproof.kernel.algebra.opaque import determinant, tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.enclosure import evaluate
from lvproof.kernel.flows.forms import polynomial_terms
from lvproof.kernel.formulas import (
    FALSE,
    Formula,
    at,
    atoms,
    both,
    compare,
    defined,
    interior,
    symbols_in,
)
from lvproof.kernel.orbits.homes import Home, Oval
from lvproof.kernel.system import Vector
from lvproof.search.arithmetic.points import Point, approximate, find_point
from lvproof.search.flows.expressions import distinct, factors, solved_equations
from lvproof.search.flows.guesses.discovery import Discovery
from lvproof.search.flows.guesses.equilibria import roots
from lvproof.search.trial import Trial

MOST_EQUILIBRIA = 8
DIRECTIONS = 24
ROUND_LEVELS = tuple(k * S(2) ** n for n in range(-6, 7) for k in (2, 3))
RAYS = ((1, 0), (0, 1), (1, 1), (1, -1))


@dataclass(frozen=True)
class Gauge:
    """A function that is 0 at `centre` and positive around it, with levels in rising order."""

    function: Expr
    centre: Vector
    levels: tuple[Expr, ...]


class Plane:
    """For the parameters that satisfy `given`. With more variables it has no landmarks."""

    def __init__(self, trial: Trial, given: Formula) -> None:
        self.trial, self.system, self.given = trial, trial.system, given
        self.is_planar = len(self.system.variables) == 2
        positive = frozenset(
            x
            for x in self.system.variables
            if self.knows(compare(x, ">="), self.system.region.possible)
        )
        self.discovery = Discovery(trial, solved_equations(self.system, given), positive)

    def knows(self, goal: Formula, *where: Formula) -> bool:
        return self.trial.knows(both(self.given, *where), goal)

    def bound(self, home: Home) -> int | None:
        self.trial.clock.check()
        with suppress(Rejected):
            return home.bound(self.trial.context, self.system, self.given)
        return None

    @cached_property
    def sample(self) -> Point | None:
        return find_point(self.given, self.system.parameters, self.trial.prover)

    @cached_property
    def foci(self) -> list[Vector]:
        """The equilibria that a cycle might surround, those inside the region first."""
        system, found = self.system, []
        for point in self.discovery.equilibria[:MOST_EQUILIBRIA] if self.is_planar else ():
            with suppress(Rejected):
                on_axis = (p == 0 and x in self.discovery.darboux for x, p in self._place(point))
                if not any(on_axis) and not self.knows(
                    FALSE,
                    system.true_at(system.analytic, point),
                    compare(determinant(system.jacobian_at(point)), ">="),
                ):
                    found.append(point)
        inside = interior(system.region.sure, system.state)
        return sorted(found, key=lambda point: not self.knows(system.true_at(inside, point)))

    def _place(self, point: Vector) -> Iterator[tuple[Expr, Expr]]:
        return zip(self.system.variables, point, strict=True)

    @cached_property
    def centres(self) -> list[Vector]:
        everywhere = (p for p in self.foci if self.knows(both(*map(defined, p))))
        return list(dict.fromkeys([*everywhere, (S.Zero, S.Zero)]))[:3] if self.is_planar else []

    def trace(self, point: Vector) -> Expr:
        matrix = self.system.jacobian_at(point)
        return tidy(matrix[0][0] + matrix[1][1])

    def crossings(
        self, function: Expr, centre: Vector, rays: tuple[tuple[int, int], ...] = RAYS[:2]
    ) -> Iterator[Vector]:
        """Zeros of the function on lines through the centre."""
        (t,) = self.system.fresh("t", 1)
        for ray in rays:
            line = tuple(p + k * t for p, k in zip(centre, ray, strict=True))
            with suppress(Rejected):
                for factor in factors(self.system, function):
                    for root in roots(at(factor, self.system.place(line)), t):
                        yield tuple(tidy(at(x, {t: root})) for x in line)

    @cached_property
    def ovals(self) -> list[Oval]:
        """Invariant curves that go once round a centre."""
        found = []
        for p in (part for whole in self._invariant_curves() for part in self._circles(whole)):
            if symbols_in(p) >= self.system.state:
                options = (Oval(side * p, c) for c, side in product(self.centres, (1, -1)))
                found += [oval for oval in [next(filter(self.bound, options), None)] if oval]
        return [oval for oval in found if not self.knows(FALSE, oval.inside(self.system))]

    def _invariant_curves(self) -> list[Expr]:
        rates = (self._rate(form) for centre in self.centres for form in self._forms(centre))
        parts = (p for rate in rates for p in factors(self.system, rate) if p.count_ops() < 60)
        ellipses = (p for p in parts if p in factors(self.system, self._rate(p)))
        return distinct([*self.discovery.darboux, *ellipses])

    def _circles(self, curve: Expr) -> list[Expr]:
        """A polynomial in x² + y² splits into circles, though their radii need roots."""
        if not self.is_planar:
            return []
        (x, y), (square,) = self.system.variables, self.system.fresh("r", 1)
        terms = polynomial_terms(at(curve, {y: S.Zero}), [x]) or {}
        profile = sympy.Add(*(c * square ** (k // 2) for (k,), c in terms.items()))
        if max(terms, default=(0,)) != (4,) or tidy(at(profile, {square: x**2 + y**2}) - curve):
            return [curve]
        return [x**2 + y**2 - root for root in roots(profile, square)]

    def gauges(self) -> Iterator[Gauge]:
        system = self.system
        for centre in self.centres:
            radius = sympy.Add(*((x - p) ** 2 for x, p in self._place(centre)))
            for function in distinct([*self.trial.functions, radius, *self._forms(centre)]):
                with suppress(Rejected):
                    gap = function - tidy(at(function, system.place(centre)))
                    if self.knows(both(system.smooth(gap), compare(gap, ">="))):
                        yield Gauge(gap, centre, self._levels(gap, centre))

    def ways(self, gauge: Gauge, level: Expr) -> list[bool]:
        """Whether the flow seems to cross that level outwards, or inwards, at one sample."""
        system, seen = self.system, set[bool]()
        self.trial.clock.check(5)
        with suppress(Rejected):
            h, rate = (
                at(e, self.sample or {}) for e in (gauge.function, self._rate(gauge.function))
            )
            size, *centre = (approximate(at(e, self.sample or {})) for e in (level, *gauge.centre))
            for angle in np.linspace(0, 2 * np.pi, DIRECTIONS, endpoint=False) + 0.1:

                def value(function: Expr, far: float, angle: float = angle) -> float:
                    point = centre + far * np.array([np.cos(angle), np.sin(angle)])
                    balls = dict(zip(system.variables, map(arb, map(float, point)), strict=True))
                    return float(evaluate(function, balls).mid())

                # One step reaches the level if the gauge is a quadratic form.
                far = (size / unit) ** 0.5 if (unit := value(h, 1)) > 0 else np.nan
                if (
                    abs(value(h, far) - size) < 1e-6 * size
                    and abs(speed := value(rate, far)) > 1e-9
                ):
                    seen.add(speed > 0)
                if len(seen) > 1:
                    return []
        return list(seen) or [True, False]

    def _rate(self, function: Expr) -> Expr:
        return self.trial.rate(function, {})

    def _forms(self, centre: Vector) -> Iterator[Expr]:
        """The quadratic form that the rotating part of the Jacobian conserves."""
        system = self.system
        if centre in self.foci:
            (a, b), (c, d) = system.jacobian_at(centre)
            u, v = (x - p for x, p in self._place(centre))
            if self.knows(compare((a - d) ** 2 + 4 * b * c, "<")):
                yield u**2 + tidy((d - a) / c) * u * v - tidy(b / c) * v**2

    def _levels(self, function: Expr, centre: Vector) -> tuple[Expr, ...]:
        """Values at which the function's rate may change sign, values between, and round ones."""
        system = self.system
        edges = (atom.difference for atom in atoms(both(system.region.sure, *self.trial.formulas)))
        turns = [
            tidy(at(function, system.place(point)))
            for zero in (system.rate(function), *edges)
            for point in self.crossings(zero, centre, RAYS)
        ]
        turns = self._rising(
            [c for c in turns if c.is_Rational or (symbols_in(c) and c.count_ops() < 12)]
        )
        between = [tidy((low + high) / 2) for low, high in pairwise([S.Zero, *turns])]
        return tuple(self._rising([*turns, *between, *(2 * c for c in turns[-1:]), *ROUND_LEVELS]))

    def _rising(self, levels: list[Expr]) -> list[Expr]:
        """The positive ones, in their order at one sample of the parameters."""
        sizes = {}
        for level in distinct(levels):
            with suppress(Rejected):
                if self.sample is not None and self.knows(compare(level, ">")):
                    sizes[level] = approximate(at(level, self.sample))
        return sorted(sizes, key=sizes.__getitem__)
