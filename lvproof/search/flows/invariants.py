"""Finds conditions that hold at all times."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, combinations_with_replacement
from typing import Literal

import sympy
from sympy import Expr, S

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Maximal
from lvproof.kernel.flows.induction import Induction, Stuck, rates
from lvproof.kernel.flows.invariance import Darboux, Implied, NameStart, Subspace, Tangency
from lvproof.kernel.formulas import (
    RELATION,
    SIGNS,
    TRUE,
    Atom,
    Formula,
    Or,
    all_of,
    any_of,
    atoms,
    both,
    closure,
    compare,
    conjuncts,
    defined,
    symbols_in,
)
from lvproof.kernel.functions import PI, Cos, Sin
from lvproof.kernel.spectrum import all_stable
from lvproof.kernel.system import Vector, dot
from lvproof.kernel.terms import Relation
from lvproof.search.flows.builder import Builder
from lvproof.search.flows.expressions import (
    distinct,
    is_polynomial,
    quotient_by,
    reduced,
    relations,
    solved_equations,
)

RELATIONS: tuple[Relation, ...] = ("=", ">", "<", ">=", "<=")
MAX_MULTIPLIERS = 120
ELLIPSES = tuple(sympy.Rational(1, 100**k) for k in (1, 2, 3))


def _gap(atom: Atom) -> Expr:
    return -atom.difference if atom.relation in ("<", "<=") else atom.difference


def _cofactors(builder: Builder, p: Expr) -> Iterator[Expr]:
    rate, plain = builder.rate(p), reduced(p, builder.values)
    if p.is_Symbol and (rest := reduced(rate, {p: S.Zero})) != rate:
        yield tidy((rate - rest) / p)
    if plain != 0 and not builder.system.is_constant(plain):
        yield quotient_by(builder.system, rate, plain)
    yield S.Zero
    if plain != 0 and not is_polynomial(builder.system, plain):
        yield tidy(rate / plain)


def _keep_atom(builder: Builder, atom: Atom) -> bool:
    p, strict = _gap(atom), 0 not in SIGNS[atom.relation]
    if not builder.knows(builder.system.smooth(p)):
        return False
    if atom.relation == "=" and builder.attempt(Tangency((), (p,), False)):
        return True
    relation = atom.relation if atom.relation in ("=", "!=") else ">" if strict else ">="
    if any(builder.attempt(Darboux(p, relation, k)) for k in distinct(_cofactors(builder, p))):
        return True
    return relation in (">", ">=") and builder.attempt(Tangency((p,), (), strict))


def _combination(builder: Builder, target: Expr, parts: Sequence[Expr]) -> Vector | None:
    """Polynomial multiples of the parts that add up to the target."""
    system = builder.system
    if not all(is_polynomial(system, e) for e in (target, *parts)):
        return None
    for degree in range(4):
        words = [
            sympy.Mul(*w)
            for k in range(degree + 1)
            for w in combinations_with_replacement(system.variables, k)
        ]
        if len(words) * len(parts) > MAX_MULTIPLIERS:
            break
        for vector in relations(
            system, [*(word * part for part in parts for word in words), -target]
        ):
            if vector[-1] != 0:
                return tuple(
                    dot(vector[k * len(words) : (k + 1) * len(words)], words)
                    for k in range(len(parts))
                )
    return None


def _stuck(builder: Builder, formula: Formula, most: int) -> tuple[Stuck, ...]:
    found = []
    for p in distinct(
        atom.difference for atom in atoms(formula) if not builder.system.is_constant(atom)
    ):
        chain = rates(builder.system, p, most)
        for order in range(1, most + 1):
            if (cofactors := _combination(builder, chain[order], chain[:order])) is not None:
                if builder.knows(all_of(map(defined, cofactors))):
                    found.append(Stuck(p, cofactors))
                break
    return tuple(found)


def _keep_together(builder: Builder, parts: Sequence[Atom]) -> bool:
    """The weak forms by Nagumo's theorem, or equations by their cofactors."""
    equations = tuple(atom.difference for atom in parts if atom.relation == "=")
    inequalities = tuple(_gap(atom) for atom in parts if atom.relation not in ("=", "!="))
    strict = not equations and all(atom.relation in ("<", ">") for atom in parts)
    if len(equations) + len(inequalities) > 1 and builder.attempt(
        Tangency(inequalities, equations, strict)
    ):
        return True
    if len(equations) < 2:
        return False
    rows = [_combination(builder, builder.rate(p), equations) for p in equations]
    return all(rows) and builder.attempt(Subspace(equations, tuple(row for row in rows if row)))


