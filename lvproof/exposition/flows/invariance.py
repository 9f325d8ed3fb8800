"""Why a condition that holds at the start goes on holding."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

import sympy
from sympy import Expr

from lvproof.exposition.algebra.conditions import equations_behind, shown, simplest, since
from lvproof.exposition.algebra.rates import rate_bound, rate_sign, rate_value
from lvproof.exposition.algebra.readings import best_reading
from lvproof.exposition.algebra.signs import signed
from lvproof.exposition.flows.positivity import positivity, signed_variables
from lvproof.exposition.flows.scene import Scene, signed_name
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.phrases import joined, optional, say, sentence, series
from lvproof.kernel import claims, terms
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.flows.earlier import Cite
from lvproof.kernel.flows.induction import Induction
from lvproof.kernel.flows.invariance import Darboux, Implied, Subspace, Tangency
from lvproof.kernel.flows.tails import Later
from lvproof.kernel.formulas import (
    FALSE,
    TRUE,
    Atom,
    Formula,
    all_of,
    atoms,
    both,
    compare,
    conjuncts,
    defined,
    symbols_in,
)
from lvproof.kernel.functions import Power
from lvproof.kernel.record import Role
from lvproof.kernel.system import dot, partial
from lvproof.language.printing.symbolic import print_step
from lvproof.language.sentences import Reference, Sentence

Keeping = Darboux | Tangency | Subspace | Induction | Implied


def _split(setting: Setting, expression: Expr) -> tuple[Expr, Expr]:
    parts = sympy.Add.make_args(expression)
    constant = sympy.Add(*filter(setting.system.is_constant, parts))
    return constant, expression - constant


def _at_all_times(scenes: Sequence[Scene], but: Formula = TRUE) -> Sentence:
    """Without what `but`, which is about to be shown, makes evident."""
    setting, kept = scenes[0].setting, all_of(scene.kept for scene in scenes)
    needed = [part for part in conjuncts(kept) if but == TRUE or not setting.is_evident(but, part)]
    kept = all_of(needed) if needed else kept
    parts = sorted(conjuncts(shown(setting, kept)), key=lambda part: _order(setting, part))
    return say("{} at all times", setting.formula(scenes[-1].after.here, all_of(parts)))


def _order(setting: Setting, part: Formula) -> tuple[str, int]:
    variables = setting.system.variables
    if isinstance(part, Atom) and part.left in variables and part.right == 0:
        return {">": "0", ">=": "1"}.get(part.relation, "2"), variables.index(part.left)
    return "3", 0


def _multiple(scene: Scene) -> tuple[Expr, Expr] | None:
    """p and k, if the step keeps the sign of one function p whose rate is k·p."""
    kept, setting = scene.kept, scene.setting
    if not isinstance(kept, Atom) or not isinstance(scene.rule, Darboux | Tangency):
        return None
    p, here = kept.difference, scene.before.here
    factor = tidy(setting.notation.value(simplest(setting, here, setting.system.rate(p))[0]) / p)
    for k in (tidy(setting.system.rate(p) / p), factor):
        if setting.follows(
            both(setting.plain(here), scene.before.given, setting.system.exists), defined(k)
        ):
            return p, k
    return None


def keeping(scenes: Sequence[Scene]) -> Iterator[Sentence]:
    setting = scenes[0].setting
    scenes = [s for s in scenes if _is_news(s)]
    if cited := [scene for scene in scenes if isinstance(scene.rule, Cite)]:
        references = series(Reference(scene.rule.citation.id) for scene in cited)
        later = all_of(scene.kept for scene in scenes if not isinstance(scene.rule, Cite))
        yield sentence("By {}, {}.", references, _at_all_times(cited, but=later))
        setting.said.update(("kept", part) for s in cited for part in conjuncts(s.kept))
    scenes = [s for s in scenes if not isinstance(s.rule, Cite)]
    multiples = {id(scene): _multiple(scene) for scene in scenes}
    signs = [s for s in scenes if signed_variables(setting, s.kept)]
    if any(not multiples[id(s)] for s in signs) or any(map(_precedes_a_later_start, signs)):
        kept = all_of(s.kept for s in signs)
        # If this is all that is claimed, the rates on the faces are the proof.
        statement = setting.system.claim.statement
        is_claimed = isinstance(statement, claims.Invariant) and setting.is_evident(
            setting.system.meaning.truth(statement.condition).sure, kept
        )
        variables = signed_variables(setting, kept) or []
        if not is_claimed and (told := positivity(signs[0], variables, kept)):
            yield told
            scenes = [s for s in scenes if _is_news(s)]
    setting.said.update(("kept", part) for s in scenes for part in conjuncts(s.kept))
    plain = [s for s in scenes if (found := multiples[id(s)]) and found[0].is_Symbol]
    if plain:
        names = [x for x in setting.system.variables if any(x in symbols_in(s.kept) for s in plain)]
        rates = [terms.Rate(terms.Name(x.name)) for x in names]
        lead = (
            say("Each of {} is its variable", series(rates))
            if names[1:]
            else say("The rate {} is {}", rates[0], setting.term(names[0]))
        )
        yield sentence(
            "{} times a continuous function, so {}.", lead, _at_all_times(plain), by="Grönwall"
        )
    rest = [scene for scene in scenes if not any(scene is other for other in plain)]
    for is_floored, run in groupby(rest, lambda s: not multiples[id(s)] and _has_a_floor(s)):
        together = list(run)
        if is_floored:
            floors = series(map(_floor, together))
            yield sentence(
                "As {}, Grönwall's inequality gives {}.",
                floors,
                _at_all_times(together),
                by="Grönwall",
            )
        else:
            for scene in together:
                yield from _one(scene, multiples[id(scene)])


def _is_news(scene: Scene) -> bool:
    told = scene.setting.told("kept")
    if signed_variables(scene.setting, scene.kept):
        signs = (part for part in told if signed_variables(scene.setting, part))
        return not scene.setting.is_evident(all_of(signs), scene.kept)
    return any(part not in told for part in conjuncts(scene.kept))


def _precedes_a_later_start(scene: Scene) -> bool:
    return any(isinstance(step.rule, Later) for step in scene.following)


def _has_a_floor(scene: Scene) -> bool:
    """Whether a variable's rate is a multiple of it, plus terms that are plainly not negative."""
    rule, setting = scene.rule, scene.setting
    if not isinstance(rule, Darboux) or not rule.expression.is_Symbol or ">" not in rule.relation:
        return False
    gap = setting.system.rate(rule.expression) - rule.cofactor * rule.expression
    return setting.is_evident(setting.plain(scene.before.here), compare(gap, ">="))


