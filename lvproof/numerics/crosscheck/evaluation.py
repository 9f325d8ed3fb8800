"""The values of terms at one point, from the text as written and with numerical derivatives."""

from __future__ import annotations

from collections.abc import Mapping

from mpmath import iv

from lvproof.kernel.claims import Model
from lvproof.kernel.terms import (
    Abbreviation,
    Binary,
    Call,
    Constant,
    FunctionName,
    Name,
    Negative,
    Number,
    Partial,
    Rate,
    Term,
)
from lvproof.numerics.crosscheck.intervals import (
    Interval,
    Unclear,
    Undefined,
    accuracy,
    accuracy_of,
    binary_magnitude,
    clear_sign,
    enclose,
    is_complex,
    power_of_two,
    size,
    widen,
    width,
)
from lvproof.numerics.crosscheck.structure import (
    derivative_depth,
    is_literal_fraction,
    names_in,
    rational_value,
)

# Past this, exp and sin would need more digits than there is time for.
_LARGEST_ARGUMENT = 2**40


class Site:
    """Values for the names. A site is used at the one accuracy at which it was made.

    `spread` is the largest |log₂| of any value met so far. `kinked` says that a root or an
    absolute value was taken at zero, where it has no derivative.
    """

    def __init__(self, model: Model, values: Mapping[str, Interval]) -> None:
        self.model = model
        self.values = values
        self.spread = 0
        self.kinked = False
        self._known: dict[int, tuple[Term, Interval]] = {}
        self._neighbours: dict[str | None, tuple[Site, Site]] = {}
        self._finer: Site | None = None

    def extended(self, values: Mapping[str, Interval]) -> Site:
        site = Site(self.model, {**self.values, **values})
        site.spread = self.spread
        return site

    def at(self, point: tuple[Term, ...]) -> Site:
        """This site with the state moved to `point`."""
        # Derivatives at the new site need coordinates that are finer than their step.
        with accuracy_of(accuracy() * 2 << derivative_depth(self.model.rates)):
            fine = Site(self.model, self.values)
            coordinates = [fine.real(fine.value(term)) for term in point]
        site = self.extended(dict(zip(self.model.variables, coordinates, strict=True)))
        site.spread = max(site.spread, fine.spread)
        return site

    @property
    def is_moderate(self) -> bool:
        """No value was so large or small that rounding could have swallowed another."""
        return self.spread <= accuracy() // 4

    def sign(self, value: Interval) -> int:
        """The sign of a real value. Zero is a judgement: a narrow interval, moderately reached."""
        value = self.real(value)
        sign = clear_sign(value)
        if sign == 0 and (error := width(value)):
            narrow = error < power_of_two(-accuracy() // 2)
            if not (narrow and self.is_moderate):
                raise Unclear
        return sign

    def is_zero(self, value: Interval) -> bool:
        parts = (value.real, value.imag) if is_complex(value) else (value,)
        return not any(map(clear_sign, parts)) and not any(map(self.sign, parts))

    def real(self, value: Interval) -> Interval:
        if not is_complex(value):
            return value
        if self.sign(value.imag):
            raise Undefined
        return value.real

    def field(self) -> list[Interval]:
        return [self.value(rate) for rate in self.model.rates]

    def value(self, term: Term) -> Interval:
        """Raises `Undefined` or `Unclear` where there is no value to give."""
        if id(term) not in self._known:
            value = self._compute(term)
            if not is_complex(value):
                self.spread = max(self.spread, binary_magnitude(value))
            # Holding the term keeps its id from being given to another.
            self._known[id(term)] = term, value
        return self._known[id(term)][1]

    def _compute(self, term: Term) -> Interval:
        match term:
            case Name(name):
                if name not in self.values:
                    raise Unclear
                return self.values[name]
            case Binary("^", base, exponent):
                return self._power(base, exponent)
            case Binary(operator, left, right):
                a, b = self.value(left), self.value(right)
                if operator == "/":
                    return self._quotient(a, b)
                return a * b if operator == "*" else a + b if operator == "+" else a - b
            case Number(number):
                return enclose(number)
            case Negative(operand):
                return -self.value(operand)
            case Abbreviation(body=body):
                return self.value(body)
            case Constant(name):
                return iv.mpc(0, 1) if name == "i" else iv.mpf(iv.pi if name == "pi" else iv.e)
            case Call(function, operand):
                return self._call(function, self.value(operand))
            case Rate(operand):
                return self._derivative(operand, None)
            case Partial(operand, variable):
                return self._derivative(operand, variable)

    def _quotient(self, top: Interval, bottom: Interval) -> Interval:
        if self.is_zero(bottom):
            raise Undefined
        return top / bottom

    def _power(self, base_term: Term, exponent_term: Term) -> Interval:
        base, exponent = self.value(base_term), self.value(exponent_term)
        exact = rational_value(exponent_term)
        if exact is not None and exact.denominator == 1:
            power = base ** abs(exact.numerator) if exact else iv.mpf(1)
            return power if exact >= 0 else self._quotient(iv.mpf(1), power)
        if is_literal_fraction(exponent_term) and self.sign(base) == 0:
            self.kinked = True
            return iv.mpf(0)
        if self.sign(base) <= 0 and not names_in(exponent_term, self.model):
            # Numbers cannot tell whether a constant exponent such as sqrt(4) is an integer.
            surely_fractional = clear_sign(iv.sin(iv.pi * self.real(exponent)))
            raise Undefined if surely_fractional else Unclear
        return self._exp(exponent * self._call("ln", base))

    def _exp(self, operand: Interval) -> Interval:
        if size(operand) > _LARGEST_ARGUMENT:
            raise Unclear
        return iv.exp(operand)

    def _call(self, function: FunctionName, operand: Interval) -> Interval:
        match function:
            case "exp":
                return self._exp(operand)
            case "ln":
                if self.sign(operand) <= 0:
                    raise Undefined
                return iv.ln(self.real(operand))
            case "sqrt" | "abs" if self.is_zero(operand):
                self.kinked = True
                return iv.mpf(0)
            case "sqrt":
                if self.sign(operand) < 0:
                    raise Undefined
                return iv.sqrt(self.real(operand))
            case "abs":
                return abs(operand)
            case "sin" | "cos" | "tan":
                if size(operand) > _LARGEST_ARGUMENT:
                    raise Unclear
                if function == "tan":
                    return self._quotient(iv.sin(operand), iv.cos(operand))
                return iv.sin(operand) if function == "sin" else iv.cos(operand)
            case "sinh" | "cosh" | "tanh":
                up, down = self._exp(operand), self._exp(-operand)
                if not is_complex(up):
                    self.spread = max(self.spread, 2 * binary_magnitude(up))
                if function == "tanh":
                    return self._quotient(up - down, up + down)
                return (up - down if function == "sinh" else up + down) / 2

    def _derivative(self, operand: Term, variable: str | None) -> Interval:
        """A central difference along `variable`, or with None along the flow."""
        bits = accuracy()
        step = power_of_two(-bits)
        with accuracy_of(2 * bits):
            centre = self._finer = self._finer or Site(self.model, self.values)
            direction = {variable: iv.mpf(1)} if variable else {}
            if variable is None:
                direction = dict(zip(self.model.variables, centre.field(), strict=True))
                self.kinked |= centre.kinked
            # A site of its own, so that only a kink in this operand counts.
            own = Site(self.model, self.values)
            here = own.value(operand)
            self.spread = max(self.spread, centre.spread, own.spread)
            if own.kinked or not direction.keys() <= self.values.keys():
                raise Unclear
            if variable not in self._neighbours:
                shift = {name: speed * step for name, speed in direction.items()}
                self._neighbours[variable] = self._moved(shift, 1), self._moved(shift, -1)
            try:
                ahead, behind = (site.value(operand) for site in self._neighbours[variable])
            except Undefined as error:
                raise Unclear from error
            # The one-sided slopes differ by more than the error, except at an inflection.
            error_bound = size(ahead - 2 * here + behind) / step + step
            return widen((ahead - behind) / (2 * step), error_bound)

    def _moved(self, shift: Mapping[str, Interval], sense: int) -> Site:
        moved = {name: self.values[name] + sense * by for name, by in shift.items()}
        return Site(self.model, {**self.values, **moved})
