"""Why a limit set is one equilibrium or one cycle, or cannot be a cycle."""

from __future__ import annotations

from collections.abc import Iterator

import sympy
from sympy import S

from lvproof.exposition.algebra.conditions import simplest
from lvproof.exposition.algebra.signs import LONGEST_SHOWN, signed
from lvproof.exposition.flows.bounds import monotone
from lvproof.exposition.flows.scene import Scene, turned
from lvproof.exposition.wording.phrases import number, optional, say, sentence, series
from lvproof.kernel.algebra.opaque import determinant
from lvproof.kernel.flows.convergence import Alone, Converges, Cooperative, PhaseLine
from lvproof.kernel.flows.cycles import Dulac, Index, LevelCurve, PoincareBendixson
from lvproof.kernel.formulas import (
    FALSE,
    RELATION,
    TRUE,
    all_of,
    all_zero,
    both,
    compare,
    conjuncts,
)
from lvproof.kernel.record import Role
from lvproof.kernel.terms import Relation
from lvproof.language.sentences import Sentence

Shaping = (
    Converges | PhaseLine | Alone | Cooperative | LevelCurve | PoincareBendixson | Dulac | Index
)


def shaping(scene: Scene) -> Iterator[Sentence]:
    setting, rule, system = scene.setting, scene.rule, scene.setting.system
    if isinstance(rule, LevelCurve):
        yield from _level_curve(scene, rule)
    elif isinstance(rule, Dulac):
        yield from _dulac(scene, rule)
    elif isinstance(rule, PhaseLine):
        yield sentence(
            "On a line a bounded solution is monotone, so it tends to a zero of {}.",
            system.claim.model.rates[0],
        )
    elif isinstance(rule, Converges) and rule.point is not None:
        yield sentence(
            "So the limit set is the point {}.",
            setting.notation.written(tuple(map(setting.naming.plainest, rule.point))),
        )
    elif isinstance(rule, Converges):
        text = (
            "So the limit set consists of equilibria, which are isolated since the Jacobian has "
            "determinant {} there. Being connected, it is one point."
        )
        det = simplest(setting, scene.before.limit_set, determinant(system.jacobian))[0]
        yield sentence(text, setting.chain(scene.before.limit_set, det, ("!=", S.Zero)))
    elif isinstance(rule, Alone):
        names = series(turned(setting, function)[0] for function in rule.functions)
        text = (
            "The limit set consists of equilibria with the same {}. There the Jacobian and the "
            "{} together have full rank, so these points are isolated. Being connected, it is "
            "one point."
        )
        yield sentence(text, names, number(len(rule.functions), "gradient", "gradients"))
    elif isinstance(rule, Cooperative):
        relation: Relation = "<=" if rule.competitive else ">="
        entries = [
            signed(setting, scene.before.here, system.jacobian[k][1 - k], relation) for k in (0, 1)
        ]
        kind = "competitive" if rule.competitive else "cooperative"
        yield sentence("The Jacobian's entries off the diagonal are {}, and {}.", *entries)
        yield sentence(
            f"So the system is {kind}, and a bounded solution tends to an equilibrium.",
            by="monotone",
        )
    elif isinstance(rule, PoincareBendixson):
        resting = both(scene.before.limit_set, system.at_rest)
        if setting.follows(resting, FALSE):
            yield sentence(
                "No equilibrium satisfies these conditions, so by the Poincaré–Bendixson "
                "theorem the limit set is a cycle.",
                by="Poincaré–Bendixson",
            )
            return
        yield sentence(
            "At any equilibrium that satisfies these conditions, the Jacobian has a "
            "positive determinant and a trace that is not 0, by exact computation.",
            by="computation",
        )
        yield sentence(
            "So by the Poincaré–Bendixson theorem the limit set is one cycle or one equilibrium.",
            by="Poincaré–Bendixson",
        )
    else:
        where = optional(" in the convex set {}", _home(scene))
        text = (
            "A cycle{} would surround an equilibrium that is not a saddle. But each equilibrium "
            "inside has a negative Jacobian determinant, by exact computation."
        )
        yield sentence(text, where, by="index")


