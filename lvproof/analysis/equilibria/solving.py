"""Solves for the equilibria, splitting into cases wherever a parameter could make a difference.

A product splits into its factors, and a division into the cases that the divisor is or is not
zero. Equations that resist are kept as the conditions of a family.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import permutations

import sympy
from sympy import Expr, S, Symbol

from lvproof.analysis.algebra.roots import isolating_intervals
from lvproof.analysis.algebra.signs import Reasoner, factored, simplicity, size
from lvproof.kernel.algebra.opaque import Opaque, tidy
from lvproof.kernel.algebra.ratio import coefficients
from lvproof.kernel.errors import Undefined
from lvproof.kernel.formulas import (
    FALSE,
    TRUE,
    Formula,
    all_zero,
    at,
    both,
    compare,
    defined,
    substitute,
    symbols_in,
)
from lvproof.kernel.functions import Cos, Sin, sqrt
from lvproof.search.flows.guesses.equilibria import has_no_value, roots

READABLE_RADICAND = 40
LARGEST_EQUATION = 4000


@dataclass(frozen=True)
class Case:
    """The states with these `values` that satisfy `facts`, which has no solved variable left.

    `residue` lists the equations among the facts that could not be solved, and `near` is close
    to the one number that satisfies them, if there is just one.
    """

    facts: Formula
    values: tuple[tuple[Symbol, Expr], ...] = ()
    residue: tuple[Expr, ...] = ()
    near: Expr | None = None

    def assuming(self, *more: Formula) -> Case:
        return replace(self, facts=both(self.facts, *more))


@lru_cache(maxsize=1 << 12)
def powers_of(polynomial: Expr, unknown: Symbol) -> tuple[Expr, ...]:
    """The coefficients, lowest first; none if the unknown is also inside a function."""
    field = Opaque([polynomial, unknown])
    if any(unknown in symbols_in(other) and other != unknown for other in field.unknowns):
        return ()
    top = field.ratio(polynomial).top
    return tuple(map(field.expanded, coefficients(top, field.unknowns.index(unknown))))


class Solver:
    """If `generic`, it leaves out the cases that need an equation among the parameters, and
    lists in `excluded` what it has thereby taken to be non-zero."""

    def __init__(self, reasoner: Reasoner, *, generic: bool) -> None:
        self.reasoner, self.system, self.generic = reasoner, reasoner.system, generic
        self.excluded: list[Expr] = []

    def solve(self, equations: Sequence[Expr], case: Case) -> Iterator[Case]:
        self.reasoner.trial.clock.check()
        if case.facts == FALSE:
            return
        options = []
        for equation in equations:
            sign, powers = factored(equation)
            if sign:
                options.append(
                    [f for f, power in powers if power > 0 and self._may_vanish(f, case)]
                )
                if not options[-1]:
                    return
        if not options:
            if self.reasoner.is_possible(case.facts):
                yield case
            return
        options.sort(key=lambda factors: max(self._difficulty(f, case) for f in factors))
        products = [sympy.Mul(*factors) for factors in options]
        if max(self._difficulty(f, case) for f in options[0])[0] < 4:
            place = 0
        else:
            place = next((k for k, factors in enumerate(options) if len(factors) > 1), 0)
        others = products[:place] + products[place + 1 :]
        if len(options[place]) == 1:
            yield from self._irreducible(options[place][0], others, case)
            return
        for factor in options[place]:
            yield from self.solve([factor, *others], case)
            case = case.assuming(compare(factor, "!="))

    def _may_vanish(self, factor: Expr, case: Case) -> bool:
        with self.reasoner.trial.prover.hurried():
            return not self.reasoner.knows(case.facts, compare(factor, "!="))

    def _unknowns(self, factor: Expr) -> list[Symbol]:
        return [x for x in self.system.variables if x in symbols_in(factor)]

    def _pivot(self, factor: Expr, case: Case) -> tuple[int, Symbol] | None:
        """The best unknown in which the factor is linear, and the cost of solving for it."""
        found = []
        for x in reversed(self._unknowns(factor)):
            if len(parts := powers_of(factor, x)) == 2:
                doubt = self._may_vanish(parts[1], case)
                found.append((3 if doubt else 1 if self.system.is_constant(parts[1]) else 2, x))
        return min(found, key=lambda pair: pair[0], default=None)

    def _difficulty(self, factor: Expr, case: Case) -> tuple[int, int, int]:
        unknowns, pivot = self._unknowns(factor), self._pivot(factor, case)
        return (pivot[0] if pivot else 4 if unknowns else 0), len(unknowns), size(factor)

    def _irreducible(self, factor: Expr, others: list[Expr], case: Case) -> Iterator[Case]:
        if not self._unknowns(factor):
            yield from self._among_parameters(factor, others, case)
        elif size(factor) > LARGEST_EQUATION:
            yield from self._unsolved([factor, *others], case)
        elif (pivot := self._pivot(factor, case)) is not None:
            rest, slope = powers_of(factor, pivot[1])
            dividing = case.assuming(compare(slope, "!="))
            yield from self._put(pivot[1], -rest / slope, others, dividing)
            yield from self.solve([slope, rest, *others], case)
        else:
            yield from self._nonlinear([factor, *others], case)

    def _among_parameters(self, factor: Expr, others: list[Expr], case: Case) -> Iterator[Case]:
        if self.generic and not self.reasoner.knows(TRUE, compare(factor, "=")):
            self.excluded.append(factor)
            return
        case = case.assuming(compare(factor, "="))
        for parameter in sorted(symbols_in(factor), key=simplicity, reverse=True):
            parts = powers_of(factor, parameter)
            if len(parts) == 2 and not self._may_vanish(parts[1], case):
                others = [at(other, {parameter: -parts[0] / parts[1]}) for other in others]
                break
        try:
            yield from self.solve(list(map(tidy, others)), case)
        except Undefined:
            return

    def _put(self, unknown: Symbol, value: Expr, others: list[Expr], case: Case) -> Iterator[Case]:
        try:
            change = {unknown: tidy(value)}
            facts = both(substitute(case.facts, change), defined(value))
            values = (*((x, tidy(at(old, change))) for x, old in case.values), *change.items())
            others = [tidy(at(other, change)) for other in others]
        except Undefined:
            return
        yield from self.solve(others, Case(facts, values))

    def _nonlinear(self, equations: list[Expr], case: Case) -> Iterator[Case]:
        if (pair := self._reducible(equations)) is not None:
            yield from self._reduce(equations, *pair, case)
            return
        for place, equation in enumerate(equations):
            (unknown, *more), others = self._unknowns(equation), equations[:]
            del others[place]
            parts = powers_of(equation, unknown)
            if more:
                continue
            if len(parts) == 3 and size(tidy(_discriminant(parts))) <= READABLE_RADICAND:
                yield from self._quadratic(unknown, parts, others, case)
                return
            invertible = not parts and not equation.has(Sin, Cos)
            if invertible and len(found := roots(equation, unknown)) == 1:
                yield from self._put(unknown, found[0], others, case)
                return
        yield from self._unsolved(equations, case)

    def _reducible(self, equations: list[Expr]) -> tuple[int, int, Symbol] | None:
        """Two equations with the same last unknown, the second of no lower degree in it."""
        for low, high in permutations(range(len(equations)), 2):
            unknown = self._unknowns(equations[low])[-1]
            degrees = (len(powers_of(equations[k], unknown)) for k in (low, high))
            if self._unknowns(equations[high])[-1] == unknown and 0 < next(degrees) <= next(
                degrees
            ):
                return low, high, unknown
        return None

    def _reduce(
        self, equations: list[Expr], low: int, high: int, unknown: Symbol, case: Case
    ) -> Iterator[Case]:
        """One step of pseudo-division."""
        divisor, dividend = powers_of(equations[low], unknown), powers_of(equations[high], unknown)
        shift = dividend[-1] * unknown ** (len(dividend) - len(divisor))
        reduced, degenerate = equations[:], equations[:]
        reduced[high] = tidy(divisor[-1] * equations[high] - shift * equations[low])
        degenerate[low] = tidy(equations[low] - divisor[-1] * unknown ** (len(divisor) - 1))
        yield from self.solve(reduced, case.assuming(compare(divisor[-1], "!=")))
        yield from self.solve([divisor[-1], *degenerate], case)

    def _quadratic(
        self, unknown: Symbol, parts: Sequence[Expr], others: list[Expr], case: Case
    ) -> Iterator[Case]:
        c, b, a = parts
        outside, radicand = self._square_part(_discriminant(parts), case)
        proper = case.assuming(compare(a, "!="))
        spread = outside * sqrt(radicand)
        if not has_no_value(spread):
            distinct = proper.assuming(compare(radicand, ">"), compare(outside, "!="))
            real = proper.assuming(compare(radicand, ">="))
            yield from self._put(unknown, (spread - b) / (2 * a), others, real)
            yield from self._put(unknown, (-spread - b) / (2 * a), others, distinct)
        yield from self.solve([a, b * unknown + c, *others], case)

    def _square_part(self, square: Expr, case: Case) -> tuple[Expr, Expr]:
        """(u, v) with u²·v = square, where u is not zero."""
        outside = S.One
        for factor, power in factored(square)[1]:
            if not self._may_vanish(factor, case):
                outside *= factor ** (power // 2)
        radicand = tidy(square / outside**2)
        whole = sqrt(abs(radicand.as_content_primitive()[0])).as_coeff_Mul()[0]
        return outside * whole, tidy(radicand / whole**2)

    def _unsolved(self, equations: list[Expr], case: Case) -> Iterator[Case]:
        kept = replace(case.assuming(all_zero(equations)), residue=tuple(equations))
        unknowns = self._unknowns(sympy.Tuple(*equations))
        parts = powers_of(equations[0], unknowns[0])
        if len(equations) == 1 and parts and all(part.is_Rational for part in parts):
            for low, near, high in isolating_intervals(parts):
                bounds = compare(unknowns[0], ">", low), compare(unknowns[0], "<", high)
                if self.reasoner.is_possible(both(kept.facts, *bounds)):
                    yield replace(kept.assuming(*bounds), near=near)
        elif self.reasoner.is_possible(kept.facts):
            zero = next((x for x in unknowns if self._is_zero(x, kept)), None)
            yield from [kept] if zero is None else self._put(zero, S.Zero, equations, case)

    def _is_zero(self, unknown: Symbol, case: Case) -> bool:
        with self.reasoner.trial.prover.hurried():
            return self.reasoner.knows(case.facts, compare(unknown, "="))


def _discriminant(parts: Sequence[Expr]) -> Expr:
    return parts[1] ** 2 - 4 * parts[0] * parts[2]
