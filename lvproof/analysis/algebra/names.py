"""The names in which findings are stated: the file's own `let`s, and those that analysis adds.

A block is proved as it reads with these names in it, so a wrong use of one proves nothing false.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import chain, combinations, count

import sympy
from sympy import Expr, S, Symbol

from lvproof.analysis.algebra.forms import (
    MIRRORED,
    by_factors,
    comparison,
    in_powers,
    nested,
    sides,
    turned,
)
from lvproof.analysis.algebra.signs import Reasoner, factored, factors_in, size
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import (
    TRUE,
    Atom,
    Formula,
    compare,
    conjuncts,
    defined,
    map_atoms,
    sides_defined,
    symbols_in,
)
from lvproof.kernel.functions import Power
from lvproof.kernel.terms import Condition
from lvproof.language import Definition, Section
from lvproof.language.printer import condition_from_formula, print_formula, term_from_expr

# A longer threshold gets a name.
LONGEST_UNNAMED = 11
_MOST_OF_THE_FILE = 24
_LONGEST_REWRITTEN = 600


@dataclass(frozen=True)
class Name:
    """`value` is in the parameters, and `shown` in earlier names. It has a value unless one of
    its `poles` is 0, and is not 0 unless one of its `zeros` is."""

    symbol: Symbol
    value: Expr
    shown: Expr
    poles: frozenset[Expr]
    zeros: frozenset[Expr]
    in_file: bool = False

    @property
    def word(self) -> str:
        """Without the levels that it takes as arguments: `R0` for `R0(N)`."""
        return str(self.symbol).partition("(")[0]


@dataclass(frozen=True)
class Alias:
    """`factor` has the sign of `left` − `right`, whose value is `gap`."""

    factor: Expr
    left: Expr
    right: Expr
    gap: Expr


@dataclass(frozen=True)
class Glossary:
    """`constants` are the symbols that names may be made of, and `taken` all the names in use.

    Of the constants, `levels` are not the model's: a block declares them, under `about_levels`.
    """

    constants: frozenset[Symbol] = frozenset()
    taken: frozenset[str] = frozenset()
    names: tuple[Name, ...] = ()
    aliases: tuple[Alias, ...] = ()
    levels: tuple[Symbol, ...] = ()
    about_levels: Formula = TRUE

    @classmethod
    def of(cls, section: Section, reasoner: Reasoner) -> Glossary:
        model, system = section.model, reasoner.system
        taken = {*model.parameters, *model.variables, *(d.name for d in section.definitions)}
        found = cls(frozenset(map(Symbol, model.parameters)), frozenset(taken))
        for definition in (d for d in section.definitions if not d.arguments):
            value = system.meaning.value(definition.body)
            used = symbols_in(value.expression)
            if used and used <= found.constants and len(found.names) < _MOST_OF_THE_FILE:
                try:
                    name = _name(reasoner, definition.name, value.expression, value.defined.sure)
                except Rejected:
                    continue
                found = replace(found, names=(*found.names, replace(name, in_file=True)))
        return found

    def fresh(self, *wanted: str) -> str:
        """The first of these that is free, or else the first with a number."""
        numbered = (f"{wanted[0]}_{number}" for number in count(1))
        return next(name for name in chain(wanted, numbered) if name not in self.taken)

    def states(self, factor: Expr) -> bool:
        """Whether the sign of this factor is told by comparing names."""
        return factor in self._alias

    def name_of(self, value: Expr) -> Name | None:
        neat = tidy(value)
        return next((name for name in self.names if name.value == neat), None)

    def naming(
        self, reasoner: Reasoner, value: Expr, *wanted: str, shown: Expr | None = None
    ) -> tuple[Glossary, Symbol]:
        """With a name for the value, unless it has one. A coordinate comes with how it is
        `shown`."""
        if (known := self.name_of(value)) is not None:
            return self, known.symbol
        # Only a block declares a level, so a `let` must take it as an argument.
        used = symbols_in(value) & set(self.levels)
        arguments = f"({', '.join(map(str, self.levels))})" if used else ""
        name = _name(reasoner, self.fresh(*wanted) + arguments, value, defined(tidy(value)))
        name = replace(name, shown=self.shortened(value))
        if shown is not None:
            # Written by way of other coordinates, it may have a value at fewer places.
            name = replace(name, shown=shown, poles=name.poles | {name.symbol})
        added = replace(self, taken=self.taken | {name.word}, names=(*self.names, name))
        return added, name.symbol

    def learning(self, reasoner: Reasoner, factors: Iterable[Expr], *wanted: str) -> Glossary:
        """Able to state these thresholds by comparing names. A long one gets a `wanted` name."""
        found = self
        for factor in factors:
            if factor in found._alias or not frozenset() < symbols_in(factor) <= self.constants:
                continue
            alias = next(found._aliases(reasoner, factor), None)
            is_long = size(self.shortened(factor)) > LONGEST_UNNAMED
            if alias is None and wanted and is_long and reasoner.knows(TRUE, defined(factor)):
                found, symbol = found.naming(reasoner, factor, *wanted)
                alias = Alias(factor, symbol, S.Zero, factor)
            found = replace(found, aliases=(*found.aliases, alias)) if alias else found
        return found

    def _aliases(self, reasoner: Reasoner, factor: Expr) -> Iterator[Alias]:
        usable = [(name.symbol, name.value) for name in self.names if not name.poles]
        written = [(n.symbol, n.value) for n in self.names if n.in_file and not n.poles]
        plain = [(x, x) for x in sorted(symbols_in(factor), key=str)]
        pairs = chain(
            ((own, (number, number)) for number in (S.One, S.Zero) for own in usable),
            combinations(written, 2),
            ((other, own) for own in written for other in plain),
        )
        for (left, first), (right, second) in pairs:
            if dict(factored(gap := tidy(first - second))[1]).get(factor) != 1:
                continue
            signs = reasoner.signs(TRUE, tidy(gap / factor))
            if signs in ({1}, {-1}):
                pair = (left, right, gap) if 1 in signs else (right, left, -gap)
                yield Alias(factor, *pair)

    def joined(self, other: Glossary) -> Glossary:
        """With the names that one job has added, unless another job has named the same first."""
        values = {name.value for name in self.names}
        new = (n for n in other.names if n.value not in values and n.word not in self.taken)
        names = (*self.names, *new)
        known = {(name.symbol, name.value) for name in names}
        lost = {name.symbol for name in other.names if (name.symbol, name.value) not in known}
        aliases = (
            alias
            for alias in other.aliases
            if alias.factor not in self._alias and lost.isdisjoint((alias.left, alias.right))
        )
        return replace(
            self, taken=self.taken | other.taken, names=names, aliases=(*self.aliases, *aliases)
        )

    @cached_property
    def _alias(self) -> dict[Expr, Alias]:
        return {alias.factor: alias for alias in self.aliases}

    def expanded(self, expression: Expr) -> Expr:
        return expression.xreplace({name.symbol: name.value for name in self.names})

    def shortened(self, expression: Expr) -> Expr:
        """The same value in fewer symbols. It is defined wherever the expression is."""
        if not expression.free_symbols or size(expression) > _LONGEST_REWRITTEN:
            return expression
        return min(turned(_shortened(self, tidy(expression))), expression, key=_length)

    def in_terms(self, function: Expr) -> Expr:
        """A function of the state, with each of its constants shortened."""
        if symbols_in(function) <= self.constants:
            return min(function, self.shortened(function), key=size)
        if not function.is_Add and not function.is_Mul:
            return function
        constant, rest = function.as_independent(*(symbols_in(function) - self.constants))
        parts = rest.args if rest.func == function.func else (rest,)
        return function.func(self.in_terms(constant), *map(self.in_terms, parts))

    def stated(self, formula: Formula) -> Formula:
        """As one would write it: `R0 > 1` for βσ − (γ + μ)(μ + σ) > 0."""
        return map_atoms(formula, lambda atom: _stated(self, atom))

    def condition(self, formula: Formula) -> Condition:
        return condition_from_formula(self.stated(formula))

    def conditions(self, formula: Formula) -> tuple[Condition, ...]:
        return tuple(map(self.condition, conjuncts(formula)))

    def describe(self, formula: Formula) -> str:
        return ", ".join(print_formula(part) for part in conjuncts(self.stated(formula)))

    def definitions(self, mentioned: Iterable[str] | None = None) -> tuple[Definition, ...]:
        """The `let`s to add to the file: all, or those that the `mentioned` names need."""
        names = self.names if mentioned is None else self.needed(mentioned)
        levels = tuple(level.name for level in self.levels)
        return tuple(
            Definition(
                name.word, levels * (name.word != name.symbol.name), term_from_expr(name.shown)
            )
            for name in names
            if not name.in_file
        )

    def needed(self, mentioned: Iterable[str]) -> tuple[Name, ...]:
        wanted = set(mentioned)
        for name in reversed(self.names):
            if name.word in wanted and not name.in_file:
                wanted |= {x.name.partition("(")[0] for x in name.shown.free_symbols}
        return tuple(name for name in self.names if name.word in wanted)


def _name(reasoner: Reasoner, name: str, value: Expr, exists: Formula) -> Name:
    def doubtful(factors: Iterable[Expr]) -> frozenset[Expr]:
        return frozenset(f for f in factors if not reasoner.knows(TRUE, compare(f, "!=")))

    neat, poles = tidy(value), frozenset[Expr]()
    with reasoner.trial.prover.hurried():
        for part in (part for part in conjuncts(exists) if not reasoner.knows(TRUE, part)):
            is_divisor = isinstance(part, Atom) and part.relation == "!="
            # No expression has the name itself for a divisor, so a root is never brought in.
            poles |= doubtful(factors_in(part)) if is_divisor else {Symbol(name)}
        zeros = doubtful(factor for factor, power in factored(neat)[1] if power > 0)
    return Name(Symbol(name), neat, neat, poles, zeros)


def _length(expression: Expr) -> tuple[int, int]:
    return size(expression), sympy.count_ops(expression)


@lru_cache(maxsize=1 << 12)
def _shortened(glossary: Glossary, expression: Expr) -> Expr:
    """Divides by one name after another, for as long as that leaves less to write."""
    best, divisors = _written(glossary, expression), _divisors(expression)
    units = [
        (a.right - a.left, -a.gap, 1) if a.left.is_number else (a.left - a.right, a.gap, 1)
        for a in glossary.aliases
    ]
    for name in (name for name in glossary.names if name.poles <= divisors):
        units.append((name.symbol, name.value, 1))
        units += [(name.symbol, name.value, -1)] if name.zeros <= divisors else []
    options = [
        (shown**power, rest)
        for shown, value, power in units
        if not symbols_in(value).isdisjoint(symbols_in(expression))
        and size(rest := tidy(expression / value**power)) < size(expression)
    ]
    if options:
        shown, rest = min(options, key=lambda pair: size(pair[0]) + size(pair[1]))
        best = min(best, shown * _shortened(glossary, rest), key=size)
    return best


def _divisors(expression: Expr) -> set[Expr]:
    return {factor for factor, power in factored(expression)[1] if power < 0}


def _written(glossary: Glossary, expression: Expr) -> Expr:
    def write(factor: Expr) -> Expr:
        roots = {r: Power(glossary.shortened(r.args[0]), r.args[1]) for r in factor.atoms(Power)}
        return collected(factor).xreplace(roots)

    def collected(factor: Expr) -> Expr:
        unknowns = symbols_in(factor) - glossary.constants
        if not unknowns or not factor.is_Add or unknowns == symbols_in(factor):
            return nested(factor)
        parts = in_powers(factor, unknowns).items()
        by_power = sympy.Add(*(power * glossary.shortened(part) for power, part in parts))
        return min(by_power, nested(factor), key=size)

    return by_factors(expression, write)


@lru_cache(maxsize=1 << 12)
def _stated(glossary: Glossary, atom: Atom) -> Formula:
    if atom.right != 0:
        right = atom.right
        is_plain = symbols_in(right) <= glossary.constants and right == tidy(right)
        return Atom(atom.left, atom.relation, glossary.shortened(right)) if is_plain else atom
    left, right = sides(atom.left)
    plain = comparison(left, atom.relation, right)
    # Factoring could cancel a divisor, and so change where the atom is defined.
    if sides_defined(atom) != TRUE or size(atom.left) > _LONGEST_REWRITTEN:
        return plain
    sign, powers = factored(atom.left)
    aliases = [glossary._alias.get(factor) for factor, _ in powers]
    relation = atom.relation if sign > 0 else MIRRORED.get(atom.relation, atom.relation)
    if [power for _, power in powers] != [1]:
        if not powers or any(power < 0 for _, power in powers):
            return plain
        parts = (
            (alias.left - alias.right if alias else glossary.shortened(factor)) ** power
            for alias, (factor, power) in zip(aliases, powers, strict=True)
        )
        return Atom(sympy.Mul(*parts), relation, S.Zero)
    if aliases[0] is not None:
        return comparison(aliases[0].left, relation, aliases[0].right)
    whole = glossary.shortened(powers[0][0])
    if sides(whole)[1] == 0 and whole.is_Add:
        # A difference inside a product can be turned, and the product taken across.
        flipped = ((term, turned(-term)) for term in whole.args)
        pair = next(((t, own) for t, own in flipped if not own.could_extract_minus_sign()), None)
        parted = (whole - pair[0], pair[1]) if pair else (whole, S.Zero)
    else:
        parted = sides(whole)
    has_names = not symbols_in(whole) <= symbols_in(atom)
    is_equation_in_unknown = has_names and not symbols_in(atom) <= glossary.constants
    if is_equation_in_unknown:
        return Atom(whole, relation, S.Zero)
    options = (
        comparison(glossary.shortened(left), atom.relation, glossary.shortened(right)),
        comparison(parted[0], relation, parted[1]),
    )
    return min(plain, *options, key=lambda own: size(own.left) + size(own.right))
