"""Solves a system of equations forwards and by cases, as one would on paper."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import sympy
from sympy import Expr, Symbol

from lvproof.exposition.algebra.conditions import balanced
from lvproof.exposition.algebra.signs import signed
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.naming import factors_of
from lvproof.exposition.wording.notation import ZERO
from lvproof.exposition.wording.phrases import (
    NOTHING,
    joined,
    number,
    optional,
    say,
    sentence,
    series,
)
from lvproof.kernel import claims, terms
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.equilibria import Entry, entries
from lvproof.kernel.formulas import (
    FALSE,
    Atom,
    Formula,
    all_of,
    any_of,
    at,
    both,
    coincide,
    compare,
    conjuncts,
    negate,
    symbols_in,
)
from lvproof.kernel.system import Vector, partial
from lvproof.kernel.terms import Relation, Term
from lvproof.language.sentences import Coordinates, Sentence
from lvproof.search.flows.expressions import reduced

_MOST_CASES = 10


@dataclass(frozen=True)
class Case:
    """`known` has the hypotheses, `supposed` and `values`. If `is_common`, further cases follow.

    Each of `found` has a variable whose rate is 0, another and the value that this gives it, and
    the assumptions that it takes."""

    known: Formula
    supposed: tuple[Formula, ...]
    values: dict[Symbol, Expr]
    unsolved: tuple[Symbol, ...]
    found: tuple[tuple[Symbol, Symbol, Expr, tuple[Formula, ...]], ...] = ()
    impossible: Symbol | None = None
    is_common: bool = False

    def giving(self, x: Symbol, value: Expr) -> Case:
        values = {other: tidy(at(own, {x: value})) for other, own in self.values.items()}
        return replace(
            self, values=values | {x: value}, known=both(self.known, compare(x, "=", value))
        )


def _live(setting: Setting, case: Case, x: Symbol) -> list[Expr] | None:
    """The factors of a rate that may vanish, or None if it is 0 already."""
    rate = reduced(setting.system.rate(x), case.values)
    if rate == 0 or setting.is_evident(case.known, compare(rate, "=")):
        return None
    above = (base for base, power in factors_of(rate)[1].items() if power > 0)
    return [base for base in above if not setting.follows(case.known, compare(base, "!="))]


def _solved(setting: Setting, case: Case, factor: Expr) -> tuple[Symbol, Expr] | None:
    options = []
    for x in reversed([x for x in setting.system.variables if x in symbols_in(factor)]):
        slope = tidy(partial(factor, x))
        if x not in symbols_in(slope) and setting.follows(
            both(case.known, compare(factor, "=")), compare(slope, "!=")
        ):
            options.append((not setting.system.is_constant(slope), x, tidy(x - factor / slope)))
    return min(options, key=lambda option: option[0])[1:] if options else None


def _families(setting: Setting) -> Iterator[tuple[Symbol, Term, Expr]]:
    """What a listed family makes of each other variable, with its indices read as variables."""
    system = setting.system
    for family in getattr(setting.block.claim.statement, "families", ()):
        pairs = list(zip(system.variables, family.point, strict=True))
        places = {
            c.name: x for x, c in pairs if isinstance(c, terms.Name) and c.name in family.indices
        }
        for x, coordinate in pairs if places and len(places) == len(family.indices) else ():
            renamed = _renamed(coordinate, {name: own.name for name, own in places.items()})
            yield x, renamed, system.meaning.value(renamed).expression


def _renamed(item: Any, names: dict[str, str]) -> Any:
    if isinstance(item, terms.Name):
        return terms.Name(names.get(item.name, item.name))
    if isinstance(item, tuple):
        return tuple(_renamed(part, names) for part in item)
    if not isinstance(item, Term):
        return item
    return replace(item, **{f.name: _renamed(getattr(item, f.name), names) for f in fields(item)})


def _is_listed(setting: Setting, x: Symbol, value: Expr) -> Term | None:
    return next((t for y, t, own in _families(setting) if y == x and tidy(own - value) == 0), None)


def isolated_equilibria(setting: Setting, known: Formula) -> list[Vector] | None:
    """Those that satisfy what is known, if solving finds them all."""
    variables, points = setting.system.variables, []
    for case in cases(setting, Case(known, (), {}, variables)):
        if case.is_common or case.impossible is not None or setting.follows(case.known, FALSE):
            continue
        if case.unsolved or len(case.values) < len(variables):
            return None
        points.append(tuple(setting.naming.plainest(case.values[x]) for x in variables))
    return points


def cases(setting: Setting, case: Case) -> Iterator[Case]:
    state = setting.system.state
    live = {x: own for x in case.unsolved if (own := _live(setting, case, x)) is not None}
    case = replace(case, unsolved=tuple(live))
    if (absurd := next((x for x, found in live.items() if not found), None)) is not None:
        yield replace(case, impossible=absurd)
        return
    single = sorted(
        (x for x in live if len(live[x]) == 1), key=lambda x: len(symbols_in(live[x][0]) & state)
    )
    choices = [
        f for found in live.values() if len(found) > 1 for f in found if symbols_in(f) & state
    ]
    direct = [x for x in single if len(symbols_in(live[x][0]) & state) == 1 or not choices]
    steps = [(x, *solved) for x in direct if (solved := _solved(setting, case, live[x][0]))]
    if steps:
        step = min(
            steps,
            key=lambda s: (
                not _is_listed(setting, *s[1:]),
                not setting.system.is_constant(sympy.denom(s[2])),
            ),
        )
        found = (*case.found, (*step, _needs(setting, case, *step)))
        yield from cases(setting, replace(case.giving(*step[1:]), found=found))
        return
    for factor in sorted(choices, key=lambda f: (not f.is_Symbol, len(symbols_in(f) & state))):
        if solved := _solved(setting, case, factor):
            if case.found:
                yield replace(case, is_common=True)
                case = replace(case, found=())
            x, value = solved[0], setting.naming.short(solved[1])
            zero = replace(case.giving(*solved), supposed=(*case.supposed, compare(x, "=", value)))
            yield from cases(setting, zero)
            supposed = (*case.supposed, compare(x, "!=", value))
            yield from cases(
                setting,
                replace(case, known=both(case.known, compare(factor, "!=")), supposed=supposed),
            )
            return
    yield case


def _needs(setting: Setting, case: Case, by: Symbol, x: Symbol, value: Expr) -> tuple[Formula, ...]:
    """The author's assumptions that let us divide the rate by what multiplies x − value."""
    divisor = tidy(reduced(setting.system.rate(by), case.values) / (x - value))
    written, given = setting.notation.vocabulary.comparisons, setting.system.assumptions.possible
    found = []
    for base, power in factors_of(divisor)[1].items():
        if power > 0 and base.is_Add and setting.system.is_constant(base):
            goal = compare(base, "!=")
            found += setting.sources(given, goal) if setting.follows(given, goal) else []
    return tuple(part for part in dict.fromkeys(found) if part in written)


