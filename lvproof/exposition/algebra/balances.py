"""The rate of a Lyapunov function, in terms that each vanish at the point.

With each variable scaled by the point's, terms whose product is 1 are at least 1 on average. Such
cycles, and squares, take up the terms in several variables. The rest is factored by variable.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice, product

import sympy
from sympy import Expr, S, Symbol

from lvproof.exposition.algebra.conditions import equations_behind
from lvproof.exposition.algebra.laws import Form, Law
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.naming import factors_of
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.formulas import Formula, all_of, at, compare, symbols_in
from lvproof.kernel.system import dot, partial
from lvproof.kernel.terms import Term
from lvproof.search.flows.expressions import reduced, solved_equations

_MOST_MIXED_TERMS = 9
_MOST_CHOICES, _MOST_TRIES = 4000, 24
_MOST_WAYS_TO_SOLVE = 6
_LONGEST_PLAIN_WEIGHT = 4
Terms = dict[Expr, Expr]


@dataclass(frozen=True)
class Piece:
    """A sum of scaled terms, with whole coefficients, that is not negative. With `squared`, it is
    the first term times (1 − p/x)² for that variable."""

    counts: dict[Expr, int]
    squared: Symbol | None = None


def balances(setting: Setting, known: Formula, expression: Expr) -> Iterator[Form]:
    system, value = setting.system, setting.notation.value(expression)
    if setting.point is None or system.is_constant(value):
        return
    solved = solved_equations(system, known)
    fixed = {x: v for x, v in solved.items() if x in system.state and system.is_constant(v)}
    terms = setting.naming.by_state(at(value, fixed))
    place = system.place(setting.point)
    mixed = [m for m in terms if len(own := _moving(setting, m)) > 1 and all(map(place.get, own))]
    if len(mixed) > _MOST_MIXED_TERMS or not all(_by_variable(setting, m) for m in mixed):
        return
    for values in _ways_to_solve(setting, known):
        live = [m for m in mixed if reduced(terms[m], values) != 0]
        own_terms = {m: c for m, c in terms.items() if m in live or m not in mixed}
        for weighted in _covers(setting, own_terms, live, values):
            total, laws = _written(setting, own_terms, weighted, values)
            same = compare(value, "=", setting.notation.value(total))
            if not values and not fixed:
                yield Form(total, laws)
            elif setting.follows(known, same):
                yield Form(total, laws, equations=tuple(equations_behind(setting, known, same)))


def _moving(setting: Setting, term: Expr) -> list[Symbol]:
    return [x for x in setting.system.variables if x in symbols_in(term)]


def _by_variable(setting: Setting, term: Expr) -> dict[Symbol, Expr] | None:
    """Its factor in each variable, if it is a product of such."""
    found: dict[Symbol, Expr] = {}
    for factor in sympy.Mul.make_args(term):
        if len(own := _moving(setting, factor)) > 1:
            return None
        found |= {x: found.get(x, S.One) * factor for x in own}
    return found


def _ways_to_solve(setting: Setting, known: Formula) -> list[dict[Symbol, Expr]]:
    """The equations among parameters, solved for those that are not the point's coordinates."""
    system, given = setting.system, setting.system.assumptions.possible
    own = symbols_in(sympy.Tuple(*map(setting.notation.value, setting.point or ())))
    free = sorted(symbols_in(given) - own, key=str)
    ways: list[dict[Symbol, Expr]] = []
    for first in (free, *([symbol] for symbol in free)):
        if (values := solved_equations(system, given, first)) not in ways:
            ways.append(values)
    return ways[:_MOST_WAYS_TO_SOLVE]


def _pieces(setting: Setting, terms: Terms, mixed: Sequence[Expr]) -> Iterator[Piece]:
    """A cycle is closed by terms in one variable, which are in the sum or undo a denominator."""
    closed: list[set[Expr]] = []
    for length in range(1, len(mixed) + 1):
        for chosen in combinations(mixed, length):
            ends = [1 / f for f in (_by_variable(setting, sympy.Mul(*chosen)) or {}).values()]
            is_closed = all(end in terms or end.has(sympy.Add) for end in ends)
            if is_closed and not any(shorter < set(chosen) for shorter in closed):
                closed += [set(chosen)] * (not ends)
                yield Piece(dict.fromkeys((*ends, *chosen), 1) | {S.One: -length - len(ends)})
    for m in mixed:
        for x in _moving(setting, m):
            if m / x**2 in mixed:
                yield Piece({m: 1, m / x: -2, m / x**2: 1}, x)


def _unit(setting: Setting, term: Expr) -> Expr:
    """Its value at the point, in the author's names."""
    return at(term, setting.system.place(setting.point or ()))


