"""Why there are at least, or at most, so many cycles."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Expr, S

from lvproof.exposition.algebra.conditions import shown
from lvproof.exposition.algebra.signs import signed
from lvproof.exposition.flows.courses import aside
from lvproof.exposition.flows.oscillators import equation
from lvproof.exposition.flows.scene import Scene
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.phrases import NOTHING, optional, paragraph, say, sentence, series
from lvproof.kernel.flows.invariance import Darboux, Tangency
from lvproof.kernel.flows.oscillators import Oscillator
from lvproof.kernel.flows.script import Split
from lvproof.kernel.formulas import FALSE, TRUE, Formula, all_of, both, compare, conjuncts, negate
from lvproof.kernel.orbits.counting import Confined, Witness
from lvproof.kernel.orbits.homes import Home, Lienard, Oval, Ring, Zhang
from lvproof.kernel.record import Role
from lvproof.kernel.system import partial
from lvproof.kernel.terms import Relation
from lvproof.language.sentences import Sentence


def cycles(scene: Scene) -> list[Sentence]:
    """For a proof or a refutation."""
    setting, said = scene.setting, list[Sentence]()
    for part in scene.parts():
        with setting.forgetting():
            told = _witness(part) if isinstance(part.rule, Witness) else _confined(part)
            said += paragraph(told) if said else told
    return said


def _condition(setting: Setting, formula: Formula) -> Sentence:
    plain = shown(setting, formula)
    return NOTHING if plain == TRUE else say("{}", setting.notation.condition(plain))


def _witness(scene: Scene) -> Iterator[Sentence]:
    setting, rule, (inner,) = scene.setting, scene.rule, scene.parts()
    system, moving = setting.system, negate(setting.system.at_rest)
    if rule.backwards and inner.step.system is not None:
        yield sentence("Reverse time, which keeps the cycles.")
        inner = Scene(setting.about(inner.step.system), inner.step)
    if rule.starts == system.is_at(rule.samples[0]):
        yield sentence("Take the solution from {}.", setting.notation.written(rule.samples[0]))
    else:
        rest = all_of(part for part in conjuncts(rule.starts) if part not in conjuncts(moving))
        yield sentence(
            "Take a {}solution{}.",
            "non-constant " * (rest != rule.starts),
            optional(" that starts with {}", _condition(setting, rest)),
        )

    def ending(last: Scene) -> Iterator[Sentence]:
        where = optional(" with {}", _condition(setting, rule.within))
        text = "Hence the limit set is a cycle{}{}."
        yield sentence(text, " in the region" * (system.region.sure != TRUE), where)

    yield from aside(inner, ending)


def _confined(scene: Scene) -> Iterator[Sentence]:
    setting, (inner,), given = scene.setting, scene.parts(), scene.before.given
    rule: Confined = scene.rule

    def ending(last: Scene) -> Iterator[Sentence]:
        known = both(last.before.given, last.before.always)
        for check in last.checks(Role.RANGE):
            if not setting.is_evident(known, check.goal):
                opening = "So it" if rule.script else "Having no equilibrium, a cycle in the region"
                goal = setting.notation.condition(setting.live(known, check.goal))
                yield sentence("{} has {}.", opening, goal)

    if (off := _off_the_ovals(inner, rule)) is not None:
        curves = series((_condition(setting, h.inside(setting.system)) for h in rule.homes), "or")
        yield sentence(
            "Suppose that a cycle has a point that is not on {}, and start there.", curves
        )
        yield from aside(off, ending)
        yield sentence(
            "The field is tangent to such a curve, so a cycle that meets one lies on it."
        )
    elif rule.script:
        yield sentence("Take any cycle in the region.")
        yield from aside(inner, ending)
    else:
        yield from ending(inner.parts()[0])
    told = [said for home in rule.homes for said in _home(setting, given, home)]
    yield from paragraph(told) if rule.script else told


def _off_the_ovals(course: Scene, rule: Confined) -> Scene | None:
    """The last case, if there is one before it for each oval, which only keeps the cycle on it."""
    for home in rule.homes:
        split = next(iter(course.parts()), course)
        if not isinstance(home, Oval) or not isinstance(split.rule, Split):
            return None
        is_kept = [type(step) for step in split.rule.script] in ([Darboux], [Tangency])
        if not is_kept or split.rule.formula != home.inside(course.setting.system):
            return None
        course = split.parts()[1]
    return course if rule.homes else None


def _home(setting: Setting, given: Formula, home: Home) -> Iterator[Sentence]:
    if isinstance(home, Oval):
        return _oval(setting, given, home)
    if isinstance(home, Ring):
        return _ring(setting, given, home)
    return (
        _zhang(setting, given, home) if isinstance(home, Zhang) else _lienard(setting, given, home)
    )


def _oval(setting: Setting, given: Formula, oval: Oval) -> Iterator[Sentence]:
    system, written = setting.system, setting.notation.written
    text = "Each ray from {} meets the curve {} at most once, so {}."
    ending = say("a cycle on it is all of it")
    if oval.gap:
        is_rest = setting.follows(given, system.true_at(system.at_rest, oval.gap))
        is_outside = setting.follows(
            given, negate(system.true_at(system.region.possible, oval.gap))
        )
        flaws = ["an equilibrium"] * (is_rest or not is_outside)
        flaws += ["outside the region"] * (not is_rest)
        gap = written(tuple(map(setting.naming.plainest, oval.gap)))
        ending = say("a cycle on it would pass through {}, which is {}", gap, series(flaws, "or"))
    yield sentence(text, written(oval.centre), _condition(setting, oval.inside(system)), ending)


def _ring(setting: Setting, given: Formula, ring: Ring) -> Iterator[Sentence]:
    system, centre = setting.system, setting.notation.written(ring.centre)
    side = -1 if ring.multiplier.could_extract_minus_sign() else 1
    known, divergence = both(given, ring.inside(system)), side * ring.divergence(system)
    relations: tuple[Relation, Relation] = (">", ">=") if side > 0 else ("<", "<=")
    scale = setting.naming.plainest(side * ring.multiplier)
    if ring.hole == system.is_at(ring.centre):
        place = say(
            "{}away from {}", optional("where {}, and ", _condition(setting, ring.outer)), centre
        )
    else:
        inside = _condition(setting, setting.live(given, ring.inside(system)))
        place = say("where {}", inside) if inside.text else say("everywhere")
    yield sentence(
        "{}, the field{} has divergence {}{}.",
        place,
        "" if scale == 1 else say(" multiplied by {}", setting.term(scale)),
        signed(setting, known, divergence, relations[ring.order > 0]),
        ", which vanishes on no open set" * (ring.order > 0),
    )
    holes, most = ("no hole", "no") if ring.hole == FALSE else ("at most one hole", "at most one")
    yield sentence(
        f"That set has {holes}, so by the Bendixson–Dulac criterion it holds {most} cycle.",
        by="Bendixson–Dulac on a ring",
    )


def _oscillator(
    setting: Setting, given: Formula, home: Zhang | Lienard, own: Oscillator
) -> Iterator[Sentence]:
    where = optional("where {}, ", _condition(setting, home.inside(setting.system)))
    factor: Expr = home.factor if isinstance(home, Zhang) else S.One
    yield sentence("{}the variable {}.", where, equation(setting, own, factor))


def _zhang(setting: Setting, given: Formula, home: Zhang) -> Iterator[Sentence]:
    system = setting.system
    own = Oscillator(system, home.strip.place, home.factor)
    strip = both(given, home.strip.formula(system))
    yield from _oscillator(setting, given, home, own)
    rest, side = both(strip, compare(own.g, "=")), -1 if home.backwards else 1
    there = setting.quiet_about(compare(own.g, "="))
    yield sentence(
        "At a zero of the restoring force, its slope is {}, and the damping is {}.",
        signed(there, rest, partial(own.g, own.x), ">"),
        signed(there, rest, own.f, ">" if home.backwards else "<"),
    )
    yield sentence(
        "The {}ratio of damping to restoring force has a slope with the sign of {}.",
        "weighted " * (own.h != 0),
        signed(setting, strip, side * home.growth(own), "<=" if home.backwards else ">="),
    )
    yield sentence("So by Zhang's theorem there is at most one cycle.", by="Zhang")


def _lienard(setting: Setting, given: Formula, home: Lienard) -> Iterator[Sentence]:
    own = Oscillator(setting.system, home.strip.place)
    yield from _oscillator(setting, given, home, own)
    yield sentence(
        "About {} the damping is even and the restoring force{} odd.",
        _condition(setting, compare(own.x, "=", home.centre)),
        " is" if own.h == 0 else " and the drag are",
    )
    yield sentence(
        "For {} the force is positive, and the damping is 0 at most once, where it {}.",
        _condition(setting, compare(own.x, ">", home.centre)),
        "falls" if home.backwards else "rises",
    )
    yield sentence("So by Liénard's theorem there is at most one cycle.", by="Liénard")
