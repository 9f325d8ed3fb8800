"""A minimum, found one variable at a time from the sign of each partial derivative."""

from __future__ import annotations

from sympy import Expr, Symbol

from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.phrases import joined, say, sentence
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.formulas import (
    Formula,
    all_of,
    at,
    both,
    compare,
    conjuncts,
    substitute,
    symbols_in,
)
from lvproof.kernel.system import partial
from lvproof.kernel.terms import Abbreviation, Relation, Term
from lvproof.language.sentences import Sentence
from lvproof.language.walking import subterms


def by_slopes(setting: Setting, known: Formula, gap: Term, relation: Relation) -> list[Sentence]:
    """Empty unless the gap is a sum of functions of one variable, each least at a stated value."""
    system, naming = setting.system, setting.naming
    value = system.meaning.value(gap).expression
    arguments = (
        a for part in subterms(gap) if isinstance(part, Abbreviation) for a in part.arguments
    )
    places = [
        p for p in map(naming.kept, arguments) if system.is_constant(setting.notation.value(p))
    ]
    # On a box, so that the way to the minimum stays inside.
    box = both(setting.plain(known), *(p for p in conjuncts(known) if system.is_constant(p)))
    lowest: dict[Symbol, Expr] = {}
    slopes = {x: slope for x in system.variables if (slope := tidy(partial(value, x))) != 0}
    for x, slope in slopes.items():
        if symbols_in(slope) & system.state == {x}:
            found = (
                p for p in places if _turns_at(setting, box, slope, x, setting.notation.value(p))
            )
            if (place := next(found, None)) is not None:
                lowest[x] = place
    bottom = at(value, {x: setting.notation.value(p) for x, p in lowest.items()})
    if (
        ">" not in relation
        or len(lowest) < len(slopes)
        or not setting.follows(box, compare(bottom, "="))
    ):
        return []
    told = (
        say(
            "by {} is {}, which {} the sign of {}",
            setting.term(x),
            setting.term(naming.plainest(slopes[x])),
            "increases through 0, and so has"
            if _rises_through(setting, box, slopes[x], x, setting.notation.value(p))
            else "has",
            setting.term(x - p),
        )
        for x, p in lowest.items()
    )
    there = setting.notation.condition(all_of(compare(x, "=", p) for x, p in lowest.items()))
    return [
        sentence("The derivative of {} {}.", gap, joined(told, "; that ")),
        sentence("So it is least just where {}, and there it is 0.", there),
    ]


def _turns_at(setting: Setting, box: Formula, slope: Expr, x: Symbol, place: Expr) -> bool:
    sides: tuple[Relation, ...] = ("<", ">")
    inside = setting.follows(box, substitute(box, {x: place}))
    return inside and (
        _rises_through(setting, box, slope, x, place)
        or all(
            setting.follows(both(box, compare(x, r, place)), compare(slope, r), patiently=True)
            for r in sides
        )
    )


def _rises_through(setting: Setting, box: Formula, slope: Expr, x: Symbol, place: Expr) -> bool:
    """Whether it plainly increases, and is 0 at the place."""
    bends = setting.naming.by_state(partial(slope, x))
    is_smooth = setting.follows(box, setting.system.smooth(slope))
    return (
        is_smooth
        and bool(bends)
        and all(setting.follows(box, compare(c * rest, ">")) for rest, c in bends.items())
        and setting.follows(box, compare(at(slope, {x: place}), "="))
    )
