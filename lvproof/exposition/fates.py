"""Opens and closes the arguments for `eventually`, `persistent` and `converges`."""

from __future__ import annotations

from collections.abc import Iterator

from lvproof.exposition.flows.courses import course, nothing_more
from lvproof.exposition.flows.scene import Scene
from lvproof.exposition.wording.phrases import optional, paragraph, sentence, series
from lvproof.kernel import claims
from lvproof.kernel.flows.fates import Fate
from lvproof.kernel.flows.script import Course
from lvproof.kernel.record import Role, Step
from lvproof.language.sentences import Sentence


def fate(scene: Scene, statement: Fate) -> list[Sentence]:
    if isinstance(statement, claims.Persistent):
        return list(_permanent(scene, statement))

    def ending(last: Scene) -> Iterator[Sentence]:
        if isinstance(statement, claims.Convergent):
            yield sentence("So the limit set is one equilibrium, and the solution tends to it.")
        elif last.checks(Role.LIMIT):
            text = "So {} on a neighbourhood of the limit set, and hence from some time on."
            yield sentence(text, statement.condition)
        else:
            yield sentence("So {} from some time on.", statement.condition)

    return course(scene.parts()[0], ending)


def _permanent(scene: Scene, statement: claims.Persistent) -> Iterator[Sentence]:
    setting, (common, *repellers) = scene.setting, scene.parts()
    yield from course(common, nothing_more)
    text = "So one compact set{}, the same for every start, holds all the limit sets."
    yield sentence(text, optional(" with {}", setting.notation.condition(scene.rule.limits)))
    if repellers:
        steps = Step(Course(), setting.system, parts=[part.step for part in repellers])
        yield from paragraph(course(Scene(setting, steps), nothing_more))
        yield sentence("The margins depend on that compact set alone.")
    yield sentence(
        "So the closure of the union of the limit sets has a positive lower bound for {}.",
        series(statement.expressions),
    )


def never(scene: Scene) -> Iterator[Sentence]:
    """The end of a refutation by a solution that does not reach what it should."""
    yield sentence("So the condition fails at all later times.")
