"""A model's equations, read once for all the claims about it."""

from __future__ import annotations

from functools import cached_property

from sympy import Expr, Symbol

from lvproof.kernel.claims import Model
from lvproof.kernel.formulas import Formula, all_of
from lvproof.kernel.meaning import Meaning, Regularity, every

MAX_REMEMBERED = 32


class Equations:
    """The rates of a model in which `fixed` gives some parameters their values."""

    def __init__(self, model: Model, fixed: dict[Symbol, Expr]) -> None:
        self._model = model
        self.meaning = Meaning(tuple(map(Symbol, model.variables)), model.rates, dict(fixed))
        rates = [self.meaning.value(rate) for rate in model.rates]
        self.field = tuple(rate.expression for rate in rates)
        self.has_field = every([rate.defined for rate in rates])

    @cached_property
    def analytic(self) -> Formula:
        return self._regular("analytic")

    @cached_property
    def lipschitz(self) -> Formula:
        return self._regular("Lipschitz")

    def _regular(self, level: Regularity) -> Formula:
        meaning = self.meaning.copy()
        state = frozenset(meaning.variables)
        return all_of(meaning.regular(rate, state, level) for rate in self._model.rates)


# By identity, since hashing a model is slow. Each value keeps its model alive.
_READ: dict[tuple[int, frozenset[tuple[Symbol, Expr]]], Equations] = {}


def equations_of(model: Model, fixed: dict[Symbol, Expr]) -> Equations:
    key = id(model), frozenset(fixed.items())
    found = _READ.pop(key, None) or Equations(model, fixed)
    _READ[key] = found
    if len(_READ) > MAX_REMEMBERED:
        del _READ[next(iter(_READ))]
    return found
