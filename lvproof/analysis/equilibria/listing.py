"""The list of equilibria, each with the conditions under which it exists."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from itertools import islice

import sympy
from sympy import Expr, Symbol

from lvproof.analysis.algebra.forms import sides
from lvproof.analysis.algebra.radicals import rationalised, split
from lvproof.analysis.algebra.signs import Reasoner, equations_in, factored, size
from lvproof.analysis.equilibria.solving import Case, Solver
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.proving.questions import Question, point_of
from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.errors import Undefined
from lvproof.kernel.formulas import (
    FALSE,
    TRUE,
    Formula,
    all_of,
    at,
    both,
    compare,
    conjuncts,
    defined,
    either,
    substitute,
    symbols_in,
)
from lvproof.kernel.functions import sqrt
from lvproof.kernel.system import Vector
from lvproof.search.flows.expressions import solved_equations
from lvproof.search.flows.guesses.equilibria import constraints

# Past this many cases, those that need an equation among the parameters are left out.
MOST_CASES = 40
READABLE_REST = 200


@dataclass(frozen=True)
class Rest:
    """An equilibrium, or with `indices` a family of them, that exists where `when` holds.

    It is `implicit` if the indices have to solve an equation. If that has been narrowed to one
    number, `near` is close to the point. An `enclosed` one was found numerically, and has an index
    for each free coordinate. `shown` is the point in the names of the analysis.
    """

    point: Vector
    indices: tuple[Symbol, ...] = ()
    when: Formula = TRUE
    implicit: bool = False
    near: Vector | None = None
    enclosed: bool = False
    shown: Vector | None = field(default=None, compare=False)

    @property
    def terms(self) -> claims.Point:
        return point_of(self.shown or self.point)

    @property
    def equations(self) -> list[Expr]:
        return equations_in(self.when)

    @property
    def is_described(self) -> bool:
        """Whether it stands for all the solutions of its equations, however many they are."""
        return self.implicit and self.near is None

    def about(self, label: str, question: Question) -> Question:
        parts = conjuncts(self.when) if self.implicit else ()
        definition = all_of(part for part in parts if symbols_in(part) & set(self.indices))
        at_rest = self.enclosed and self.point == self.indices
        return replace(
            question, indices=self.indices, about=label, definition=definition, at_rest=at_rest
        )

    @property
    def is_continuum(self) -> bool:
        return bool(self.indices) and not self.implicit


@dataclass(frozen=True)
class Listing:
    """All the equilibria, it seems, for the parameters that satisfy `when`.

    Those of a numerical community are found `by_faces`.
    """

    rests: tuple[Rest, ...]
    when: Formula = TRUE
    by_faces: bool = False

    @property
    def is_readable(self) -> bool:
        return all(sum(map(size, (*r.point, *r.equations))) <= READABLE_REST for r in self.rests)


def find_equilibria(scope: Scope, generic: bool) -> Listing | None:
    """None if there are too many special cases, unless `generic`."""
    reasoner = scope.reasoner()
    system, solver = reasoner.system, Solver(reasoner, generic=generic)
    equations = [*system.field, *constraints(system), *equations_in(scope.on)]
    cases = solver.solve(equations, Case(both(scope.region(system), system.exists)))
    found = list(islice(cases, None if generic else MOST_CASES + 1))
    if len(found) > MOST_CASES and not generic:
        return None
    when = all_of(compare(factor, "!=") for factor in solver.excluded)
    rests: dict[object, Rest] = {}
    for rest in (_rest(scope, reasoner, case, when) for case in found):
        key = rest if rest.implicit else rest.point
        if key in rests:
            rest = replace(rest, when=reasoner.simplified(either(rests[key].when, rest.when)))
        if rest.when != FALSE:
            rests[key] = rest
    joined = _rejoined(reasoner, scope.region(system), list(rests.values()))
    return Listing(tuple(sorted(joined, key=plainness)), when)


def _rejoined(reasoner: Reasoner, region: Formula, rests: list[Rest]) -> list[Rest]:
    """Solving splits off the parameters at which a pivot is 0, though the answer may be the
    same."""
    system = reasoner.system
    for special in [rest for rest in rests if rest.equations and not rest.indices]:
        values = solved_equations(system, special.when)
        for general in (rest for rest in rests if not rest.equations and not rest.indices):
            apart = [compare(equation, "!=") for equation in special.equations]
            wider = all_of(part for part in conjuncts(general.when) if part not in apart)
            try:
                gaps = [
                    at(a - b, values) for a, b in zip(general.point, special.point, strict=True)
                ]
                if wider == general.when or any(tidy(gap) != 0 for gap in gaps):
                    continue
            except Undefined:
                continue
            there = system.true_at(both(region, system.exists), general.point)
            is_right = reasoner.knows(wider, both(*map(defined, general.point), there))
            if is_right and reasoner.knows(special.when, wider):
                others = (rest for rest in rests if rest not in (special, general))
                rests = [*others, replace(general, when=wider)]
                break
    return rests


def plainness(rest: Rest) -> tuple[object, ...]:
    present = [place for place, coordinate in enumerate(rest.point) if coordinate != 0]
    return rest.is_continuum, len(present), present, sum(map(size, rest.point))


def _rest(scope: Scope, reasoner: Reasoner, case: Case, generic: Formula) -> Rest:
    system, values = reasoner.system, dict(case.values)
    free = [x for x in system.variables if x not in values]
    indices = scope.fresh(system, len(free))
    names = dict(zip(free, indices, strict=True))
    facts = substitute(case.facts, names)
    numbers = {p: v for p, v in solved_equations(system, facts).items() if v.is_Rational}
    names |= {p: value for p, value in numbers.items() if p in system.parameters}
    coordinates = (at(values.get(x, x), names) for x in system.variables)
    point = tuple(
        _oriented(reasoner, facts, _cleared(reasoner, facts, value)) for value in coordinates
    )
    near = None
    if case.near is not None and len(indices) == 1:
        # The equation and the interval come last, and imply the other facts about the number.
        number = conjuncts(facts)[-3:]
        rest = all_of(part for part in conjuncts(facts) if not symbols_in(part) <= set(indices))
        when = both(reasoner.reduced(all_of(number)), reasoner.simplified(rest, all_of(number)))
        near = tuple(at(coordinate, {indices[0]: case.near}) for coordinate in point)
    else:
        when = reasoner.simplified(facts)
        when = when if reasoner.is_possible(both(when, generic)) else FALSE
    return Rest(point, indices, when, bool(case.residue), near)


def _cleared(reasoner: Reasoner, facts: Formula, coordinate: Expr) -> Expr:
    """Without a square root in the divisor, if that is safe and not much longer."""
    top, bottom = sympy.fraction(rationalised(coordinate))
    for factor, power in factored(bottom)[1]:
        if (parts := split(factor)) is not None and parts[0] != 0:
            conjugate = parts[0] - parts[1] * sqrt(parts[2])
            if reasoner.knows(facts, compare(conjugate, "!=")):
                top, bottom = top * conjugate**power, bottom * conjugate**power
    cleared = rationalised(rationalised(top) / rationalised(bottom))
    return cleared if size(cleared) <= size(coordinate) + 4 else coordinate


def _oriented(reasoner: Reasoner, facts: Formula, coordinate: Expr) -> Expr:
    """With each difference turned so that it is positive, or else so that no minus is left over."""
    neat = rationalised(coordinate)
    sign, powers = factored(neat)
    differences = [(f, k) for f, k in powers if f.is_Add and sides(f)[1] != 0]
    with reasoner.trial.prover.hurried():
        turned = [(f, k) for f, k in differences if reasoner.knows(facts, compare(f, "<"))]
    if not turned and sign < 0:
        turned = [(f, k) for f, k in differences if k == 1][:1]
    scale = tidy(neat / sympy.Mul(*((-f) ** k for f, k in turned)))
    neat = sympy.Mul(scale, *((-f) ** k for f, k in turned))
    return sympy.together(neat) if neat.is_Add else neat


def completeness(scope: Scope, listing: Listing) -> Question:
    families = tuple(
        claims.Family(
            rest.terms,
            tuple(index.name for index in rest.indices),
            None if rest.when == TRUE else scope.names.condition(rest.when),
        )
        for rest in listing.rests
        if not rest.enclosed
    )
    statement = claims.Equilibria(families)
    words = "the complete list of equilibria"
    return Question("equilibria", statement, "equilibria", words, listing.when, scope.on)
