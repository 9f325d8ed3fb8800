"""Narrows down the ω-limit set, and decides whether it can be a cycle."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations, islice, product

import sympy
from sympy import Expr, S

from lvproof.kernel.algebra.opaque import determinant, tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import OneOrbit
from lvproof.kernel.flows.convergence import Alone, Converges, Cooperative, PhaseLine
from lvproof.kernel.flows.cycles import (
    Dulac,
    Index,
    IsolatedPoint,
    LevelCurve,
    NoReturn,
    PoincareBendixson,
)
from lvproof.kernel.flows.limits import (
    Extremum,
    Impossible,
    LaSalle,
    Sinks,
    Touch,
)
from lvproof.kernel.flows.orders import Fluctuation
from lvproof.kernel.formulas import Atom, Formula, all_of, both, compare, conjuncts
from lvproof.kernel.functions import Exp, Ln
from lvproof.kernel.system import System, Vector, partial
from lvproof.search.flows.bounds import monotone
from lvproof.search.flows.builder import Builder
from lvproof.search.flows.expressions import distinct, factors, reduced, solved_equations
from lvproof.search.flows.growth import clash
from lvproof.search.flows.nearby.nearness import leading


def in_the_limit(builder: Builder, formula: Formula) -> bool:
    return builder.trial.knows(builder.solution.limit_set, formula)


def conclude(builder: Builder) -> None:
    builder.check()
    builder.attempt(Impossible("limit"))


def lasalle(builder: Builder, functions: Iterable[Expr]) -> None:
    for function in monotone(builder, functions):
        if (
            -function not in builder.solution.levels
            and builder.once("LaSalle", function)
            and builder.attempt(LaSalle(function))
        ):
            conclude(builder)
            differentiate(builder, builder.rate(function))


def differentiate(builder: Builder, zero: Expr) -> None:
    """Differentiate what vanishes on the limit set, again and again."""
    system, target = builder.system, builder.target
    shifts = [
        x - p
        for x, p in zip(system.variables, target or (S.Zero,) * len(system.variables), strict=True)
    ]
    found = [compare(p, "=") for p in shifts if ("Touch", p) in builder.tried]
    queue = [zero]
    for _ in range(2 * len(system.variables)):
        if not queue:
            return
        own = factors(system, reduced(queue.pop(0), solved_equations(system, all_of(found))))
        before = len(found)
        for p in distinct([*shifts, *sorted(own, key=sympy.count_ops)]):
            if p not in shifts and len(found) > before:
                break
            if ("Touch", p) not in builder.tried and in_the_limit(builder, compare(p, "=")):
                builder.once("Touch", p)
                found.append(compare(p, "="))
                if builder.attempt(Touch(p)):
                    queue.append(builder.rate(p))
                    conclude(builder)
        if len(found) == before and not any(("Touch", p) in builder.tried for p in own):
            _differentiate_union(builder, own)


def _differentiate_union(builder: Builder, zeros: list[Expr]) -> None:
    """Where a product vanishes, each factor does so on the open set where the others do not."""
    union = [p for p in zeros if not in_the_limit(builder, compare(p, "!="))]
    for p in union if len(union) > 1 else ():
        where = all_of(compare(other, "!=") for other in union if other != p)
        if builder.once("Touch", p, where) and builder.attempt(Touch(p, where)):
            conclude(builder)


def extrema(builder: Builder, points: list[Vector]) -> None:
    """Bound each variable, and each hint, by its value at one of the points."""
    functions = distinct(
        [*builder.discovery.variables, *builder.trial.functions, *builder.interests]
    )
    for _ in range(2 * len(builder.system.variables)):
        before = len(builder.steps)
        for function, side in product(functions, (1, -1)):
            e = side * function
            for bound in (
                [S.Zero]
                if function in builder.interests
                else distinct(builder.at(e, point) for point in points)
            ):
                if not in_the_limit(builder, compare(e, "<=", bound)) and builder.attempt(
                    Extremum(e, bound)
                ):
                    conclude(builder)
        if len(builder.steps) == before:
            return


def never_still(builder: Builder, functions: Iterable[Expr]) -> None:
    """A function that is nowhere stationary on the limit set, or that falls without end."""
    for function in functions:
        builder.attempt(Extremum(function, None))
        for e in (function, -function) if function.has(Ln) else ():
            if e not in builder.solution.falling and builder.attempt(Sinks(e)):
                clash(builder)
                conclude(builder)


def _convex_part(builder: Builder, known: Formula) -> Iterator[Formula]:
    """Sets that `known` implies: as much as is affine, and then all of it."""
    system = builder.system
    parts: list[Formula] = [
        part
        for part in conjuncts(builder.solution.always)
        if isinstance(part, Atom) and part.relation != "!="
    ]
    parts += [compare(x, ">=") for x in system.variables]
    inside = [part for part in parts if builder.trial.knows(known, part)]
    affine = [
        p
        for p in inside
        if isinstance(p, Atom) and all(map(system.is_constant, system.gradient(p.difference)))
    ]
    yield from dict.fromkeys((all_of(affine), all_of(inside)))


def _trace(system: System) -> Expr:
    return system.jacobian[0][0] + system.jacobian[1][1]


def _multipliers(builder: Builder) -> Iterator[Expr]:
    x, y = builder.system.variables
    yield from builder.trial.functions
    yield from (S.One, 1 / (x * y), 1 / x, 1 / y)
    below = [
        sympy.denom(tidy(rate)).as_independent(x, y, as_Add=False)[1]
        for rate in builder.system.field
    ]
    for scale in distinct(part for part in below if part != 1):
        yield from (scale / (x * y), scale, scale / x, scale / y)
    yield from (1 / p for p in builder.discovery.darboux if p not in (x, y))
    yield from (x**a * y**b for a, b in product((-2, -1, 0, 1), repeat=2))
    for z, w in ((x, y), (y, x)):
        # An exponential in one variable can cancel a term linear in the other.
        divergence = _trace(builder.system)
        slope = partial(builder.system.rate(z), w)
        if (
            slope != 0
            and builder.system.is_constant(k := tidy(-partial(divergence, w) / slope))
            and k != 0
        ):
            yield Exp(k * z)


def _by_divergence(builder: Builder, rule: type[Dulac | NoReturn], domain: Formula) -> bool:
    system, inside = builder.system, both(builder.solution.given, domain)
    for multiplier in _multipliers(builder):
        is_new = builder.once(rule, multiplier, domain)
        if not is_new or not builder.trial.knows(inside, system.smooth(multiplier)):
            continue
        divergence = tidy(multiplier * _trace(system) + system.rate(multiplier))
        for side in (1, -1) if divergence != 0 else ():
            if builder.trial.knows(inside, compare(side * divergence, ">=")) and any(
                builder.attempt(rule(side * multiplier, domain, order)) for order in (0, 1, 2, 4)
            ):
                return True
    return False


def no_cycle(builder: Builder) -> bool:
    if len(builder.system.variables) != 2 or not builder.solution.has(OneOrbit()):
        return False
    return (
        builder.cite()
        or any(
            _by_divergence(builder, Dulac, domain) or builder.attempt(Index(domain))
            for domain in _convex_part(builder, builder.solution.limit_set)
        )
        or _cooperates(builder)
    )


def no_return(builder: Builder) -> bool:
    """Show that the limit set has only equilibria, off the edge of the solution's region."""
    return len(builder.system.variables) == 2 and any(
        _by_divergence(builder, NoReturn, domain)
        for domain in _convex_part(builder, builder.solution.here)
    )


