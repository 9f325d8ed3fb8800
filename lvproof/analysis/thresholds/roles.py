"""Says what happens at an equilibrium when an expression in the parameters changes sign."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sympy import Expr, S

from lvproof.analysis.algebra.signs import Reasoner, factored, factors_in
from lvproof.analysis.equilibria.listing import Rest
from lvproof.analysis.proving.questions import sides
from lvproof.kernel.algebra.opaque import characteristic_factors, determinant, tidy
from lvproof.kernel.formulas import both, compare, defined, symbols_in
from lvproof.kernel.functions import Power
from lvproof.kernel.system import Matrix
from lvproof.language.printer import print_expr


@dataclass(frozen=True)
class Role:
    """A name for the place where `factor` is zero. It is a description, and not a theorem."""

    factor: Expr
    words: str


def _divides(factor: Expr, expression: Expr) -> bool:
    return any(own == factor and power > 0 for own, power in factored(expression)[1])


def roles_at(
    reasoner: Reasoner, label: str, rest: Rest, matrix: Matrix, factors: Sequence[Expr]
) -> Iterator[Role]:
    blocks = _invaders(rest, matrix)
    for factor in factors:
        if not symbols_in(factor) <= set(reasoner.system.parameters):
            continue
        invading = [b for b in blocks if _divides(factor, _minor(matrix, b))]
        for block in invading:
            yield Role(factor, _invasion(reasoner, label, rest, matrix, block, factor))
        if factor in factors_in(rest.when):
            is_fold = any(_divides(factor, square) for square in _radicands(rest))
            yield Role(factor, f"{'fold' if is_fold else 'existence'} of {label}")
        elif not invading and _divides(factor, determinant(matrix)):
            yield Role(factor, f"zero eigenvalue at {label}")
        elif any(_divides(factor, _hopf(monic)) for monic, _ in characteristic_factors(matrix)):
            yield Role(factor, f"Hopf candidate at {label}")


def _radicands(rest: Rest) -> list[Expr]:
    powers = (power for coordinate in rest.point for power in coordinate.atoms(Power))
    return [power.args[0] for power in powers if power.args[1] == S.Half]


def _minor(matrix: Matrix, block: Sequence[int]) -> Expr:
    return determinant([[matrix[i][j] for j in block] for i in block])


def _invaders(rest: Rest, matrix: Matrix) -> list[tuple[int, ...]]:
    """The groups of absent variables that feed one another, and that no other variable feeds."""
    places = range(len(matrix))
    sources = [{i} | {j for j in places if matrix[i][j] != 0} for i in places]
    for middle in places:
        sources = [own | sources[middle] if middle in own else own for own in sources]
    closed = (i for i in places if all(rest.point[j] == 0 for j in sources[i]))
    return list(
        dict.fromkeys(tuple(sorted(j for j in sources[i] if i in sources[j])) for i in closed)
    )


def _invasion(
    reasoner: Reasoner, label: str, rest: Rest, matrix: Matrix, block: Sequence[int], factor: Expr
) -> str:
    names = ", ".join(reasoner.system.variables[place].name for place in block)
    words = f"invasion of {label} by {names}"
    if len(block) == 1:
        words += f", at the rate {print_expr(matrix[block[0]][block[0]])}"
    # The group grows where this is positive.
    growth = (-1) ** (len(block) + 1) * _minor(matrix, block)
    if (ratio := _ratio(reasoner, rest, growth, factor)) is not None:
        words += f" (as a ratio like R0: {print_expr(ratio)})"
    return words


def _ratio(reasoner: Reasoner, rest: Rest, growth: Expr, factor: Expr) -> Expr | None:
    """A quotient that is shown to exceed 1 just where `growth` is positive."""
    first, second = sides(factor)
    exists = both(rest.when, defined(growth))
    for gain, loss in ((first, second), (second, first)):
        sign = tidy(growth / (gain - loss))
        if gain != 0 and reasoner.knows(exists, both(compare(loss, ">"), compare(sign, ">"))):
            return tidy(gain / loss)
    return None


def _hopf(monic: list[Expr]) -> Expr:
    """The Hurwitz minor that vanishes when two roots add up to zero."""
    order = len(monic) - 2

    def entry(index: int) -> Expr:
        return monic[index] if 0 <= index < len(monic) else S.Zero

    rows = [[entry(2 * j - i + 1) for j in range(order)] for i in range(order)]
    return determinant(rows) if rows else S.One
