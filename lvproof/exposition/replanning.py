"""Other plans for a proved claim, of the kind that a person would give. The kernel checks each."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from lvproof.kernel import claims
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Absurd, Throughout
from lvproof.kernel.flows.bounds import Wall
from lvproof.kernel.flows.comparison import Monotone
from lvproof.kernel.flows.earlier import Cite
from lvproof.kernel.flows.goals import AboutSolutions, any_solution, require_tends_to, task
from lvproof.kernel.flows.invariance import Darboux, Tangency
from lvproof.kernel.flows.nearby import Leading
from lvproof.kernel.flows.script import Script, run
from lvproof.kernel.flows.solution import Goal, Rule, Solution
from lvproof.kernel.flows.stability import Hurwitz, LocalProof, Lyapunov, Site
from lvproof.kernel.flows.tails import Later
from lvproof.kernel.formulas import at, conjuncts
from lvproof.kernel.proving import AtEquilibrium, Follow, Proved, site_of
from lvproof.search.flows.builder import pruned
from lvproof.search.flows.local import known
from lvproof.search.flows.nearness import open_facts
from lvproof.search.trial import Trial


def replanned(trial: Trial, plan: Proved) -> Iterator[Proved]:
    system, argument = trial.system, plan.argument
    statement = system.claim.statement
    start = (
        any_solution(trial.context, system, system.assumptions.possible)
        if isinstance(argument, Follow | AtEquilibrium)
        else None
    )
    if start and isinstance(argument, Follow) and isinstance(statement, AboutSolutions):
        for script in _citing(trial, *task(start, statement), argument.script):
            yield replace(plan, argument=Follow(script))
    elif start and isinstance(argument, AtEquilibrium) and isinstance(statement, claims.Stability):
        site = site_of(trial.context, system, statement)
        is_global = statement.kind == "globally stable"
        conclusion = "stable" if statement.kind == "globally stable" else statement.kind
        options = [*known(trial, site), *_by_the_same_function(trial, site, argument)]
        local = next(
            (proof for proof in options if _holds(partial(proof.check, site, conclusion))),
            argument.local,
        )
        if isinstance(local, Lyapunov):
            passing = site.passing(site.near(local.nearness), site.region.possible)
            scripts = _citing(
                trial, passing, partial(local.require_minimum, site.point), local.script
            )
            local = replace(local, script=next(scripts, local.script))
        scripts = (
            _citing(trial, start, partial(require_tends_to, site.point), argument.everywhere)
            if is_global
            else iter(())
        )
        for script in [*scripts] or [argument.everywhere]:
            yield replace(plan, argument=AtEquilibrium(local, script))


def _holds(check: Callable[[], object]) -> bool:
    with suppress(Rejected):
        check()
        return True
    return False


def _citing(trial: Trial, solution: Solution, goal: Goal, script: Script) -> Iterator[Script]:
    """From the start, and from a later start, at which other theorems may apply."""
    yield from _citing_at_once(trial, solution, goal, script)
    current = solution
    for place, rule in enumerate(script, 1):
        if not isinstance(rule, Rule) or not any(isinstance(step, Later) for step in script):
            return
        current = current.after(rule)
        if isinstance(rule, Later):
            for rest in _citing_at_once(trial, current, goal, script[place:]):
                yield pruned(solution, (*script[:place], *rest), goal)
            return


def _citing_at_once(
    trial: Trial, solution: Solution, goal: Goal, script: Script
) -> Iterator[Script]:
    """Pruned, with all the theorems that apply, and with just those on invariant sets."""
    applicable: dict[Cite, bool] = {}
    current = solution
    for citation in [*trial.context.cited] * 2:
        if (rule := Cite(citation)) not in applicable and not current.has(Absurd()):
            with suppress(Rejected):
                after = current.after(rule)
                news = after.facts[len(current.facts) :]
                applicable[rule], current = (
                    all(isinstance(fact, Throughout) for fact in news),
                    after,
                )
    found = []
    for rules in dict.fromkeys(
        [tuple(applicable), tuple(rule for rule, keeps in applicable.items() if keeps)]
    ):
        whole = (*rules, *script)
        if not _holds(partial(run, solution, whole, goal)):
            continue
        short = pruned(solution, whole, goal)
        # To cite a bound, and then show the rest of it by the same function, saves nothing.
        is_mixed = any(isinstance(step, Wall) for step in short) and not all(
            applicable[step] for step in short if step in applicable
        )
        if short not in found and not is_mixed:
            found.append(short)
            yield short


def _by_the_same_function(
    trial: Trial, site: Site, argument: AtEquilibrium
) -> Iterator[LocalProof]:
    """A function that shows attraction mostly shows stability too."""
    system, local = trial.system, argument.local
    if not isinstance(local, Hurwitz):
        return
    for rule in argument.everywhere:
        if isinstance(rule, Monotone):
            kept = tuple(
                step for step in argument.everywhere if isinstance(step, Darboux | Tangency | Cite)
            )
            positive = (part for part in conjuncts(system.smooth(rule.expression)))
            near = (*local.nearness, *open_facts(trial, site, positive))
            gap, size = (
                rule.expression - at(rule.expression, system.place(site.point)),
                len(site.point),
            )
            for more in ((), (Leading(gap, (1,) * size, 2, (0,) * size),)):
                for script in ((), kept):
                    yield Lyapunov(rule.expression, local.approach, (*near, *more), script)