def fluctuation(builder: Builder) -> bool:
    """Where each rate is monotone in each other variable on the limit set."""
    slopes = []
    for i, row in enumerate(builder.system.jacobian):
        rises = [i == j or in_the_limit(builder, compare(e, ">=")) for j, e in enumerate(row)]
        if not all(
            up or in_the_limit(builder, compare(e, "<=")) for up, e in zip(rises, row, strict=True)
        ):
            return False
        slopes.append(tuple(rises))
    return builder.attempt(Fluctuation(tuple(slopes)))


def _cooperates(builder: Builder) -> bool:
    return any(builder.attempt(Cooperative(competitive)) for competitive in (False, True))


def _weightings(builder: Builder, functions: tuple[Expr, ...]) -> Iterator[Vector]:
    """Combinations whose gradient vanishes where the gradients are dependent."""
    if len(functions) == 1:
        yield (S.One,)
        return
    columns = list(zip(*map(builder.system.gradient, functions), strict=True))
    found = []
    for chosen in islice(combinations(columns, len(functions) - 1), 10):
        minors = (
            determinant([column[:k] + column[k + 1 :] for column in chosen])
            for k in range(len(functions))
        )
        found.append(tuple((-1) ** k * minor for k, minor in enumerate(minors)))
    yield from sorted(
        (weights for weights in dict.fromkeys(found) if any(weights)),
        key=lambda w: sum(e.count_ops() for e in w),
    )


def _extreme_points(builder: Builder, function: Expr) -> tuple[IsolatedPoint, ...]:
    found = []
    for point, side in product(builder.discovery.equilibria[:6], (1, -1)):
        try:
            gap = side * (function - builder.at(function, point))
        except Rejected:
            continue
        step = leading(
            builder.trial, builder.system, builder.solution.given, point, gap, (0,) * len(point)
        )
        if step is not None:
            found.append(IsolatedPoint(point, (step,)))
    return tuple(found)


def level_curve(builder: Builder, functions: Iterable[Expr], *, conserved: bool) -> bool:
    system = builder.system
    smooth = [f for f in distinct(functions) if in_the_limit(builder, system.smooth(f))]
    for chosen in islice(combinations(smooth, len(system.variables) - 1), 12):
        if not chosen or not builder.once("level", chosen, conserved, builder.solution.limit_set):
            continue
        for weights in _weightings(builder, chosen):
            if builder.attempt(LevelCurve(chosen, weights, conserved)):
                return True
        points = _extreme_points(builder, chosen[0]) if len(chosen) == 1 else ()
        if points and builder.attempt(LevelCurve(chosen, (S.One,), conserved, points)):
            return True
    return False


def one_orbit(builder: Builder) -> bool:
    """Show that the limit set is one periodic orbit or one equilibrium."""
    solution, variables = builder.solution, builder.system.variables
    if solution.has(OneOrbit()) or builder.attempt(PhaseLine()) or builder.attempt(Converges(None)):
        return True
    if builder.attempt(PoincareBendixson()) or _cooperates(builder):
        return True
    conserved = tuple(level for level in solution.levels if builder.rate(level) == 0)
    if any(
        builder.attempt(Alone(own)) for own in dict.fromkeys((conserved, solution.levels)) if own
    ):
        return True
    if any(builder.attempt(Converges(point)) for point in builder.discovery.equilibria):
        return True
    sides = (p.difference for p in conjuncts(solution.limit_facts) if isinstance(p, Atom))
    flat = [*variables, *(gap for gap in sides if gap.is_Add and gap.is_polynomial(*variables))]
    zeros = [
        e
        for e in distinct(max(e, -e, key=sympy.default_sort_key) if e.is_Add else e for e in flat)
        if in_the_limit(builder, compare(e, "="))
    ]
    return level_curve(builder, [*zeros, *solution.levels], conserved=False)
