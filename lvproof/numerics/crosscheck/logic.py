"""Three-valued truth: None stands for what the numbers leave open."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from lvproof.kernel.terms import (
    Comparison,
    Condition,
    Conjunction,
    Disjunction,
    Implication,
    Negation,
)
from lvproof.numerics.crosscheck.evaluation import Site
from lvproof.numerics.crosscheck.intervals import Interval, Unclear, Undefined
from lvproof.numerics.crosscheck.structure import SIGNS, Atom, links

Truth = bool | None


def negated(truth: Truth) -> Truth:
    return None if truth is None else not truth


def all_true(truths: Iterable[Truth]) -> Truth:
    result: Truth = True
    for truth in truths:
        if truth is False:
            return False
        if truth is None:
            result = None
    return result


def any_true(truths: Iterable[Truth]) -> Truth:
    return negated(all_true(map(negated, truths)))


def attempt(test: Callable[[], Truth]) -> Truth:
    """The result of the test. As in the language, what is undefined is false."""
    try:
        return test()
    except Undefined:
        return False
    except Unclear:
        return None


def combine(condition: Condition, judge: Callable[[Atom], Truth]) -> Truth:
    """The truth of a condition, given that of each comparison in it."""
    match condition:
        case Comparison():
            return all_true(map(judge, links(condition)))
        case Negation(operand):
            return negated(combine(operand, judge))
        case Conjunction(parts):
            return all_true(combine(part, judge) for part in parts)
        case Disjunction(parts):
            return any_true(combine(part, judge) for part in parts)
        case Implication(premise, conclusion):
            return combine(Disjunction((Negation(premise), conclusion)), judge)


def atom_holds(site: Site, atom: Atom) -> Truth:
    return attempt(lambda: site.sign(site.value(atom.gap)) in SIGNS[atom.relation])


def holds(site: Site, *conditions: Condition) -> Truth:
    return combine(Conjunction(conditions), partial(atom_holds, site))


def holds_all_around(site: Site, *conditions: Condition) -> Truth:
    """The truth of the conditions throughout a neighbourhood, where continuity settles it."""

    def judge(atom: Atom) -> Truth:
        try:
            sign = site.sign(site.value(atom.gap))
        except (Undefined, Unclear):
            return None
        return sign in SIGNS[atom.relation] if sign and not site.kinked else None

    return combine(Conjunction(conditions), judge)


def all_zero(site: Site, values: Iterable[Interval]) -> Truth:
    return all_true(attempt(partial(site.is_zero, value)) for value in values)
