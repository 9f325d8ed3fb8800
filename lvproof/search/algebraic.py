"""Plans for the statements that need no theorem about solutions."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product

from sympy import Expr, S, Symbol

from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.equilibria import Complete, Entry, entries, in_list, membership
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import FALSE, Atom, any_of, at, both, conjuncts, negate, symbols_in
from lvproof.kernel.pointwise import ranges_over_region
from lvproof.kernel.refuting import (
    Fails,
    Refuted,
    Unlisted,
    WrongEntry,
    WrongSpectrum,
    plain_failure,
)
from lvproof.kernel.spectrum import count_cases
from lvproof.kernel.system import System, Vector
from lvproof.search.arithmetic.points import Point, find_point, points, readable
from lvproof.search.solving import guessed_zeros
from lvproof.search.trial import Trial

MAX_CHOICES = 8


def values(point: Point, symbols: tuple[Symbol, ...]) -> Vector:
    return tuple(point[symbol] for symbol in symbols)


def completeness(system: System, statement: claims.Equilibria) -> Complete:
    return Complete(tuple(_index_choices(system, entry) for entry in entries(system, statement)))


def _index_choices(system: System, entry: Entry) -> tuple[Vector, ...]:
    """The values of a family's indices that would make its point the given state."""
    equations = [
        coordinate - x for coordinate, x in zip(entry.point, system.variables, strict=True)
    ]
    equations += [
        p.difference
        for p in conjuncts(entry.applies.sure)
        if isinstance(p, Atom) and p.relation == "="
    ]
    return tuple(
        tuple(choice[index] for index in entry.indices)
        for choice in islice(_solve(equations, entry.indices), MAX_CHOICES)
    )


def _solve(equations: list[Expr], unknowns: tuple[Symbol, ...]) -> Iterator[Point]:
    if not unknowns:
        yield {}
        return
    options = sorted(
        ((e, u) for e in equations for u in unknowns if u in symbols_in(e)),
        key=lambda pair: (
            bool(symbols_in(pair[0].diff(pair[1])) & set(unknowns)),
            pair[0].count_ops(),
        ),
    )
    for equation, unknown in options[:3]:
        rest = tuple(u for u in unknowns if u != unknown)
        roots = _roots(equation, unknown)
        for root in roots:
            others = [at(e, {unknown: root}) for e in equations if e is not equation]
            for more in _solve(others, rest):
                yield more | {unknown: at(root, more)}
        if roots and not symbols_in(equation.diff(unknown)):
            return
    yield from (
        dict(zip(unknowns, plain, strict=True))
        for plain in product((S.Zero, S.One), repeat=len(unknowns))
    )


def _roots(equation: Expr, unknown: Symbol) -> list[Expr]:
    slope = equation.diff(unknown)
    if unknown not in symbols_in(slope):
        return [tidy(unknown - equation / slope)]
    return guessed_zeros(equation, unknown)


def plain_counterexamples(trial: Trial) -> Iterator[Refuted]:
    """Values at which one formula shows the statement to fail."""
    system, statement = trial.system, trial.system.claim.statement
    failure = plain_failure(system)
    formula = both(system.assumptions.sure, failure)
    if failure == FALSE or trial.prover(formula) is not None:
        return
    pointwise = isinstance(statement, claims.Holds | claims.Jacobian) and ranges_over_region(
        statement
    )
    state = system.variables if pointwise else ()
    if (point := find_point(formula, system.parameters + state, trial.prover)) is not None:
        yield Refuted(values(point, system.parameters), Fails(values(point, state)))


def list_counterexamples(trial: Trial, statement: claims.Equilibria) -> Iterator[Refuted]:
    system, given = trial.system, trial.system.assumptions.sure
    listed = entries(system, statement)
    for place, entry in enumerate(listed):
        wrong = both(given, entry.applies.sure, negate(entry.right.possible))
        if (
            trial.prover(wrong) is None
            and (point := find_point(wrong, system.parameters + entry.indices, trial.prover))
            is not None
        ):
            yield Refuted(
                values(point, system.parameters), WrongEntry(place, values(point, entry.indices))
            )
    choices = completeness(system, statement).choices
    covered = any_of(
        membership(system, entry, chosen)
        for entry, own in zip(listed, choices, strict=True)
        for chosen in own
    )
    missing = both(given, in_list(system).sure, negate(covered))
    trial.prover(missing)
    for point in islice(points(missing, system.parameters + system.variables, trial.prover), 6):
        point = readable(missing, point, trial.prover)
        yield Refuted(values(point, system.parameters), Unlisted(values(point, system.variables)))


def spectrum_counterexamples(trial: Trial, point: claims.Point) -> Iterator[Refuted]:
    """One choice of parameters from each case of the count of eigenvalues."""
    system = trial.system
    coordinates, truth = system.equilibrium(point)
    given = both(system.assumptions.sure, truth.sure, system.true_at(system.analytic, coordinates))
    for found in islice(points(given, system.parameters, trial.prover), 4):
        yield Refuted(values(found, system.parameters), WrongSpectrum())
    try:
        cases = count_cases(trial.context, given, system.jacobian_at(coordinates))
    except Rejected:
        return
    for case, _ in cases:
        if (chosen := find_point(case, system.parameters, trial.prover)) is not None:
            yield Refuted(values(chosen, system.parameters), WrongSpectrum())
