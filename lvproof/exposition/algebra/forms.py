"""Other ways to write an expression, one of which may show its sign."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice, permutations, product

import sympy
from sympy import Expr, S, Symbol

from lvproof.exposition.algebra.conditions import eliminations
from lvproof.exposition.algebra.laws import Form, exponentials, logarithms, one_mean, power_mean
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.naming import factors_of
from lvproof.exposition.wording.notation import ZERO
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.formulas import Atom, Formula, at, compare, conjuncts, symbols_in
from lvproof.kernel.functions import Ln
from lvproof.kernel.meaning import mentions
from lvproof.kernel.system import partial
from lvproof.kernel.terms import Binary, Partial, Rate

_LONGEST_FACTOR, _LONGEST_SPLIT = 14, 200
_MOST_SLACKS, _MOST_SUBSTITUTIONS = 3, 16
_MOST_OPERATIONS, _MOST_OPERATIONS_IN_ALL = 900, 12_000


def forms(setting: Setting, known: Formula, expression: Expr) -> Iterator[Form]:
    """The plainest first."""
    naming, value = setting.naming, setting.notation.value(expression)
    yield Form(naming.short(value))
    yield Form(expression)
    if expression.is_Add:
        yield Form(
            sympy.Add(*(setting.notation.bracket(naming.short(term)) for term in expression.args))
        )
    if value != expression:
        yield Form(tidy(expression))
        yield Form(_by_names(setting, expression))
    value = tidy(value)
    yield from power_mean(setting, known, value)
    if setting.system.is_constant(value):
        yield from _in_a_name(setting, value)
        yield from _square_in_a_parameter(setting, value)
    else:
        yield Form(naming.grouped(value))
        yield from _by_one_variable(setting, value)
        yield from _through_names(setting, value)
        if sum(not setting.system.is_constant(base) for base in factors_of(value)[1]) == 1:
            yield Form(naming.gathered(value))
        yield from _by_laws(setting, known, value)
        yield from _inside_a_factor(setting, known, value)
        yield from _beyond_a_hypothesis(setting, known, value)


def _by_laws(setting: Setting, known: Formula, value: Expr) -> Iterator[Form]:
    yield from logarithms(setting, known, value)
    yield from exponentials(setting, value)
    yield from one_mean(setting, known, value)
    yield from _squares(setting, known, value)


def _inside_a_factor(setting: Setting, known: Formula, value: Expr) -> Iterator[Form]:
    """The one factor that moves and may change sign, in each of its forms."""
    doubtful = [
        base
        for base, power in factors_of(value)[1].items()
        if power == 1 and not setting.system.is_constant(base) and not _is_of_one_sign(base)
    ]
    if (
        len(doubtful) == 1
        and _operations(value) <= _LONGEST_SPLIT
        and not (outer := tidy(value / doubtful[0])).is_Rational
    ):
        for side in (1, -1):
            inner = side * doubtful[0]
            for form in (Form(setting.naming.grouped(inner)), *_by_laws(setting, known, inner)):
                if not all(
                    t.could_extract_minus_sign() for t in sympy.Add.make_args(form.expression)
                ):
                    whole = setting.notation.bracket(form.expression)
                    yield replace(form, expression=setting.naming.short(side * outer) * whole)


def multiples(setting: Setting, known: Formula, expression: Expr) -> Iterator[Form]:
    """As a short multiple of what a hypothesis keeps positive, once equations are used."""
    value = tidy(setting.notation.value(expression))
    for rewrite, equations in eliminations(setting, known):
        for bracket, gap in _gaps(setting, known, value, as_written=True):
            factor = tidy(rewrite(value) / rewrite(gap))
            is_short = sympy.count_ops(factor) <= _LONGEST_FACTOR
            if is_short and setting.follows(known, compare(value, "=", factor * gap)):
                yield Form(setting.naming.short(factor) * bracket, equations=equations)
    yield from _beside_a_root(setting, known, value)


def _beside_a_root(setting: Setting, known: Formula, value: Expr) -> Iterator[Form]:
    """If q(s) = 0, a factor r − s is q(r) over the slope of q from s to r."""
    equations = (p for p in conjuncts(known) if isinstance(p, Atom) and p.relation == "=")
    for equation, base in product(equations, factors_of(value)[1]):
        for s in sorted(symbols_in(base) & symbols_in(equation), key=str) if base.is_Add else ():
            q, slope = equation.difference, tidy(partial(base, s))
            if slope.is_Rational and slope != 0 and tidy(partial(partial(q, s), s)) != 0:
                r = tidy(s - base / slope)
                above, below = tidy(at(q, {s: r})), tidy((at(q, {s: r}) - q) / (r - s))
                if setting.is_evident(known, compare(below, "!=")):
                    whole = value / (r - s) * above / below
                    yield Form(setting.naming.short(whole), equations=(equation,))


def expansions(setting: Setting, known: Formula, expression: Expr) -> Iterator[Form]:
    """Longer forms, for want of a plain one."""
    value, names = tidy(setting.notation.value(expression)), setting.naming.constant_names
    positive = [(n, setting.notation.value(n)) for n in names if setting.sign(known, n) == ">"]
    yield from _slacks(setting, value, positive, 1)
    yield from _slacks(setting, value, _gaps(setting, known, value), _MOST_SLACKS)


def _by_names(setting: Setting, expression: Expr) -> Expr:
    """With one term for each product of names."""
    names = sorted(filter(setting.notation.is_name, symbols_in(expression)), key=str)
    found: dict[Expr, Expr] = {}
    for term in sympy.Add.make_args(sympy.expand(expression)):
        constant, rest = term.as_independent(*names, as_Add=False) if names else (term, S.One)
        found[rest] = found.get(rest, S.Zero) + constant
    return setting.naming.total(found)


def _in_a_name(setting: Setting, value: Expr) -> Iterator[Form]:
    """A long constant by the powers of a name, which takes the place of one of its factors."""
    naming = setting.naming
    for name in (
        naming.constant_names if _LONGEST_FACTOR < _operations(value) <= _LONGEST_SPLIT else ()
    ):
        body = setting.notation.value(name)
        for symbol in sorted(symbols_in(body) & symbols_in(value), key=str):
            if symbol not in symbols_in(scale := tidy(body / symbol)):
                whole = tidy(at(value, {symbol: name / scale}))
                if whole.is_polynomial(name):
                    terms = sympy.Poly(whole, name).terms()
                    yield Form(naming.total({name**k: c for (k,), c in terms}))


def _square_in_a_parameter(setting: Setting, value: Expr) -> Iterator[Form]:
    """A factor that is quadratic in a parameter, or in its square, with the square completed."""
    naming, bracket = setting.naming, setting.notation.bracket
    for base in factors_of(value)[1] if _operations(value) <= _LONGEST_SPLIT else ():
        symbols = sorted(symbols_in(base), key=str)
        for symbol in symbols if not _is_of_one_sign(base) and base.is_polynomial(*symbols) else ():
            terms = {k: c for (k,), c in sympy.Poly(base, symbol).terms()}
            top = max(terms)
            if top % 2 == 0 and terms.keys() == {0, top // 2, top} and terms[top].is_Rational:
                side = sympy.sign(terms[top])
                line = symbol ** (top // 2) + terms[top // 2] / (2 * terms[top])
                rest = naming.short(side * (base - terms[top] * line**2))
                whole = bracket(side * terms[top] * bracket(line) ** 2 + rest)
                yield Form(naming.short(side * value / base) * whole)


def _by_one_variable(setting: Setting, value: Expr) -> Iterator[Form]:
    """As A + B·y, with each in factors."""
    for y in setting.system.variables:
        if (slope := tidy(partial(value, y))) != 0 and y not in symbols_in(slope):
            yield Form(setting.naming.total({S.One: tidy(value - slope * y), y: slope}))


def _through_names(setting: Setting, value: Expr) -> Iterator[Form]:
    """A named factor taken out, and each logarithm given by a name that is linear in it."""
    naming, names = setting.naming, setting.naming.moving_names
    for outer in (S.One, *names):
        rest = tidy(value / setting.notation.value(outer))
        for name in names:
            body = setting.notation.value(name)
            if len(logs := body.atoms(Ln)) == 1 and logs <= rest.atoms(Ln):
                log = logs.pop()
                slope = tidy(body.xreplace({log: S.One}) - (free := body.xreplace({log: S.Zero})))
                if slope != 0 and setting.system.is_constant(slope):
                    rest = tidy(rest.xreplace({log: (name - free) / slope}))
        if outer != 1 or not symbols_in(rest).isdisjoint(names):
            inner = naming.grouped(rest)
            side = (
                -1
                if all(term.could_extract_minus_sign() for term in sympy.Add.make_args(inner))
                else 1
            )
            yield Form(side * outer * setting.notation.bracket(side * inner))


def _squares(setting: Setting, known: Formula, value: Expr) -> Iterator[Form]:
    """A quadratic with its squares completed, in the displacement from the point."""
    system, naming = setting.system, setting.naming
    point = setting.point or (S.Zero,) * len(system.variables)
    moving = [x for x in system.variables if x in symbols_in(value)]
    if not value.is_polynomial(*moving):
        return
    shifted = at(value, {x: x + setting.notation.value(p) for x, p in system.place(point).items()})
    terms = naming.by_state(shifted)
    higher = {m: c for m, c in terms.items() if sympy.total_degree(m, *moving) > 2}
    shifted = sympy.Add(*(c * m for m, c in terms.items() if m not in higher))
    back = {x: setting.notation.bracket(x - p) for x, p in system.place(point).items()}
    yield from () if higher else _symmetric(setting, shifted, back)
    for order, alone in product(islice(permutations(moving), 6), (True, False)):
        rest, total = tidy(shifted), S.Zero
        for x in order:
            pivot = tidy(partial(partial(rest, x), x) / 2)
            if pivot != 0 and system.is_constant(pivot):
                others = {other: S.Zero for other in moving if alone and other != x}
                line = tidy(at(partial(rest, x), others) / (2 * pivot))
                live = {
                    m: c
                    for m, c in naming.by_state(line).items()
                    if not setting.is_evident(known, compare(c, "="))
                }
                total += (
                    naming.short(pivot)
                    * setting.notation.bracket(at(naming.total(live), back)) ** 2
                )
                rest = tidy(rest - pivot * line**2)
        if total != 0:
            yield Form(total + at(naming.grouped(rest) + naming.total(higher), back))


def _symmetric(setting: Setting, shifted: Expr, back: dict[Symbol, Expr]) -> Iterator[Form]:
    """If all cross terms have one weight, by the square of the total or those of differences."""
    naming, bracket = setting.naming, setting.notation.bracket
    moving = [x for x in back if x in symbols_in(shifted)]
    cross = {tidy(partial(partial(shifted, x), y) / 2) for x, y in combinations(moving, 2)}
    if len(moving) > 2 and len(cross) == 1 and (weight := cross.pop()) != 0:
        total = sympy.Add(*moving)
        gaps = [x - y for x, y in combinations(moving, 2)]
        for scale, bases in ((weight, [total]), (-weight, gaps)):
            rest = naming.gathered(shifted - scale * sum(b**2 for b in bases), back)
            opened = {x: setting.notation.opened(back[x]) for x in moving}
            squares = bracket(sympy.Add(*(bracket(at(b, opened)) ** 2 for b in bases)))
            yield Form(naming.short(scale) * squares + rest)


def _gaps(
    setting: Setting, known: Formula, value: Expr, *, as_written: bool = False
) -> list[tuple[Expr, Expr]]:
    """What the hypotheses that bear on the value keep from being negative, each with a bracket.
    `as_written`, it is the difference of the author's two sides, or one of them."""
    notation, plain, found = setting.notation, conjuncts(setting.plain(known)), []
    for part in conjuncts(known):
        if isinstance(part, Atom) and part not in plain and part.relation not in ("=", "!="):
            gap = part.difference if ">" in part.relation else -part.difference
            if symbols_in(gap).isdisjoint(symbols_in(value)):
                continue
            written = notation.vocabulary.comparisons.get(part)
            if (
                as_written
                and written
                and not any(mentions(t, (Rate, Partial)) for t in written.terms)
            ):
                high, low = written.terms if ">" in part.relation else written.terms[::-1]
                term = high if low == ZERO else low if high == ZERO else Binary("-", high, low)
                shown = setting.naming.kept(term)
                found.append((notation.enclosed(term, shown), notation.value(shown)))
            else:
                shown = setting.named(gap)
                found.append((notation.enclosed(notation.term(shown), shown), gap))
    return found


