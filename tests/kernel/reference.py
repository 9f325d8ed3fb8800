"""Random texts, and their meaning at a point, worked out with none of the kernel's algebra."""

import operator
from fractions import Fraction
from random import Random

import mpmath

from lvproof.kernel import terms

mp = mpmath.mp.clone()
mp.dps = 150
# The values are small and simple, so a number is zero or far from it.
NOISE, SIGNAL = mp.mpf(10) ** -100, mp.mpf(10) ** -15
STEP = mp.mpf(10) ** -50

Point = dict[str, Fraction]
VALUES = [Fraction(text) for text in ("0", "0", "1", "1", "-1", "-1", "2", "-2", "1/2", "3")]
RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
LEAVES = ["x", "x", "x", "y", "y", "a", "1", "2", "(x - 1)", "(x + y)", "(-x)", "(x*y)", "pi"]
FORMS = [
    *("({} + {})", "({} - {})", "({}*{})", "({}/{})") * 3,
    *("ln({})", "exp({})", "sqrt({})", "abs({})") * 2,
    *("sin({})", "cos({})", "tan({})", "tanh({})", "(-{})", "({}^2)", "({}^3)", "({}^0)"),
    *("({}^(-1))", "({}^(1/3))", "({}^(3/2))", "({}^(-1/2))", "({}^a)", "({}^(y - 1))"),
    *("({0}/{0})", "({0} - {0})", "sqrt({}^2)", "exp(ln({})/2)", "ln({}^2)"),
]
DERIVATIVES = ["diff({}, x)", "diff({}, a)", "dt({})"]


class NoValue(Exception):  # noqa: N818
    """The term is undefined at the point."""


class Unclear(Exception):  # noqa: N818
    """This arithmetic cannot tell."""


def random_point(random: Random) -> Point:
    return {name: random.choice(VALUES) for name in "axy"}


def random_term(random: Random, depth: int) -> str:
    if depth == 0 or random.random() < 0.15:
        return random.choice(LEAVES)
    return random.choice(FORMS).format(*(random_term(random, depth - 1) for _ in range(2)))


def random_comparison(random: Random, depth: int) -> str:
    left, right = random_term(random, depth), random_term(random, random.randrange(depth))
    return f"{left} {random.choice(list(RELATIONS))} {right}"


def random_condition(random: Random, depth: int) -> str:
    form = random.choice(["{}", "{}", "not {}", "{} or {}", "{} and not {}", "{} -> {}"])
    return form.format(*(f"({random_comparison(random, depth)})" for _ in range(2)))


def number(value: Fraction) -> mpmath.mpf:
    return mp.mpf(value.numerator) / value.denominator


def sign(value: mpmath.mpf) -> int:
    if NOISE < abs(value) < SIGNAL:
        raise Unclear
    return 0 if abs(value) <= NOISE else int(mp.sign(value))


def _need(value: mpmath.mpf, relation: str) -> mpmath.mpf:
    if not RELATIONS[relation](sign(value), 0):
        raise NoValue
    return value if sign(value) else mp.zero


def _power(term: terms.Binary, base: mpmath.mpf, exponent: mpmath.mpf) -> mpmath.mpf:
    if "Name" in repr(term.right):
        return _need(base, ">") ** exponent
    if mp.isint(exponent):
        return (_need(base, "!=") if exponent < 0 else base) ** int(exponent)
    return _need(base, ">=" if exponent > 0 else ">") ** exponent


def _call(function: str, operand: mpmath.mpf) -> mpmath.mpf:
    if function in ("ln", "sqrt"):
        operand = _need(operand, ">" if function == "ln" else ">=")
    if function == "tan":
        _need(mp.cos(operand), "!=")
    return abs(operand) if function == "abs" else getattr(mp, function)(operand)


def _slope(term: terms.Term, point: dict[str, mpmath.mpf], name: str) -> mpmath.mpf:
    middle = value_of(term, point)
    try:
        left, right = (value_of(term, point | {name: point[name] + h}) for h in (-STEP, STEP))
    except NoValue:
        raise Unclear from None
    slope = (right - left) / (2 * STEP)
    if abs(right + left - 2 * middle) > STEP * SIGNAL**2:
        raise Unclear
    return mp.zero if abs(slope) < SIGNAL**5 else slope


def value_of(term: terms.Term, point: dict[str, mpmath.mpf]) -> mpmath.mpf:
    """`dt` is along x' = y, y' = a - x."""
    match term:
        case terms.Number(value):
            return number(value)
        case terms.Name(name):
            return point[name]
        case terms.Constant():
            return +mp.pi
        case terms.Negative(operand):
            return -value_of(operand, point)
        case terms.Partial(operand, name):
            return _slope(operand, point, name)
        case terms.Rate(operand):
            across, up = _slope(operand, point, "x"), _slope(operand, point, "y")
            return across * point["y"] + up * (point["a"] - point["x"])
        case terms.Call(function, operand):
            result = _call(function, value_of(operand, point))
        case terms.Binary(symbol, left, right):
            first, second = value_of(left, point), value_of(right, point)
            if symbol == "^":
                result = _power(term, first, second)
            elif symbol == "/":
                result = first / _need(second, "!=")
            else:
                result = {"+": first + second, "-": first - second, "*": first * second}[symbol]
    if abs(result) > 1000:
        raise Unclear
    return result


def truth_of(condition: terms.Condition, point: Point) -> bool:
    match condition:
        case terms.Negation(operand):
            return not truth_of(operand, point)
        case terms.Conjunction(parts):
            return all(truth_of(part, point) for part in parts)
        case terms.Disjunction(parts):
            return any(truth_of(part, point) for part in parts)
        case terms.Implication(premise, conclusion):
            return not truth_of(premise, point) or truth_of(conclusion, point)
    numbers = {name: number(value) for name, value in point.items()}
    try:
        left, right = (value_of(side, numbers) for side in condition.terms)
    except NoValue:
        return False
    return RELATIONS[condition.relations[0]](sign(left - right), 0)
