"""Rules that rest on the signs of a field's dependence on each variable."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

from sympy import S

from lvproof.kernel.algebra.opaque import determinant
from lvproof.kernel.context import Context
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import InTheLimit, OneOrbit, Settled
from lvproof.kernel.flows.solution import Facts, Rule, Solution
from lvproof.kernel.formulas import (
    Formula,
    all_of,
    at,
    both,
    coincide,
    compare,
    conjuncts,
    defined,
    either,
    substitute,
    symbols_in,
)
from lvproof.kernel.record import Role
from lvproof.kernel.system import Matrix, System, Vector


def require_metzler(context: Context, given: Formula, matrix: Matrix) -> None:
    context.require(Role.DEFINED, given, all_of(defined(e) for row in matrix for e in row))
    places = permutations(range(len(matrix)), 2)
    context.require(Role.TRANSFERS, given, all_of(compare(matrix[i][j], ">=") for i, j in places))


def leading_minors(matrix: Matrix) -> Vector:
    """Of the negated matrix. A Metzler matrix is stable just when all are positive."""
    sizes = range(1, len(matrix) + 1)
    return tuple(determinant([[-e for e in row[:k]] for row in matrix[:k]]) for k in sizes)


def require_growing(context: Context, given: Formula, matrix: Matrix) -> None:
    """That it is an irreducible Metzler matrix, with a positive eigenvalue."""
    require_metzler(context, given, matrix)
    links = tuple(
        tuple(S(int(i != j and context.knows(given, compare(e, ">")))) for j, e in enumerate(row))
        for i, row in enumerate(matrix)
    )
    if len(blocks_of(links)) != 1:
        raise Rejected("the matrix may not be irreducible")
    *smaller, whole = leading_minors(matrix)
    grows = either(compare(whole, "<"), *(compare(minor, "<=") for minor in smaller))
    context.require(Role.CRITERION, given, grows, whole)


def blocks_of(matrix: Matrix) -> list[tuple[int, ...]]:
    """The diagonal blocks, once the variables are so ordered that it is block triangular."""
    places = range(len(matrix))
    reach = [{i} | {j for j in places if matrix[i][j] != 0} for i in places]
    for middle in places:
        reach = [own | reach[middle] if middle in own else own for own in reach]
    return list(dict.fromkeys(tuple(j for j in sorted(reach[i]) if i in reach[j]) for i in places))


def part(matrix: Matrix, block: tuple[int, ...]) -> Matrix:
    return tuple(tuple(matrix[i][j] for j in block) for i in block)


@dataclass(frozen=True)
class Fluctuation(Rule):
    """Each variable has a least and a largest value on ω, and its rate is 0 where it takes them.

    The rate of variable i is to rise with variable j if `slopes[i][j]`, and else to fall. So at
    one corner of the box of those values the rate is ≥ 0, and at the opposite one ≤ 0. If these
    inequalities leave the box no width, ω is one point.
    """

    slopes: tuple[tuple[bool, ...], ...]

    needs = Settled

    def ends(self, system: System) -> tuple[Vector, Vector]:
        size = len(system.variables)
        least = system.fresh("m", size)
        return least, system.fresh("M", size)

    def corners(self, system: System) -> Iterator[tuple[int, int, Vector]]:
        """Each variable's place, with 1 for its largest value or −1, and the corner for that."""
        least, most = self.ends(system)
        for i, row in enumerate(self.slopes):
            for side in (1, -1):
                is_high = ((rises or j == i) == (side > 0) for j, rises in enumerate(row))
                yield i, side, tuple((least, most)[up][j] for j, up in enumerate(is_high))

    def apply(self, solution: Solution) -> Facts:
        system, context, size = solution.system, solution.context, len(self.slopes)
        is_square = {len(system.variables), *map(len, self.slopes)} == {size}
        solution.need(is_square, "each pair of variables needs a slope")
        least, most = self.ends(system)
        # What ω says of one variable holds of its least and its largest value.
        single = all_of(
            p for p in conjuncts(solution.limit_set) if len(symbols_in(p) & system.state) <= 1
        )
        known = both(
            *(substitute(single, system.place(end)) for end in (least, most)),
            *(compare(low, "<=", high) for low, high in zip(least, most, strict=True)),
        )
        inside = all_of(
            both(compare(low, "<=", x), compare(x, "<=", high))
            for low, x, high in zip(least, system.variables, most, strict=True)
        )
        found = []
        for i, side, corner in self.corners(system):
            x, rate = system.variables[i], system.field[i]
            extreme = both(compare(x, "=", corner[i]), compare(rate, "="))
            found.append(compare(at(rate, system.place(corner)), ">=" if side > 0 else "<="))
            premises = both(solution.limit_set, known, inside, extreme)
            context.require(Role.EXTREMUM, premises, found[-1], x)
        context.require(Role.LIMIT, both(known, *found), coincide(least, most))
        return InTheLimit(system.at_rest), OneOrbit()
