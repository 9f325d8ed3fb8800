"""Finds the form of an expression in which its sign is most easily read."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import sympy
from sympy import Expr

from lvproof.exposition.algebra.balances import balances
from lvproof.exposition.algebra.conditions import balanced, variants
from lvproof.exposition.algebra.forms import expansions, forms, multiples
from lvproof.exposition.algebra.laws import Form
from lvproof.exposition.setting import Setting
from lvproof.kernel.algebra.nodes import multiply, raised
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import (
    ANY_SIGN,
    FALSE,
    SIGNS,
    Atom,
    Formula,
    Signs,
    all_of,
    both,
    compare,
    conjuncts,
    map_atoms,
    symbols_in,
)
from lvproof.kernel.functions import Exp, Ln, Power
from lvproof.kernel.system import partial
from lvproof.kernel.terms import Relation

_POSITIVE = frozenset({1})
# In names and numbers: the most that is printed, and the most whose sign is seen from a hypothesis.
LONGEST_SHOWN = 70
_LONGEST_SEEN, LONGEST_EXPANSION = 12, 45
_COST_OF_SLACKS, _COST_OF_HIDING = 25, 12
_COST_OF_A_REASON, _COST_OF_WEAKNESS = 3, 30


@dataclass
class Reading:
    """The sign that a form shows. `parts` are the pieces whose sign takes a hypothesis."""

    form: Form
    signs: Signs = ANY_SIGN
    parts: dict[Expr, Relation] = field(default_factory=dict)

    equations: list[Formula] = field(default_factory=list)


def _read(setting: Setting, known: Formula, form: Form, *, strictly: bool = False) -> Reading:
    """`strictly`, a variable that is plainly at least 0 may be positive by other hypotheses."""
    reading, notation, plain = Reading(form), setting.notation, setting.plain(known)

    def whole(piece: Expr) -> Signs:
        if (
            _is_plain(setting, piece)
            and (relation := setting.sign(plain, piece, at_a_glance=True))
            and relation != "!="
            and not (strictly and piece in setting.system.state and relation == ">=")
        ):
            return SIGNS[relation]
        is_short = notation.is_name(piece) or setting.naming.size(piece) <= _LONGEST_SEEN
        found = setting.sign(known, piece, at_a_glance=not is_short)
        if found is None or not _is_seen(setting, known, piece, found):
            return ANY_SIGN
        reading.parts[piece] = found
        return SIGNS[found]

    def signs(piece: Expr) -> Signs:
        if piece.is_Rational:
            return frozenset({int(sympy.sign(piece))})
        if piece in form.laws:
            law = form.laws[piece]
            equal = map_atoms(
                law.equality,
                lambda a: compare(notation.value(a.left), "=", notation.value(a.right)),
            )
            return SIGNS[law.relation] - (
                {0} if setting.is_evident(both(known, equal), FALSE) else set()
            )
        if piece.is_Mul:
            found = _POSITIVE
            for factor in piece.args:
                found = found if found == ANY_SIGN else multiply(found, signs(factor))
            return found
        if piece.is_Pow and piece.exp % 2:
            return raised(signs(piece.base), int(piece.exp)) - ({0} if piece.exp < 0 else set())
        if piece.is_Pow:
            nonzero = piece.exp < 0 or setting.is_evident(
                known, compare(notation.value(piece.base), "!=")
            )
            return _POSITIVE if nonzero else SIGNS[">="]
        if isinstance(piece, Exp) or (isinstance(piece, Power) and not piece.args[1].is_Rational):
            return _POSITIVE
        opened = notation.opened(piece)
        if opened.is_Add and not _is_assumed(setting, known, piece):
            before = dict(reading.parts)
            total = frozenset({0})
            for term in opened.args:
                total = total if total == ANY_SIGN else _add(total, signs(term))
            if total != ANY_SIGN:
                return total
            reading.parts = before
        return whole(piece)

    reading.signs = signs(form.expression)
    return reading


def _add(first: Signs, second: Signs) -> Signs:
    if {-1, 1} <= first | second:
        return ANY_SIGN
    return (first | second) - (set() if 0 in first & second else {0})


def _is_plain(setting: Setting, piece: Expr) -> bool:
    """Whether it has no difference in it."""
    sums = setting.notation.value(piece).atoms(sympy.Add)
    return not piece.has(Ln) and all(
        len({t.could_extract_minus_sign() for t in s.args}) == 1 for s in sums
    )


def assumptions_on(setting: Setting, known: Formula, piece: Expr) -> list[Formula]:
    """The hypotheses that are about this very difference."""
    value = tidy(setting.notation.value(piece))
    alike = (
        p for p in conjuncts(known) if isinstance(p, Atom) and symbols_in(p) == symbols_in(value)
    )
    return [p for p in alike if p.relation != "!=" and tidy(p.difference) in (value, tidy(-value))]


def _is_assumed(setting: Setting, known: Formula, piece: Expr) -> bool:
    return not _is_plain(setting, piece) and bool(assumptions_on(setting, known, piece))


def _is_seen(setting: Setting, known: Formula, piece: Expr, relation: Relation) -> bool:
    """Whether a reader gets its sign at a glance from the hypotheses that are named for it."""
    goal = compare(value := setting.notation.value(piece), relation)
    if not symbols_in(value) or _is_assumed(setting, known, piece):
        return True
    sources = setting.sources(known, goal)
    if any(map(_is_for_a_root, sources)) and not setting.is_evident(known, goal):
        return False
    if setting.notation.is_name(piece):
        return True
    if not sources or not all(isinstance(source, Atom) for source in sources):
        return False
    is_short = setting.naming.size(piece) <= _LONGEST_SEEN and not value.has(Ln, Exp)
    is_short = is_short and not without_roots(setting, known, piece)
    return setting.is_evident(known, goal) or (is_short and len(sources) <= 2)


def _is_for_a_root(part: Formula) -> bool:
    """Whether it is an equation that is not linear in some symbol."""
    return (
        isinstance(part, Atom)
        and part.relation == "="
        and any(
            tidy(partial(partial(sympy.numer(tidy(part.difference)), s), s)) != 0
            for s in symbols_in(part)
        )
    )


def best_reading(
    setting: Setting, known: Formula, expression: Expr, relation: Relation
) -> Reading | None:
    """The form that best shows a sign which is known to hold, or at least its weak version."""
    if (key := (known, expression, relation)) not in setting.best_readings:
        setting.best_readings[key] = _best_reading(setting, *key)
    return setting.best_readings[key]


def _best_reading(
    setting: Setting, known: Formula, expression: Expr, relation: Relation
) -> Reading | None:
    wanted, best, lowest = SIGNS[relation], None, math.inf
    options = list(variants(setting, known, expression))
    for ways, tried, good_enough in (
        (balances, options[-1:], _LONGEST_SEEN),
        (forms, options, _LONGEST_SEEN),
        (multiples, options[::-1], _LONGEST_SEEN),
        (expansions, options, LONGEST_EXPANSION),
    ):
        if ways is expansions and best is None and without_roots(setting, known, expression):
            break
        for variant, equations in tried:
            for form in _safely(ways(setting, known, variant)) if lowest > good_enough else ():
                length = setting.naming.size(form.expression)
                if not form.slacks and (length >= lowest or length > LONGEST_SHOWN):
                    continue
                reading = _read(setting, known, form)
                if reading.signs == wanted | {0} != wanted:
                    strict = _read(setting, known, form, strictly=True)
                    reading = strict if strict.signs <= wanted else reading
                reading.equations = [*equations, *form.equations]
                if reading.signs <= wanted | {0} and reading.signs != ANY_SIGN:
                    cost = _cost(setting, known, reading) + _COST_OF_WEAKNESS * (
                        not reading.signs <= wanted
                    )
                    best, lowest = (reading, cost) if cost < lowest else (best, lowest)
        if ways is balances and best is not None and best.form.laws:
            break
    return best


def _cost(setting: Setting, known: Formula, reading: Reading) -> int:
    """Its length, and what it leaves for the reader to work out."""
    cost = min(setting.naming.size(reading.form.expression), LONGEST_SHOWN)
    cost += _COST_OF_A_REASON * (len(reading.parts) + len(reading.equations))
    for piece, relation in reading.parts.items():
        is_evident = setting.is_evident(known, compare(setting.notation.value(piece), relation))
        cost += 0 if is_evident else 2 * setting.naming.size(piece)
        cost += _COST_OF_HIDING * _hides(setting, known, piece)
        is_long = setting.naming.size(piece) > _LONGEST_SEEN // 2
        cost += _COST_OF_HIDING * (is_long and not _is_assumed(setting, known, piece))
    return cost + _COST_OF_SLACKS * bool(reading.form.slacks)


def _hides(setting: Setting, known: Formula, piece: Expr) -> bool:
    """Whether it is a sum of names, whose sign shows only once they are written out."""
    has_names = any(map(setting.notation.is_name, symbols_in(piece)))
    return bool(piece.is_Add) and has_names and not _is_assumed(setting, known, piece)


def _safely(found: Iterator[Form]) -> Iterator[Form]:
    with suppress(Rejected):  # A form may divide by 0, or be too large for the kernel's algebra.
        yield from found


def without_roots(
    setting: Setting, known: Formula, expression: Expr, *, is_unsigned: bool = False
) -> tuple[Expr, ...] | None:
    """As a quadratic with negative discriminant: its variable, leading coefficient and that."""
    form = setting.naming.gathered(expression)
    inner = [setting.notation.opened(factor) for factor in sympy.Mul.make_args(form)]
    moving = [f for f in inner if not setting.system.is_constant(setting.notation.value(f))]
    form = sympy.Mul(*moving) if is_unsigned else sympy.Mul(*inner)
    for x in setting.system.variables:
        slope = tidy(partial(form, x))
        a = tidy(partial(slope, x) / 2)
        b, c = tidy(slope - 2 * a * x), tidy(form - (slope - a * x) * x)
        discriminant = tidy(b**2 - 4 * a * c)
        values = [setting.notation.value(k) for k in (a, b, c)]
        is_quadratic = a != 0 and all(x not in symbols_in(k) for k in values)
        if is_quadratic and setting.sign(known, discriminant) == "<":
            return x, a, discriminant
    return None


def equality(setting: Setting, known: Formula, reading: Reading) -> Formula:
    """What must hold where a form whose terms have one sign is 0."""

    def zeros(total: Expr) -> Iterator[Formula]:
        opened = total if total in reading.form.laws else setting.notation.opened(total)
        for term in sympy.Add.make_args(opened):
            factors = (f.as_base_exp() if f.is_Pow else (f, 1) for f in sympy.Mul.make_args(term))
            may_vanish = [
                (base, power)
                for base, power in factors
                if power > 0
                and (
                    base in reading.form.laws
                    or not setting.follows(known, compare(setting.notation.value(base), "!="))
                )
            ]
            for base, power in may_vanish if len(may_vanish) == 1 else ():
                if base in reading.form.laws:
                    yield reading.form.laws[base].equality
                elif (
                    power == 1
                    and base not in reading.parts
                    and setting.notation.opened(base).is_Add
                ):
                    yield from zeros(base)
                else:
                    yield balanced(setting, base, "=")

    return all_of(zeros(reading.form.expression))
