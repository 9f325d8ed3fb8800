"""Tells a count of either kind, with its cases and the counts that it cites."""

from __future__ import annotations

from dataclasses import replace

from lvproof.exposition.algebra.conditions import shown
from lvproof.exposition.algebra.counts import bounds
from lvproof.exposition.cycles import cycles
from lvproof.exposition.flows.scene import Scene
from lvproof.exposition.wording.phrases import paragraph, sentence
from lvproof.kernel.counting import Counted
from lvproof.kernel.formulas import Formula, both, negate
from lvproof.kernel.tallies import CountByCases, Recounted
from lvproof.language.sentences import Reference, Sentence


def tally(scene: Scene, given: Formula) -> list[Sentence]:
    setting, rule = scene.setting, scene.rule
    if isinstance(rule, Counted):
        return bounds(setting, given, rule)
    if isinstance(rule, Recounted):
        return [
            sentence(f"By {{}} there are no {word}.", setting.applying(given, Reference(cited.id)))
            for cited, word in ((rule.least, "fewer"), (rule.most, "more"))
            if cited is not None
        ]
    if not isinstance(rule, CountByCases):
        return cycles(scene)
    said = []
    for part, case in zip(scene.parts(), (rule.formula, negate(rule.formula)), strict=True):
        condition = setting.notation.condition(shown(setting, setting.live(given, case)))
        with setting.forgetting():
            told = tally(part, both(given, case))
        said += paragraph([sentence("Take the case {}.", condition)])
        said += [replace(first, opens_paragraph=False) for first in told[:1]] + told[1:]
    return said
