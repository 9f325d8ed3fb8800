"""The kernel's expressions, with the author's abbreviations and order of factors put back."""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from sympy import Expr, S, Symbol

from lvproof.kernel.derivation import Derivative, Dot, Equalities, Math
from lvproof.kernel.formulas import And, Atom, Or
from lvproof.kernel.functions import PI, Exp, Power, RealRoot, power
from lvproof.kernel.terms import Relation, Term
from lvproof.language.symbolic import FUNCTIONS
from lvproof.report.notation import boxes
from lvproof.report.notation.boxes import Applied, Box, Glyphs, Level, Quotient, Row
from lvproof.report.notation.names import Names
from lvproof.report.notation.vocabulary import Vocabulary
from lvproof.report.notation.written import written, written_comparison

_CONSTANTS = {
    PI: boxes.CONSTANTS["pi"],
    Exp(S.One): boxes.EULER,
    S.ImaginaryUnit: boxes.CONSTANTS["i"],
    S.Infinity: boxes.INFINITY,
    S.NegativeInfinity: boxes.negative(boxes.INFINITY),
}
_EIGENVALUE = Symbol("λ")
_MIRRORED: dict[Relation, Relation] = {
    "<": ">",
    "<=": ">=",
    ">": "<",
    ">=": "<=",
    "=": "=",
    "!=": "!=",
}


class AlongFlow(sympy.Function):  # type: ignore[misc]
    """The derivative of its argument along the flow, as a side of a comparison."""


