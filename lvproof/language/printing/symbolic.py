"""Turns sympy expressions and the kernel's formulas back into terms and text."""

from __future__ import annotations

from collections.abc import Callable, Collection
from fractions import Fraction

import sympy
from sympy import Expr, S

from lvproof.kernel.formulas import FALSE, TRUE, And, Atom, Formula, Or
from lvproof.kernel.functions import PI, Cos, Exp, Ln, Modulus, Power, RealRoot, Sin
from lvproof.kernel.terms import (
    Binary,
    Call,
    Comparison,
    Condition,
    Conjunction,
    Constant,
    Disjunction,
    FunctionName,
    Name,
    Number,
    Term,
)
from lvproof.language.printing.spelling import print_condition, print_term
from lvproof.language.sentences import Coordinates, Math, Reference, Rows, Sentence
from lvproof.language.trees import long_sum, negated, split_sign

FUNCTIONS: dict[type, FunctionName] = {
    sympy.log: "ln",
    sympy.exp: "exp",
    sympy.sin: "sin",
    sympy.cos: "cos",
    sympy.tan: "tan",
    sympy.sinh: "sinh",
    sympy.cosh: "cosh",
    sympy.tanh: "tanh",
    sympy.Abs: "abs",
    Modulus: "abs",
    Ln: "ln",
    Exp: "exp",
    Sin: "sin",
    Cos: "cos",
}
Fallback = Callable[[Expr], Term]


class Unwritable(ValueError):  # noqa: N818
    """The language has no term for this expression, such as a `RealRoot`."""


def term_from_expr(expression: Expr) -> Term:
    """A term with the same value, defined at the same points. Raises `Unwritable`."""
    return _term(sympy.sympify(expression, strict=True), _refuse)


def condition_from_formula(formula: Formula) -> Condition:
    return _condition(formula, _refuse)


def print_expr(expression: Expr, taken: Collection[str] = ()) -> str:
    """`taken` lists declared names beyond those in the expression, such as a parameter `pi`."""
    expression = sympy.sympify(expression, strict=True)
    taken = {*taken, *(symbol.name for symbol in expression.free_symbols)}
    return print_term(_term(expression, _verbatim), taken)


def printable_term(expression: Expr) -> Term:
    """Like `term_from_expr`, with a stand-in name for whatever the language cannot write."""
    return _term(expression, _verbatim)


def print_formula(formula: Formula, taken: Collection[str] = ()) -> str:
    return print_condition(_condition(formula, _verbatim), taken)


def print_math(math: Math) -> str:
    if isinstance(math, Atom | And | Or):
        return {TRUE: "true", FALSE: "false"}.get(math) or print_formula(math)
    if isinstance(math, Reference):
        return math.id
    if isinstance(math, Term):
        return print_term(math)
    if isinstance(math, Condition):
        return print_condition(math)
    if isinstance(math, Coordinates):
        return f"({', '.join(map(print_term, math.terms))})"
    if isinstance(math, Rows):
        listed = (f"[{', '.join(map(print_term, row))}]" for row in math.rows)
        return f"[{', '.join(listed)}]"
    if isinstance(math, tuple):
        return f"({', '.join(map(print_math, math))})"
    if isinstance(math, sympy.MatrixBase):
        rows = (f"[{', '.join(map(print_expr, row))}]" for row in math.tolist())
        return f"[{', '.join(rows)}]"
    return print_expr(math)


def print_step(step: Sentence) -> str:
    """The sentence, without its details."""
    first, *pieces = step.text.split("{}")
    shown = [print_math(math) for math in step.math] + ["{}"] * len(pieces)
    return first + "".join(math + piece for math, piece in zip(shown, pieces, strict=False))


def _refuse(expression: Expr) -> Term:
    raise Unwritable(f"{print_expr(expression)} cannot be written in a .lv file")


def _verbatim(expression: Expr) -> Term:
    """A stand-in name, good for printing only."""
    if isinstance(expression, RealRoot):
        low, high, *coefficients = expression.args
        powers = [c * sympy.Symbol("t") ** n for n, c in enumerate(coefficients) if c != 0]
        polynomial = long_sum([split_sign(_term(power, _refuse)) for power in reversed(powers)])
        return Name(f"root({print_term(polynomial)}, {print_expr(low)}, {print_expr(high)})")
    words = {S.Infinity: "infinity", S.NegativeInfinity: "-infinity"}
    words |= dict.fromkeys((S.NaN, S.ComplexInfinity), "undefined")
    return Name(words.get(expression) or str(expression))