def _beyond_a_hypothesis(setting: Setting, known: Formula, value: Expr) -> Iterator[Form]:
    for bracket, gap in _gaps(setting, known, value):
        if not setting.system.is_constant(gap):
            yield Form(bracket + setting.naming.grouped(value - gap))
            for rest in logarithms(setting, known, value - gap):
                yield Form(bracket + rest.expression, rest.laws)


def _slacks(
    setting: Setting, value: Expr, pairs: list[tuple[Expr, Expr]], most: int
) -> Iterator[Form]:
    """As a polynomial in some of the positive quantities, each put in place of a symbol."""
    brackets, spent = [bracket for bracket, _ in pairs], 0

    def ways(rest: Expr, waiting: list[tuple[Expr, Expr]], count: int) -> Iterator[Expr]:
        nonlocal spent
        spent += (length := _operations(rest))
        if length > _MOST_OPERATIONS:
            return
        if not count:
            yield rest
        for place, (bracket, gap) in enumerate(waiting if count else ()):
            for symbol in sorted(symbols_in(gap) & symbols_in(rest) - set(brackets), key=str):
                if spent > _MOST_OPERATIONS_IN_ALL:
                    return
                top = sympy.numer(tidy(gap - bracket))
                slope = tidy(partial(top, symbol))
                if slope != 0 and symbol not in symbols_in(slope):
                    solved = {symbol: tidy(symbol - top / slope)}
                    later = [(b, at(g, solved)) for b, g in waiting[place + 1 :]]
                    yield from ways(tidy(at(rest, solved)), later, count - 1)

    for count in range(1, most + 1):
        for found in islice(ways(value, pairs, count), _MOST_SUBSTITUTIONS):
            if all(_is_of_one_sign(base) or k % 2 == 0 for base, k in factors_of(found)[1].items()):
                yield Form(found, slacks=tuple(b for b in brackets if b in symbols_in(found)))
                return


def _is_of_one_sign(total: Expr) -> bool:
    return len({term.could_extract_minus_sign() for term in sympy.Add.make_args(total)}) == 1


def _operations(expression: Expr) -> int:
    return sum(len(part.args) - 1 for part in sympy.preorder_traversal(expression) if part.args)
