"""Whatever moves are made, a point that satisfies a formula satisfies the branch that holds it."""

from collections import Counter
from fractions import Fraction
from random import Random

import mpmath

from lvproof.kernel.algebra.axioms import LAWS, Bound, Means
from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.moves import Exclude, Introduce, Move, Rewrite, Sum, Summand
from lvproof.kernel.algebra.nodes import ZERO, Every, Literal, Node, literals
from lvproof.kernel.algebra.ratio import Poly, generators_of, terms_of
from lvproof.kernel.algebra.ring import Generator, Ring
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import RELATION
from lvproof.language import read_condition
from tests.kernel import reference
from tests.kernel.reference import mp, sign
from tests.kernel.support import formula, model


class Valuation:
    """The number that each generator denotes at a point, hazards or not."""

    def __init__(self, ring: Ring, point: reference.Point) -> None:
        self.ring = ring
        self.values = {name: reference.number(value) for name, value in point.items()}

    def poly(self, poly: Poly) -> mpmath.mpf:
        total = mp.zero
        for coefficient, monomial in terms_of(poly):
            powers = (self.generator(self.ring.generators[i]) ** power for i, power in monomial)
            total += mp.mpf(int(coefficient.p)) / int(coefficient.q) * mp.fprod(powers)
        return total if sign(total) else mp.zero

    def generator(self, generator: Generator) -> mpmath.mpf:
        if generator.name not in self.values:
            self.values[generator.name] = self._function(generator)
        return self.values[generator.name]

    def _function(self, generator: Generator) -> mpmath.mpf:
        top, bottom = self.poly(generator.argument.top), self.poly(generator.argument.bottom)
        if generator.kind in ("pi", "symbol"):  # The name of a rejected move may be anything.
            return +mp.pi
        if generator.kind == "root":
            return mp.root(abs(top), generator.order)
        safe = all(self.poly(hazard.poly) for hazard in generator.hazards)
        if generator.kind == "log":
            return mp.ln(abs(top)) if safe else mp.zero
        argument = top / bottom / generator.order if safe else mp.zero
        if abs(argument) > 20:
            raise reference.Unclear
        return getattr(mp, generator.kind)(argument)

    def satisfies(self, node: Node) -> bool:
        if isinstance(node, Literal):
            signs = (sign(self.poly(factor.poly)) ** abs(power) for factor, power in node.powers)
            return mp.fprod(signs) in node.signs
        return (all if isinstance(node, Every) else any)(map(self.satisfies, node.parts))


def random_poly(random: Random, branch: Branch) -> Poly:
    ring = branch.ring
    present = [f.poly for node in branch.nodes() for p in literals(node) for f, _ in p.powers]
    units = [ring.poly(generator.index) for generator in ring.generators]
    small = [poly for poly in present if len(poly) < 4 and poly.total_degree() < 4]
    first, second = (random.choice([*small, *units, ring.one]) for _ in range(2))
    shift = random.choice([0, 1, -1, 2])
    return random.choice([first, first, first - second, first * units[0], first + shift])


def random_move(random: Random, branch: Branch, valuation: Valuation) -> Move:
    ring = branch.ring
    first, second = random_poly(random, branch), random_poly(random, branch)
    top, bottom, one = ring.write(first), ring.write(second), ring.write(ring.one)
    equations = [factor.poly for factor, signs in branch.signs.items() if signs == ZERO]
    choice = random.randrange(10)
    if choice < 4 and equations:
        equation = random.choice(equations)
        index = random.choice(generators_of(equation))
        return Rewrite(ring.write(equation), ring.generators[index].name)
    if choice == 4:
        return Introduce(random.choice(["x", f"s{len(ring.generators)}"]), top, bottom)
    if choice == 5:
        return Bound(random.choice(list(LAWS)), (top, random.choice([one, bottom])))
    if choice == 6:
        values = (ring.write(first**2), bottom), (bottom, one)
        return Means(values, (1, 1), (top, one))
    if choice == 7:
        terms = Summand(Fraction(1), ((top, 1),)), Summand(Fraction(1), ((bottom, 2),))
        return Sum(ring.write(first + second**2), terms)
    return Exclude(top, RELATION[frozenset({sign(valuation.poly(first))})], ())


def walk(random: Random, text: str, point: reference.Point, made: Counter[type]) -> None:
    branch = Branch.of(formula(text))
    valuation, moves = Valuation(branch.ring, point), []
    for _ in range(12):
        assert not branch.closed, (text, point, moves)
        assert all(map(valuation.satisfies, branch.nodes())), (text, point, moves)
        factors = [f for node in branch.nodes() for p in literals(node) for f, _ in p.powers]
        if not factors or any(len(f.poly) > 30 or f.poly.total_degree() > 12 for f in factors):
            return
        move = random_move(random, branch, valuation)
        try:
            branch = move.cases(branch)[0] if isinstance(move, Exclude) else move.apply(branch)
        except Rejected:
            continue
        if isinstance(move, Introduce):
            top, bottom = (valuation.poly(branch.ring.read(p)) for p in (move.top, move.bottom))
            valuation.values[move.name] = top / bottom
        moves.append(move)
        made[type(move)] += 1


def test_no_move_loses_a_solution() -> None:
    random, made = Random(0), Counter[type]()
    for _ in range(40):
        point, text = reference.random_point(random), reference.random_condition(random, 2)
        name, other = random.sample("axy", 2)
        equation = f"{name} - {other} = {point[name] - point[other]}"
        try:
            true = reference.truth_of(read_condition(text, model()), point)
            walk(random, f"{'' if true else 'not'} ({text}), {equation}", point, made)
        except reference.Unclear:
            continue
    assert made.keys() >= {Rewrite, Introduce, Bound, Means, Exclude}