def _deductions(setting: Setting, at_rest: Formula, case: Case) -> Sentence:
    def given(by: Symbol, x: Symbol, value: Expr, needs: tuple[Formula, ...]) -> Sentence:
        vanishes = setting.chain(at_rest, terms.Rate(terms.Name(str(by))), ("=", ZERO))
        shown = _is_listed(setting, x, value) or setting.naming.plainest(value)
        why = optional(" (as {})", setting.formula(at_rest, all_of(needs)))
        return say("{} gives {}{}", vanishes, setting.chain(at_rest, x, ("=", shown)), why)

    return series(given(*found) for found in case.found)


def _ending(setting: Setting, case: Case, at_rest: Formula, region: Formula) -> Sentence:
    system, naming = setting.system, setting.naming
    if case.is_common:
        return NOTHING
    if (x := case.impossible) is not None:
        rate = reduced(system.rate(x), case.values)
        signs: tuple[Relation, ...] = (">", "<")
        found = (r for r in signs if setting.follows(case.known, compare(rate, r), patiently=True))
        relation = setting.sign(case.known, rate) or next(found, "!=")
        solved = all_of(compare(y, "=", value) for _, y, value, _ in case.found)
        return say(
            "{}, so there is no solution",
            signed(
                setting.quiet_about(solved),
                case.known,
                rate,
                relation,
                terms.Rate(terms.Name(x.name)),
            ),
        )
    if case.unsolved:
        live = (sympy.Mul(*(_live(setting, case, x) or ())) for x in case.unsolved)
        left = all_of(balanced(setting, naming.monic(e), "=") for e in live)
        still = (
            setting.chain(at_rest, terms.Rate(terms.Name(x.name)), ("=", ZERO))
            for x in case.unsolved
        )
        verb = number(len(case.unsolved), "comes", "come")
        remains = say("{} then {} to {}", series(still), verb, setting.formula(at_rest, left))
        here = both(at_rest, case.known)
        places = {p: system.is_at(tuple(map(setting.notation.value, p))) for p in _listed(setting)}
        possible = [
            p for p, there in places.items() if not setting.follows(both(here, there), FALSE)
        ]
        if possible and setting.follows(here, any_of(places[p] for p in possible), patiently=True):
            return say(
                "{}, which leaves {}", remains, series(map(setting.notation.written, possible))
            )
        return remains
    point = tuple(naming.plainest(case.values.get(x, x)) for x in system.variables)
    same = (
        p
        for p in _listed(setting)
        if setting.is_evident(
            case.known, coincide(*(map(setting.notation.value, q) for q in (p, point)))
        )
    )
    shown = setting.notation.written(next(same, point))
    equal = both(system.assumptions.possible, *(compare(x, "=", v) for x, v in case.values.items()))
    if setting.follows(both(equal, region), FALSE):
        return say("the point {} lies outside the region", shown)
    return say("this is {}", shown)


