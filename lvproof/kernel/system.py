"""A claim's model and hypotheses as formulas and sympy expressions."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from functools import cached_property

import sympy
from sympy import Expr, Symbol

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.algebra.refutation import is_true
from lvproof.kernel.claims import Claim, Point
from lvproof.kernel.codec import expressions_in
from lvproof.kernel.derivatives import partial as partial
from lvproof.kernel.equations import equations_of
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import (
    TRUE,
    Atom,
    Formula,
    all_of,
    all_zero,
    at,
    both,
    coincide,
    compare,
    conjuncts,
    defined,
    smooth,
    substitute,
    symbols_in,
)
from lvproof.kernel.functions import RealRoot
from lvproof.kernel.meaning import Meaning, Truth, every, exactly

Vector = tuple[Expr, ...]
Matrix = tuple[Vector, ...]


def dot(first: Iterable[Expr], second: Iterable[Expr]) -> Expr:
    return sympy.Add(*(a * b for a, b in zip(first, second, strict=True)))


class System:
    """x' = `field`, which is defined where `exists` holds.

    `fixed` gives parameters their values. `analytic` and `lipschitz` are open sets of states on
    which the field is defined and that regular.
    """

    def __init__(self, claim: Claim, fixed: dict[Symbol, Expr] | None = None) -> None:
        model = claim.model
        self.claim, self.fixed = claim, fixed or {}
        self.variables = tuple(map(Symbol, model.variables))
        self.state = frozenset(self.variables)
        self.parameters = tuple(map(Symbol, model.parameters + claim.parameters))
        self.declared = self.state | set(self.parameters)
        if len(self.declared) != len(self.variables) + len(self.parameters):
            raise Rejected("a name is declared twice")
        if len(model.rates) != len(self.variables) or not model.rates:
            raise Rejected("each variable needs one equation")
        self.assumptions = exactly(TRUE)
        if assumed := model.assumptions + claim.assumptions:
            self.assumptions = Meaning(self.variables, model.rates, self.fixed).all_true(assumed)
        # A parameter that is assumed to be a number is that number, everywhere but in saying so.
        pinned = {
            part.left: part.right
            for part in conjuncts(self.assumptions.possible)
            if isinstance(part, Atom) and part.relation == "="
            if part.left in self.parameters and part.right.is_Rational
        }
        self._equations = equations_of(model, pinned | self.fixed)
        self.meaning = self._equations.meaning.copy()
        self.region = self.meaning.all_true(model.domain + claim.region)
        self.constraint = self.meaning.all_true(claim.constraint)
        self.field: Vector = self._equations.field
        self.has_field = self._equations.has_field
        self.require_constant(self.assumptions.sure, self.assumptions.possible)
        for item in (*self.field, self.region.possible, self.constraint.possible):
            if not symbols_in(item) <= self.declared:
                raise Rejected("a name is not declared")

    @cached_property
    def exists(self) -> Formula:
        if self.has_field.sure != self.has_field.possible:
            raise Rejected("the equations take a derivative that may not exist")
        return self.has_field.sure

    @cached_property
    def analytic(self) -> Formula:
        return self._equations.analytic

    @cached_property
    def lipschitz(self) -> Formula:
        return self._equations.lipschitz

    @cached_property
    def at_rest(self) -> Formula:
        return all_zero(self.field)

    @cached_property
    def jacobian(self) -> Matrix:
        return tuple(map(self.gradient, self.field))

    def reversed(self) -> System:
        """The system with time running backwards. Its terms with `dt` keep their old meaning."""
        other = copy(self)
        other.field = tuple(-rate for rate in self.field)
        other.__dict__.pop("jacobian", None)
        return other

    def is_constant(self, item: Expr | Formula) -> bool:
        return symbols_in(item).isdisjoint(self.state)

    def require_constant(self, *items: Expr | Formula) -> None:
        if not all(map(self.is_constant, items)):
            raise Rejected("a constant depends on the state")

    def require_numbers(self, *expressions: Expr) -> None:
        for expression in expressions:
            # A root that cancels from every formula would never be looked at otherwise.
            roots = (compare(root, ">=", root.args[0]) for root in expression.atoms(RealRoot))
            if symbols_in(expression) or not is_true(both(defined(expression), *roots)):
                raise Rejected("a value is not a real number")

    def require_declared(self, *items: object) -> None:
        """Check that parts of a certificate speak of nothing but the model's own names."""
        if not all(symbols_in(found) <= self.declared for found in expressions_in(items)):
            raise Rejected("a name is not declared")

    @cached_property
    def origin(self) -> tuple[Symbol, ...]:
        """Names for the initial state."""
        names: list[Symbol] = []
        for variable in self.variables:
            names += self.fresh(f"{variable.name}_0", 1, names)
        return tuple(names)

    def gradient(self, expression: Expr) -> Vector:
        return tuple(partial(expression, variable) for variable in self.variables)

    def smooth(self, *expressions: Expr) -> Formula:
        return all_of(smooth(expression, self.state) for expression in expressions)

    def rate(self, expression: Expr) -> Expr:
        """The derivative along the flow, wherever the expression is smooth and the field exists."""
        return tidy(dot(self.gradient(expression), self.field))

    def place(self, point: Vector) -> dict[Symbol, Expr]:
        if len(point) != len(self.variables):
            raise Rejected("a point has the wrong number of coordinates")
        return dict(zip(self.variables, point, strict=True))

    def true_at(self, formula: Formula, point: Vector) -> Formula:
        return substitute(formula, self.place(point))

    def truth_at(self, truth: Truth, point: Vector) -> Truth:
        sure = self.true_at(truth.sure, point)
        same = truth.sure == truth.possible
        return Truth(sure, sure if same else self.true_at(truth.possible, point))

    def is_at(self, point: Vector) -> Formula:
        return coincide(self.variables, point)

    def jacobian_at(self, point: Vector) -> Matrix:
        """Right wherever the field is analytic at the point."""
        place = self.place(point)
        return tuple(tuple(tidy(at(entry, place)) for entry in row) for row in self.jacobian)

    def point(self, point: Point) -> tuple[Vector, Truth]:
        """A point's coordinates, and where they are defined."""
        values = [self.meaning.value(coordinate) for coordinate in point]
        coordinates, known = tuple(v.expression for v in values), every([v.defined for v in values])
        self.require_constant(*coordinates, known.sure, known.possible)
        self.place(coordinates)
        return coordinates, known

    def equilibrium(self, point: Point) -> tuple[Vector, Truth]:
        """A point's coordinates, and where it is an equilibrium."""
        coordinates, known = self.point(point)
        return coordinates, self.within(known, self.has_field.then(self.at_rest), coordinates)

    def within(self, known: Truth, truth: Truth, point: Vector) -> Truth:
        """The point is defined, which is `known`, and `truth` holds at it."""
        there = self.truth_at(truth, point)
        return Truth(both(known.sure, there.sure), known.then(there.possible).possible)

    def fresh(self, stem: str, count: int, taken: Iterable[Symbol] = ()) -> tuple[Symbol, ...]:
        """New symbols named after `stem`. A stem of one letter never gives a name of `origin`."""
        used = {symbol.name for symbol in (*self.declared, *taken)}
        while True:
            names = [stem] if count == 1 else [f"{stem}_{index + 1}" for index in range(count)]
            if used.isdisjoint(names):
                return tuple(map(Symbol, names))
            stem += stem[-1]
