"""Fields of the form xᵢ·(rᵢ + Σⱼ aᵢⱼ·xⱼ) with rational numbers, where a face costs one solve."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import sympy
from flint import fmpq, fmpq_mat
from sympy import Expr, Rational, S, Symbol

from lvproof.kernel.algebra.opaque import Opaque
from lvproof.kernel.algebra.ratio import terms_of
from lvproof.kernel.spectrum import Counts
from lvproof.kernel.system import System, Vector

Number = Any  # flint.fmpq
# An eigenvalue this near the imaginary axis, for the size of its matrix, is left to exact methods.
_DOUBT = 1e-9
_ROUNDS = 200


class SingularFace(Exception):  # noqa: N818
    """A face has a continuum of solutions, or none."""


@dataclass(frozen=True)
class Community:
    growth: list[Number]
    interactions: list[list[Number]]

    @cached_property
    def _floats(self) -> tuple[Any, Any]:
        rows = [self.growth, *self.interactions]
        table = np.array([[int(entry.p) / int(entry.q) for entry in row] for row in rows])
        return table[0], table[1:]

    def on_face(self, present: Sequence[int]) -> list[Number]:
        """The equilibrium at which the rates of these species are zero, and the others absent."""
        matrix = fmpq_mat([[self.interactions[i][j] for j in present] for i in present])
        try:
            return list(matrix.solve(fmpq_mat([[-self.growth[i]] for i in present])).entries())
        except ZeroDivisionError:
            raise SingularFace from None

    def equilibria(self, *, non_negative: bool) -> Iterator[Vector]:
        """Raises `SingularFace`."""
        size = len(self.growth)
        yield (S.Zero,) * size
        for count in range(1, size + 1):
            for present in combinations(range(size), count):
                values = self.on_face(present)
                if all(value > 0 if non_negative else value != 0 for value in values):
                    own = dict(zip(present, map(_rational, values), strict=True))
                    yield tuple(own.get(place, S.Zero) for place in range(size))

    def interior(self) -> Vector | None:
        try:
            values = self.on_face(range(len(self.growth)))
        except SingularFace:
            return None
        return tuple(map(_rational, values)) if all(value > 0 for value in values) else None

    def counts(self, point: Vector) -> Counts | None:
        """A guess from floating point, unless an eigenvalue is nearly imaginary."""
        state, (growth, matrix) = np.array([x.p / x.q for x in point]), self._floats
        jacobian = np.diag(growth + matrix @ state) + state[:, None] * matrix
        parts = np.linalg.eigvals(jacobian).real
        if np.abs(parts).min() <= _DOUBT * np.abs(jacobian).max():
            return None
        return Counts(int((parts < 0).sum()), int((parts > 0).sum()), 0)

    def weights(self) -> list[Expr] | None:
        """A positive diagonal D for which D·A + Aᵀ·D seems negative definite."""
        matrix, weights = self._floats[1], np.ones(len(self.growth))
        # Descend on the largest eigenvalue, until it is negative even with the weights rounded.
        for step in range(_ROUNDS):
            rounded = np.maximum(np.round(weights / weights.max() * 100), 1)
            scaled = rounded[:, None] * matrix
            values, vectors = np.linalg.eigh(scaled + scaled.T)
            if values[-1] < -_DOUBT * np.abs(scaled).max():
                common = int(np.gcd.reduce(rounded.astype(int)))
                return [Rational(int(weight), common) for weight in rounded]
            slope = weights * vectors[:, -1] * (matrix @ vectors[:, -1])
            weights = weights * np.exp(-slope / (np.abs(slope).max() or 1) / np.sqrt(step + 4))
        return None


def volterra(variables: Sequence[Symbol], point: Vector, weights: Sequence[Expr]) -> Expr:
    pieces = zip(variables, point, weights, strict=True)
    return sympy.Add(*(weight * (x - value * sympy.log(x)) for x, value, weight in pieces))


def community_of(system: System) -> Community | None:
    field = Opaque([*system.field, *system.variables])
    if set(field.unknowns) != system.state:
        return None
    places = [system.variables.index(unknown) for unknown in field.unknowns]
    rows = []
    for x, rate in zip(system.variables, system.field, strict=True):
        per_head, row = field.ratio(rate) / field.ratio(x), [fmpq(0)] * (len(places) + 1)
        if not per_head.bottom.is_one() or per_head.top.total_degree() > 1:
            return None
        for coefficient, monomial in terms_of(per_head.top):
            row[places[monomial[0][0]] if monomial else -1] = coefficient
        rows.append(row)
    return Community([row[-1] for row in rows], [row[:-1] for row in rows])


def _rational(number: Number) -> Expr:
    return Rational(int(number.p), int(number.q))
