"""Opens and closes the arguments for `eventually`, `persistent` and `converges`."""

from __future__ import annotations

from collections.abc import Iterator

from lvproof.exposition.algebra.conditions import shown
from lvproof.exposition.flows.courses import course, nothing_more
from lvproof.exposition.flows.scene import Scene
from lvproof.exposition.wording.phrases import paragraph, say, sentence, series
from lvproof.kernel import claims
from lvproof.kernel.flows.fates import Fate
from lvproof.kernel.flows.script import Course
from lvproof.kernel.formulas import all_of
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
    text = "So all the limit sets lie in one compact set{}."
    is_told = setting.follows(all_of(setting.told("limit")), scene.rule.limits)
    limits = setting.notation.condition(shown(setting, scene.rule.limits))
    yield sentence(text, "" if is_told else say(" with {}", limits))
    if repellers:
        steps = Step(Course(), setting.system, parts=[part.step for part in repellers])
        yield from paragraph(course(Scene(setting, steps), nothing_more))
        yield sentence("That set alone fixes the margins, so they serve every start.")
    if {rule.expression for rule in scene.rule.repellers} != {
        setting.system.meaning.value(term).expression for term in statement.expressions
    }:
        text = "So one positive margin for {} serves every start."
        yield sentence(text, series(statement.expressions))


def never(scene: Scene) -> Iterator[Sentence]:
    """The end of a refutation by a solution that does not reach what it should."""
    yield sentence("So the condition fails at all later times.")


def no_margin(scene: Scene) -> Iterator[Sentence]:
    setting = scene.setting
    yield sentence(
        "Suppose that a margin {} below 1 serves all starts, and take the solution from {}.",
        setting.term(scene.rule.margin(setting.system)),
        setting.notation.written(scene.rule.family),
    )
    yield from course(scene.parts()[0], nothing_more)
