"""Reads `given equilibrium`, as the parameters and assumptions that it stands for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from lvproof.kernel import terms
from lvproof.kernel.claims import Model
from lvproof.kernel.terms import Comparison, Condition, Name, Term
from lvproof.language.diagnostics import Mistake
from lvproof.language.models.declarations import Declarations
from lvproof.language.parsing.context import Document, Item, sized

Names = tuple[str, ...]


def declare_points(
    document: Document, items: Iterable[Item], model: Model, declared: Declarations
) -> list[tuple[Item, Names]]:
    points = []
    for item in items:
        with document.reading(item):
            entries = sized(item.node.parts[0], model.variables, "coordinate")
            for entry in entries:
                if entry.kind != "name":
                    message = "`given equilibrium` takes a new name for each coordinate"
                    raise Mistake(entry.start, message, "name it, and give its value in `assume`")
            for entry in entries:
                declared.add(entry.text, entry.start, "give the coordinate a new name")
            points.append((item, tuple(entry.text for entry in entries)))
    return points


def at_rest(item: Item, names: Names, model: Model, region: Iterable[Condition]) -> list[Condition]:
    """That the point with these names is an equilibrium in the region."""
    there = _Placing(dict(zip(model.variables, names, strict=True)), item.start)
    resting = (Comparison((rate, terms.Number(Fraction(0))), ("=",)) for rate in model.rates)
    return [there.condition(part) for part in (*model.domain, *region, *resting)]


class _Placing:
    """Puts names for the state variables. Nothing cancels, so what was undefined stays so."""

    def __init__(self, names: Mapping[str, str], offset: int) -> None:
        self._names, self._offset = names, offset
        # By identity, since abbreviations share their parts. Each value keeps its term alive.
        self._done: dict[int, tuple[Term, Term]] = {}

    def condition(self, condition: Condition) -> Condition:
        match condition:
            case Comparison(sides):
                return replace(condition, terms=tuple(map(self.term, sides)))
            case terms.Negation(operand):
                return terms.Negation(self.condition(operand))
            case terms.Implication(premise, conclusion):
                return terms.Implication(self.condition(premise), self.condition(conclusion))
            case terms.Conjunction(parts) | terms.Disjunction(parts):
                return replace(condition, parts=tuple(map(self.condition, parts)))

    def term(self, term: Term) -> Term:
        """The very same object, if it has no state variable."""
        if id(term) not in self._done:
            self._done[id(term)] = term, self._placed(term)
        return self._done[id(term)][1]

    def _placed(self, term: Term) -> Term:
        match term:
            case Name(name) if name in self._names:
                return Name(self._names[name])
            case Name() | terms.Number() | terms.Constant():
                return term
            case terms.Abbreviation(_, arguments, body):
                is_same = all(self.term(part) is part for part in (*arguments, body))
                return term if is_same else self.term(body)
            case terms.Binary(operator, left, right):
                first, second = self.term(left), self.term(right)
                is_same = first is left and second is right
                return term if is_same else terms.Binary(operator, first, second)
            case terms.Negative(operand) | terms.Call(_, operand):
                placed = self.term(operand)
                return term if placed is operand else replace(term, operand=placed)
            case terms.Rate() | terms.Partial():
                message = "`given equilibrium` needs equations and a region without `dt` or `diff`"
                raise Mistake(self._offset, message, "write the derivative out")
