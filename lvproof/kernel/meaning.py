"""What terms and conditions mean, with the definedness conditions of the text as written.

Whether a derivative exists at a kink is not decided. So each meaning comes with two formulas:
`sure` implies it, and `possible` is implied by it. They are the same if there is no derivative.
"""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass
from typing import Literal

import sympy
from sympy import Expr, S, Symbol

from lvproof.kernel import terms
from lvproof.kernel.algebra.constants import may_be_whole
from lvproof.kernel.algebra.ratio import MAX_DEGREE
from lvproof.kernel.derivatives import partial
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import (
    FALSE,
    TRUE,
    Formula,
    all_of,
    any_of,
    at,
    both,
    compare,
    conjuncts,
    either,
    negate,
    substitute,
    symbols_in,
)
from lvproof.kernel.functions import PI, Cos, Exp, Ln, Modulus, Sin, power, product, sqrt
from lvproof.kernel.terms import Abbreviation, Binary, Call, Condition, Partial, Rate, Term

Regularity = Literal["analytic", "Lipschitz"]
_FUNCTIONS = {"ln": Ln, "exp": Exp, "sqrt": sqrt, "sin": Sin, "cos": Cos, "abs": Modulus}


@dataclass(frozen=True)
class Truth:
    sure: Formula
    possible: Formula

    def __and__(self, other: Truth) -> Truth:
        return every([self, other])

    def __invert__(self) -> Truth:
        return Truth(negate(self.possible), negate(self.sure))

    def then(self, formula: Formula) -> Truth:
        """This, and a formula that says the right thing wherever this is sure."""
        if self.sure == self.possible:
            return exactly(both(self.sure, formula))
        return Truth(
            both(self.sure, formula), both(self.possible, either(negate(self.sure), formula))
        )


def exactly(formula: Formula) -> Truth:
    return Truth(formula, formula)


def every(parts: list[Truth]) -> Truth:
    if all(part.sure is part.possible for part in parts):
        return exactly(all_of(part.sure for part in parts))
    return Truth(all_of(part.sure for part in parts), all_of(part.possible for part in parts))


def some(parts: list[Truth]) -> Truth:
    return Truth(any_of(part.sure for part in parts), any_of(part.possible for part in parts))


@dataclass(frozen=True)
class Value:
    """`expression` is the term's value wherever it is surely defined."""

    expression: Expr
    defined: Truth


def operands(term: Term) -> tuple[Term, ...]:
    if isinstance(term, Binary):
        return term.left, term.right
    if isinstance(term, Abbreviation):
        return (term.body,)
    return (term.operand,) if isinstance(term, terms.Negative | Call | Rate | Partial) else ()


def mentions(term: Term, kind: type | tuple[type, ...]) -> bool:
    return isinstance(term, kind) or any(mentions(part, kind) for part in operands(term))


def unfold(term: Term) -> Term:
    return unfold(term.body) if isinstance(term, Abbreviation) else term


def _is_literal_fraction(term: Term) -> bool:
    term = unfold(term)
    if isinstance(term, Binary) and term.operator == "/":
        return all(isinstance(unfold(side), terms.Number) for side in operands(term))
    return isinstance(term, terms.Number)


