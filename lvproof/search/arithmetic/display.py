"""Ring elements as sympy expressions, for reading and for building new statements.

Within a branch, |p| is written p or −p where the sign of p is known.
"""

from __future__ import annotations

from collections.abc import Iterable

import sympy
from sympy import Expr

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.nodes import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    Literal,
    multiply,
)
from lvproof.kernel.algebra.ratio import (
    Poly,
    Ratio,
    Rational,
    coefficients,
    evaluate,
    generators_of,
    terms_of,
)
from lvproof.kernel.algebra.ring import Generator
from lvproof.kernel.formulas import ANY_SIGN, RELATION, Atom, Signs
from lvproof.kernel.functions import PI, Cos, Exp, Ln, Modulus, Power, RealRoot, Sin, product


def number(value: Rational) -> Expr:
    return sympy.Rational(int(value.p), int(value.q))


def _sign(branch: Branch, poly: Poly) -> Signs:
    """A branch forgets the sign of a generator that it eliminates, but knows that of its value."""
    signs = branch.sign(poly)
    for index, value in branch.solved:
        if signs == ANY_SIGN and index in generators_of(poly) and value.bottom.is_one():
            poly = evaluate(coefficients(poly, index), value).top
            signs = branch.sign(poly)
    return signs


def show_generator(branch: Branch, generator: Generator) -> Expr:
    if generator.kind == "symbol":
        return sympy.Symbol(generator.name)
    if generator.kind == "pi":
        return PI
    if generator.kind == "algebraic":
        return RealRoot(*map(number, generator.interval + generator.minimal))
    if generator.kind in ("log", "root"):
        base, signs = show(branch, generator.argument.top), _sign(branch, generator.argument.top)
        size = base if signs <= NONNEGATIVE else -base if signs <= NONPOSITIVE else Modulus(base)
        return (
            Ln(size) if generator.kind == "log" else Power(size, sympy.Rational(1, generator.order))
        )
    argument = show_ratio(branch, generator.argument) / generator.order
    if generator.kind != "exp":
        return Sin(argument) if generator.kind == "sin" else Cos(argument)
    logs = [part for part in sympy.Mul.make_args(argument) if isinstance(part, Ln)]
    return Power(logs[0].args[0], argument / logs[0]) if logs else Exp(argument)


def show(branch: Branch, poly: Poly) -> Expr:
    shown = {i: show_generator(branch, branch.ring.generators[i]) for i in generators_of(poly)}
    return sympy.Add(
        *(
            product([number(coefficient), *(shown[index] ** power for index, power in monomial)])
            for coefficient, monomial in terms_of(poly)
        )
    )


def show_powers(branch: Branch, coefficient: Expr, powers: Iterable[tuple[Poly, int]]) -> Expr:
    whole = sympy.Mul(*(show(branch, base) ** power for base, power in powers))
    if whole.is_Add and abs(coefficient) != 1:
        # Sympy would multiply the bracket out.
        return sympy.Mul(coefficient, whole, evaluate=False)
    return coefficient * whole


def show_ratio(branch: Branch, value: Ratio) -> Expr:
    """A quotient in factors, each turned to be positive where its sign is known."""
    content, powers = branch.ring.factor_ratio(value)
    turned = []
    for factor, power in powers:
        flip = not factor.is_generator and branch.known(factor) in (NEGATIVE, NONPOSITIVE)
        turned.append((-factor.poly if flip else factor.poly, power))
        content = -content if flip and power % 2 else content
    return product([number(content), *(show(branch, base) ** power for base, power in turned)])


def show_literal(branch: Branch, literal: Literal) -> Atom:
    whole = sympy.Mul(*(show(branch, factor.poly) ** power for factor, power in literal.powers))
    if len(literal.powers) == 1 and whole.is_Add:
        # Read as "these terms exceed those", with no minus signs.
        below = [term for term in whole.args if term.could_extract_minus_sign()]
        left, right = whole - sympy.Add(*below), -sympy.Add(*below)
        if not left.free_symbols:
            return Atom(right, RELATION[multiply(literal.signs, NEGATIVE)], left)
        return Atom(left, RELATION[literal.signs], right)
    return Atom(whole, RELATION[literal.signs], sympy.S.Zero)
