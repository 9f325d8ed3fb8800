"""Shows the derivatives that a proof uses, worked out. No verdict depends on this module."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Expr, Symbol

from lvproof.kernel import terms
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.derivation import Account, Derivative, Dot, Equalities
from lvproof.kernel.errors import Undefined
from lvproof.kernel.formulas import symbols_in
from lvproof.kernel.meaning import operands
from lvproof.kernel.system import System

RATE = "The gradient dotted with the field gives {}."


def tell_rate(system: System, expression: Expr, account: Account) -> None:
    """Gradient, dot product with the field, and the result in factors."""
    if not account.wanted or isinstance(expression, Symbol) or -expression in system.state:
        return
    gradient = tuple(map(_shorter, system.gradient(expression)))
    sides = Derivative(expression), Dot(gradient, system.field), system.rate(expression)
    account.say(RATE, Equalities(sides))


def _shorter(expression: Expr) -> Expr:
    return min(expression, tidy(expression), key=lambda candidate: candidate.count_ops())


def terms_in(condition: terms.Condition) -> Iterator[terms.Term]:
    """The sides of every comparison."""
    match condition:
        case terms.Comparison(sides):
            yield from sides
        case terms.Negation(operand):
            yield from terms_in(operand)
        case terms.Implication(premise, conclusion):
            yield from terms_in(premise)
            yield from terms_in(conclusion)
        case terms.Conjunction(parts) | terms.Disjunction(parts):
            for part in parts:
                yield from terms_in(part)


def subterms(term: terms.Term) -> Iterator[terms.Term]:
    """Innermost first."""
    for operand in operands(term):
        yield from subterms(operand)
    yield term


def tell_derivatives(system: System, condition: terms.Condition, account: Account) -> None:
    if not account.wanted:
        return
    found = (part for side in terms_in(condition) for part in subterms(side))
    for term in dict.fromkeys(t for t in found if isinstance(t, terms.Rate | terms.Partial)):
        operand = system.meaning.value(term.operand).expression
        try:
            if isinstance(term, terms.Rate):
                tell_rate(system, operand, account)
            elif symbols_in(operand):
                result = _shorter(system.meaning.value(term).expression)
                text = "The partial derivative of {} by {} is {}."
                account.say(text, operand, Symbol(term.variable), result)
        except Undefined:
            account.say("The derivative of {} is defined nowhere.", operand)