def _condition(formula: Formula, fallback: Fallback) -> Condition:
    if isinstance(formula, Atom):
        sides = _term(formula.left, fallback), _term(formula.right, fallback)
        return Comparison(sides, (formula.relation,))
    parts = tuple(_condition(part, fallback) for part in formula.parts)
    if not parts:
        return Comparison((_whole(0), _whole(0 if formula == TRUE else 1)), ("=",))
    if len(parts) == 1:
        return parts[0]
    return Conjunction(parts) if isinstance(formula, And) else Disjunction(parts)


def _whole(value: int) -> Term:
    return Number(Fraction(int(value)))


def _term(expression: Expr, fallback: Fallback) -> Term:
    if expression.is_Symbol:
        return Name(expression.name)
    if expression.is_Float:
        return _term(sympy.Rational(str(expression)), fallback)
    if expression is S.Exp1:
        return Call("exp", _whole(1))
    if expression in (PI, S.Pi, S.ImaginaryUnit):
        return Constant("i" if expression is S.ImaginaryUnit else "pi")
    if expression.is_Add:
        terms = [split_sign(_term(term, fallback)) for term in expression.as_ordered_terms()]
        # `a - b` reads better than `-b + a`.
        first = next((index for index, (sign, _) in enumerate(terms) if sign == "+"), 0)
        return long_sum([terms.pop(first), *terms])
    if expression.is_Rational or expression.is_Mul or _is_reciprocal(expression):
        return _quotient(expression, fallback)
    if _is_power(expression):
        return _power(expression.args[0], expression.args[1], fallback)
    if expression.func in FUNCTIONS and len(expression.args) == 1:
        return Call(FUNCTIONS[expression.func], _term(expression.args[0], fallback))
    if isinstance(expression, sympy.cot):
        operand = _term(expression.args[0], fallback)
        return Binary("/", Call("cos", operand), Call("sin", operand))
    return fallback(expression)


def _is_power(expression: Expr) -> bool:
    return isinstance(expression, sympy.Pow | Power)


def _is_reciprocal(expression: Expr) -> bool:
    return _is_power(expression) and bool(expression.args[1].is_Rational and expression.args[1] < 0)


def _power(base: Expr, exponent: Expr, fallback: Fallback) -> Term:
    if exponent == 1:
        return _term(base, fallback)
    if exponent == S.Half:
        return Call("sqrt", _term(base, fallback))
    return Binary("^", _term(base, fallback), _term(exponent, fallback))


def _quotient(expression: Expr, fallback: Fallback) -> Term:
    coefficient = S.One
    above: list[Term] = []
    below: list[Term] = []
    for factor in sorted(sympy.Mul.make_args(expression), key=_factor_order):
        if factor.is_Rational or factor.is_Float:
            coefficient *= sympy.Rational(str(factor)) if factor.is_Float else factor
        elif _is_reciprocal(factor):
            below.append(_power(factor.args[0], -factor.args[1], fallback))
        else:
            above.append(_term(factor, fallback))
    if abs(coefficient.p) != 1 or not above:
        above.insert(0, _whole(abs(coefficient.p)))
    if coefficient.q != 1:
        below.insert(0, _whole(coefficient.q))
    quotient = Binary("/", _product(above), _product(below)) if below else _product(above)
    return negated(quotient) if coefficient < 0 else quotient


def _factor_order(factor: Expr) -> tuple[object, ...]:
    """`i`, then constants, then powers of names in alphabetical order, then the rest."""
    base = factor.args[0] if _is_power(factor) else factor
    rank = (
        0
        if factor is S.ImaginaryUnit
        else 1
        if not factor.free_symbols
        else 2
        if base.is_Symbol
        else 3
    )
    return rank, factor.sort_key()


def _product(factors: list[Term]) -> Term:
    product = factors[0]
    for factor in factors[1:]:
        product = Binary("*", product, factor)
    return product
