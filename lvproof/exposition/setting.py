"""All that the telling of one proof has at hand, and what it has said so far."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from copy import copy
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

from sympy import Expr, S

from lvproof.exposition.wording.naming import Naming
from lvproof.exposition.wording.notation import ZERO, Notation, size
from lvproof.exposition.wording.phrases import NOTHING, optional, say, sentence, series
from lvproof.exposition.wording.vocabulary import terms_of, vocabulary_of
from lvproof.kernel import claims, terms
from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.citing import Instance
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import (
    ANY_SIGN,
    FALSE,
    RELATION,
    TRUE,
    And,
    Atom,
    Formula,
    all_of,
    any_of,
    at,
    both,
    compare,
    conjuncts,
    defined,
    negate,
    symbols_in,
)
from lvproof.kernel.functions import Ln
from lvproof.kernel.spelling import spelled
from lvproof.kernel.system import System, Vector, partial
from lvproof.kernel.terms import Comparison, Condition, Relation, Term
from lvproof.language.sentences import Assertion, Coordinates, Reference, Sentence
from lvproof.language.source import Block, Definition
from lvproof.language.walking import terms_in
from lvproof.search.arithmetic.prover import Prover
from lvproof.search.citations import readings
from lvproof.search.clock import OutOfTime

if TYPE_CHECKING:
    from lvproof.exposition.algebra.readings import Reading

_LONGEST_UNNAMED_FUNCTION = 3


class Setting:
    """`earlier` are the proved blocks of the same model that the proof may cite."""

    def __init__(
        self,
        system: System,
        block: Block,
        definitions: Sequence[Definition],
        earlier: Sequence[Block],
        prover: Prover,
    ) -> None:
        self.system, self.block, self.prover = system, block, prover
        self.earlier = () if system.fixed else earlier
        vocabulary = vocabulary_of(block, definitions, system.fixed, earlier)
        taken = {*(s.name for s in system.declared), *(d.name for d in definitions)}
        self.notation = Notation(block.claim.model.variables, taken, vocabulary)
        self.naming = Naming(
            system, self.notation, [] if system.fixed else list(self._written()), self._is_divisor
        )
        self.said: set[tuple[Any, ...]] = set()
        # The form in which each function's rate has been shown to have its sign.
        self.readings: dict[Expr, Reading | None] = {}
        self.best_readings: dict[tuple[Formula, Expr, Relation], Reading | None] = {}
        self.unmentioned: tuple[Formula, ...] = ()
        self._definitions = definitions
        self._signs: dict[tuple[Formula, Expr, bool], Relation | None] = {}

    def _is_divisor(self, value: Expr) -> bool:
        return self.is_evident(self.system.assumptions.possible, compare(value, "!="))

    def _written(self) -> Iterator[Term]:
        claim = self.block.claim
        listed = (f.condition for f in getattr(claim.statement, "families", ()) if f.condition)
        for condition in (*claim.assumptions, *claim.model.assumptions, *listed):
            sides = list(terms_in(condition))
            if isinstance(condition, Comparison):
                for left, relation, right in zip(
                    sides, condition.relations, sides[1:], strict=False
                ):
                    if ZERO not in (left, right):
                        yield terms.Binary(
                            "-", *((right, left) if "<" in relation else (left, right))
                        )
        if isinstance(claim.statement, claims.Stability):
            pairs = zip(claim.model.variables, claim.statement.point, strict=True)
            yield from (terms.Binary("-", terms.Name(x), p) for x, p in pairs)
        own = terms_of(
            (claim.statement, claim.assumptions, claim.region, self.block.hints, claim.model)
        )
        yield from (t for t in own if isinstance(t, terms.Abbreviation))

    def about(self, system: System) -> Setting:
        return Setting(system, self.block, self._definitions, (), self.prover)

    def quiet_about(self, formula: Formula) -> Setting:
        """For a phrase that follows "where `formula`", and need not give it as a reason."""
        other = copy(self)
        other.unmentioned = (*self.unmentioned, *conjuncts(formula))
        return other

    @contextmanager
    def forgetting(self) -> Iterator[None]:
        """What is said inside the block is under a supposition, and is not known after it."""
        said, readings = set(self.said), dict(self.readings)
        try:
            yield
        finally:
            self.said.intersection_update(said)
            self.readings.clear()
            self.readings.update(readings)

    def live(self, known: Formula, formula: Formula) -> Formula:
        """Without the alternatives that cannot arise."""
        if isinstance(formula, Atom):
            return formula
        parts = [self.live(known, part) for part in formula.parts]
        if isinstance(formula, And):
            return all_of(parts)
        return any_of(
            [part for part in parts if not self.is_evident(both(known, part), FALSE)] or parts
        )

    def sharpened(self, known: Formula, formula: Formula) -> Formula:
        """What a supposition comes to here: x ≤ 0 is x = 0 if x ≥ 0 is known."""
        parts = list(conjuncts(self.live(known, formula)))
        for place, part in enumerate(parts):
            if isinstance(part, Atom) and part.relation in ("<=", ">=", "!="):
                sign = self.sign(both(known, *parts), part.difference, at_a_glance=True)
                parts[place] = Atom(part.left, sign or part.relation, part.right)
        for part in parts[:]:
            others = [other for other in parts if other is not part]
            parts = others if others and self.is_evident(both(known, *others), part) else parts
        return all_of(parts)

    def told(self, kind: str) -> list[Formula]:
        """The formulas that have been said to be "kept", or to hold in the "limit"."""
        return sorted((key[1] for key in self.said if key[0] == kind), key=spelled)

    def is_new(self, *key: object) -> bool:
        """Whether this is the first time that it comes up."""
        fresh = key not in self.said
        self.said.add(key)
        return fresh

    @cached_property
    def point(self) -> Vector | None:
        """The point of the statement, in the author's names."""
        written = written_point(self.block.claim.statement)
        return None if written is None else self.naming.point(written)

    @cached_property
    def coordinates(self) -> Coordinates:
        return Coordinates(written_point(self.block.claim.statement) or ())

    @cached_property
    def citable(self) -> dict[str, Instance]:
        claims_by_id = {block.id: block.claim for block in self.earlier}
        return {
            c.id: found
            for c, found in readings(self.system, claims_by_id).items()
            if c.values
            == tuple(found.system.parameters[len(found.system.claim.model.parameters) :])
        }

    def applicable(
        self, known: Formula, kind: type[claims.Statement]
    ) -> Iterator[tuple[Reference, Instance]]:
        """Earlier theorems of a kind whose hypotheses hold here, those named by `by` first."""
        for name in dict.fromkeys([*self.block.rests_on, *self.citable]):
            cited = self.citable.get(name)
            if cited is not None and isinstance(cited.statement, kind):
                region = cited.system.region.sure if kind is claims.Holds else TRUE
                if self.follows(known, both(cited.hypotheses, cited.formula(region))):
                    yield Reference(name), cited

    def applying(self, known: Formula, reference: Reference) -> Sentence:
        """The reference, with its assumptions if they are not among this block's."""
        own = self.citable[reference.id].system.claim.assumptions
        met = (self.system.meaning.truth(condition).sure for condition in own)
        others = [c for c, f in zip(own, met, strict=True) if not self.is_evident(known, f)]
        return say(
            "{}{}", reference, optional(" (here {})", series(self.states(known, c) for c in others))
        )

    def is_evident(self, known: Formula, goal: Formula) -> bool:
        """Whether it can be read off, factor by factor."""
        try:
            return Branch.of(both(known, negate(goal))).closed
        except Rejected:
            return False

    def follows(self, known: Formula, goal: Formula, *, patiently: bool = False) -> bool:
        rest = all_of(part for part in conjuncts(goal) if part not in conjuncts(known))
        if rest == TRUE:
            return True
        try:
            with nullcontext() if patiently else self.prover.hurried():
                return self.prover(both(known, negate(rest))) is not None
        except OutOfTime:
            return self.is_evident(known, rest)

    def sign(
        self, known: Formula, expression: Expr, *, at_a_glance: bool = False
    ) -> Relation | None:
        """The sharpest relation to 0 that is soon shown."""
        value, shows = (
            self.notation.value(expression),
            self.is_evident if at_a_glance else self.follows,
        )
        if (key := (known, value, at_a_glance)) not in self._signs:
            possible = set(ANY_SIGN)
            for sign in (-1, 1, 0):
                if len(possible) > 1 and shows(known, compare(value, RELATION[ANY_SIGN - {sign}])):
                    possible.remove(sign)
            self._signs[key] = RELATION.get(frozenset(possible))
        return self._signs[key]

    def plain(self, known: Formula) -> Formula:
        """The signs of single symbols, which a reader keeps in mind, and what they make evident."""
        parts = conjuncts(known)
        signs = all_of(
            p for p in parts if isinstance(p, Atom) and _is_of_a_symbol(p) and p.relation != "="
        )
        guards = (
            p
            for p in parts
            if p in self.system.meaning.guards and isinstance(p, Atom) and p.relation == "!="
        )
        return both(signs, *(g for g in guards if g not in self.notation.vocabulary.comparisons))

    def is_guard(self, part: Formula) -> bool:
        """Whether it only says that something is defined."""
        is_written = part in self.notation.vocabulary.comparisons
        return part in self.system.meaning.guards and not is_written

    def sources(self, known: Formula, goal: Formula) -> list[Formula]:
        """Few of the known conditions that give the goal, apart from the plain ones."""
        plain = self.plain(known)
        needed = [part for part in conjuncts(known) if part not in conjuncts(plain)]
        if self.follows(plain, goal):
            return []
        for part in needed:
            if self.follows(both(plain, part), goal):
                return [part]
        for part in reversed(needed):
            rest = [other for other in needed if other != part]
            if self.follows(both(plain, *rest), goal):
                needed = rest
        return needed

    def states(self, known: Formula, condition: Condition) -> Sentence:
        """The condition as a phrase, held with its hypotheses just as it will be printed."""
        formula = FALSE
        with suppress(Rejected):
            formula = self.system.meaning.truth(condition).sure
        return Sentence("{}", (condition,), asserts=(Assertion(known, formula),))

    def formula(self, known: Formula, formula: Formula) -> Sentence:
        return NOTHING if formula == TRUE else self.states(known, self.notation.condition(formula))

    def chain(
        self, known: Formula, first: Term | Expr, *links: tuple[Relation, Term | Expr]
    ) -> Sentence:
        """A calculation. A side that only repeats the last is left out."""
        sides, relations = [self.term(first)], []
        for relation, side in links:
            if relation != "=" or self.term(side) != sides[-1]:
                sides.append(self.term(side))
                relations.append(relation)
        return (
            self.states(known, Comparison(tuple(sides), tuple(relations)))
            if relations
            else say("{}", sides[0])
        )

    def term(self, item: Term | Expr) -> Term:
        return self.notation.term(item) if isinstance(item, Expr) else item

    def named(self, expression: Expr) -> Expr:
        """In its plainest form, which may be a named function and a constant."""
        options = [self.naming.plainest(expression)]
        for name in self.naming.moving_names:
            for side in (1, -1):
                rest = self.naming.short(expression - side * name)
                options += [side * name + rest] * self.system.is_constant(self.notation.value(rest))
        return min(options, key=self.naming.size)

    def constant(self, known: Formula, expression: Expr) -> Expr:
        """By any name of the author's that has this value here, though the block does not use
        it."""
        value = self.notation.value(expression)
        for own, name in self.notation.vocabulary.abbreviations.items():
            if (
                self.system.is_constant(own)
                and self.naming.short(own - value) == 0
                and self.follows(known, defined(own))
            ):
                return self.naming.kept(name)
        return expression

    def listed(self, expressions: Sequence[Expr]) -> Sentence:
        return series(map(self.term, expressions))

    def known_name(self, value: Expr) -> Term | None:
        notation = self.notation
        for side in (value, -value):
            same = (own for own in notation.named_values if self._is_same(own, side))
            for known in chain([side], same):
                if (name := notation.name_of(known)) is not None:
                    return name if side == value else terms.Negative(name)
        return None

    def function(self, value: Expr) -> tuple[Term, list[Sentence]]:
        """What to call a function, and the sentence that names it if it is long."""
        if (known := self.known_name(value)) is not None:
            return known, []
        shown = self._as_written(value)
        if size(shown) <= _LONGEST_UNNAMED_FUNCTION:
            return shown, []
        shown = next((self.term(e) for e in self._by_a_name(value)), shown)
        name = self.notation.define(self.notation.free_letter("VUWLHΦΨ"), value, shown)
        return name, [sentence("Let {}.", Comparison((name, shown), ("=",)))]

    def _by_a_name(self, value: Expr) -> Iterator[Expr]:
        """As a numerical multiple of a named function, or of its logarithm."""
        known = both(self.system.assumptions.possible, *self.told("kept"))
        x = next((x for x in self.system.variables if x in symbols_in(value)), None)
        ones = dict.fromkeys(self.system.variables, S.One)
        for name in self.naming.moving_names if x is not None else ():
            for own in (name, Ln(name)):
                with suppress(Rejected):
                    exact = self.notation.value(own)
                    ratio = tidy(at(partial(value, x) / partial(exact, x), ones))
                    if ratio.is_Rational and self.follows(
                        known, compare(value, "=", ratio * exact)
                    ):
                        yield ratio * own

    def _as_written(self, value: Expr) -> Term:
        for hint in self.block.hints:
            with suppress(Rejected):
                if (
                    isinstance(hint, Term)
                    and not self.system.fixed
                    and self._is_same(self.system.meaning.value(hint).expression, value)
                ):
                    return hint
        plain = self.naming.plainest(value)
        options = self.naming.by_logarithms(value) if value.has(Ln) else plain, plain
        return self.term(min(options, key=lambda e: self.naming.size(e) + 2 * (e != options[0])))

    def _is_same(self, first: Expr, second: Expr) -> bool:
        return not self.system.is_constant(first) and self.naming.short(first - second) == 0


def written_point(statement: claims.Statement) -> claims.Point | None:
    return getattr(statement, "point", None)


def _is_of_a_symbol(formula: Formula) -> bool:
    sides = {formula.left, formula.right} if isinstance(formula, Atom) else set()
    return 0 in sides and any(side.is_Symbol for side in sides)
