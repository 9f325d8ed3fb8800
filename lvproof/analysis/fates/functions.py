"""Functions that are conserved or monotone, regime by regime."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
import sympy
from sympy import Expr, Symbol

from lvproof.analysis.algebra.signs import ZERO, Cell, Reasoner, cover, formula_of, size
from lvproof.analysis.equilibria.linearisation import Local
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.proving.questions import Question
from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.formulas import (
    RELATION,
    TRUE,
    Formula,
    Signs,
    at,
    both,
    compare,
    defined,
    symbols_in,
)
from lvproof.kernel.system import System
from lvproof.kernel.terms import Comparison, Rate, Relation
from lvproof.language.printer import print_expr, term_from_expr
from lvproof.search.flows.against.simulation import compiled
from lvproof.search.flows.expressions import solved_equations, summands
from lvproof.search.flows.guesses.discovery import Discovery

READABLE_FUNCTION = 150
GUESSES_FOR_A_POINT = 3
MOST_MONOTONE = 6
_WORDS = {
    "=": "is conserved",
    "<": "decreases",
    ">": "increases",
    "<=": "never increases",
    ">=": "never decreases",
}


@dataclass(frozen=True)
class Function:
    """`signs` has, for each regime, the signs of the derivative along the flow, if it keeps to
    one side of zero there. They hold on the states `on`. It is `shown` in names."""

    expression: Expr
    rate: Expr
    on: Formula
    signs: tuple[Signs | None, ...]
    shown: Expr

    def signs_in(self, regimes: Sequence[int]) -> Signs | None:
        own = [self.signs[place] for place in regimes]
        joined = frozenset().union(*filter(None, own))
        return None if None in own or {1, -1} <= joined else joined


def find_functions(scope: Scope, regimes: Sequence[Cell], sites: Sequence[Local]) -> list[Function]:
    reasoner = scope.reasoner()
    system, inside = reasoner.system, scope.inside(reasoner)
    positive = frozenset(scope.non_negative(reasoner))
    discovery = Discovery(reasoner.trial, {}, positive)
    found: list[Function] = []
    total = sympy.Add(*system.variables)

    def consider(expression: Expr) -> bool:
        function = _examined(scope, reasoner, _plainest(reasoner, expression), inside, regimes)
        if function is not None and _is_new(function, found):
            found.append(function)
        return function is not None

    with reasoner.trial.clock.within(share=0.25), reasoner.trial.prover.hurried():
        for expression in _independent(system, discovery.integrals, [], {}):
            consider(expression)
        conserved = len(found)
        for expression in chain(discovery.log_linear[: -len(positive)], system.variables, [total]):
            if len(found) < conserved + MOST_MONOTONE // 2:
                consider(expression)
        for site in _candidates(sites) if conserved < len(system.variables) - 1 else ():
            guesses = islice(discovery.lyapunov(site.rest.point), GUESSES_FOR_A_POINT)
            if len(found) < conserved + MOST_MONOTONE:
                any(map(consider, guesses))
        for place, regime in enumerate(regimes):
            values = solved_equations(system, formula_of(regime))
            known = [function.expression for function in found if function.signs[place] == ZERO]
            if values and len(known) < len(system.variables) - 1:
                integrals = Discovery(reasoner.trial, values, positive).integrals
                for expression in _independent(system, integrals, known, values):
                    consider(expression)
    return found


def _independent(
    system: System, candidates: Sequence[Expr], known: Sequence[Expr], values: dict[Symbol, Expr]
) -> Iterator[Expr]:
    """Those that seem not to be functions of the ones before, by their gradients at one point."""
    generator = np.random.default_rng(0)
    point = {
        x: np.float64(generator.uniform(0.5, 1.5)) for x in system.parameters + system.variables
    }

    def direction(function: Expr) -> list[float]:
        with np.errstate(all="ignore"):
            return [compiled(at(slope, values))(point) for slope in system.gradient(function)]

    rows = list(map(direction, known))
    for candidate in candidates:
        wider = np.nan_to_num([*rows, direction(candidate)])
        if np.linalg.matrix_rank(wider, 1e-9) > (
            np.linalg.matrix_rank(wider[:-1], 1e-9) if rows else 0
        ):
            rows = list(wider)
            yield candidate


def _candidates(sites: Sequence[Local]) -> list[Local]:
    """The equilibria that may be stable for some parameters."""
    return [
        site
        for site in sites
        if not site.rest.indices and any(not kind.counts.unstable for kind in site.kinds)
    ]


def _plainest(reasoner: Reasoner, expression: Expr) -> Expr:
    """The multiple of a function that is shortest to write, and has the fewest minus signs."""
    parts = summands(reasoner.system, expression)
    parts.pop(sympy.S.One, None)
    scales = [sympy.S.One, *parts.values()]
    scales += [1 / sympy.denom(scale) for scale in scales]
    usable = (s for s in dict.fromkeys(scales) if reasoner.knows(TRUE, compare(s, "!=")))
    multiples = (
        sympy.Add(*(part * tidy(side * weight / scale) for part, weight in parts.items()))
        for scale in usable
        for side in (1, -1)
    )

    def length(multiple: Expr) -> tuple[int, int]:
        terms = sympy.Add.make_args(multiple)
        return size(multiple), sum(t.could_extract_minus_sign() for t in terms)

    if not parts:
        return expression
    # Dividing by one weight can leave a common denominator, which a second pass clears.
    best = min(multiples, key=length)
    return _plainest(reasoner, best) if length(best) < length(expression) else best


def _examined(
    scope: Scope, reasoner: Reasoner, expression: Expr, inside: Formula, regimes: Sequence[Cell]
) -> Function | None:
    system = reasoner.system
    if size(expression) > READABLE_FUNCTION or symbols_in(expression).isdisjoint(system.state):
        return None
    rate, regular = system.rate(expression), both(system.smooth(expression), system.exists)
    if rate == 0 and reasoner.knows(system.region.sure, regular):
        inside = TRUE
    base = both(system.region.sure, inside)
    constant = (part for part in sympy.preorder_traversal(expression) if system.is_constant(part))
    finite = both(*map(defined, constant))
    on = both(inside, reasoner.simplified(regular, both(base, finite)))
    signs: list[Signs | None] = []
    for regime in regimes:
        known = both(formula_of(regime), system.region.sure, on)
        own = reasoner.signs(known, rate) if reasoner.knows(known, finite) else None
        signs.append(None if own is None or {1, -1} <= own else own)
    # Being monotone on a boundary alone is an accident, but being conserved there is not.
    pairs = zip(signs, regimes, strict=True)
    is_telling = any(own == ZERO or (own and ZERO not in regime.values()) for own, regime in pairs)
    if not is_telling or not reasoner.is_possible(both(system.region.sure, on)):
        return None
    return Function(expression, rate, on, tuple(signs), scope.names.in_terms(expression))


def _is_new(function: Function, found: Sequence[Function]) -> bool:
    return all(
        tidy(function.expression / other.expression).free_symbols
        and not (function.rate != 0 and tidy(function.rate - other.rate) == 0)
        for other in found
    )


def function_questions(function: Function, regimes: Sequence[Cell]) -> Iterator[Question]:
    text, derivative = print_expr(function.shown), Rate(term_from_expr(function.shown))

    def ask(relation: Relation, value: Expr, name: str, words: str, when: Formula) -> Question:
        statement = claims.Holds(Comparison((derivative, term_from_expr(value)), (relation,)))
        return Question("function", statement, name, words, when, function.on)

    def where(chosen: Sequence[bool]) -> list[Formula]:
        pairs = list(zip(regimes, chosen, strict=True))
        cells = cover([r for r, kept in pairs if kept], [r for r, kept in pairs if not kept])
        return list(map(formula_of, cells))

    if function.rate != 0 and size(function.rate) <= READABLE_FUNCTION:
        words = f"dt({text}) = {print_expr(function.rate)}"
        for when in where([signs is not None for signs in function.signs]):
            yield ask("=", function.rate, "rate", words, when)
    for signs in dict.fromkeys(filter(None, function.signs)):
        relation, name = RELATION[signs], "conserved" if signs == ZERO else "monotone"
        for when in where([own == signs for own in function.signs]):
            yield ask(relation, sympy.S.Zero, name, f"{text} {_WORDS[relation]}", when)
