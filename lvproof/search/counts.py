"""Proofs and counterexamples for counts of equilibria."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice, pairwise, product

import sympy
from sympy import Expr, S

from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.counting import AtLeast, AtMost, ByFactors, Counted, Curve, Miscounted, Rolle
from lvproof.kernel.equilibria import in_list
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.forms import polynomial_terms
from lvproof.kernel.formulas import (
    FALSE,
    Atom,
    Formula,
    at,
    both,
    compare,
    conjuncts,
    negate,
    symbols_in,
)
from lvproof.kernel.functions import Power
from lvproof.kernel.refuting import Refuted
from lvproof.kernel.system import Vector, partial
from lvproof.kernel.terms import Relation
from lvproof.search.algebraic import values
from lvproof.search.arithmetic.points import Point, edge_points, find_point, points
from lvproof.search.curves import curves, landmarks
from lvproof.search.flows.expressions import factors
from lvproof.search.flows.guesses.equilibria import constraints, equilibria, is_unwieldy, roots
from lvproof.search.trial import Trial

MOST_POINTS = 24
MOST_TOLD = 6
SAMPLES = 12
HIGHEST_DIVISOR = 3
_UNUSUAL: tuple[Relation, ...] = ("=", "<")


def argument(census: Census, statement: claims.Count) -> Counted | None:
    trial = census.trial
    if (least := at_least(census, statement.least)) is None:
        trial.leave_note(f"Open: that the number of equilibria is at least {statement.least}.")
        return None
    if statement.most is None:
        return Counted(least)
    if (most := at_most(census, statement.most)) is None:
        trial.leave_note(f"Open: that the number of equilibria is at most {statement.most}.")
        return None
    return Counted(least, most)


def suspects(trial: Trial) -> Iterator[Point]:
    """Parameters at which a count may be different: plain ones, edges, and unusual signs."""
    names, given = trial.system.parameters, trial.system.assumptions.sure
    inside, edges = points(given, names, trial.prover), edge_points(given, names, trial.prover)
    unusual = (both(given, compare(name, sign)) for name in names for sign in _UNUSUAL)
    special = filter(
        None, (find_point(f, names, trial.prover) for f in unusual if not trial.knows(f, FALSE))
    )
    return chain(islice(inside, 2), islice(edges, SAMPLES), special, islice(inside, SAMPLES))


def counterexamples(trial: Trial, statement: claims.Count) -> Iterator[Refuted]:
    names = trial.system.parameters
    for point in suspects(trial):
        found: AtLeast | AtMost | ByFactors | None = None
        with trial.clock.allowing(1000), suppress(Rejected):
            fixed = Census(trial.fixing({name: point[name] for name in names}))
            found = at_most(fixed, statement.least - 1) if statement.least else None
            # It is cheaper to see that there are not more than to fail to find them.
            if found is None and statement.most is not None and not at_most(fixed, statement.most):
                found = at_least(fixed, statement.most + 1)
        if found is not None:
            yield Refuted(values(point, names), Miscounted(found))


def true_count(fixed: Trial) -> int | None:
    """The number of equilibria, if both bounds are soon found."""
    census = Census(fixed)
    count = next((count for count in range(MOST_TOLD) if at_most(census, count)), None)
    return count if count is not None and at_least(census, count) else None


def _bound(trial: Trial, rule: AtLeast | AtMost | ByFactors) -> int | None:
    with suppress(Rejected):
        return rule.bound(trial.context, trial.system, trial.system.assumptions.possible)
    return None


def _has_hard_roots(point: Vector) -> bool:
    """Signs of a polynomial are cheaper than signs of its roots."""
    return any(symbols_in(root) for x in point for root in x.atoms(Power)) or any(
        map(is_unwieldy, point)
    )


class Census:
    """What both bounds need, found once."""

    def __init__(self, trial: Trial) -> None:
        self.trial = trial

    @cached_property
    def points(self) -> list[Vector]:
        """The equilibria in closed form that may be in the region."""
        trial, system, found = self.trial, self.trial.system, []
        there, given = in_list(system).possible, system.assumptions.possible
        with trial.clock.allowing(1000), trial.prover.hurried():
            for point in islice(equilibria(system, trial.clock, constraints(system)), MOST_POINTS):
                is_plain = all(map(system.is_constant, point)) and not _has_hard_roots(point)
                if is_plain and not trial.knows(both(given, system.true_at(there, point)), FALSE):
                    found.append(point)
        return found

    @cached_property
    def curves(self) -> list[Curve]:
        return curves(self.trial)

    def open_cases(self) -> Iterator[Formula]:
        """Rolle's theorem needs the sign of the leading coefficient. And zeros may merge at the
        edge of an assumption."""
        given = self.trial.system.assumptions.possible
        weak = (p for p in conjuncts(given) if isinstance(p, Atom) and p.relation in ("<=", ">="))
        for case in chain(self._leading_signs(), (compare(p.left, "=", p.right) for p in weak)):
            if not any(self.trial.knows(given, side) for side in (case, negate(case))):
                yield case

    def _leading_signs(self) -> Iterator[Formula]:
        system = self.trial.system
        for curve in self.curves[:1]:
            terms = polynomial_terms(curve.function, [curve.variable(system)]) or {(): S.One}
            leading = terms[max(terms)]
            # An equation for one parameter lowers the degree.
            relations: tuple[Relation, ...] = (
                ("=", ">") if (leading.as_coeff_Mul()[1]).is_Symbol else (">", "<")
            )
            yield from (compare(leading, relation) for relation in relations)


def _from_families(trial: Trial, count: int) -> Iterator[Vector]:
    system = trial.system
    for point in islice(equilibria(system, trial.clock), MOST_POINTS):
        for k in range(1, count + 2) if not all(map(system.is_constant, point)) else ():
            for value in (S(k), S.One / (k + 1)):
                with suppress(Rejected):
                    yield tuple(tidy(at(x, dict.fromkeys(system.variables, value))) for x in point)


def at_least(census: Census, count: int) -> AtLeast | None:
    trial = census.trial
    if not count:
        return AtLeast()
    if count > MOST_POINTS:
        return None
    known: tuple[Vector, ...] = ()
    with trial.clock.allowing(1000), trial.prover.hurried():
        for point in chain(census.points, _from_families(trial, count)):
            if point not in known and _bound(trial, AtLeast((*known, point))):
                known += (point,)
            if len(known) == count:
                return AtLeast(known)
    for curve in census.curves:
        for signed in _signed_marks(trial, curve):
            for apart in dict.fromkeys([(), known]):
                if rule := _by_signs(trial, curve, signed, apart, count):
                    return rule
    return None


def _signed_marks(trial: Trial, curve: Curve) -> Iterator[list[tuple[Expr, int]]]:
    """Ever more values at which the function has one sign for all the parameters."""
    x, given = curve.variable(trial.system), trial.system.assumptions.possible
    sides: dict[Expr, int] = {}
    for marks in landmarks(trial, curve):
        new = [mark for mark in marks if mark not in sides]
        for mark in new:
            sides[mark] = 0
            with suppress(Rejected), trial.prover.hurried():
                value = tidy(at(curve.function, {x: mark}))
                sure = (side for side in (1, -1) if trial.knows(given, compare(side * value, ">")))
                sides[mark] = next(sure, 0)
        if any(sides[mark] for mark in new):
            yield [(mark, sides[mark]) for mark in marks if sides[mark]]


def _by_signs(
    trial: Trial,
    curve: Curve,
    signed: Sequence[tuple[Expr, int]],
    apart: tuple[Vector, ...],
    count: int,
) -> AtLeast | None:
    brackets: tuple[tuple[Expr, Expr], ...] = ()
    for a, b in _changes(signed):
        if not (brackets and brackets[-1][0] == a):
            more = (*brackets, (a, b))
            brackets = more if _bound(trial, AtLeast(apart, curve, more)) else brackets
        if len(apart) + len(brackets) == count:
            return AtLeast(apart, curve, brackets)
    return None


def _changes(signed: Sequence[tuple[Expr, int]]) -> Iterator[tuple[Expr, Expr]]:
    """The pairs of marks around each change of sign. Their order was seen at one sample only."""
    for place, ((_, before), (_, after)) in enumerate(pairwise(signed)):
        if before != after:
            left = [mark for mark, side in signed[place::-1] if side == before][:2]
            right = [mark for mark, side in signed[place + 1 :] if side == after][:3]
            yield from ((a, b) for a in left for b in right)


def at_most(census: Census, count: int) -> AtMost | ByFactors | None:
    trial, listed = census.trial, tuple(census.points)
    with trial.clock.allowing(1000), trial.prover.hurried():
        if len(listed) <= count and _bound(trial, AtMost(listed)) is not None:
            return AtMost(listed)
    for curve in census.curves if count else ():
        for rest in _by_derivatives(trial, curve, count):
            if _bound(trial, AtMost((), rest)) is not None:
                return AtMost((), rest)
    for curve in census.curves[:1]:
        parts = tuple(_by_factors(trial, curve, count))
        if len(parts) > 1 and sum(part.order for part in parts) <= count:
            return ByFactors(parts) if _bound(trial, ByFactors(parts)) else None
    return None


def _by_factors(trial: Trial, curve: Curve, count: int) -> Iterator[Rolle]:
    """For each factor of the function, the lowest bound that is found."""
    system, parts = trial.system, factors(trial.system, curve.function)
    for part in parts if len(parts) > 1 else ():
        rules = _by_derivatives(trial, replace(curve, function=part), count)
        for rule in sorted(rules, key=lambda rule: rule.order):
            with suppress(Rejected):
                rule.zeros(trial.context, system, system.assumptions.possible)
                yield rule
                break


def _by_derivatives(trial: Trial, curve: Curve, count: int) -> Iterator[Rolle]:
    system = trial.system
    x, given = curve.variable(system), system.assumptions.possible
    is_positive = trial.knows(both(given, in_list(system).possible), compare(x, ">"))
    lower = S.Zero if is_positive else None
    divisors = [x**k for k in range(HIGHEST_DIVISOR if is_positive else 1)]
    # Divided by a parameter's coefficient, the equation gives that parameter as a function of x.
    slopes = (tidy(partial(curve.function, name)) for name in system.parameters)
    divisors += [slope for slope in slopes if x in symbols_in(slope)]
    # The highest order first: a statement's bound is mostly sharp.
    for order, divisor in product(range(min(count, MOST_POINTS), 0, -1), dict.fromkeys(divisors)):
        linear = (f for f in factors(system, divisor) if system.is_constant(tidy(partial(f, x))))
        poles = [root for factor in linear for root in roots(factor, x) if root != 0]
        upper = poles[0] if poles else None
        sample = (S.One if is_positive else S.Zero) if upper is None else upper / 2
        for side in (1, -1):
            function = side * sympy.Mul(curve.function, 1 / divisor)
            rule = Rolle(Curve(curve.place, curve.point, function), order, sample, lower, upper)
            with suppress(Rejected):
                if trial.knows(given, compare(at(rule.derivative(x), {x: sample}), ">")):
                    yield rule
