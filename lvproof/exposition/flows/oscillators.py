"""Tells the rules about solutions that circle."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Expr, S

from lvproof.exposition.flows.scene import Scene
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.phrases import NOTHING, say, sentence, series
from lvproof.kernel.flows.oscillators import Damped, NoSource, Oscillator
from lvproof.kernel.formulas import compare
from lvproof.kernel.functions import Modulus
from lvproof.language.sentences import Sentence

Circling = Damped | NoSource


def equation(setting: Setting, own: Oscillator, factor: Expr = S.One) -> Sentence:
    f, g, h = (setting.term(setting.naming.plainest(e)) for e in (own.f, own.g, own.h))
    parts = [say("the damping {}", f), say("the restoring force {}", g)]
    return say(
        "{} obeys a Liénard equation{} with {}",
        setting.term(own.x),
        NOTHING if factor == 1 else say(", generalised by the factor {},", setting.term(factor)),
        series(parts + [say("the drag {}", h)] * (own.h != 0)),
    )


def circling(scene: Scene) -> Iterator[Sentence]:
    setting, rule = scene.setting, scene.rule
    if isinstance(rule, NoSource):
        yield sentence("The solution does not start at a source, so its limit set holds none.")
        return
    own = Oscillator(setting.system, rule.place)
    yield sentence("The variable {}.", equation(setting, own))
    yield sentence(
        "For {} the force has the sign of {}, and the damping is positive and does not decrease "
        "outwards.",
        setting.notation.condition(compare(Modulus(own.x), ">=", rule.beyond)),
        setting.term(own.x),
    )
    yield sentence("So by Graef's theorem the solution is bounded.", by="Graef")