def _home(scene: Scene) -> Sentence:
    setting, parts = scene.setting, conjuncts(scene.rule.domain)
    strict = setting.plain(all_of(p for p in parts if getattr(p, "relation", "") in "<>"))
    needed = all_of(
        p
        for p in parts
        if not setting.system.is_constant(p)
        and (p in conjuncts(strict) or not setting.is_evident(strict, p))
    )
    return say("") if needed == TRUE else say("{}", setting.notation.condition(needed))


def _dulac(scene: Scene, rule: Dulac) -> Iterator[Sentence]:
    setting = scene.setting
    inside = both(scene.before.given, rule.domain)
    divergence = next((check.subject for check in scene.checks(Role.DIVERGENCE)), None)
    side = -1 if rule.multiplier.could_extract_minus_sign() else 1
    field = (
        say("the field")
        if abs(rule.multiplier) == 1
        else say("the field multiplied by {}", setting.term(side * rule.multiplier))
    )
    relation = RELATION[frozenset({side, 0} if rule.order else {side})]
    told = (
        signed(setting, inside, side * divergence, relation)
        if divergence is not None
        else say("of one sign")
    )
    where = optional("On the convex set {},", _home(scene))
    yield sentence(
        "{} {} has divergence {}.", where if where.text else "In the plane,", field, told
    )
    if rule.order:
        yield sentence("It vanishes on no open set.")
    yield sentence("So by the Bendixson–Dulac criterion no cycle lies there.", by="Bendixson–Dulac")


def _level_curve(scene: Scene, rule: LevelCurve) -> Iterator[Sentence]:
    setting, here = scene.setting, scene.before.here
    named = [turned(setting, function) for function in rule.functions]
    for function, (_, is_negative, opening) in zip(rule.functions, named, strict=True):
        yield from opening
        if rule.conserved and setting.sign(here, function) != "=":
            yield from monotone(scene, -function if is_negative else function)
    names = [name for name, _, _ in named]
    where = "along the solution" if rule.conserved else "on the limit set"
    yield sentence("Thus {} {} constant {}.", series(names), number(len(names), "is", "are"), where)
    curvature = next(iter(scene.checks(Role.CURVATURE)), None)
    if curvature is None or curvature.subject is None or setting.follows(curvature.premises, FALSE):
        singular = (
            "Its gradient and the field do not vanish there"
            if len(names) == 1
            else "Their gradients are independent there, and the field is not 0"
        )
        yield sentence(
            f"{singular}, but perhaps at points that are alone in their level set."
            if rule.isolated
            else f"{singular}."
        )
    else:
        weights = [
            -w if is_negative else w
            for w, (_, is_negative, _) in zip(rule.weights, named, strict=True)
        ]
        directions = setting.system.fresh("v", len(setting.system.variables))
        side = 1 if len(names) > 1 or weights[0] == 1 else 1 / weights[0]
        form = setting.naming.grouped(sympy.expand(side * curvature.subject))
        second = optional(
            ", {},", setting.term(form) if setting.naming.size(form) <= LONGEST_SHOWN / 2 else ""
        )
        along = setting.notation.written(tuple(directions))
        flat = [
            f
            for f in rule.functions
            if f.is_Symbol and setting.follows(scene.before.limit_set, compare(f, "="))
        ]
        if len(names) == len(flat) + 1 > 1:
            (name,) = (own for f, own in zip(rule.functions, names, strict=True) if f not in flat)
            text = (
                "Within {}, the field vanishes only at critical points of {}, where its Hessian "
                "is definite."
            )
            yield sentence(text, setting.notation.condition(all_zero(flat)), name)
        elif len(names) == 1:
            text = (
                "The field vanishes only at critical points of {}, where its second derivative "
                "along {}{} is definite."
            )
            yield sentence(text, names[0], along, second)
        else:
            text = (
                "Wherever their gradients are dependent or the field vanishes, their "
                "combination with the weights {} is critical. Its second derivative along {}{} "
                "is definite on the tangents of the level set there."
            )
            yield sentence(
                text,
                setting.notation.written(tuple(map(setting.naming.plainest, weights))),
                along,
                second,
            )
    ending = (
        "the solution is periodic or constant"
        if rule.conserved
        else "the limit set is one cycle or one equilibrium"
    )
    yield sentence("So by the lemma on level curves {}.", ending, by="level curves")
