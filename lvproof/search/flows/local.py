"""Finds the argument for a statement about an equilibrium: here, stability and centres."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice

import sympy
from sympy import Expr

from lvproof.kernel.algebra.opaque import determinant
from lvproof.kernel.claims import Stability
from lvproof.kernel.context import Unproved
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.goals import require_tends_to
from lvproof.kernel.flows.nearby import Approach, Isolated, Nearness, Open
from lvproof.kernel.flows.solution import contradiction
from lvproof.kernel.flows.stability import (
    ByCases,
    Conclusion,
    FirstIntegral,
    Hurwitz,
    Known,
    LocalProof,
    Lyapunov,
    Reversible,
    Site,
)
from lvproof.kernel.formulas import (
    FALSE,
    Atom,
    at,
    both,
    compare,
    conjuncts,
    interior,
    negate,
    symbols_in,
)
from lvproof.kernel.spectrum import all_stable, has_costly_minors, less_squares
from lvproof.kernel.system import dot
from lvproof.search.critical import on_centre_manifold
from lvproof.search.flows import invariants, limit_sets, settling
from lvproof.search.flows.builder import Builder, shortened
from lvproof.search.flows.discovery import Discovery
from lvproof.search.flows.expressions import distinct, in_turn, independent, relations
from lvproof.search.flows.instability import instabilities
from lvproof.search.flows.nearness import (
    approach,
    leading,
    open_facts,
    smooth_near,
    spectrum_shows,
    standing_facts,
)
from lvproof.search.trial import Trial

MOST_FOR_MINORS_FIRST = 3
MAX_FUNCTIONS = 24
MAX_ATTRACTIONS = 3


def local_proof(
    trial: Trial, site: Site, conclusion: Conclusion, splits: int = 2
) -> LocalProof | None:
    finders = {"center": _centres, "unstable": instabilities, "not attracting": instabilities}
    found = finders.get(conclusion, _stabilities)(trial, site, conclusion)
    try:
        for proof in chain(known(trial, site), found):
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


def known(trial: Trial, site: Site) -> Iterator[LocalProof]:
    for citation, cited in trial.context.cited.items():
        if isinstance(cited.statement, Stability) and (
            way := approach(trial, site, site.region.sure)
        ):
            yield Known(citation, *way)
            yield Known(citation, way[0], (*way[1], *standing_facts(trial, site, [])))


def _checks(trial: Trial, site: Site, proof: LocalProof, conclusion: Conclusion) -> bool:
    try:
        proof.check(site, conclusion)
    except Unproved as failure:
        # That the linearisation settles nothing is no news to the user.
        if failure.check.goal != FALSE:
            trial.open.append(failure)
        return False
    except Rejected:
        return False
    return True


def _pruned(trial: Trial, site: Site, proof: LocalProof, conclusion: Conclusion) -> LocalProof:
    """The proof without the nearby facts that it can do without."""
    if isinstance(proof, FirstIntegral | Reversible | ByCases) or trial.clock.left < 2:
        return proof
    with trial.clock.within(share=0.5), trial.clock.allowing(4000), trial.prover.hurried():
        for step in reversed(proof.nearness):
            shorter = replace(
                proof, nearness=tuple(other for other in proof.nearness if other != step)
            )
            proof = shorter if _checks(trial, site, shorter, conclusion) else proof
    return proof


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


def _on_level_set(
    trial: Trial, site: Site, curve: Approach, needed: tuple[Open, ...]
) -> Iterator[Hurwitz]:
    """First integrals may account for all the zero eigenvalues."""
    system, place = site.system, site.system.place(site.point)
    if not trial.knows(site.given, system.true_at(system.analytic, site.point)):
        return
    matrix = system.jacobian_at(site.point)
    if has_costly_minors(matrix) or determinant(matrix) != 0:
        return
    integrals = [
        h
        for h in (*trial.functions, *Discovery(trial, {}, frozenset()).integrals)
        if system.rate(h) == 0 and smooth_near(trial, site, h)
    ]
    normals = [[at(slope, place) for slope in system.gradient(h)] for h in integrals]
    places = independent(normals)
    chosen = tuple(integrals[k] for k in places)
    shifted = less_squares(matrix, [normals[k] for k in places])
    if chosen and trial.knows(site.given, all_stable(shifted)):
        smooth = open_facts(trial, site, map(system.smooth, chosen))
        yield Hurwitz(curve, (*needed, *smooth), chosen)


def _stabilities(trial: Trial, site: Site, conclusion: Conclusion) -> Iterator[LocalProof]:
    system, found = site.system, approach(trial, site, site.region.sure)
    if found is None:
        trial.leave_note("Open: the point {} is in the closure of the region.", site.point)
        return
    curve, needed = found
    # In many symbolic dimensions the minors cost more than a function whose rate has its sign.
    if len(site.point) > MOST_FOR_MINORS_FIRST and system.parameters and not system.fixed:
        yield from _by_functions(trial, site, conclusion, curve, needed, first=True)
    yield Hurwitz(curve, needed)
    if spectrum_shows(trial, system, site.given, site.point, stable=False) and approach(
        trial, site, interior(site.region.sure, system.state)
    ):
        return
    proofs = chain(
        _on_level_set(trial, site, curve, needed),
        _by_functions(trial, site, conclusion, curve, needed),
    )
    reduced = on_centre_manifold(trial, site, conclusion)
    yield from chain(proofs, reduced) if trial.functions else chain(reduced, proofs)


def _by_functions(
    trial: Trial,
    site: Site,
    conclusion: Conclusion,
    curve: Approach,
    needed: tuple[Open, ...],
    *,
    first: bool = False,
) -> Iterator[LocalProof]:
    """With `first`, only for stability, and only by the hints and the best guess."""
    system = site.system
    if first and conclusion != "stable":
        return
    scout = Builder(
        trial,
        site.passing(site.near(standing_facts(trial, site, [])), site.region.possible),
        contradiction,
        site.point,
    )
    keep = invariants.basics if first else _near_invariants
    scout.follow(keep)
    cone, tries = _cone(scout, site), MAX_ATTRACTIONS
    for function in islice(
        _candidates(scout, site), 2 * len(trial.functions) + 2 if first else None
    ):
        if not smooth_near(trial, site, function):
            continue
        gap, loss = function - at(function, system.place(site.point)), -system.rate(function)
        near = tuple(dict.fromkeys((*needed, *standing_facts(trial, site, [function]))))
        falls = compare(loss, ">=")
        if not trial.knows(both(scout.solution.here, site.near(near)), falls):
            step = None if first else leading(trial, system, site.given, site.point, loss, cone)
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


def _centres(trial: Trial, site: Site, conclusion: Conclusion) -> Iterator[LocalProof]:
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
