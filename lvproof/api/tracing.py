"""Finds the formulas of a Python right-hand side by calling it with symbols."""

from __future__ import annotations

import inspect
import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from types import FunctionType, MethodType, SimpleNamespace
from typing import Any, NoReturn

import sympy
from sympy import Expr, Symbol

_TIME_NAMES = ("t", "time", "_", "_t", "tau", "tt", "t_")
_FUNCTIONS: dict[str, Callable[..., Expr]] = {
    **{
        name: getattr(sympy, name)
        for name in ["exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh"]
    },
    "fabs": sympy.Abs,
    "expm1": lambda x: sympy.exp(x) - 1,
    "log1p": lambda x: sympy.log(1 + x),
    "log2": lambda x: sympy.log(x, 2),
    "log10": lambda x: sympy.log(x, 10),
}
_TIME = sympy.Dummy("t")


class _RefusalError(Exception):
    pass


def _plain(value: Any) -> Expr:
    if isinstance(value, _Traced):
        return value.expression
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, float) and value.is_integer():
        return sympy.Integer(int(value))
    return sympy.sympify(value, strict=True)


def _binary(operation: Callable[[Any, Any], Any], *, is_reflected: bool = False) -> Any:
    def method(self: _Traced, other: Any) -> Any:
        if getattr(other, "ndim", 0):
            return NotImplemented
        sides = [self.expression, _plain(other)]
        return _Traced(operation(*sides[:: -1 if is_reflected else 1]))

    return method


class _Traced:
    """A value that depends on the state, a parameter or the time."""

    def __init__(self, expression: Expr) -> None:
        self.expression = expression

    __add__ = __radd__ = _binary(operator.add)
    __mul__ = __rmul__ = _binary(operator.mul)
    __sub__, __rsub__ = _binary(operator.sub), _binary(operator.sub, is_reflected=True)
    __pow__, __rpow__ = _binary(operator.pow), _binary(operator.pow, is_reflected=True)
    __truediv__ = _binary(operator.truediv)
    __rtruediv__ = _binary(operator.truediv, is_reflected=True)

    def __neg__(self) -> _Traced:
        return _Traced(-self.expression)

    def __pos__(self) -> _Traced:
        return self

    def __abs__(self) -> _Traced:
        return _Traced(sympy.Abs(self.expression))

    def __getattr__(self, name: str) -> Callable[[], _Traced]:
        """On an object, numpy's `exp` calls the method of that name."""
        if name not in _FUNCTIONS:
            raise AttributeError(name)
        return lambda: _Traced(_FUNCTIONS[name](self.expression))

    def _branch(self, other: object = None) -> NoReturn:
        self._refuse(f"it branches on `{self.expression}`; give each branch as a model of its own")

    def __float__(self) -> NoReturn:
        self._refuse(f"it turns `{self.expression}` into a float, which loses the formula")

    def _refuse(self, cause: str) -> NoReturn:
        raise _RefusalError(_USES_TIME if self.expression.has(_TIME) else cause)

    __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __ne__ = __bool__ = _branch
    __int__ = __index__ = __float__


_USES_TIME = "it uses the time; to make that a state variable, give it the rate 1"


def rates_of(
    function: Callable[..., Any],
    state: Sequence[Expr],
    args: Iterable[Any] | None,
    tfirst: bool | None,
) -> list[Expr]:
    import numpy

    parameters = [*inspect.signature(function).parameters.values()]
    if len(parameters) < 2:
        raise ValueError("the function must take the time and the state")
    if tfirst is None:
        first, second = (parameter.name in _TIME_NAMES for parameter in parameters[:2])
        if first == second:
            raise ValueError("say whether the time comes first, with tfirst=True or tfirst=False")
        tfirst = first
    if args is None:
        args = [own.name for own in parameters[2:] if _is_required(own)]
    leading = [_Traced(_TIME), numpy.array([_Traced(x) for x in state], dtype=object)]
    try:
        returned = _with_objects(function)(*leading[:: 1 if tfirst else -1], *map(_traced, args))
        rates = [_plain(rate) for rate in numpy.asarray(returned, dtype=object).ravel()]
        if any(rate.has(_TIME) for rate in rates):
            raise _RefusalError(_USES_TIME)
    except _RefusalError as refusal:
        raise ValueError(f"the function is not read{_place(refusal)}: {refusal}") from None
    except (TypeError, ValueError, LookupError, AttributeError) as error:
        cause = error.__cause__ if isinstance(error.__cause__, _RefusalError) else error
        advice = "; if an argument is a list or dict, pass one in `args`" * (
            "_Traced" in str(cause)
        )
        raise ValueError(
            f"the function fails on symbols{_place(error)}: {cause}{advice}"
        ) from error
    if len(rates) != len(state):
        raise ValueError(f"the function returns {len(rates)} rates for {len(state)} variables")
    return rates


