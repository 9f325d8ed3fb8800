"""Finds arguments for stability, instability and centres."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice

import sympy
from sympy import Expr

from lvproof.kernel.context import Unproved
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.goals import require_tends_to
from lvproof.kernel.flows.invariance import Rest
from lvproof.kernel.flows.nearby import Isolated, Nearness
from lvproof.kernel.flows.solution import contradiction
from lvproof.kernel.flows.stability import (
    ByCases,
    Chetaev,
    Conclusion,
    FirstIntegral,
    Hurwitz,
    LocalProof,
    Lyapunov,
    Repelled,
    Reversible,
    Site,
)
from lvproof.kernel.formulas import (
    FALSE,
    Atom,
    Formula,
    all_of,
    at,
    atoms,
    both,
    compare,
    conjuncts,
    interior,
    negate,
    symbols_in,
)
from lvproof.kernel.spectrum import all_stable, has_costly_minors, some_unstable
from lvproof.search.flows import invariants, limit_sets, strategies
from lvproof.search.flows.builder import Builder, shortened
from lvproof.search.flows.expressions import distinct, factors
from lvproof.search.flows.nearness import approach, leading, open_facts, signs_of
from lvproof.search.trial import Trial

MAX_FUNCTIONS = 24
MAX_ATTRACTIONS = 3


def local_proof(
    trial: Trial, site: Site, conclusion: Conclusion, splits: int = 2
) -> LocalProof | None:
    finders = {"center": _centres, "unstable": _instabilities, "not attracting": _instabilities}
    try:
        for proof in finders.get(conclusion, _stabilities)(trial, site, conclusion):
            if _checks(trial, site, proof, conclusion):
                return _pruned(trial, site, proof, conclusion)
    except Unproved as failure:
        trial.open.append(failure)
    weak = (
        compare(p.left, "=", p.right)
        for p in conjuncts(site.given)
        if isinstance(p, Atom) and p.relation in ("<=", ">=")
    )
    for edge in weak if splits else ():
        if trial.knows(site.given, edge) or trial.knows(site.given, negate(edge)):
            continue
        cases = (replace(site, given=both(site.given, case)) for case in (negate(edge), edge))
        if (first := local_proof(trial, next(cases), conclusion, splits - 1)) is not None:
            second = local_proof(trial, next(cases), conclusion, splits - 1)
            return None if second is None else ByCases(edge, second, first)
        break
    return None


def _checks(trial: Trial, site: Site, proof: LocalProof, conclusion: Conclusion) -> bool:
    try:
        proof.check(site, conclusion)
    except Unproved as failure:
        # That the linearisation settles nothing is no news to the user.
        if failure.goal != FALSE:
            trial.open.append(failure)
        return False
    except Rejected:
        return False
    return True


def _pruned(trial: Trial, site: Site, proof: LocalProof, conclusion: Conclusion) -> LocalProof:
    """The proof without the nearby facts that it can do without."""
    if isinstance(proof, Reversible | ByCases) or trial.clock.left < 2:
        return proof
    with trial.clock.within(4, share=0.5), trial.prover.hurried():
        for step in reversed(proof.nearness):
            shorter = replace(
                proof, nearness=tuple(other for other in proof.nearness if other != step)
            )
            proof = shorter if _checks(trial, site, shorter, conclusion) else proof
    return proof


def _spectrum_shows(trial: Trial, site: Site, *, stable: bool) -> bool:
    """Whether the linearisation settles it that way for some of the parameters."""
    system = site.system
    if not trial.knows(site.given, system.true_at(system.analytic, site.point)):
        return False
    matrix = system.jacobian_at(site.point)
    if stable and has_costly_minors(matrix):
        return False
    return trial.knows(site.given, all_stable(matrix) if stable else some_unstable(matrix))


def _standing_facts(trial: Trial, site: Site, functions: list[Expr]) -> tuple[Nearness, ...]:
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


def _cone(builder: Builder, site: Site) -> tuple[int, ...]:
    shifts = (x - p for x, p in zip(site.system.variables, site.point, strict=True))
    return tuple(
        next((side for side in (1, -1) if builder.knows(compare(side * shift, ">="))), 0)
        for shift in shifts
    )


def _near_invariants(builder: Builder) -> None:
    invariants.basics(builder)
    invariants.keep_sides(builder)


def _candidates(builder: Builder, site: Site) -> Iterator[Expr]:
    hints, discovery = builder.trial.functions, builder.discovery
    yield from (side * hint for hint in hints for side in (1, -1))
    yield from islice(discovery.lyapunov(site.point), MAX_FUNCTIONS)
    yield from (side * h for h in discovery.integrals for side in (1, -1))
    conserved = distinct([*hints, *discovery.integrals])
    if len(conserved) > 1:
        yield sympy.Add(*((h - builder.at(h, site.point)) ** 2 for h in conserved))


def _stabilities(trial: Trial, site: Site, conclusion: Conclusion) -> Iterator[LocalProof]:
    system, found = site.system, approach(trial, site, site.region.sure)
    if found is None:
        trial.leave_note("Open: the point {} is in the closure of the region.", site.point)
        return
    curve, needed = found
    yield Hurwitz(curve, needed)
    if _spectrum_shows(trial, site, stable=False) and approach(
        trial, site, interior(site.region.sure, system.state)
    ):
        return
    scout = Builder(
        trial,
        site.passing(site.near(_standing_facts(trial, site, [])), site.region.possible),
        contradiction,
        site.point,
    )
    scout.follow(_near_invariants)
    cone, tries = _cone(scout, site), MAX_ATTRACTIONS
    for function in _candidates(scout, site):
        if not trial.knows(site.given, system.true_at(system.smooth(function), site.point)):
            continue
        gap, loss = function - at(function, system.place(site.point)), -system.rate(function)
        near = tuple(dict.fromkeys((*needed, *_standing_facts(trial, site, [function]))))
        if step := leading(trial, system, site.given, site.point, loss, cone):
            near += (step,)
        if not trial.knows(both(scout.solution.here, site.near(near)), compare(loss, ">=")):
            continue
        if step := leading(trial, system, site.given, site.point, gap, cone):
            near += (step,)
        proof = Lyapunov(function, curve, near, ())
        passing, goal = (
            site.passing(site.near(near), site.region.possible),
            partial(proof.require_minimum, site.point),
        )
        if (script := Builder(trial, passing, goal, site.point).follow(_near_invariants)) is None:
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
            strategies.narrow(builder)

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


def _escape_sets(
    trial: Trial, site: Site, conclusion: Conclusion
) -> Iterator[tuple[Formula, Expr]]:
    """Starts that may leave, each with the function that should then grow."""
    system = site.system
    shifts = [x - p for x, p in zip(system.variables, site.point, strict=True)]
    hints = [
        h - at(h, system.place(site.point))
        for h in trial.functions
        if trial.knows(site.given, system.true_at(system.smooth(h), site.point))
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


def _instabilities(trial: Trial, site: Site, conclusion: Conclusion) -> Iterator[LocalProof]:
    system = site.system
    if _spectrum_shows(trial, site, stable=True):
        return
    if (found := approach(trial, site, interior(site.region.sure, system.state))) is not None:
        yield Repelled(*found)
        yield Repelled(*found, counted=True)
    for starts, function in _escape_sets(trial, site, conclusion):
        if (found := approach(trial, site, both(starts, site.region.sure))) is None:
            continue
        curve, near = (
            found[0],
            tuple(
                dict.fromkeys(
                    (*found[1], *_standing_facts(trial, site, [*trial.functions, function]))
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
        with trial.clock.within(2 * trial.prover.patience):
            script = Builder(trial, solution, contradiction, site.point).follow(escape)
        if script is not None:
            yield replace(proof, script=shortened(trial, solution, script, contradiction))


def _centres(trial: Trial, site: Site, conclusion: Conclusion) -> Iterator[LocalProof]:
    system, zero = site.system, (0, 0)
    scout = Builder(
        trial,
        site.passing(site.near(_standing_facts(trial, site, [])), site.region.possible),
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
