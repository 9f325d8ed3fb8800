"""Says what happens at an equilibrium when an expression in the parameters changes sign."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from sympy import Expr, S

from lvproof.analysis.algebra.signs import Reasoner, factored, factors_in
from lvproof.analysis.equilibria.listing import Rest
from lvproof.analysis.thresholds.invasion import invaders
from lvproof.kernel.algebra.opaque import determinant
from lvproof.kernel.formulas import symbols_in
from lvproof.kernel.functions import Power
from lvproof.kernel.system import Matrix


@dataclass(frozen=True)
class Role:
    """A name for the place where `factor` is zero. It is a description, and not a theorem."""

    factor: Expr
    words: str


def divides(factor: Expr, expression: Expr) -> bool:
    return any(own == factor and power > 0 for own, power in factored(expression)[1])


def roles_at(
    reasoner: Reasoner,
    label: str,
    rest: Rest,
    matrix: Matrix,
    factors: Sequence[Expr],
    oscillating: Collection[Expr],
) -> Iterator[Role]:
    """Where a factor of `oscillating` is zero, a pair of eigenvalues can be imaginary."""
    blocks, variables = invaders(rest, matrix), reasoner.system.variables
    for factor in factors:
        if not symbols_in(factor) <= set(reasoner.system.parameters):
            continue
        invading = [b for b in blocks if divides(factor, _minor(matrix, b))]
        for block in invading:
            names = ", ".join(variables[place].name for place in block)
            yield Role(factor, f"invasion of {label} by {names}")
        if factor in factors_in(rest.when):
            is_fold = any(divides(factor, root.args[0]) for root in square_roots(rest))
            yield Role(factor, f"{'fold' if is_fold else 'existence'} of {label}")
        elif not invading and (size := determinant(matrix)) != 0 and divides(factor, size):
            yield Role(factor, f"zero eigenvalue at {label}")
        elif not invading and factor in oscillating:
            yield Role(factor, f"Hopf candidate at {label}")


def square_roots(rest: Rest) -> list[Expr]:
    powers = (power for coordinate in rest.point for power in coordinate.atoms(Power))
    return [power for power in powers if power.args[1] == S.Half]


def _minor(matrix: Matrix, block: Sequence[int]) -> Expr:
    return determinant([[matrix[i][j] for j in block] for i in block])