def _listed(setting: Setting) -> list[Vector]:
    families = getattr(setting.block.claim.statement, "families", ())
    return [setting.naming.point(family.point) for family in families if not family.indices]


def _told(setting: Setting, given: Formula, region: Formula, case: Case) -> Sentence:
    fixed = {p.left for p in case.supposed if isinstance(p, Atom) and p.relation == "="}
    supposed = all_of(
        p
        for p in case.supposed
        if isinstance(p, Atom) and (p.relation == "=" or p.left not in fixed)
    )
    meant = (
        Atom(p.left, p.relation, setting.notation.value(p.right))
        for p in case.supposed
        if isinstance(p, Atom)
    )
    at_rest = both(given, setting.system.at_rest, *meant)
    deductions, ending = (
        _deductions(setting, at_rest, case),
        _ending(setting, case, at_rest, region),
    )
    if not case.supposed:
        return sentence("Then {}.", joined([deductions, ending], "; "))
    if not deductions.text:
        return sentence("If {}, {}.", setting.notation.condition(supposed), ending)
    return sentence(
        "If {}, then {}.", setting.notation.condition(supposed), joined([deductions, ending], "; ")
    )


def equilibria(setting: Setting, statement: claims.Equilibria) -> list[Sentence]:
    system = setting.system
    region, given = (
        system.region.possible,
        both(system.assumptions.possible, system.region.possible, system.exists),
    )
    found = [case for start in _starts(setting, given) for case in cases(setting, start)]
    if len(found) > _MOST_CASES:
        said = [
            sentence(
                "Set each right-hand side to 0, and take in turn each choice of a vanishing "
                "factor in each. Solving these systems gives no other state of the region.",
                by="computation",
            )
        ]
    else:
        said = [sentence("Set each right-hand side to 0.")]
        said += [_told(setting, given, region, case) for case in found]
    return [*said, *_conversely(setting, statement)]


def only_equilibrium(setting: Setting, known: Formula) -> list[Sentence]:
    """Why no equilibrium but the statement's point satisfies what is known. That must be so."""
    start = Case(known, (), {}, setting.system.variables)
    said = sentence("At an equilibrium each rate is 0.")
    for reference, cited in setting.applicable(known, claims.Equilibria):
        region = cited.formula(cited.system.region.sure)
        if families := getattr(cited.statement, "families", ()):
            if setting.follows(known, region) and not any(family.indices for family in families):
                return [sentence("By {}, no other equilibrium is left.", reference)]
            continue
        edge = setting.sharpened(known, negate(region))
        if (
            isinstance(edge, Atom)
            and edge.relation == "="
            and (solved := _solved(setting, start, edge.difference))
        ):
            said = sentence(
                "By {}, each equilibrium here has {}.", reference, setting.notation.condition(edge)
            )
            start = start.giving(*solved)
            break
    found = list(cases(setting, start))
    if len(found) > _MOST_CASES:
        return [sentence("No other equilibrium is left, by exact computation.", by="computation")]
    return [said, *(_told(setting, start.known, known, case) for case in found)]


