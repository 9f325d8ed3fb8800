"""Says why an expression has its sign, in a form that shows it."""

from __future__ import annotations

import sympy
from sympy import Expr

from lvproof.exposition.algebra.conditions import balanced, shown
from lvproof.exposition.algebra.readings import (
    LONGEST_EXPANSION,
    LONGEST_SHOWN,
    Reading,
    assumptions_on,
    best_reading,
    equality,
    without_roots,
)
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.notation import ZERO
from lvproof.exposition.wording.phrases import joined, optional, say, series
from lvproof.kernel.formulas import (
    RELATION,
    SIGNS,
    TRUE,
    Atom,
    Formula,
    Or,
    all_of,
    both,
    compare,
    conjuncts,
    symbols_in,
)
from lvproof.kernel.functions import Ln
from lvproof.kernel.terms import Abbreviation, Relation, Term
from lvproof.language.sentences import Sentence

_LAWS = {
    "logarithm": "the logarithm lies below its tangent at 1",
    "exponential": "the exponential lies above its tangent at 0",
    "means": "the arithmetic mean is at least the geometric mean",
}


def reasons(setting: Setting, known: Formula, reading: Reading) -> Sentence:
    """The hypotheses and laws behind a reading, as a phrase to follow "since"."""
    given, derived = list(reading.equations), []
    laws = [law.name for law in reading.form.laws.values()]
    for piece, relation in reading.parts.items():
        goal = compare(value := setting.notation.value(piece), relation)
        is_name = setting.notation.is_name(piece)
        if not symbols_in(value) or (is_name and not setting.is_new("derived", goal)):
            continue
        alike = assumptions_on(setting, known, piece)
        assumed = [p for p in alike if setting.is_evident(p, goal)][:1] or alike
        if assumed and setting.follows(both(setting.plain(known), *assumed), goal):
            # The sign of a name, if it is a hypothesis, is kept in mind like that of a parameter.
            is_whole = piece in (reading.form.expression, -reading.form.expression)
            given += assumed * (is_whole or not is_name or relation != ">")
            continue
        given += (sources := setting.sources(known, goal))
        laws += ["logarithm"] * (value.has(Ln) and not sources)
        is_restated = len(sources) == 1 and setting.follows(
            both(setting.plain(known), goal), sources[0]
        )
        if (is_name or not is_restated) and piece not in (
            reading.form.expression,
            -reading.form.expression,
        ):
            derived.append(balanced(setting, piece, relation))
    told = all_of(
        part for part in given if part not in setting.unmentioned and not setting.is_guard(part)
    )
    grounds = setting.formula(known, shown(setting, told))
    hypotheses = joined([grounds, setting.formula(known, all_of(derived))], ", so that ")
    classical = series(_LAWS[law] for law in dict.fromkeys(laws))
    if derived and not grounds.text:
        return joined([classical, hypotheses], ", so that " if "logarithm" in laws else " and ")
    return joined([classical, hypotheses], ", and " if derived else " and ")


def signed(
    setting: Setting,
    known: Formula,
    expression: Expr,
    relation: Relation,
    called: Term | None = None,
) -> Sentence:
    """ "V = form < 0, since …", for a relation that is known to hold. `called` is the V."""
    return told(setting, known, expression, relation, called)[0]


def told(
    setting: Setting,
    known: Formula,
    expression: Expr,
    relation: Relation,
    called: Term | None = None,
) -> tuple[Sentence, Reading | None]:
    if by_cases := _by_cases(setting, known, expression, relation, called):
        return by_cases, None
    reading = best_reading(setting, known, expression, relation)
    is_unexplained = reading is None or reading.form.expression in reading.parts
    if is_unexplained and (said := _by_discriminant(setting, known, expression, relation, called)):
        return said, None
    if reading is None:
        bounded = _by_bounds(setting, known, expression, relation, called)
        return bounded or _computed(setting, known, expression, relation, called), None
    form, why = reading.form, reasons(setting, known, reading)
    if form.slacks and setting.naming.size(form.expression) > LONGEST_EXPANSION:
        stated = setting.chain(
            known, called or setting.naming.plainest(expression), (relation, ZERO)
        )
        text = "{}, as expanding it in {} and the parameters gives terms of one sign only"
        return say(text, stated, setting.listed(form.slacks)), None
    assumed = setting.notation.condition(compare(form.expression, relation))
    if why.math == (assumed,) and called in (None, setting.term(form.expression)):
        return say("{} by hypothesis", why), reading
    if called is None and _only_restates(setting, known, reading, why):
        stated = setting.chain(known, form.expression, (relation, ZERO))
        return say("{} by hypothesis", stated), reading
    first = called or form.expression
    if (
        isinstance(called, Abbreviation)
        and setting.term(form.expression) == called
        and not why.text
    ):
        return setting.chain(known, called, ("=", called.body), (relation, ZERO)), reading
    if form.expression == 0:
        return joined(
            [setting.chain(known, first, ("=", form.expression)), optional("since {}", why)]
        ), reading
    weakest = relation if reading.signs <= SIGNS[relation] else RELATION[reading.signs]
    found = joined(
        [
            setting.chain(known, first, ("=", form.expression), (weakest, ZERO)),
            optional("since {}", why),
        ]
    )
    if weakest != relation:
        zero = equality(setting, known, reading)
        excluded = (
            say("only if {}, which is excluded", setting.notation.condition(zero))
            if zero != TRUE
            else say("nowhere here")
        )
        found = say("{}; it is 0 {}", found, excluded)
    return found, reading


