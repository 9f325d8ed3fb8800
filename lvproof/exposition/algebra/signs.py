"""Says why an expression has its sign, in a form that shows it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import sympy
from sympy import Expr

from lvproof.exposition.algebra.balances import balances
from lvproof.exposition.algebra.conditions import balanced, shown, variants
from lvproof.exposition.algebra.forms import expansions, forms, multiples
from lvproof.exposition.algebra.laws import Form
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.notation import ZERO
from lvproof.exposition.wording.phrases import joined, optional, say, series
from lvproof.kernel.algebra.nodes import multiply, raised
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import (
    ANY_SIGN,
    FALSE,
    RELATION,
    SIGNS,
    TRUE,
    Atom,
    Formula,
    Or,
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
from lvproof.kernel.terms import Abbreviation, Relation, Term
from lvproof.language.sentences import Sentence

_POSITIVE = frozenset({1})
# In names and numbers: the most that is printed, and the most whose sign is seen from a hypothesis.
LONGEST_SHOWN = 70
_LONGEST_SEEN, _LONGEST_EXPANSION = 12, 45
_COST_OF_SLACKS, _COST_OF_HIDING = 25, 12
_COST_OF_A_REASON, _COST_OF_WEAKNESS = 3, 30
_LAWS = {
    "logarithm": "the logarithm lies below its tangent at 1",
    "exponential": "the exponential lies above its tangent at 0",
    "means": "the arithmetic mean is at least the geometric mean",
}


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


def _assumptions(setting: Setting, known: Formula, piece: Expr) -> list[Formula]:
    """The hypotheses that are about this very difference."""
    value = tidy(setting.notation.value(piece))
    alike = (
        p for p in conjuncts(known) if isinstance(p, Atom) and symbols_in(p) == symbols_in(value)
    )
    return [p for p in alike if p.relation != "!=" and tidy(p.difference) in (value, tidy(-value))]


def _is_assumed(setting: Setting, known: Formula, piece: Expr) -> bool:
    return not _is_plain(setting, piece) and bool(_assumptions(setting, known, piece))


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
    is_short = is_short and not _without_roots(setting, known, piece)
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
        (expansions, options, _LONGEST_EXPANSION),
    ):
        if ways is expansions and best is None and _without_roots(setting, known, expression):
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


def reasons(setting: Setting, known: Formula, reading: Reading) -> Sentence:
    """The hypotheses and laws behind a reading, as a phrase to follow "since"."""
    given, derived = list(reading.equations), []
    laws = [law.name for law in reading.form.laws.values()]
    for piece, relation in reading.parts.items():
        goal = compare(value := setting.notation.value(piece), relation)
        is_name = setting.notation.is_name(piece)
        if not symbols_in(value) or (is_name and not setting.is_new("derived", goal)):
            continue
        alike = _assumptions(setting, known, piece)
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
    if form.slacks and setting.naming.size(form.expression) > _LONGEST_EXPANSION:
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
        and bool(_assumptions(setting, given, whole))
    )


def _without_roots(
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


def _by_discriminant(
    setting: Setting, known: Formula, expression: Expr, relation: Relation, called: Term | None
) -> Sentence | None:
    found = _without_roots(setting, known, expression, is_unsigned=relation == "!=")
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
                _without_roots(setting, inside, expression)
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
    is_small = setting.naming.size(form) <= _LONGEST_EXPANSION and setting.follows(known, goal)
    sources = setting.sources(known, goal) if is_small else []
    given = optional(" from {}", setting.formula(known, shown(setting, all_of(sources))))
    return say("{}, by exact computation{}", stated, given, by="computation")


def equality(setting: Setting, known: Formula, reading: Reading) -> Formula:
    """What must hold where a form whose terms have one sign is 0."""

    def zeros(total: Expr) -> Iterator[Formula]:
        for term in sympy.Add.make_args(setting.notation.opened(total)):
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
