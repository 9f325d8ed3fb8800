"""Elementary functions of ring elements, in a normal form that makes their laws identities.

Every result is right wherever the hazards of the argument are non-zero, and for a logarithm or a
negative power the argument too. Working with |p| makes the laws hold whatever the sign of p.
"""

from __future__ import annotations

from collections.abc import Iterator

from flint import arb, ctx, fmpq, fmpz, fmpz_poly
from sympy import Expr

from lvproof.kernel.algebra.ratio import (
    MAX_DEGREE,
    Monomial,
    Poly,
    Ratio,
    Rational,
    as_number,
    spell_number,
    terms_of,
)
from lvproof.kernel.algebra.ring import Generator, Kind, Ring
from lvproof.kernel.balls import PRECISIONS
from lvproof.kernel.errors import Rejected, Undefined
from lvproof.kernel.functions import (
    MAX_FACTORED_BITS,
    PI,
    Cos,
    Exp,
    Ln,
    Modulus,
    Pi,
    Power,
    RealRoot,
    Sin,
    product,
)

# Larger multiples of an angle or an exponent get a generator of their own.
MAX_MULTIPLE = 24
# A derivative multiplies exponentials together, and must still be seen to be made of them.
MAX_EXPONENT = 4 * MAX_MULTIPLE
# The cosine of a smaller part of a turn is known only by its enclosure.
MAX_PARTS_OF_A_TURN = 120
COSINE_GRID = 2**20


def translate(ring: Ring, expression: Expr, memo: dict[Expr, Ratio]) -> Ratio:
    """The value of an expression, wherever it is defined. Its hazards are non-zero there."""
    if expression not in memo:
        memo[expression] = _translate(ring, expression, memo)
    return memo[expression]


def _translate(ring: Ring, expression: Expr, memo: dict[Expr, Ratio]) -> Ratio:
    if expression.is_Symbol:
        return _value(ring, ring.symbol(expression.name))
    if expression.is_Rational:
        return ring.number(fmpq(expression.p, expression.q))
    if isinstance(expression, Pi):
        return pi(ring)
    if isinstance(expression, RealRoot):
        if len(expression.args) < 4 or not all(part.is_Rational for part in expression.args):
            raise Rejected("a root needs rational bounds and coefficients")
        return _algebraic(ring, *(fmpq(part.p, part.q) for part in expression.args))
    if expression.is_Mul or expression.is_Pow:
        expression = product([expression])
        if not (expression.is_Mul or expression.is_Pow):
            return translate(ring, expression, memo)
    parts = [translate(ring, argument, memo) for argument in expression.args]
    if expression.is_Add or expression.is_Mul:
        total = parts[0]
        for part in parts[1:]:
            total = total + part if expression.is_Add else total * part
        return total
    if expression.is_Pow and expression.exp.is_Integer:
        return parts[0] ** int(expression.exp)
    if isinstance(expression, Power):
        if (exponent := expression.args[1]).is_Rational:
            return modulus_power(ring, parts[0], fmpq(exponent.p, exponent.q))
        return exponential(ring, parts[1] * logarithm(ring, parts[0]))
    if isinstance(expression, Exp):
        return exponential(ring, parts[0])
    if isinstance(expression, Ln):
        return logarithm(ring, parts[0])
    if isinstance(expression, Modulus):
        return modulus_power(ring, parts[0], fmpq(1))
    if isinstance(expression, Sin | Cos):
        cosine, sine = circular(ring, parts[0])
        return sine if isinstance(expression, Sin) else cosine
    raise Rejected("an expression is not made of the kernel's functions")


def _value(ring: Ring, generator: Generator) -> Ratio:
    return Ratio(ring.poly(generator.index))


def pi(ring: Ring) -> Ratio:
    return _value(ring, ring.generator("(pi)", "pi", Ratio(ring.zero)))


def _algebraic(ring: Ring, low: Rational, high: Rational, *minimal: Rational) -> Ratio:
    name = f"root({', '.join(map(spell_number, (low, high, *minimal)))})"
    return _value(
        ring, ring.generator(name, "algebraic", Ratio(ring.zero), 1, minimal, (low, high))
    )


def _pieces(ring: Ring, value: Ratio) -> list[tuple[Poly, int]]:
    """Polynomials and powers whose product is ±value: primes, then irreducible factors."""
    content, powers = ring.factor_ratio(value)
    found: list[tuple[Poly, int]] = []
    for whole, side in ((abs(content.p), 1), (content.q, -1)):
        small = whole.bit_length() <= MAX_FACTORED_BITS
        primes = fmpz(whole).factor() if small else [(whole, 1)]
        found += [(ring.one * prime, side * int(power)) for prime, power in primes]
    return found + [(factor.poly, power) for factor, power in powers]


def _as_generator(ring: Ring, poly: Poly) -> Generator | None:
    if len(poly) == 1 and poly.total_degree() == 1 and poly.leading_coefficient() == 1:
        return ring.generators[terms_of(poly)[0][1][0][0]]
    return None


def logarithm(ring: Ring, value: Ratio) -> Ratio:
    """ln|value|."""
    if value.top.is_zero():
        raise Undefined("the logarithm of zero")
    total = ring.number(0)
    for piece, power in _pieces(ring, value):
        inner = _as_generator(ring, piece)
        if inner and inner.kind == "exp":
            part = inner.argument.scaled(fmpq(1, inner.order))
        elif inner and inner.kind == "root":
            part = logarithm(ring, inner.argument).scaled(fmpq(1, inner.order))
        else:
            name = f"ln|{ring.spell(piece, up_to_sign=True)}|"
            part = _value(ring, ring.generator(name, "log", Ratio(piece)))
        total = total + part.scaled(power)
    return total


