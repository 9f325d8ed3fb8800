"""Terms in the form that their author gave them."""

from __future__ import annotations

import re

from lvproof.kernel import terms
from lvproof.kernel.terms import Binary, Term
from lvproof.language.printer import print_term
from lvproof.report.notation import boxes
from lvproof.report.notation.boxes import Applied, Box, Level, Quotient
from lvproof.report.notation.names import Names


def written(term: Term, names: Names) -> Box:
    match term:
        case terms.Number():
            return _literal(print_term(term))
        case terms.Name(name):
            return names[name]
        case terms.Constant(name):
            return boxes.CONSTANTS[name]
        case terms.Negative(operand):
            return boxes.negative(written(operand, names))
        case Binary("+" | "-"):
            return boxes.total(_summands(term, names))
        case Binary("^", left, right):
            return boxes.power(written(left, names), written(right, names))
        case Binary(operator, left, right):
            minus, first = boxes.split_sign(written(left, names))
            second = written(right, names)
            both = boxes.product([first, second]) if operator == "*" else Quotient(first, second)
            return boxes.negative(both) if minus else both
        case terms.Call(function, operand):
            return boxes.call(function, written(operand, names))
        case terms.Rate(operand):
            return boxes.rate(written(operand, names))
        case terms.Partial(operand, variable):
            return boxes.partial(written(operand, names), names[variable])
        case terms.Abbreviation(name, arguments):
            given = [written(argument, names) for argument in arguments]
            return Applied(names[name], boxes.listed(given)) if given else names[name]


def written_comparison(comparison: terms.Comparison, names: Names) -> Box:
    return boxes.chain([written(side, names) for side in comparison.terms], comparison.relations)


def _summands(term: Term, names: Names) -> list[Box]:
    later: list[Box] = []
    while isinstance(term, Binary) and term.operator in "+-":
        part = boxes.at_least(written(term.right, names), Level.PRODUCT)
        later.append(part if term.operator == "+" else boxes.negative(part))
        term = term.left
    return [written(term, names), *reversed(later)]


def _literal(spelling: str) -> Box:
    if "/" in spelling:
        return Quotient(*map(boxes.number, spelling.split("/")))
    scientific = re.fullmatch(r"([\d.]+)[eE]\+?(-?)0*(\d+)", spelling)
    if scientific is None:
        return boxes.number(spelling)
    mantissa, minus, digits = scientific.groups()
    exponent = boxes.negative(boxes.number(digits)) if minus else boxes.number(digits)
    scale = boxes.power(boxes.number("10"), exponent)
    return scale if mantissa == "1" else boxes.product([boxes.number(mantissa), scale])
