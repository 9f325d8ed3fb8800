"""Forms whose sign is that of a classical inequality."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import sympy
from sympy import Expr, S

from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.naming import factors_of
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.formulas import Formula, all_of, compare, symbols_in
from lvproof.kernel.functions import Exp, Ln
from lvproof.kernel.terms import Relation


@dataclass(frozen=True)
class Law:
    """A bracket has this sign by a classical inequality, and is 0 just where `equality` holds."""

    name: str
    relation: Relation
    equality: Formula


@dataclass(frozen=True)
class Form:
    """`slacks` are the brackets in which it is a polynomial, if it was written so. It has its
    value where `equations` hold."""

    expression: Expr
    laws: dict[Expr, Law] = field(default_factory=dict)
    slacks: tuple[Expr, ...] = ()
    equations: tuple[Formula, ...] = ()


def one_mean(setting: Setting, known: Formula, value: Expr) -> Iterator[Form]:
    """k terms that are not negative, less k times their geometric mean."""
    parts = [c * rest for rest, c in setting.naming.by_state(value).items()]
    for side in (1, -1) if len(parts) > 3 else ():
        above = [side * t for t in parts if setting.is_evident(known, compare(side * t, ">="))]
        mean = tidy((sympy.Add(*above) - side * value) / max(len(above), 1))
        if len(above) == len(parts) - 1 and tidy(mean ** len(above) - sympy.Mul(*above)) == 0:
            bracket = setting.notation.bracket(setting.naming.grouped(side * value))
            equal = all_of(compare(term, "=", above[0]) for term in above[1:])
            yield Form(side * bracket, {bracket: Law("means", ">=", equal)})


def logarithms(setting: Setting, known: Formula, value: Expr) -> Iterator[Form]:
    """Multiples of u − 1 − ln u, and what is left. Either u takes up all of the linear term, or
    it is what the logarithm is of."""
    naming, terms = setting.naming, setting.naming.by_state(value)
    logs = {
        log: x
        for log in terms
        for x in symbols_in(log) & setting.system.state
        if isinstance(log, Ln) and x in terms and setting.system.is_constant(tidy(log.args[0] / x))
    }
    for is_own in (False, True) if logs else ():
        laws, total = {}, S.Zero
        for log, x in logs.items():
            scale = tidy(log.args[0] / x) if is_own else -terms[x] / terms[log]
            u = naming.short(scale) * x
            bracket = setting.notation.bracket(u - 1 - Ln(u))
            laws[bracket] = Law("logarithm", ">=", compare(x, "=", naming.short(1 / scale)))
            total -= naming.short(terms[log]) * bracket
        rest = value - setting.notation.value(total)
        plain = {m: c for m, c in naming.by_state(rest).items() if not m.has(Ln)}
        for left_over in (S.Zero, naming.total(plain | {S.One: S.Zero}), naming.total(plain)):
            if setting.is_evident(known, compare(rest, "=", setting.notation.value(left_over))):
                yield Form(total + left_over, laws)
                break


def exponentials(setting: Setting, value: Expr) -> Iterator[Form]:
    """As w·(exp u − 1 − u) + rest."""
    if len(found := value.atoms(Exp)) == 1:
        growth = found.pop()
        weight = setting.naming.by_state(value).get(growth, S.Zero)
        bracket = setting.notation.bracket(growth - 1 - growth.args[0])
        rest = setting.naming.grouped(value - weight * setting.notation.value(bracket))
        law = Law("exponential", ">=", compare(growth.args[0], "="))
        yield Form(setting.naming.short(weight) * bracket + rest, {bracket: law})


def power_mean(setting: Setting, known: Formula, value: Expr) -> Iterator[Form]:
    """A product of k terms that are not negative, over the k-th power of their sum."""
    for total, power in factors_of(value)[1].items():
        terms, count = sympy.Add.make_args(total), -power
        if len(terms) == count > 1 and setting.follows(
            known, all_of(compare(t, ">=") for t in terms)
        ):
            gap = sympy.Rational(1, count**count) - sympy.Mul(*terms) / total**count
            if not (scale := tidy(value / gap)).has(sympy.Add):
                bracket = setting.notation.bracket(gap)
                equal = all_of(compare(term, "=", terms[0]) for term in terms[1:])
                yield Form(scale * bracket, {bracket: Law("means", ">=", equal)})
