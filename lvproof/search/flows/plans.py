"""From a statement about long-term behaviour to the search that suits it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial

from lvproof.kernel import claims
from lvproof.kernel.context import Unproved
from lvproof.kernel.flows.attractors import Attractor
from lvproof.kernel.flows.goals import (
    AboutSolutions,
    any_solution,
    limit_gap,
    require_tends_to,
    task,
)
from lvproof.kernel.flows.symbolic import with_names
from lvproof.kernel.proving import Argument, AtEquilibrium, Follow, Symbolic, site_of
from lvproof.kernel.refuting import Refuted
from lvproof.search import critical
from lvproof.search.flows import settling, strategies
from lvproof.search.flows.against import counterexamples as against
from lvproof.search.flows.builder import Builder
from lvproof.search.flows.cases import Strategy, script_for
from lvproof.search.flows.guesses.equilibria import centres
from lvproof.search.flows.nearby.local import local_proof
from lvproof.search.flows.nearby.symbolic import naming, renamed
from lvproof.search.trial import Trial

BEHAVIOURS: dict[str, Strategy] = {
    "bounded": settling.bounded,
    "unbounded": strategies.absurd,
    "periodic": strategies.periodic,
    "asymptotically periodic": strategies.one_orbit,
    "no cycles": strategies.absurd,
}


def argument(trial: Trial) -> Argument | None:
    system, statement = trial.system, trial.system.claim.statement
    if isinstance(statement, claims.Stability | claims.Center):
        return _at_equilibrium(trial, statement)
    if not isinstance(statement, AboutSolutions):
        return None
    if isinstance(statement, claims.Limit):
        strategy = strategies.limit(
            limit_gap(system, statement)[0], infinite=isinstance(statement.value, str)
        )
    elif isinstance(statement, claims.Behaviour):
        strategy = BEHAVIOURS[statement.kind]
    else:
        strategy = strategies.always(system.meaning.truth(statement.condition).sure)
    try:
        solution, goal = task(
            any_solution(trial.context, system, system.assumptions.possible), statement
        )
    except Unproved as failure:
        trial.open.append(failure)
        return None
    script = script_for(trial, solution, goal, strategy)
    return None if script is None else Follow(script)


def _at_equilibrium(trial: Trial, statement: claims.Stability | claims.Center) -> Argument | None:
    try:
        site = site_of(trial.context, trial.system, statement)
    except Unproved as failure:
        trial.open.append(failure)
        return None
    trial.prover.witnesses.centre = trial.system.place(site.point)
    kind = "center" if isinstance(statement, claims.Center) else statement.kind
    local = local_proof(trial, site, "stable" if kind == "globally stable" else kind)
    if local is None or kind != "globally stable":
        return None if local is None else AtEquilibrium(local)
    trial.open.clear()
    solution = any_solution(trial.context, trial.system, site.given)

    def converge(builder: Builder) -> None:
        if isinstance(local, Attractor) and settling.settle(builder):
            for ceiling in local.ceilings:
                builder.attempt(ceiling)
            builder.check()
        strategies.converge(builder)

    script = script_for(
        trial, solution, partial(require_tends_to, site.point), converge, site.point
    )
    return None if script is None else AtEquilibrium(local, script)


def with_named_point(trial: Trial) -> Symbolic | None:
    """The trial is to have a prover of its own, since that is told of the named point."""
    system, statement = trial.system, trial.system.claim.statement
    if not isinstance(statement, claims.Stability):
        return None
    names, kept = naming(trial, statement)
    if not any(names):
        return None
    general = trial.about(with_names(system, names, kept))
    general.hints = renamed(tuple(trial.hints), statement, names)
    trial.prover.centres = cache(lambda: centres(general))
    found = argument(general)
    return Symbolic(names, kept, found) if isinstance(found, AtEquilibrium) else None


def quick_counterexamples(trial: Trial) -> Iterator[Refuted]:
    """Those that one formula finds. They are cheaper than a failed search for a proof."""
    statement = trial.system.claim.statement
    if isinstance(statement, claims.Always | claims.Invariant):
        yield from against.departures(trial, range(2))
    elif isinstance(statement, AboutSolutions | claims.Eventually | claims.Persistent) or (
        isinstance(statement, claims.Stability) and statement.kind == "globally stable"
    ):
        yield from against.rests(trial)
    if isinstance(statement, claims.Stability):
        yield from against.opposites(trial, statement, linear_only=True)


def counterexamples(trial: Trial) -> Iterator[Refuted]:
    statement = trial.system.claim.statement
    if isinstance(statement, claims.Always | claims.Invariant):
        yield from against.branchings(trial)
        yield from against.departures(trial, range(4))
        yield from against.excursions(trial)
        if not trial.in_a_hurry and not trial.system.claim.constraint:
            yield from against.misbehaviours(trial)
        return
    if isinstance(statement, claims.Stability):
        yield from critical.counterexamples(trial, statement)
    if isinstance(statement, claims.Stability | claims.Center):
        yield from against.opposites(trial, statement)
    if isinstance(statement, AboutSolutions) or (
        isinstance(statement, claims.Stability) and statement.kind == "globally stable"
    ):
        yield from against.rests(trial)
        yield from against.misbehaviours(trial)
