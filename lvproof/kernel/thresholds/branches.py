"""The two branches of a transcritical bifurcation, and which halves of them are in the region."""

from __future__ import annotations

from dataclasses import dataclass

from sympy import Expr, Symbol

from lvproof.kernel.algebra.opaque import determinant, tidy
from lvproof.kernel.context import Context
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import (
    FALSE,
    SIGNS,
    Atom,
    Formula,
    any_of,
    at,
    both,
    compare,
    defined,
    either,
    map_atoms,
    negate,
    sides_smooth,
)
from lvproof.kernel.functions import sqrt
from lvproof.kernel.meaning import Truth, every, exactly, some
from lvproof.kernel.record import Role
from lvproof.kernel.system import Vector, dot
from lvproof.kernel.terms import Relation
from lvproof.kernel.thresholds.reduction import Steady
from lvproof.kernel.thresholds.resolvent import ONE, ZERO, Resolvent, Scalar
from lvproof.kernel.thresholds.unfolding import Expansion, Unfolding

Places = tuple[int, ...]


@dataclass(frozen=True)
class Half:
    """The equilibria P + ε·`tangent` + O(ε²) at which p has moved by `side`·ε, for small ε > 0.

    They lie in `face`, and their small eigenvalue is ε·`growth` + O(ε²), with `growth` not 0.
    """

    side: int
    tangent: Vector
    growth: Expr
    face: dict[Symbol, Expr]


def require_faces(
    context: Context, given: Formula, unfolding: Unfolding, one: Places, common: Places
) -> None:
    """Check that one branch keeps the variables `one` as they are at P, and both keep `common`.

    Each face must be invariant for all p. If the Jacobian is invertible along it, the implicit
    function theorem gives a branch in it; if across it, no equilibrium nearby is off it.
    """
    everything = range(len(unfolding.point))
    for places in (one, common):
        if list(places) != [k for k in everything if k in places]:
            raise Rejected("a face lists places of variables, in order")
        for leak in unfolding.leaks(places):
            context.require(Role.STAYS, both(given, defined(leak)), compare(leak, "="), leak)
    along = [k for k in everything if k not in one] if one else []
    for block in filter(None, (along, list(common))):
        size = determinant(unfolding.block(block))
        context.require(Role.ISOLATED, given, compare(size, "!="), size)


def halves(steady: Steady, one: Places, common: Places) -> list[Half]:
    """Right at a transcritical bifurcation, with faces that `require_faces` has checked.

    The slopes m = du/dp of the branches solve g_uu·m² + 2·g_up·m + g_pp = 0, and the small
    eigenvalue grows along each at the rate g_uu·m + g_up.
    """
    unfolding, right = steady.unfolding, [entry.real for entry in steady.right]
    if one:
        first = _along_face(unfolding, one)
        growth = steady.projected(steady.right, (*map(Scalar, first), ONE))
    else:
        growth = sqrt(steady.discriminant)
        slope = (growth - steady.g_up) / steady.g_uu
        first = tuple(z.real + slope * v for z, v in zip(steady.drift, right, strict=True))
    second = tuple(x - 2 * growth / steady.g_uu * v for x, v in zip(first, right, strict=True))
    return [
        Half(side, tuple(tidy(side * x) for x in tangent), tidy(side * rate), unfolding.face(kept))
        for tangent, rate, kept in ((first, growth, one + common), (second, -growth, common))
        for side in (1, -1)
    ]


def _along_face(unfolding: Expansion, places: Places) -> Vector:
    everything = range(len(unfolding.point))
    free = [k for k in everything if k not in places]
    moves = Resolvent(unfolding.block(free)).solve(ZERO, tuple(unfolding.push[k] for k in free))
    found = dict(zip(free, moves, strict=True))
    return tuple(found.get(k, ZERO).real for k in everything)


def in_region(unfolding: Unfolding, half: Half) -> Truth:
    """Where all of the half that is close enough to P is in the region; if not even possibly, none.

    An atom is judged by its value on the face, or else by its value and slope at P.
    """
    system = unfolding.system

    def holds(atom: Atom) -> Formula:
        if system.is_constant(atom):
            return atom
        smooth = system.true_at(sides_smooth(atom, system.state), unfolding.point)
        if smooth == FALSE:
            return FALSE
        value = unfolding.there(atom.difference)
        if system.is_constant(tidy(at(atom.difference, half.face))):
            return both(smooth, compare(value, atom.relation))
        slope = tidy(dot(map(unfolding.there, system.gradient(atom.difference)), half.tangent))
        strictly = (
            either(
                compare(sign * value, ">"), both(compare(value, "="), compare(sign * slope, ">"))
            )
            for sign in sorted(SIGNS[atom.relation] - {0})
        )
        return both(smooth, any_of(strictly))

    outside = map_atoms(negate(system.region.possible), holds)
    return Truth(map_atoms(system.region.sure, holds), negate(outside))


def one_half(unfolding: Unfolding, found: list[Half], relation: Relation) -> Truth:
    """The region holds one half and none of the others, and its small eigenvalue has this sign."""
    inside = [in_region(unfolding, half) for half in found]
    return some(
        [
            every(
                [
                    *(truth if k == chosen else ~truth for k, truth in enumerate(inside)),
                    exactly(compare(half.growth, relation)),
                ]
            )
            for chosen, half in enumerate(found)
        ]
    )
