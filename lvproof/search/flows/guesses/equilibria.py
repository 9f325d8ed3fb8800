"""Guesses the equilibria, for generic parameters. Only the kernel says that a list is complete."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

import sympy
from flint import fmpq, fmpq_poly
from sympy import Expr, Symbol

from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import Opaque, tidy
from lvproof.kernel.algebra.refutation import is_true
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.forms import polynomial_terms
from lvproof.kernel.formulas import (
    FALSE,
    Atom,
    at,
    both,
    closure,
    compare,
    conjuncts,
    defined,
    negate,
    symbols_in,
)
from lvproof.kernel.functions import PI, Cos, Exp, Ln, Power, RealRoot, Sin, base_and_exponent, sqrt
from lvproof.kernel.system import System, Vector
from lvproof.kernel.terms import Rate
from lvproof.language.walking import subterms, terms_in
from lvproof.search.arithmetic.points import Point, real_root
from lvproof.search.clock import Clock
from lvproof.search.flows.expressions import factors, solved_equations
from lvproof.search.solving import guessed_zeros
from lvproof.search.trial import Trial

MAX_POINTS = 64
MAX_ROOT_DEGREE = 3
MAX_OPERATIONS = 600


def equilibria(system: System, clock: Clock, zeros: Sequence[Expr] = ()) -> Iterator[Vector]:
    """Those at which `zeros` are 0 too.

    A coordinate that stays a state variable is free: the point stands for a family.
    """
    values, seen = solved_equations(system, system.assumptions.sure), set()
    for solution in _solve(system, [at(rate, values) for rate in (*system.field, *zeros)], clock):
        point = tuple(solution.get(x, x) for x in system.variables)
        if point not in seen and system.true_at(system.has_field.possible, point) != FALSE:
            seen.add(point)
            yield point


def _solve(system: System, equations: list[Expr], clock: Clock) -> Iterator[Point]:
    clock.check(2 * len(equations))
    try:
        left = [equation for equation in map(tidy, equations) if equation != 0]
    except Rejected:
        return
    if not left:
        yield {}
        return
    options = [factors(system, equation) for equation in left]
    place = min(
        range(len(left)),
        key=lambda k: max((_cost(system, f) for f in options[k]), default=(0, 0, 0)),
    )
    others = left[:place] + left[place + 1 :]
    for factor in options[place]:
        if factor.count_ops() > MAX_OPERATIONS:
            continue
        unknown = min(
            symbols_in(factor) & system.state, key=lambda x: (_hardness(system, factor, x), x.name)
        )
        alone = symbols_in(factor) & system.state == {unknown}
        if (
            not alone
            and _hardness(system, factor, unknown) >= 4
            and (simpler := _eliminated(system, factor, unknown, others))
        ):
            yield from _lifted(system, left, simpler, clock)
            continue
        for root in roots(factor, unknown):
            for rest in _solve(
                system, [at(equation, {unknown: root}) for equation in others], clock
            ):
                try:
                    yield rest | {unknown: tidy(at(root, rest))}
                except Rejected:
                    continue


def _eliminated(system: System, factor: Expr, unknown: Symbol, others: list[Expr]) -> list[Expr]:
    """The other equations with the unknown removed by resultants."""
    field = Opaque([factor, unknown, *others])
    if any(unknown in symbols_in(e) and e != unknown for e in field.unknowns):
        return []
    index, own = field.unknowns.index(unknown), field.ratio(factor).top
    tops = (field.ratio(other).top for other in others)
    return [
        field.expanded(top.resultant(own, index) if top.degrees()[index] > 0 else top)
        for top in tops
    ]


def _lifted(
    system: System, equations: list[Expr], simpler: list[Expr], clock: Clock
) -> Iterator[Point]:
    for part in _solve(system, simpler, clock):
        if part:
            for rest in _solve(system, [at(equation, part) for equation in equations], clock):
                yield {x: at(value, rest) for x, value in part.items()} | rest


def _hardness(system: System, factor: Expr, unknown: Symbol) -> int:
    terms = polynomial_terms(factor, [unknown])
    if terms is None:
        return 7
    degree = max(terms)[0]
    return min(2 * degree, 6) + (not system.is_constant(terms[degree,]))


def _cost(system: System, factor: Expr) -> tuple[bool, int, int]:
    own = symbols_in(factor) & system.state
    return len(own) > 1, min(_hardness(system, factor, x) for x in own), len(own)


def roots(equation: Expr, unknown: Symbol) -> list[Expr]:
    """Zeros that may be real, in closed form."""
    equation = sympy.numer(tidy(equation))
    if unknown not in symbols_in(equation):
        return []
    terms = polynomial_terms(equation, [unknown])
    if terms is None:
        return _inverted(equation, unknown)
    parts = [terms.get((k,), sympy.S.Zero) for k in range(max(terms)[0] + 1)]
    if len(parts) == 2:
        return [tidy(-parts[0] / parts[1])]
    if all(part.is_Rational for part in parts):
        found = fmpq_poly([fmpq(part.p, part.q) for part in parts]).complex_roots()
        return [
            real_root(parts, float(root.real.mid())) for root, _ in found if root.imag.is_zero()
        ]
    if not any(parts[1:-1]):
        size = Power(tidy(-parts[0] / parts[-1]), sympy.Rational(1, len(parts) - 1))
        return [] if has_no_value(size) else [size, -size] if len(parts) % 2 else [size]
    if len(parts) != 3:
        return []
    c, b, a = parts
    spread = sqrt(tidy(b**2 - 4 * a * c))
    return [] if has_no_value(spread) else [(-b + side * spread) / (2 * a) for side in (1, -1)]


def has_no_value(expression: Expr) -> bool:
    return is_true(negate(defined(expression)))


def _inverted(equation: Expr, unknown: Symbol) -> list[Expr]:
    """For an equation in which the unknown occurs only through one exp, ln, power, sin or cos."""
    inner = [e for e in Opaque([equation]).unknowns if unknown in symbols_in(e)]
    if len(inner) != 1:
        return []
    (function,), marker = inner, Symbol("(inner)")
    field, found = Opaque([equation]), []
    own = field.ratio(equation).top
    field.unknowns = [marker if e == function else e for e in field.unknowns]
    for value in roots(field.expanded(own), marker):
        base, exponent = base_and_exponent(function)
        if isinstance(function, Ln):
            found += roots(function.args[0] - Exp(value), unknown)
        elif isinstance(function, Sin | Cos):
            angles = (
                guessed_zeros(function.func(marker) - value, marker) if value.is_Rational else []
            )
            found += [
                r
                for a in angles
                if (a / PI).is_Rational
                for r in roots(function.args[0] - a, unknown)
            ]
        elif is_true(compare(value, "<=")) or exponent == 1:
            continue
        elif unknown in symbols_in(base):
            found += (
                roots(base - Power(value, 1 / exponent), unknown)
                if unknown not in symbols_in(exponent)
                else []
            )
        else:
            found += roots(exponent - Ln(value) / Ln(base), unknown)
    return found


def is_unwieldy(coordinate: Expr) -> bool:
    """Exact arithmetic with a root of high degree is too slow for a guess."""
    return any(len(root.args) > MAX_ROOT_DEGREE + 3 for root in coordinate.atoms(RealRoot))


def constraints(system: System) -> list[Expr]:
    """What the region sets to 0. A fixed total picks single points from a curve of equilibria."""
    return [
        part.difference
        for part in conjuncts(system.region.possible)
        if isinstance(part, Atom) and part.relation == "=" and not system.is_constant(part)
    ]


def isolated(trial: Trial) -> list[Vector]:
    """The equilibria that are single points and may be in the closure of the region."""
    system, found = trial.system, []
    with trial.clock.allowing(1500):
        for point in islice(equilibria(system, trial.clock, constraints(system)), MAX_POINTS):
            if all(map(system.is_constant, point)) and not any(map(is_unwieldy, point)):
                inside = system.true_at(closure(system.region.possible, system.state), point)
                if not trial.knows(both(system.assumptions.sure, inside), FALSE):
                    found.append(point)
    return found


def centres(trial: Trial) -> list[Point]:
    """Points other than the origin at which a Lyapunov function may have its minimum."""
    system, statement = trial.system, trial.system.claim.statement
    functions, found = list(trial.functions), list[Point]()
    if isinstance(statement, claims.Stability):
        found.append(system.place(system.point(statement.point)[0]))
    if isinstance(statement, claims.Holds):
        rates = (
            t
            for side in terms_in(statement.condition)
            for t in subterms(side)
            if isinstance(t, Rate)
        )
        functions += [system.meaning.value(rate.operand).expression for rate in rates]
    for function in functions:
        # A variable in which the function is linear is least at 0.
        slopes = zip(system.variables, system.gradient(function), strict=True)
        least = [x if slope != 0 and system.is_constant(slope) else slope for x, slope in slopes]
        found += [point for point in islice(_solve(system, least, trial.clock), 2) if point]
    if not found:
        found += map(system.place, islice(equilibria(system, trial.clock), 16))
    return [
        point
        for point in found
        if any(value != 0 for value in point.values())
        and all(map(system.is_constant, point.values()))
    ]
