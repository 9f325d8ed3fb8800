"""SBML's MathML as terms, with calls of function definitions written out."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from typing import Any, cast

import libsbml

from lvproof.formats.building import ONE, ZERO, literal, logarithm, times
from lvproof.formats.errors import RefusedError, unsupported
from lvproof.kernel.terms import Binary, Call, Constant, FunctionName, Name, Negative, Number, Term

Lookup = Callable[[str], Term]

MAX_NODES = 100_000
_FUNCTIONS = {"ln", "exp", "abs", "sin", "cos", "tan", "sinh", "cosh", "tanh"}
_RECIPROCALS: dict[str, FunctionName] = {"sec": "cos", "csc": "sin", "sech": "cosh", "csch": "sinh"}
_QUOTIENTS: dict[str, tuple[FunctionName, FunctionName]] = {
    "cot": ("cos", "sin"),
    "coth": ("cosh", "sinh"),
}
_STEPS = {"floor", "ceiling", "rem", "quotient", "true", "false"}
# The value that SBML level 3 fixes.
_AVOGADRO = "6.02214179e23"


class MathReader:
    """`nodes` counts all that is built, since functions that call functions can multiply it.

    `meanings` are those of `Markup`, and `rate_of` gives the rate of change of a name.
    """

    def __init__(
        self, model: Any, meanings: Mapping[str, str], rate_of: Callable[[str, int], Term]
    ) -> None:
        self.model, self.meanings, self.rate_of = model, meanings, rate_of
        self.nodes = 0

    def read(self, element: Any, lookup: Lookup, time: Term | None = None) -> Term:
        """The formula of `element`. Time is refused unless a value is given for it."""
        if element.getMath() is None:
            raise RefusedError(f"this {element.getElementName()} has no formula", element.getLine())
        return self._term(element.getMath(), lookup, time, element.getLine())

    def _term(self, node: Any, lookup: Lookup, time: Term | None, line: int) -> Term:
        self.nodes += 1
        if self.nodes > MAX_NODES:
            raise RefusedError(f"written out, the formulas have over {MAX_NODES:,} parts", line)
        kind = node.getType()
        if node.isNumber():
            return _number(node, line)
        if kind == libsbml.AST_NAME:
            return lookup(node.getName())
        if kind == libsbml.AST_NAME_TIME:
            if time is None:
                raise unsupported("explicit time", line)
            return time
        _refuse_unsupported(node, line)
        children = [node.getChild(index) for index in range(node.getNumChildren())]
        meaning = self.meanings.get(node.getName(), "") if kind == libsbml.AST_FUNCTION else ""
        if kind == libsbml.AST_FUNCTION_RATE_OF or meaning.endswith("/Derivative"):
            match [self._term(child, lookup, time, line) for child in children]:
                case [Name(name)] if time is None:
                    return self.rate_of(name, line)
            raise unsupported("rateOf, at the start or of anything but a name,", line)
        if meaning:
            raise unsupported(f"the function {node.getName()}, annotated as {meaning[:80]},", line)
        if kind != libsbml.AST_FUNCTION:
            return _apply(node, [self._term(child, lookup, time, line) for child in children], line)
        definition = self.model.getFunctionDefinition(node.getName())
        if definition is None or definition.getBody() is None:
            raise RefusedError(f"the function {node.getName()} is not defined", line)
        if definition.getBody().isNaN():
            raise RefusedError(f"the function {node.getName()} is only a placeholder", line)
        names = [definition.getArgument(i).getName() for i in range(definition.getNumArguments())]
        if len(names) != len(children):
            raise RefusedError(f"{node.getName()} takes {len(names)} argument(s)", line)

        def argument(name: str) -> Term:
            if name not in names:
                raise RefusedError(f"{name} is not an argument of {node.getName()}", line)
            return self._term(children[names.index(name)], lookup, time, line)

        return self._term(definition.getBody(), argument, time, line)


def decimal(value: float, line: int) -> Term:
    """The shortest decimal that gives this double: the file's own, if it has 15 digits or fewer."""
    return literal(repr(value), line)


def _number(node: Any, line: int) -> Term:
    if node.isInteger():
        return literal(str(node.getInteger()), line)
    if node.isRational():
        parts = (node.getNumerator(), node.getDenominator())
        return Binary("/", *(literal(str(part), line) for part in parts))
    if node.getType() == libsbml.AST_REAL_E:
        mantissa, _, exponent = repr(node.getMantissa()).partition("e")
        return literal(f"{mantissa}e{node.getExponent() + int(exponent or 0)}", line)
    return decimal(node.getReal(), line)


def _refuse_unsupported(node: Any, line: int) -> None:
    name = node.getName()
    if node.getType() == libsbml.AST_FUNCTION:
        return
    if node.getType() == libsbml.AST_FUNCTION_DELAY:
        raise unsupported("a delay", line)
    if node.getType() == libsbml.AST_NAME_AVOGADRO:
        return
    if name in ("piecewise", "min", "max"):
        raise unsupported(f"a piecewise function ({name})", line)
    if name in _STEPS or node.isRelational() or node.isLogical():
        raise unsupported(f"a step function ({name})", line)


def _apply(node: Any, operands: list[Term], line: int) -> Term:
    name = node.getName()
    match node.getType(), operands:
        case libsbml.AST_CONSTANT_PI, []:
            return Constant("pi")
        case libsbml.AST_CONSTANT_E, []:
            return Call("exp", ONE)
        case libsbml.AST_NAME_AVOGADRO, []:
            return literal(_AVOGADRO, line)
        case libsbml.AST_PLUS, _:
            return reduce(lambda left, right: Binary("+", left, right), operands or [ZERO])
        case libsbml.AST_TIMES, _:
            return reduce(times, operands or [ONE])
        case libsbml.AST_MINUS, [operand]:
            return Negative(operand)
        case libsbml.AST_MINUS, [left, right]:
            return Binary("-", left, right)
        case libsbml.AST_DIVIDE, [left, right]:
            return Binary("/", left, right)
        case libsbml.AST_POWER | libsbml.AST_FUNCTION_POWER, [base, exponent]:
            return (
                Call("exp", exponent) if base == Call("exp", ONE) else Binary("^", base, exponent)
            )
        case libsbml.AST_FUNCTION_ROOT, [degree, operand]:
            if degree == Number(Fraction(2)):
                return Call("sqrt", operand)
            return Binary("^", operand, Binary("/", ONE, degree))
        case libsbml.AST_FUNCTION_LOG, [base, operand]:
            return logarithm(operand, base)
        case _, [operand] if name in _FUNCTIONS:
            return Call(cast(FunctionName, name), operand)
        case _, [operand] if name in _RECIPROCALS:
            return Binary("/", ONE, Call(_RECIPROCALS[name], operand))
        case _, [operand] if name in _QUOTIENTS:
            return Binary("/", *(Call(function, operand) for function in _QUOTIENTS[name]))
    raise unsupported(f"the function {name or node.getOperatorName()}", line)
