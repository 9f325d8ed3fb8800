"""Certificates as JSON data. Reading checks every field against its declared type."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from fractions import Fraction
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

import sympy
from sympy import Expr, Symbol

from lvproof.kernel.errors import MalformedCertificate, Rejected
from lvproof.kernel.formulas import FALSE, defined
from lvproof.kernel.functions import PI, Cos, Exp, Ln, Modulus, Power, RealRoot, Sin

MAX_DEPTH = 200
MAX_DIGITS = 4000
MAX_WHOLE = 100_000
MAX_EXPONENT = 2000

FUNCTIONS = {"ln": Ln, "exp": Exp, "sin": Sin, "cos": Cos, "abs": Modulus}
OPERATORS = {"+": sympy.Add, "*": sympy.Mul, "^": Power, "root": RealRoot} | FUNCTIONS
CONSTANTS = {"pi": PI, "e": Exp(sympy.S.One)}
_TOO_LONG = 10**MAX_DIGITS
_SPELLING = {operator: name for name, operator in OPERATORS.items()}
_NUMBER = re.compile(rf"-?[0-9]{{1,{MAX_DIGITS}}}(/[1-9][0-9]{{0,{MAX_DIGITS}}})?")


def encode(item: object) -> Any:
    if isinstance(item, Expr):
        return _encode_expression(item)
    if isinstance(item, Fraction):
        return _encode_number(item)
    if isinstance(item, tuple):
        return [encode(part) for part in item]
    if is_dataclass(item):
        parts = {field.name: encode(getattr(item, field.name)) for field in fields(item)}
        return {"is": type(item).__name__} | parts
    return item


def _encode_number(number: Fraction) -> str:
    if max(abs(number.numerator), number.denominator) >= _TOO_LONG:
        raise Rejected(f"a number has more than {MAX_DIGITS} digits")
    return str(number)


def _encode_expression(expression: Expr) -> Any:
    if expression.is_Rational:
        return _encode_number(Fraction(expression.p, expression.q))
    if expression.is_Symbol:
        return ["name", expression.name]
    for name, constant in CONSTANTS.items():
        if expression == constant:
            return [name]
    if expression.is_Pow and expression.exp.is_Integer:
        return ["^", *map(_encode_expression, expression.args)]
    if expression.func not in _SPELLING:
        raise Rejected("an expression is not made of the kernel's functions")
    return [_SPELLING[expression.func], *map(_encode_expression, expression.args)]


@cache
def _hints(kind: type) -> dict[str, Any]:
    hints = get_type_hints(kind)
    return {field.name: hints[field.name] for field in fields(kind)}


def decode(data: Any, kind: Any, depth: int = 0) -> Any:
    """The object of type `kind` that `data` encodes."""
    if depth > MAX_DEPTH:
        raise MalformedCertificate(f"nested more than {MAX_DEPTH} deep")
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return decode(data, _alternative(data, arguments), depth)
    if origin is Literal and isinstance(data, str) and data in arguments:
        return data
    if origin is tuple and isinstance(data, list):
        kinds = [arguments[0]] * len(data) if arguments[-1] is Ellipsis else arguments
        if len(kinds) == len(data):
            return tuple(decode(part, k, depth + 1) for part, k in zip(data, kinds, strict=True))
    if kind is Fraction:
        return _number(data)
    if kind in (Expr, Symbol):
        expression = _decode_expression(data, depth)
        if isinstance(expression, kind):
            return expression
    if kind in (str, bool, int, NoneType) and type(data) is kind:
        if kind is int and abs(data) > MAX_WHOLE:
            raise MalformedCertificate(f"a whole number is larger than {MAX_WHOLE}")
        return data
    if isinstance(kind, type) and is_dataclass(kind) and isinstance(data, dict):
        hints = _hints(kind)
        if data.get("is") == kind.__name__ and data.keys() == {"is", *hints}:
            return kind(**{name: decode(data[name], k, depth + 1) for name, k in hints.items()})
    raise MalformedCertificate(
        f"expected {getattr(kind, '__name__', kind)}, found {_glimpse(data)}"
    )


def _alternative(data: Any, kinds: tuple[Any, ...]) -> Any:
    for kind in kinds:
        if is_dataclass(kind):
            if isinstance(data, dict) and data.get("is") == getattr(kind, "__name__", None):
                return kind
        elif (kind is NoneType) == (data is None):
            return kind
    raise MalformedCertificate(f"unknown step {_glimpse(data)}")


def _glimpse(data: Any) -> str:
    if isinstance(data, dict):
        name = data.get("is")
        return f"an object ({name[:40]})" if isinstance(name, str) else "an object"
    if isinstance(data, list):
        return "a list"
    return repr(data[:40] if isinstance(data, str) else type(data).__name__)


def _number(data: Any) -> Fraction:
    if not isinstance(data, str) or not _NUMBER.fullmatch(data):
        raise MalformedCertificate(f"expected a fraction, found {_glimpse(data)}")
    return Fraction(data)


def _decode_expression(data: Any, depth: int) -> Expr:
    if not isinstance(data, list):
        return sympy.Rational(_number(data))
    if depth > MAX_DEPTH or not data or not isinstance(data[0], str):
        raise MalformedCertificate("an expression is malformed or nested too deep")
    head, *rest = data
    if head == "name" and len(rest) == 1 and isinstance(rest[0], str):
        return Symbol(rest[0])
    if head in CONSTANTS and not rest:
        return CONSTANTS[head]
    arity = 1 if head in FUNCTIONS else 2 if head == "^" else max(2, len(rest))
    if head not in OPERATORS or len(rest) != arity:
        raise MalformedCertificate(f"unknown operation {_glimpse(head)}")
    operands = [_decode_expression(part, depth + 1) for part in rest]
    if head == "root" and (len(operands) < 4 or not all(o.is_Rational for o in operands)):
        raise MalformedCertificate("a root needs rational bounds and coefficients")
    if head == "^" and operands[1].is_Rational and _is_too_large(*operands):
        raise MalformedCertificate("a power is too large")
    is_whole = head == "^" and operands[1].is_Integer
    expression = operands[0] ** int(operands[1]) if is_whole else OPERATORS[head](*operands)
    if defined(expression) == FALSE:
        raise MalformedCertificate("an expression has no real value")
    return expression


def _is_too_large(base: Expr, exponent: Expr) -> bool:
    sizes = (max(abs(number.p), number.q).bit_length() for number in base.atoms(sympy.Rational))
    return bool(abs(exponent) > min(MAX_EXPONENT, 4 * MAX_DIGITS // max(sizes, default=1)))


Part = TypeVar("Part")


def parts_in(item: object, kind: type[Part]) -> Iterator[Part]:
    """Each part of this kind, at any depth of a plan's tuples and dataclasses."""
    if isinstance(item, kind):
        yield item
    elif isinstance(item, tuple):
        for part in item:
            yield from parts_in(part, kind)
    elif is_dataclass(item):
        for field in fields(item):
            yield from parts_in(getattr(item, field.name), kind)


def expressions_in(item: object) -> Iterator[Expr]:
    return parts_in(item, Expr)