def _floor(scene: Scene) -> Sentence:
    setting, x = scene.setting, scene.rule.expression
    bound = setting.naming.short(scene.rule.cofactor * x)
    return setting.chain(scene.before.here, terms.Rate(setting.term(x)), (">=", bound))


def _one(scene: Scene, multiple: tuple[Expr, Expr] | None) -> Iterator[Sentence]:
    setting, rule, here = scene.setting, scene.rule, scene.before.here
    if multiple is not None:
        yield from _proportional(scene, *multiple)
    elif isinstance(rule, Darboux):
        yield from _inequality(scene, rule)
    elif isinstance(rule, Tangency):
        yield from _boundary(scene, rule)
    elif isinstance(rule, Subspace):
        pairs = zip(rule.expressions, rule.cofactors, strict=True)
        brackets = [setting.notation.bracket(p) for p in rule.expressions]
        linear = (
            setting.chain(here, terms.Rate(setting.term(p)), ("=", dot(row, brackets)))
            for p, row in pairs
        )
        text = "We have {}, a linear system with continuous coefficients. So {}."
        yield sentence(text, series(linear), _at_all_times([scene]), by="Grönwall")
    elif isinstance(rule, Induction):
        yield from _induction(scene, rule)
    else:
        yield from consequences(setting, here, rule.formula)


