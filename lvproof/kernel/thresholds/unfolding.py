"""The field near an equilibrium, as a function of the state and of one parameter that moves."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

from sympy import Expr, Symbol

from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.equations import equations_of
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import Formula, at, both, substitute
from lvproof.kernel.system import Matrix, System, partial
from lvproof.kernel.thresholds.resolvent import ZERO, Column, Resolvent, Scalar, total


class Unfolding:
    """`solved` has values that some parameters are known to have at the bifurcation.

    The equations are read afresh with no parameter pinned or fixed, and every value goes in only
    after the derivatives are taken. A direction has one entry for each variable, and may have one
    more for the parameter.
    """

    def __init__(
        self, system: System, statement: claims.Bifurcation, solved: Mapping[Symbol, Expr]
    ) -> None:
        self.system, self.parameter = system, Symbol(statement.parameter)
        if self.parameter not in system.parameters:
            raise Rejected("what moves in a bifurcation must be a parameter")
        self._equations = equations_of(system.claim.model, {})
        self._values = {**solved, **system.meaning.fixed}
        self.point = tuple(tidy(at(x, self._values)) for x in system.point(statement.point)[0])
        self._place = self._values | system.place(self.point)

    @cached_property
    def analytic(self) -> Formula:
        """True only if the field is analytic, in the state and the parameter together."""
        meaning, varied = self._equations.meaning.copy(), self.system.state | {self.parameter}
        regular = (meaning.regular(rate, varied) for rate in self.system.claim.model.rates)
        return substitute(both(self._equations.has_field.sure, *regular), self._place)

    @cached_property
    def jacobian(self) -> Matrix:
        return tuple(
            tuple(self.there(partial(rate, x)) for x in self.system.variables)
            for rate in self._equations.field
        )

    @cached_property
    def resolvent(self) -> Resolvent:
        return Resolvent(self.jacobian)

    @cached_property
    def push(self) -> Column:
        """The derivative of the field by the parameter."""
        rates = self._equations.field
        return tuple(Scalar(self.there(partial(rate, self.parameter))) for rate in rates)

    def there(self, expression: Expr) -> Expr:
        return tidy(at(expression, self._place))

    def block(self, places: Sequence[int]) -> Matrix:
        return tuple(tuple(self.jacobian[i][j] for j in places) for i in places)

    def form(self, *directions: Column) -> Column:
        """The derivative of the field at the bifurcation, once in each of these directions."""
        return tuple(self._along(rate, directions) for rate in self._equations.field)

    def _along(self, function: Expr, directions: Sequence[Column]) -> Scalar:
        if function == 0:
            return ZERO
        if not directions:
            return Scalar(self.there(function))
        names = (*self.system.variables, self.parameter)
        return total(
            entry * self._along(partial(function, name), directions[1:])
            for name, entry in zip(names, directions[0], strict=False)
            if not entry.is_zero
        )

    def face(self, places: Sequence[int]) -> dict[Symbol, Expr]:
        """These variables keep the values that they have at the point."""
        return {self.system.variables[k]: self.point[k] for k in places}

    def leaks(self, places: Sequence[int]) -> list[Expr]:
        """The rates of these variables on their face, with a new name for the moving parameter."""
        moving = {self.parameter: self.system.fresh("p", 1)[0]}
        values = self._values | self.face(places) | moving
        return [tidy(at(self._equations.field[k], values)) for k in places]
