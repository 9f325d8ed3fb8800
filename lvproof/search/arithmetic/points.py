"""Exact points at which a formula is true, as small and readable as can be found."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice

import numpy as np
import sympy
from flint import fmpq, fmpq_poly
from sympy import Expr, Rational, S, Symbol

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.nodes import ZERO, Literal, literals
from lvproof.kernel.algebra.ratio import Poly, coefficients, terms_of
from lvproof.kernel.algebra.refutation import is_true
from lvproof.kernel.codec import encode
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.enclosure import evaluate
from lvproof.kernel.formulas import (
    Formula,
    at,
    atoms,
    both,
    defined,
    substitute,
    symbols_in,
)
from lvproof.kernel.functions import PI, Cos, Exp, Ln, Modulus, Power, RealRoot, Sin, product, sqrt
from lvproof.search.arithmetic.cloud import Cloud, present
from lvproof.search.arithmetic.descent import POINTS, descended
from lvproof.search.arithmetic.display import number, show_generator
from lvproof.search.arithmetic.equations import doubtful_coefficient, eliminate
from lvproof.search.arithmetic.prover import Prover
from lvproof.search.arithmetic.solver import consult, suits_solver
from lvproof.search.arithmetic.table import Array, column
from lvproof.search.solving import guessed_zeros, multiplied_out

Point = dict[Symbol, Expr]
PLAIN_VALUES = tuple(map(Rational, ("1", "0", "2", "-1", "3", "1/2")))
MAX_BRANCHES = 60
FEW_SAMPLES = 30
MAX_SAMPLES = 600


def holds_at(formula: Formula, point: Point) -> bool:
    try:
        encode(tuple(point.values()))
        return is_true(both(*map(defined, point.values()))) and is_true(substitute(formula, point))
    except Rejected:
        return False


def real_root(parts: Sequence[Rational], near: float) -> Expr:
    """The real zero nearest a number, of the polynomial with these coefficients, lowest first."""
    found: list[tuple[float, Expr]] = []
    for factor, _ in fmpq_poly([fmpq(part.p, part.q) for part in parts]).factor()[1]:
        own = [number(fmpq(c)) for c in factor.coeffs()]
        roots = sorted(
            float(root.real.mid()) for root, _ in factor.complex_roots() if root.imag.is_zero()
        )
        found += [(root, _written(own, root, roots)) for root in roots]
    if not found:
        raise Rejected("there is no real root")
    return min(found, key=lambda pair: abs(pair[0] - near))[1]


def _written(parts: list[Expr], root: float, roots: list[float]) -> Expr:
    if len(parts) <= 3:
        return _by_formula(parts, root)
    if not any(parts[1:-1]):
        return (1 if root > 0 else -1) * Power(
            abs(parts[0] / parts[-1]), Rational(1, len(parts) - 1)
        )
    scale = 1
    while scale < 2**60 and sum(abs(other - root) <= 1 / scale for other in roots) > 1:
        scale *= 2
    low = int(np.floor(root * scale))
    return RealRoot(Rational(low, scale), Rational(low + 1, scale), *parts)


def _by_formula(parts: list[Expr], near: float) -> Expr:
    if len(parts) == 2:
        return -parts[0] / parts[1]
    c, b, a = parts
    middle, spread = -b / (2 * a), sqrt(multiplied_out((b**2 - 4 * a * c) / (4 * a**2)))
    return middle + spread if near >= approximate(middle) else middle - spread


def approximate(constant: Expr) -> float:
    return float(evaluate(constant, {}).mid())


class Exact:
    """The exact values of a branch's generators at one sample, or at given values of free ones."""

    def __init__(self, cloud: Cloud, sample: int, known: dict[int, Expr] | None = None) -> None:
        self.cloud, self.ring, self.sample, self.values = cloud, cloud.ring, sample, known or {}

    def poly(self, poly: Poly) -> Expr:
        terms = (
            product([number(c), *(self.value(i) ** k for i, k in powers)])
            for c, powers in terms_of(poly)
        )
        return sympy.Add(*terms)

    def value(self, index: int) -> Expr:
        if index not in self.values:
            self.values[index] = self._value(index)
        return self.values[index]

    def _value(self, index: int) -> Expr:
        cloud, generator = self.cloud, self.ring.generators[index]
        if index in cloud.bound:
            parts = [self.poly(part) for part in coefficients(cloud.bound[index].poly, index)]
            with np.errstate(all="ignore"):
                near = float(cloud.value(index)[self.sample])
            if all(part.is_Rational for part in parts):
                return real_root(parts, near)
            if len(parts) > 3:
                raise Rejected("a root of a polynomial with irrational coefficients")
            return _by_formula(parts, near)
        if cloud.is_free(index):
            size = Rational(column(index)[0][self.sample]) * int(
                cloud.directions(index)[self.sample]
            )
            return size * PI if cloud.in_turns(index)[self.sample] else size
        if generator.is_constant:
            return show_generator(cloud.branch, generator)
        value = cloud.solved.get(index, generator.argument)
        operand = product([self.poly(value.top), 1 / self.poly(value.bottom)])
        if index in cloud.solved:
            return operand
        if generator.kind in ("log", "root"):
            size = Modulus(operand)
            return (
                Ln(size) if generator.kind == "log" else Power(size, Rational(1, generator.order))
            )
        return {"exp": Exp, "sin": Sin, "cos": Cos}[generator.kind](operand / generator.order)

    def point(self, symbols: Sequence[Symbol]) -> Point:
        names = self.ring.by_name
        return {x: self.value(names[x.name].index) if x.name in names else S.One for x in symbols}


