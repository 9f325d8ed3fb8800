"""Why a limit set is one equilibrium or one cycle, or cannot be a cycle."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Expr, S

from lvproof.exposition.algebra.conditions import simplest
from lvproof.exposition.algebra.matrices import entries_at
from lvproof.exposition.algebra.signs import signed
from lvproof.exposition.algebra.solving import isolated_equilibria
from lvproof.exposition.algebra.spectra import of_matrix
from lvproof.exposition.flows.bounds import monotone
from lvproof.exposition.flows.scene import Scene, turned
from lvproof.exposition.wording.phrases import number, optional, say, sentence, series
from lvproof.kernel.algebra.opaque import determinant, tidy
from lvproof.kernel.flows.convergence import Alone, Converges, Cooperative, PhaseLine
from lvproof.kernel.flows.cycles import Dulac, Index, LevelCurve, NoReturn, PoincareBendixson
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
from lvproof.kernel.system import partial
from lvproof.kernel.terms import Relation, Term
from lvproof.language.sentences import Sentence

Shaping = (
    Converges
    | PhaseLine
    | Alone
    | Cooperative
    | LevelCurve
    | PoincareBendixson
    | Dulac
    | NoReturn
    | Index
)


def shaping(scene: Scene) -> Iterator[Sentence]:
    setting, rule, system = scene.setting, scene.rule, scene.setting.system
    if isinstance(rule, LevelCurve):
        yield from _level_curve(scene, rule)
    elif isinstance(rule, Dulac | NoReturn):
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
        yield from _poincare_bendixson(scene)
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


def _dulac(scene: Scene, rule: Dulac | NoReturn) -> Iterator[Sentence]:
    setting = scene.setting
    inside = both(scene.before.given, rule.domain)
    pairs = zip(setting.system.field, setting.system.variables, strict=True)
    divergence = sum(partial(rule.multiplier * rate, x) for rate, x in pairs)
    side = -1 if rule.multiplier.could_extract_minus_sign() else 1
    field = (
        say("the field")
        if abs(rule.multiplier) == 1
        else say("the field multiplied by {}", setting.term(side * rule.multiplier))
    )
    relation = RELATION[frozenset({side, 0} if rule.order else {side})]
    told = signed(setting, inside, tidy(side * divergence), relation)
    where = optional("On the convex set {},", _home(scene))
    yield sentence(
        "{} {} has divergence {}.", where if where.text else "In the plane,", field, told
    )
    if rule.order:
        yield sentence("It vanishes on no open set.")
    ending = (
        "no cycle lies there"
        if isinstance(rule, Dulac)
        else "each point of the limit set that lies there is an equilibrium"
    )
    yield sentence("So by the Bendixson–Dulac criterion {}.", ending, by="Bendixson–Dulac")


def _level_curve(scene: Scene, rule: LevelCurve) -> Iterator[Sentence]:
    setting, here = scene.setting, scene.before.here
    named = [turned(setting, function) for function in rule.functions]
    for function, (_, is_negative, opening) in zip(rule.functions, named, strict=True):
        yield from opening
        if rule.conserved and setting.sign(here, function) != "=":
            yield from monotone(scene, -function if is_negative else function)
    names = [name for name, _, _ in named]
    if len(names) > 1:
        where = "along the solution" if rule.conserved else "on the limit set"
        yield sentence("Thus {} are constant {}.", series(names), where)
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
        yield _critical(scene, rule, names, weights)
    ending = (
        "the solution is periodic or constant"
        if rule.conserved
        else "the limit set is one cycle or one equilibrium"
    )
    yield sentence("So by the lemma on level curves {}.", ending, by="level curves")


def _critical(scene: Scene, rule: LevelCurve, names: list[Term], weights: list[Expr]) -> Sentence:
    """Why the points at which the level set is no regular curve are alone in it."""
    setting, there = scene.setting, scene.before.limit_set
    flat = [f for f in rule.functions if f.is_Symbol and setting.follows(there, compare(f, "="))]
    if len(names) > len(flat) + 1:
        text = (
            "Wherever their gradients are dependent or the field vanishes, their combination with "
            "the weights {} has a critical point, with a Hessian that is definite along the "
            "level set."
        )
        return sentence(
            text, setting.notation.written(tuple(map(setting.naming.plainest, weights)))
        )
    (name,) = (own for f, own in zip(rule.functions, names, strict=True) if f not in flat)
    function = setting.system.meaning.value(name).expression
    free = [x for x in setting.system.variables if x not in flat]
    hessian = [
        [setting.naming.plainest(partial(partial(function, x), y)) for y in free] for x in free
    ]
    if hessian[0][1] == 0:
        shown = say("with the diagonal entries {}", setting.listed([hessian[0][0], hessian[1][1]]))
    else:
        shown = say("{}", setting.notation.rows(hessian))
    within = optional("within {}, ", setting.notation.condition(all_zero(flat)) if flat else "")
    text = (
        "{}the field vanishes only at critical points of {}, whose Hessian, {}, is definite there."
    )
    return sentence(text, within, name, shown)


def _poincare_bendixson(scene: Scene) -> Iterator[Sentence]:
    setting, system = scene.setting, scene.setting.system
    known = both(scene.before.given, system.exists, setting.plain(scene.before.limit_set))
    points = isolated_equilibria(setting, known)
    if points == [] or setting.follows(both(scene.before.limit_set, system.at_rest), FALSE):
        yield sentence("So the limit set has no equilibrium.")
    elif points is None or len(points) > 1:
        text = "Any equilibrium in the limit set is a sink or a source, by exact computation."
        yield sentence(text, by="computation")
    else:
        point = tuple(setting.constant(known, coordinate) for coordinate in points[0])
        matrix = entries_at(setting, known, point)
        text = (
            "So the only equilibrium that the limit set can hold is {}, where the Jacobian is {}."
        )
        yield sentence(text, setting.notation.written(point), setting.notation.rows(matrix))
        yield from of_matrix(setting, scene.before.given, matrix, "counts")
        kind = {">": "a source", "<": "a sink"}.get(
            setting.sign(known, matrix[0][0] + matrix[1][1]) or ""
        )
        if kind and setting.sign(known, determinant(matrix)) == ">":
            yield sentence("So it is {}, and a limit set that holds it is that point alone.", kind)
    text = "By the Poincaré–Bendixson theorem the limit set is one cycle or one equilibrium."
    yield sentence(text, by="Poincaré–Bendixson")