def _proportional(scene: Scene, p: Expr, k: Expr) -> Iterator[Sentence]:
    setting, here = scene.setting, scene.before.here
    if k == 0:
        moving = _split(setting, p)[1]
        name, opening = signed_name(setting, moving)
        yield from opening
        yield sentence(
            "We have {}. So {}.",
            rate_sign(setting, here, moving, name, "=")[0],
            _at_all_times([scene]),
        )
        return
    name, opening = setting.function(p)
    product = setting.notation.bracket(setting.naming.plainest(k)) * setting.notation.stand_in(
        name, p
    )
    used = equations_behind(setting, here, compare(setting.system.rate(p), "=", k * p))
    equal = setting.chain(here, terms.Rate(name), ("=", product))
    yield from opening
    yield sentence("Differentiating gives {}{}.", equal, since(setting, here, used))
    yield sentence(
        "So this function keeps its sign, and {}.", _at_all_times([scene]), by="Grönwall"
    )


def _inequality(scene: Scene, rule: Darboux) -> Iterator[Sentence]:
    setting, here, p = scene.setting, scene.before.here, rule.expression
    if rule.relation in ("=", "!="):
        yield from _proportional(scene, p, rule.cofactor)
        return
    rate, moving = setting.system.rate(p), _split(setting, p)[1]
    where = compare(p, ">" if rule.relation == ">" else "<")
    name, opening = signed_name(setting, moving)
    options = []
    for k in dict.fromkeys((sympy.S.Zero, rule.cofactor)):
        known = here if setting.follows(here, compare(rate, ">=", k * p)) else both(here, where)
        if k == rule.cofactor or setting.follows(known, compare(rate, ">=", k * p)):
            bound = sympy.Mul(
                *(setting.notation.bracket(setting.named(factor)) for factor in (k, p))
            )
            with setting.forgetting():
                told = rate_bound(setting.quiet_about(where), known, moving, name, ">=", bound)
            lead = (
                say("We have")
                if known == here
                else say("Wherever {},", setting.notation.condition(shown(setting, where)))
            )
            by = say(" by Grönwall's inequality", by="Grönwall") if k != 0 else ""
            options.append(sentence("{} {}. So{} {}.", lead, told, by, _at_all_times([scene])))
    yield from opening
    yield min(options, key=lambda told: ("computation" in told.theorems, len(print_step(told))))


def _boundary(scene: Scene, rule: Tangency) -> Iterator[Sentence]:
    setting, faces = scene.setting, []
    for p in sorted(
        rule.inequalities + rule.equations, key=lambda p: _order(setting, compare(p, ">"))
    ):
        moving = _split(setting, p)[1]
        name, opening = signed_name(setting, moving)
        yield from opening
        face = compare(p, "=")
        checked = (check.premises for check in scene.checks(Role.TANGENT) if check.subject == p)
        known = next(checked, both(scene.before.given, face))
        if setting.follows(known, FALSE):
            causes = [part for part in setting.sources(known, FALSE) if part != face]
            excluded = optional(
                " by {}", setting.formula(scene.before.here, shown(setting, all_of(causes)))
            )
            faces.append(
                say(
                    "the edge {} is excluded{}",
                    setting.notation.condition(shown(setting, face)),
                    excluded,
                )
            )
            continue
        told = rate_sign(
            setting.quiet_about(face), known, moving, name, "=" if p in rule.equations else ">="
        )[0]
        faces.append(say("where {}, {}", setting.notation.condition(shown(setting, face)), told))
    does = "is tangent to the set" if not rule.inequalities else "nowhere points outwards"
    yield sentence("The field {}: {}.", does, joined(faces, "; "))
    yield sentence("So by Nagumo's theorem {}.", _at_all_times([scene]), by="Nagumo")