def _only_restates(setting: Setting, known: Formula, reading: Reading, why: Sentence) -> bool:
    """Whether the form is just the difference of the sides of an assumption."""
    whole, given = reading.form.expression, setting.system.assumptions.possible
    return (
        len(why.math) == 1
        and not reading.equations
        and list(reading.parts) == [whole]
        and bool(assumptions_on(setting, given, whole))
    )


def _by_discriminant(
    setting: Setting, known: Formula, expression: Expr, relation: Relation, called: Term | None
) -> Sentence | None:
    found = without_roots(setting, known, expression, is_unsigned=relation == "!=")
    if relation == "=" or found is None:
        return None
    x, leading, discriminant = found
    form = setting.naming.gathered(expression)
    stated = setting.chain(known, called or form, ("=", form), (relation, ZERO))
    grounds = [say("discriminant {}", signed(setting, known, discriminant, "<"))]
    if relation != "!=":
        side: Relation = ">" if 1 in SIGNS[relation] else "<"
        grounds.insert(0, say("leading coefficient {}", signed(setting, known, leading, side)))
    return say(
        "{}, {} a quadratic in {} with {}",
        stated,
        "being a multiple of" if relation == "!=" and form.is_Mul else "being",
        setting.term(x),
        joined(grounds, ", and "),
    )


def _by_cases(
    setting: Setting, known: Formula, expression: Expr, relation: Relation, called: Term | None
) -> Sentence | None:
    """For each alternative of a hypothesis that the sign needs."""
    for part in conjuncts(known):
        if (
            isinstance(part, Or)
            and len(part.parts) <= 3
            and part in conjuncts(setting.system.assumptions.possible)
        ):
            others = [other for other in conjuncts(known) if other != part]
            if setting.follows(
                both(*others), compare(setting.notation.value(expression), relation)
            ):
                continue
            cases = {case: both(*others, case) for case in part.parts}
            if all(
                without_roots(setting, inside, expression)
                or best_reading(setting, inside, expression, relation)
                for inside in cases.values()
            ):
                return joined(
                    (
                        say(
                            "if {}, {}",
                            setting.notation.condition(shown(setting, case)),
                            signed(setting.quiet_about(case), inside, expression, relation, called),
                        )
                        for case, inside in cases.items()
                    ),
                    "; and ",
                )
    return None


def _by_bounds(
    setting: Setting, known: Formula, expression: Expr, relation: Relation, called: Term | None
) -> Sentence | None:
    """In each term of the wrong sign, a factor gives way to a bound that is known, or to 1."""
    if relation in ("=", "!="):
        return None
    side, value = 1 if "<" in relation else -1, setting.notation.value(expression)
    upper = {
        low: high
        for p in conjuncts(known)
        if isinstance(p, Atom) and p.relation in ("<", "<=", ">", ">=")
        for low, high in [(p.left, p.right) if "<" in p.relation else (p.right, p.left)]
        if low in setting.system.state and setting.system.is_constant(high) and high != 0
    }
    total, used = sympy.S.Zero, list[Formula]()
    for rest, constant in setting.naming.by_state(value).items():
        term = constant
        for factor in sympy.Mul.make_args(rest):
            high = upper.get(factor, sympy.S.One)
            if (factor in upper or factor.is_Pow) and setting.follows(
                known,
                both(compare(side * constant * rest, ">="), below := compare(factor, "<=", high)),
            ):
                factor, used = high, [*used, below]
            term *= factor
        total += term
    weak: Relation = "<=" if side > 0 else ">="
    if not used or not setting.follows(
        known, both(compare(value, weak, total), compare(total, relation))
    ):
        return None
    if (
        reading := best_reading(setting, known, total, relation)
    ) is None or not reading.signs <= SIGNS[relation]:
        return None
    first = setting.naming.plainest(expression)
    stated = setting.chain(
        known, called or first, ("=", first), (weak, reading.form.expression), (relation, ZERO)
    )
    why = series([setting.formula(known, all_of(used)), reasons(setting, known, reading)])
    return say("{}, since {}", stated, why)


def _computed(
    setting: Setting, known: Formula, expression: Expr, relation: Relation, called: Term | None
) -> Sentence:
    form = setting.naming.plainest(expression)
    is_shown = called is not None and setting.naming.size(form) <= LONGEST_SHOWN
    stated = setting.chain(
        known, called or form, ("=", form if is_shown else called or form), (relation, ZERO)
    )
    goal = compare(setting.notation.value(expression), relation)
    is_small = setting.naming.size(form) <= LONGEST_EXPANSION and setting.follows(known, goal)
    sources = setting.sources(known, goal) if is_small else []
    given = optional(" from {}", setting.formula(known, shown(setting, all_of(sources))))
    return say("{}, by exact computation{}", stated, given, by="computation")
