"""Reproduction and invasion numbers: which absent variables can grow, and by what new arrivals."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce

import sympy
from sympy import Expr, S, Symbol

from lvproof.analysis.algebra.signs import Reasoner, factored, size
from lvproof.analysis.equilibria.listing import Rest
from lvproof.analysis.model.scope import Scope
from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import characteristic_factors, tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import all_of, at, compare, symbols_in
from lvproof.kernel.system import Matrix, System, partial
from lvproof.kernel.terms import Binary, Term
from lvproof.kernel.thresholds.reproduction import Generations
from lvproof.language.printer import term_from_expr

READABLE_NUMBER = 150


@dataclass(frozen=True)
class Invasion:
    """`value` seems to be the spectral radius of the next-generation matrix of `infections`."""

    infections: claims.Infections
    value: Expr

    @property
    def invaders(self) -> str:
        return ", ".join(name for name, _ in self.infections)

    @property
    def thresholds(self) -> list[Expr]:
        return [factor for factor, power in factored(self.value - 1)[1] if power > 0]


def invaders(rest: Rest, matrix: Matrix) -> list[tuple[int, ...]]:
    """The groups of absent variables that feed one another, and that no other variable feeds."""
    places = range(len(matrix))
    sources = [{i} | {j for j in places if matrix[i][j] != 0} for i in places]
    for middle in places:
        sources = [own | sources[middle] if middle in own else own for own in sources]
    closed = (i for i in places if all(rest.point[j] == 0 for j in sources[i]))
    return list(
        dict.fromkeys(tuple(sorted(j for j in sources[i] if i in sources[j])) for i in closed)
    )


def invasions(scope: Scope, reasoner: Reasoner, rest: Rest) -> Iterator[Invasion]:
    """Those whose number may lie on either side of 1. The file's own `infections` come first."""
    system, own = reasoner.system, scope.section.infections
    if rest.indices or not reasoner.knows(rest.when, system.true_at(system.analytic, rest.point)):
        return
    for block in invaders(rest, system.jacobian_at(rest.point)):
        group = [system.variables[place] for place in block]
        choices = [own] if {x.name for x in group} <= dict(own).keys() else []
        choices += _choices(reasoner, rest, group)
        found = next(filter(None, (_number(reasoner, rest, choice) for choice in choices)), None)
        if found is not None and size(found.value) <= READABLE_NUMBER:
            signs = reasoner.signs(rest.when, tidy(found.value - 1))
            if scope.is_numerical or {1, -1} <= signs:
                yield found


def _choices(reasoner: Reasoner, rest: Rest, group: Sequence[Symbol]) -> list[claims.Infections]:
    """Gains by contact are new, and those by progression are not. Then, one variable's gains."""
    system = reasoner.system
    rates = dict(zip(system.variables, system.field, strict=True))
    gains = {x: list(_gains(reasoner, rest, group, rates[x])) for x in group}

    def is_contact(gain: Expr) -> bool:
        return not all(map(system.is_constant, system.gradient(gain)))

    contacts = {x: sympy.Add(*filter(is_contact, gains[x])) for x in group}
    everything = {x: sympy.Add(*gains[x]) for x in group}
    singly = [{x: own[x]} for own in (contacts, everything) for x in group]
    choices = (
        tuple((x.name, _as_written(system, new.get(x, S.Zero))) for x in group)
        for new in ([everything] if len(group) == 1 else [contacts, *singly])
        if any(rate != 0 for rate in new.values())
    )
    return list(dict.fromkeys(choices))


def _as_written(system: System, rate: Expr) -> Term:
    """A product with its parameters first, and its variables in the model's order."""
    if not rate.is_Mul or sympy.denom(rate) != 1:
        return term_from_expr(rate)
    order = {x: place for place, x in enumerate(system.variables)}
    factors = sorted(rate.args, key=lambda f: (not system.is_constant(f), order.get(f, len(order))))
    return reduce(lambda left, right: Binary("*", left, right), map(term_from_expr, factors))


def _gains(reasoner: Reasoner, rest: Rest, group: Sequence[Symbol], rate: Expr) -> Iterator[Expr]:
    """The terms that add to a rate near the point, multiplied out only as far as that needs."""
    place = reasoner.system.place(rest.point)
    for term in sympy.Add.make_args(rate):
        slopes = [tidy(at(partial(term, x), place)) for x in group]
        if reasoner.knows(rest.when, all_of(compare(slope, "<=") for slope in slopes)):
            continue
        if reasoner.knows(rest.when, all_of(compare(slope, ">=") for slope in slopes)):
            yield term
        elif sums := [factor for factor in sympy.Mul.make_args(term) if factor.is_Add]:
            for part in (longest := max(sums, key=size)).args:
                yield from _gains(reasoner, rest, group, term / longest * part)


def _number(reasoner: Reasoner, rest: Rest, infections: claims.Infections) -> Invasion | None:
    point = tuple(map(term_from_expr, rest.point))
    statement = claims.ReproductionNumber(point, point[0], infections)
    try:
        found = Generations(reasoner.system, statement)
        if not reasoner.knows(rest.when, all_of(compare(minor, ">") for minor in found.minors)):
            return None
        factors = [monic for monic, _ in characteristic_factors(found.matrix) if monic[-1] != 0]
    except Rejected:
        return None
    if len(factors) != 1 or len(factors[0]) != 2:
        return None
    value = tidy(-factors[0][1])
    return Invasion(infections, value) if reasoner.system.is_constant(value) else None


def is_worth_a_name(invasion: Invasion) -> bool:
    """A number such as 1/α says no more than α < 1."""
    return len(symbols_in(invasion.value)) != 1 or size(invasion.value) > 3
