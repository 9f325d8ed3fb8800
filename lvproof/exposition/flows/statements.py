"""Opens and closes the argument for each statement about solutions."""

from __future__ import annotations

from collections.abc import Iterator

from lvproof.exposition.flows.courses import course, nothing_more
from lvproof.exposition.flows.invariance import consequences
from lvproof.exposition.flows.limit_sets import news
from lvproof.exposition.flows.scene import Scene
from lvproof.exposition.wording.phrases import optional, sentence
from lvproof.kernel import claims
from lvproof.kernel.facts import Falls
from lvproof.kernel.flows.cycles import Dulac
from lvproof.kernel.flows.goals import AboutSolutions
from lvproof.kernel.formulas import TRUE, all_of, both
from lvproof.kernel.functions import Ln
from lvproof.kernel.record import Role
from lvproof.language.sentences import Sentence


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
        return course(scene, lambda last: _has_the_limit(last, statement))
    is_direct = any(isinstance(part.rule, Dulac) for part in scene.parts()[:1])
    opening = {
        "unbounded": [sentence("Suppose that a solution is bounded.")],
        "no cycles": [] if is_direct else [sentence("Suppose that a cycle lies in the region.")],
    }
    return [*opening.get(statement.kind, []), *course(scene, nothing_more)]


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
    if scene.checks(Role.LIMIT):
        yield sentence(
            "So {}the solution tends to {}.",
            optional("{} there, and ", news(scene)),
            scene.setting.coordinates,
        )
