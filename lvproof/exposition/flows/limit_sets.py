"""What invariance and a Lyapunov function leave of the limit set."""

from __future__ import annotations

from collections.abc import Iterator

import sympy
from sympy import Expr, S

from lvproof.exposition.algebra.conditions import shown, simplest
from lvproof.exposition.algebra.rates import rate_sign
from lvproof.exposition.algebra.signs import equality, signed
from lvproof.exposition.flows.bounds import monotone
from lvproof.exposition.flows.scene import Scene, falls, signed_name, turned
from lvproof.exposition.wording.phrases import optional, say, sentence
from lvproof.kernel import claims, terms
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.facts import Recurrent
from lvproof.kernel.flows.limits import Extremum, LaSalle, Sinks, Touch
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.formulas import (
    FALSE,
    RELATION,
    TRUE,
    Formula,
    all_of,
    both,
    compare,
    conjuncts,
    map_atoms,
)
from lvproof.language.sentences import Sentence

Narrowing = LaSalle | Touch | Extremum | Sinks


def on_the_limit_set(scene: Scene, solution: Solution) -> Formula:
    """With the equations that the reader has been told."""
    return both(solution.limit_set, *scene.setting.told("limit"))


def news(scene: Scene, also: Formula = TRUE) -> Sentence:
    """The coordinates that are now fixed on the limit set, and `also`, as far as they are new."""
    setting, system = scene.setting, scene.setting.system
    meant = map_atoms(
        also,
        lambda a: compare(
            setting.notation.value(a.left), a.relation, setting.notation.value(a.right)
        ),
    )
    known, found = both(on_the_limit_set(scene, scene.after), meant), []
    if setting.follows(known, FALSE):
        return say("")
    aim = setting.point if isinstance(system.claim.statement, claims.Stability) else None
    for x, p in zip(
        system.variables,
        aim or [S.Zero] * len(system.variables),
        strict=False,
    ):
        fixed = compare(x, "=", setting.notation.value(p))
        if (
            ("limit", fixed) not in setting.said
            and setting.sign(scene.before.here, x) != "="
            and setting.follows(known, fixed)
        ):
            setting.said.add(("limit", fixed))
            found.append((compare(x, "=", p), fixed))
    fixed_now = all_of(fixed for _, fixed in found)
    for part, value in zip(conjuncts(also), conjuncts(meant), strict=False):
        earlier = all_of(setting.told("limit"))
        if not setting.follows(
            both(setting.plain(scene.before.here), system.assumptions.possible, earlier, fixed_now),
            value,
        ):
            setting.said.add(("limit", value))
            found.append((part, value))
    return setting.formula(scene.after.limit_set, all_of(part for part, _ in found))


def narrowing(scene: Scene) -> Iterator[Sentence]:
    rule = scene.rule
    if isinstance(rule, LaSalle):
        yield from _lasalle(scene, rule.expression)
    elif isinstance(rule, Touch):
        yield from _touch(scene, rule)
    elif isinstance(rule, Extremum):
        yield from _extremum(scene, rule)
    else:
        name, opening = signed_name(scene.setting, rule.expression)
        setting, rate = scene.setting, scene.setting.system.rate(rule.expression)
        told = signed(setting, on_the_limit_set(scene, scene.before), rate, "<")
        yield from opening
        yield sentence(
            "The derivative of {} is continuous up to {}, where it is {}.",
            name,
            scene.limit_set,
            told,
        )
        yield sentence("So {}.", falls(setting, rule.expression))


