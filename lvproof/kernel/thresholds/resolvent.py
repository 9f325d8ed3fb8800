"""Exact linear algebra at the eigenvalues 0 and ±iω, with no radical for ω."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr, S

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.formulas import Formula, compare, either
from lvproof.kernel.system import Matrix, dot


@dataclass(frozen=True)
class Scalar:
    """`real` + `odd`·iω. All scalars of one calculation that have an odd part share ω²."""

    real: Expr
    odd: Expr = S.Zero
    square: Expr = S.Zero

    def __mul__(self, other: Scalar) -> Scalar:
        square = other.square if self.square == 0 else self.square
        return Scalar(
            tidy(self.real * other.real - square * self.odd * other.odd),
            tidy(self.real * other.odd + self.odd * other.real),
            square,
        )

    @property
    def conjugate(self) -> Scalar:
        return Scalar(self.real, -self.odd, self.square)

    @property
    def norm(self) -> Expr:
        return tidy(self.real**2 + self.square * self.odd**2)

    @property
    def inverse(self) -> Scalar:
        return self.conjugate * Scalar(1 / self.norm)

    @property
    def nonzero(self) -> Formula:
        return either(compare(self.real, "!="), compare(self.odd, "!="))

    @property
    def is_zero(self) -> bool:
        """By its form alone."""
        return bool(self.real == 0 and self.odd == 0)


Column = tuple[Scalar, ...]
ZERO, ONE = Scalar(S.Zero), Scalar(S.One)


def total(parts: Iterable[Scalar]) -> Scalar:
    listed = list(parts)
    return Scalar(
        tidy(sympy.Add(*(part.real for part in listed))),
        tidy(sympy.Add(*(part.odd for part in listed))),
        next((part.square for part in listed if part.square != 0), S.Zero),
    )


def inner(row: Column, column: Column) -> Scalar:
    """Neither is conjugated."""
    return total(a * b for a, b in zip(row, column, strict=True))


def _value(coefficients: Sequence[Expr], place: Scalar) -> Scalar:
    found = ZERO
    for coefficient in coefficients:
        found = total([found * place, Scalar(coefficient)])
    return found


def _derivative(coefficients: Sequence[Expr]) -> list[Expr]:
    return [c * (len(coefficients) - 1 - k) for k, c in enumerate(coefficients[:-1])]


class Resolvent:
    """(λ − A)⁻¹ = adj(λ)/χ(λ), with both polynomials by Faddeev and LeVerrier, highest first."""

    def __init__(self, matrix: Matrix) -> None:
        places = self._places = range(len(matrix))
        self.characteristic: list[Expr] = [S.One]
        self._terms: list[list[list[Expr]]] = []
        product = [[S.Zero for _ in places] for _ in places]
        for step in places:
            last = self.characteristic[-1]
            term = [[tidy(product[i][j] + last * int(i == j)) for j in places] for i in places]
            self._terms.append(term)
            columns = list(zip(*term, strict=True))
            product = [[dot(row, column) for column in columns] for row in matrix]
            trace = sympy.Add(*(product[i][i] for i in places))
            self.characteristic.append(tidy(-trace / (step + 1)))

    def determinant(self, place: Scalar) -> Scalar:
        """χ(λ)."""
        return _value(self.characteristic, place)

    def cofactor(self, row: int, column: int, place: Scalar) -> Scalar:
        return _value(self._entry(row, column), place)

    def solve(self, place: Scalar, image: Column) -> Column:
        """(λ − A)⁻¹ times the image, where λ is no eigenvalue."""
        scale = self.determinant(place).inverse
        rows = (tuple(self.cofactor(i, j, place) for j in self._places) for i in self._places)
        return tuple(inner(row, image) * scale for row in rows)

    def eigenvectors(self, root: Scalar, pivot: int) -> tuple[Column, Column]:
        """The right one v, with 1 at the pivot, and the left one w, with w·v = 1.

        At a simple root adj/χ′ is the projection v·w. Its entry at the pivot must not be 0.
        """
        scale, slope = self.cofactor(pivot, pivot, root).inverse, self._slope(root).inverse
        return (
            tuple(self.cofactor(i, pivot, root) * scale for i in self._places),
            tuple(self.cofactor(pivot, j, root) * slope for j in self._places),
        )

    def solve_singular(self, image: Column) -> Column:
        """The h with −A·h = image and w·h = 0, where 0 is a simple root and w·image = 0.

        It is the limit of `solve` as λ → 0, by l'Hôpital's rule.
        """
        scale = self._slope(ZERO).inverse
        rows = (
            tuple(_value(_derivative(self._entry(i, j)), ZERO) for j in self._places)
            for i in self._places
        )
        return tuple(inner(row, image) * scale for row in rows)

    def _slope(self, place: Scalar) -> Scalar:
        return _value(_derivative(self.characteristic), place)

    def _entry(self, row: int, column: int) -> list[Expr]:
        return [term[row][column] for term in self._terms]
