"""Finds bounds on the variables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product
from math import lcm

import sympy
from sympy import Expr, S, Symbol

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.flows.asymptotics import End
from lvproof.kernel.flows.bounds import Composite, Continuous, Dominated, Floor, Radial, Wall
from lvproof.kernel.flows.comparison import Monotone
from lvproof.kernel.flows.forms import polynomial_terms
from lvproof.kernel.flows.script import Dissipative
from lvproof.kernel.formulas import SIGNS, Atom, all_of, compare, conjuncts, symbols_in
from lvproof.kernel.functions import Cos, Ln, Sin, base_and_exponent
from lvproof.kernel.system import partial
from lvproof.search.flows.builder import Builder
from lvproof.search.flows.expressions import factors, summands, total
from lvproof.search.solving import logs_apart

ENDS: tuple[End, ...] = ("infinity", "-infinity", "zero")


def state_in(builder: Builder, expression: Expr) -> list[Symbol]:
    return [x for x in builder.system.variables if x in symbols_in(expression)]


def pieces(builder: Builder, expression: Expr) -> tuple[list[Expr], Expr]:
    """The expression as one function of each variable, terms in several, and a constant."""
    groups: dict[object, list[tuple[Expr, Expr]]] = {}
    for part, multiple in summands(builder.system, _logs_apart(builder, expression)).items():
        own = state_in(builder, part)
        groups.setdefault(own[0] if len(own) == 1 else part, []).append((part, multiple))
    constant = total(groups.pop(S.One, []))
    return [total(group) for group in groups.values()], constant


def _logs_apart(builder: Builder, expression: Expr) -> Expr:
    """With the logarithm of a product of several variables written as a sum."""
    mixed = [log for log in expression.atoms(Ln) if len(state_in(builder, log)) > 1]
    return expression.xreplace({log: logs_apart(log) for log in mixed})


def bound_above(builder: Builder, expression: Expr) -> bool:
    """Try to show, without its derivative, that an expression is bounded above."""
    solution = builder.solution
    if expression in solution.above:
        return True
    if builder.system.is_constant(expression):
        return builder.attempt(Dominated(expression, (), expression))
    if _bound_piece(builder, expression):
        return True
    parts, constant = pieces(builder, expression)
    if len(parts) > 1 or constant != 0 or parts != [expression]:
        if all(_bound_piece(builder, part) for part in parts):
            return builder.attempt(
                Dominated(expression, tuple((S.One, part) for part in parts), constant)
            )
        return _radial(builder, -expression)
    return False


def _bound_piece(builder: Builder, piece: Expr) -> bool:
    solution, own = builder.solution, state_in(builder, piece)
    if piece in solution.above:
        return True
    plain = len(own) != 1 or not piece.has(Ln)
    if plain and builder.attempt(Dominated(piece, (), S.Zero)):
        return True
    if piece in solution.falling or piece in solution.vanishing or -piece in solution.vanishing:
        return builder.attempt(Dominated(piece, ((S.One, piece),), S.Zero))
    if all(map(solution.is_bounded, own)) and builder.attempt(Continuous(piece)):
        return True
    if len(own) != 1:
        return _without_waves(builder, piece)
    (x,) = own
    interval = (
        "positive"
        if builder.knows(compare(x, ">"))
        else "non-negative"
        if builder.knows(compare(x, ">="))
        else "real"
    )
    return builder.attempt(Floor(Composite(-piece, x, x), interval))  # type: ignore[arg-type]


def _without_waves(builder: Builder, piece: Expr) -> bool:
    """A multiple of sines and cosines is at most the square of the multiple, plus 1."""
    parts = sympy.Mul.make_args(piece)
    waves = [p for p in parts if isinstance(base_and_exponent(p)[0], Sin | Cos)]
    square = (piece / sympy.Mul(*waves)) ** 2
    return (
        bool(waves)
        and bound_above(builder, square)
        and builder.attempt(Dominated(piece, ((S.One, square),), S.One))
    )


def _radial(builder: Builder, polynomial: Expr) -> bool:
    system, solution = builder.system, builder.solution
    used = [x for x in state_in(builder, polynomial) if not solution.is_bounded(x)]
    terms = polynomial_terms(polynomial, used) if used else None
    if not terms:
        return False
    pure = [max((k[i] for k in terms if sum(k) == k[i]), default=0) for i in range(len(used))]
    if 0 in pure:
        return False
    for coefficient in terms.values():
        if not system.is_constant(coefficient) and not builder.solution.is_bounded(coefficient):
            bound_above(builder, coefficient)
            bound_above(builder, -coefficient)
    weights = dict(zip(used, (lcm(*pure) // power for power in pure), strict=True))
    cone = tuple(
        next((s for s in (1, -1) if x in used and builder.knows(compare(s * x, ">="))), 0)
        for x in system.variables
    )
    return builder.attempt(
        Radial(polynomial, tuple(weights.get(x, 0) for x in system.variables), cone)
    )


def walls(builder: Builder, piece: Expr) -> None:
    """What follows for a variable from a function of it alone being bounded above."""
    (x,) = state_in(builder, piece)
    composite = Composite(piece, x, x)
    for end in ENDS:
        if composite.barrier(end) not in builder.solution.above:
            builder.attempt(Wall(composite, end))


def squeeze(builder: Builder, expression: Expr) -> None:
    """Draw bounds on the variables from an expression that is bounded above."""
    if not builder.once(
        "squeeze", expression, len(builder.solution.above), builder.solution.always
    ):
        return
    if len(state_in(builder, expression)) == 1:
        walls(builder, expression)
        return
    parts, constant = pieces(builder, expression)
    loose = [part for part in parts if not bound_above(builder, -part)]
    for part in parts:
        if set(loose) <= {part} and len(state_in(builder, part)) == 1:
            terms = ((S.One, expression), *((S.One, -other) for other in parts if other != part))
            if builder.attempt(Dominated(part, terms, -constant)):
                walls(builder, part)
    if loose:
        polynomial = sympy.Add(
            *(
                part
                for part in parts
                if part in loose or part.is_polynomial(*builder.system.variables)
            )
        )
        rest = [
            part
            for part in parts
            if part not in loose and not part.is_polynomial(*builder.system.variables)
        ]
        terms = ((S.One, expression), *((S.One, -part) for part in rest))
        if polynomial == expression or builder.attempt(Dominated(polynomial, terms, -constant)):
            _radial(builder, polynomial)


def from_conditions(builder: Builder) -> None:
    """The bounds that the conditions known to hold give at once."""
    solution = builder.solution
    for x, side in product(builder.system.variables, (1, -1)):
        if side * x not in builder.solution.above:
            builder.attempt(Dominated(side * x, (), S.Zero))
    known = [side * small for small in solution.vanishing for side in (1, -1)] + list(
        solution.falling
    )
    found = [
        e
        for e in known
        if not builder.system.is_constant(e)
        and builder.attempt(Dominated(e, ((S.One, e),), S.Zero))
    ]
    for atom in conjuncts(solution.always):
        if (
            isinstance(atom, Atom)
            and not builder.system.is_constant(atom)
            and atom.relation != "!="
        ):
            for side in (side for side in (1, -1) if side not in SIGNS[atom.relation]):
                gap = side * atom.difference
                if gap in builder.solution.above or builder.attempt(Dominated(gap, (), S.Zero)):
                    found.append(gap)
    for _ in range(2):
        for expression in found:
            squeeze(builder, expression)


def monotone(builder: Builder, functions: Iterable[Expr]) -> Iterator[Expr]:
    """Those of the functions and their negatives that are smooth and do not increase."""
    system = builder.system
    for function in functions:
        if not system.is_constant(function) and builder.knows(system.smooth(function)):
            yield from (
                f
                for f in (function, -function)
                if builder.may_fall(f) and builder.knows(compare(system.rate(f), "<="))
            )


def by_monotone(builder: Builder, functions: Iterable[Expr]) -> None:
    for function in monotone(builder, functions):
        if function in builder.solution.above or builder.attempt(Monotone(function)):
            squeeze(builder, function)


def by_dissipation(builder: Builder, function: Expr) -> bool:
    if function in builder.solution.above or not builder.knows(builder.system.smooth(function)):
        return False
    if not builder.once(
        "dissipate",
        function,
        sum(map(builder.solution.is_bounded, builder.system.variables)),
        sum(-Ln(x) in builder.solution.above for x in builder.system.variables),
        builder.solution.always,
    ):
        return False
    rule = Dissipative(function, ())
    # Term by term, the rate keeps the denominators apart.
    falling = -total(
        summands(
            builder.system,
            sympy.Add(
                *(
                    g * f
                    for g, f in zip(
                        builder.system.gradient(function), builder.system.field, strict=True
                    )
                )
            ),
        ).items()
    )

    def strategy(inner: Builder) -> None:
        for form in dict.fromkeys((falling, -builder.rate(function))):
            for part in (form, *_cofactor_forms(inner, form)):
                if inner.attempt(Dominated(part, (), S.Zero)):
                    squeeze(inner, part)
                    if bound_above(inner, function):
                        return
        _below_nullcline(inner, function)
        _above_supply(inner, function)

    script = builder.nested(rule.supposed(builder.solution), rule.goal, strategy)
    if script is None or not builder.attempt(Dissipative(function, script)):
        return False
    squeeze(builder, function)
    return True


def _below_nullcline(builder: Builder, function: Expr) -> None:
    """A variable may rise only below its nullcline, and that may be bounded. So for a fall."""
    inner = function.as_coeff_Mul()[1]
    x = inner.args[0] if isinstance(inner, Ln) else inner
    if x not in builder.system.state:
        return
    for factor in factors(builder.system, builder.rate(x)):
        slope = partial(factor, x)
        if slope != 0 and x not in symbols_in(slope):
            ceiling = function.xreplace({x: tidy(x - factor / slope)})
            if builder.knows(compare(function, "<=", ceiling)) and bound_above(builder, ceiling):
                builder.attempt(Dominated(function, ((S.One, ceiling),), S.Zero))
                return


def _above_supply(builder: Builder, function: Expr) -> None:
    """A variable with a steady supply and bounded losses per head falls only while it is large."""
    x = (-function).args[0] if isinstance(-function, Ln) else S.Zero
    if x not in builder.system.state or function in builder.solution.above:
        return
    terms = summands(builder.system, builder.system.field[builder.system.variables.index(x)])
    losses = [c for part, c in terms.items() if builder.knows(compare(c * part, "<="))]
    if S.One in terms and losses:
        floor = tidy(-terms[S.One] / sympy.Add(*losses))
        if builder.attempt(Dominated(1 / x, (), 1 / floor)):
            builder.attempt(Dominated(function, ((S.One, 1 / x),), S.Zero))


def _cofactor_forms(builder: Builder, form: Expr) -> Iterator[Expr]:
    """A product without its factors that cannot be negative."""
    parts = sympy.Mul.make_args(form)
    rest = [
        part
        for part in parts
        if builder.system.is_constant(part) or not builder.knows(compare(part, ">="))
    ]
    if len(rest) < len(parts):
        yield sympy.Mul(*rest)


def bound(builder: Builder, *, discover: bool = True) -> bool:
    """Try everything that could bound the variables."""
    hints, variables = builder.trial.functions, builder.system.variables
    by_monotone(builder, hints)
    if not builder.solution.bounded:
        from_conditions(builder)
        by_monotone(builder, hints)
    totals = [sympy.Add(*variables)] * (
        len(variables) > 2 and builder.knows(all_of(compare(x, ">=") for x in variables))
    )
    for stage in range(3 if discover else 1):
        if builder.solution.bounded:
            break
        candidates = [*hints, *totals, *(side * x for x in variables for side in (1, -1))]
        if stage:
            discovery = builder.discovery
            candidates += discovery.dissipative() if stage == 1 else discovery.integrals
        for function in candidates * 2:
            if builder.solution.bounded:
                break
            by_monotone(builder, [function])
            by_dissipation(builder, function)
    return builder.solution.bounded