def _lasalle(scene: Scene, function: Expr) -> Iterator[Sentence]:
    setting, system, there = scene.setting, scene.setting.system, scene.after.limit_set
    yield from monotone(scene, function)
    name = turned(setting, function)[0]
    if (
        scene.before.has(Recurrent())
        and setting.sign(scene.before.here, system.rate(function)) == "<"
    ):
        setting.said.add(("absurd",))
        yield sentence("So {} never returns to its value at the start, a contradiction.", name)
        return
    is_smooth = setting.follows(there, system.smooth(function))
    if system.rate(function) == 0 or not is_smooth:
        where = "" if is_smooth else ", wherever it is defined"
        text = "By LaSalle's principle {} is constant on {}{}{}."
        yield sentence(
            text, name, scene.limit_set, where, optional(", so {} there", news(scene)), by="LaSalle"
        )
        return
    reading, here = setting.readings.get(setting.naming.short(function)), scene.before.here
    applies = reading is not None and setting.follows(there, setting.plain(here))
    zeros = equality(setting, here, reading) if reading is not None and applies else TRUE
    still = setting.chain(there, terms.Rate(name), ("=", S.Zero))
    found = news(scene, zeros)
    if not found.text and not setting.follows(there, FALSE):
        found = setting.chain(
            there,
            simplest(setting, scene.before.limit_set, system.rate(function))[0],
            ("=", S.Zero),
        )
    yield sentence(
        "By LaSalle's principle {} on {}{}.",
        still,
        scene.limit_set,
        optional(", so {} there", found),
        by="LaSalle",
    )


def _touch(scene: Scene, rule: Touch) -> Iterator[Sentence]:
    setting, p, known = scene.setting, rule.expression, on_the_limit_set(scene, scene.before)
    zero = compare(p, "=")
    parts = {rest: c for rest, c in setting.naming.by_state(p).items() if rest != 1}
    content = (
        sympy.gcd_list(list(parts.values()))
        if len(parts) > 1
        else next(iter(parts.values()), S.One)
    )
    content = content if setting.follows(scene.before.given, compare(content, "!=")) else S.One
    moving = sympy.Add(*(tidy(c / content) * rest for rest, c in parts.items()))
    name, _, opening = turned(setting, moving)
    rate = setting.system.rate(setting.system.meaning.value(name).expression)
    inside = both(known, rule.where, zero)
    form = simplest(setting, inside, rate)[0]
    if form == 0:
        return
    vanishes = setting.chain(
        both(scene.after.limit_set, rule.where, zero), S.Zero, ("=", terms.Rate(name)), ("=", form)
    )
    yield from opening
    if setting.follows(known, both(rule.where, zero)):
        lead = (
            say("As {} is invariant,", scene.limit_set)
            if setting.is_new("invariant")
            else say("Likewise")
        )
        yield sentence("{} {} on it{}.", lead, vanishes, optional(", so {}", news(scene)))
        setting.said.add(("limit", compare(setting.notation.value(form), "=")))
    else:
        where = setting.notation.condition(shown(setting, both(zero, rule.where)))
        text = "Where {} on {}, which is invariant, this function is least, so {}."
        yield sentence(text, where, scene.limit_set, vanishes)
        if (found := news(scene)).text:
            yield sentence("So {} there.", found)


def _extremum(scene: Scene, rule: Extremum) -> Iterator[Sentence]:
    setting, known = scene.setting, on_the_limit_set(scene, scene.before)
    name, is_negative, opening = turned(setting, rule.expression)
    function = -rule.expression if is_negative else rule.expression
    rate, extreme = setting.system.rate(function), "least" if is_negative else "largest"
    yield from opening
    if rule.bound is None:
        told = rate_sign(setting, known, function, name, setting.sign(known, rate) or "!=")[0]
        text = "Where {} is {} on {}, its derivative is 0. But {}, a contradiction."
        yield sentence(text, name, extreme, scene.limit_set, told)
        return
    critical = both(known, compare(rate, "="))
    vanishes = setting.chain(
        critical, S.Zero, ("=", terms.Rate(name)), ("=", simplest(setting, known, rate)[0])
    )
    side = 1 if is_negative else -1
    relation = RELATION[frozenset({side} if rule.strict else {side, 0})]
    bound = setting.naming.plainest(-rule.bound if is_negative else rule.bound)
    kept = setting.chain(scene.after.limit_set, name, (relation, bound))
    found = news(scene)
    if setting.is_new("extreme", name, setting.term(bound)):
        text = "Where {} is {} on {}, {}, so {} there and on all of it{}."
        yield sentence(
            text,
            name,
            extreme,
            scene.limit_set,
            vanishes,
            kept,
            optional("; hence {}", found),
            by="LaSalle",
        )
    else:
        yield sentence("Likewise {}{}.", kept, optional(", so {}", found))
