"""Finds arguments that an equilibrium is unstable, or does not attract."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import sympy
from sympy import Expr

from lvproof.kernel.flows.invariance import Rest
from lvproof.kernel.flows.solution import contradiction
from lvproof.kernel.flows.stability import (
    Chetaev,
    Conclusion,
    LocalProof,
    Repelled,
    Site,
)
from lvproof.kernel.formulas import (
    Formula,
    all_of,
    at,
    both,
    compare,
    interior,
    negate,
)
from lvproof.search.critical import on_centre_manifold
from lvproof.search.flows import invariants, limit_sets, strategies
from lvproof.search.flows.builder import Builder, shortened
from lvproof.search.flows.expressions import distinct
from lvproof.search.flows.guesses.discovery import Discovery
from lvproof.search.flows.nearby.nearness import (
    approach,
    leading,
    smooth_near,
    spectrum_shows,
    standing_facts,
)
from lvproof.search.trial import Trial


def _escape_sets(
    trial: Trial, site: Site, conclusion: Conclusion
) -> Iterator[tuple[Formula, Expr]]:
    """Starts that may leave, each with the function that should then grow."""
    system = site.system
    shifts = [x - p for x, p in zip(system.variables, site.point, strict=True)]
    hints = [
        h - at(h, system.place(site.point)) for h in trial.functions if smooth_near(trial, site, h)
    ]
    # A variable that grows of itself near the point is the likeliest to lead the way out.
    own = [at(row[k], system.place(site.point)) for k, row in enumerate(system.jacobian)]
    growing = [
        s
        for s, slope in zip(shifts, own, strict=True)
        if trial.knows(site.given, compare(slope, ">"))
    ]
    shifts = distinct([*growing, *shifts])
    if conclusion != "unstable":
        yield both(system.at_rest, negate(system.is_at(site.point))), shifts[0]
    if not growing and not hints and any(site.point):
        # Absent variables that cannot grow alone may do so together, as the stages of a disease do.
        discovery = Discovery(trial, {}, frozenset())
        for total in islice((discovery.upstream() or discovery).invaders(site.point), 1):
            yield compare(total, ">"), total
    moving = [hint for hint in hints if system.rate(hint) != 0]
    for gap in (side * e for e in (*moving, *shifts) for side in (1, -1)):
        yield compare(gap, ">"), gap
    for gap in (side * shift for shift in shifts for side in (1, -1) if len(shifts) > 1):
        yield (
            both(
                compare(gap, ">"),
                all_of(compare(other, "=") for other in shifts if other not in (gap, -gap)),
            ),
            gap,
        )
    radius = sympy.Add(*(shift**2 for shift in shifts))
    yield compare(radius, ">"), radius
    if len(shifts) == 2:
        a, b = shifts
        yield both(compare(a, ">"), compare(b, ">")), a + b
        yield from ((compare(gap, ">"), gap) for gap in (a * b, -a * b, a**2 - b**2, b**2 - a**2))


def instabilities(trial: Trial, site: Site, conclusion: Conclusion) -> Iterator[LocalProof]:
    system = site.system
    if spectrum_shows(trial, system, site.given, site.point, stable=True):
        return
    if (found := approach(trial, site, interior(site.region.sure, system.state))) is not None:
        yield Repelled(*found)
        yield Repelled(*found, counted=True)
    yield from on_centre_manifold(trial, site, conclusion)


def escapes(trial: Trial, site: Site, conclusion: Conclusion) -> Iterator[LocalProof]:
    system = site.system
    if spectrum_shows(trial, system, site.given, site.point, stable=True):
        return
    for rank, (starts, function) in enumerate(_escape_sets(trial, site, conclusion)):
        if (found := approach(trial, site, both(starts, site.region.sure))) is None:
            continue
        curve, near = (
            found[0],
            tuple(
                dict.fromkeys(
                    (*found[1], *standing_facts(trial, site, [*trial.functions, function]))
                )
            ),
        )
        zero = (0,) * len(site.point)
        gaps = [
            system.rate(function),
            *(
                side * (h - at(h, system.place(site.point)))
                for h in trial.functions
                for side in (1, -1)
            ),
        ]
        near += tuple(
            step
            for gap in gaps
            if (step := leading(trial, system, site.given, site.point, gap, zero))
        )
        proof = Chetaev(starts, curve, near, ())
        solution = proof.supposed(site, site.near(near), conclusion)

        def escape(builder: Builder, function: Expr = function, starts: Formula = starts) -> None:
            if builder.attempt(Rest()):
                limit_sets.conclude(builder)
            invariants.basics(builder)
            invariants.keep(builder, starts, thorough=True)
            invariants.keep_levels(builder, [function, *builder.discovery.integrals])
            limit_sets.conclude(builder)
            limit_sets.lasalle(builder, [function])
            strategies.absurd(builder)

        script = None
        # The first guess is much the likeliest.
        with trial.clock.allowing((400 if rank else 1200) * trial.effort):
            script = Builder(trial, solution, contradiction, site.point).follow(escape)
        if script is not None:
            yield replace(proof, script=shortened(trial, solution, script, contradiction))
