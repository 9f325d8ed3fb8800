"""The field near an equilibrium, as a function of the state and perhaps of one parameter."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

from sympy import Expr, Symbol

from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.equations import equations_of
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import Formula, at, both, substitute
from lvproof.kernel.system import Matrix, System, Vector, partial
from lvproof.kernel.thresholds.resolvent import ONE, ZERO, Column, Resolvent, Scalar, total


class Expansion:
    """The derivatives of `field` at a point. `values` are those that some parameters are known to
    have, and go in only after the derivatives are taken. A direction has one entry for each of
    `names`, and may stop short."""

    def __init__(
        self, system: System, field: Vector, point: Vector, values: Mapping[Symbol, Expr]
    ) -> None:
        self.system, self.names = system, system.variables
        self._field, self._values = field, dict(values)
        self.point = tuple(tidy(at(x, values)) for x in point)
        self._place = self._values | system.place(self.point)

    @cached_property
    def jacobian(self) -> Matrix:
        return tuple(
            tuple(self.there(partial(rate, x)) for x in self.system.variables)
            for rate in self._field
        )

    @cached_property
    def resolvent(self) -> Resolvent:
        return Resolvent(self.jacobian)

    @cached_property
    def push(self) -> Column:
        """The derivative of the field by the parameter that moves, if one does."""
        return self.form((*(ZERO for _ in self.point), ONE))

    def there(self, expression: Expr) -> Expr:
        return tidy(at(expression, self._place))

    def block(self, places: Sequence[int]) -> Matrix:
        return tuple(tuple(self.jacobian[i][j] for j in places) for i in places)

    def form(self, *directions: Column) -> Column:
        """The derivative of the field at the point, once in each of these directions."""
        return tuple(self._along(rate, directions) for rate in self._field)

    def _along(self, function: Expr, directions: Sequence[Column]) -> Scalar:
        if function == 0:
            return ZERO
        if not directions:
            return Scalar(self.there(function))
        return total(
            entry * self._along(partial(function, name), directions[1:])
            for name, entry in zip(self.names, directions[0], strict=False)
            if not entry.is_zero
        )

    def face(self, places: Sequence[int]) -> dict[Symbol, Expr]:
        """These variables keep the values that they have at the point."""
        return {self.system.variables[k]: self.point[k] for k in places}


class Unfolding(Expansion):
    """In the state and the parameter of a bifurcation. `solved` has values that some parameters are
    known to have there. The equations are read afresh, with no parameter pinned or fixed."""

    def __init__(
        self, system: System, statement: claims.Bifurcation, solved: Mapping[Symbol, Expr]
    ) -> None:
        self.parameter = Symbol(statement.parameter)
        if self.parameter not in system.parameters:
            raise Rejected("what moves in a bifurcation must be a parameter")
        self._equations = equations_of(system.claim.model, {})
        point, values = system.point(statement.point)[0], {**solved, **system.meaning.fixed}
        super().__init__(system, self._equations.field, point, values)
        self.names = (*system.variables, self.parameter)

    @cached_property
    def analytic(self) -> Formula:
        """True only if the field is analytic, in the state and the parameter together."""
        meaning, varied = self._equations.meaning.copy(), self.system.state | {self.parameter}
        regular = (meaning.regular(rate, varied) for rate in self.system.claim.model.rates)
        return substitute(both(self._equations.has_field.sure, *regular), self._place)

    def leaks(self, places: Sequence[int]) -> list[Expr]:
        """The rates of these variables on their face, with a new name for the moving parameter."""
        moving = {self.parameter: self.system.fresh("p", 1)[0]}
        values = self._values | self.face(places) | moving
        return [tidy(at(self._field[k], values)) for k in places]
