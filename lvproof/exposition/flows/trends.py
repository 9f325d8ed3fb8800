"""Limits found by comparison."""

from __future__ import annotations

from collections.abc import Iterator

import sympy
from sympy import Expr

from lvproof.exposition.algebra.rates import rate_bound
from lvproof.exposition.algebra.signs import signed
from lvproof.exposition.algebra.spectra import of_matrix
from lvproof.exposition.flows.bounds import is_separable, monotone
from lvproof.exposition.flows.scene import Scene, bounded_above, falls, signed_name
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.phrases import number, optional, say, sentence, series
from lvproof.kernel import terms
from lvproof.kernel.facts import Falls, Quantity
from lvproof.kernel.flows.bounds import Follows, Squeeze
from lvproof.kernel.flows.comparison import Barbalat, Clash, Decay, Drift, Relaxes
from lvproof.kernel.formulas import Formula, compare
from lvproof.kernel.functions import Ln
from lvproof.kernel.system import dot
from lvproof.language.sentences import Sentence

Trending = Drift | Decay | Relaxes | Barbalat | Clash | Follows | Squeeze


def _vanishing(setting: Setting, *terms_that_vanish: Expr) -> Sentence:
    small = [setting.naming.plainest(term) for term in terms_that_vanish if term != 0]
    return (
        say("{} {} to 0", setting.listed(small), number(len(small), "tends", "tend"))
        if small
        else say("")
    )


def _positive(setting: Setting, given: Formula, constant: Expr) -> Sentence:
    is_plain = setting.is_evident(
        setting.plain(given), compare(constant, ">")
    ) and not constant.atoms(sympy.Add)
    return say("") if is_plain else signed(setting, given, constant, ">")


def trend(scene: Scene) -> Iterator[Sentence]:
    setting, rule, here = scene.setting, scene.rule, scene.before.here
    if isinstance(rule, Decay) and ("linear", rule.expression) in setting.said:
        yield sentence(
            "Hence {}{}.",
            _vanishing(setting, rule.expression),
            optional(", as {}", _positive(setting, scene.before.given, rule.speed)),
        )
    elif isinstance(rule, Drift) and any(
        rule.expression == -Ln(key[-1]) for key in setting.said if key[0] == "linear"
    ):
        yield optional("Here {}.", _positive(setting, scene.before.given, rule.speed))
    elif isinstance(rule, Drift | Decay):
        size = rule.expression
        name, opening = signed_name(setting, size)
        if isinstance(rule, Drift):
            bound, small, ending = rule.forcing - rule.speed, [rule.forcing], falls(setting, size)
        else:
            factor = setting.notation.bracket(setting.naming.plainest(rule.easing - rule.speed))
            bound = factor * setting.notation.stand_in(name, size) ** rule.power + rule.forcing
            small, ending = (
                [rule.easing, rule.forcing],
                say("{}, which is not negative, tends to 0", name),
            )
        if setting.system.is_constant(rule.speed):
            speed = _positive(setting, scene.before.given, rule.speed)
        else:
            speed = say("{} keeps away from 0", setting.term(rule.speed))
        yield from opening
        yield sentence(
            "{} {}.",
            "Then" if opening else "We have",
            rate_bound(setting, here, size, name, "<=", bound),
        )
        if (premises := series([speed, _vanishing(setting, *small)])).text:
            yield sentence("Here {}.", premises)
        yield sentence("So {}.", ending)
    elif isinstance(rule, Follows):
        (fact,) = (own for own in scene.step.conclusions if isinstance(own, Quantity))
        found = (
            falls(setting, fact.expression)
            if isinstance(fact, Falls)
            else _vanishing(setting, fact.expression)
        )
        yield sentence("Hence {}.", found)
    elif isinstance(rule, Squeeze):
        size = terms.Call("abs", setting.term(rule.expression**rule.power))
        bound = setting.naming.plainest(sympy.Add(*(a * b for a, b in rule.terms)))
        yield sentence(
            "As {}, {}.",
            setting.chain(here, size, ("<=", bound)),
            _vanishing(setting, rule.expression),
        )
    elif isinstance(rule, Clash):
        is_by_parts = scene.before.bounded and is_separable(setting, rule.expression)
        lead = "the solution is bounded, so " * is_by_parts
        yield sentence("But {}{}, a contradiction.", lead, bounded_above(setting, -rule.expression))
    elif isinstance(rule, Barbalat):
        yield from monotone(scene, rule.expression)
        name = signed_name(setting, rule.expression)[0]
        text = "As {} is bounded below, and {} is bounded above, {} tends to 0 by Barbalat's lemma."
        yield sentence(text, name, terms.Rate(terms.Rate(name)), terms.Rate(name), by="Barbalat")
    else:
        yield from _relaxes(scene, rule)


def _relaxes(scene: Scene, rule: Relaxes) -> Iterator[Sentence]:
    setting, here = scene.setting, scene.before.here
    parts = [setting.notation.bracket(setting.naming.plainest(u)) for u in rule.expressions]
    matrix = tuple(tuple(map(setting.naming.plainest, row)) for row in rule.matrix)
    rows = zip(parts, matrix, rule.forcing, strict=True)
    equations = (
        setting.chain(here, terms.Rate(setting.term(u)), ("=", dot(row, parts) + push))
        for u, row, push in rows
    )
    yield sentence(
        "We have {}{}.",
        series(equations),
        optional(", where {}", _vanishing(setting, *rule.forcing)),
    )
    yield sentence("This is a linear system with the matrix {}.", setting.notation.rows(matrix))
    yield from of_matrix(setting, scene.before.given, matrix, "stable")
    yield sentence("So {}, by variation of constants.", _vanishing(setting, *rule.expressions))
