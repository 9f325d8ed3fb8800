"""What invariance and a Lyapunov function leave of the limit set."""

from __future__ import annotations

from collections.abc import Iterator

import sympy
from sympy import Expr, S

from lvproof.exposition.algebra.conditions import shown, simplest, solvable
from lvproof.exposition.algebra.rates import rate_sign
from lvproof.exposition.algebra.readings import equality
from lvproof.exposition.algebra.signs import signed
from lvproof.exposition.flows.bounds import monotone
from lvproof.exposition.flows.scene import Scene, falls, signed_name, turned
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.naming import factors_of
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
    Atom,
    Formula,
    all_of,
    both,
    compare,
    conjuncts,
    map_atoms,
    symbols_in,
)
from lvproof.kernel.system import dot, partial
from lvproof.language.sentences import Sentence
from lvproof.search.flows.expressions import reduced, solved_equations

_COST_OF_A_SUM = 4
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
    rate = setting.system.rate(function := setting.system.meaning.value(name).expression)
    inside = both(known, rule.where, zero)
    form = simplest(setting, inside, rate)[0]
    if form == 0:
        return
    options = [form, *_displaced(setting, inside, function)]
    form = min(options, key=lambda f: setting.naming.size(f) + _COST_OF_A_SUM * f.is_Add)
    vanishes = setting.chain(
        both(scene.after.limit_set, rule.where, zero), S.Zero, ("=", terms.Rate(name)), ("=", form)
    )
    if setting.follows(known, both(rule.where, zero)):
        is_first = setting.is_new("invariant")
        lead = say("As {} is invariant,", scene.limit_set) if is_first else say("Likewise")
        if not moving.is_Symbol and not (-moving).is_Symbol:
            yield sentence("Thus {} is constant there.", opening[0].math[0] if opening else name)
            lead = say("By invariance")
        yield sentence("{} {} on it{}.", lead, vanishes, optional(", so {}", news(scene)))
        setting.said.add(("limit", compare(setting.notation.value(form), "=")))
    else:
        yield from opening
        where = setting.notation.condition(shown(setting, both(zero, rule.where)))
        text = "Where {} on {}, which is invariant, this function is least, so {}."
        yield sentence(text, where, scene.limit_set, vanishes)
        if (found := news(scene)).text:
            yield sentence("So {} there.", found)


def _displaced(setting: Setting, known: Formula, function: Expr) -> Iterator[Expr]:
    """Its rate by the displacements from the point: as a sum of them, or a multiple of one."""
    system, naming, notation = setting.system, setting.naming, setting.notation
    if setting.point is None or not isinstance(system.claim.statement, claims.Stability):
        return
    place = system.place(setting.point)
    equations = all_of(e for e in conjuncts(solvable(setting, known)) if not system.is_constant(e))
    exact = {x: notation.value(p) for x, p in place.items()}
    fixed = {x: p for x, p in exact.items() if setting.is_evident(known, compare(x, "=", p))}
    gaps = {x: notation.bracket(x - p) for x, p in place.items() if x not in fixed}
    rate = reduced(system.rate(function), fixed)
    slopes = {x: tidy(partial(rate, x)) for x in gaps}
    options = []
    if all(map(system.is_constant, slopes.values())):
        options.append(naming.gathered(dot(slopes.values(), slopes), gaps))
    for x, gap in gaps.items():
        values = solved_equations(system, equations, [y for y in gaps if y != x])
        # The variables that are factors of their own rates stay, as their signs are known.
        total = S.Zero
        for y, slope in zip(system.variables, system.gradient(function), strict=True):
            own = y if y in factors_of(system.rate(y))[1] and y not in fixed else S.One
            total += own * reduced(slope * system.rate(y) / own, values)
        quotient = tidy(total / (x - exact[x]))
        if quotient != 0 and x not in symbols_in(sympy.denom(quotient)):
            options.append(naming.short(quotient) * gap)
    same = (compare(system.rate(function), "=", notation.value(option)) for option in options)
    yield from (o for o, goal in zip(options, same, strict=True) if setting.follows(known, goal))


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
    options = [simplest(setting, known, rate)[0]]
    if function in setting.system.state:
        options.append(setting.system.field[setting.system.variables.index(function)])
    form = min(options, key=setting.naming.size)
    vanishes = setting.chain(critical, S.Zero, ("=", terms.Rate(name)), ("=", form))
    side = 1 if is_negative else -1
    relation = RELATION[frozenset({side} if rule.strict else {side, 0})]
    bound = setting.naming.plainest(-rule.bound if is_negative else rule.bound)
    goal = compare(function, relation, setting.notation.value(bound))
    seen = both(
        setting.live(scene.before.given, scene.before.hull),
        *setting.told("limit"),
        compare(rate, "="),
    )
    used = setting.sources(seen if setting.follows(seen, goal) else critical, goal)
    bounds = all_of(p for p in used if isinstance(p, Atom) and p.relation != "=")
    why = optional("As {}, ", setting.formula(critical, shown(setting, bounds)))
    is_zero = bound == 0 and setting.follows(critical, compare(function, "="))
    kept = setting.chain(critical, name, ("=" if is_zero else relation, bound))
    found = news(scene)
    is_more = found.text and found.math != kept.math
    ending = say("hence {} throughout", found) if is_more else say("hence throughout")
    if not found.text:
        setting.said.add(("limit", goal))
    if ("mirrored", scene.step.known) in setting.said and not why.text:
        text = "Likewise {} where {} is {}, {}."
        yield sentence(text, kept, name, extreme, ending)
    else:
        text = "Where {} is {} on {}, {}."
        yield sentence(text, name, extreme, scene.limit_set, vanishes, by="LaSalle")
        yield sentence("{}{} there, {}.", why if why.text else "So ", kept, ending)
    if scene.following and getattr(scene.following[0].rule, "expression", None) == -rule.expression:
        setting.said.add(("mirrored", scene.following[0].known))
