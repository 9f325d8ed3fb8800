"""The Jacobian at a point, in the author's names and taken apart into blocks."""

from __future__ import annotations

from itertools import combinations

import sympy
from sympy import Expr, S

from lvproof.exposition.algebra.conditions import differences_in, simplest
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.naming import factors_of
from lvproof.exposition.wording.phrases import sentence
from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import characteristic_factors, tidy
from lvproof.kernel.flows.orders import blocks_of as blocks_of
from lvproof.kernel.flows.orders import part as part
from lvproof.kernel.formulas import Formula, at, coincide, compare
from lvproof.kernel.pointwise import Pointwise
from lvproof.kernel.system import Matrix, Vector, partial
from lvproof.language.sentences import Sentence

_LARGEST_SHOWN = 6


def is_at_the_point(setting: Setting, known: Formula, point: claims.Point | None) -> bool:
    if point is None or setting.point is None:
        return False
    own = map(setting.notation.value, setting.point)
    return setting.is_evident(known, coincide(setting.system.point(point)[0], own))


def entries_at(setting: Setting, known: Formula, point: Vector) -> Matrix:
    system, naming, place = setting.system, setting.naming, setting.system.place(point)
    exact = system.jacobian_at(tuple(map(setting.notation.value, point)))

    def entry(i: int, j: int) -> Expr:
        options = [simplest(setting, known, exact[i][j])[0], at(system.jacobian[i][j], place)]
        x = system.variables[i]
        if factors_of(system.field[i])[1].get(x, 0) > 0 and i == j:
            # Where the growth per head is 0, only its own derivative is left.
            own = at(
                x
                * partial(
                    sympy.Add(*(c * m / x for m, c in naming.by_state(system.field[i]).items())), x
                ),
                place,
            )
            options += [own] * setting.is_evident(
                known, compare(setting.notation.value(own), "=", exact[i][j])
            )
        return min(options, key=lambda option: naming.size(option) + 2 * differences_in(option))

    places = range(len(point))
    return tuple(tuple(entry(i, j) for j in places) for i in places)


def jacobian(setting: Setting, known: Formula) -> tuple[Matrix, Sentence]:
    """At the statement's point, with the sentence that shows or cites it."""
    for reference, cited in setting.applicable(known, claims.Jacobian):
        stated = cited.statement
        if isinstance(stated, claims.Jacobian) and is_at_the_point(setting, known, stated.point):
            matrix = tuple(setting.naming.point(row) for row in stated.rows)
            return matrix, sentence("The Jacobian there is that of {}.", reference)
    matrix = entries_at(setting, known, setting.point or ())
    is_at_rest = not isinstance(setting.block.claim.statement, Pointwise)
    lead = "The field vanishes at the point, where" if is_at_rest else "At the point"
    if len(matrix) == 1:
        return matrix, sentence("{} the one eigenvalue is {}.", lead, setting.term(matrix[0][0]))
    if len(matrix) > _LARGEST_SHOWN:
        return matrix, sentence("Take the Jacobian at the point.")
    return matrix, sentence("{} the Jacobian is {}.", lead, setting.notation.rows(matrix))


def triangular(matrix: Matrix) -> Sentence:
    pairs = list(combinations(range(len(matrix)), 2))
    is_plainly = not any(matrix[i][j] for i, j in pairs) or not any(matrix[j][i] for i, j in pairs)
    how = "" if is_plainly else " with the variables in another order"
    return sentence("It is triangular{}, so its eigenvalues are on its diagonal.", how)


def coefficients(matrix: Matrix) -> list[Expr]:
    """Of the characteristic polynomial, after the leading 1, by Faddeev and LeVerrier."""
    own = sympy.Matrix(matrix)
    power, found = sympy.eye(len(matrix)), []
    for order in range(1, len(matrix) + 1):
        power = (own * power).applyfunc(tidy)
        found.append(tidy(-power.trace() / order))
        power += found[-1] * sympy.eye(len(matrix))
    return found


def polynomial(setting: Setting, known: Formula, matrix: Matrix) -> Expr:
    """The characteristic polynomial, in factors."""
    unknown = setting.notation.unknown()
    exact = tuple(tuple(map(setting.notation.value, row)) for row in matrix)
    found = S.One
    for monic, power in characteristic_factors(exact):
        shown = (simplest(setting, known, c)[0] for c in reversed(monic))
        found *= (
            sympy.Add(
                *(setting.notation.bracket(c) * unknown**k if k else c for k, c in enumerate(shown))
            )
            ** power
        )
    return found
