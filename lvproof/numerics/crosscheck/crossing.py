"""Whether the flow carries a solution out of a set at a given state."""

from __future__ import annotations

from functools import partial

from lvproof.kernel.terms import Condition, Conjunction, Rate, Term
from lvproof.numerics.crosscheck.evaluation import Site
from lvproof.numerics.crosscheck.intervals import Unclear, Undefined
from lvproof.numerics.crosscheck.logic import Truth, all_true, any_true, combine, holds, negated
from lvproof.numerics.crosscheck.structure import SIGNS, Atom

HIGHEST_DERIVATIVE = 3


def stays_inside(
    site: Site, start: Condition, target: Condition, constraint: tuple[Condition, ...]
) -> Truth:
    """False if a solution through here, begun in `start` now or an instant ago, fails `target`.

    True says only that the first few derivatives show no such thing.
    """
    try:
        site.field()
    except Undefined:
        return None
    # At a kink of the field a solution need not be unique, nor go on at all.
    smooth = not site.kinked
    allowed, inside = holds(site, *constraint), holds(site, target)
    if allowed is None or inside is None:
        return None
    begun = holds(site, start)
    if not begun and smooth:
        begun = any_true((begun, _an_instant_away(site, -1, start, *constraint)))
    if not (allowed and begun):
        return True
    if not inside:
        return False
    if not smooth:
        return None
    leaves = negated(_an_instant_away(site, 1, target))
    return not all_true((leaves, _an_instant_away(site, 1, *constraint)))


def _an_instant_away(site: Site, sense: int, *conditions: Condition) -> Truth:
    """The truth of the conditions just after now, or with `sense` -1 just before."""
    return combine(Conjunction(conditions), partial(_atom_an_instant_away, site, sense))


def _atom_an_instant_away(site: Site, sense: int, atom: Atom) -> Truth:
    # The first derivative that is not zero gives the sign. Its own site tells of its own kinks.
    own = Site(site.model, site.values)
    term: Term = atom.gap
    for order in range(HIGHEST_DERIVATIVE + 1):
        try:
            sign = own.sign(own.value(term))
        except (Undefined, Unclear):
            return None
        if own.kinked:
            return None
        if sign:
            return sign * sense**order in SIGNS[atom.relation]
        term = Rate(term)
    return None
