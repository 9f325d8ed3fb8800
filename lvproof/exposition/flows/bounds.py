"""Why a solution is bounded. A run of small steps is told as one idea."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy
from sympy import Expr, Symbol

from lvproof.exposition.algebra.conditions import shown
from lvproof.exposition.algebra.rates import rate_sign
from lvproof.exposition.algebra.readings import best_reading
from lvproof.exposition.algebra.signs import reasons
from lvproof.exposition.flows.invariance import implicit
from lvproof.exposition.flows.scene import (
    Scene,
    bounded_above,
    falls,
    mentioned,
    signed_name,
)
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.naming import factors_of
from lvproof.exposition.wording.phrases import (
    NOTHING,
    joined,
    number,
    optional,
    say,
    sentence,
    series,
)
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.facts import Above, Fact, Falls, Quantity
from lvproof.kernel.flows.bounds import Continuous, Dominated, Floor, Radial, Wall
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.formulas import (
    Atom,
    Formula,
    all_of,
    compare,
    symbols_in,
)
from lvproof.kernel.functions import Ln
from lvproof.kernel.record import Role
from lvproof.kernel.terms import Relation
from lvproof.language.sentences import Sentence

Bounding = Dominated | Floor | Wall | Continuous | Radial
_ENDS = {"infinity": "∞", "-infinity": "−∞", "zero": "0"}


def monotone(scene: Scene, function: Expr) -> Iterator[Sentence]:
    """That its rate is at most 0, unless that has been said."""
    setting, here = scene.setting, scene.before.here
    if _is_monotone(setting, function):
        return
    name, opening = signed_name(setting, function)
    relation = setting.sign(here, setting.system.rate(function))
    told, setting.readings[setting.naming.short(function)] = rate_sign(
        setting, here, function, name, relation if relation in ("<", "=") else "<="
    )
    yield from opening
    yield sentence("{} {}.", "Then" if opening else "We have", told)


def _gains(
    setting: Setting, before: Solution, after: Solution
) -> tuple[list[Symbol], list[Symbol]]:
    """The variables that are now bounded, and those that now keep away from 0."""

    def is_bounded(solution: Solution, x: Symbol) -> bool:
        is_signed = setting.is_evident(solution.here, compare(x, ">"))
        return solution.is_bounded(x) or (is_signed and solution.has(Above(x)))

    variables = before.system.variables
    bounded = [x for x in variables if is_bounded(after, x) and not is_bounded(before, x)]
    return bounded, [
        x for x in variables if after.has(Above(-Ln(x))) and not before.has(Above(-Ln(x)))
    ]


def _are_bounded(
    setting: Setting,
    after: Solution,
    bounded: Sequence[Symbol],
    away: Sequence[Symbol] = (),
    *,
    is_all: bool = True,
) -> Sentence:
    """Without `is_all`, the reason that has been given covers only these variables."""
    is_whole = is_all and after.bounded
    if is_whole:
        setting.said.add(("bounded",))
    if is_whole and away:
        inside = setting.notation.condition(all_of(compare(x, ">") for x in away))
        return say("the solution stays in a compact set with {}", inside)
    if away and not is_whole and list(away) == list(bounded):
        verb = number(len(away), "is bounded and keeps", "are bounded and keep")
        return say("{} {} away from 0", setting.listed(away), verb)
    some = say("{} {} bounded", setting.listed(bounded), number(len(bounded), "is", "are"))
    whole = say("the solution is bounded") if is_whole else some
    kept = say("{} {} away from 0", setting.listed(away), number(len(away), "keeps", "keep"))
    return joined([whole if bounded else NOTHING, kept if away else NOTHING], ", and ")


def _sources(scenes: Sequence[Scene]) -> list[Expr]:
    """The functions, bounded before the run, from which it starts."""
    made = {fact for scene in scenes for fact in scene.step.conclusions}
    used = (fact for scene in scenes for fact in scene.step.uses if fact not in made)
    found = (fact.expression for fact in used if isinstance(fact, Quantity))
    state = scenes[0].setting.system.state
    return list(dict.fromkeys(e for e in found if e not in state and -e not in state))


def _pieces(setting: Setting, function: Expr) -> dict[Symbol, Expr] | None:
    """Its part in each variable, if it is a sum of such."""
    found: dict[Symbol, Expr] = {}
    for rest, constant in setting.naming.by_state(function).items():
        if len(own := symbols_in(rest) & setting.system.state) > 1:
            return None
        for x in own:
            found[x] = found.get(x, sympy.S.Zero) + constant * rest
    return found


def is_separable(setting: Setting, function: Expr) -> bool:
    return _pieces(setting, function) is not None


def bounding(scenes: Sequence[Scene]) -> Iterator[Sentence]:
    setting, before, after = scenes[0].setting, scenes[0].before, scenes[-1].after
    yield from implicit(setting, before.here)
    bounded, away = _gains(setting, before, after)
    sources = _sources(scenes)
    is_plain = all(
        isinstance(s.rule, Dominated | Floor | Wall) and not getattr(s.rule, "falls", False)
        for s in scenes
    )
    if is_plain and not sources:
        if bounded or away:
            yield from _by_conditions(scenes, bounded, away)
        return
    pieces = (
        _pieces(setting, sources[0])
        if is_plain and len(sources) == 1 and (bounded or away)
        else None
    )
    if pieces is not None and not pieces.keys().isdisjoint([*bounded, *away]):
        yield from _term_by_term(scenes, sources[0], pieces, bounded, away)
        return
    for source in (s for s in sources if setting.naming.short(s) in setting.readings):
        if before.has(Above(source)) and not before.has(Falls(source)):
            yield sentence("By the sign of its rate, {}.", bounded_above(setting, source))
    for previous, scene in zip([None, *scenes], scenes, strict=False):
        yield from _one(scene, previous.step.conclusions if previous else ())
    away = away if any(getattr(scene.rule, "end", "") == "zero" for scene in scenes) else []
    if bounded or away:
        yield sentence("So {}.", _are_bounded(setting, after, bounded, away))


def _by_conditions(
    scenes: Sequence[Scene], bounded: list[Symbol], away: list[Symbol]
) -> Iterator[Sentence]:
    setting, here = scenes[0].setting, scenes[0].before.here
    goals = all_of(check.goal for scene in scenes for check in scene.checks(Role.BOUND))
    conditions = [c for c in setting.sources(here, goals) if not setting.system.is_constant(c)]
    is_said = ("bounded",) in setting.said
    conclusion = _are_bounded(setting, scenes[-1].after, bounded, away)
    if any(not isinstance(c, Atom) or (c.relation, c.right) != ("=", 0) for c in conditions):
        yield sentence(
            "As {}, {}.", setting.formula(here, shown(setting, all_of(conditions))), conclusion
        )
    elif scenes[-1].after.bounded and not is_said:
        yield sentence("So {}.", conclusion)


def _term_by_term(
    scenes: Sequence[Scene],
    function: Expr,
    pieces: dict[Symbol, Expr],
    bounded: list[Symbol],
    away: list[Symbol],
) -> Iterator[Sentence]:
    setting, here, after = scenes[0].setting, scenes[0].before.here, scenes[-1].after
    name = signed_name(setting, function)[0]
    pieces = {x: piece for x, piece in pieces.items() if setting.sign(here, x) != "="}
    growing = [x for x in bounded if x in pieces]
    others = [x for x in bounded if x not in pieces and setting.sign(here, x) != "="]
    conclusion = _are_bounded(setting, after, growing, away, is_all=not others)
    premises = [say("{} does not increase", name)] * _is_monotone(setting, function)
    if away or any(p.is_Add or setting.sign(here, p) not in (">", ">=") for p in pieces.values()):
        text = "Each variable's part of {} is bounded below, and {} tends to infinity {}."
        yield sentence(text, name, name, _ends(setting, here, growing, len(pieces), away))
    else:
        premises.append(say("no term of {} is negative", "it" if premises else name))
    yield (
        sentence("As {}, {}.", series(premises), conclusion)
        if premises
        else sentence("So {}.", conclusion)
    )
    if others:
        whole = _are_bounded(setting, after, others)
        yield (
            sentence("The conditions above bound {}, so {}.", setting.listed(others), whole)
            if after.bounded
            else sentence("By the conditions above, {}.", whole)
        )


def _is_monotone(setting: Setting, function: Expr) -> bool:
    """Whether the sign of its rate has been told."""
    return not setting.readings.keys().isdisjoint(map(setting.naming.short, (function, -function)))


def _ends(
    setting: Setting, here: Formula, growing: list[Symbol], count: int, away: list[Symbol]
) -> Sentence:
    """Where a sum of `count` functions, of one variable each, tends to infinity."""
    has_signs = all(setting.sign(here, x) in (">", ">=") for x in growing)
    which = say("each of its variables") if len(growing) == count else setting.listed(growing)
    grows = optional("with {}" if has_signs else "with the absolute value of {}", which)
    at_zero = optional("as {} tends to 0", series(map(setting.term, away), "or"))
    return joined([grows, at_zero], " and ")


def _one(scene: Scene, just_said: Sequence[Fact]) -> Iterator[Sentence]:
    setting, rule, here = scene.setting, scene.rule, scene.before.here
    naming = setting.naming
    if isinstance(rule, Dominated):
        if not rule.terms and setting.is_evident(
            setting.plain(here), compare(rule.expression, "<=")
        ):
            return
        names = [naming.short(k) * sympy.Mul(*mentioned(setting, known)) for k, known in rule.terms]
        total = sympy.Add(naming.plainest(rule.constant), *names)
        own, side = mentioned(setting, rule.expression)
        gap = rule.expression - setting.notation.value(total)
        is_equal = setting.is_evident(here, compare(gap, "="))
        relation: Relation = "=" if is_equal else ">=" if side < 0 else "<="
        compared = setting.chain(here, own, (relation, side * total))
        ending = (falls if rule.falls else bounded_above)(setting, rule.expression)
        reading = None if is_equal else best_reading(setting, here, -gap, ">=")
        why = (
            reasons(setting, here, reading)
            if reading and reading.parts | reading.form.laws
            else NOTHING
        )
        if why.text:
            yield sentence("We have {}, since {}. So {}.", compared, why, ending)
        else:
            yield (
                sentence("As {}, {}.", compared, ending)
                if compared.asserts
                else sentence("So {}.", ending)
            )
    elif isinstance(rule, Continuous):
        yield sentence(
            "{} is bounded, being continuous in bounded variables.",
            say("The function {}", setting.term(naming.plainest(rule.expression))),
        )
    elif isinstance(rule, Floor):
        phi = rule.composite
        used = [fact.expression for fact in scene.step.uses if isinstance(fact, Above)]
        if used and all(Above(e) in just_said for e in used):
            yield sentence("Hence {}.", bounded_above(setting, -phi.value))
        elif used:
            causes = series(bounded_above(setting, e) for e in used)
            yield sentence("As {}, {}.", causes, bounded_above(setting, -phi.value))
        else:
            yield sentence(
                "The function {} is bounded below.", setting.term(naming.plainest(phi.value))
            )
    elif isinstance(rule, Wall):
        phi = rule.composite
        is_a_power = setting.system.is_constant(tidy(phi.value / phi.inner)) or [
            base for base in factors_of(phi.value)[1] if not setting.system.is_constant(base)
        ] == [phi.inner]
        if not is_a_power:
            text = "It would tend to infinity as {} tends to {}."
            yield sentence(text, setting.term(phi.inner), _ENDS[rule.end])
    else:
        name, opening = setting.function(rule.polynomial)
        yield from opening
        form = next((check.subject for check in scene.checks(Role.DEFINITE)), None)
        leading = optional(
            " {}",
            setting.term(naming.plainest(form))
            if form is not None and form != rule.polynomial
            else "",
        )
        yield sentence(
            "The leading form{} of {} is positive definite there, so {} tends to infinity "
            "with the state.",
            leading,
            name,
            name,
        )
