"""Tells stability by the flow on the centre manifold."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Expr

from lvproof.exposition.algebra import matrices
from lvproof.exposition.algebra.signs import signed
from lvproof.exposition.flows.courses import aside, nothing_more
from lvproof.exposition.flows.scene import Scene
from lvproof.exposition.wording.phrases import say, sentence, series
from lvproof.kernel.flows.script import Course
from lvproof.kernel.formulas import compare
from lvproof.kernel.terms import Relation
from lvproof.kernel.thresholds.critical import SlowMode, WeakFocus
from lvproof.kernel.thresholds.reduction import Oscillating, Steady, frequency
from lvproof.kernel.thresholds.resolvent import ZERO
from lvproof.kernel.thresholds.unfolding import Expansion
from lvproof.language.sentences import Sentence


def critical(scene: Scene, conclusion: str) -> Iterator[Sentence]:
    setting, given, system = scene.setting, scene.before.given, scene.setting.system
    rule: SlowMode | WeakFocus = scene.rule
    point = system.point(getattr(system.claim.statement, "point", ()))[0]
    field = Expansion(system, system.field, point, dict(rule.solved))
    attracts = conclusion in ("stable", "asymptotically stable")
    if rule.solved:
        yield sentence(
            "Here {}.", series(setting.chain(given, x, ("=", v)) for x, v in rule.solved)
        )
    if len(point) > 1:
        yield sentence(
            "At {} the Jacobian is {}, with the characteristic polynomial {}.",
            setting.coordinates,
            setting.notation.rows(field.jacobian),
            setting.term(matrices.polynomial(setting, given, field.jacobian)),
        )
    if isinstance(rule, SlowMode):
        yield from _slow_mode(scene, rule, Steady(field, ZERO, rule.pivot), attracts=attracts)
    else:
        yield sentence(
            "It has an imaginary pair of roots, whose frequency has the square {}{}.",
            _value(scene, rule.square, ">"),
            ", and the others are stable by the Routh–Hurwitz count" * (len(point) > 2),
        )
        first = Oscillating(field, frequency(rule.square), rule.pivot).lyapunov
        text = "The first Lyapunov coefficient, up to a positive factor, is {}."
        yield sentence(text, _value(scene, first, "<" if attracts else ">"))
    ending = "asymptotically stable" if attracts else "unstable"
    yield sentence("So the point is {}.", ending, by="centre manifold" * (len(point) > 1))


def _value(scene: Scene, value: Expr, relation: Relation) -> Sentence:
    if value.is_Rational:
        return say("{}", scene.setting.term(value))
    return signed(scene.setting, scene.before.given, value, relation)


def _slow_mode(
    scene: Scene, rule: SlowMode, reduced: Steady, *, attracts: bool
) -> Iterator[Sentence]:
    setting, given, written = scene.setting, scene.before.given, scene.setting.notation.written
    leading = [c for _, c in zip(range(1, rule.order), reduced.series(), strict=False)][-1]
    sign = setting.sign(given, leading)
    right, left = (tuple(e.real for e in vector) for vector in (reduced.right, reduced.left))
    if len(right) > 1:
        text = "So 0 is a simple eigenvalue, with the right and left vectors {} and {}, and {}."
        others = "the other is negative" if len(right) == 2 else "the others are stable"
        yield sentence(text, written(right), written(left), others)
    yield sentence(
        f"{{}} begins with a term of degree {rule.order}, whose coefficient is {{}}.",
        "On the centre manifold the field" if len(right) > 1 else "At the point the field's series",
        _value(scene, leading, sign if sign in ("<", ">") else "!="),
    )
    if not attracts:
        yield sentence(
            "The region has starts near the point in the direction {}, on a side that repels.",
            written(rule.approach.vectors[0]),
        )
    elif rule.wall is not None and not rule.order % 2:
        for part in scene.parts():
            yield from aside(part, nothing_more) if isinstance(part.rule, Course) else ()
        kept = setting.notation.condition(compare(-rule.wall, ">="))
        yield sentence("Near the point solutions keep {}, and so avoid the side that repels.", kept)
