"""Puts the author's `let` names, and the brackets built from them, back into expressions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from functools import cache
from typing import Any

import sympy
from sympy import Expr, S, Symbol

from lvproof.exposition.wording.notation import Notation, size
from lvproof.kernel import terms
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import at, symbols_in
from lvproof.kernel.functions import Exp, Ln, Power
from lvproof.kernel.meaning import mentions
from lvproof.kernel.system import System, Vector
from lvproof.kernel.terms import Abbreviation, Binary, Term
from lvproof.language.walking import subterms

Factors = dict[Expr, int]
_LARGEST_BRACKET, _PLAIN_GAP = 9, 5


def factors_of(expression: Expr) -> tuple[Expr, Factors]:
    """The rational content and the powers of the irreducible factors, each with a set sign."""
    content, found = S.One, Counter[Expr]()
    for factor in sympy.Mul.make_args(tidy(expression)):
        base, exponent = factor.args if factor.is_Pow else (factor, S.One)
        if base.is_Rational:
            content *= factor
            continue
        if base.is_Add:
            scale, base = base.as_content_primitive()
            if base.could_extract_minus_sign():
                scale, base = -scale, -base
            content *= scale**exponent
        found[base] += int(exponent)
    return content, dict(found)


class Naming:
    """`used` are the terms that the block itself writes, whose names are put back.

    `is_divisor` tells whether an expression is plainly not 0.
    """

    def __init__(
        self,
        system: System,
        notation: Notation,
        used: Sequence[Term],
        is_divisor: Callable[[Expr], bool],
    ) -> None:
        self.system, self.notation, self._is_divisor = system, notation, cache(is_divisor)
        self._units: dict[Expr, tuple[Expr, Factors]] = {}
        self._short: dict[Expr, Expr] = {}
        self._sizes: dict[Expr, int] = {}
        for term in dict.fromkeys(self._candidates(used)):
            with suppress(Rejected):
                value = system.meaning.value(term).expression
                if not tidy(value).is_Atom:
                    inside = value if isinstance(term, Abbreviation) else self.kept(term)
                    self._units[notation.enclosed(term, inside)] = factors_of(value)

    def _candidates(self, used: Sequence[Term]) -> Iterator[Term]:
        seen: set[Term] = set()
        for term in (part for whole in used for part in subterms(whole)):
            if term in seen or mentions(term, (terms.Rate, terms.Partial)):
                continue
            seen.add(term)
            is_sum = isinstance(term, Binary) and term.operator in "+-"
            is_bracket = is_sum and size(term) <= _LARGEST_BRACKET and mentions(term, Abbreviation)
            is_gap = is_sum and term in used and self._is_constant(term) and size(term) > _PLAIN_GAP
            if (
                isinstance(term, Abbreviation)
                or is_gap
                or (is_bracket and (term in used or self._is_constant(term)))
            ):
                yield term

    def _is_constant(self, term: Term) -> bool:
        try:
            return self.system.is_constant(self.system.meaning.value(term).expression)
        except Rejected:
            return False

    @property
    def moving_names(self) -> list[Expr]:
        names = filter(self.notation.is_name, self._units)
        return [u for u in names if not self.system.is_constant(self.notation.value(u))]

    @property
    def constant_names(self) -> list[Expr]:
        return [u for u in self._units if self.notation.is_name(u) and u not in self.moving_names]

    def kept(self, term: Term) -> Expr:
        """The term's value, with a stand-in for each constant name."""

        def marked(part: Term) -> Term:
            if isinstance(part, Abbreviation) and self._is_constant(part) and not self.system.fixed:
                value = self.system.meaning.value(part).expression
                return terms.Name(self.notation.stand_in(part, value).name)
            if isinstance(part, terms.Partial):
                return part
            own = ((f.name, getattr(part, f.name)) for f in fields(part))
            changed: dict[str, Any] = {n: marked(v) for n, v in own if isinstance(v, Term)}
            return replace(part, **changed)

        return self.system.meaning.value(marked(term)).expression

    def point(self, point: Sequence[Term]) -> Vector:
        return tuple(map(self.kept, point))

    def size(self, expression: Expr) -> int:
        if expression not in self._sizes:
            self._sizes[expression] = size(self.notation.term(expression))
        return self._sizes[expression]

    def short(self, expression: Expr) -> Expr:
        """As a product, with a name for some of its factors wherever that is shorter."""
        value = self.notation.value(expression)
        if value not in self._short:
            content, factors = factors_of(value)
            for base in factors if self._units else ():
                self._add_displacement(base)
            self._short[value] = self._shortest(content, factors)
        return self._short[value]

    def _add_displacement(self, base: Expr) -> None:
        """A factor a·x + b may be written with x + b/a, if that constant has a name in it."""
        moving = symbols_in(base) & self.system.state
        if (
            base.is_Add
            and len(moving) == 1
            and (parts := self.by_state(base)).keys() == {1, *moving}
        ):
            (x,) = moving
            shift = self.short(parts[S.One] / parts[x])
            is_named = any(symbol in self._units for symbol in symbols_in(shift))
            if is_named and self._is_divisor(parts[x]):
                self._units.setdefault(
                    self.notation.bracket(x + shift), factors_of(base / parts[x])
                )

    def monic(self, expression: Expr) -> Expr:
        """A sum by state, less a constant factor that is not 0 if that makes it shorter."""
        parts = self.by_state(expression)
        shared = {base for c in parts.values() for base in factors_of(self.short(c))[1]}
        scales = [
            S.One,
            *sorted((s for s in shared if self._is_divisor(self.notation.value(s))), key=str),
        ]
        return min(
            (self.total({m: c / s for m, c in parts.items()}) for s in scales), key=self.size
        )

    def _shortest(self, content: Expr, factors: Factors) -> Expr:
        sizes: dict[Expr, int] = {}

        def cost(option: tuple[Expr, Factors]) -> int:
            for base in option[1].keys() - sizes.keys():
                sizes[base] = (
                    self.size(base)
                    if base in self._units
                    else size(self.notation.spelled_out(base))
                )
            return sum(sizes[base] + (abs(k) > 1) for base, k in option[1].items())

        def options(scale: Expr, own: Factors) -> Iterator[tuple[Expr, Factors]]:
            for unit, (theirs, parts) in self._units.items():
                for side in (1, -1, 2) if parts.keys() & own.keys() else ():
                    rest = Counter(own)
                    rest.subtract({base: side * k for base, k in parts.items()})
                    rest[unit] += side
                    below = (base for base, k in rest.items() if k < 0 <= own.get(base, 0))
                    if all(self._is_divisor(self.notation.value(base)) for base in below):
                        yield scale / theirs**side, {base: k for base, k in rest.items() if k}

        best = content, factors
        while (better := min(options(*best), key=cost, default=None)) and cost(better) < cost(best):
            best = better
        return self._product(*best)

    def _product(self, content: Expr, factors: Factors) -> Expr:
        odd = (b for b, k in factors.items() if k % 2 and b.is_Add and _has_both_signs(b))
        if content < 0 and (turned := next(odd, None)) is not None:
            factors = {(-base if base == turned else base): k for base, k in factors.items()}
            content = -content
        parts = [base**k for base, k in factors.items()]
        if len(parts) == 1 and parts[0].is_Add and content != 1:
            parts = [self.notation.bracket(parts[0])]
        return sympy.Mul(content, *parts)

    def by_state(self, expression: Expr) -> dict[Expr, Expr]:
        """The constant coefficient of each function of the state, once products are expanded."""
        found = self.unsimplified(expression)
        tidied = {rest: tidy(self.notation.value(constant)) for rest, constant in found.items()}
        return {rest: constant for rest, constant in tidied.items() if constant != 0}

    def unsimplified(self, expression: Expr) -> dict[Expr, Expr]:
        """As `by_state`, with each coefficient the sum that it comes out as."""
        moving = [
            s for s in symbols_in(expression) if not self.system.is_constant(self.notation.value(s))
        ]
        found: dict[Expr, Expr] = {}
        for term in _expanded(expression, frozenset(moving)):
            term = tidy(term) if term.has(Power, Exp) else term
            constant, rest = term.as_independent(*moving, as_Add=False) if moving else (term, S.One)
            found[rest] = found.get(rest, S.Zero) + constant
        return found

    def grouped(self, expression: Expr) -> Expr:
        """A sum with one term for each function of the state."""
        return self.total(self.by_state(expression))

    def total(self, coefficients: dict[Expr, Expr]) -> Expr:
        return sympy.Add(*(self.short(c) * rest for rest, c in coefficients.items()))

    def gathered(self, expression: Expr, shown: dict[Symbol, Expr] | None = None) -> Expr:
        """A sum by state, with the constant factors that all its terms share in front."""
        parts = {at(m, shown or {}): self.short(c) for m, c in self.by_state(expression).items()}
        if len(parts) < 2:
            return sympy.Add(*(c * m for m, c in parts.items()))
        shared = set.intersection(*(set(sympy.Mul.make_args(c)) for c in parts.values()))
        common = sympy.Mul(*shared)
        return common * self.notation.bracket(
            sympy.Add(*(c / common * m for m, c in parts.items()))
        )

    def by_logarithms(self, expression: Expr) -> Expr:
        """A sum by state, in which x and ln x come together as a multiple of x − p·ln x."""
        parts, total = self.by_state(expression), S.Zero
        for x in self.system.variables:
            if x in parts and Ln(x) in parts and self._is_divisor(parts[x]):
                weight, log = parts.pop(x), parts.pop(Ln(x))
                own = x - self.short(-log / weight) * Ln(x)
                total += own if weight == 1 else self.short(weight) * self.notation.bracket(own)
        return total + self.total(parts)

    def plainest(self, expression: Expr) -> Expr:
        options = [self.short(expression), expression, self.grouped(expression)]
        if self.notation.name_of(value := tidy(self.notation.value(expression))) is not None:
            options.append(value)
        return min(options, key=self.size)


def _has_both_signs(total: Expr) -> bool:
    return len({term.could_extract_minus_sign() for term in total.args}) == 2


def _expanded(expression: Expr, moving: frozenset[Expr]) -> list[Expr]:
    """Its terms, with constants and denominators left whole."""
    if symbols_in(expression).isdisjoint(moving):
        return [expression]
    if expression.is_Add:
        return [term for part in expression.args for term in _expanded(part, moving)]
    if expression.is_Pow and expression.exp.is_Integer and expression.exp > 1:
        factors = [expression.base] * int(expression.exp)
    elif expression.is_Mul:
        factors = list(expression.args)
    else:
        return [expression]
    found = [S.One]
    for factor in factors:
        found = [term * own for term in found for own in _expanded(factor, moving)]
    return found
