"""Bounds from the size of a rate: for all time, or on each finite interval."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy
from sympy import Symbol

from lvproof.exposition.algebra.rates import rate_bound
from lvproof.exposition.algebra.signs import signed
from lvproof.exposition.flows.bounds import Bounding
from lvproof.exposition.flows.invariance import implicit
from lvproof.exposition.flows.scene import (
    Scene,
    bounded_above,
    signed_name,
)
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.phrases import (
    number,
    say,
    sentence,
    series,
)
from lvproof.kernel import terms
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.facts import Above
from lvproof.kernel.flows.comparison import Gronwall
from lvproof.kernel.flows.limits import Settles
from lvproof.kernel.formulas import (
    all_zero,
    both,
    compare,
    negate,
    symbols_in,
)
from lvproof.kernel.functions import Ln
from lvproof.kernel.terms import Relation
from lvproof.language.sentences import Sentence

_LINEAR = sentence("The system is linear, so the solution exists for all time.")


def dissipative(scenes: Sequence[Scene]) -> Iterator[Sentence]:
    setting, after = scenes[0].setting, scenes[-1].after
    yield from implicit(setting, scenes[0].before.here)
    named = [setting.function(scene.rule.expression) for scene in scenes]
    rates = [_rate_when_large(scene, name) for scene, (name, _) in zip(scenes, named, strict=True)]
    openings = [said for _, opening in named for said in opening]
    names = series(name for name, _ in named)
    ending = say("{} {} bounded above", names, number(len(named), "is", "are"))
    if after.bounded or all(
        setting.is_evident(after.here, compare(x, ">=")) and after.has(Above(x))
        for x in setting.system.variables
    ):
        ending = say("the solution is bounded")
        setting.said.add(("bounded",))
    yield from openings
    yield sentence("{} {}.", "Then" if openings else "We have", series(told for told, _ in rates))
    needed = [x for x in setting.system.variables if any(x in own for _, own in rates)]
    earlier = [x for x in needed if scenes[0].before.has(Above(x))]
    lead = say("As {} {} bounded, ", setting.listed(earlier), number(len(earlier), "is", "are"))
    for scene in scenes:
        yield from _leading_part(scene)
    if len(scenes) == 1:
        rule = say("the rate is not positive once {} is large", names)
    else:
        turn = "taken in turn, " * (needed != earlier)
        rule = say("{}each rate is not positive once the quantity itself is large", turn)
    yield sentence("{}{}, so {}.", lead if earlier else "", rule, ending)


def _leading_part(scene: Scene) -> Iterator[Sentence]:
    """Why the terms of highest degree are negative together, if one of them may be positive."""
    setting, here = scene.setting, scene.before.here
    free = [x for x in setting.system.variables if not scene.before.has(Above(x))]
    rate = setting.system.rate(scene.rule.expression)
    if not free or not rate.is_polynomial(*setting.system.variables):
        return
    parts = [c * m for m, c in setting.naming.by_state(rate).items()]
    degrees = {part: sympy.total_degree(part, *free) for part in parts}
    top = [part for part in parts if degrees[part] == max(degrees.values()) > 1]
    form = sympy.Add(*top)
    if not all(setting.follows(here, compare(part, "<=")) for part in top) and setting.follows(
        both(here, negate(all_zero(free))), compare(form, "<")
    ):
        text = "Its terms of highest degree are {}, and they vanish only where {}."
        origin = setting.notation.condition(all_zero(free))
        yield sentence(text, signed(setting, here, form, "<="), origin)


def _rate_when_large(scene: Scene, name: terms.Term) -> tuple[Sentence, list[Symbol]]:
    """The rate, and the bounded variables in those of its terms that may be positive."""
    setting, size, here = scene.setting, scene.rule.expression, scene.before.here
    system = setting.system
    options = [
        setting.naming.grouped(system.rate(size)),
        setting.naming.gathered(system.rate(size)),
    ]
    options += [system.field[system.variables.index(size)]] if size in system.state else []
    terms_of_rate = (c * m for m, c in setting.naming.by_state(system.rate(size)).items())
    rising = [t for t in terms_of_rate if not setting.is_evident(here, compare(t, "<="))]
    needed = [
        x
        for x in system.variables
        if any(x in symbols_in(term) for term in rising)
        and scene.before.has(Above(x))
        and setting.sign(here, x) != "="
    ]
    rate = min(reversed(options), key=setting.naming.size)
    return setting.chain(here, terms.Rate(name), ("=", rate)), needed


def is_linear(setting: Setting) -> bool:
    system = setting.system
    return all(
        map(system.is_constant, (entry for row in system.jacobian for entry in row))
    ) and all(rate.is_polynomial(*system.variables) for rate in system.field)


def lasts(scene: Scene) -> list[Sentence] | None:
    """None unless it is the usual argument, by Grönwall's inequality for one function after
    another."""
    setting, inner = scene.setting, scene.parts()[0].parts()
    if not all(isinstance(s.rule, Bounding | Gronwall | Settles) for s in inner):
        return None
    said, bounds, linear = [], list[Sentence](), []
    steps = [s for s in inner if isinstance(s.rule, Gronwall)]
    upper = [s for s in steps if not isinstance(-s.rule.expression, Ln)]
    # Where the field is smooth everywhere, a solution does not end by coming near 0.
    if setting.follows(scene.before.given, setting.system.lipschitz) and all(
        s.rule.rest.is_polynomial(*setting.system.variables) for s in upper
    ):
        steps = upper or steps
    for step in steps:
        rule, here = step.rule, step.before.here
        function, bound = rule.expression, rule.factor * rule.expression + rule.rest
        if isinstance(function, Ln) and rule.factor == 0:
            function, bound = function.args[0], rule.rest * function.args[0]
        if is_linear(setting) and not function.is_Symbol:
            return [_LINEAR]
        name, opening = setting.function(function)
        said += opening
        relation: Relation = (
            "="
            if setting.is_evident(here, compare(setting.system.rate(function), "=", bound))
            else "<="
        )
        if relation == "=" and setting.system.is_constant(tidy(bound / function)):
            linear.append(function)
        told = setting.chain(here, terms.Rate(name), (relation, setting.naming.plainest(bound)))
        is_repeated = any(told.math == other.math for other in bounds)
        bounds += [] if is_repeated else [told]
    if not bounds:
        return None
    if len(set(linear)) == len(bounds):
        setting.said.update(("linear", function) for function in linear)
        return [
            *said,
            sentence(
                "Then {}, so the solution is exponential, and exists for all time.", series(bounds)
            ),
        ]
    if is_linear(setting):
        return [_LINEAR]
    turn = ", in turn," if len(bounds) > 1 else ""
    text = (
        "As {}, Grönwall's inequality{} bounds the variables on each finite interval, so the "
        "solution exists for all time."
    )
    return [*said, sentence(text, series(bounds), turn, by="Grönwall")]


def gronwall(scene: Scene) -> Iterator[Sentence]:
    setting, rule = scene.setting, scene.rule
    name, opening = signed_name(setting, rule.expression)
    told = rate_bound(
        setting,
        scene.before.here,
        rule.expression,
        name,
        "<=",
        rule.factor * rule.expression + rule.rest,
    )
    yield from opening
    yield sentence(
        "We have {}. So by Grönwall's inequality {} in finite time.",
        told,
        bounded_above(setting, rule.expression),
        by="Grönwall",
    )