def modulus_power(ring: Ring, value: Ratio, exponent: Rational) -> Ratio:
    """|value|^exponent, for a rational exponent other than zero."""
    if value.top.is_zero():
        return value ** (1 if exponent > 0 else -1)
    total = ring.number(1)
    for piece, power in _pieces(ring, value):
        share, inner = exponent * power, _as_generator(ring, piece)
        if share.q == 1 and (share.p % 2 == 0 or piece.is_constant()):
            part = Ratio(piece) ** int(share.p)
        elif inner and inner.kind == "exp":
            part = exponential(ring, inner.argument.scaled(share / inner.order))
        elif inner and inner.kind == "root":
            part = modulus_power(ring, inner.argument, share / inner.order)
        else:
            name = f"|{ring.spell(piece, up_to_sign=True)}|^(1/{share.q})"
            root = ring.generator(name, "root", Ratio(piece), int(share.q))
            part = _value(ring, root) ** int(share.p)
        total = total * part
    return total


def _summands(ring: Ring, value: Ratio) -> Iterator[tuple[Rational, Monomial, Poly]]:
    """`value` as a sum of terms coefficient · monomial / divisor, its whole part split off."""
    whole, rest = divmod(value.top, value.bottom)
    for part, divisor in ((whole, ring.one), (rest, value.bottom)):
        for coefficient, monomial in terms_of(part):
            yield coefficient, monomial, divisor


def _function(ring: Ring, kind: Kind, argument: Ratio, order: int = 1) -> Ratio:
    name = f"{kind}(({ring.spell(argument.top)})/({ring.spell(argument.bottom * order)}))"
    if kind == "exp" and order > 1:
        name += f"[{order}]"
    return _value(ring, ring.generator(name, kind, argument, order))


def exponential(ring: Ring, value: Ratio) -> Ratio:
    total = ring.number(1)
    for coefficient, monomial, divisor in _summands(ring, value):
        unit = Ratio(ring.monomial(monomial), divisor)
        inner = _as_generator(ring, unit.top) if unit.bottom.is_one() else None
        if inner and inner.kind == "log":
            part = modulus_power(ring, inner.argument, coefficient)
        elif abs(coefficient.p) <= MAX_EXPONENT and coefficient.q <= MAX_DEGREE:
            part = _function(ring, "exp", unit, int(coefficient.q)) ** int(coefficient.p)
        else:
            sign = 1 if coefficient > 0 else -1
            part = _function(ring, "exp", unit.scaled(abs(coefficient))) ** sign
        total = total * part
    return total


def _cosine(ring: Ring, half_turns: Rational) -> Ratio:
    """cos(π·half_turns), which is algebraic."""
    known = Cos(as_number(half_turns) * PI)
    if not isinstance(known, Cos):
        return translate(ring, known, {})
    # FLINT's polynomial has the root 2·cos(2π/n), and with it every 2·cos(2πk/n) in lowest terms.
    doubled = fmpz_poly.cos_minpoly(int((half_turns / 2).q))
    with ctx.workprec(PRECISIONS[0]):
        low = (arb.cos_pi_fmpq(half_turns) * COSINE_GRID).floor().unique_fmpz()
    minimal = (fmpq(part * 2**degree) for degree, part in enumerate(doubled.coeffs()))
    return _algebraic(ring, fmpq(low, COSINE_GRID), fmpq(low + 1, COSINE_GRID), *minimal)


def circular(ring: Ring, angle: Ratio) -> tuple[Ratio, Ratio]:
    """The cosine and the sine, by the addition formulas."""
    cosine, sine = ring.number(1), ring.number(0)
    for coefficient, monomial, divisor in _summands(ring, angle):
        unit = Ratio(ring.monomial(monomial), divisor)
        inner = _as_generator(ring, unit.top) if unit.bottom.is_one() else None
        if inner and inner.kind == "pi" and (2 * coefficient).q == 1:
            turns, step = int((2 * coefficient).p) % 4, (ring.number(0), ring.number(1))
        elif inner and inner.kind == "pi" and coefficient.q <= MAX_PARTS_OF_A_TURN // 2:
            turns = 1
            step = _cosine(ring, coefficient), _cosine(ring, fmpq(1, 2) - coefficient)
        else:
            few = monomial and abs(coefficient.p) <= MAX_MULTIPLE
            turns = abs(int(coefficient.p)) if few else 1
            unit = unit.scaled(abs(coefficient) / turns)
            sign = 1 if coefficient > 0 else -1
            step = _function(ring, "cos", unit), _function(ring, "sin", unit).scaled(sign)
        for _ in range(turns):
            cosine, sine = cosine * step[0] - sine * step[1], sine * step[0] + cosine * step[1]
    return cosine, sine


def reapply(ring: Ring, generator: Generator, argument: Ratio) -> Ratio:
    """The generator's function at another argument."""
    if generator.kind == "log":
        return logarithm(ring, argument)
    if generator.kind == "root":
        return modulus_power(ring, argument, fmpq(1, generator.order))
    if generator.kind == "exp":
        return exponential(ring, argument.scaled(fmpq(1, generator.order)))
    cosine, sine = circular(ring, argument)
    return sine if generator.kind == "sin" else cosine
