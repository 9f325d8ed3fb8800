"""Opens and closes the argument for each statement about solutions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from lvproof.exposition.algebra.readings import best_reading, equality
from lvproof.exposition.algebra.signs import signed
from lvproof.exposition.algebra.solving import only_equilibrium
from lvproof.exposition.flows.bounds import monotone
from lvproof.exposition.flows.courses import course, nothing_more
from lvproof.exposition.flows.invariance import consequences
from lvproof.exposition.flows.limit_sets import news, on_the_limit_set
from lvproof.exposition.flows.scene import Scene, signed_name
from lvproof.exposition.wording.phrases import NOTHING, optional, sentence
from lvproof.kernel import claims
from lvproof.kernel.facts import Falls, InTheLimit
from lvproof.kernel.flows.cycles import Dulac
from lvproof.kernel.flows.goals import AboutSolutions
from lvproof.kernel.flows.invariance import NameStart
from lvproof.kernel.flows.limits import LaSalle, Settles
from lvproof.kernel.formulas import TRUE, Atom, all_of, at, both, compare, conjuncts, negate
from lvproof.kernel.functions import Ln
from lvproof.kernel.record import Role
from lvproof.kernel.terms import Binary, Comparison, Term
from lvproof.language.sentences import Sentence
from lvproof.search.flows.expressions import reduced, solved_equations


def about_solutions(scene: Scene, statement: AboutSolutions) -> list[Sentence]:
    setting, system = scene.setting, scene.setting.system
    if isinstance(statement, claims.Always | claims.Invariant):
        goal = system.meaning.truth(statement.condition).sure
        said = course(scene, lambda last: consequences(setting, last.before.here, goal))
        if system.constraint.possible == TRUE:
            return said
        return [
            sentence(
                "Follow a solution for as long as {}.",
                setting.notation.condition(system.constraint.possible),
            ),
            *said,
        ]
    if isinstance(statement, claims.Limit):
        return _by_an_excluded_level(scene, statement) or course(
            scene, lambda last: _has_the_limit(last, statement)
        )
    is_direct = any(isinstance(part.rule, Dulac) for part in scene.parts()[:1])
    opening = {
        "unbounded": [sentence("Suppose that a solution is bounded.")],
        "no cycles": [] if is_direct else [sentence("Suppose that a cycle lies in the region.")],
    }
    return [*opening.get(statement.kind, []), *course(scene, nothing_more)]


def _by_an_excluded_level(scene: Scene, statement: claims.Limit) -> list[Sentence]:
    """A function that does not increase may be smooth only where the limit fails, and be
    stationary there only at a value above its first."""
    setting, system, steps = scene.setting, scene.setting.system, scene.parts()
    functions = [step.rule.expression for step in steps if isinstance(step.rule, LaSalle)]
    goals = [check.goal for check in steps[-1].checks(Role.LIMIT)]
    if len(functions) != 1 or not goals or not any(isinstance(s.rule, NameStart) for s in steps):
        return []
    (function,), last = functions, steps[-1].before
    elsewhere = both(last.given, setting.plain(last.hull), negate(goals[0]))
    first, rate = at(function, system.place(system.origin)), system.rate(function)
    reading = (
        best_reading(setting, elsewhere, rate, "<=")
        if setting.follows(elsewhere, system.smooth(function))
        else None
    )
    zeros = equality(setting, elsewhere, reading) if reading else TRUE
    level = reduced(function, solved_equations(system, zeros))
    if not system.is_constant(level) or not setting.follows(
        last.given, compare(first, "<", level), patiently=True
    ):
        return []
    place = next(k for k, step in enumerate(steps) if isinstance(step.rule, Settles))
    said = course(Scene(setting, replace(scene.step, parts=scene.step.parts[:place])), nothing_more)
    said += monotone(steps[place], function)
    name, stationary = signed_name(setting, function)[0], both(elsewhere, compare(rate, "="))
    return [
        *said,
        sentence(
            "Suppose that {} at a point of the limit set.",
            Comparison((statement.expression, statement.value), ("!=",)),
        )
        if isinstance(statement.value, Term)
        else NOTHING,
        sentence(
            "By LaSalle's principle the rate of {} is 0 there, so {} and {}.",
            name,
            setting.formula(stationary, zeros),
            setting.chain(stationary, name, ("=", setting.naming.plainest(level))),
            by="LaSalle",
        ),
        sentence(
            "But {} is at most its value at the start {}, which is less: {}.",
            name,
            setting.notation.written(system.origin),
            signed(
                setting,
                last.given,
                level - first,
                ">",
                Binary("-", setting.term(level), setting.notation.spelled_out(first)),
            ),
        ),
        sentence("So {} tends to {}.", statement.expression, statement.value),
    ]


def _has_the_limit(scene: Scene, statement: claims.Limit) -> Iterator[Sentence]:
    setting = scene.setting
    for check in scene.checks(Role.LIMIT):
        told = all_of(setting.told("limit"))
        is_falling = check.subject is not None and scene.before.has(Falls(Ln(check.subject)))
        if is_falling or setting.follows(both(scene.before.given, told), check.goal):
            yield sentence("So {} tends to {}.", statement.expression, statement.value)
        else:
            text = (
                "These conditions leave {} only the value {} on the limit set, so it tends to that."
            )
            yield sentence(text, statement.expression, statement.value)


def tends_to_the_point(scene: Scene) -> Iterator[Sentence]:
    if not scene.checks(Role.LIMIT):
        return
    setting, there = scene.setting, on_the_limit_set(scene, scene.before)
    point = setting.system.is_at(tuple(map(setting.notation.value, setting.point or ())))
    if setting.system.at_rest in [
        f.formula for f in scene.step.known if isinstance(f, InTheLimit)
    ] and not setting.follows(both(scene.before.given, *setting.told("limit")), point):
        yield from only_equilibrium(
            setting,
            both(
                scene.before.hull,
                *setting.told("limit"),
                *(p for p in conjuncts(there) if isinstance(p, Atom) and p.relation == ">"),
            ),
        )
        yield sentence("So the solution tends to {}.", setting.coordinates)
    else:
        yield sentence(
            "So {}the solution tends to {}.",
            optional("{} there, and ", news(scene)),
            scene.setting.coordinates,
        )
