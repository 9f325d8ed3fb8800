"""Why variables stay at least 0, and why those that start at 0 become positive."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sympy import S, Symbol

from lvproof.exposition.algebra.conditions import shown
from lvproof.exposition.algebra.rates import rate_sign, rate_value
from lvproof.exposition.algebra.signs import signed
from lvproof.exposition.flows.scene import Scene
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.phrases import joined, optional, say, sentence, series
from lvproof.kernel.facts import Throughout
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.flows.tails import Later
from lvproof.kernel.formulas import (
    FALSE,
    Atom,
    Formula,
    all_of,
    all_zero,
    atoms,
    both,
    compare,
    conjuncts,
    symbols_in,
)
from lvproof.kernel.terms import Rate, Relation
from lvproof.language.sentences import Sentence
from lvproof.search.flows.expressions import reduced


def signed_variables(setting: Setting, formula: Formula) -> list[Symbol] | None:
    """Its variables, if it says only that each is positive or at least 0."""
    found = set()
    for part in conjuncts(formula):
        if not isinstance(part, Atom) or part.relation in ("=", "!="):
            return None
        found.add(part.difference if ">" in part.relation else -part.difference)
    variables = [x for x in setting.system.variables if x in found]
    return variables if len(variables) == len(found) else None


def _points_inwards(setting: Setting, start: Solution, variables: Sequence[Symbol]) -> bool:
    """Whether the positivity lemma applies, as can be read off the equations."""
    system, orthant = setting.system, all_of(compare(x, ">=") for x in variables)
    others = (p for p in setting.told("kept") if symbols_in(p).isdisjoint(variables))
    known = both(start.given, orthant, *others)
    return (
        setting.follows(start.initially, orthant)
        and setting.follows(known, system.lipschitz)
        and all(
            setting.is_evident(known, compare(face, ">="))
            or all(
                setting.follows(known, compare(constant * rest, ">="))
                for rest, constant in setting.naming.by_state(face).items()
            )
            for face in (reduced(system.rate(x), {x: S.Zero}) for x in variables)
        )
    )


def positivity(scene: Scene, variables: Sequence[Symbol], strict: Formula) -> Sentence | None:
    """For these variables at once, and any that are about to become positive. Those of `strict`
    that start positive are said to stay so."""
    setting, start = scene.setting, scene.before
    later = [step.rule.formula for step in scene.following if isinstance(step.rule, Later)]
    strict = both(strict, *later)
    wanted = [x for x in setting.system.variables if x in variables or x in symbols_in(strict)]
    for chosen in (wanted, setting.system.variables):
        if _points_inwards(setting, start, chosen):
            positive = [
                part
                for part in (compare(x, ">") for x in chosen)
                if setting.is_evident(strict, part) and setting.follows(start.initially, part)
            ]
            weak = [compare(x, ">=") for x in chosen if compare(x, ">") not in positive]
            setting.said.update(("kept", part) for part in (*positive, *weak))
            kept = setting.notation.condition(both(*positive, *weak))
            if len(chosen) == 1:
                text = "Where {} is 0 its rate is not negative, so {} at all times."
                return sentence(text, setting.term(chosen[0]), kept, by="positivity")
            text = (
                "Wherever {} and one of them is 0, its rate is not negative. So by the positivity "
                "lemma {} at all times."
            )
            orthant = setting.notation.condition(all_of(compare(x, ">=") for x in chosen))
            return sentence(text, orthant, kept, by="positivity")
    return None


def entering(scene: Scene, formula: Formula) -> Iterator[Sentence]:
    """Why a formula that may fail at the start holds just after it."""
    setting = scene.setting
    if variables := signed_variables(setting, formula):
        told = all_of(setting.told("kept"))
        is_weak = setting.is_evident(told, all_of(compare(x, ">=") for x in variables))
        weakly = None if is_weak else positivity(scene, variables, formula)
        yield from [weakly] if weakly else []
        for chosen in (_needed(scene, variables), variables) if is_weak or weakly else ():
            if (said := _never_zero(scene, chosen)) is not None:
                yield from said
                return
    yield from _by_derivatives(scene, formula)


def _needed(scene: Scene, variables: list[Symbol]) -> list[Symbol]:
    """Those that later steps keep positive, unless a cited theorem may need them all."""
    facts = (fact for step in scene.following for fact in step.conclusions)
    kept = all_of(fact.formula for fact in facts if isinstance(fact, Throughout))
    is_citing = any(hasattr(step.rule, "citation") for step in scene.following)
    return [x for x in variables if is_citing or compare(x, ">") in conjuncts(kept)] or variables


def _never_zero(scene: Scene, variables: Sequence[Symbol]) -> list[Sentence] | None:
    """At a later time, a variable that is 0 is least, and so has the rate 0."""
    setting, system = scene.setting, scene.setting.system
    known, reasons = both(scene.before.here, *setting.told("kept")), []
    rest = [x for x in variables if not setting.is_evident(known, compare(x, ">"))]
    goal = all_of(compare(x, ">") for x in rest)
    for x in rest * len(rest):
        face = both(known, edge := compare(x, "="))
        if x in rest and setting.follows(face, compare(system.rate(x), ">")):
            told = rate_sign(setting.quiet_about(edge), face, x, setting.term(x), ">")[0]
            reasons.append(say("{} would give {}", setting.notation.condition(edge), told))
            known, rest = both(known, compare(x, ">")), [y for y in rest if y != x]
    if rest and not _vanish_together(setting, known, rest, scene.before.initially):
        return None
    setting.said.update(("kept", part) for part in conjuncts(goal))
    stated = setting.notation.condition(goal)
    if not rest:
        text = "Moreover {} at all later times, as {}. We start at such a time."
        return [sentence(text, stated, joined(reasons, ", and then "))] * bool(reasons)
    rates = (
        say(
            "{} where {}",
            rate_value(setting.quiet_about(edge), both(known, edge), x, setting.term(x)),
            setting.notation.condition(edge),
        )
        for x, edge in ((x, compare(x, "=")) for x in rest)
    )
    return [
        sentence("A variable that is 0 at a later time is least then, so its rate is 0."),
        optional("But {}.", joined(reasons, ", and then ")),
        sentence(
            "Also {}, so if one of {} is 0 at such a time then each is.",
            series(rates),
            setting.listed(rest),
        ),
        sentence("That cannot be, as one of them starts positive and so stays positive."),
        sentence("So {} at all later times. We start at such a time.", stated),
    ]


def _vanish_together(
    setting: Setting, known: Formula, variables: Sequence[Symbol], start: Formula
) -> bool:
    for x in variables:
        zeros = [x]
        for y in [*variables] * len(variables):
            still = both(known, all_zero(zeros), all_zero(map(setting.system.rate, zeros)))
            zeros += [y] * (y not in zeros and setting.follows(still, compare(y, "=")))
        if len(zeros) < len(variables):
            return False
    return setting.follows(both(start, all_zero(variables)), FALSE)


def _by_derivatives(scene: Scene, formula: Formula) -> Iterator[Sentence]:
    setting, reasons = scene.setting, []
    for atom in (a for a in atoms(formula) if a.relation == ">"):
        function, name = atom.difference, setting.term(atom.difference)
        edge, links = compare(function, "="), []
        known, where = (
            both(scene.before.initially, edge),
            setting.notation.condition(shown(setting, edge)),
        )
        quiet = setting.quiet_about(edge)
        for _ in range(scene.rule.order):
            rate = setting.system.rate(function)
            if setting.follows(known, FALSE):
                break
            relation: Relation = ">" if setting.follows(known, compare(rate, ">")) else ">="
            if not setting.follows(known, compare(rate, relation), patiently=True):
                links = [
                    say(
                        "the first of its derivatives that is not 0 is positive, by exact "
                        "computation",
                        by="computation",
                    )
                ]
                break
            links.append(signed(quiet, known, rate, relation, name := Rate(name)))
            function, known = rate, both(known, compare(rate, "="))
            quiet = quiet.quiet_about(compare(rate, "="))
        reasons += [say("if {}, then {}", where, joined(links, ", and if that is 0, "))] * bool(
            links
        )
    yield optional("At the start, {}.", joined(reasons, "; "))
    yield sentence(
        "So {} just afterwards, and we may begin there.", setting.notation.condition(formula)
    )
