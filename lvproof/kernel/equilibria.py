"""The statements that list equilibria or count their eigenvalues."""

from __future__ import annotations

from dataclasses import dataclass

from sympy import Symbol

from lvproof.kernel import claims
from lvproof.kernel.context import Context
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Spectrum
from lvproof.kernel.formulas import (
    FALSE,
    TRUE,
    Formula,
    any_of,
    at,
    both,
    coincide,
    defined,
    substitute,
)
from lvproof.kernel.meaning import Truth, exactly
from lvproof.kernel.record import Role
from lvproof.kernel.spectrum import Counts, count_cases
from lvproof.kernel.system import System, Vector


@dataclass(frozen=True)
class Entry:
    """One entry of the list. It applies where `applies` holds, and is right where `right` does."""

    indices: tuple[Symbol, ...]
    point: Vector
    has_point: Truth
    applies: Truth
    right: Truth


def entries(system: System, statement: claims.Equilibria) -> list[Entry]:
    found = []
    for family in statement.families:
        indices = tuple(map(Symbol, family.indices))
        if not system.declared.isdisjoint(indices) or len(set(indices)) < len(indices):
            raise Rejected("the index of a family needs a name of its own")
        point, known = system.point(family.point)
        applies = system.meaning.truth(family.condition) if family.condition else exactly(TRUE)
        system.require_constant(applies.sure, applies.possible)
        found.append(
            Entry(indices, point, known, applies, system.within(known, in_list(system), point))
        )
    return found


def in_list(system: System) -> Truth:
    """Where the state is an equilibrium in the region."""
    return system.region & system.has_field.then(system.at_rest)


@dataclass(frozen=True)
class Complete:
    """`choices` gives, for each entry, the values of its indices to try at an equilibrium."""

    choices: tuple[tuple[Vector, ...], ...]

    def check(self, context: Context, system: System, statement: claims.Equilibria) -> None:
        listed, given = entries(system, statement), system.assumptions.possible
        if len(self.choices) != len(listed):
            raise Rejected("each entry needs its choices")
        covered = []
        for entry, choices in zip(listed, self.choices, strict=True):
            applies = both(given, entry.applies.possible)
            context.require(Role.EQUILIBRIUM, applies, entry.right.sure)
            covered += [membership(system, entry, values) for values in choices]
        context.require(Role.COMPLETE, both(given, in_list(system).possible), any_of(covered))


def membership(system: System, entry: Entry, values: Vector) -> Formula:
    if len(values) != len(entry.indices):
        raise Rejected("each index needs one value")
    chosen = dict(zip(entry.indices, values, strict=True))
    guard = both(
        *map(defined, values), substitute(both(entry.applies.sure, entry.has_point.sure), chosen)
    )
    if guard == FALSE:
        return FALSE
    return both(guard, system.is_at(tuple(at(coordinate, chosen) for coordinate in entry.point)))


def require_unlisted(
    context: Context, system: System, statement: claims.Equilibria, state: Vector
) -> None:
    """With the parameters fixed: the state is an equilibrium in the region, and in no entry."""
    there = system.true_at(in_list(system).sure, state)
    context.require(Role.EQUILIBRIUM, TRUE, there)
    for entry in entries(system, statement):
        same = entry.applies & entry.has_point.then(coincide(entry.point, state))
        context.require(Role.IMPOSSIBLE, same.possible, FALSE)


def require_equilibrium(
    context: Context, system: System, given: Formula, point: claims.Point
) -> Vector:
    coordinates, truth = system.equilibrium(point)
    context.require(Role.EQUILIBRIUM, given, truth.sure)
    return coordinates


def spectrum_at(
    context: Context, system: System, given: Formula, point: Vector
) -> list[tuple[Formula, Counts]]:
    """Cases that cover `given`, each with the counts of eigenvalues at the point."""
    analytic = system.true_at(system.analytic, point)
    context.require(Role.ANALYTIC, given, analytic)
    return count_cases(context, given, system.jacobian_at(point))


def _matches(statement: claims.Manifolds | claims.Saddle, counts: Counts) -> bool:
    if isinstance(statement, claims.Saddle):
        return counts.center == 0 and counts.stable > 0 and counts.unstable > 0
    return counts == (statement.stable, statement.unstable, statement.center)


def require_counts(
    context: Context, system: System, statement: claims.Manifolds | claims.Saddle, *, true: bool
) -> None:
    """Check that the point is an equilibrium whose counts are as stated, or never as stated."""
    given = system.assumptions.possible
    point = require_equilibrium(context, system, given, statement.point)
    for case, counts in spectrum_at(context, system, given, point):
        if _matches(statement, counts) != true:
            context.require(Role.IMPOSSIBLE, case, FALSE)
        else:
            context.conclude(Spectrum(case, counts))