def _covers(
    setting: Setting, terms: Terms, mixed: Sequence[Expr], values: dict[Symbol, Expr]
) -> Iterator[list[tuple[Expr, Piece]]]:
    """Weights of pieces whose sum has the opposite of each mixed term."""
    if not mixed:
        yield []
        return
    pieces = sorted(_pieces(setting, terms, mixed), key=lambda p: len(p.counts.keys() - mixed))
    wanted = sympy.Matrix([-terms[m] * setting.notation.value(_unit(setting, m)) for m in mixed])
    choices = (c for count in range(1, len(mixed) + 1) for c in combinations(pieces, count))
    covering = (
        c
        for c in islice(choices, _MOST_CHOICES)
        if all(any(m in p.counts for p in c) for m in mixed)
    )
    for chosen in islice(covering, _MOST_TRIES):
        counts = sympy.Matrix([[piece.counts.get(m, 0) for piece in chosen] for m in mixed])
        if counts.rank() < len(chosen):
            continue
        rows = list(counts.T.rref()[1])
        weights = counts[rows, :].inv() * wanted[rows, :]
        is_exact = all(reduced(gap, values) == 0 for gap in counts * weights - wanted)
        if is_exact and all(reduced(weight, values) != 0 for weight in weights):
            yield list(zip(map(tidy, weights), chosen, strict=True))


def _written(
    setting: Setting, terms: Terms, weighted: list[tuple[Expr, Piece]], values: dict[Symbol, Expr]
) -> tuple[Expr, dict[Expr, Law]]:
    naming, notation = setting.naming, setting.notation
    place, rest = setting.system.place(setting.point or ()), dict(terms)
    total, laws = S.Zero, {}
    for weight, piece in weighted:
        ratios = [m / _unit(setting, m) for m in piece.counts if m != 1]
        for m, count in piece.counts.items():
            rest[m] = rest.get(m, S.Zero) + weight * count / notation.value(_unit(setting, m))
        if (x := piece.squared) is not None:
            scale = naming.short(weight * ratios[0] / x**2)
            total -= scale * notation.bracket(x - place[x]) ** 2
            continue
        bracket = notation.bracket(len(ratios) - sympy.Add(*ratios))
        shortest = sorted(ratios, key=naming.size)[:-1]
        equal = all_of(compare(sympy.numer(r), "=", sympy.denom(r)) for r in shortest)
        laws[bracket] = Law("means", "<=", equal)
        total += _constant(setting, weight) * bracket
    for x in setting.system.variables:
        own = sympy.Add(*(rest.pop(m) * m for m in list(rest) if _moving(setting, m) == [x]))
        there = at(own, {x: notation.value(place[x])})
        rest[S.One] = rest.get(S.One, S.Zero) + there
        total += _factored(setting, reduced(own - there, values), x, values)
    return total + naming.total({m: reduced(c, values) for m, c in rest.items()}), laws


def _factored(setting: Setting, part: Expr, x: Symbol, values: dict[Symbol, Expr]) -> Expr:
    """A function of x that is 0 at the point, with any square of the displacement taken out."""
    naming, notation = setting.naming, setting.notation
    centre = setting.system.place(setting.point or ())[x]
    exact = reduced(notation.value(centre), values)
    quotient, front = tidy(part / (x - exact) ** 2), notation.bracket(x - centre) ** 2
    if part == 0 or tidy(at(sympy.denom(quotient), {x: exact})) == 0:
        quotient, front = part, S.One
    sums = [b for b, k in factors_of(quotient)[1].items() if k == 1 and b.is_Add and b.has(x)]
    constant, moving = quotient.as_independent(x, as_Add=False)
    options = [naming.short(quotient), _constant(setting, constant) * naming.short(moving)]
    options += [naming.short(quotient / b) * notation.bracket(naming.grouped(b)) for b in sums]
    return front * min(options, key=naming.size)


def _constant(setting: Setting, value: Expr) -> Expr:
    """It may be shortest as it comes from differentiating the author's function, unsimplified."""
    naming, notation, system = setting.naming, setting.notation, setting.system
    options = [naming.short(value)]
    is_long = naming.size(options[0]) > _LONGEST_PLAIN_WEIGHT and not system.fixed
    for hint in (h for h in setting.block.hints if isinstance(h, Term) and is_long):
        rate = dot([partial(naming.kept(hint), x) for x in system.variables], system.field)
        for term, own in naming.unsimplified(rate).items():
            for side, scale in product((1, -1), (S.One, _unit(setting, term))):
                if tidy(notation.value(side * own * scale) - value) == 0:
                    turned = -1 if own.could_extract_minus_sign() else 1
                    options.append(side * turned * scale * notation.bracket(turned * own))
    return min(options, key=naming.size)
