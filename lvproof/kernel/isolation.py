"""The type of an equilibrium that has no closed form, by Krawczyk's test in ball arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest

from flint import arb, arb_mat, fmpq, fmpq_mat
from sympy import Expr, Symbol

from lvproof.kernel import claims
from lvproof.kernel.algebra.constants import ball_around
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.context import Context
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Counts, Spectrum
from lvproof.kernel.flows.enclosure import certainly, evaluate, precise
from lvproof.kernel.formulas import TRUE, Atom, Formula, all_of, at, conjuncts, defined, smooth
from lvproof.kernel.system import Matrix, System, Vector, dot, partial

Balls = dict[Symbol, arb]
_CONTRACTIONS = 4


@dataclass(frozen=True)
class Isolated:
    """Let the assumptions be k equations g = 0 in the k parameters, bounds that keep those in a
    box X, and other conditions. Let g be analytic on X, m be the middle of X and Y any matrix.
    If m − Y·g(m) + (1 − Y·g′(X))·(X − m) is interior to X, then g has exactly one zero in X, and it
    is in that smaller box (Krawczyk). If the other conditions hold there, this zero and nothing
    else satisfies the assumptions, and the statement is about one point P.

    Let the field f be analytic at P. Let `totals` be independent rational rows w with w·f = 0
    everywhere. Each rate must be at P a multiple of some g, except rates that the totals determine
    from those. Then P is an equilibrium. The characteristic polynomial there has the factor λ once
    for each total, and if no pivot of Routh's table for the rest is 0, that has no imaginary root,
    and as many with positive real part as the pivots have changes of sign.
    """

    totals: Matrix = ()

    def check(self, context: Context, system: System) -> None:
        statement = system.claim.statement
        if not isinstance(statement, claims.Manifolds):
            raise Rejected("this rule is about counts of eigenvalues")
        point, known = system.point(statement.point)
        equations, others = split(system)
        with context.step(self, system), precise():
            balls = only_zero(equations, _box(system, others))
            regular = system.true_at(system.analytic, point)
            if not certainly(all_of([*others, known.sure, regular]), balls):
                raise Rejected("a condition may fail at the zero")
            self._require_rest(system, point, equations, balls)
            place = system.place(point)
            rows = [[evaluate(at(e, place), balls) for e in row] for row in system.jacobian]
            counts = _counts(arb_mat(rows), len(self.totals))
            if counts != (statement.stable, statement.unstable, statement.center):
                raise Rejected("the eigenvalues are not as stated")
            context.conclude(Spectrum(TRUE, counts))

    def _require_rest(self, system: System, point: Vector, equations: Vector, balls: Balls) -> None:
        for row in self.totals:
            if len(row) != len(point) or not all(weight.is_Rational for weight in row):
                raise Rejected("a total needs a rational weight for each variable")
            if tidy(dot(row, system.field)) != 0:
                raise Rejected("a total is not conserved")
        rates = (at(rate, system.place(point)) for rate in system.field)
        left = [k for k, rate in enumerate(rates) if not _is_multiple(rate, equations, balls)]
        if _rank(self.totals) < len(self.totals):
            raise Rejected("the totals are not independent")
        if _rank([[row[k] for k in left] for row in self.totals]) < len(left):
            raise Rejected("the point is not shown to be an equilibrium")


def split(system: System) -> tuple[Vector, list[Formula]]:
    """The assumptions, as expressions that are 0 and as other conditions."""
    if system.assumptions.sure != system.assumptions.possible:
        raise Rejected("the assumptions take a derivative that may not exist")
    parts = conjuncts(system.assumptions.sure)
    equal = [part for part in parts if isinstance(part, Atom) and part.relation == "="]
    if not equal or len(equal) != len(system.parameters):
        raise Rejected("there must be one equation for each parameter")
    others = [part for part in parts if part not in equal]
    others += [defined(side) for part in equal for side in (part.left, part.right)]
    return tuple(part.difference for part in equal), others


def _box(system: System, conditions: Sequence[Formula]) -> Balls:
    """Around all the values that the conditions allow."""
    ordered = [
        (part.left, part.right) if part.relation in ("<", "<=") else (part.right, part.left)
        for part in conditions
        if isinstance(part, Atom) and part.relation in ("<", "<=", ">", ">=")
    ]
    balls = {}
    for name in system.parameters:
        below = [low for low, high in ordered if high == name and low.is_Rational]
        above = [high for low, high in ordered if low == name and high.is_Rational]
        if not below or not above:
            raise Rejected("each parameter needs rational bounds")
        balls[name] = ball_around(max(below)).union(ball_around(min(above)))
    return balls


def only_zero(equations: Vector, box: Balls) -> Balls:
    """Small balls around the only zero in the box. Use inside `precise`."""
    names = frozenset(box)
    if not certainly(all_of(smooth(equation, names) for equation in equations), box):
        raise Rejected("an equation may not be analytic on the box")
    slopes = [[partial(equation, name) for name in box] for equation in equations]
    for step in range(_CONTRACTIONS):
        image = _krawczyk(equations, slopes, box)
        if not all(box[x].is_finite() and box[x].contains_interior(image[x]) for x in box):
            if step == 0:
                raise Rejected("the box is not shown to hold just one zero")
            break
        box = image
    return box


def _krawczyk(equations: Vector, slopes: Sequence[Sequence[Expr]], box: Balls) -> Balls:
    middle = {name: ball.mid() for name, ball in box.items()}
    jacobian = arb_mat([[evaluate(entry, box) for entry in row] for row in slopes])
    try:
        inverse = jacobian.mid().inv().mid()
    except ZeroDivisionError as error:
        raise Rejected("the equations may be singular on the box") from error
    values = arb_mat([[evaluate(equation, middle)] for equation in equations])
    offsets = arb_mat([[box[name] - middle[name]] for name in box])
    identity = arb_mat([[int(row == column) for column in box] for row in box])
    moves = (identity - inverse * jacobian) * offsets - inverse * values
    return {name: middle[name] + moves[k, 0] for k, name in enumerate(box)}


def _is_multiple(rate: Expr, equations: Vector, balls: Balls) -> bool:
    if rate in equations or tidy(rate) == 0:
        return True
    quotients = ((equation, tidy(rate / equation)) for equation in equations)
    return any(
        certainly(defined(quotient), balls) and tidy(rate - quotient * equation) == 0
        for equation, quotient in quotients
    )


def _rank(rows: Sequence[Sequence[Expr]]) -> int:
    if not rows or not rows[0]:
        return 0
    return int(fmpq_mat([[fmpq(entry.p, entry.q) for entry in row] for row in rows]).rank())


def _counts(jacobian: arb_mat, zeros: int) -> Counts:
    coefficients = jacobian.charpoly().coeffs()[zeros:][::-1]
    if len(coefficients) != jacobian.nrows() - zeros + 1:
        raise Rejected("the Jacobian is not finite")
    upper, lower, is_positive = coefficients[::2], coefficients[1::2], [True]
    while lower:
        if not (lower[0] > 0 or lower[0] < 0):
            raise Rejected("a pivot of Routh's table may be zero")
        is_positive.append(lower[0] > 0)
        ratio, pairs = upper[0] / lower[0], zip_longest(upper[1:], lower[1:], fillvalue=0)
        upper, lower = lower, [above - ratio * below for above, below in pairs]
    unstable = sum(before != after for before, after in pairwise(is_positive))
    return Counts(len(coefficients) - 1 - unstable, unstable, zeros)
