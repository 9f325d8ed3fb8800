"""Reduces the equations of equilibria to one equation in one variable, and marks its range."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, pairwise

import numpy as np
import sympy
from sympy import Expr, S, Symbol

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.counting import Curve
from lvproof.kernel.equilibria import in_list
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.forms import polynomial_terms
from lvproof.kernel.formulas import at, both, compare, conjuncts, symbols_in
from lvproof.kernel.functions import Exp, Inert
from lvproof.kernel.system import System, partial
from lvproof.search.arithmetic.points import Point, approximate, find_point
from lvproof.search.flows.against.simulation import compiled
from lvproof.search.flows.expressions import factors, solved_equations
from lvproof.search.trial import Trial

GRID = [sympy.Rational(k, 8) for k in range(-200, 201)]


def curves(trial: Trial) -> list[Curve]:
    """One for each variable that linear elimination leaves, first those that the region
    keeps positive, and of these the simplest."""
    found: list[Curve] = []
    for place in range(len(trial.system.variables)):
        with suppress(Rejected):
            found += filter(None, [_over(trial, place)])
    system = trial.system
    region = conjuncts(system.region.sure)
    return sorted(
        found,
        key=lambda curve: (
            compare(curve.variable(system), ">") not in region,
            sum(map(sympy.count_ops, curve.function.atoms(Inert))),
            sympy.count_ops(curve.function),
        ),
    )


def _live(trial: Trial, equation: Expr) -> Expr:
    """Its numerator, without the factors that are not 0 at any equilibrium in the region."""
    system = trial.system
    known = both(system.assumptions.possible, in_list(system).possible)
    if (top := sympy.numer(tidy(equation))) == 0:
        return top
    parts = factors(system, top)
    with trial.prover.hurried():
        live = [f for f in parts if len(parts) == 1 or not trial.knows(known, compare(f, "!="))]
    return sympy.Mul(*live)


def _over(trial: Trial, place: int) -> Curve | None:
    system = trial.system
    x, solved = system.variables[place], dict[Symbol, Expr]()
    values = solved_equations(system, system.assumptions.sure)
    equations = [_live(trial, at(rate, values)) for rate in system.field]
    while len(solved) < len(system.variables) - 1:
        trial.clock.check()
        options = [
            (equation, y, slope)
            for equation in equations
            for y in system.variables
            if y != x and (slope := tidy(partial(equation, y))) != 0 and y not in symbols_in(slope)
        ]
        if not options:
            return None
        equation, y, slope = min(
            options, key=lambda o: (len(symbols_in(o[2]) & system.state), sympy.count_ops(o[0]))
        )
        value = {y: tidy(y - equation / slope)}
        solved = {z: tidy(at(known, value)) for z, known in solved.items()} | value
        equations.remove(equation)
        equations = [_live(trial, at(other, value)) for other in equations]
    (function,) = equations
    point = tuple(solved.get(y, y) for y in system.variables)
    return Curve(place, point, function) if x in symbols_in(function) else None


def landmarks(trial: Trial, curve: Curve) -> Iterator[list[Expr]]:
    """Ever more values between which the function may change sign, in their order at one sample."""
    system = trial.system
    sample = find_point(system.assumptions.sure, system.parameters, trial.prover)
    if sample is None:
        return
    tiers: list[list[Expr]] = [[S.Zero, S.One]]
    x = curve.variable(system)
    tiers.append([*_edges(system, curve, x)])
    if terms := polynomial_terms(curve.function, [x]):
        parts = [terms.get((k,), S.Zero) for k in range(max(terms)[0], -1, -1)]
        monic = [tidy(part / parts[0]) for part in parts[1:]]
        beyond = 2 + sympy.Add(*(part**2 for part in monic))  # Above Cauchy's bound on the roots.
        wholes = dict.fromkeys([*factors(system, curve.function), curve.function])
        tiers += [[*_about_roots(polynomial, x)] for polynomial in wholes]
        tiers += [[*_between_roots(parts, sample)], [*system.parameters], [beyond, -beyond]]
    else:
        marks = [*_between_changes(curve.function, x, sample)]
        tiers += [[mark for mark in marks if abs(mark) < 8], [*_frozen(curve.function, x)], marks]
    tiers.append([*map(S, (-1, 2, -2)), *system.parameters])
    places = {}
    for tier in filter(None, tiers):
        for mark in tier:
            with suppress(Rejected):
                places[mark] = approximate(at(mark, sample))
        yield sorted(places, key=places.__getitem__)


def _about_roots(polynomial: Expr, x: Symbol) -> Iterator[Expr]:
    """The mean of the roots, and their sum."""
    terms = polynomial_terms(polynomial, [x]) or {(0,): S.One}
    if degree := max(terms)[0]:
        total = tidy(-terms.get((degree - 1,), S.Zero) / terms[degree,])
        yield from (total / degree, total)


def _edges(system: System, curve: Curve, x: Symbol) -> Iterator[Expr]:
    """Where another coordinate of the curve passes through 0."""
    for factor in (part for y in curve.point if y != x for part in factors(system, y)):
        if (terms := polynomial_terms(factor, [x]) or {}).keys() == {(0,), (1,)}:
            yield tidy(-terms[0,] / terms[1,])


def _between_changes(function: Expr, x: Symbol, sample: Point) -> Iterator[Expr]:
    """The plainest point of a grid in each run on which the function keeps its sign."""
    with suppress(Rejected), np.errstate(all="ignore"):
        signs = np.sign(compiled(at(function, sample))({x: np.array(GRID, float)}))
        for sign, run in groupby(zip(GRID, signs, strict=True), lambda pair: pair[1]):
            if abs(sign) == 1:
                yield min((mark for mark, _ in run), key=lambda mark: (mark.q, abs(mark)))


def _frozen(function: Expr, x: Symbol) -> Iterator[Expr]:
    """Zeros of the function with its powers and other functions of x held at 0 or 1, and values
    that are below both such a zero and 1."""
    inner = [part for part in function.atoms(Inert) if x in symbols_in(part)]
    for value in (S.Zero, S.One):
        with suppress(Rejected):
            terms = polynomial_terms(function.xreplace(dict.fromkeys(inner, value)), [x]) or {}
            if terms.keys() == {(0,), (1,)}:
                root = tidy(-terms[0,] / terms[1,])
                yield from (root, Exp(tidy(-1 / root)))


def _between_roots(coefficients: list[Expr], sample: Point) -> Iterator[Expr]:
    numbers = [approximate(at(part, sample)) for part in coefficients]
    if not np.isfinite(numbers).all():
        return
    real = sorted(root.real for root in np.roots(numbers) if abs(root.imag) < 1e-9)
    for low, high in pairwise([*(r - 2 for r in real[:1]), *real, *(r + 2 for r in real[-1:])]):
        middle = sympy.Rational(float(low + high) / 2)
        yield middle.limit_denominator(1 + int(4 / max(high - low, 1e-9)))
