"""Finds facts that hold near a point, and curves that approach it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import product
from math import lcm

import sympy
from sympy import Expr, S

from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.forms import Exponents
from lvproof.kernel.flows.nearby import MAX_DEGREE, Approach, Leading, Nearness, Open
from lvproof.kernel.flows.stability import Site
from lvproof.kernel.formulas import (
    TRUE,
    Atom,
    Formula,
    all_zero,
    at,
    atoms,
    both,
    compare,
    conjuncts,
    interior,
    negate,
)
from lvproof.kernel.spectrum import all_stable, has_costly_minors, some_unstable
from lvproof.kernel.system import System, Vector, partial
from lvproof.search.flows.expressions import distinct, factors, solved_equations
from lvproof.search.trial import Trial

MAX_ORDER = 8


def open_facts(trial: Trial, site: Site, formulas: Iterable[Formula]) -> tuple[Open, ...]:
    """Those of the formulas that hold, strictly, at the point."""
    system = site.system
    wanted = (f for f in dict.fromkeys(formulas) if not system.is_constant(f))
    return tuple(
        Open(f)
        for f in wanted
        if trial.knows(site.given, system.true_at(interior(f, system.state), site.point))
    )


def smooth_near(trial: Trial, site: Site, function: Expr) -> bool:
    return trial.knows(site.given, site.system.true_at(site.system.smooth(function), site.point))


def signs_of(expressions: Iterable[Expr]) -> list[Formula]:
    return [compare(e, relation) for e in distinct(expressions) for relation in (">", "<")]


def leading(
    trial: Trial, system: System, given: Formula, point: Vector, expression: Expr, cone: Exponents
) -> Leading | None:
    """Weights from the order to which the expression vanishes along each axis."""
    if not trial.knows(given, system.true_at(system.smooth(expression), point)):
        return None
    trial.clock.check(len(point) * expression.count_ops() / 2)
    orders, place = [], system.place(point)
    for x in system.variables:
        derivative = at(expression, {other: value for other, value in place.items() if other != x})
        for order in range(1, MAX_ORDER + 1):
            derivative = partial(derivative, x)
            if not trial.knows(given, compare(at(derivative, place), "=")):
                orders.append(order)
                break
        else:
            return None
    degree = lcm(*orders)
    step = Leading(expression, tuple(degree // order for order in orders), degree, cone)
    try:
        if degree <= MAX_DEGREE:
            step.fact(trial.context, system, given, point)
            return step
    except Rejected:
        pass
    return None


def _directions(trial: Trial, site: Site, target: Formula) -> Iterator[Vector]:
    system, size = site.system, len(site.point)
    normals = []
    for atom in atoms(target):
        there = system.true_at(compare(atom.left, "!=", atom.right), site.point)
        if (
            atom.relation not in ("=", "!=")
            and not system.is_constant(atom)
            and not trial.knows(site.given, there)
        ):
            side = -1 if atom.relation in ("<", "<=") else 1
            normals.append(
                tuple(
                    side * at(slope, system.place(site.point))
                    for slope in system.gradient(atom.difference)
                )
            )
    if normals:
        yield tuple(sympy.Add(*column) for column in zip(*normals, strict=True))
    if size <= 3:
        yield from sorted(
            product((S.One, S.Zero, S.NegativeOne), repeat=size), key=lambda v: sum(map(abs, v))
        )[1:]
    else:
        yield from (
            tuple(S(side * int(k == place)) for k in range(size))
            for place in range(size)
            for side in (1, -1)
        )
        yield (S.One,) * size


def _along_equations(site: Site, target: Formula, direction: Vector) -> Vector:
    """The direction, made to keep linear equations by moving coordinates that are not 0."""
    system, shift = site.system, dict(zip(site.system.variables, direction, strict=True))
    moving = {x: x + p for x, p in system.place(site.point).items()}
    gaps = [
        at(part.difference, moving)
        for part in conjuncts(target)
        if isinstance(part, Atom) and part.relation == "="
    ]
    roomy = [x for x, p in system.place(site.point).items() if p != 0]
    solved = solved_equations(system, all_zero(gaps), roomy)
    return tuple(at(solved.get(x, x), shift) for x in system.variables)


def approach(trial: Trial, site: Site, target: Formula) -> tuple[Approach, tuple[Open, ...]] | None:
    """A curve into the point from within the target, and the facts that it needs."""

    def works(curve: Approach, facts: tuple[Open, ...]) -> bool:
        try:
            site.require_approach(curve, site.near(facts), target)
        except Rejected:
            return False
        return True

    if target == TRUE or works(Approach(), ()):
        return Approach(), ()
    facts, zero = open_facts(trial, site, atoms(target)), (S.Zero,) * len(site.point)
    # Equations may have no solution near the point, and one lemma then spares dozens of curves.
    if any(isinstance(part, Atom) and part.relation == "=" for part in conjuncts(target)):
        with trial.prover.hurried(), suppress(Rejected):
            if trial.knows(both(site.given, site.near(facts)), negate(target)):
                return None
    directions = list(dict.fromkeys(_directions(trial, site, target)))
    if len(site.point) > 3:
        directions = list(dict.fromkeys(_along_equations(site, target, v) for v in directions))
    curves = [
        Approach((vector,), reach)
        for reach in (S.One, sympy.Rational(1, 1000))
        for vector in directions
    ]
    if len(site.point) == 2:
        axes = [v for v in directions if sum(map(bool, v)) == 1]
        curves += [
            Approach((a, *gap, tuple(k * c for c in b)), sympy.Rational(1, 1000))
            for gap in ((), (zero,))
            for a in axes
            for b in axes
            for k in (1, 2)
            if a[0] * b[0] == a[1] * b[1] == 0
        ]
    return next(((curve, facts) for curve in curves if works(curve, facts)), None)


def spectrum_shows(
    trial: Trial, system: System, given: Formula, point: Vector, *, stable: bool
) -> bool:
    """Whether the linearisation settles it that way for some of the parameters."""
    if not trial.knows(given, system.true_at(system.analytic, point)):
        return False
    matrix = system.jacobian_at(point)
    if stable and has_costly_minors(matrix):
        return False
    return trial.knows(given, all_stable(matrix) if stable else some_unstable(matrix))


def standing_facts(trial: Trial, site: Site, functions: list[Expr]) -> tuple[Nearness, ...]:
    """Smoothness, the region's conditions, and the factors of rates that are not 0 at the point."""
    system = site.system
    rates = [*system.field, *map(system.rate, functions)]
    parts = [
        *system.variables,
        *(f for rate in rates for f in factors(system, rate)),
        *(f for rate in rates for f in factors(system, sympy.denom(rate))),
    ]
    formulas = [
        system.analytic,
        *map(system.smooth, functions),
        *signs_of(parts),
        *atoms(site.region.possible),
    ]
    return open_facts(trial, site, formulas)