def _starts(setting: Setting, given: Formula) -> Iterator[Case]:
    """The region may fix some variables, or offer a choice of one that is 0."""
    system = setting.system
    case = Case(given, (), {}, system.variables)
    for part in conjuncts(system.region.possible):
        if isinstance(part, Atom) and part.relation == "=":
            factors = [
                f
                for f in factors_of(at(part.difference, case.values))[1]
                if not system.is_constant(f)
            ]
            options = [found for f in factors if (found := _solved(setting, case, f))]
            if len(options) == len(factors) == 1:
                case = case.giving(*options[0])
            elif len(options) == len(factors) > 1:
                yield from (
                    replace(case.giving(x, v), supposed=(compare(x, "=", v),)) for x, v in options
                )
                return
    yield case


def _conversely(setting: Setting, statement: claims.Equilibria) -> Iterator[Sentence]:
    """Why each condition of the list is the right one."""
    system, given = setting.system, setting.system.assumptions.possible
    for family, entry in zip(statement.families, entries(system, statement), strict=True):
        if family.condition is None:
            continue
        known, shown = both(given, entry.has_point.sure), Coordinates(family.point)
        is_exact = setting.follows(
            both(known, system.true_at(system.region.sure, entry.point)), entry.applies.sure
        )
        deciding = _deciding(setting, known, family, entry, ">=" if is_exact else ">")
        otherwise = "" if is_exact else "; otherwise it is outside the region or already listed"
        if deciding.text and _compares_coordinates(family.condition, family.point):
            yield sentence("The point {} counts if {}{}.", shown, family.condition, otherwise)
        elif deciding.text:
            yield sentence(
                "In {}, {} just when {}{}.", shown, deciding, family.condition, otherwise
            )
        elif is_exact:
            yield sentence("The point {} lies in the region just when {}.", shown, family.condition)
        elif family.indices:
            text = "The other solutions in the region are thus among the points {} with {}."
            yield sentence(text, shown, family.condition)
            yield _inside(setting, both(known, entry.applies.sure), family)
        else:
            text = (
                "Such a point is new and in the region just when it is {} with {}, by exact "
                "computation."
            )
            yield sentence(text, shown, family.condition, by="computation")
    if statement.families:
        yield sentence("Conversely, each listed point solves the equations.")


def _inside(setting: Setting, known: Formula, family: claims.Family) -> Sentence:
    """Why the members of a family lie in the region."""
    computed = sentence("These lie in the region, by exact computation.", by="computation")
    place, reasons = setting.system.place(setting.naming.point(family.point)), []
    parts = conjuncts(setting.system.region.sure)
    for part in parts:
        if any(
            other != part
            and setting.is_evident(other, part)
            and not setting.is_evident(part, other)
            for other in parts
        ):
            continue
        if not isinstance(part, Atom) or part.relation in ("=", "!="):
            return computed
        gap = at(part.difference if ">" in part.relation else -part.difference, place)
        relation: Relation = ">=" if "=" in part.relation else ">"
        if not setting.is_evident(
            setting.plain(known), compare(setting.notation.value(gap), relation)
        ):
            reasons.append(signed(setting, known, gap, relation, setting.term(gap)))
    if any("computation" in told.theorems for told in reasons):
        return computed
    return optional("These lie in the region: {}.", joined(reasons, "; "))


def _compares_coordinates(condition: terms.Condition, point: Sequence[terms.Term]) -> bool:
    parts = condition.parts if isinstance(condition, terms.Conjunction) else (condition,)
    return all(
        isinstance(part, terms.Comparison)
        and all(side in point or isinstance(side, terms.Number) for side in part.terms)
        for part in parts
    )


def _deciding(
    setting: Setting, known: Formula, family: claims.Family, entry: Entry, relation: Relation
) -> Sentence:
    """The coordinates whose signs come to the entry's condition."""
    pairs = zip(family.point, entry.point, strict=True)
    doubtful = [(t, v) for t, v in pairs if v != 0 and not setting.follows(known, compare(v, ">"))]
    for chosen in [*([pair] for pair in reversed(doubtful)), doubtful]:
        signs = all_of(compare(value, relation) for _, value in chosen)
        pairs_of = ((signs, entry.applies.sure), (entry.applies.sure, signs))
        if chosen and all(setting.follows(both(known, a), b, patiently=True) for a, b in pairs_of):
            values = (
                setting.chain(known, t, ("=", t.body if isinstance(t, terms.Abbreviation) else t))
                for t, _ in chosen
            )
            sign = "positive" if relation == ">" else "at least 0"
            return say("{} {} {}", series(values), number(len(chosen), "is", "are"), sign)
    return NOTHING