def _is_required(parameter: inspect.Parameter) -> bool:
    return (
        parameter.kind is parameter.POSITIONAL_OR_KEYWORD and parameter.default is parameter.empty
    )


def _traced(value: Any) -> Any:
    import numpy

    if isinstance(value, str | Expr | Fraction):
        return _Traced(Symbol(value) if isinstance(value, str) else sympy.sympify(value))
    if isinstance(value, Mapping):
        return {key: _traced(entry) for key, entry in value.items()}
    if isinstance(value, sympy.MatrixBase | numpy.ndarray):
        return numpy.array(_traced(value.tolist()), dtype=object)
    if isinstance(value, list | tuple):
        entries = [_traced(entry) for entry in value]
        return getattr(value, "_make", type(value))(entries)
    # As a traced number, it enters no arithmetic of floats.
    return _Traced(_short(value)) if isinstance(value, float) else value


def _short(value: float) -> Expr:
    return sympy.Rational(str(value)) if float(f"{value:.12g}") == value else sympy.Float(value)


def _place(error: BaseException) -> str:
    trace, place = error.__traceback__, ""
    while trace:
        module = trace.tb_frame.f_globals.get("__name__", "")
        if not module.startswith(("lvproof.", "numpy", "sympy")):
            place = f" at line {trace.tb_lineno} of {trace.tb_frame.f_code.co_name}"
        trace = trace.tb_next
    return place


def _with_objects(function: Callable[..., Any]) -> Callable[..., Any]:
    """A copy whose `np.zeros` can hold symbols, and whose `math.exp` takes them.

    The caller's own function and modules are left as they are.
    """
    import numpy

    if isinstance(function, MethodType):
        return MethodType(_with_objects(function.__func__), function.__self__)
    if not isinstance(function, FunctionType):
        return function
    swaps: dict[int, Any] = {}
    for module in (numpy, math):
        own: dict[str, Any] = {
            name: partial(_applied, name) for name in _FUNCTIONS if hasattr(module, name)
        }
        own |= _array_makers() if module is numpy else {"pow": operator.pow}
        own |= {"pi": _Traced(sympy.pi), "e": _Traced(sympy.E)}
        swaps |= {id(getattr(module, name)): value for name, value in own.items()}
        swaps[id(module)] = _Module(module, own)
    names = {name: swaps.get(id(value), value) for name, value in function.__globals__.items()}

    def copied(original: FunctionType) -> FunctionType:
        cells = original.__closure__
        copy = FunctionType(original.__code__, names, None, original.__defaults__, cells)
        copy.__kwdefaults__ = original.__kwdefaults__
        return copy

    for name, value in names.items():
        if isinstance(value, FunctionType) and value.__globals__ is function.__globals__:
            names[name] = copied(value)
    return copied(function)


class _Module(SimpleNamespace):
    def __init__(self, module: Any, replaced: Mapping[str, Any]) -> None:
        super().__init__(**replaced)
        self._module = module

    def __getattr__(self, name: str) -> Any:
        return getattr(self._module, name)


def _applied(name: str, value: Any, *more: Any) -> Any:
    import numpy

    if isinstance(value, numpy.ndarray | list | tuple):
        return numpy.array([_applied(name, entry) for entry in value], dtype=object)
    return _Traced(_FUNCTIONS[name](_plain(value), *map(_plain, more)))


def _array_makers() -> dict[str, Any]:
    import numpy

    def maker(name: str, made_by: str) -> Callable[..., Any]:
        def make(first: Any, dtype: Any = None, **options: Any) -> Any:
            if name.endswith("array"):
                with suppress(_RefusalError, ValueError):
                    plain = getattr(numpy, made_by)(first, dtype=dtype, **options)
                    if plain.dtype.kind in "iub":
                        return plain
            return getattr(numpy, made_by)(first, dtype=object, **options)

        return make

    names = ["zeros", "ones", "empty", "zeros_like", "ones_like", "empty_like", "array", "asarray"]
    return {name: maker(name, name.replace("empty", "zeros")) for name in names}
