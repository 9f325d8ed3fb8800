"""Small tools for taking expressions apart."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice

import sympy
from sympy import Expr, S, Symbol

from lvproof.kernel.algebra.opaque import Opaque, tidy
from lvproof.kernel.algebra.ratio import Monomial, Poly, Ratio, generators_of, terms_of
from lvproof.kernel.errors import Undefined
from lvproof.kernel.formulas import Atom, Formula, at, conjuncts, symbols_in
from lvproof.kernel.functions import base_and_exponent
from lvproof.kernel.functions import product as joined
from lvproof.kernel.system import System, partial

Row = dict[int, Ratio]


def distinct(items: Iterable[Expr]) -> list[Expr]:
    return list(dict.fromkeys(items))


def in_turn(families: Iterable[Iterable[Expr]]) -> Iterator[Expr]:
    """The first of every family, then the second of every one, and so on."""
    waiting = deque(map(iter, families))
    while waiting:
        family = waiting.popleft()
        for item in islice(family, 1):
            yield item
            waiting.append(family)


def factors(system: System, expression: Expr) -> list[Expr]:
    """The irreducible factors of the numerator that depend on the state."""
    parts = map(base_and_exponent, sympy.Mul.make_args(tidy(expression)))
    return [
        base
        for base, power in parts
        if power.is_Rational and power > 0 and not system.is_constant(base)
    ]


def summands(system: System, expression: Expr) -> dict[Expr, Expr]:
    """The expression as a sum of constant multiples: each varying part, and its multiple."""
    return dict(_summands(expression, system.state))


@lru_cache(maxsize=1 << 12)
def _summands(expression: Expr, state: frozenset[Symbol]) -> dict[Expr, Expr]:
    if symbols_in(expression).isdisjoint(state):
        return {S.One: expression} if expression != 0 else {}
    found: dict[Expr, Expr] = {}
    if expression.is_Add:
        for term in expression.args:
            for part, multiple in _summands(term, state).items():
                found[part] = found.get(part, S.Zero) + multiple
    elif expression.is_Mul or (
        expression.is_Pow
        and expression.base.is_Add
        and expression.exp.is_Integer
        and 1 < expression.exp < 13
    ):
        found = {S.One: S.One}
        for factor in (
            expression.args if expression.is_Mul else [expression.base] * int(expression.exp)
        ):
            product: dict[Expr, Expr] = {}
            for first, a in found.items():
                for second, b in _summands(factor, state).items():
                    scale, part = joined([first, second]).as_coeff_Mul()
                    product[part] = product.get(part, S.Zero) + scale * a * b
            found = product
    else:
        return {expression: S.One}
    return {part: total for part, multiple in found.items() if (total := tidy(multiple)) != 0}


def total(parts: Iterable[tuple[Expr, Expr]]) -> Expr:
    return sympy.Add(*(part * multiple for part, multiple in parts))


def solved_equations(
    system: System, formula: Formula, first: Collection[Symbol] = ()
) -> dict[Symbol, Expr]:
    """Values for some symbols, by preference for `first`, from the linear equations."""
    values: dict[Symbol, Expr] = {}
    for part in conjuncts(formula):
        if not isinstance(part, Atom) or part.relation != "=":
            continue
        gap = at(part.difference, values)
        own = symbols_in(gap) & system.state or symbols_in(gap) - set(system.origin)
        for symbol in sorted(
            own, key=lambda x: (x not in first, partial(gap, x).count_ops(), x.name)
        ):
            slope = partial(gap, symbol)
            if symbol not in symbols_in(slope) and system.is_constant(slope) and tidy(slope) != 0:
                value = {symbol: tidy(symbol - gap / slope)}
                values = {x: at(old, value) for x, old in values.items()} | value
                break
    return values


def reduced(expression: Expr, values: dict[Symbol, Expr]) -> Expr:
    try:
        return tidy(at(expression, values))
    except Undefined:
        return expression


def quotient_by(system: System, dividend: Expr, divisor: Expr) -> Expr:
    """The q of a division with remainder, dividend = q·divisor + r, in the state."""
    field = Opaque([dividend, divisor])
    top, bottom = field.ratio(dividend), field.ratio(divisor)
    moving = moving_indices(system, field)
    rest, whole = by_state(field, top.top, moving), field.ring.number(0)
    parts = by_state(field, bottom.top, moving)

    def order(key: Monomial) -> tuple[int, list[int]]:
        return sum(power for _, power in key), [dict(key).get(index, 0) for index in sorted(moving)]

    lead = max(parts, key=order, default=())
    while lead and (fitting := [k for k in rest if all(dict(k).get(i, 0) >= p for i, p in lead)]):
        key = max(fitting, key=order)
        shift, scale = _shifted(key, lead, -1), rest[key] / parts[lead]
        whole += scale * Ratio(field.ring.monomial(shift))
        for own, coefficient in parts.items():
            place = _shifted(shift, own, 1)
            rest[place] = rest.get(place, field.ring.number(0)) - scale * coefficient
            if rest[place].top.is_zero():
                del rest[place]
    return field.factored(whole * Ratio(bottom.bottom, top.bottom))


def _shifted(first: Monomial, second: Monomial, side: int) -> Monomial:
    powers = dict(first)
    for index, power in second:
        powers[index] = powers.get(index, 0) + side * power
    return tuple(sorted(pair for pair in powers.items() if pair[1]))


def moving_indices(system: System, field: Opaque) -> set[int]:
    return {
        index for index, unknown in enumerate(field.unknowns) if not system.is_constant(unknown)
    }


def by_state(field: Opaque, poly: Poly, moving: set[int]) -> dict[Monomial, Ratio]:
    groups: dict[Monomial, Poly] = {}
    for coefficient, monomial in terms_of(poly):
        key = tuple(pair for pair in monomial if pair[0] in moving)
        rest = field.ring.monomial(tuple(pair for pair in monomial if pair[0] not in moving))
        groups[key] = groups.get(key, field.ring.zero) + rest * coefficient
    return {key: Ratio(part) for key, part in groups.items()}


def coefficient_table(
    system: System, expressions: Sequence[Expr]
) -> tuple[Opaque, dict[Monomial, Row]]:
    """For each monomial in the state, its coefficient in each numerator over one denominator."""
    field = Opaque(expressions)
    moving, values = moving_indices(system, field), [field.ratio(e) for e in expressions]
    common = field.ring.one
    for value in values:
        for factor, power in field.ring.factor(value.bottom)[1]:
            if moving & set(factor.generators):
                own = factor.poly**power
                common = common * own / common.gcd(own)
    table: dict[Monomial, Row] = {}
    for column, value in enumerate(values):
        cleared = value * Ratio(common)
        for key, coefficient in by_state(field, cleared.top, moving).items():
            table.setdefault(key, {})[column] = coefficient / Ratio(cleared.bottom)
    return field, table


def null_space(field: Opaque, rows: Iterable[Row], width: int) -> list[list[Expr]]:
    """A basis, for generic parameters. Each vector ends in a 1, and the shortest come first."""
    pivots: dict[int, Row] = {}
    for row in sorted(rows, key=len):
        row = dict(row)
        for column, pivot in pivots.items():
            row = _cleared(row, pivot, column)
        if row:
            column = min(row)
            row = {k: value / row[column] for k, value in row.items()}
            pivots = {k: _cleared(pivot, row, column) for k, pivot in pivots.items()} | {
                column: row
            }
    basis = []
    for free in (column for column in range(width) if column not in pivots):
        vector = [S.One if column == free else S.Zero for column in range(width)]
        for column, pivot in pivots.items():
            if free in pivot:
                vector[column] = field.factored(-pivot[free])
        basis.append(vector)
    return basis


def _cleared(row: Row, pivot: Row, column: int) -> Row:
    if column not in row:
        return row
    result = dict(row)
    for place, value in pivot.items():
        change = row[column] * value
        result[place] = result[place] - change if place in result else -change
    return {place: value for place, value in result.items() if not value.top.is_zero()}


def relations(system: System, expressions: Sequence[Expr]) -> list[list[Expr]]:
    """The constant combinations of the expressions that are identically zero."""
    field, table = coefficient_table(system, expressions)
    return null_space(field, table.values(), len(expressions))


def independent(rows: Sequence[Sequence[Expr]]) -> list[int]:
    """The places of the rows that are no combination of earlier ones, for generic parameters."""
    field = Opaque([entry for row in rows for entry in row])
    columns = [
        {
            k: value
            for k, entry in enumerate(column)
            if not (value := field.ratio(entry)).top.is_zero()
        }
        for column in zip(*rows, strict=True)
    ]
    vectors = null_space(field, columns, len(rows))
    dependent = {max(k for k, entry in enumerate(vector) if entry != 0) for vector in vectors}
    return [k for k in range(len(rows)) if k not in dependent]


def without_denominators(vector: Sequence[Expr]) -> list[Expr]:
    field = Opaque(vector)
    values, common = [field.ratio(entry) for entry in vector], field.ring.one
    for value in values:
        common = common * value.bottom / common.gcd(value.bottom)
    return [field.factored(value * Ratio(common)) for value in values]


def is_polynomial(system: System, expression: Expr) -> bool:
    field = Opaque([expression])
    value, moving = field.ratio(expression), moving_indices(system, field)
    return moving.isdisjoint(generators_of(value.bottom)) and all(
        field.unknowns[i].is_Symbol for i in moving
    )
