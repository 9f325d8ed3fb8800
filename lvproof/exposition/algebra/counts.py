"""Why there are at least, or at most, so many equilibria."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Expr

from lvproof.exposition.algebra.signs import signed
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.notation import ZERO, equal
from lvproof.exposition.wording.phrases import number, optional, say, sentence, series
from lvproof.kernel.counting import AtLeast, AtMost, ByFactors, Counted, Curve, Rolle
from lvproof.kernel.formulas import TRUE, Formula, at, both, compare
from lvproof.kernel.system import Vector
from lvproof.kernel.terms import Relation
from lvproof.language.sentences import Coordinates, Sentence


def bounds(setting: Setting, given: Formula, rule: Counted) -> list[Sentence]:
    return [
        *bounded(setting, given, rule.least),
        *(bounded(setting, given, rule.most) if rule.most else ()),
    ]


def bounded(
    setting: Setting, given: Formula, rule: AtLeast | AtMost | ByFactors
) -> Iterator[Sentence]:
    if isinstance(rule, ByFactors):
        yield from _by_factors(setting, given, rule)
        return
    listed = series(_point(setting, point) for point in rule.points)
    if isinstance(rule, AtLeast):
        if rule.points:
            verb = number(len(rule.points), "is an equilibrium", "are different equilibria")
            yield sentence("By substitution, {} {} in the region.", listed, verb)
        if rule.curve:
            yield from _by_signs(setting, given, rule, rule.curve)
    elif rule.rest:
        yield from _by_rolle(setting, given, rule.rest, listed)
    else:
        text = "Solving the equations leaves no equilibrium in the region{}, by exact computation."
        yield sentence(text, optional(" but {}", listed), by="computation")


def _point(setting: Setting, point: Vector) -> Coordinates:
    return Coordinates(tuple(setting.term(setting.naming.plainest(x)) for x in point))


def _solved(setting: Setting, curve: Curve, function: Expr) -> Sentence:
    equation = equal(setting.term(setting.naming.plainest(function)), ZERO)
    if len(curve.point) == 1:
        return say("a solution of {}", equation)
    return say("a point {} with {}", _point(setting, curve.point), equation)


def _by_signs(setting: Setting, given: Formula, rule: AtLeast, curve: Curve) -> Iterator[Sentence]:
    x = curve.variable(setting.system)
    yield sentence("We look for {}.", _solved(setting, curve, curve.function))
    ends = dict.fromkeys(end for bracket in rule.brackets for end in bracket)
    for end in ends:
        value = at(curve.function, {x: end})
        side: Relation = ">" if setting.follows(given, compare(value, ">"), patiently=True) else "<"
        if setting.follows(given, compare(value, side), patiently=True):
            place = setting.notation.condition(compare(x, "=", setting.naming.plainest(end)))
            yield sentence("At {} the left side is {}.", place, signed(setting, given, value, side))
    between = (
        say("between {} and {}", *(setting.term(setting.naming.plainest(e)) for e in bracket))
        for bracket in rule.brackets
    )
    yield sentence("Being continuous there, it has a zero {}.", series(between))
    text = "Each such zero gives {} equilibrium in the region, by exact computation."
    yield sentence(text, "a further" if rule.points else "an", by="computation")


def _by_rolle(
    setting: Setting, given: Formula, rule: Rolle, listed: Sentence
) -> Iterator[Sentence]:
    x = rule.curve.variable(setting.system)
    inside = rule.between(x)
    has_ends = rule.lower is not None or rule.upper is not None
    yield sentence(
        "Each equilibrium in the region{} is {}{}.",
        optional(" but {}", listed),
        _solved(setting, rule.curve, rule.curve.function),
        say(" and {}", setting.notation.condition(inside)) if has_ends else "",
    )
    yield from _rolle(setting, given, rule)


def _by_factors(setting: Setting, given: Formula, rule: ByFactors) -> Iterator[Sentence]:
    yield sentence("The equation for equilibria factors, so each is of one of these kinds.")
    for part in rule.parts:
        inside = part.between(part.curve.variable(setting.system))
        ends = "" if inside == TRUE else say(" and {}", setting.notation.condition(inside))
        yield sentence("Take {}{}.", _solved(setting, part.curve, part.curve.function), ends)
        yield from _rolle(setting, given, part)


def _rolle(setting: Setting, given: Formula, rule: Rolle) -> Iterator[Sentence]:
    x = rule.curve.variable(setting.system)
    inside, derivative = rule.between(x), rule.derivative(x)
    known, has_ends = both(given, inside), inside != TRUE
    is_strict = setting.follows(known, compare(derivative, ">"))
    yield sentence(
        "{} the left side is analytic, and its derivative{} is {}{}.",
        say("For {},", setting.notation.condition(inside)) if has_ends else "Everywhere",
        f" of order {rule.order}" * (rule.order > 1),
        signed(setting, known, derivative, ">" if is_strict else ">="),
        "" if is_strict else ", and is 0 only at isolated points",
    )
    yield sentence(
        f"So by Rolle's theorem that side has at most {rule.order} {{}}{{}}.",
        number(rule.order, "zero", "zeros"),
        say(" with {}", setting.notation.condition(inside)) if has_ends else "",
    )
