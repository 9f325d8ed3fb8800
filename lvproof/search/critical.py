"""Finds the flow on the centre manifold, where the linearisation does not decide stability."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from sympy import Expr

from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import determinant, tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.nearby import Approach
from lvproof.kernel.flows.stability import Conclusion, LocalProof, Site
from lvproof.kernel.formulas import FALSE, Atom, Formula, both, compare, conjuncts, interior
from lvproof.kernel.proving import site_of
from lvproof.kernel.refuting import Opposite, Refuted, contrary
from lvproof.kernel.spectrum import has_costly_minors
from lvproof.kernel.system import dot
from lvproof.kernel.thresholds.critical import HIGHEST_ORDER, SlowMode, WeakFocus
from lvproof.kernel.thresholds.reduction import Oscillating, Steady, frequency
from lvproof.kernel.thresholds.resolvent import ZERO, Resolvent
from lvproof.kernel.thresholds.unfolding import Expansion
from lvproof.search.algebraic import values
from lvproof.search.arithmetic.points import find_point
from lvproof.search.flows import invariants
from lvproof.search.flows.builder import Builder, shortened
from lvproof.search.flows.nearby.nearness import approach, standing_facts
from lvproof.search.reductions import pivot_of, solved_parameters, square_of
from lvproof.search.trial import Trial

MOST_FOR_EDGES = 3


def on_centre_manifold(trial: Trial, site: Site, conclusion: Conclusion) -> Iterator[LocalProof]:
    system, given = site.system, site.given
    attracts = conclusion in ("stable", "asymptotically stable")
    if not trial.knows(given, system.true_at(system.analytic, site.point)):
        return
    with suppress(Rejected):
        solved = solved_parameters(trial, given)
        field = Expansion(system, system.field, site.point, solved)
        if trial.knows(given, compare(determinant(field.jacobian), "=")):
            sketch = SlowMode(Approach(), solved=tuple(solved.items()))
            yield from _slow_modes(trial, site, field, sketch, attracts=attracts)
        elif not has_costly_minors(field.jacobian) and (square := square_of(trial, given, field)):
            root = frequency(square)
            residue, region = field.resolvent.determinant(root), site.region.sure
            if trial.knows(given, both(compare(residue.real, "="), compare(residue.odd, "="))) and (
                way := approach(trial, site, region if attracts else interior(region, system.state))
            ):
                pivot = pivot_of(trial, given, field, root)
                yield WeakFocus(way[0], square, way[1], pivot, tuple(solved.items()))


def counterexamples(trial: Trial, statement: claims.Stability) -> Iterator[Refuted]:
    """Parameters at which the first coefficient that is not 0 has the wrong sign."""
    system, conclusion = trial.system, contrary(statement)
    for case in _wrong_signs(trial, statement, attracts=conclusion == "stable"):
        if trial.knows(case, FALSE) or not (
            point := find_point(case, system.parameters, trial.prover)
        ):
            continue
        with suppress(Rejected):
            fixed = trial.fixing({name: point[name] for name in system.parameters})
            site = site_of(fixed.context, fixed.system, statement)
            for proof in on_centre_manifold(fixed, site, conclusion):
                yield Refuted(values(point, system.parameters), Opposite(proof))


def _wrong_signs(trial: Trial, statement: claims.Stability, *, attracts: bool) -> Iterator[Formula]:
    system = trial.system
    point, truth = system.equilibrium(statement.point)
    given = both(system.assumptions.sure, truth.sure, system.true_at(system.analytic, point))
    if len(point) > MOST_FOR_EDGES or not system.parameters or trial.knows(given, FALSE):
        return
    *_, last = quantities = Resolvent(system.jacobian_at(point)).characteristic
    with suppress(Rejected):
        if not trial.knows(case := both(given, compare(last, "=")), FALSE):
            field = Expansion(system, system.field, point, solved_parameters(trial, case))
            reduced = Steady(field, ZERO, pivot_of(trial, case, field, ZERO))
            for order, leading in zip(range(2, 6), reduced.series(), strict=False):
                yield both(case, compare(leading, "<" if attracts else ">" if order % 2 else "!="))
                if trial.knows(case := both(case, compare(leading, "=")), FALSE):
                    break
    with suppress(Rejected):
        neutral = (
            both(given, compare(quantities[1], "="), compare(last, ">"))
            if len(point) == 2
            else FALSE
        )
        if not trial.knows(neutral, FALSE):
            field = Expansion(system, system.field, point, solved_parameters(trial, neutral))
            root = frequency(square_of(trial, neutral, field))
            first = Oscillating(field, root, pivot_of(trial, neutral, field, root)).lyapunov
            yield both(neutral, compare(first, "<" if attracts else ">"))


def _slow_modes(
    trial: Trial, site: Site, field: Expansion, sketch: SlowMode, *, attracts: bool
) -> Iterator[SlowMode]:
    pivot = pivot_of(trial, site.given, field, ZERO)
    if field.resolvent.characteristic[-2] == 0:
        return
    reduced = Steady(field, ZERO, pivot)
    for order, leading in zip(range(2, _highest_order(site) + 1), reduced.series(), strict=False):
        trial.clock.check(len(site.point) ** order / 10)
        if not trial.knows(site.given, compare(leading, "=")):
            sketch = replace(sketch, order=order, pivot=pivot)
            finder = _attracting if attracts else _repelling
            yield from finder(trial, site, reduced, leading, sketch)
            return


def _highest_order(site: Site) -> int:
    """On a curve of equilibria every coefficient is 0, and with many variables they cost much."""
    return HIGHEST_ORDER if len(site.point) <= 2 else 5 if len(site.point) == 3 else 3


def _repelling(
    trial: Trial, site: Site, reduced: Steady, leading: Expr, sketch: SlowMode
) -> Iterator[SlowMode]:
    shifts = (x - p for x, p in site.system.place(site.point).items())
    u = dot((entry.real for entry in reduced.left), shifts)
    for side in (1, -1):
        if trial.knows(site.given, compare(side ** (sketch.order + 1) * leading, ">")) and (
            way := approach(trial, site, both(site.region.sure, compare(side * u, ">")))
        ):
            yield replace(sketch, approach=way[0], nearness=way[1])
    along = tuple(tidy(leading * entry.real) for entry in reduced.right)
    yield replace(sketch, approach=Approach((along,)), nearness=standing_facts(trial, site, []))


def _attracting(
    trial: Trial, site: Site, reduced: Steady, leading: Expr, sketch: SlowMode
) -> Iterator[SlowMode]:
    system, there = site.system, reduced.unfolding.there
    if (way := approach(trial, site, site.region.sure)) is None:
        return
    sketch = replace(sketch, approach=way[0], nearness=way[1])
    if sketch.order % 2:
        yield sketch
        return
    near = tuple(dict.fromkeys((*way[1], *standing_facts(trial, site, []))))
    passing = site.passing(site.near(near), site.region.possible)
    for part in conjuncts(site.region.possible):
        if isinstance(part, Atom) and part.relation[0] in "<>":
            wall = part.difference if "<" in part.relation else -part.difference
            rise = dot(map(there, system.gradient(wall)), (entry.real for entry in reduced.right))
            if trial.knows(
                site.given, both(compare(there(wall), "="), compare(leading * rise, ">"))
            ):
                rule = replace(sketch, nearness=near, wall=wall)
                script = Builder(trial, passing, rule.goal, site.point).follow(invariants.basics)
                if script is not None:
                    yield replace(rule, script=shortened(trial, passing, script, rule.goal))