def _sampled(branch: Branch, symbols: Sequence[Symbol]) -> Iterator[Point]:
    cloud = Cloud(branch)
    for sample in np.flatnonzero(cloud.satisfying(branch.nodes()))[:12]:
        try:
            yield Exact(cloud, int(sample)).point(symbols)
        except Rejected:
            continue


def _by_descent(branch: Branch, symbols: Sequence[Symbol]) -> Iterator[Point]:
    with np.errstate(all="ignore"):
        cloud = descended(branch)
        found = np.flatnonzero(cloud.satisfying(branch.nodes())[:POINTS])
    free = [i for factor in present(branch) for i in factor.generators if cloud.is_free(i)]
    for sample, grid in itertools.product(found[:3], (10, 1000)) if not cloud.bound else ():
        values = {i: Rational(round(cloud.value(i)[sample] * grid), grid) for i in free}
        with suppress(Rejected):
            yield Exact(cloud, 0, values).point(symbols)


def _cases(branch: Branch, prover: Prover) -> Iterator[Branch]:
    """The branch, and then narrower ones on which more equations are solved."""
    stack = [branch]
    while stack:
        prover.clock.check(3)
        branch = eliminate(stack.pop(), prover.state, reduce=False)[1]
        if branch.closed:
            continue
        yield branch
        if branch.pending:
            part = next(literals(branch.pending[0]))
            factor, signs = (
                part.powers[0][0],
                part.signs if [k % 2 for _, k in part.powers] == [1] else ZERO,
            )
            if len(part.powers) > 1 and 0 not in branch.known(factor):
                signs = frozenset({1})
        elif (doubt := doubtful_coefficient(branch, prover.state)) is not None:
            factor, signs = doubt, ZERO
        else:
            weak = [
                f for f, s in branch.signs.items() if 0 in s and s != ZERO and not f.is_generator
            ]
            if not weak:
                continue
            factor, signs = max(weak, key=lambda f: len(f.poly)), ZERO
        for chosen in (branch.known(factor) - signs, signs):
            stack.append(branch.assuming([Literal(((factor, 1),), chosen)]))


def _from_solver(branch: Branch, symbols: Sequence[Symbol], prover: Prover) -> Iterator[Point]:
    if not suits_solver(branch):
        return
    answer, model, _ = consult(branch, prover.clock, prover.steps / 2)
    if answer != "sat":
        return
    import z3

    cloud, values = Cloud(branch), {}
    for declaration in model.decls():
        name, value = declaration.name(), model[declaration]
        if name.startswith("g") and cloud.is_free(index := int(name[1:])):
            if z3.is_algebraic_value(value):
                parts = [Rational(part.as_fraction()) for part in value.poly()]
                values[index] = real_root(parts, float(value.approx(20).as_fraction()))
            else:
                values[index] = Rational(value.as_fraction())
    cloud.bound = {}
    for limit in (10, 1000, None):
        near = {
            i: Rational(Fraction(v.p, v.q).limit_denominator(limit))
            if limit and v.is_Rational
            else v
            for i, v in values.items()
        }
        yield Exact(cloud, 0, near).point(symbols)


def _by_inversion(formula: Formula, symbols: Sequence[Symbol], prover: Prover) -> Iterator[Point]:
    """Solve an equation with a function in it for one symbol, and then find the others."""
    for atom in dict.fromkeys(atoms(formula)):
        if atom.relation != "=" or not atom.difference.has(sympy.Function, sympy.Pow):
            continue
        own = sorted(symbols_in(atom), key=lambda x: (x.name not in prover.state, x.name))
        for unknown in own[:3]:
            others = [x for x in own if x != unknown]
            for values in islice(itertools.product(PLAIN_VALUES[:3], repeat=len(others)), 6):
                prover.clock.check()
                fixed = dict(zip(others, values, strict=True))
                for root in solutions(at(atom.difference, fixed), unknown):
                    rest = substitute(formula, fixed | {unknown: root})
                    left = [x for x in symbols if x not in own]
                    for point in islice(points(rest, left, prover, invert=False), 1):
                        yield point | fixed | {unknown: root}


