"""Writes the kernel's expressions as terms, as the author would. Each keeps its value."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import count

import sympy
from sympy import Expr, S, Symbol

from lvproof.exposition.wording.vocabulary import Vocabulary
from lvproof.kernel import terms
from lvproof.kernel.formulas import TRUE, And, Atom, Formula, Or, at, symbols_in
from lvproof.kernel.functions import Power, RealRoot, power
from lvproof.kernel.terms import Abbreviation, Binary, Comparison, Condition, Name, Relation, Term
from lvproof.language.printing.symbolic import FUNCTIONS, printable_term
from lvproof.language.sentences import Coordinates, Math, Rows, Written
from lvproof.language.trees import long_sum, negated, split_sign

MIRRORED: dict[Relation, Relation] = {
    "<": ">",
    "<=": ">=",
    ">": "<",
    ">=": "<=",
    "=": "=",
    "!=": "!=",
}
ZERO = terms.Number(Fraction(0))


def equal(*sides: Term) -> Comparison:
    equals: Relation = "="
    return Comparison(sides, (equals,) * (len(sides) - 1))


def size(term: Term) -> int:
    """How many names and numbers it takes to write."""
    match term:
        case Binary(_, left, right):
            return size(left) + size(right)
        case terms.Negative(operand):
            return size(operand)
        case terms.Call(_, operand) | terms.Rate(operand) | terms.Partial(operand):
            return 1 + size(operand)
        case Abbreviation(_, arguments):
            return 1 + sum(map(size, arguments))
    return 1


class Notation:
    """A *stand-in* is a symbol for a name or a bracket, which keeps sympy from opening it."""

    def __init__(
        self, variables: Sequence[str], taken: Collection[str], vocabulary: Vocabulary
    ) -> None:
        self.vocabulary, self._taken = vocabulary, set(taken)
        self._places = {Symbol(name): place for place, name in enumerate(variables)}
        self._known = dict(vocabulary.abbreviations)
        self._stand_ins: dict[Term, Symbol] = {}
        self._shown: dict[Symbol, Term] = {}
        self._values: dict[Symbol, Expr] = {}
        self._insides: dict[Expr, Expr] = {}
        self._unknown: Symbol | None = None

    def stand_in(self, term: Term, value: Expr) -> Symbol:
        if term not in self._stand_ins:
            label = term.name if isinstance(term, Abbreviation) else "~"
            symbol = self._stand_ins[term] = Symbol(f"{label} {len(self._stand_ins):04}")
            self._shown[symbol], self._values[symbol] = term, self.value(value)
        return self._stand_ins[term]

    def bracket(self, expression: Expr) -> Expr:
        return self.enclosed(self.term(expression), expression) if expression.is_Add else expression

    def enclosed(self, term: Term, inside: Expr) -> Symbol:
        """A stand-in for a sum, which `opened` gives back."""
        symbol = self.stand_in(term, inside)
        if not isinstance(term, Abbreviation):
            self._insides[symbol] = inside
        return symbol

    def opened(self, expression: Expr) -> Expr:
        return self._insides.get(expression, expression)

    def is_name(self, expression: Expr) -> bool:
        return isinstance(self._shown.get(expression), Abbreviation)

    def value(self, expression: Expr) -> Expr:
        """Without stand-ins."""
        return at(
            expression, {s: self._values[s] for s in symbols_in(expression) if s in self._values}
        )

    def free_letter(self, letters: str) -> str:
        """The first that no name begins with, indices apart. It is taken from now on."""
        stems = {re.sub(r"[_\d]+$", "", name) for name in self._taken}
        spare = (f"{letters[0]}_{n}" for n in count(1))
        found = next((x for x in letters if x not in stems), None)
        found = found or next(
            name for name in spare if not {name, name.replace("_", "")} & self._taken
        )
        self._taken.add(found)
        return found

    def define(self, name: str, expression: Expr, shown: Term | None = None) -> Abbreviation:
        """A name that the proof brings in."""
        found = Abbreviation(name, (), shown or self.term(expression))
        if not (value := self.value(expression)).is_Atom:
            self._known[value] = found
        return found

    @property
    def named_values(self) -> list[Expr]:
        return list(self._known)

    def name_of(self, value: Expr) -> Term | None:
        return self._known.get(value)

    def unknown(self) -> Symbol:
        """The variable of a characteristic polynomial."""
        self._unknown = self._unknown or Symbol(
            self.free_letter("szwξ" if "lambda" in self._taken else "λszwξ")
        )
        return self._unknown

    def written(self, item: Math) -> Written:
        if isinstance(item, Atom | And | Or):
            return self.condition(item)
        if isinstance(item, tuple):
            return Coordinates(tuple(map(self.term, item)))
        if isinstance(item, sympy.MatrixBase):
            return self.rows(item.tolist())
        return self.term(item) if isinstance(item, Expr) else item

    def rows(self, matrix: Iterable[Iterable[Expr]]) -> Rows:
        return Rows(tuple(tuple(map(self.term, row)) for row in matrix))

    def condition(self, formula: Formula) -> Condition:
        if isinstance(formula, Atom):
            return self._comparison(formula)
        if not formula.parts:
            return Comparison((ZERO, ZERO), ("=" if formula == TRUE else "!=",))
        parts = tuple(map(self.condition, formula.parts))
        return terms.Conjunction(parts) if isinstance(formula, And) else terms.Disjunction(parts)

    def _comparison(self, atom: Atom) -> Comparison:
        stated = self.vocabulary.comparisons
        mirrored = Atom(atom.right, MIRRORED[atom.relation], atom.left)
        # An equation's sides stay where they are, since the left may be what is substituted for.
        if found := stated.get(atom) or (None if atom.left.is_Symbol else stated.get(mirrored)):
            return found
        left, right = self.term(atom.left), self.term(atom.right)
        if left == right:
            right = self.spelled_out(atom.right)
        return Comparison((left, right), (atom.relation,))

    def term(self, value: Expr) -> Term:
        if (name := self.name_of(value)) is not None:
            return name
        if not value.is_Atom and -value in self._known:
            return terms.Negative(self._known[-value])
        own: Term = self.spelled_out(value)
        phrase: Term | None = self.vocabulary.phrases.get(value)
        if phrase is None or size(phrase) + _opens_with_a_minus(phrase) > size(
            own
        ) + _opens_with_a_minus(own):
            return own
        return phrase

    def spelled_out(self, value: Expr) -> Term:
        if value.is_Symbol:
            return self._shown.get(value) or Name(value.name)
        if value.is_Add:
            return self._sum(value)
        if value.is_Rational or value.is_Mul or _is_divisor(value):
            return self._quotient(value)
        if isinstance(value, sympy.Pow | Power):
            base = self.term(value.args[0])
            is_root = value.args[1] == S.Half
            return (
                terms.Call("sqrt", base) if is_root else Binary("^", base, self.term(value.args[1]))
            )
        if isinstance(value, RealRoot):
            low, high, *coefficients = value.args
            powers = [
                split_sign(self.term(c * Symbol("t") ** n)) for n, c in enumerate(coefficients) if c
            ]
            parts = long_sum(powers[::-1]), self.term(low), self.term(high)
            return Abbreviation("root", parts, printable_term(value))
        if value.func in FUNCTIONS:
            return terms.Call(FUNCTIONS[value.func], self.term(value.args[0]))
        return printable_term(value)

    def _sum(self, value: Expr) -> Term:
        ordered = sorted(value.args, key=self._term_order)
        signed = [split_sign(self.term(term)) for term in ordered]
        # `a - b` reads better than `-b + a`.
        first = next((n for n, (sign, _) in enumerate(signed) if sign == "+"), 0)
        return long_sum([signed.pop(first), *signed])

    def _term_order(self, term: Expr) -> tuple[object, ...]:
        """By falling powers of the unknown, then by the state variables, with constants first."""
        degree = term.as_powers_dict().get(self._unknown, 0) if self._unknown else 0
        places = sorted(self._places[x] for x in symbols_in(self.value(term)) if x in self._places)
        is_late = bool(term.is_Rational and term < 0)
        return (
            -int(degree),
            is_late,
            places,
            bool(term.atoms(sympy.Function)),
            not term.is_Rational,
            term.sort_key(),
        )

    def _quotient(self, value: Expr) -> Term:
        factors = _flat_factors(value)
        coefficient = sympy.Mul(*(factor for factor in factors if factor.is_Rational))
        rest = [factor for factor in factors if not factor.is_Rational]
        above = self._factors([factor for factor in rest if not _is_divisor(factor)])
        below = self._factors([power(f.args[0], -f.args[1]) for f in rest if _is_divisor(f)])
        if abs(coefficient.p) != 1 or not above:
            above.insert(0, terms.Number(Fraction(abs(int(coefficient.p)))))
        if coefficient.q != 1:
            below.insert(0, terms.Number(Fraction(int(coefficient.q))))
        whole = Binary("/", product(above), product(below)) if below else product(above)
        return negated(whole) if coefficient < 0 else whole

    def _factors(self, factors: list[Expr]) -> list[Term]:
        """Numbers, parameters, names, state variables, brackets and then functions."""
        ordered = sorted(factors, key=self._factor_order)
        constant = [factor for factor in ordered if self._factor_order(factor)[0] <= 2]
        leading = [self.term(factor) for factor in constant]
        phrase = self.vocabulary.phrases.get(sympy.Mul(*constant)) if len(constant) > 1 else None
        if phrase is not None and size(phrase) <= sum(map(size, leading)):
            leading = [phrase]
        return [*leading, *map(self.term, ordered[len(constant) :])]

    def _factor_order(self, factor: Expr) -> tuple[int, int, object]:
        base = factor.args[0] if isinstance(factor, sympy.Pow | Power) else factor
        own = symbols_in(self.value(base))
        moves = any(
            s in self._places or s == self._unknown or s.name not in self._taken for s in own
        )
        if factor is S.ImaginaryUnit:
            rank = 0
        elif not factor.free_symbols and base.is_Atom:
            rank = 1
        elif base in self._shown:
            rank = (3 if self.is_name(base) else 6) + moves
        elif base.is_Symbol:
            rank = 5 if moves else 2
        else:
            rank = 8 if base.is_Function else 6 + moves
        return rank, self._places.get(base, 0), base.sort_key()


def _opens_with_a_minus(term: Term) -> bool:
    return (
        _opens_with_a_minus(term.left)
        if isinstance(term, Binary)
        else isinstance(term, terms.Negative)
    )


def product(factors: Sequence[Term]) -> Term:
    return reduce(lambda left, right: Binary("*", left, right), factors)


def _flat_factors(value: Expr) -> list[Expr]:
    return [f for part in value.args for f in _flat_factors(part)] if value.is_Mul else [value]


def _is_divisor(value: Expr) -> bool:
    is_power = isinstance(value, sympy.Pow | Power)
    return is_power and bool(value.args[1].is_Rational and value.args[1] < 0)
