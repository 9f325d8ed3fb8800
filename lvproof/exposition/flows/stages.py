"""Arguments by the order of the variables: ceilings, fluctuations and Metzler matrices."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from sympy import Expr, S

from lvproof.exposition.algebra import matrices
from lvproof.exposition.algebra.conditions import simplest
from lvproof.exposition.algebra.rates import rate_sign
from lvproof.exposition.algebra.signs import signed
from lvproof.exposition.algebra.spectra import of_matrix
from lvproof.exposition.flows.limit_sets import news, on_the_limit_set
from lvproof.exposition.flows.scene import Scene, turned
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.phrases import joined, optional, paragraph, say, sentence, series
from lvproof.kernel import terms
from lvproof.kernel.flows.attractors import Attractor, Metzler
from lvproof.kernel.flows.orders import Fluctuation, blocks_of, leading_minors, part
from lvproof.kernel.flows.script import Ceiling, Course, Invades
from lvproof.kernel.formulas import Formula, all_zero, at, both, compare
from lvproof.kernel.record import Role
from lvproof.kernel.system import Matrix
from lvproof.language.sentences import Sentence

Ordering = Ceiling | Invades | Fluctuation
Ending = Callable[[Scene], Iterable[Sentence]]
# Tells an inner script, and then forgets what it found.
Aside = Callable[[Scene, Ending], list[Sentence]]


def ordering(scene: Scene, aside: Aside) -> Iterator[Sentence]:
    rule = scene.rule
    if isinstance(rule, Ceiling):
        yield from _peak(scene, rule) if rule.script is None else _descent(scene, rule, aside)
        scene.setting.said.add(("ceiling", rule))
    elif isinstance(rule, Invades):
        yield from paragraph(_invasion(scene, rule, aside))
    else:
        yield from paragraph(_fluctuation(scene, rule))


def _bound(scene: Scene, rule: Ceiling, known: Formula) -> Sentence:
    name, is_negative, _ = turned(scene.setting, rule.expression)
    bound = scene.setting.naming.plainest(-rule.bound if is_negative else rule.bound)
    return scene.setting.chain(known, name, (">=" if is_negative else "<=", bound))


def _peak(scene: Scene, rule: Ceiling) -> Iterator[Sentence]:
    setting, known = scene.setting, on_the_limit_set(scene, scene.before)
    name, is_negative, opening = turned(setting, rule.expression)
    rising = both(known, compare(setting.system.rate(rule.expression), ">="))
    rate = setting.system.rate(-rule.expression if is_negative else rule.expression)
    form = min(
        simplest(setting, known, rate)[0], setting.naming.grouped(rate), key=setting.naming.size
    )
    sign = setting.chain(
        rising, terms.Rate(name), ("=", form), ("<=" if is_negative else ">=", S.Zero)
    )
    yield from opening
    yield sentence(
        "Where {} is {} on {}, {}, so {} there and on the whole set{}.",
        name,
        "least" if is_negative else "largest",
        scene.limit_set,
        sign,
        _bound(scene, rule, rising),
        optional("; hence {}", news(scene)),
    )


def _descent(scene: Scene, rule: Ceiling, aside: Aside) -> Iterator[Sentence]:
    setting = scene.setting
    name, opening = setting.function(rule.expression)
    falls = rate_sign(setting, on_the_limit_set(scene, scene.before), rule.expression, name, "<=")
    yield from paragraph([*opening, sentence("On {}, {}.", scene.limit_set, falls[0])])
    text = "So {} keeps its largest value along some solution inside it, on which {}."
    still = terms.Comparison((terms.Rate(name), setting.term(S.Zero)), ("=",))
    yield sentence(text, name, still, by="LaSalle")
    with setting.forgetting():
        inner = scene.parts()[0]
        told = [optional("So {} on its limit set.", news(inner)), *aside(inner, lambda _: [])]
    yield from told
    yield sentence(
        "That leaves {} as the largest value{}.",
        setting.term(setting.naming.plainest(rule.bound)),
        optional(f", so {{}} on {scene.limit_set}", news(scene)),
    )


def _invasion(scene: Scene, rule: Invades, aside: Aside) -> Iterator[Sentence]:
    setting, given = scene.setting, scene.before.given
    point = tuple(map(setting.naming.plainest, rule.point))
    place = setting.system.place(rule.point)
    there = tuple(tuple(setting.naming.plainest(at(e, place)) for e in row) for row in rule.matrix)
    absent = setting.notation.condition(all_zero(rule.members))
    yield sentence("Take any solution inside the limit set with {}.", absent)
    yield from aside(
        scene.parts()[0],
        lambda _: [sentence("So it tends to {}.", setting.notation.written(point))],
    )
    yield sentence(
        "There the rates of {} are linear in them, with the matrix {}, which is irreducible "
        "and has "
        "no negative entry off its diagonal.",
        setting.listed(rule.members),
        setting.notation.rows(there),
    )
    *smaller, whole = leading_minors(tuple(tuple(at(e, place) for e in row) for row in rule.matrix))
    reason = say("a leading minor of its negative is not positive", by="computation")
    if setting.follows(given, compare(whole, "<")):
        reason = say("its negative has the determinant {}", signed(setting, given, whole, "<"))
    elif minor := next((m for m in smaller if setting.follows(given, compare(m, "<="))), None):
        reason = say("its negative has the leading minor {}", signed(setting, given, minor, "<="))
    yield sentence("It has a positive eigenvalue, as {}.", reason, by="Metzler")
    yield sentence(
        "By Hutson's theorem, for the total weighted by its left Perron vector, {} keeps away "
        "from 0 along the first solution.",
        setting.term(rule.expression),
        by="Hutson",
    )


def _fluctuation(scene: Scene, rule: Fluctuation) -> Iterator[Sentence]:
    setting, system = scene.setting, scene.setting.system
    least, most = rule.ends(system)
    yield sentence(
        "Let {} and {} be the least and largest values of the variables on {}.",
        setting.notation.written(least),
        setting.notation.written(most),
        scene.limit_set,
    )
    found = (setting.formula(check.premises, check.goal) for check in scene.checks(Role.EXTREMUM))
    text = "Each rate is 0 where its variable is extreme, and is monotone in the others. So {}."
    yield sentence(text, series(found))
    text = "Eliminating between these shows that the least values are the largest."
    yield sentence(text, by="computation")
    yield sentence("So {} is one equilibrium.", scene.limit_set)


def attractor(scene: Scene, rule: Attractor, aside: Aside) -> Iterator[Sentence]:
    setting = scene.setting
    ending = sentence("So the point is asymptotically stable.", by="backward sets")
    if all(("ceiling", ceiling) in setting.said for ceiling in rule.ceilings):
        yield sentence(
            "The same steps apply to any compact set near the point, in the closure of the set "
            "that solutions keep to, inside which solutions can be followed backwards."
        )
        yield sentence("They leave it no other point.")
        yield ending
        return

    def within(last: Scene) -> list[Sentence]:
        text = (
            "Take any compact set near the point, in the closure of the set that solutions keep "
            "to, inside which solutions can be followed backwards."
        )
        told = (said for step in last.parts() for said in ordering(step, aside))
        return [sentence(text), *told, sentence("So that set is the point alone.")]

    with setting.forgetting():
        about_limits = {key for key in setting.said if key[0] in ("limit", "invariant")}
        setting.said -= about_limits
        passing = next(step for step in scene.parts() if isinstance(step.rule, Course))
        told = aside(passing, within)
        setting.said |= about_limits
    yield from (*told, ending)


def metzler(scene: Scene, rule: Metzler) -> Iterator[Sentence]:
    setting, given = scene.setting, scene.before.given
    matrix, told = matrices.jacobian(setting, given)
    exact = setting.system.jacobian_at(tuple(map(setting.notation.value, setting.point or ())))
    signed_blocks = [block for block in blocks_of(exact) if set(block) & set(rule.places)]
    rest = tuple(k for k in range(len(exact)) if not any(k in block for block in signed_blocks))
    yield told
    for block in signed_blocks:
        yield sentence(
            "Its diagonal block on {} has no negative entry off the diagonal, and is stable: the "
            "leading minors of its negative are {}.",
            setting.listed([setting.system.variables[k] for k in block]),
            _minors(setting, given, part(exact, block)),
            by="Metzler",
        )
    if rest:
        yield sentence(
            "The other eigenvalues are those of {}.", setting.notation.rows(part(matrix, rest))
        )
        yield from of_matrix(setting, given, part(matrix, rest), "stable")
    yield sentence("So the point is asymptotically stable.", by="linearisation")


def _minors(setting: Setting, given: Formula, block: Matrix) -> Sentence:
    minors: Iterable[Expr] = leading_minors(block)
    return joined((signed(setting, given, minor, ">") for minor in minors), "; ")
