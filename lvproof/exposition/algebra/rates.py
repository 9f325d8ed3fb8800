"""Derivatives along the flow: calculated, or taken from an earlier theorem."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from sympy import Expr

from lvproof.exposition.algebra.conditions import simplest, since
from lvproof.exposition.algebra.readings import LONGEST_SHOWN, Reading, best_reading
from lvproof.exposition.algebra.signs import reasons, signed, told
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.notation import MIRRORED, ZERO, product, size
from lvproof.exposition.wording.phrases import joined, optional, say
from lvproof.kernel import claims, terms
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import SIGNS, Formula, compare
from lvproof.kernel.system import dot
from lvproof.kernel.terms import Comparison, Condition, Rate, Relation, Term
from lvproof.language.sentences import Reference, Sentence
from lvproof.language.trees import long_sum, split_sign


def comparisons_in(condition: Condition) -> Iterator[Comparison]:
    """Those that it asserts outright."""
    if isinstance(condition, Comparison):
        yield condition
    elif isinstance(condition, terms.Conjunction):
        for part in condition.parts:
            yield from comparisons_in(part)


def stated_rates(
    setting: Setting, known: Formula, function: Expr
) -> Iterator[tuple[Reference, Comparison]]:
    """What earlier theorems that apply here state of the function's derivative."""
    for reference, cited in setting.applicable(known, claims.Holds):
        stated = cited.statement
        for found in comparisons_in(stated.condition) if isinstance(stated, claims.Holds) else ():
            if isinstance(first := found.terms[0], Rate):
                with suppress(Rejected):
                    if tidy(cited.system.meaning.value(first.operand).expression - function) == 0:
                        yield reference, found


def chain_rule(setting: Setting, function: Expr) -> Term:
    """The gradient times the field, with nothing multiplied out."""
    system, parts = setting.system, []
    for slope, rate in zip(system.gradient(function), system.claim.model.rates, strict=True):
        if (slope := setting.naming.plainest(slope)) != 0:
            own = rate if not system.fixed else setting.term(system.meaning.value(rate).expression)
            sign, factor = split_sign(setting.term(slope))
            parts.append((sign, own if abs(slope) == 1 else product([factor, own])))
    return long_sum(parts) if parts else ZERO


def rate_sign(
    setting: Setting, known: Formula, function: Expr, name: Term, relation: Relation
) -> tuple[Sentence, Reading | None]:
    """ "dV/dt = … ≤ 0, since …" for a function called `name`. The relation is known to hold."""
    if isinstance(name, terms.Negative):
        function, name, relation = -function, name.operand, MIRRORED[relation]
    rate, called = dot(setting.system.gradient(function), setting.system.field), Rate(name)
    stated = list(stated_rates(setting, known, function))
    for reference, found in reversed(stated):
        last = found.relations[-1]
        is_sign = set(found.relations[:-1]) <= {"="} and found.terms[-1] == ZERO
        # A weak sign does not say where the rate is 0, which a limit set needs.
        if is_sign and SIGNS[last] <= SIGNS[relation] and len(SIGNS[last]) == 1:
            return say("{} by {}", setting.chain(known, called, (last, ZERO)), reference), None
    for reference, found in stated:
        if set(found.relations) == {"="} and size(found.terms[-1]) <= LONGEST_SHOWN:
            equal = say("{} by {}", setting.chain(known, called, ("=", found.terms[-1])), reference)
            reading = best_reading(
                setting, known, value := setting.naming.kept(found.terms[-1]), relation
            )
            if reading is not None and reading.signs <= SIGNS[relation]:
                if setting.notation.value(reading.form.expression) == setting.notation.value(value):
                    why = optional(" as {}", reasons(setting, known, reading))
                    return say(
                        "{}, and so {}{}",
                        equal,
                        setting.chain(known, called, (relation, ZERO)),
                        why,
                    ), reading
                return say(
                    "{}, and so {}", equal, signed(setting, known, value, relation, called)
                ), reading
    return told(setting, known, rate, relation, called)


def rate_value(setting: Setting, known: Formula, function: Expr, name: Term) -> Sentence:
    """ "dV/dt = …", in its shortest form here."""
    for reference, found in stated_rates(setting, known, function):
        if set(found.relations) == {"="}:
            return say(
                "{} by {}", setting.chain(known, Rate(name), ("=", found.terms[-1])), reference
            )
    form, used = simplest(setting, known, setting.system.rate(function))
    return say("{}{}", setting.chain(known, Rate(name), ("=", form)), since(setting, known, used))


def rate_bound(
    setting: Setting, known: Formula, function: Expr, name: Term, relation: Relation, bound: Expr
) -> Sentence:
    """ "dV/dt = … ≤ bound". The relation is known to hold."""
    if isinstance(name, terms.Negative):
        function, name, relation, bound = -function, name.operand, MIRRORED[relation], -bound
    rate, naming = setting.system.rate(function), setting.naming
    if bound == 0:
        return rate_sign(setting, known, function, name, relation)[0]
    shown, gap = (
        min(bound, naming.plainest(bound), key=naming.size),
        rate - setting.notation.value(bound),
    )
    if setting.is_evident(known, compare(gap, "=")):
        return setting.chain(known, Rate(name), ("=", shown))
    reading = best_reading(setting, known, gap, relation)
    if reading is None or naming.size(reading.form.expression) > LONGEST_SHOWN:
        return say(
            "{}, by exact computation",
            setting.chain(known, Rate(name), (relation, shown)),
            by="computation",
        )
    split = long_sum(
        [
            split_sign(setting.term(part))
            for part in (shown, *reading.form.expression.as_ordered_terms())
        ]
    )
    return joined(
        [
            setting.chain(known, Rate(name), ("=", split), (relation, shown)),
            optional("since {}", reasons(setting, known, reading)),
        ]
    )
