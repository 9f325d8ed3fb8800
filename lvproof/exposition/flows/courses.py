"""Tells the steps of a script in order, with each supposition said where it begins."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby

from sympy import S

from lvproof.exposition.algebra.conditions import shown
from lvproof.exposition.algebra.rates import rate_sign
from lvproof.exposition.algebra.signs import signed
from lvproof.exposition.flows import (
    bounds,
    growth,
    invariance,
    limit_sets,
    orbits,
    oscillators,
    positivity,
    stages,
    trends,
)
from lvproof.exposition.flows.scene import Scene, bounded_above, falls, signed_name
from lvproof.exposition.wording.phrases import optional, paragraph, say, sentence, series
from lvproof.kernel import claims, terms
from lvproof.kernel.facts import Ends, Falls, Forever, Holding, Settled, Throughout
from lvproof.kernel.flows import script
from lvproof.kernel.flows.comparison import Gronwall, Monotone
from lvproof.kernel.flows.cycles import Dulac, Index
from lvproof.kernel.flows.earlier import Cite
from lvproof.kernel.flows.invariance import NameStart, Rest
from lvproof.kernel.flows.limits import Impossible, Settles
from lvproof.kernel.flows.tails import Later
from lvproof.kernel.formulas import Formula, both, compare
from lvproof.language.sentences import Reference, Sentence

Ending = Callable[[Scene], Iterable[Sentence]]


def _kind(scene: Scene) -> object:
    keeps = isinstance(scene.rule, Cite) and all(
        isinstance(f, Throughout) for f in scene.step.conclusions
    )
    if keeps or isinstance(scene.rule, invariance.Keeping):
        return invariance.keeping
    if isinstance(scene.rule, script.Dissipative):
        return growth.dissipative
    return bounds.bounding if isinstance(scene.rule, bounds.Bounding) else id(scene)


def course(scene: Scene, ending: Ending) -> list[Sentence]:
    said: list[Sentence] = []
    previous: object = None
    for kind, run in groupby(scene.parts(), _kind):
        scenes = list(run)
        if callable(kind):
            said += kind(scenes)
        elif isinstance(scenes[0].rule, script.Arrival):
            said += ending(scenes[0])
        elif isinstance(scenes[0].rule, script.Split | script.Connected):
            said += _cases(scenes[0], ending)
        elif not (isinstance(scenes[0].rule, Impossible) and isinstance(previous, Dulac | Index)):
            said += _step(scenes[0])
        previous = scenes[-1].rule
    return said


def aside(scene: Scene, ending: Ending) -> list[Sentence]:
    """A course under a supposition, whose findings are forgotten afterwards."""
    with scene.setting.forgetting():
        return course(scene, ending)


def _alternatives(scene: Scene) -> Iterator[tuple[Formula, Scene]]:
    """The cases with their suppositions. One that only splits again gives way to its own."""
    for case in scene.parts():
        if isinstance(supposed := case.step.supposing[-1], Holding):
            inner = case.parts()
            if isinstance(scene.rule, script.Split) and isinstance(inner[0].rule, script.Split):
                yield from ((both(supposed.formula, f), c) for f, c in _alternatives(inner[0]))
            else:
                yield supposed.formula, case


def _cases(scene: Scene, ending: Ending) -> Iterator[Sentence]:
    setting, rule = scene.setting, scene.rule
    is_connected, cases = isinstance(rule, script.Connected), list(_alternatives(scene))
    if is_connected:
        yield sentence(
            "The limit set is connected, and {} is nowhere 0 on it.", setting.term(rule.expression)
        )
    turns = ["first", *["next"] * (len(cases) - 2), "finally" if cases[2:] else "now"]
    for turn, (formula, case) in zip(turns, cases, strict=True):
        known = scene.before.limit_set if is_connected else scene.before.initially
        place = "" if setting.system.is_constant(formula) else " at the start"
        condition = setting.notation.condition(shown(setting, setting.sharpened(known, formula)))
        opening = sentence(
            "Suppose {} that {}{}.", turn, condition, " on it" * is_connected or place
        )
        yield from paragraph([opening, *aside(case, ending)])


def nothing_more(scene: Scene) -> list[Sentence]:
    return []


def _step(scene: Scene) -> Iterator[Sentence]:
    setting, rule = scene.setting, scene.rule
    if isinstance(rule, Monotone):
        yield from bounds.monotone(scene, rule.expression)
    elif isinstance(rule, Cite):
        yield sentence(
            "By {}, {}.",
            setting.applying(scene.before.given, Reference(rule.citation.id)),
            _cited(scene),
        )
    elif isinstance(rule, Gronwall):
        yield from growth.gronwall(scene)
    elif isinstance(rule, trends.Trending):
        yield from trends.trend(scene)
    elif isinstance(rule, limit_sets.Narrowing):
        yield from limit_sets.narrowing(scene)
    elif isinstance(rule, orbits.Shaping):
        yield from orbits.shaping(scene)
    elif isinstance(rule, oscillators.Circling):
        yield from oscillators.circling(scene)
    elif isinstance(rule, stages.Ordering):
        yield from stages.ordering(scene, aside)
    elif isinstance(rule, script.Nesting):
        yield from _nested(scene)
    elif isinstance(rule, Settles):
        yield from [sentence("A bounded solution cannot end, a contradiction.")] * scene.before.has(
            Ends()
        )
    elif isinstance(rule, Rest):
        yield sentence("The field vanishes at the start, so the solution is constant.")
    elif isinstance(rule, NameStart):
        yield sentence("Write {} for the start.", setting.notation.written(setting.system.origin))
    elif isinstance(rule, Later):
        yield from positivity.entering(scene, rule.formula)
    elif rule.where == "start":
        yield sentence("No start satisfies all these conditions.")
    elif setting.is_new("absurd"):
        yield sentence(
            "No point satisfies all these conditions, and yet {} has one: a contradiction.",
            scene.limit_set,
        )


def _cited(scene: Scene) -> Sentence:
    setting = scene.setting
    statement = setting.citable[scene.rule.citation.id].statement
    if isinstance(statement, claims.Limit):
        facts = [f for f in scene.step.conclusions if isinstance(f, Falls) and not scene.is_used(f)]
        if facts and scene.is_used(Forever()) and not scene.is_used(Settled()):
            return say("the solution exists for all time")
        value = (
            {"infinity": "∞", "-infinity": "−∞"}[statement.value]
            if isinstance(statement.value, str)
            else statement.value
        )
        return say("{} tends to {}", statement.expression, value)
    if isinstance(statement, claims.Stability):
        return say(
            "the solution tends to {}",
            setting.notation.written(setting.naming.point(statement.point)),
        )
    if isinstance(statement, claims.Eventually):
        return say("{} from some time on", statement.condition)
    if isinstance(statement, claims.Persistent):
        return say("the solution keeps {} away from 0", series(statement.expressions))
    if isinstance(statement, claims.Convergent):
        return say("the solution tends to an equilibrium")
    return say(
        {
            "bounded": "the solution is bounded",
            "unbounded": "the solution is unbounded, a contradiction",
            "periodic": "the solution is periodic or constant",
            "asymptotically periodic": (
                "the solution is bounded, and its limit set is one cycle or one equilibrium"
            ),
            "no cycles": "the limit set is no cycle, so it is an equilibrium",
        }[getattr(statement, "kind", "no cycles")]
    )


def _nested(scene: Scene) -> Iterator[Sentence]:
    setting, rule = scene.setting, scene.rule
    inner = scene.parts()[0]
    if isinstance(rule, script.Lasts):
        supposed = sentence("Suppose that the solution ends in finite time.")
        yield from growth.lasts(scene) or [
            supposed,
            *aside(inner, nothing_more),
            sentence("So it exists for all time."),
        ]
    elif isinstance(rule, script.Escapes):
        yield from bounds.monotone(scene, rule.expression)
        yield sentence("Suppose that {}.", bounded_above(setting, -rule.expression))
        yield from aside(inner, nothing_more)
        yield sentence("So {}.", falls(setting, rule.expression))
    elif isinstance(rule, script.Persists):
        yield from _persists(scene, rule)
    else:
        name, opening = signed_name(setting, rule.expression)
        told = rate_sign(
            setting, limit_sets.on_the_limit_set(scene, scene.before), rule.expression, name, "<="
        )[0]
        yield from paragraph([*opening, sentence("On the limit set, {}.", told)])
        yield sentence(
            "So {} takes its extreme values there along solutions inside it with {}.",
            name,
            terms.Comparison((terms.Rate(name), setting.term(S.Zero)), ("=",)),
            by="LaSalle",
        )
        with setting.forgetting():
            yield from course(inner, nothing_more)
        value = setting.term(setting.naming.plainest(rule.value))
        yield sentence(
            "On each of those it has the value {}, so it is constant on the limit set{}.",
            value,
            optional(", and {} there", limit_sets.news(scene)),
        )


def _persists(scene: Scene, rule: script.Persists) -> Iterator[Sentence]:
    setting, inner = scene.setting, scene.parts()[0]
    p, k = setting.term(rule.expression), setting.naming.plainest(rule.cofactor)
    absent = compare(rule.expression, "=")
    where = setting.notation.condition(absent)

    def per_head(known: Formula) -> Sentence:
        return signed(setting.quiet_about(absent), known, k, ">")

    def grows(last: Scene) -> Iterator[Sentence]:
        known = limit_sets.on_the_limit_set(last, last.before)
        yield sentence("There the growth rate per head of {} is {}.", p, per_head(known))

    edge = both(limit_sets.on_the_limit_set(scene, scene.before), absent)
    if setting.follows(edge, compare(rule.cofactor, ">")):
        text = "Where {} on {}, the growth rate per head of {} is {}."
        yield sentence(text, where, scene.limit_set, p, per_head(edge))
        yield sentence("So by Hutson's theorem {} keeps away from 0.", p, by="Hutson")
        return
    text = "Take any solution inside the limit set with {}."
    yield from paragraph([sentence(text, where)])
    yield from aside(inner, grows)
    yield sentence(
        "So by Hutson's theorem {} keeps away from 0 along the first solution.", p, by="Hutson"
    )
