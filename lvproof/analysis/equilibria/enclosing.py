"""Equilibria of a model with numbers, found numerically and put in boxes for the kernel to test."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import sympy
from sympy import Expr, Rational, S, Symbol

from lvproof.analysis.algebra.signs import equations_in
from lvproof.analysis.equilibria.listing import Listing, Rest
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.model.totals import start_of
from lvproof.analysis.proving.questions import Question
from lvproof.kernel import claims
from lvproof.kernel.algebra.constants import ball_around
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.enclosure import certainly, precise
from lvproof.kernel.formulas import all_of, all_zero, at, both, compare, conjuncts
from lvproof.kernel.isolation import only_zero
from lvproof.kernel.system import System, Vector
from lvproof.language.printer import term_from_expr
from lvproof.numerics.equilibria import find_equilibria, polished
from lvproof.numerics.errors import NumericalError
from lvproof.numerics.expressions import Array
from lvproof.numerics.system import System as NumericalSystem
from lvproof.numerics.trajectories import integrate
from lvproof.search.arithmetic.points import approximate

MOST_ENCLOSED = 12
_FEW_VARIABLES = 3
_DIGITS = 6, 9, 12
_LONG_TIME, _STEPS = 1e9, 4000
_SAME = 1e-5


@dataclass(frozen=True)
class Enclosures:
    """The start seems to lead to `reached`."""

    rests: tuple[Rest, ...] = ()
    reached: tuple[float, ...] | None = None


def needs_enclosures(scope: Scope, listing: Listing | None) -> bool:
    return scope.is_numerical and (listing is None or any(r.is_described for r in listing.rests))


def count_enclosed(scope: Scope, listing: Listing) -> list[Question]:
    """That the enclosed equilibria are all that the equations of the list describe."""
    rests = [rest for rest in listing.rests if not rest.is_described]
    if not any(rest.enclosed for rest in rests) or any(rest.is_continuum for rest in rests):
        return []
    statement = claims.Count("exactly", len(rests), "equilibria")
    words = f"exactly {len(rests)} equilibri{'um' if len(rests) == 1 else 'a'}"
    return [Question("count", statement, "count", words, on=scope.on)]


def is_at(rest: Rest, state: Sequence[float] | Array) -> bool:
    point = rest.near or rest.point
    if any(x.free_symbols for x in point):
        return False
    own = np.array([approximate(x) for x in point])
    return bool(np.allclose(own, state, _SAME, _SAME**2 * np.abs(own).max(initial=_SAME)))


def enclose(scope: Scope, known: Sequence[Rest], everywhere: bool) -> Enclosures:
    """Where the start leads; and if `everywhere`, those of a search that are not `known`."""
    reasoner = scope.reasoner()
    system, found = reasoner.system, list[Rest]()
    start = start_of(scope, reasoner)
    try:
        finder = _Finder(scope, system, start)
    except NumericalError:
        return Enclosures()
    with reasoner.trial.clock.within(share=0.5):
        for state in finder.candidates() if everywhere else ():
            if len(found) < MOST_ENCLOSED and not any(is_at(r, state) for r in (*known, *found)):
                found += filter(None, [finder.enclosed(state)])
            reasoner.trial.clock.check()
    if len(found) == MOST_ENCLOSED and known:
        found = []  # A periodic field has them without end, and the list describes them all.
    found.sort(key=lambda rest: [approximate(x) for x in rest.near or ()])
    return Enclosures(tuple(found), finder.reached)


class _Finder:
    def __init__(self, scope: Scope, system: System, start: Vector | None) -> None:
        self.scope, self.system = scope, system
        self.region = scope.region(system)
        self.levels = equations_in(self.region) if scope.totals else []
        # With a rate replaced by each total, a curve of equilibria becomes a point.
        rates, model = list(scope.section.model.rates), scope.section.model
        for x, value in self._dependent(system.variables).items():
            rates[system.variables.index(x)] = term_from_expr(value - x)
        self.pinned = NumericalSystem(replace(model, rates=tuple(rates)), {})
        self.orbit = np.ones((len(rates), 1))
        self.reached: tuple[float, ...] | None = None
        with suppress(NumericalError):
            first = [approximate(x) for x in start] if start else self.orbit[:, 0].tolist()
            self.orbit = integrate(NumericalSystem(model, {}), first, _LONG_TIME, _STEPS).states
            end = polished(self.pinned, self.orbit[:, -1])
            sizes = np.abs(self.orbit).max(axis=1)
            if (
                start
                and end is not None
                and (np.abs(end - self.orbit[:, -1]) <= 1e-4 * sizes).all()
            ):
                self.reached = tuple(np.where(np.abs(end) <= 1e-13 * sizes, 0, end).tolist())

    def _dependent(self, free: Sequence[Symbol]) -> dict[Symbol, Expr]:
        """The last of the `free` variables that the totals give, the others being 0."""
        absent = {x: S.Zero for x in self.system.variables if x not in free}
        equations = [at(level, absent) for level in self.levels]
        solved = sympy.solve(equations, free[::-1], dict=True) if equations and free else []
        return dict(solved[0]) if solved else {}

    def candidates(self) -> Iterator[Array]:
        late = self.orbit[:, self.orbit.shape[1] // 2 :]
        ends = (polished(self.pinned, seed) for seed in (late[:, -1], late.mean(axis=1)))
        yield from (end for end in ends if end is not None)
        sizes = np.minimum(np.abs(self.orbit).max(axis=1), 1e12)
        sizes = np.where(sizes > 0, sizes, 1.0)
        is_small = len(sizes) <= _FEW_VARIABLES
        signed = np.array(
            [compare(x, ">=") in conjuncts(self.region) for x in self.system.variables]
        )
        for width in (2, 20, 500) if is_small else (3,):
            for rest in find_equilibria(self.pinned, -width * sizes * ~signed, width * sizes):
                end = polished(self.pinned, np.array(rest.point))
                yield from [end] if end is not None and rest.kind != "non-isolated" else []

    def enclosed(self, state: Array) -> Rest | None:
        """Coordinates that seem to be 0 are taken to be, if the equations bear that out."""
        variables, scale = self.system.variables, np.maximum(np.abs(self.orbit).max(axis=1), 1e-300)
        faces = (np.abs(state) > tiny * scale for tiny in (1e-12, 1e-30, -1))
        for present in dict.fromkeys(tuple(face) for face in faces):
            free = [x for x, is_present in zip(variables, present, strict=True) if is_present]
            with suppress(Rejected):
                return self._on_face(dict(zip(variables, state.tolist(), strict=True)), free)
        return None

    def _on_face(self, state: dict[Symbol, float], free: list[Symbol]) -> Rest:
        system, dependent = self.system, self._dependent(free)
        unknowns = [x for x in free if x not in dependent]
        indices = self.scope.fresh(system, len(unknowns))
        own = dict.fromkeys(system.variables, S.Zero) | dict(zip(unknowns, indices, strict=True))
        point = tuple(at(dependent.get(x, x), own) for x in system.variables)
        rates = {x: at(f, system.place(point)) for x, f in system.place(system.field).items()}
        equations = tuple(f for x, f in rates.items() if x not in dependent and tidy(f) != 0)
        if len(equations) != len(unknowns):
            raise Rejected("the equations do not bear the zeros out")
        inside = system.true_at(both(self.region, system.exists), point)
        values = {index: state[x] for index, x in zip(indices, unknowns, strict=True)}
        near = tuple(at(x, {s: Rational(v) for s, v in values.items()}) for x in point)
        if not indices:
            if not certainly(both(inside, all_zero(rates.values())), {}):
                raise Rejected("the corner is no equilibrium")
            return Rest(point)
        for digits in _DIGITS:
            bounds = {index: _around(value, digits) for index, value in values.items()}
            with precise(), suppress(Rejected):
                box = {s: ball_around(a).union(ball_around(b)) for s, (a, b) in bounds.items()}
                only_zero(equations, box)
                if certainly(inside, box):
                    within = (
                        both(compare(s, ">", a), compare(s, "<", b)) for s, (a, b) in bounds.items()
                    )
                    when = both(all_zero(equations), all_of(within))
                    return Rest(point, indices, when, True, near, enclosed=True)
        raise Rejected("no box was found")


def _around(value: float, digits: int) -> tuple[Expr, Expr]:
    """Short decimals, one last place on either side."""
    step = Rational(10) ** ((math.floor(math.log10(abs(value))) if value else 0) + 1 - digits)
    middle = round(Rational(value) / step) * step
    return middle - step, middle + step
