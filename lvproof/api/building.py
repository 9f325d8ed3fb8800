"""Writes a model that is given in sympy objects as text, and reads that."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import sympy
from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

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


def _pairs(equations: Mapping[Expr, Value] | Iterable[sympy.Eq]) -> list[tuple[Expr, Value]]:
    if isinstance(equations, str):
        raise ValueError("for text, use Model.from_text or Model.from_file")
    if isinstance(equations, Mapping):
        return list(equations.items())
    pairs = []
    for equation in listed(equations):
        left = equation.lhs if isinstance(equation, sympy.Eq) else None
        if not isinstance(left, sympy.Derivative) or left.derivative_count != 1:
            raise ValueError(f"{equation} is not of the form Eq(x(t).diff(t), rate)")
        pairs.append((left.expr, equation.rhs))  # type: ignore[attr-defined]
    return pairs


def build(
    equations: Mapping[Expr, Value] | Iterable[sympy.Eq],
    assume: Conditions,
    domain: Conditions,
    name: str,
) -> tuple[Section, Translator]:
    pairs = [(Symbol(x) if isinstance(x, str) else x, rate) for x, rate in _pairs(equations)]
    if not pairs:
        raise ValueError("a model needs at least one equation")
    variables, assume, domain = [x for x, _ in pairs], listed(assume), listed(domain)
    used = unknowns_in([*(rate for _, rate in pairs), *assume, *domain])
    parameters = [symbol for symbol in used if symbol not in variables]
    times = {t for x in variables if isinstance(x, AppliedUndef) for t in x.free_symbols}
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
    lines += [f"{name_of(x)}' = {translator.text(rate)}" for x, rate in pairs]
    lines += clause("domain", translator.texts([*bounds_of(variables), *domain]))
    section = read_text("\n".join(lines), name).sections[0]
    # The reader gives look-alike letters one spelling.
    read = (*section.model.variables, *section.model.parameters)
    return section, Translator(dict(zip(read, translator.symbols.values(), strict=True)))


def clause(keyword: str, text: str) -> list[str]:
    return [f"{keyword} {text}"] if text else []
