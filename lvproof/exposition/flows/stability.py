"""Arguments at one equilibrium."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Expr

from lvproof.exposition.algebra import matrices
from lvproof.exposition.algebra.conditions import shown
from lvproof.exposition.algebra.rates import rate_sign
from lvproof.exposition.algebra.readings import LONGEST_SHOWN
from lvproof.exposition.algebra.signs import signed
from lvproof.exposition.algebra.spectra import of_matrix, spectrum
from lvproof.exposition.flows import stages
from lvproof.exposition.flows.bounds import is_separable, monotone
from lvproof.exposition.flows.courses import aside, course, nothing_more
from lvproof.exposition.flows.critical import critical
from lvproof.exposition.flows.scene import Scene, signed_name
from lvproof.exposition.flows.statements import tends_to_the_point
from lvproof.exposition.wording.phrases import optional, paragraph, say, sentence
from lvproof.kernel import terms
from lvproof.kernel.facts import Holding
from lvproof.kernel.flows import stability as rules
from lvproof.kernel.flows.attractors import Attractor, Metzler
from lvproof.kernel.flows.nearby import Leading
from lvproof.kernel.flows.script import Course
from lvproof.kernel.formulas import all_of, at, both, compare, conjuncts
from lvproof.kernel.record import Role
from lvproof.kernel.spectrum import less_squares
from lvproof.kernel.thresholds.critical import SlowMode, WeakFocus
from lvproof.language.sentences import Reference, Sentence


def local(scene: Scene, conclusion: str) -> list[Sentence]:
    """`conclusion` completes "the point is"."""
    setting, rule, given = scene.setting, scene.rule, scene.before.given
    if isinstance(rule, rules.Hurwitz) and not rule.integrals:
        ending = sentence(
            "So every eigenvalue has negative real part, and the point is asymptotically stable.",
            by="linearisation",
        )
        return [*spectrum(setting, given, "stable"), ending]
    if isinstance(rule, rules.Hurwitz):
        return list(_on_a_level(scene, rule, conclusion))
    if isinstance(rule, rules.Repelled):
        ending = sentence(
            "As an eigenvalue has positive real part, the point is unstable.", by="linearisation"
        )
        return [*spectrum(setting, given, "unstable"), ending]
    if isinstance(rule, rules.Known):
        return [
            sentence(
                "By {}, the point is {}.",
                setting.applying(given, Reference(rule.citation.id)),
                conclusion,
            )
        ]
    if isinstance(rule, rules.ByCases):
        return [said for case in scene.parts() for said in _case(scene, case, conclusion)]
    if isinstance(rule, SlowMode | WeakFocus):
        return list(critical(scene, conclusion))
    if isinstance(rule, Attractor):
        return list(stages.attractor(scene, rule, aside))
    if isinstance(rule, Metzler):
        return list(stages.metzler(scene, rule))
    if isinstance(rule, rules.Lyapunov):
        return list(_lyapunov(scene, rule))
    if isinstance(rule, rules.Chetaev):
        return list(_chetaev(scene, rule, conclusion))
    return list(
        _first_integral(scene, rule)
        if isinstance(rule, rules.FirstIntegral)
        else _reversible(scene, rule)
    )


def _case(whole: Scene, case: Scene, conclusion: str) -> list[Sentence]:
    setting, supposed = case.setting, [f for f in case.step.supposing if isinstance(f, Holding)]
    formula = setting.live(whole.before.given, supposed[-1].formula)
    with setting.forgetting():
        return paragraph(
            [
                sentence("Take the case {}.", setting.notation.condition(formula)),
                *local(case, conclusion),
            ]
        )


def _courses(scene: Scene) -> list[Scene]:
    return [part for part in scene.parts() if isinstance(part.rule, Course)]


def nearby(scene: Scene, but: Expr | None = None) -> Iterator[Sentence]:
    """What holds near the point and is not plain by continuity."""
    setting = scene.setting
    for part in scene.parts():
        if isinstance(rule := part.rule, Leading) and (
            but is None
            or not setting.system.is_constant(setting.naming.short(rule.expression - but))
        ):
            name, opening = setting.function(rule.expression)
            yield from opening
            yield sentence(
                "Near the point, {} is positive except at it: {}.",
                name,
                _leading_form(part),
                by="Taylor",
            )


def _leading_form(scene: Scene) -> Sentence:
    setting = scene.setting
    form = next((check.subject for check in scene.checks(Role.DEFINITE)), None)
    shift = setting.system.fresh("u", len(setting.system.variables))
    if (
        form is None
        or setting.naming.size(form := setting.naming.total(_by_powers(form, shift)))
        > LONGEST_SHOWN
    ):
        return say("the lowest terms of its Taylor series there are positive definite")
    text = "in the displacement {} its Taylor series begins with {}, which is positive definite{}"
    return say(
        text,
        setting.notation.written(shift),
        setting.term(form),
        " on the directions into the region" * any(scene.rule.cone),
    )


def _by_powers(form: Expr, shift: tuple[Expr, ...]) -> dict[Expr, Expr]:
    return {
        rest: constant
        for constant, rest in (
            term.as_independent(*shift, as_Add=False) for term in form.as_ordered_terms()
        )
    }


def _minimum(scene: Scene, whole: Scene, function: Expr) -> Sentence:
    """Why the function has a strict minimum at the point."""
    setting, name = scene.setting, signed_name(scene.setting, function)[0]
    place = setting.system.place(setting.point or ())
    if is_separable(setting, function):
        return sentence(
            "Each variable's part of {} is least just at the point: a strict minimum.", name
        )
    for part in whole.parts():
        if isinstance(part.rule, Leading) and setting.system.is_constant(
            setting.naming.short(part.rule.expression - function)
        ):
            return sentence(
                "The function {} has a strict minimum at the point: {}.",
                name,
                _leading_form(part),
                by="Taylor",
            )
    lowest = setting.naming.plainest(at(function, place))
    gap = name if lowest == 0 else terms.Binary("-", name, setting.term(lowest))
    known = next((check.premises for check in scene.checks(Role.EXTREMUM)), scene.before.here)
    return sentence(
        "Elsewhere near the point, {}.", signed(setting, known, function - lowest, ">", gap)
    )


def _lyapunov(scene: Scene, rule: rules.Lyapunov) -> Iterator[Sentence]:
    setting, (passing, *staying) = scene.setting, _courses(scene)

    def ending(last: Scene) -> Iterator[Sentence]:
        yield from monotone(last, rule.function)
        yield _minimum(last, scene, rule.function)
        yield sentence("By Lyapunov's theorem the point is stable.", by="Lyapunov")

    is_told = setting.naming.short(rule.function) in setting.readings
    if rule.nearness and not is_told:
        near = passing.before.nearby
        positive = all_of(
            p for x in setting.system.variables if (p := compare(x, ">")) in conjuncts(near)
        )
        where = optional(", where {}", setting.formula(near, positive))
        yield from paragraph([sentence("We work near the point{}.", where)])
    yield from nearby(scene, but=rule.function)
    yield from course(passing, ending)
    for part in staying:
        yield from paragraph(
            [sentence("Now take a solution that stays near it."), *aside(part, tends_to_the_point)]
        )
        yield sentence("Hence the point is asymptotically stable.")


def _chetaev(scene: Scene, rule: rules.Chetaev, conclusion: str) -> Iterator[Sentence]:
    setting = scene.setting
    starts = setting.notation.condition(shown(setting, rule.starts))
    stays = "stays near the point" + " and tends to it" * (conclusion != "unstable")
    yield from nearby(scene)
    yield sentence(
        "The region has starts with {} arbitrarily near the point. Suppose that the "
        "solution from one of them {}.",
        starts,
        stays,
    )
    yield from aside(_courses(scene)[0], nothing_more)
    yield sentence(
        "So the point is {}.",
        "unstable" if conclusion == "unstable" else "not asymptotically stable",
    )


def _first_integral(scene: Scene, rule: rules.FirstIntegral) -> Iterator[Sentence]:
    setting, function = scene.setting, rule.function
    name, opening = signed_name(setting, function)
    known = next(
        (check.premises for check in scene.checks(Role.RATE)),
        both(scene.before.given, setting.system.smooth(function), setting.system.exists),
    )
    yield from opening
    yield sentence("Near the point, {}.", rate_sign(setting, known, function, name, "=")[0])
    yield _minimum(scene, scene, function)
    yield sentence(
        "No other equilibrium is near, so by the lemma on level curves the orbits around it "
        "are closed.",
        by="level curves",
    )


def _reversible(scene: Scene, rule: rules.Reversible) -> Iterator[Sentence]:
    setting, given = scene.setting, scene.before.given
    matrix, told = matrices.jacobian(setting, given)
    x, centre = setting.system.variables[rule.axis], (setting.point or ())[rule.axis]
    yield told
    yield from of_matrix(setting, given, matrix, "counts")
    text = "Putting {} for {} reverses time, so the point is a centre."
    yield sentence(text, setting.term(2 * centre - x), setting.term(x), by="reversibility")


def _on_a_level(scene: Scene, rule: rules.Hurwitz, conclusion: str) -> Iterator[Sentence]:
    setting, system, given = scene.setting, scene.setting.system, scene.before.given
    named = [signed_name(setting, function) for function in rule.integrals]
    known = both(given, system.exists, system.smooth(*rule.integrals))
    for function, (name, opening) in zip(rule.integrals, named, strict=True):
        yield from opening
        yield sentence("We have {}.", rate_sign(setting, known, function, name, "=")[0])
    matrix, told = matrices.jacobian(setting, given)
    place = system.place(setting.point or ())
    normals = [[at(g, place) for g in system.gradient(h)] for h in rule.integrals]
    moved = tuple(tuple(map(setting.naming.plainest, row)) for row in less_squares(matrix, normals))
    yield told
    text = (
        "Subtracting the outer square of each gradient keeps the eigenvalues along the level "
        "set, and gives {}."
    )
    yield sentence(text, setting.notation.rows(moved))
    yield from of_matrix(setting, given, moved, "stable")
    level = "" if conclusion == "stable" else ", as the region lies in one level set"
    yield sentence("So the point is {}{}.", conclusion, level, by="linearisation")
