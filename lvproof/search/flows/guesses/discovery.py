"""Guesses functions that may be conserved, monotone or dissipative. Nothing here is believed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations, combinations_with_replacement, islice, product

import sympy
from sympy import Expr, S, Symbol

from lvproof.kernel.algebra.opaque import Opaque, tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import at, compare, symbols_in
from lvproof.kernel.functions import Cos, Exp, Ln, Power, Sin, base_and_exponent
from lvproof.kernel.functions import product as joined
from lvproof.kernel.system import Vector, dot, partial
from lvproof.search.flows.expressions import (
    coefficient_table,
    distinct,
    factors,
    null_space,
    reduced,
    relations,
    summands,
    without_denominators,
)
from lvproof.search.flows.guesses.equilibria import isolated
from lvproof.search.flows.guesses.sparse import lyapunov_functions
from lvproof.search.flows.guesses.templates import Template, numeric
from lvproof.search.schedule import FULL_EFFORT
from lvproof.search.solving import multiplied_out
from lvproof.search.trial import Trial

MAX_WEIGHTINGS = 6
MAX_BASIS = 70


def _by_substitution(part: Expr, variable: Symbol) -> Expr | None:
    """For a power of a sine or cosine, times its derivative."""
    for wave in sorted(part.atoms(Sin, Cos), key=sympy.default_sort_key):
        if variable in symbols_in(wave):
            scale, rest = (part / wave.diff(variable)).as_independent(variable, as_Add=False)
            base, power = base_and_exponent(rest)
            if base == wave and power.is_Integer and power > 0:
                return scale * wave ** (power + 1) / (power + 1)
    return None


def antiderivative(expression: Expr, variable: Symbol) -> Expr | None:
    """For rational functions with linear or quadratic poles, and sums of simple terms."""
    found = S.Zero
    if expression.is_rational_function(variable) and not expression.is_polynomial(variable):
        expression = sympy.apart(expression, variable)
    else:
        expression = multiplied_out(expression)
    for term in sympy.Add.make_args(expression):
        scale, part = term.as_independent(variable, as_Add=False)
        base, power = base_and_exponent(part := joined([part]))
        if part == 1 or scale == 0:
            found += scale * variable
        elif variable not in symbols_in(power) and variable not in symbols_in(
            slope := base.diff(variable)
        ):
            found += (
                scale * (Ln(base) if power == -1 else Power(base, power + 1) / (power + 1)) / slope
            )
        elif isinstance(part, Exp | Sin | Cos) and variable not in symbols_in(
            part.args[0].diff(variable)
        ):
            slope = part.args[0].diff(variable)
            found += scale * part.diff(variable) / slope**2 * (1 if isinstance(part, Exp) else -1)
        elif (power_of_wave := _by_substitution(part, variable)) is not None:
            found += scale * power_of_wave
        elif variable not in symbols_in(
            ratio := tidy(part * sympy.denom(part) / sympy.denom(part).diff(variable))
            if sympy.denom(part).has(variable)
            else variable
        ):
            found += scale * ratio * Ln(sympy.denom(part))
        else:
            return None
    return found


class Discovery:
    """`values` are put into the field first: what the hypotheses say of parameters and faces."""

    def __init__(
        self, trial: Trial, values: dict[Symbol, Expr], positive: frozenset[Symbol]
    ) -> None:
        self.trial, self.system, self.values, self.positive = trial, trial.system, values, positive
        self.variables = [x for x in self.system.variables if x not in values]

    def rate(self, function: Expr) -> Expr:
        return self.trial.rate(function, self.values)

    @cached_property
    def radius(self) -> Expr:
        return sympy.Add(*(x**2 for x in self.variables))

    @cached_property
    def darboux(self) -> list[Expr]:
        """Irreducible polynomials that divide their own derivative."""
        seeds = [*self.variables, self.radius, sympy.Add(*self.variables), *self.trial.functions]
        seeds += [a + side * b for a, b in combinations(self.variables[:5], 2) for side in (1, -1)]
        seeds += [a * b for a, b in combinations(self.variables[:4], 2)]
        found = distinct(
            f
            for seed in seeds
            for part in (seed, self.rate(seed))
            for f in factors(self.system, part)
        )
        small = (f for f in found if f.count_ops() < 40 and not f.has(Exp, Ln))
        return [f for f in small if (rate := self.rate(f)) == 0 or f in factors(self.system, rate)]

    @cached_property
    def equilibria(self) -> list[Vector]:
        return isolated(self.trial)

    @cached_property
    def logarithms(self) -> list[Expr]:
        return [Ln(x) for x in self.variables if x in self.positive]

    @cached_property
    def integrals(self) -> list[Expr]:
        """By linear algebra over the parameters, and in the plane by separating the variables."""
        size, found = len(self.variables), list[Expr]()
        others = [Ln(p) for p in self.darboux if p not in self.variables][:3]
        for degree in (1, 2, 4):
            words = (
                w
                for k in range(1, degree + 1)
                for w in combinations_with_replacement(self.variables, k)
            )
            basis = [
                *self.logarithms,
                *(others if degree > 1 else ()),
                *(sympy.Mul(*word) for word in words),
            ]
            if len(found) >= size - 1 or len(basis) > MAX_BASIS or (degree > 2 and found):
                break
            self.trial.clock.check(len(basis) / 2)
            vectors = relations(self.system, [self.rate(function) for function in basis])
            found = distinct(
                [*found, *(dot(without_denominators(vector), basis) for vector in vectors)]
            )
            if size == 2 and not found and (separated := self._separated()) is not None:
                found = [separated]
        # A conserved function of one variable is that variable, said at greater length.
        alone = (symbols_in(function) & self.system.state for function in found)
        plain = (
            next(iter(own)) if len(own) == 1 else f for f, own in zip(found, alone, strict=True)
        )
        return distinct(plain)[: 2 * size]

    def _separated(self) -> Expr | None:
        x, y = self.variables
        if 0 in (self.rate(x), self.rate(y)):
            return None
        own, other = tidy(self.rate(y) / self.rate(x)).as_independent(y, as_Add=False)
        if x in symbols_in(other):
            return None
        first, second = antiderivative(own, x), antiderivative(1 / other, y)
        return None if first is None or second is None else first - second

    def weighted(self, pieces: Sequence[Expr], point: Vector | None = None) -> Iterator[Expr]:
        """Sums of the pieces, with weights that cancel or balance terms that their rates share.

        About a point, with a piece for each variable, the cross terms of second order go first.
        """
        rates = [self.rate(piece) for piece in pieces]
        field, table = coefficient_table(self.system, rates)
        links = []
        for key in sorted(table, key=lambda k: (-sum(power for _, power in k), -len(k), k)):
            for (i, a), (j, b) in combinations(table[key].items(), 2):
                links.append((i, j, field.factored(a / b)))
        orders = [links, *([other for other in links if other != link] for link in links[:8])]
        if point is not None:
            orders.insert(0, [*self._cross_terms(rates, point), *links])
        seen: list[list[Expr]] = []
        for order in orders:
            weights = self._spanning(order, len(pieces))
            if weights not in seen and len(seen) < MAX_WEIGHTINGS:
                seen.append(weights)
                yield dot(weights, pieces)
        if [S.One] * len(pieces) not in seen:
            yield sympy.Add(*pieces)

    def cancelling(self, pieces: Sequence[Expr]) -> Iterator[Expr]:
        """Sums of the pieces, with weights that cancel the polynomial terms that their rates share.

        Some linear terms may be left. About a disease-free state this is the left Perron vector of
        the infected block, and about an endemic one the weights of Guo, Li and Shuai (2006).
        """
        rows: dict[Expr, dict[int, Expr]] = {}
        for place, piece in enumerate(pieces):
            for part, multiple in summands(self.system, self.rate(piece)).items():
                rows.setdefault(part, {})[place] = multiple
        shared = {part: row for part, row in rows.items() if len(row) > 1 and part != 1}
        given, signs = self.system.assumptions.sure, self.trial.context.signs
        with self.trial.prover.hurried():
            mixed = {
                part: row
                for part, row in shared.items()
                if len(frozenset().union(*(signs(given, c) for c in row.values())) - {0}) > 1
            }
        linear = [part for part in mixed if part.is_Symbol]
        field = Opaque([multiple for row in mixed.values() for multiple in row.values()])
        for left in ((), *combinations(linear, 1)):
            kept = (row for part, row in mixed.items() if part not in left)
            found = null_space(
                field, ({k: field.ratio(c) for k, c in row.items()} for row in kept), len(pieces)
            )
            weights = [tidy(sympy.Add(*column)) for column in zip(*found, strict=True)]
            if weights and all(self.trial.knows(given, compare(w, ">")) for w in weights):
                yield dot(weights, pieces)

    def _cross_terms(self, rates: list[Expr], point: Vector) -> Iterator[tuple[int, int, Expr]]:
        place = self.system.place(point)
        for (i, x), (j, y) in combinations(enumerate(self.variables), 2):
            a, b = (
                reduced(at(partial(partial(rates[k], x), y), place), self.values) for k in (i, j)
            )
            if 0 not in (a, b) and not (a / b).has(sympy.nan, sympy.zoo):
                yield i, j, tidy(a / b)

    def _spanning(self, links: list[tuple[int, int, Expr]], size: int) -> list[Expr]:
        """Positive weights with wᵢ·|ratio| = wⱼ along a spanning tree of the links."""
        weights, group = [S.One] * size, list(range(size))
        for i, j, ratio in links:
            signs = (
                self.trial.context.signs(self.system.assumptions.sure, ratio)
                if group[i] != group[j]
                else ()
            )
            if len(signs) == 1 and 0 not in signs:
                scale, old = tidy(sum(signs) * ratio * weights[i] / weights[j]), group[j]
                weights = [
                    tidy(w * scale) if g == old else w for w, g in zip(weights, group, strict=True)
                ]
                group = [group[i] if g == old else g for g in group]
        return weights

    def upstream(self) -> Discovery | None:
        """The same for the variables that drive others, if some drive none."""
        rates = {x: symbols_in(self.rate(x)) for x in self.variables}
        drivers = [x for x in self.variables if any(x in rates[y] for y in rates if y != x)]
        if not 0 < len(drivers) < len(self.variables):
            return None
        narrower = Discovery(self.trial, self.values, self.positive)
        narrower.variables = drivers
        return narrower

    def lyapunov(self, point: Vector) -> Iterator[Expr]:
        """Volterra's functions, energies and quadratic forms about a point."""
        shifts = [
            (x, p) for x, p in zip(self.system.variables, point, strict=True) if x in self.variables
        ]
        squares = [(x - p) ** 2 for x, p in shifts]
        options: list[list[Expr]] = []
        if (
            self.positive
            or any(self._is_kept(x) for x in self.variables)
            or self.system.claim.model.domain
        ):
            options = [
                [
                    x if p == 0 else x - p * Ln(x) if x in self.positive else (x - p) ** 2
                    for x, p in shifts
                ],
                [
                    x
                    if p == 0
                    else x - p * Ln(x)
                    if x in self.positive and self._is_kept(x)
                    else (x - p) ** 2
                    for x, p in shifts
                ],
                [x if p == 0 else (x - p) ** 2 for x, p in shifts],
            ]
        families = [
            self.weighted(pieces, point)
            for k, pieces in enumerate(options)
            if pieces not in (*options[:k], squares)
        ]
        if options and len(shifts) > 2:
            families.insert(0, self.cancelling(options[0]))
        families += [self.energies(point), self.weighted(squares, point), self.quadratic(point)]
        if all(x in self.positive and p != 0 for x, p in shifts):
            families.append(self.weighted([Ln(x) + p / x for x, p in shifts], point))
        # The best guess of every family comes before the second best of any.
        for _ in range(MAX_WEIGHTINGS + 1):
            yield from (guess for family in families for guess in islice(family, 1))
        if len(shifts) == 2:
            yield from self._mixed_powers(shifts)
        yield from () if self.trial.in_a_hurry else self.sparse(point)
        yield from self._by_template(point)
        if len(shifts) == 3:
            yield from self._mixed_powers(shifts)

    def invaders(self, point: Vector) -> Iterator[Expr]:
        """Weighted totals of the variables that are 0 at the point, where there are several."""
        absent = [x for x in self.variables if self.system.place(point)[x] == 0]
        if len(absent) > 1:
            yield from self.weighted(absent)

    def _mixed_powers(self, shifts: list[tuple[Symbol, Expr]]) -> Iterator[Expr]:
        for powers in islice(product((2, 4, 6)[: 5 - len(shifts)], repeat=len(shifts)), 1, None):
            pieces = [(x - p) ** k for (x, p), k in zip(shifts, powers, strict=True)]
            yield from islice(self.weighted(pieces), 1)

    def _by_template(self, point: Vector) -> Iterator[Expr]:
        """Definite polynomials that do not increase: everywhere, or else near the point."""
        variables = self.system.variables
        forward = {x: x + p for x, p in zip(variables, point, strict=True)}
        field = [reduced(at(rate, forward), self.values) for rate in self.system.field]
        radius = dot(variables, variables)
        is_polynomial = all(numeric(rate, variables) is not None for rate in field)
        for where, degree in product(
            ((), (sympy.Rational(1, 100) - radius,)), (2, 4) * is_polynomial
        ):
            template = Template(variables, 2, degree)
            template.require(template.basis, radius, where)
            template.require(
                [-dot(self.system.gradient(w), field) for w in template.basis], S.Zero, where
            )
            for found in islice(template.solutions(self.trial.clock), 2):
                yield at(found, {x: x - p for x, p in zip(variables, point, strict=True)})

    def sparse(self, point: Vector) -> Iterator[Expr]:
        variables = self.system.variables
        forward = {x: x + p for x, p in zip(variables, point, strict=True)}
        field = [reduced(at(rate, forward), self.values) for rate in self.system.field]
        for found in lyapunov_functions(field, variables, self.trial.clock):
            yield at(found, {x: x - p for x, p in zip(variables, point, strict=True)})

    def _is_kept(self, variable: Symbol) -> bool:
        """Whether the face on which the variable is 0 is invariant."""
        return self.rate(variable) == 0 or variable in factors(self.system, self.rate(variable))

    def energies(self, point: Vector) -> Iterator[Expr]:
        """For two equations: the separable integral of what is left without the damping."""
        if len(self.variables) != 2:
            return
        (x, y), place = self.variables, self.system.place(point)
        try:
            force, speed = (
                tidy(at(self.rate(y), {y: place[y]})),
                tidy(at(self.rate(x), {x: place[x]})),
            )
        except Rejected:
            return
        potential, kinetic = antiderivative(force, x), antiderivative(speed, y)
        if force != 0 and speed != 0 and potential is not None and kinetic is not None:
            yield from (
                kinetic - potential,
                potential - kinetic,
                kinetic + potential,
                -kinetic - potential,
            )

    def quadratic(self, point: Vector) -> Iterator[Expr]:
        """The solution of Lyapunov's equation for the linear part."""
        variables, place = self.variables, self.system.place(point)
        is_symbolic = not symbols_in(sympy.Add(*map(self.rate, variables))) <= self.system.state
        if len(variables) > 3 - (is_symbolic and self.trial.effort < FULL_EFFORT):
            return
        try:
            matrix = [
                [tidy(at(partial(self.rate(x), y), place)) for y in variables] for x in variables
            ]
        except Rejected:
            return
        linear = [dot(row, variables) for row in matrix]
        basis = [a * b for a, b in combinations_with_replacement(variables, 2)]
        rates = [dot((partial(word, x) for x in variables), linear) for word in basis]
        for vector in relations(self.system, [*rates, dot(variables, variables)]):
            if vector[-1] != 0:
                yield at(dot(vector[:-1], basis), {x: x - place[x] for x in variables})

    def dissipative(self) -> Iterator[Expr]:
        """Linear and quadratic functions whose rates have no leading terms."""
        yield from self.weighted(self.variables)
        yield from self._transfers()
        for size in range(2, min(len(self.variables), 4)):
            for chosen in islice(combinations(self.variables, size), 10):
                yield from islice(self.weighted(chosen), 1)
        for form in islice(self.weighted([x**2 for x in self.variables]), 2):
            yield form
            yield from self._shifted(form)
        yield from self.energies((S.Zero,) * len(self.system.variables))

    def _transfers(self) -> Iterator[Expr]:
        """Totals of two variables, in which a saturating term that they share cancels."""
        fields = dict(zip(self.system.variables, self.system.field, strict=True))
        for x, y in combinations(self.variables, 2):
            first, second = (summands(self.system, fields[z]) for z in (x, y))
            for part in (part for part in first if part in second and not part.is_polynomial()):
                yield x + tidy(-first[part] / second[part]) * y

    def _shifted(self, form: Expr) -> Iterator[Expr]:
        """The form plus linear terms that cancel the cross terms of its rate."""
        pieces = [*self.variables, form]
        field, table = coefficient_table(self.system, [self.rate(piece) for piece in pieces])
        for vector in null_space(
            field, (row for key, row in table.items() if len(key) > 1), len(pieces)
        ):
            if vector[-1] != 0 and any(vector[:-1]):
                yield dot(vector, pieces)

    @cached_property
    def log_linear(self) -> list[Expr]:
        """Combinations of logarithms whose rates are constant, or have few terms."""
        found = list(self.logarithms)
        if len(found) < 2:
            return found
        rates = [self.rate(log) for log in found]
        vectors = [vector[:-1] for vector in relations(self.system, [*rates, S.One])]
        for i, j in islice(combinations(range(len(rates)), 2), 15):
            first, second = summands(self.system, rates[i]), summands(self.system, rates[j])
            for part in (part for part in first if part in second):
                vectors.append(
                    [
                        second[part] if k == i else -first[part] if k == j else S.Zero
                        for k in range(len(rates))
                    ]
                )
        combined = (dot(without_denominators(vector), found) for vector in vectors if any(vector))
        return distinct([*combined, *found])[:16]
