"""Other ways to write an expression, one of which may show its sign."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, islice, permutations, product

import sympy
from sympy import Expr, S, Symbol

from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.naming import factors_of
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.formulas import Atom, Formula, all_of, at, compare, conjuncts, symbols_in
from lvproof.kernel.functions import Exp, Ln
from lvproof.kernel.system import partial
from lvproof.kernel.terms import Relation
from lvproof.search.flows.expressions import reduced, solved_equations

_LONGEST_CYCLE = 6
_MOST_MONOMIALS = 14
_MOST_TRIES = 60
_MOST_SLACKS, _MOST_SUBSTITUTIONS = 3, 16
_MOST_OPERATIONS = 900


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
    if not setting.system.is_constant(value):
        yield Form(naming.grouped(value))
        yield from _by_one_variable(setting, value)
        yield from _through_names(setting, value)
        yield from _logarithms(setting, known, value)
        yield from _exponentials(setting, value)
        yield from _means(setting, value)
        yield from _one_mean(setting, known, value)
        yield from _squares(setting, known, value)
        yield from _beyond_a_hypothesis(setting, known, value)


def multiples(setting: Setting, known: Formula, expression: Expr) -> Iterator[Form]:
    """As a short multiple of what a hypothesis keeps positive, once an equation is used."""
    value = tidy(setting.notation.value(expression))
    for equation in (p for p in conjuncts(known) if isinstance(p, Atom) and p.relation == "="):
        for symbol in sorted(symbols_in(equation), key=str):
            values = solved_equations(setting.system, equation, (symbol,))
            for bracket, gap in _gaps(setting, known, value) if symbol in values else ():
                factor = reduced(value / gap, values)
                is_short = sympy.count_ops(factor) <= _MOST_MONOMIALS
                if is_short and setting.follows(known, compare(value, "=", factor * gap)):
                    yield Form(setting.naming.short(factor) * bracket, equations=(equation,))


def _one_mean(setting: Setting, known: Formula, value: Expr) -> Iterator[Form]:
    """k terms that are not negative, less k times their geometric mean."""
    parts = [c * rest for rest, c in setting.naming.by_state(value).items()]
    for side in (1, -1) if len(parts) > 3 else ():
        above = [side * t for t in parts if setting.is_evident(known, compare(side * t, ">="))]
        mean = tidy((sympy.Add(*above) - side * value) / max(len(above), 1))
        if len(above) == len(parts) - 1 and tidy(mean ** len(above) - sympy.Mul(*above)) == 0:
            bracket = setting.notation.bracket(setting.naming.grouped(side * value))
            equal = all_of(compare(term, "=", above[0]) for term in above[1:])
            yield Form(side * bracket, {bracket: Law("means", ">=", equal)})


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


def _logarithms(setting: Setting, known: Formula, value: Expr) -> Iterator[Form]:
    """Multiples of u − 1 − ln u, and what is left."""
    naming, terms = setting.naming, setting.naming.by_state(value)
    laws, total = {}, S.Zero
    for log, weight in terms.items():
        moving = symbols_in(log) & setting.system.state
        if not isinstance(log, Ln) or len(moving) != 1:
            continue
        (x,) = moving
        if x in terms and setting.system.is_constant(tidy(log.args[0] / x)):
            u = naming.short(-terms[x] / weight) * x
            bracket = setting.notation.bracket(u - 1 - Ln(u))
            laws[bracket] = Law(
                "logarithm", ">=", compare(x, "=", naming.short(-weight / terms[x]))
            )
            total -= naming.short(weight) * bracket
    if laws:
        rest = value - setting.notation.value(total)
        plain = {m: c for m, c in naming.by_state(rest).items() if not m.has(Ln) and m != 1}
        for left_over in (S.Zero, naming.total(plain)):
            if setting.is_evident(known, compare(rest, "=", setting.notation.value(left_over))):
                yield Form(total + left_over, laws)
                return


def _exponentials(setting: Setting, value: Expr) -> Iterator[Form]:
    """A factor of the form w·(exp u − 1 − u) + rest."""
    for base, power in factors_of(value)[1].items():
        if power == 1 and base.is_Add and len(found := base.atoms(Exp)) == 1:
            growth = found.pop()
            weight = setting.naming.by_state(base).get(growth, S.Zero)
            bracket = setting.notation.bracket(growth - 1 - growth.args[0])
            rest = setting.naming.grouped(base - weight * setting.notation.value(bracket))
            whole = setting.naming.short(value / base) * setting.notation.bracket(
                weight * bracket + rest
            )
            yield Form(whole, {bracket: Law("exponential", ">=", compare(growth.args[0], "="))})


def _means(setting: Setting, value: Expr) -> Iterator[Form]:
    """With each variable scaled by the point's, terms whose product is 1 are at least 1 on
    average."""
    variables, point, naming = setting.system.variables, setting.point, setting.naming
    scaled = {x: p for x, p in zip(variables, point or (), strict=False) if p != 0}
    terms = naming.by_state(value)
    powers = {m: m.as_powers_dict() for m in terms if m != 1}
    own = [
        m
        for m, p in powers.items()
        if all(b in scaled and k.is_Integer for b, k in ((b, S(k)) for b, k in p.items()))
    ]
    if not 2 <= len(own) <= _MOST_MONOMIALS:
        return
    rest = naming.total({m: c for m, c in terms.items() if m != 1 and m not in own})
    units = {m: at(m, scaled) for m in own}
    wanted = sympy.Matrix([-terms[m] * setting.notation.value(units[m]) for m in own])
    cycles: list[tuple[Expr, ...]] = []
    for length in range(2, _LONGEST_CYCLE + 1):
        closed = (c for c in combinations(own, length) if sympy.Mul(*c) == 1)
        cycles += [c for c in closed if not any(set(shorter) < set(c) for shorter in cycles)]
    choices = (c for count in range(1, len(cycles) + 1) for c in combinations(cycles, count))
    for chosen in islice((c for c in choices if set().union(*c) == set(own)), _MOST_TRIES):
        incidence = sympy.Matrix([[int(m in cycle) for cycle in chosen] for m in own])
        if incidence.rank() < len(chosen):
            continue
        weights = [tidy(w) for w in (incidence.T * incidence).inv() * incidence.T * wanted]
        constant = terms.get(S.One, S.Zero) - sum(
            w * len(c) for w, c in zip(weights, chosen, strict=True)
        )
        if all(tidy(gap) == 0 for gap in [*(incidence * sympy.Matrix(weights) - wanted), constant]):
            laws, total = {}, rest
            for weight, cycle in zip(weights, chosen, strict=True):
                ratios = [m / units[m] for m in cycle]
                x = next((m for m in cycle if m in scaled), None)
                if len(cycle) == 2 and x is not None:
                    total -= naming.short(weight / scaled[x]) * (x - scaled[x]) ** 2 / x
                    continue
                bracket = setting.notation.bracket(len(cycle) - sympy.Add(*ratios))
                equal = all_of(compare(sympy.numer(r), "=", sympy.denom(r)) for r in ratios[:-1])
                laws[bracket] = Law("means", "<=", equal)
                total += naming.short(weight) * bracket
            yield Form(total, laws)


def _squares(setting: Setting, known: Formula, value: Expr) -> Iterator[Form]:
    """A quadratic with its squares completed, in the displacement from the point."""
    system, naming = setting.system, setting.naming
    point = setting.point or (S.Zero,) * len(system.variables)
    moving = [x for x in system.variables if x in symbols_in(value)]
    outer = sympy.Mul(
        *(b**k for b, k in factors_of(value)[1].items() if k < 0 and not system.is_constant(b))
    )
    shifted = at(
        tidy(value / outer),
        {x: x + setting.notation.value(p) for x, p in system.place(point).items()},
    )
    back = {x: setting.notation.bracket(x - p) for x, p in system.place(point).items()}
    yield from _symmetric(setting, shifted, back, outer)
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
            whole = total + at(naming.grouped(rest), back)
            yield Form(whole if outer == 1 else outer * setting.notation.bracket(whole))


def _symmetric(
    setting: Setting, shifted: Expr, back: dict[Symbol, Expr], outer: Expr
) -> Iterator[Form]:
    """If all cross terms have one weight, as the square of the total and the single squares."""
    moving = [x for x in back if x in symbols_in(shifted)]
    cross = {tidy(partial(partial(shifted, x), y) / 2) for x, y in combinations(moving, 2)}
    if outer == 1 and len(moving) > 2 and len(cross) == 1 and (weight := cross.pop()) != 0:
        rest = at(setting.naming.grouped(shifted - weight * sympy.Add(*moving) ** 2), back)
        total = setting.notation.bracket(
            sympy.Add(*(setting.notation.opened(back[x]) for x in moving))
        )
        yield Form(setting.naming.short(weight) * total**2 + rest)


def _gaps(setting: Setting, known: Formula, value: Expr) -> list[tuple[Expr, Expr]]:
    """What the hypotheses that bear on the value keep from being negative, each with a bracket."""
    notation, plain, found = setting.notation, conjuncts(setting.plain(known)), []
    for part in conjuncts(known):
        if isinstance(part, Atom) and part not in plain and part.relation not in ("=", "!="):
            gap = part.difference if ">" in part.relation else -part.difference
            if not symbols_in(gap).isdisjoint(symbols_in(value)):
                shown = setting.named(gap)
                found.append((notation.enclosed(notation.term(shown), shown), gap))
    return found


def _beyond_a_hypothesis(setting: Setting, known: Formula, value: Expr) -> Iterator[Form]:
    for bracket, gap in _gaps(setting, known, value):
        if not setting.system.is_constant(gap):
            yield Form(bracket + setting.naming.grouped(value - gap))
            for rest in _logarithms(setting, known, value - gap):
                yield Form(bracket + rest.expression, rest.laws)


def _slacks(
    setting: Setting, value: Expr, pairs: list[tuple[Expr, Expr]], most: int
) -> Iterator[Form]:
    """As a polynomial in some of the positive quantities, each put in place of a symbol."""
    brackets = [bracket for bracket, _ in pairs]

    def ways(rest: Expr, waiting: list[tuple[Expr, Expr]], count: int) -> Iterator[Expr]:
        if sympy.count_ops(rest) > _MOST_OPERATIONS:
            return
        if not count:
            yield rest
        for place, (bracket, gap) in enumerate(waiting if count else ()):
            for symbol in sorted(symbols_in(gap) & symbols_in(rest) - set(brackets), key=str):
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
