"""Eigenvalues and eigenvectors as sympy expressions, for parameters in general position."""

from __future__ import annotations

from collections.abc import Iterator

import sympy
from sympy import Expr, ImmutableMatrix

from lvproof.kernel.algebra.opaque import characteristic_factors, determinant, tidy
from lvproof.kernel.system import Matrix
from lvproof.language.ordinary import ordinary

_UNKNOWN = sympy.Symbol("(eigenvalue)")


def _roots(monic: list[Expr]) -> list[Expr]:
    if len(monic) == 2:
        return [ordinary(tidy(-monic[1]))]
    if len(monic) == 3:
        middle, spread = (
            tidy(-monic[1] / 2),
            sympy.sqrt(ordinary(tidy(monic[1] ** 2 / 4 - monic[2]))),
        )
        return [ordinary(middle) + spread, ordinary(middle) - spread]
    if all(coefficient.is_Rational for coefficient in monic):
        return list(sympy.Poly(monic, sympy.Symbol("t")).all_roots())
    polynomial = sympy.Poly(list(map(ordinary, monic)), sympy.Symbol("λ")).as_expr()
    raise ValueError(f"some eigenvalues have no useful closed form; they solve {polynomial} = 0")


def eigenvalues(matrix: Matrix) -> list[Expr]:
    return [
        root for monic, power in characteristic_factors(matrix) for root in _roots(monic) * power
    ]


def eigenvectors(matrix: Matrix) -> Iterator[tuple[Expr, ImmutableMatrix]]:
    """A basis of each eigenspace."""
    whole, identity = ImmutableMatrix(matrix), sympy.eye(len(matrix))
    for monic, power in characteristic_factors(matrix):
        roots = _roots(monic)
        column = _adjugate_column(whole - _UNKNOWN * identity, monic) if power == 1 else None
        for root in roots:
            if column is None:
                basis = (whole.applyfunc(ordinary) - root * identity).nullspace(simplify=True)
                yield from ((root, ImmutableMatrix(vector)) for vector in basis)
            else:
                yield root, ImmutableMatrix([entry.xreplace({_UNKNOWN: root}) for entry in column])


def _adjugate_column(shifted: ImmutableMatrix, monic: list[Expr]) -> list[Expr] | None:
    """One that is not zero at the roots of `monic`, in terms of such a root."""
    size, modulus = shifted.rows, sympy.Poly(monic, _UNKNOWN).as_expr()
    for row in range(size):
        minors = (determinant(shifted.minor_submatrix(row, j).tolist()) for j in range(size))
        column = [tidy((-1) ** j * sympy.rem(m, modulus, _UNKNOWN)) for j, m in enumerate(minors)]
        if nonzero := [entry for entry in column if entry != 0]:
            # The modulus is irreducible, so this makes the first entry 1.
            scale = sympy.invert(nonzero[0], modulus, _UNKNOWN)
            return [tidy(sympy.rem(entry * scale, modulus, _UNKNOWN)) for entry in column]
    return None
