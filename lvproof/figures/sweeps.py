"""The numbers behind the panels in which parameters move: `branches` and `regimes`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

import numpy as np

from lvproof.figures.window import Box, choose_window
from lvproof.kernel.claims import Model
from lvproof.kernel.terms import Conjunction, Number
from lvproof.numerics.continuation import Diagram, diagram
from lvproof.numerics.equilibria import find_equilibria
from lvproof.numerics.errors import NumericalError
from lvproof.numerics.expressions import names_in
from lvproof.numerics.regimes import Regime, stable_equilibria
from lvproof.numerics.system import System

# Off round fractions of the range, where bifurcations like to be.
_PROBES = 0.071, 0.29, 0.51, 0.73, 0.97
_GRID = 64
Ranges = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Sweep:
    """A model whose `moving` parameters cross their ranges. `given` has ranges of variables."""

    model: Model
    values: Mapping[str, float]
    moving: Ranges
    given: Mapping[int, tuple[float, float]]

    def system(self) -> System:
        """With those parameters as its last variables, and the assumptions in its domain."""
        model, known = self.model, {*self.values, *self.moving}
        bounds = [
            a for a in model.assumptions if names_in(a) <= known and names_in(a) & set(self.moving)
        ]
        wider = replace(
            model,
            variables=(*model.variables, *self.moving),
            rates=(*model.rates, *(Number(Fraction(0)) for _ in self.moving)),
            domain=(*model.domain, *bounds),
        )
        return System(wider, {k: v for k, v in self.values.items() if k not in self.moving})

    def _probes(self, fractions: tuple[float, ...]) -> list[tuple[System, list[float], Box]]:
        """The model at some values, each with a box around its equilibria."""
        found, nowhere = [], np.empty((len(self.model.variables), 0))
        for place in product(fractions, repeat=len(self.moving)):
            ranges = zip(self.moving.values(), place, strict=True)
            values = [low + (high - low) * fraction for (low, high), fraction in ranges]
            system = System(
                self.model, {**self.values, **dict(zip(self.moving, values, strict=True))}
            )
            if self._is_assumed(system, {*self.values, *self.moving}):
                found.append((system, values, choose_window(system, self.given, nowhere, True)))
        if not found:
            raise NumericalError(f"the range of {', '.join(self.moving)} breaks the assumptions")
        return found

    def _is_assumed(self, system: System, known: set[str]) -> bool:
        own = (a for a in self.model.assumptions if names_in(a) <= known)
        own = (a for a in own if names_in(a) & set(self.moving))
        return bool(system.margin(Conjunction(tuple(own)))(np.zeros((system.dimension, 1)))[0] >= 0)

    def diagram(self) -> Diagram:
        probes = self._probes(_PROBES)
        box, ((first, last),) = _around(probes), self.moving.values()
        seeds = [
            np.array([*rest.point, *values])
            for system, values, own in probes
            for rest in find_equilibria(system, own.low, own.high)
            if rest.kind != "non-isolated"
        ]
        return diagram(self.system(), seeds, np.append(box.low, first), np.append(box.high, last))

    def regimes(self) -> list[list[Regime | None]]:
        """What is stable at each point of a grid. None where the assumptions fail."""
        box, system = _around(self._probes(_PROBES[1::3])), self.system()
        middles = (np.arange(_GRID) + 0.5) / _GRID
        grid = np.array(np.meshgrid(*(a + (b - a) * middles for a, b in self.moving.values())))
        found = stable_equilibria(system, grid, box.low, box.high)
        bounds = Conjunction(system.model.domain[len(self.model.domain) :])
        states = np.concatenate([np.zeros((len(box.low), _GRID, _GRID)), grid])
        allowed = system.margin(bounds)(states) >= 0
        return [
            [regime if own else None for regime, own in zip(*pair, strict=True)]
            for pair in zip(found, allowed, strict=True)
        ]


def _around(probes: list[tuple[System, list[float], Box]]) -> Box:
    boxes = [box for *_, box in probes]
    return Box(np.min([b.low for b in boxes], axis=0), np.max([b.high for b in boxes], axis=0))
