"""Moving a drawn point until it satisfies the hypotheses, however narrow they are."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from mpmath import mp

from lvproof.kernel.claims import Model
from lvproof.kernel.terms import Name
from lvproof.numerics.crosscheck.evaluation import Site
from lvproof.numerics.crosscheck.intervals import (
    Interval,
    Real,
    Unclear,
    Undefined,
    accuracy,
    accuracy_of,
    enclose,
    middle,
    power_of_two,
)
from lvproof.numerics.crosscheck.logic import atom_holds
from lvproof.numerics.crosscheck.newton import ROUGH_BITS, Equations, simple_fraction_near
from lvproof.numerics.crosscheck.structure import SIGNS, Atom, Choice, names_in

_BITS = 256
_MOST_SWEEPS = 24
_SOLVING_ROUNDS = 3
_SHARE_ON_EACH_BOUNDARY = 0.15
_MOST_BITS_IN_A_MOVE = 400


@dataclass(frozen=True)
class Sample:
    """Rational values for some names; the others solve `equations`, near `rough`."""

    exact: Mapping[str, Fraction]
    equations: Equations | None = None
    rough: tuple[Real, ...] = ()

    def values(self, bits: int) -> dict[str, Interval]:
        with accuracy_of(2 * bits + 32):
            given = {name: enclose(value) for name, value in self.exact.items()}
        if self.equations is None:
            return given
        return given | self.equations.enclosure(given, self.rough, bits)

    def described(self) -> dict[str, str]:
        unknowns = self.equations.unknowns if self.equations else ()
        pairs = zip(unknowns, self.rough, strict=True)
        solved = {name: f"{mp.nstr(value, 12)}..." for name, value in pairs}
        return {name: str(value) for name, value in self.exact.items()} | solved


class Sampler:
    """Proposes points. Whoever uses one must still evaluate the hypotheses there."""

    def __init__(self, model: Model, names: Sequence[str], random: Random) -> None:
        self._model = model
        self._names = names
        self._random = random
        self._movable: dict[int, tuple[Atom, list[str]]] = {}

    def branch(self, item: Choice | Atom) -> list[Atom]:
        """Comparisons that together imply the formula, now and then on its boundary."""
        if isinstance(item, Atom):
            on_boundary = self._random.random() < _SHARE_ON_EACH_BOUNDARY
            return [Atom(item.gap, "=") if on_boundary and item.relation in ("<=", ">=") else item]
        parts = item.parts if item.every or not item.parts else [self._random.choice(item.parts)]
        return [atom for part in parts for atom in self.branch(part)]

    def meet(self, wanted: Sequence[Atom], drawn: Sequence[Fraction]) -> Sample | None:
        """A point that satisfies all of `wanted`, found from the drawn one."""
        point = dict(zip(self._names, drawn, strict=False))
        inequalities = [atom for atom in wanted if atom.relation != "="]
        equalities = [atom for atom in wanted if atom.relation == "="]
        point |= {atom.gap.name: Fraction(0) for atom in equalities if isinstance(atom.gap, Name)}
        with accuracy_of(_BITS):
            for round_ in range(_SOLVING_ROUNDS):
                if not self._relax(inequalities, point):
                    return None
                site = self._site(point)
                unmet = [atom for atom in equalities if not atom_holds(site, atom)]
                if not unmet:
                    return Sample(point)
                last = round_ == _SOLVING_ROUNDS - 1
                sample = self._solve(equalities if round_ else unmet, point, everything=last)
                if sample is None:
                    self._redraw(self._random.choice(equalities), point)
                    continue
                with suppress(Unclear):
                    site = Site(self._model, sample.values(_BITS))
                    if all(atom_holds(site, atom) for atom in wanted):
                        return sample
        return None

    def _site(self, point: Mapping[str, Fraction]) -> Site:
        return Site(self._model, {name: enclose(value) for name, value in point.items()})

    def _names_in(self, atom: Atom) -> list[str]:
        if id(atom.gap) not in self._movable:
            used = names_in(atom.gap, self._model)
            self._movable[id(atom.gap)] = atom, [name for name in self._names if name in used]
        return self._movable[id(atom.gap)][1]

    def _redraw(self, atom: Atom, point: dict[str, Fraction]) -> None:
        if names := self._names_in(atom):
            fresh = Fraction(self._random.randint(-12, 36), self._random.randint(1, 12))
            point[self._random.choice(names)] = fresh

    def _relax(self, inequalities: Sequence[Atom], point: dict[str, Fraction]) -> bool:
        """Motzkin's relaxation: step across each violated boundary, until none is violated."""
        site = self._site(point)
        for sweep in range(_MOST_SWEEPS):
            settled = True
            for atom in inequalities:
                if not atom_holds(site, atom):
                    settled = False
                    # Reflections travel fast; ever shorter overshoots land in a narrow strip.
                    overshoot = self._random.uniform(0.1, 1) ** sweep if sweep % 2 else 1.0
                    try:
                        point.update(self._step_across(atom, site, point, overshoot))
                    except (Undefined, Unclear):
                        self._redraw(atom, point)
                    site = self._site(point)
            if settled:
                return True
        return False

    def _step_across(
        self, atom: Atom, site: Site, point: Mapping[str, Fraction], overshoot: float
    ) -> dict[str, Fraction]:
        if site.sign(site.value(atom.gap)) in SIGNS[atom.relation] | {0}:
            raise Unclear
        gap, nudge = middle(site.value(atom.gap)), power_of_two(-accuracy() // 2)
        slopes = {}
        for name in self._names_in(atom):
            moved = site.extended({name: site.values[name] + nudge})
            if slope := (middle(moved.value(atom.gap)) - gap) / nudge:
                slopes[name] = slope
        if not slopes:
            raise Unclear
        length = -(1 + overshoot) * gap / mp.fsum(slope**2 for slope in slopes.values())
        moves = {name: length * slope for name, slope in slopes.items()}
        longest = max(map(abs, moves.values()))
        if abs(mp.mag(longest)) > _MOST_BITS_IN_A_MOVE:
            raise Unclear
        # Short decimals keep the arithmetic cheap and a reported point readable.
        unit = Fraction(10) ** int(mp.floor(mp.log10(longest * overshoot / 50)))
        return {
            name: point[name] + int(mp.nint(move / middle(enclose(unit)))) * unit
            for name, move in moves.items()
        }

    def _choose_unknowns(self, equalities: Sequence[Atom], *, everything: bool) -> list[str]:
        """One name for each equation, or all their names."""
        # Solving for parameters finds the special values at which new equilibria appear.
        states = set(self._model.variables)
        favoured = self._random.choice((states, states, set(self._names) - states, set()))
        chosen: list[str] = []
        for names in sorted(map(self._names_in, equalities), key=len):
            free = [name for name in names if name not in chosen]
            if candidates := [name for name in free if name in favoured] or free:
                chosen += candidates if everything else [self._random.choice(candidates)]
        return chosen

    def _solve(
        self, equalities: Sequence[Atom], point: Mapping[str, Fraction], *, everything: bool
    ) -> Sample | None:
        unknowns = tuple(self._choose_unknowns(equalities, everything=everything))
        if not unknowns:
            return None
        equations = Equations(self._model, tuple(atom.gap for atom in equalities), unknowns)
        start = [middle(enclose(point[name])) for name in unknowns]
        root = equations.solve(self._site(point).values, start, ROUGH_BITS)
        if root is None:
            return None
        # Zeros and other simple values are where definedness and strict signs are decided.
        solved = dict(zip(unknowns, root, strict=True))
        simple = {name: simple_fraction_near(value) for name, value in solved.items()}
        rounded = {**point, **{name: simple[name] or Fraction(0) for name in unknowns}}
        if None not in simple.values():
            site = self._site(rounded)
            if all(atom_holds(site, atom) for atom in equalities):
                return Sample(rounded)
        exact = {name: value for name, value in point.items() if name not in solved}
        return Sample(exact, equations, tuple(root))