def solutions(equation: Expr, unknown: Symbol) -> list[Expr]:
    """Some real zeros, for an equation in which the unknown is inside a function."""
    if (
        equation.is_rational_function(unknown)
        or equation.count_ops() > 30
        or equation.has(Modulus, RealRoot, sympy.zoo, sympy.nan)
    ):
        return []
    found = guessed_zeros(equation, unknown)
    turns = (1, -1, 2, -2) if equation.has(Sin, Cos) else ()
    return found + [root + turn * PI for root in found for turn in turns]


def _candidates(
    formula: Formula, symbols: Sequence[Symbol], prover: Prover, invert: bool
) -> Iterator[Point]:
    yield dict.fromkeys(symbols, S.One)
    root = Branch.of(formula)
    cases = list(islice(_cases(root, prover), 1))
    for branch in [*cases, *prover.stuck.get(formula, [])[:8]]:
        yield from _sampled(branch, symbols)
    for branch in islice(_cases(root, prover), 1, MAX_BRANCHES):
        yield from _sampled(branch, symbols)
    for branch in [*cases, *prover.stuck.get(formula, [])[:2]]:
        yield from _by_descent(branch, symbols)
        yield from _from_solver(branch, symbols, prover)
    if cases and invert:
        yield from _by_inversion(formula, symbols, prover)


def points(
    formula: Formula, symbols: Sequence[Symbol], prover: Prover, *, invert: bool = True
) -> Iterator[Point]:
    """Distinct points, each checked exactly."""
    seen: list[Point] = []
    try:
        for candidate in _candidates(formula, symbols, prover, invert):
            prover.clock.check(5)
            if candidate not in seen:
                seen.append(candidate)
                if holds_at(formula, candidate):
                    yield {symbol: candidate[symbol] for symbol in symbols}
    except Rejected:
        return


def readable(formula: Formula, point: Point, prover: Prover) -> Point:
    """The point with plainer values put in, one at a time, wherever the formula stays true."""
    for symbol, value in list(point.items()):
        if value not in PLAIN_VALUES[:4] and prover.clock.left > 1:
            better = (point | {symbol: plain} for plain in PLAIN_VALUES)
            point = next((candidate for candidate in better if holds_at(formula, candidate)), point)
    return point


def find_point(formula: Formula, symbols: Sequence[Symbol], prover: Prover) -> Point | None:
    found = next(points(formula, symbols, prover), None)
    return None if found is None else readable(formula, found, prover)


def edge_points(formula: Formula, symbols: Sequence[Symbol], prover: Prover) -> Iterator[Point]:
    """One point from each case of the formula, the edges of its weak inequalities included."""
    prover(formula)
    for branch in islice(_cases(Branch.of(formula), prover), MAX_BRANCHES):
        yield from islice((p for p in _sampled(branch, symbols) if holds_at(formula, p)), 1)
    yield from points(formula, symbols, prover)


class Samples:
    """Many points at which a formula seems true, as arrays, each of which can be made exact."""

    def __init__(
        self, formula: Formula, symbols: Sequence[Symbol], prover: Prover, *, spread: bool = True
    ) -> None:
        self._formula, self._symbols = formula, symbols
        self._sources: list[tuple[Cloud, int] | Point] = []
        rows: list[Array] = []
        for branch in islice(_cases(Branch.of(formula), prover), 6):
            cloud = Cloud(branch)
            with np.errstate(all="ignore"):
                columns = [cloud.value(branch.ring.symbol(x.name).index) for x in symbols]
            for sample in np.flatnonzero(cloud.satisfying(branch.nodes())):
                rows.append([values[sample] for values in columns])
                self._sources.append((cloud, int(sample)))
        if spread and len(rows) < FEW_SAMPLES:
            for point in _spread(formula, symbols, prover):
                rows.append([approximate(point[x]) for x in symbols])
                self._sources.append(point)
        table = np.array(rows).reshape(len(rows), len(symbols))
        self._kept = np.sort(np.unique(table, axis=0, return_index=True)[1])[:MAX_SAMPLES]
        self.count = len(self._kept)
        self.values = dict(zip(symbols, table[self._kept].T, strict=True))

    def exact(self, sample: int) -> Point | None:
        source = self._sources[self._kept[sample]]
        try:
            point = source if isinstance(source, dict) else Exact(*source).point(self._symbols)
        except Rejected:
            return None
        return point if holds_at(self._formula, point) else None


def _spread(formula: Formula, symbols: Sequence[Symbol], prover: Prover) -> Iterator[Point]:
    """Points of a small set, by a random walk from one of them."""
    current = next(points(formula, symbols, prover), None)
    if current is None:
        return
    yield current
    rng = random.Random(0)
    for _ in range(10 * FEW_SAMPLES):
        prover.clock.check()
        symbol, step = (
            rng.choice(symbols),
            Rational(rng.randint(-9, 9), rng.choice((10, 10, 100, 1000))),
        )
        if holds_at(formula, moved := current | {symbol: current[symbol] + step}):
            current = moved
            yield current