def _induction(scene: Scene, rule: Induction) -> Iterator[Sentence]:
    setting, here = scene.setting, scene.before.here
    moving = [atom for atom in atoms(rule.formula) if not setting.system.is_constant(atom)]
    if isinstance(rule.formula, Atom) and "<" in (relation := rule.formula.relation) + "<" * (
        ">" in relation
    ):
        p = rule.formula.difference if ">" in relation else -rule.formula.difference
        known = both(here, face := compare(p, "="))
        if setting.follows(known, compare(setting.system.rate(p), ">"), patiently=True):
            name, opening = signed_name(setting, own := _split(setting, p)[1])
            told = rate_sign(setting.quiet_about(face), known, own, name, ">")[0]
            yield from opening
            yield sentence("Where {}, {}.", setting.notation.condition(shown(setting, face)), told)
            yield sentence("So the solution cannot leave, and {}.", _at_all_times([scene]))
            return
    rates = []
    for function in dict.fromkeys(_split(setting, atom.difference)[1] for atom in moving):
        name, opening = setting.function(function)
        yield from opening
        rates.append(rate_value(setting, here, function, name))
    yield sentence("We have {}.", series(rates))
    text = (
        "At each point of the boundary, the first derivative that is not 0 shows that the "
        "solution does not leave the set there, by exact computation."
    )
    yield sentence(text, by="computation")
    yield sentence("So by real induction {}.", _at_all_times([scene]), by="induction")


def _by_a_linear_loss(setting: Setting, known: Formula, positive: Formula) -> Sentence | None:
    """A better reason, for a variable that starts positive and is lost at a steady rate."""
    system, (x,) = setting.system, symbols_in(positive)
    rate = system.field[system.variables.index(x)]
    loss = tidy(partial(rate, x))
    start = both(system.assumptions.possible, system.region.possible)
    if not system.is_constant(loss) or not setting.follows(start, positive):
        return None
    if not setting.follows(known, compare(rate, ">=", loss * x)):
        return None
    bound = setting.chain(known, terms.Rate(setting.term(x)), (">=", loss * x))
    text = "As {}, Grönwall's inequality gives {} at all times."
    return sentence(text, bound, setting.formula(known, positive), by="Grönwall")


def implicit(setting: Setting, known: Formula) -> Iterator[Sentence]:
    """The signs that a solution has only because the field is defined along it."""
    system, found = setting.system, []
    said = both(system.assumptions.possible, *setting.told("kept"))
    for positive in (compare(x, ">") for x in system.variables):
        if not setting.follows(said, positive) and setting.follows(
            both(said, system.exists), positive
        ):
            found += [positive] * setting.is_new("kept", positive)
    for positive in list(found):
        if told := _by_a_linear_loss(setting, known, positive):
            found.remove(positive)
            yield told
    if found:
        text = "Also {}, as the model is considered only where its {}."
        powers = (power.args for rate in system.field for power in rate.atoms(Power))
        bases = {compare(base, ">") for base, exponent in powers if not exponent.is_Rational}
        has_powers = bases.issuperset(found)
        needs = (
            "powers have positive bases" if has_powers else "terms are defined as they are written"
        )
        yield sentence(text, setting.formula(known, all_of(found)), needs)


def consequences(setting: Setting, known: Formula, goal: Formula) -> Iterator[Sentence]:
    """What has not been said yet of a formula that follows from what holds at all times."""
    yield from implicit(setting, known)
    at_once = []
    for part in conjuncts(goal):
        if setting.is_guard(part):
            continue
        said = all_of(setting.told("kept"))
        if setting.is_evident(
            both(setting.system.assumptions.possible, said, setting.system.exists), part
        ):
            continue
        if isinstance(part, Atom) and part.relation != "=":
            reading = best_reading(setting, known, part.difference, part.relation)
            if reading and list(reading.parts) in (
                [reading.form.expression],
                [-reading.form.expression],
            ):
                at_once.append(part)
                continue
            gap = (
                terms.Binary("-", *(setting.term(side) for side in (part.left, part.right)))
                if part.right != 0
                else setting.term(part.left)
            )
            yield sentence("Hence {}.", signed(setting, known, part.difference, part.relation, gap))
        else:
            sources = optional(
                " from {}", setting.formula(known, all_of(setting.sources(known, part)))
            )
            yield sentence("It follows{} that {}.", sources, setting.formula(known, part))
    yield optional("Hence {}.", setting.formula(known, shown(setting, all_of(at_once))))