def _faces(builder: Builder) -> list[Atom]:
    """The weak inequalities that are known to hold. Nagumo's theorem needs them as faces."""
    # The flow may well cross the faces of `while`.
    supposed = conjuncts(builder.system.constraint.possible)
    known = (
        part
        for part in conjuncts(builder.solution.always)
        if isinstance(part, Atom) and part not in supposed
    )
    return [
        part
        for part in known
        if part.relation in ("<=", ">=") and not builder.system.is_constant(part)
    ]


def keep(builder: Builder, formula: Formula, *, thorough: bool = False) -> bool:
    """Try to show that a formula always holds. Return whether anything was gained."""
    count = len(builder.steps)

    def remaining() -> list[Formula]:
        return [
            part
            for part in conjuncts(formula)
            if not builder.knows(part) and builder.knows_initially(part)
        ]

    while True:
        before = len(builder.steps)
        for part in remaining():
            if not builder.once("keep", part, builder.solution.always):
                continue
            if builder.system.is_constant(part):
                builder.attempt(Induction(part, 0))
            elif isinstance(part, Atom):
                _keep_atom(builder, part)
        parts = remaining()
        plain = [
            part
            for part in parts
            if isinstance(part, Atom) and builder.knows(builder.system.smooth(_gap(part)))
        ]
        if len(builder.steps) == before and builder.once(
            "together", tuple(plain), builder.solution.always
        ):
            _ = _keep_together(builder, plain) or _keep_together(
                builder, plain and plain + _faces(builder)
            )
        if len(builder.steps) == before and parts and thorough:
            _by_induction(builder, parts)
        if len(builder.steps) == before or not parts:
            return len(builder.steps) > count


def _at_steady_rate(builder: Builder, atom: Atom) -> bool:
    """Barrier certificates are often made to satisfy dp/dt ≥ k·p for a round number k."""
    relation: Literal[">", ">="] = ">=" if 0 in SIGNS[atom.relation] else ">"
    return atom.relation not in ("=", "!=") and any(
        builder.attempt(Darboux(_gap(atom), relation, S(k))) for k in (-1, 1)
    )


def _by_induction(builder: Builder, parts: list[Formula]) -> None:
    leaving = not builder.solution.has(Maximal()) and builder.system.constraint.possible != TRUE
    for order in (1, 2, 3):
        for formula in dict.fromkeys([*parts, all_of(parts)]):
            if isinstance(formula, Or):
                formula = any_of(
                    part
                    for part in formula.parts
                    if not builder.trial.knows(both(builder.solution.here, part), any_of(()))
                )
            if not builder.once("induction", formula, order, builder.solution.always):
                continue
            if builder.attempt(Induction(formula, order, (), leaving)):
                return
            if order == 1 and isinstance(formula, Atom) and _at_steady_rate(builder, formula):
                return
            if (stuck := _stuck(builder, formula, order)) and builder.attempt(
                Induction(formula, order, stuck, leaving)
            ):
                return


def initial_sign(builder: Builder, expression: Expr) -> Formula:
    for relation in RELATIONS:
        if builder.knows_initially(known := compare(expression, relation)):
            return known
    return TRUE


def keep_signs(builder: Builder, expressions: Iterable[Expr]) -> bool:
    """Keep the signs that the expressions start with, or failing that their weak forms."""
    signs = [sign for e in expressions if isinstance(sign := initial_sign(builder, e), Atom)]
    gained = keep(builder, all_of(signs))
    for sign in signs:
        # The closure of the orbit is taken condition by condition, so say this one outright.
        if not builder.trial.knows(builder.solution.hull, closure(sign, builder.system.state)):
            gained |= builder.attempt(Implied(sign))
    weak = [
        Atom(s.left, RELATION[SIGNS[s.relation] | {0}], s.right)
        for s in signs
        if not builder.knows(s)
    ]
    weak += [half for s in weak if s.relation == "=" for half in [Atom(s.left, ">=", s.right)]]
    if keep(builder, all_of(w for w in weak if w.relation != "=")):
        keep(builder, all_of(signs))
        return True
    return gained


