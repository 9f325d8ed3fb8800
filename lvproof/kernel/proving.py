"""What it takes to prove each kind of statement."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from sympy import Symbol

from lvproof.kernel import claims
from lvproof.kernel.algebra.refutation import is_true
from lvproof.kernel.context import Context
from lvproof.kernel.equilibria import Complete, require_counts, require_equilibrium
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.fates import fate_goal
from lvproof.kernel.flows.goals import (
    AboutSolutions,
    any_solution,
    require_tends_to,
    starts,
    task,
)
from lvproof.kernel.flows.permanence import Permanent
from lvproof.kernel.flows.script import Script, run
from lvproof.kernel.flows.stability import LocalProof, Site
from lvproof.kernel.flows.symbolic import with_names
from lvproof.kernel.formulas import TRUE, Formula, all_of, both, conjuncts, substitute
from lvproof.kernel.meaning import Truth, exactly
from lvproof.kernel.pointwise import Pointwise, ranges_over_region, statement_truth
from lvproof.kernel.record import Role
from lvproof.kernel.scanning import Scanned
from lvproof.kernel.system import System, Vector
from lvproof.kernel.tallies import Tally
from lvproof.kernel.thresholds.requirements import require_all
from lvproof.kernel.thresholds.rules import Criterion


def hypotheses(system: System) -> Truth:
    """What some parameter values and state must satisfy for the claim not to be vacuous."""
    statement = system.claim.statement
    if not ranges_over_region(statement):
        return system.assumptions
    pointwise = isinstance(statement, claims.Holds | claims.Jacobian | claims.Equilibria)
    return system.assumptions & (system.region if pointwise else starts(system))


@dataclass(frozen=True)
class Direct:
    """The statement comes to lemmas, with nothing to choose."""


@dataclass(frozen=True)
class Follow:
    """A script about an arbitrary solution."""

    script: Script


@dataclass(frozen=True)
class AtEquilibrium:
    """`everywhere` shows that every solution tends to the point, for `globally stable`."""

    local: LocalProof
    everywhere: Script = ()


@dataclass(frozen=True)
class Symbolic:
    """`argument` proves the statement of every equilibrium with these `names` for coordinates that
    satisfies `kept`. The statement's own point is one of them."""

    names: tuple[str, ...]
    kept: Formula
    argument: AtEquilibrium

    def general(self, system: System) -> System:
        return with_names(system, self.names, self.kept)

    def check(self, context: Context, system: System, statement: claims.Stability) -> None:
        general, site = self.general(system), site_of(context, system, statement)
        values = {Symbol(n): p for n, p in zip(self.names, site.point, strict=True) if n}
        site.require(Role.HYPOTHESES, substitute(self.kept, values))
        with context.step(self.argument, general):
            require_statement(context, general, self.argument)


Argument = (
    Direct | Complete | Follow | Symbolic | AtEquilibrium | Criterion | Permanent | Scanned | Tally
)


@dataclass(frozen=True)
class Proved:
    """`example` has values for the parameters, and then the state, that satisfy the hypotheses."""

    example: Vector
    argument: Argument

    def check(self, context: Context, system: System) -> None:
        symbols = system.parameters + system.variables
        system.require_numbers(*self.example)
        if len(self.example) != len(symbols):
            raise Rejected("the example needs a value for each name")
        if not is_true(
            substitute(hypotheses(system).sure, dict(zip(symbols, self.example, strict=True)))
        ):
            raise Rejected("the example does not satisfy the hypotheses")
        with context.step(self.argument, system):
            require_statement(context, system, self.argument)


def require_statement(context: Context, system: System, argument: Argument) -> None:
    statement, given = system.claim.statement, system.assumptions.possible
    if isinstance(statement, Pointwise) and isinstance(argument, Direct):
        _require_pointwise(context, system, statement)
    elif isinstance(statement, claims.Manifolds | claims.Saddle) and isinstance(argument, Direct):
        require_counts(context, system, statement, true=True)
    elif isinstance(statement, claims.Equilibria) and isinstance(argument, Complete):
        argument.check(context, system, statement)
    elif isinstance(statement, AboutSolutions) and isinstance(argument, Follow):
        solution, goal = task(any_solution(context, system, given), statement)
        run(solution, argument.script, goal)
    elif isinstance(statement, claims.Center) and isinstance(argument, AtEquilibrium):
        site_of(context, system, statement).show(argument.local, "center")
    elif isinstance(statement, claims.Stability) and isinstance(argument, Symbolic):
        argument.check(context, system, statement)
    elif isinstance(statement, claims.Stability) and isinstance(argument, AtEquilibrium):
        site = site_of(context, system, statement)
        site.show(
            argument.local, "stable" if statement.kind == "globally stable" else statement.kind
        )
        if statement.kind == "globally stable":
            tends = partial(require_tends_to, site.point)
            run(any_solution(context, system, given), argument.everywhere, tends)
    elif isinstance(statement, claims.Eventually | claims.Convergent) and isinstance(
        argument, Follow
    ):
        run(any_solution(context, system, given), argument.script, fate_goal(system, statement))
    elif isinstance(statement, claims.Persistent) and isinstance(argument, Permanent):
        argument.check(context, system, statement)
    elif isinstance(argument, Scanned | Tally):
        argument.check(context, system, given)
    elif isinstance(argument, Criterion):
        require_all(context, given, argument.requirements(context, system, given))
    else:
        raise Rejected("this argument is not about this kind of statement")


def site_of(context: Context, system: System, statement: claims.Stability | claims.Center) -> Site:
    given = system.assumptions.possible
    point = require_equilibrium(context, system, given, statement.point)
    region = exactly(TRUE) if isinstance(statement, claims.Center) else system.region
    return Site(context, system, given, point, region)


def _require_pointwise(context: Context, system: System, statement: Pointwise) -> None:
    known = system.assumptions.possible
    if ranges_over_region(statement):
        known = both(known, system.region.possible)
    goal, guards = statement_truth(system, statement).sure, system.meaning.guards
    finite = all_of(part for part in conjuncts(goal) if part in guards)
    context.require(Role.DEFINED, known, finite)
    for part in conjuncts(goal):
        if part not in guards:
            context.require(Role.STATEMENT, both(known, finite), part)