class Meaning:
    """Reads the terms of one model. `fixed` gives some parameters their values.

    `guards` collects the conditions of definedness met so far, to tell them from what is asserted.
    """

    def __init__(
        self, variables: tuple[Symbol, ...], rates: tuple[Term, ...], fixed: dict[Symbol, Expr]
    ) -> None:
        self.variables, self.rates, self.fixed = variables, rates, fixed
        if any(mentions(rate, Rate) for rate in rates):
            raise Rejected("an equation cannot use dt")
        # Keyed by identity, since hashing a deep tree is slow; the term is kept alive beside it.
        self._values: dict[int, tuple[Term, Value]] = {}
        self.guards: set[Formula] = set()

    def copy(self) -> Meaning:
        """One that knows what this one does, and keeps to itself what it reads from now on."""
        other = copy(self)
        other._values, other.guards = dict(self._values), set(self.guards)
        return other

    def value(self, term: Term) -> Value:
        if id(term) not in self._values:
            self._values[id(term)] = term, self._value(term)
        return self._values[id(term)][1]

    def _value(self, term: Term) -> Value:
        parts = [self.value(part) for part in operands(term)]
        known = every([part.defined for part in parts])
        if isinstance(term, Rate):
            known &= every([self.value(rate).defined for rate in self.rates])
        if isinstance(term, Rate | Partial):
            varied = self.variables if isinstance(term, Rate) else (Symbol(term.variable),)
            if not self.fixed.keys().isdisjoint(varied):
                return self._before_fixing(term)
            regular = self.regular(term.operand, frozenset(varied))
            known = Truth(both(regular, known.sure), known.possible)
        else:
            known = known.then(self._needs(term, frozenset(), "analytic"))
        self.guards.update(conjuncts(known.sure))
        if known.sure == FALSE:
            return Value(S.Zero, known)
        return Value(self._compute(term, [part.expression for part in parts]), known)

    def _before_fixing(self, term: Term) -> Value:
        """A derivative by a parameter must be taken before that parameter gets its value."""
        value = Meaning(self.variables, self.rates, {}).value(term)
        sure, possible = (
            substitute(f, self.fixed) for f in (value.defined.sure, value.defined.possible)
        )
        return Value(at(value.expression, self.fixed), Truth(sure, possible))

    def _compute(self, term: Term, parts: list[Expr]) -> Expr:
        match term:
            case terms.Number(value):
                return sympy.Rational(value.numerator, value.denominator)
            case terms.Name(name):
                symbol = Symbol(name)
                return self.fixed.get(symbol, symbol)
            case terms.Constant(name):
                if name == "i":
                    raise Rejected("i is not a real number")
                return PI if name == "pi" else Exp(S.One)
            case terms.Negative():
                return -parts[0]
            case Binary(operator):
                return _arithmetic(operator, *parts)
            case Call(function):
                return _call(function, parts[0])
            case Rate():
                rates = zip(self.variables, self.rates, strict=True)
                return sympy.Add(
                    *(product([partial(parts[0], x), self.value(r).expression]) for x, r in rates)
                )
            case Partial(_, variable):
                return partial(parts[0], Symbol(variable))
            case Abbreviation():
                return parts[0]

    def _needs(self, term: Term, varied: frozenset[Symbol], level: Regularity) -> Formula:
        """What the outermost operation needs, to be defined and regular in `varied`."""
        if not isinstance(term, Binary | Call):
            return TRUE
        parts = [self.value(part).expression for part in operands(term)]
        moves = not symbols_in(parts[0]).isdisjoint(varied)
        if isinstance(term, Call):
            if term.function in ("ln", "sqrt"):
                return compare(parts[0], ">" if moves or term.function == "ln" else ">=")
            if term.function == "abs" and moves and level == "analytic":
                return compare(parts[0], "!=")
            return compare(Cos(parts[0]), "!=") if term.function == "tan" else TRUE
        if term.operator != "^":
            return compare(parts[1], "!=") if term.operator == "/" else TRUE
        base, exponent = parts
        if isinstance(base, Exp):
            return TRUE
        if not mentions(term.right, terms.Name):
            if exponent.is_Integer:
                return compare(base, "!=") if exponent < 0 else TRUE
            if not exponent.is_Rational and may_be_whole(exponent):
                raise Rejected("an exponent may be a whole number, and is not written as one")
        return compare(base, ">=" if _is_literal_fraction(term.right) and not moves else ">")

    def regular(
        self, term: Term, varied: frozenset[Symbol], level: Regularity = "analytic"
    ) -> Formula:
        """An open set, in `varied`, on which the term is defined and has that regularity."""
        if isinstance(term, Rate):
            inner = self.regular(term.operand, varied | set(self.variables))
            return both(inner, *(self.regular(rate, varied, level) for rate in self.rates))
        if isinstance(term, Partial):
            if Symbol(term.variable) in self.fixed:
                return FALSE
            return self.regular(term.operand, varied | {Symbol(term.variable)})
        parts = (self.regular(part, varied, level) for part in operands(term))
        return both(*parts, self._needs(term, varied, level))

    def truth(self, condition: Condition) -> Truth:
        match condition:
            case terms.Comparison(sides, relations):
                values = [self.value(side) for side in sides]
                links = zip(values, relations, values[1:], strict=False)
                return every(
                    [
                        (left.defined & right.defined).then(
                            compare(left.expression, relation, right.expression)
                        )
                        for left, relation, right in links
                    ]
                )
            case terms.Negation(operand):
                return ~self.truth(operand)
            case terms.Conjunction(parts):
                return every([self.truth(part) for part in parts])
            case terms.Disjunction(parts):
                return some([self.truth(part) for part in parts])
            case terms.Implication(premise, conclusion):
                return some([~self.truth(premise), self.truth(conclusion)])

    def all_true(self, conditions: tuple[Condition, ...]) -> Truth:
        return every([self.truth(condition) for condition in conditions])


def _arithmetic(operator: terms.Operator, left: Expr, right: Expr) -> Expr:
    if operator == "^":
        if right.is_Rational and abs(right) > MAX_DEGREE:
            raise Rejected(f"an exponent is larger than {MAX_DEGREE}")
        return power(left, right)
    if operator in "+-":
        return left + right if operator == "+" else left - right
    return product([left, right if operator == "*" else power(right, S.NegativeOne)])


def _call(function: terms.FunctionName, operand: Expr) -> Expr:
    if function == "tan":
        return Sin(operand) / Cos(operand)
    if function in ("sinh", "cosh", "tanh"):
        up, down = Exp(operand), Exp(-operand)
        odd, even = (up - down) / 2, (up + down) / 2
        return odd if function == "sinh" else even if function == "cosh" else odd / even
    return _FUNCTIONS[function](operand)