def basics(builder: Builder) -> None:
    """The signs of the variables, the hints, and the conditions on the start."""
    solution = builder.solution
    keep_signs(builder, builder.system.variables)
    for hint in builder.trial.formulas:
        keep(builder, hint, thorough=True)
    if start_point(builder) is None:
        conditions = [
            p for p in conjuncts(solution.start) if symbols_in(p).isdisjoint(builder.system.origin)
        ]
        keep(builder, all_of(conditions))
        for part in conditions:
            if not builder.knows(part) and builder.once("barrier", part, builder.solution.always):
                builder.attempt(Induction(part, 1))
        keep_signs(builder, builder.system.variables)


def start_point(builder: Builder) -> Vector | None:
    values = solved_equations(builder.system, builder.solution.start)
    point = tuple(values.get(x, x) for x in builder.system.variables)
    return point if all(map(builder.system.is_constant, point)) else None


def named_start(builder: Builder) -> Vector | None:
    if (point := start_point(builder)) is not None:
        return point
    return builder.system.origin if builder.attempt(NameStart()) else None


def keep_levels(builder: Builder, functions: Iterable[Expr]) -> bool:
    """Compare each monotone function with its initial value."""
    gained = False
    for function in functions:
        if not builder.knows(builder.system.smooth(function)):
            continue
        rate = builder.system.rate(function)
        for relation in ("=", ">=", "<="):
            if (
                builder.knows(compare(rate, relation))
                and (origin := named_start(builder)) is not None
            ):
                gained |= keep(builder, compare(function, relation, builder.at(function, origin)))
                break
    return gained


def keep_thresholds(builder: Builder, origin: Vector) -> bool:
    """The largest set of monomials that cannot return past their initial values (Houdini)."""
    system, variables = builder.system, builder.discovery.variables[:4]
    words = [*variables, *(a * b for a, b in combinations(variables, 2))]
    words += [builder.discovery.radius] if len(variables) <= 2 else []
    bounds = []
    for word in distinct([*words, *builder.trial.functions]):
        try:
            gap, speed = word - builder.at(word, origin), builder.at(system.rate(word), origin)
        except Rejected:
            continue
        if builder.knows(system.smooth(gap)):
            bounds += [
                side * gap
                for side in (1, -1)
                if builder.trial.knows(builder.solution.given, compare(side * speed, ">"))
            ]
    while bounds:
        inside = both(builder.solution.here, *(compare(bound, ">=") for bound in bounds))
        kept = [
            b
            for b in bounds
            if builder.trial.knows(both(inside, compare(b, "=")), compare(system.rate(b), ">="))
        ]
        if kept == bounds:
            return keep(builder, all_of(compare(bound, ">=") for bound in bounds), thorough=True)
        bounds = kept
    return False


def keep_from_sources(builder: Builder) -> bool:
    """Stay outside a small ellipse about each equilibrium that repels in every direction."""
    system, gained = builder.system, False
    for point in builder.discovery.equilibria[:6]:
        if not builder.knows(system.true_at(system.analytic, point)):
            continue
        backwards = tuple(tuple(-entry for entry in row) for row in system.jacobian_at(point))
        if builder.knows(all_stable(backwards)):
            for form in builder.discovery.quadratic(point):
                gained |= any(keep(builder, compare(-form, ">=", size)) for size in ELLIPSES)
    return gained


def keep_sides(builder: Builder) -> bool:
    """Which side of each invariant surface, and of each equilibrium's coordinates, it is on."""
    discovery = builder.discovery
    points = (
        [builder.target]
        if builder.target and len(discovery.variables) > 1
        else discovery.equilibria[:6]
    )
    gaps = [
        x - p
        for point in points
        for x, p in zip(builder.system.variables, point, strict=True)
        if p != 0
    ]
    # The equilibria are listed for one turn of an angle, and a swing about 0 spans two.
    angles = {f.args[0] for rate in builder.system.field for f in rate.atoms(Sin, Cos)}
    gaps += [gap + 2 * PI for gap in gaps if gap.has(PI) and symbols_in(gap) <= angles]
    if len(discovery.variables) == 1:
        gaps += [builder.rate(x) for x in discovery.variables]
    gained = False
    for gap in distinct([*gaps, *discovery.darboux]):
        gained |= keep_signs(builder, [gap])
        # A level set that is known to hold the solution may never meet that side.
        sign = initial_sign(builder, gap)
        if (
            gap in gaps
            and builder.solution.always != builder.system.exists
            and not builder.knows(sign)
        ):
            gained |= builder.attempt(Induction(sign, 1))
    return gained