class Notation:
    """Writes the mathematics of one block. Every formula keeps its value."""

    def __init__(self, names: Names, variables: Sequence[str], vocabulary: Vocabulary) -> None:
        self.names, self.vocabulary = names, vocabulary
        self._places = {Symbol(name): place for place, name in enumerate(variables)}
        found = vocabulary.abbreviations
        self._largest_first = sorted(found, key=lambda value: -sympy.count_ops(value))
        self._boxes: dict[Expr, Box] = {}

    def math(self, item: Math) -> Box:
        if isinstance(item, Atom):
            return self._comparison(item)
        if isinstance(item, And | Or):
            joint = r"\land" if isinstance(item, And) else r"\lor"
            parts = [boxes.Fenced(self.math(part)) for part in item.parts]
            return boxes.chain(parts, [joint] * (len(parts) - 1))
        if isinstance(item, Derivative):
            operand = self.expression(item.operand)
            nabla = Glyphs(r"\nabla", 0.85)
            return Applied(nabla, operand, loose=True) if item.gradient else boxes.rate(operand)
        if isinstance(item, Dot):
            left, right = (
                boxes.at_least(self.math(v), Level.ATOM) for v in (item.left, item.right)
            )
            return Row(Level.PRODUCT, (("", left), (r"\cdot", right)))
        if isinstance(item, Equalities):
            sides = [self.math(side) for side in item.sides]
            distinct = list(dict.fromkeys(sides))
            if len(distinct) == 1 and all(isinstance(side, Expr) for side in item.sides):
                return boxes.equation(*map(self._spelled_out, item.sides))
            return boxes.equation(*distinct)
        if isinstance(item, tuple):
            return boxes.point([self.expression(part) for part in item])
        if isinstance(item, sympy.MatrixBase):
            return boxes.Grid(tuple(tuple(map(self.expression, row)) for row in item.tolist()))
        return self.expression(sympy.sympify(item, strict=True))

    def _comparison(self, atom: Atom) -> Box:
        mirrored = Atom(atom.right, _MIRRORED[atom.relation], atom.left)
        stated = self.vocabulary.comparisons
        # An equation's sides stay where they are, since the left may be what is substituted for.
        found = stated.get(atom) or (None if atom.left.is_Symbol else stated.get(mirrored))
        if found is not None:
            return written_comparison(found, self.names)
        left, right = self.expression(atom.left), self.expression(atom.right)
        if left == right:
            left, right = self._spelled_out(atom.left), self._spelled_out(atom.right)
        return boxes.chain([left, right], [atom.relation])

    def expression(self, value: Expr) -> Box:
        if value not in self._boxes:
            self._boxes[value] = self._shortest(value)
        return self._boxes[value]

    def _shortest(self, value: Expr) -> Box:
        known = self.vocabulary
        if value in known.abbreviations:
            return self._written(known.abbreviations[value])
        if not value.is_Atom and -value in known.abbreviations:
            return boxes.negative(self._written(known.abbreviations[-value]))
        own = self._spelled_out(value)
        if value in known.phrases:
            return min(self._written(known.phrases[value]), own, key=boxes.size)
        return own

    def _written(self, term: Term) -> Box:
        return written(term, self.names)

    def _spelled_out(self, value: Expr) -> Box:
        if value.is_Symbol:
            return self.names.derived(value.name)
        if value in _CONSTANTS:
            return _CONSTANTS[value]
        if value.is_Add:
            return self._sum(value)
        if value.is_Rational or value.is_Mul or _is_divisor(value):
            return self._quotient(value)
        if isinstance(value, sympy.Pow | Power):
            return self._power(*value.args)
        if isinstance(value, AlongFlow):
            return boxes.rate(self.expression(value.args[0]))
        if isinstance(value, RealRoot):
            return self._real_root(*value.args)
        if value.func in FUNCTIONS:
            return boxes.call(FUNCTIONS[value.func], self.expression(value.args[0]))
        if value.is_Function:
            head = Glyphs(rf"\mathrm{{{value.func.__name__}}}", 0.6 * len(value.func.__name__))
            return Applied(head, boxes.listed(map(self.expression, value.args)))
        return boxes.number(str(value)) if value.is_Float else boxes.words("undefined")

    def _real_root(self, low: Expr, high: Expr, *coefficients: Expr) -> Box:
        unknown = Symbol("t")
        polynomial = sympy.Add(*(c * unknown**n for n, c in enumerate(coefficients)))
        parts = self._sum(polynomial), self.expression(low), self.expression(high)
        return Applied(Glyphs(r"\mathrm{root}", 1.9), boxes.listed(parts))

    def _sum(self, value: Expr) -> Box:
        rest = list(sympy.Add.make_args(value))
        parts: list[Box] = []
        for body in self._largest_first:
            for sign in (1, -1) if body.is_Add and body != value else ():
                wanted = [sign * term for term in body.args]
                if all(term in rest for term in wanted):
                    rest = _without(rest, wanted)
                    parts.append(self.expression(sign * body))
        parts += map(self.expression, self._in_order(rest))
        # `a - b` reads better than `-b + a`.
        first = next((n for n, part in enumerate(parts) if not boxes.split_sign(part)[0]), 0)
        return boxes.total([parts.pop(first), *parts])

    def _in_order(self, terms: list[Expr]) -> list[Expr]:
        """As sympy has them, but by falling powers of λ in a characteristic polynomial."""
        ordered: list[Expr] = sympy.Add(*terms, evaluate=False).as_ordered_terms() if terms else []
        if not self._is_unknown(_EIGENVALUE):
            return ordered
        return sorted(ordered, key=lambda term: -int(_degree(term, _EIGENVALUE)))

    def _quotient(self, value: Expr) -> Box:
        factors = _flat_factors(value)
        coefficient = sympy.Mul(*(factor for factor in factors if factor.is_Rational))
        rest = [factor for factor in factors if not factor.is_Rational]
        named: list[Expr] = []
        for body in self._largest_first:
            scale, wanted = body.as_coeff_mul()
            if len(wanted) > 1 and body != value and all(factor in rest for factor in wanted):
                rest, coefficient = _without(rest, wanted), coefficient / scale
                named.append(body)
        turned = next(filter(_has_both_signs, rest), None)
        if coefficient < 0 and turned is not None and turned not in self.vocabulary.phrases:
            rest, coefficient = [*_without(rest, [turned]), -turned], -coefficient
        above = self._factors([factor for factor in rest if not _is_divisor(factor)], named)
        below = self._factors([power(f.args[0], -f.args[1]) for f in rest if _is_divisor(f)], [])
        if abs(coefficient.p) != 1:
            above.insert(0, boxes.number(str(abs(coefficient.p))))
        if coefficient.q != 1:
            below.insert(0, boxes.number(str(coefficient.q)))
        size = (
            Quotient(boxes.product(above), boxes.product(below)) if below else boxes.product(above)
        )
        return boxes.negative(size) if coefficient < 0 else size

    def _factors(self, factors: list[Expr], named: list[Expr]) -> list[Box]:
        """Numbers, parameters, abbreviations, state variables, brackets and then functions."""
        ordered = sorted(factors, key=self._factor_order)
        constant = [factor for factor in ordered if self._factor_order(factor)[0] <= 2]
        phrase = self.vocabulary.phrases.get(sympy.Mul(*constant)) if len(constant) > 1 else None
        leading = [self.expression(factor) for factor in constant]
        if phrase is not None and boxes.size(self._written(phrase)) <= sum(
            map(boxes.size, leading)
        ):
            leading = [self._written(phrase)]
        named = sorted(named, key=lambda body: not body.free_symbols.isdisjoint(self._places))
        return [*leading, *map(self.expression, (*named, *ordered[len(constant) :]))]

    def _factor_order(self, factor: Expr) -> tuple[int, int, object]:
        base = factor.args[0] if isinstance(factor, sympy.Pow | Power) else factor
        if factor is S.ImaginaryUnit:
            rank = 0
        elif not factor.free_symbols and base.is_Atom:
            rank = 1
        elif base.is_Symbol:
            rank = 3 if base in self._places or self._is_unknown(base) else 2
        else:
            rank = 5 if base.is_Function else 4
        return rank, self._places.get(base, 0), base.sort_key()

    def _is_unknown(self, symbol: Expr) -> bool:
        """Whether it is the variable of a characteristic polynomial."""
        return bool(symbol == _EIGENVALUE) and symbol.name not in self.names.declared

    def _power(self, base: Expr, exponent: Expr) -> Box:
        if exponent == S.Half:
            return boxes.Root(self.expression(base))
        return boxes.power(self.expression(base), self.expression(exponent))


def _flat_factors(value: Expr) -> list[Expr]:
    return [f for part in value.args for f in _flat_factors(part)] if value.is_Mul else [value]


def _is_divisor(value: Expr) -> bool:
    is_power = isinstance(value, sympy.Pow | Power)
    return is_power and bool(value.args[1].is_Rational and value.args[1] < 0)


def _has_both_signs(value: Expr) -> bool:
    return bool(value.is_Add) and any(term.as_coeff_Mul()[0] < 0 for term in value.args)


def _degree(term: Expr, unknown: Symbol) -> Expr:
    exponent = term.as_powers_dict().get(unknown, S.Zero)
    return sympy.Integer(exponent) if sympy.sympify(exponent).is_Integer else S.Zero


def _without(items: list[Expr], unwanted: Sequence[Expr]) -> list[Expr]:
    rest = list(items)
    for item in unwanted:
        rest.remove(item)
    return rest
