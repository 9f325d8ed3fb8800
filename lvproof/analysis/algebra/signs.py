"""Conditions as the signs of irreducible factors, and the cells that such signs cut out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from functools import lru_cache
from itertools import islice
from math import prod

import sympy
from sympy import Expr, S

from lvproof.analysis.algebra import radicals
from lvproof.kernel.algebra.opaque import Opaque, tidy
from lvproof.kernel.formulas import (
    ANY_SIGN,
    FALSE,
    RELATION,
    SIGNS,
    TRUE,
    Atom,
    Formula,
    Or,
    Signs,
    all_of,
    any_of,
    atoms,
    both,
    compare,
    conjuncts,
    map_atoms,
    sides_defined,
    symbols_in,
)
from lvproof.kernel.functions import Cos, Exp, Ln, Sin
from lvproof.kernel.record import Lemma
from lvproof.kernel.system import System
from lvproof.search.arithmetic.points import points
from lvproof.search.arithmetic.prover import Prover
from lvproof.search.clock import Clock
from lvproof.search.trial import Trial, TrialContext

# The signs that each of some factors may have.
Cell = dict[Expr, Signs]
ZERO: Signs = frozenset({0})
MOST_CELLS = 40
_STEPS, _STEPS_IN_HASTE = 700, 60
_TRANSCENDENTAL = Exp, Ln, Sin, Cos


@lru_cache(maxsize=1 << 12)
def factored(expression: Expr) -> tuple[int, tuple[tuple[Expr, int], ...]]:
    """The sign of the rational content, and the irreducible factors with their powers."""
    # Tidying first lets sympy square the square roots, which FLINT takes for unknowns.
    expression = tidy(expression)
    field = Opaque([expression])
    content, powers = field.ring.factor_ratio(field.ratio(expression))
    parts = [(field.expanded(factor.poly), power) for factor, power in powers]
    parts.sort(key=lambda pair: simplicity(pair[0]))
    return (content > 0) - (content < 0), tuple(parts)


@lru_cache(maxsize=1 << 12)
def size(expression: Expr) -> int:
    """Roughly how many names and digits it takes to write."""
    if expression.is_Rational:
        return int(expression.p.bit_length() + expression.q.bit_length()) // 6
    return sum(map(size, expression.args)) if expression.args else 1


def simplicity(expression: Expr) -> tuple[object, ...]:
    return size(expression), sympy.default_sort_key(expression)


def factors_in(formula: Formula) -> list[Expr]:
    found = (factor for atom in atoms(formula) for factor, _ in factored(atom.difference)[1])
    return list(dict.fromkeys(found))


def equations_in(formula: Formula) -> list[Expr]:
    parts = conjuncts(formula)
    return [part.difference for part in parts if isinstance(part, Atom) and part.relation == "="]


def with_signs(expression: Expr, signs: Signs) -> Formula:
    if signs in (ANY_SIGN, frozenset()):
        return TRUE if signs else FALSE
    return compare(expression, RELATION[signs])


def formula_of(cell: Mapping[Expr, Signs]) -> Formula:
    return all_of(with_signs(factor, signs) for factor, signs in cell.items())


def given_signs(formula: Formula, cell: Mapping[Expr, Signs]) -> Formula:
    """What is left of a simplified formula within a cell. This takes no algebra."""

    def decided(atom: Atom) -> Formula:
        parts = [atom.left] if atom.left in cell else sympy.Mul.make_args(atom.left)
        possible = {1}
        for part in parts:
            base, power = part.args if part.is_Pow and part.exp == 2 else (part, 1)
            possible = {a * b ** int(power) for a in possible for b in cell.get(base, ANY_SIGN)}
        wanted = SIGNS[atom.relation]
        return TRUE if possible <= wanted else atom if possible & wanted else FALSE

    return map_atoms(formula, decided)


def contains(outer: Cell, inner: Cell) -> bool:
    return all(inner.get(factor, ANY_SIGN) <= signs for factor, signs in outer.items())


def overlap(first: Cell, second: Cell) -> bool:
    return all(signs & second.get(factor, ANY_SIGN) for factor, signs in first.items())


def cover(chosen: Sequence[Cell], others: Sequence[Cell]) -> list[Cell]:
    """A few wide cells that contain all the `chosen` and meet none of the `others`."""

    def is_clear(cell: Cell) -> bool:
        return not any(overlap(cell, other) for other in others)

    found: list[Cell] = []
    for cell in sorted(chosen, key=lambda cell: sum(signs == ZERO for signs in cell.values())):
        if any(contains(wide, cell) for wide in found):
            continue
        for factor in sorted(cell, key=simplicity, reverse=True):
            if is_clear(without := {f: s for f, s in cell.items() if f != factor}):
                cell = without
        for factor in list(cell):
            for sign in (0, 1, -1):
                wider = cell | {factor: cell[factor] | {sign}}
                gained = any(contains(wider, c) and not contains(cell, c) for c in chosen)
                cell = wider if gained and is_clear(wider) else cell
        found.append({factor: signs for factor, signs in cell.items() if signs != ANY_SIGN})
    for wide in list(found):
        rest = [other for other in found if other is not wide]
        if all(any(contains(other, cell) for other in rest) for cell in chosen):
            found = rest
    return found


class _Impatient(TrialContext):
    """Gives each question a moment only, and less once half of the time has gone."""

    def __init__(self, prover: Prover, seconds: float) -> None:
        super().__init__(prover)
        self._half, self._given_up = seconds / 2, set[Formula]()

    def refutation(self, formula: Formula) -> Lemma | None:
        if formula in self._given_up:
            return None
        prover = self._prover
        is_hard = any(atom.difference.has(*_TRANSCENDENTAL) for atom in atoms(formula))
        in_haste = is_hard or prover.clock.left < self._half
        with (
            prover.clock.allowing(_STEPS_IN_HASTE if in_haste else _STEPS),
            prover.hurried() if in_haste else nullcontext(),
        ):
            return super().refutation(formula)
        self._given_up.add(formula)
        return None


class Reasoner:
    """Quick questions about signs, under a model's assumptions. An unproved case is possible."""

    def __init__(self, system: System, seconds: float) -> None:
        self.system = system
        self.trial = Trial.begin(system, (), Clock(seconds), list)
        self.trial.context = _Impatient(self.trial.prover, seconds)
        self.given = system.assumptions.sure

    def knows(self, hypothesis: Formula, goal: Formula) -> bool:
        return self.trial.knows(both(self.given, hypothesis), goal)

    def is_possible(self, formula: Formula) -> bool:
        return not self.knows(formula, FALSE)

    def has_example(self, formula: Formula) -> bool:
        """Whether exact values that satisfy it are soon found. A proof needs some."""
        whole = both(self.given, formula)
        symbols = sorted(symbols_in(whole), key=simplicity)
        with self.trial.clock.allowing(_STEPS):
            return next(points(whole, symbols, self.trial.prover), None) is not None
        return False

    def signs(self, hypothesis: Formula, expression: Expr) -> Signs:
        return self.trial.context.signs(both(self.given, hypothesis), expression)

    def reduced(self, formula: Formula, hypothesis: Formula = TRUE) -> Formula:
        """The formula with each atom a product of factors whose signs are in doubt."""
        return map_atoms(formula, lambda atom: self._reduced(atom, hypothesis))

    def _reduced(self, atom: Atom, hypothesis: Formula) -> Formula:
        guard = self.reduced(sides_defined(atom), hypothesis)
        if guard == FALSE:
            return FALSE
        sign, powers = factored(radicals.rationalised(atom.difference))
        doubtful, within = [], both(hypothesis, guard)
        for factor, power in powers:
            own = self.signs(within, factor)
            if len(own) == 1:
                sign *= sum(own) ** abs(power)
            elif power > 0 or power % 2:
                doubtful.append((factor, 2 - power % 2, power > 0))
        wanted = SIGNS[atom.relation]
        if not doubtful or sign == 0:
            return guard if sign in wanted else FALSE
        if atom.relation == "!=":
            return both(guard, *(self._without_roots(f, wanted, within) for f, _, _ in doubtful))
        if atom.relation == "=":
            doubtful = [(factor, 1, True) for factor, _, above in doubtful if above]
        product = prod((factor**power for factor, power, _ in doubtful), start=S.One)
        wanted = frozenset(sign * s for s in wanted)
        return both(guard, self._without_roots(product, wanted, within))

    def _without_roots(self, product: Expr, signs: Signs, hypothesis: Formula) -> Formula:
        if (parts := radicals.split(product)) is None:
            return with_signs(product, signs)
        return self.reduced(radicals.has_signs(*parts, signs), hypothesis)

    def _by_cells(self, formula: Formula, hypothesis: Formula) -> Formula:
        """A reduced formula with `or` in it, as a few cells if that is shorter."""
        cells = list(islice(self._deciding(formula, hypothesis, {}), MOST_CELLS + 1))
        if len(cells) > MOST_CELLS:
            return formula
        inside, outside = ([cell for cell, truth in cells if truth == t] for t in (TRUE, FALSE))
        if len(inside) + len(outside) < len(cells):
            return formula
        wide = cover(inside, outside)
        shared = {
            f: s for f, s in (wide[0] if wide else {}).items() if all(c.get(f) == s for c in wide)
        }
        own = (formula_of({f: s for f, s in cell.items() if f not in shared}) for cell in wide)
        return min(both(formula_of(shared), any_of(own)), formula, key=lambda f: len([*atoms(f)]))

    def _deciding(
        self, formula: Formula, hypothesis: Formula, cell: Cell
    ) -> Iterator[tuple[Cell, Formula]]:
        undecided = [factor for factor in factors_in(formula) if factor not in cell]
        if not undecided:
            yield cell, formula
            return
        for own in self.cells(both(hypothesis, formula_of(cell)), undecided[:1]):
            yield from self._deciding(given_signs(formula, cell | own), hypothesis, cell | own)

    def simplified(self, formula: Formula, hypothesis: Formula = TRUE) -> Formula:
        """Reduced, with conditions on one expression joined and those that follow left out."""
        joined: Cell = {}
        parts: list[Formula] = []
        formula = self.reduced(formula, hypothesis)
        if formula != FALSE and any(isinstance(part, Or) for part in conjuncts(formula)):
            formula = self._by_cells(formula, hypothesis)
        for part in conjuncts(formula):
            if isinstance(part, Atom):
                joined[part.left] = joined.get(part.left, ANY_SIGN) & SIGNS[part.relation]
            else:
                parts.append(part)
        parts += conjuncts(formula_of({e: joined[e] for e in sorted(joined, key=simplicity)}))
        for place in reversed(range(len(parts))):
            part, rest = parts[place], both(hypothesis, *parts[:place], *parts[place + 1 :])
            if self.knows(rest, part):
                del parts[place]
            elif isinstance(part, Atom) and part.relation != "=" and len(parts) > 1:
                parts[place] = self._sharpened(part, rest)
        return all_of(parts)

    def _sharpened(self, atom: Atom, rest: Formula) -> Formula:
        """Without the factors whose sign the other conditions fix, and strict if it must be."""
        shorter = conjuncts(self._reduced(atom, both(rest, sides_defined(atom))))
        if len(shorter) != 1 or not isinstance(shorter[0], Atom):
            return atom
        left, relation = shorter[0].left, shorter[0].relation
        return with_signs(left, self.signs(both(rest, atom), left) & SIGNS[relation])

    def cells(self, hypothesis: Formula, factors: Iterable[Expr]) -> Iterator[Cell]:
        """The combinations of signs that the factors may have."""
        first, *rest = [*factors, None]
        if first is None:
            yield {}
            return
        for sign in sorted(self.signs(hypothesis, first)):
            own = {first: frozenset({sign})}
            for cell in self.cells(both(hypothesis, formula_of(own)), rest[:-1]):
                yield own | cell
