"""Proves an equilibrium stable by a Lyapunov function, or a centre by a first integral."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice

import sympy
from sympy import Expr

from lvproof.kernel.flows.goals import require_tends_to
from lvproof.kernel.flows.nearby import Approach, Isolated, Nearness, Open
from lvproof.kernel.flows.solution import contradiction
from lvproof.kernel.flows.stability import (
    Conclusion,
    FirstIntegral,
    LocalProof,
    Lyapunov,
    Reversible,
    Site,
)
from lvproof.kernel.formulas import (
    at,
    both,
    compare,
    symbols_in,
)
from lvproof.kernel.system import dot
from lvproof.search.flows import invariants, limit_sets, settling
from lvproof.search.flows.builder import Builder, shortened
from lvproof.search.flows.expressions import distinct, in_turn, relations
from lvproof.search.flows.nearby.nearness import (
    leading,
    open_facts,
    smooth_near,
    standing_facts,
)
from lvproof.search.trial import Trial

MAX_FUNCTIONS = 24
MAX_ATTRACTIONS = 3


def _cone(builder: Builder, site: Site) -> tuple[int, ...]:
    shifts = (x - p for x, p in zip(site.system.variables, site.point, strict=True))
    return tuple(
        next((side for side in (1, -1) if builder.knows(compare(side * shift, ">="))), 0)
        for shift in shifts
    )


def _near_invariants(builder: Builder) -> None:
    invariants.basics(builder)
    invariants.keep_sides(builder)


def _with_totals(builder: Builder, site: Site) -> Iterator[Expr]:
    """A variable that drives no other may be pinned down by a total that relaxes."""
    if (upstream := builder.discovery.upstream()) is None:
        return
    gaps = [
        p
        for p in builder.discovery.darboux
        if not symbols_in(p) & site.system.state <= set(upstream.variables)
        and builder.knows(compare(builder.at(p, site.point), "="))
    ]
    for function in islice(upstream.lyapunov(site.point), MAX_ATTRACTIONS) if gaps else ():
        yield function + sympy.Add(*(gap**2 for gap in gaps))


def _candidates(builder: Builder, site: Site) -> Iterator[Expr]:
    hints, discovery = builder.trial.functions, builder.discovery
    yield from (side * hint for hint in hints for side in (1, -1))
    reductions = builder.reductions(builder.solution.always, builder.solution.here)
    guesses = in_turn(own.lyapunov(site.point) for own in (*reductions, discovery))
    yield from islice(guesses, MAX_FUNCTIONS)
    yield from _with_totals(builder, site)
    yield from (side * h for h in discovery.integrals for side in (1, -1))
    conserved = [
        h for h in distinct([*hints, *discovery.integrals]) if smooth_near(builder.trial, site, h)
    ]
    if len(conserved) > 1:
        yield from _energies_with_casimirs(builder, site, conserved)


def _energies_with_casimirs(builder: Builder, site: Site, conserved: list[Expr]) -> Iterator[Expr]:
    """Squares of the integrals, alone or added to a combination that is stationary at the point."""
    system, gaps = site.system, [h - builder.at(h, site.point) for h in conserved]
    squares = sympy.Add(*(gap**2 for gap in gaps))
    yield squares
    tangents = [
        dot((builder.at(slope, site.point) for slope in system.gradient(gap)), system.variables)
        for gap in gaps
    ]
    for weights in relations(system, tangents):
        yield from (squares + side * dot(weights, gaps) for side in (1, -1))


def by_functions(
    trial: Trial,
    site: Site,
    conclusion: Conclusion,
    curve: Approach,
    needed: tuple[Open, ...],
    places: slice | None,
    *,
    plainly: bool = False,
) -> Iterator[LocalProof]:
    """By the candidates at these places, the hints and their negatives being the first, or
    else by sparse polynomials.

    `plainly`, the rate must have its sign with no help from Taylor's theorem or from side walls.
    """
    system = site.system
    scout = Builder(
        trial,
        site.passing(site.near(standing_facts(trial, site, [])), site.region.possible),
        contradiction,
        site.point,
    )
    keep = invariants.basics if plainly else _near_invariants
    scout.follow(keep)
    cone, tries = _cone(scout, site), MAX_ATTRACTIONS
    known = both(scout.solution.given, scout.solution.always)
    candidates = (
        islice(_candidates(scout, site), places.start, places.stop)
        if places
        else scout.discovery.sparse(site.point)
    )
    for function in candidates:
        if not scout.may_fall(function, known, near=True) or not smooth_near(trial, site, function):
            continue
        gap, loss = function - at(function, system.place(site.point)), -system.rate(function)
        near = tuple(dict.fromkeys((*needed, *standing_facts(trial, site, [function]))))
        falls = compare(loss, ">=")
        if not trial.knows(both(scout.solution.here, site.near(near)), falls):
            step = None if plainly else leading(trial, system, site.given, site.point, loss, cone)
            near += (step,) if step else ()
            if not step or not trial.knows(both(scout.solution.here, site.near(near)), falls):
                continue
        elif conclusion != "stable" and (
            step := leading(trial, system, site.given, site.point, loss, cone)
        ):
            near += (step,)
        if step := leading(trial, system, site.given, site.point, gap, cone):
            near += (step,)
        proof = Lyapunov(function, curve, near, ())
        passing, goal = (
            site.passing(site.near(near), site.region.possible),
            partial(proof.require_minimum, site.point),
        )
        if (script := Builder(trial, passing, goal, site.point).follow(keep)) is None:
            continue
        proof = replace(proof, script=shortened(trial, passing, script, goal))
        if conclusion == "stable":
            yield proof
            continue

        if loss == 0 and step is not None:
            # A conserved function with a strict minimum keeps solutions away from the point.
            trial.leave_note("Open: the point attracts, though {} is conserved.", function)
            return

        def attract(builder: Builder, function: Expr = function) -> None:
            _near_invariants(builder)
            limit_sets.lasalle(builder, [function])
            settling.narrow(builder)

        staying, goal = (
            site.staying(site.near(near), site.region.possible),
            partial(require_tends_to, site.point),
        )
        if (attraction := Builder(trial, staying, goal, site.point).follow(attract)) is not None:
            yield replace(proof, attraction=shortened(trial, staying, attraction, goal))
        trial.leave_note(
            "Open: the point attracts, where {} shows only that it is stable.", function
        )
        if not (tries := tries - 1):
            return


def centres(trial: Trial, site: Site) -> Iterator[LocalProof]:
    system, zero = site.system, (0, 0)
    scout = Builder(
        trial,
        site.passing(site.near(standing_facts(trial, site, [])), site.region.possible),
        contradiction,
    )
    speed = leading(
        trial, system, site.given, site.point, sympy.Add(*(rate**2 for rate in system.field)), zero
    )

    def integrals() -> Iterator[Expr]:
        yield from scout.discovery.integrals

    for function in chain(trial.functions, integrals()):
        # Where the sign turns on the parameters, a second derivative at the point supplies it.
        bend = at(system.gradient(system.gradient(function)[0])[0], system.place(site.point))
        for height in (function, -function, *([bend * function] if symbols_in(bend) else [])):
            step = leading(
                trial,
                system,
                site.given,
                site.point,
                height - at(height, system.place(site.point)),
                zero,
            )
            near: tuple[Nearness, ...] = open_facts(trial, site, [system.smooth(height)])
            near += (step,) if step else ()
            yield FirstIntegral(height, (*near, Isolated()))
            yield FirstIntegral(height, (*near, speed) if speed else near)
    yield from (Reversible(0), Reversible(1))
