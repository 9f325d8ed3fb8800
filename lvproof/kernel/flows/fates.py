"""The goals of `eventually` and `converges`, and what each fate says of a single solution."""

from __future__ import annotations

from functools import partial

from lvproof.kernel import claims
from lvproof.kernel.facts import Fact, Falls, Forever, InTheLimit, OneOrbit
from lvproof.kernel.flows.goals import require_simple
from lvproof.kernel.flows.solution import Goal, Solution, bounds_on, contradiction
from lvproof.kernel.formulas import (
    SIGNS,
    Atom,
    Formula,
    all_of,
    both,
    closure,
    compare,
    conjuncts,
    implies,
    interior,
    negate,
    sides_defined,
)
from lvproof.kernel.meaning import Truth, every
from lvproof.kernel.record import Check, Role
from lvproof.kernel.system import System

Fate = claims.Eventually | claims.Persistent | claims.Convergent


def fate_goal(system: System, statement: claims.Eventually | claims.Convergent) -> Goal:
    if isinstance(statement, claims.Convergent):
        return _require_convergence
    return partial(_require_eventually, system.meaning.truth(statement.condition).sure)


def _require_convergence(solution: Solution) -> None:
    """A limit set that is one orbit, and on which the field vanishes, is one point."""
    require_simple(solution)
    system = solution.system
    solution.require_in_the_limit(Role.EQUILIBRIUM, both(system.exists, system.at_rest))


def _require_eventually(formula: Formula, solution: Solution) -> None:
    """A bounded solution ends up in any open set that holds its limit set."""
    solution.use(Forever())
    for part in conjuncts(formula):
        if isinstance(part, Atom) and any(map(solution.has, escapes(part))):
            solution.use(*escapes(part))
            solution.require(Role.DEFINED, sides_defined(part))
        elif not solution.context.shows(Check(Role.STATEMENT, solution.here, part)):
            solution.require_in_the_limit(Role.LIMIT, interior(part, solution.system.state))


def escapes(atom: Atom) -> list[Falls]:
    """Each of these makes the atom true from some time on, where its sides are defined."""
    return [Falls(-side * atom.difference) for side in sorted(SIGNS[atom.relation] - {0})]


def late(system: System, statement: claims.Eventually | claims.Persistent) -> Truth:
    """What every solution satisfies from some time on, if the statement is true."""
    if isinstance(statement, claims.Eventually):
        return system.meaning.truth(statement.condition)
    values = map(system.meaning.value, statement.expressions)
    return every([value.defined.then(compare(value.expression, ">")) for value in values])


def in_the_limit(system: System, statement: Fate) -> Formula:
    """What holds on every limit set, if the statement is true."""
    if isinstance(statement, claims.Convergent):
        return both(system.exists, system.at_rest)
    if isinstance(statement, claims.Eventually):
        return closure(late(system, statement).possible, system.state)
    meaning = system.meaning
    return all_of(
        implies(meaning.regular(term, system.state), compare(meaning.value(term).expression, ">"))
        for term in statement.expressions
    )


def contrary_fate(solution: Solution, statement: Fate) -> tuple[Solution, Goal]:
    """Suppose the statement of one solution. That is absurd if it never does as is said of it."""
    system = solution.system
    supposed: tuple[Fact, ...] = Forever(), InTheLimit(in_the_limit(system, statement))
    if isinstance(statement, claims.Convergent):
        bounded = bounds_on(*system.variables)
        return solution.supposing(*supposed, *bounded, OneOrbit()), contradiction
    never = negate(late(system, statement).possible)
    return solution.supposing(*supposed), lambda last: last.require(Role.FAILURE, never)
