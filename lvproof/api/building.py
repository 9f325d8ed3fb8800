"""Writes a model that is given in sympy objects as text, and reads that."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import sympy
from sympy import Basic, Expr, Symbol
from sympy.core.function import AppliedUndef

from lvproof.api.rounding import rounding_in
from lvproof.api.translation import (
    Conditions,
    Translator,
    Value,
    bounds_of,
    listed,
    name_of,
    unknowns_in,
)
from lvproof.language import Section, read_text
from lvproof.language.printing.spelling import print_string

Equations = Mapping[Expr, Value] | Iterable[sympy.Eq]


def _sides(equations: Equations) -> list[tuple[Expr, Value]]:
    """A state variable stands for its rate on the left."""
    if isinstance(equations, str):
        raise ValueError("for text, use Model.from_text or Model.from_file")
    if callable(equations):
        raise ValueError("for a Python function, use Model.from_function")
    if isinstance(equations, Mapping):
        return [(Symbol(x) if isinstance(x, str) else x, rate) for x, rate in equations.items()]
    found = []
    for equation in listed(equations):
        if not isinstance(equation, sympy.Eq | Expr) or not equation.has(sympy.Derivative):
            raise ValueError(f"{equation} is not an equation in a derivative, such as x(t).diff(t)")
        found.append(equation.args if isinstance(equation, sympy.Eq) else (equation, 0))
    return found


def _unknown(left: Expr, right: Value) -> Expr:
    """The variable that an equation is for."""
    if not isinstance(left, Basic) or isinstance(left, Symbol | AppliedUndef):
        return left
    sides = [side for side in (left, right) if isinstance(side, Basic)]
    found = [d for side in sides for d in sympy.ordered(side.atoms(sympy.Derivative))]
    if not found:
        raise ValueError(f"{left} is not a symbol")
    is_solved = isinstance(left, sympy.Derivative) and left.derivative_count == 1
    return (left if is_solved else max(found, key=lambda own: own.derivative_count)).expr


def _line(left: Expr, right: Value, translator: Translator) -> str:
    if isinstance(left, Symbol | AppliedUndef):
        return f"{name_of(left)}' = {translator.text(right)}"
    if left.is_Derivative or not (isinstance(right, Basic) and right.is_Derivative):
        return f"{translator.text(left)} = {translator.text(right)}"
    return f"{translator.text(right)} = {translator.text(left)}"


def build(
    equations: Equations, assume: Conditions, domain: Conditions, name: str
) -> tuple[Section, Translator]:
    sides = _sides(equations)
    if not sides:
        raise ValueError("a model needs at least one equation")
    variables, assume, domain = [_unknown(*pair) for pair in sides], listed(assume), listed(domain)
    given = [*(side for pair in sides for side in pair), *assume, *domain]
    parameters = [symbol for symbol in unknowns_in(given) if symbol not in variables]
    times = {t for x in variables if isinstance(x, AppliedUndef) for t in x.free_symbols}
    if len(times) > 1 or any(len(x.args) > 1 for x in variables if isinstance(x, AppliedUndef)):
        raise ValueError("the unknowns must be functions of one and the same variable")
    for symbol in parameters:
        if symbol in times:
            raise ValueError(f"the equations depend on the time {symbol}; make it a state variable")
        if isinstance(symbol, AppliedUndef):
            raise ValueError(f"the function {symbol} has no equation")
    names = [name_of(symbol) for symbol in (*variables, *parameters)]
    if repeated := [own for own in names if names.count(own) > 1]:
        raise ValueError(f"two different symbols have the name {repeated[0]}")
    translator = Translator(dict(zip(names, (*variables, *parameters), strict=True)))
    lines = [f"model {name_of(name)}"]
    lines += clause("parameters", ", ".join(map(name_of, parameters)))
    lines += clause("assume", translator.texts([*bounds_of(parameters), *assume]))
    lines += [_line(left, right, translator) for left, right in sides]
    lines += clause("domain", translator.texts([*bounds_of(variables), *domain]))
    lines += [f"note {print_string(remark)}" for remark in rounding_in(given)]
    section = read_text("\n".join(lines), name).sections[0]
    # The reader gives look-alike letters one spelling.
    velocities = {fast: slow for slow, fast in section.velocities}
    read = [x for x in (*section.model.variables, *section.model.parameters) if x not in velocities]
    symbols = dict(zip(read, translator.symbols.values(), strict=True))
    for fast, slow in velocities.items():
        symbols[fast] = symbols[slow].diff(*times)
    return section, Translator(symbols)


def clause(keyword: str, text: str) -> list[str]:
    return [f"{keyword} {text}"] if text else []
