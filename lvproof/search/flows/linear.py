"""Limits from equations that are linear, or become so once other variables have converged."""

from __future__ import annotations

from sympy import Expr, S, Symbol

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.flows.comparison import Decay, Drift, Relaxes
from lvproof.kernel.flows.limits import Settles
from lvproof.kernel.formulas import compare, symbols_in
from lvproof.kernel.functions import Ln
from lvproof.kernel.spectrum import all_stable, has_costly_minors, less_squares
from lvproof.kernel.system import partial
from lvproof.search.flows import growth
from lvproof.search.flows.bounds import bound, from_conditions
from lvproof.search.flows.builder import Builder
from lvproof.search.flows.expressions import reduced


def relax(builder: Builder) -> None:
    """For an affine field that is stable, apart from the totals that it conserves."""
    system = builder.system
    entries = (entry for row in system.jacobian for entry in row)
    if len(system.variables) < 2 or not all(map(system.is_constant, entries)):
        return
    normals = (system.gradient(h) for h in builder.discovery.integrals)
    matrix = less_squares(system.jacobian, [g for g in normals if all(map(system.is_constant, g))])
    if has_costly_minors(matrix) or not builder.knows(all_stable(matrix)):
        return
    points = [builder.target] if builder.target else builder.discovery.equilibria[:1]
    vectors = [tuple(x - p for x, p in zip(system.variables, own, strict=True)) for own in points]
    calm = (S.Zero,) * len(matrix)
    if growth.last(builder) and any(
        builder.attempt(Relaxes(vector, matrix, calm)) for vector in (*vectors, system.field)
    ):
        builder.check()
        from_conditions(builder)
        if bound(builder) and builder.attempt(Settles()):
            builder.check()


def _limits(builder: Builder) -> dict[Symbol, Expr]:
    system = builder.system
    return {
        x: x - side * small
        for small in builder.solution.vanishing
        for x in system.variables
        for side in (1, -1)
        if system.is_constant(x - side * small)
    }


def cascade(builder: Builder) -> bool:
    """Follow each variable whose equation, at the limits known so far, is affine in it alone."""
    before = len(builder.steps)
    for x in len(builder.system.variables) * builder.discovery.variables:
        limits = _limits(builder)
        if x not in limits and builder.once("cascade", x, len(limits)):
            rate = reduced(builder.rate(x), limits)
            if builder.system.is_constant(slope := tidy(partial(rate, x))) and slope != 0:
                _follow(builder, x, slope, tidy(rate / slope - x))
                from_conditions(builder)
    return len(builder.steps) > before


def _follow(builder: Builder, x: Symbol, slope: Expr, offset: Expr) -> None:
    """In the limit, dx/dt = slope·(x + offset)."""
    if not builder.system.is_constant(offset):
        return
    gap = x + offset
    forcing = tidy(builder.rate(x) - slope * gap)
    easing = tidy(forcing / gap)
    if builder.knows(compare(slope, "<")):
        if x not in symbols_in(forcing) and growth.vanish(builder, forcing):
            builder.attempt(Relaxes((gap,), ((slope,),), (forcing,)))
        elif x not in symbols_in(easing) and growth.vanish(builder, 2 * easing):
            _ = builder.attempt(Decay(gap**2, -2 * slope, 1, S.Zero, 2 * easing)) and growth.vanish(
                builder, gap
            )
    elif x not in symbols_in(easing) and growth.vanish(builder, -easing):
        builder.attempt(Drift(-Ln(gap), slope, -easing))
