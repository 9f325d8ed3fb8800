"""Tests of a list of equilibria."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from mpmath import iv

from lvproof.kernel.claims import Family
from lvproof.kernel.terms import Binary, Condition, Name, Term
from lvproof.numerics.crosscheck.evaluation import Site
from lvproof.numerics.crosscheck.intervals import Unclear, Undefined, accuracy
from lvproof.numerics.crosscheck.logic import Truth, all_true, any_true, attempt, holds, negated
from lvproof.numerics.crosscheck.newton import ROUGH_BITS, Equations
from lvproof.numerics.crosscheck.spectrum import at_rest
from lvproof.numerics.crosscheck.structure import is_affine, names_in

_STARTS_FOR_AN_INDEX = (0.7, -0.6, 3.1, 5.3, -4.2)


def entry_is_right(site: Site, family: Family, region: tuple[Condition, ...]) -> Truth:
    site = site.at(family.point)
    return all_true((at_rest(site), holds(site, *region)))


def listed_if_at_rest(site: Site, families: tuple[Family, ...]) -> Truth:
    moving = negated(attempt(partial(at_rest, site)))
    return moving or any_true((moving, *(_belongs(site, family) for family in families)))


def _belongs(site: Site, family: Family) -> Truth:
    pairs = zip(family.point, site.model.variables, strict=True)
    gaps = tuple(Binary("-", coordinate, Name(name)) for coordinate, name in pairs)
    # A counterexample may come with values for the indices, but every value has to be ruled out.
    others = {name: value for name, value in site.values.items() if name not in family.indices}
    site = _with_forced_indices(Site(site.model, others), family, gaps)
    matches = _matches(site, family, gaps)
    if matches is not None:
        return matches
    found = any(_matches(guess, family, gaps) for guess in _solved_sites(site, family, gaps))
    return True if found else None


def _matches(site: Site, family: Family, gaps: tuple[Term, ...]) -> Truth:
    """An index without a value leaves open whatever depends on it."""
    applies = True if family.condition is None else holds(site, family.condition)
    return all_true((applies, *(attempt(partial(_vanishes, site, gap)) for gap in gaps)))


def _vanishes(site: Site, gap: Term) -> bool:
    return site.is_zero(site.value(gap))


def _with_forced_indices(site: Site, family: Family, gaps: tuple[Term, ...]) -> Site:
    """Give each index the only value it can have, where a coordinate is affine in it."""
    for gap in gaps * len(family.indices):
        missing = list(names_in(gap, site.model) - site.values.keys())
        if len(missing) == 1 and is_affine(gap, missing[0], site.model):
            with suppress(Undefined, Unclear):
                at_zero, at_one = (site.extended({missing[0]: iv.mpf(n)}) for n in (0, 1))
                slope = at_one.value(gap) - at_zero.value(gap)
                if not at_one.is_zero(slope):
                    site = at_one.extended({missing[0]: -at_zero.value(gap) / slope})
    return site


def _solved_sites(site: Site, family: Family, gaps: tuple[Term, ...]) -> Iterator[Site]:
    unknowns = tuple(index for index in family.indices if index not in site.values)
    equations = Equations(site.model, gaps, unknowns)
    for start in _STARTS_FOR_AN_INDEX if unknowns else ():
        rough = equations.solve(site.values, [start] * len(unknowns), ROUGH_BITS)
        if rough is not None:
            with suppress(Unclear):
                yield site.extended(equations.enclosure(site.values, rough, accuracy() - 32))
