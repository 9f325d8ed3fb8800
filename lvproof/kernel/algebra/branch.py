"""One case of a refutation: what is assumed, with the consequences that can be read off."""

from __future__ import annotations

from collections.abc import Iterable

from lvproof.kernel.algebra.constants import constant_sign, relation
from lvproof.kernel.algebra.nodes import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Every,
    Literal,
    Node,
    Reader,
    Some,
    is_rational,
    literal,
    literals,
    multiply,
    raised,
    sign_of_number,
)
from lvproof.kernel.algebra.ratio import Monomial, Poly, Ratio
from lvproof.kernel.algebra.ring import Factor, Generator, Powers, Ring
from lvproof.kernel.formulas import ANY_SIGN, Formula, Signs, symbols_in

SPARE_GENERATORS = 24
SPARE_FOR_FUNCTIONS = 64


class Branch:
    """`signs` holds what is known of single factors, and `pending` the rest.

    `conflict` is the assumption that turned out false, once there is one. `solved` lists the
    generators that were eliminated, with their values; no conclusion rests on it. `seen` has
    every generator that the case may say something about, at any depth.
    """

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.signs: dict[Factor, Signs] = {}
        self.pending: list[Node] = []
        self.seen: set[int] = set()
        self.conflict: Node | None = None
        self.solved: tuple[tuple[int, Ratio], ...] = ()
        self._evident: dict[Factor, Signs] = {}
        self._queue: list[Node] = []
        self._learned = False

    @classmethod
    def of(cls, formula: Formula) -> Branch:
        names = {symbol.name for symbol in symbols_in(formula)}
        spare = SPARE_GENERATORS if is_rational(formula) else SPARE_FOR_FUNCTIONS
        ring = Ring(names, len(names) + spare)
        return cls(ring).assuming([Reader(ring).node(formula)])

    @property
    def closed(self) -> bool:
        return self.conflict is not None

    def nodes(self) -> list[Node]:
        return [Literal(((f, 1),), signs) for f, signs in self.signs.items()] + self.pending

    def assuming(self, nodes: Iterable[Node], *, afresh: bool = False) -> Branch:
        """This case with more assumptions, or with those alone if `afresh`."""
        new = Branch(self.ring)
        new.seen, new.solved, new.conflict = set(self.seen), self.solved, self.conflict
        if not afresh:
            new.signs, new.pending = dict(self.signs), list(self.pending)
            new._evident = dict(self._evident)
        for node in nodes:
            new._add(node)
        new._propagate()
        return new

    def known(self, factor: Factor) -> Signs:
        """The signs that a factor may have here."""
        if factor not in self._evident:
            self._evident[factor] = self._evident_sign(factor)
        return self.signs.get(factor, ANY_SIGN) & self._evident[factor]

    def product_sign(self, powers: Powers) -> Signs:
        signs = POSITIVE
        for factor, power in powers:
            signs = multiply(signs, raised(self.known(factor), power))
        return signs

    def sign(self, poly: Poly) -> Signs:
        content, powers = self.ring.factor(poly)
        signs = multiply(sign_of_number(content), self.product_sign(powers))
        if len(signs) > 1 and len(powers) > 1:
            signs &= self._pending_sign(sign_of_number(content), powers)
        return signs

    def _pending_sign(self, content: Signs, powers: Powers) -> Signs:
        """What an undivided assumption about the same product says."""
        scale, rest = self._strip(powers)
        found = ANY_SIGN
        for node in self.pending:
            if isinstance(node, Literal) and set(node.powers) == set(rest):
                found &= multiply(multiply(content, scale), node.signs)
        return found

    def monomial_sign(self, monomial: Monomial) -> Signs:
        return self.product_sign(tuple((self.ring.unit(i), power) for i, power in monomial))

    def _evident_sign(self, factor: Factor) -> Signs:
        if self.ring.is_constant(factor):
            return constant_sign(self.ring, factor)
        if factor.is_generator:
            return ANY_SIGN
        possible: set[int] = set()
        may_vanish = True
        for coefficient, monomial in factor.terms:
            signs = multiply(sign_of_number(coefficient), self.monomial_sign(monomial))
            possible |= signs - ZERO
            may_vanish = may_vanish and 0 in signs
            if len(possible) == 2:
                return ANY_SIGN
        return frozenset(possible | ZERO if may_vanish else possible)

    def _add(self, node: Node) -> None:
        self._queue.append(node)
        for part in literals(node):
            for factor, _ in part.powers:
                for index in factor.generators:
                    self._introduce(index)

    def _introduce(self, index: int) -> None:
        if index not in self.seen:
            self.seen.add(index)
            generator = self.ring.generators[index]
            for inner in sorted(generator.within):
                self._introduce(inner)
            for fact in self._facts(generator):
                self._add(fact)

    def _facts(self, generator: Generator) -> list[Node]:
        """What holds of a generator at every point."""
        ring, own = self.ring, self.ring.poly(generator.index)
        if generator.kind == "cos":
            self._introduce(ring.partner(generator).index)
        has_relation = generator.kind == "sin" or generator.is_constant
        equation = relation(ring, generator) if has_relation else None
        equations: list[Node] = [] if equation is None else [literal(ring, equation, ZERO)]
        if generator.kind in ("sin", "cos"):
            return [*equations, *(literal(ring, 1 + side * own, NONNEGATIVE) for side in (1, -1))]
        if equations:
            return equations
        if generator.kind == "root":
            base, power = generator.argument.top, own**generator.order
            above = literal(ring, base, NONNEGATIVE), literal(ring, power - base, ZERO)
            below = literal(ring, base, NEGATIVE), literal(ring, power + base, ZERO)
            strict = literal(ring, base, ZERO), literal(ring, own, POSITIVE)
            return [
                literal(ring, own, NONNEGATIVE),
                Some((Every(above), Every(below))),
                Some(strict),
            ]
        if generator.kind == "exp":
            # exp(p/m)^m = exp(p/n)^n.
            same_powers = (
                literal(ring, own**generator.order - ring.poly(other.index) ** other.order, ZERO)
                for other in (ring.generators[index] for index in sorted(self.seen))
                if other.kind == "exp"
                and other is not generator
                and (other.argument - generator.argument).top.is_zero()
            )
            return [literal(ring, own, POSITIVE), *same_powers]
        return []

    def _propagate(self) -> None:
        while self._queue and not self.closed:
            queue, self._queue, self._learned = self._queue, [], False
            for node in queue:
                self._take(node)
            if self._learned and not self.closed:
                self._queue += self.pending
                self.pending = []
                for factor in list(self.signs):
                    self._recheck(factor)

    def _take(self, node: Node) -> None:
        if self.closed:
            return
        if isinstance(node, Every):
            for part in node.parts:
                self._take(part)
            return
        simpler = self.simplify(node)
        if simpler is False:
            self.conflict = node
        elif simpler is True:
            # An equation between constants is true at sight, and still of use in rewriting.
            if isinstance(node, Literal) and node.signs == ZERO and len(node.powers) == 1:
                self.signs.setdefault(node.powers[0][0], ZERO)
        elif isinstance(simpler, Every):
            self._take(simpler)
        elif isinstance(simpler, Literal):
            self._take_literal(simpler)
        elif simpler not in self.pending:
            self.pending.append(simpler)

    def _take_literal(self, node: Literal) -> None:
        if len(node.powers) == 1:
            factor, power = node.powers[0]
            self._learn(factor, frozenset(s for s in ANY_SIGN if s ** abs(power) in node.signs))
            return
        if 0 not in node.signs:
            for factor, _ in node.powers:
                self._learn(factor, NONZERO)
        if node not in self.pending:
            self.pending.append(node)

    def _learn(self, factor: Factor, signs: Signs) -> None:
        before = self.known(factor)
        if not before <= signs:
            self.signs[factor] = before & signs
            self._learned = True
            if factor.is_generator:
                self._evident.clear()

    def _recheck(self, factor: Factor) -> None:
        known = self.known(factor)
        if not known:
            self.conflict = self.conflict or Literal(((factor, 1),), self.signs[factor])
        elif known == ZERO and self._evident[factor] in (NONNEGATIVE, NONPOSITIVE):
            # Terms of one sign that add up to zero are all zero.
            for _, monomial in factor.terms:
                powers = tuple((self.ring.unit(index), 1) for index, _ in monomial)
                self._queue.append(Literal(powers, ZERO))

    def _strip(self, powers: Powers) -> tuple[Signs, Powers]:
        """The sign of the factors whose sign is settled and not zero, and the other factors."""
        scale, rest = POSITIVE, []
        for factor, power in powers:
            signs = raised(self.known(factor), power)
            if signs in (POSITIVE, NEGATIVE):
                scale = multiply(scale, signs)
            else:
                rest.append((factor, 2 - power % 2))
        return scale, tuple(rest)

    def simplify(self, node: Node) -> Node | bool:
        """An equivalent node in this case, or its truth value."""
        if isinstance(node, Literal):
            possible = self.product_sign(node.powers)
            if not possible & node.signs:
                return False
            if possible <= node.signs:
                return True
            scale, rest = self._strip(node.powers)
            signs = multiply(scale, node.signs & possible)
            if signs == ZERO:
                rest = tuple((factor, 1) for factor, _ in rest if 0 in self.known(factor))
            return Literal(rest, signs, node.origin or node)
        decisive, parts = isinstance(node, Some), list[Node]()
        for part in node.parts:
            simpler = self.simplify(part)
            if simpler is decisive:
                return decisive
            if isinstance(simpler, type(node)):
                parts += simpler.parts
            elif not isinstance(simpler, bool):
                parts.append(simpler)
        if len(parts) <= 1:
            return parts[0] if parts else not decisive
        return type(node)(tuple(dict.fromkeys(parts)))
