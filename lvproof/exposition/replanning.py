"""Other plans for a proved claim, of the kind that a person would give. The kernel checks each."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import takewhile

from sympy import Expr

from lvproof.kernel import claims
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Absurd, Throughout
from lvproof.kernel.flows.bounds import Wall
from lvproof.kernel.flows.comparison import Clash, Drift, Monotone
from lvproof.kernel.flows.earlier import Cite
from lvproof.kernel.flows.goals import AboutSolutions, any_solution, require_tends_to, task
from lvproof.kernel.flows.invariance import Darboux, Tangency
from lvproof.kernel.flows.limits import LaSalle, Settles
from lvproof.kernel.flows.nearby import Leading
from lvproof.kernel.flows.script import AnyRule, Dissipative, Script, Steady, run
from lvproof.kernel.flows.solution import Goal, Rule, Solution, contradiction
from lvproof.kernel.flows.stability import Conclusion, Hurwitz, LocalProof, Lyapunov, Site
from lvproof.kernel.flows.tails import Later
from lvproof.kernel.formulas import at, conjuncts
from lvproof.kernel.functions import Ln
from lvproof.kernel.proving import AtEquilibrium, Follow, Proved, Symbolic, site_of
from lvproof.kernel.system import Vector
from lvproof.search.flows import invariants, limit_sets, settling
from lvproof.search.flows.bounds import bound_above, by_dissipation, by_monotone, from_conditions
from lvproof.search.flows.builder import Builder, pruned
from lvproof.search.flows.nearby.local import known
from lvproof.search.flows.nearby.nearness import open_facts
from lvproof.search.trial import Trial

_MOST_FOR_MINORS = 3


def replanned(trial: Trial, plan: Proved) -> Iterator[Proved]:
    system, argument = trial.system, plan.argument
    statement = system.claim.statement
    if isinstance(argument, Symbolic):
        # The trial is then about the named point.
        for other in replanned(trial, replace(plan, argument=argument.argument)):
            if isinstance(other.argument, AtEquilibrium):
                yield replace(plan, argument=replace(argument, argument=other.argument))
    start = (
        any_solution(trial.context, system, system.assumptions.possible)
        if isinstance(argument, Follow | AtEquilibrium)
        else None
    )
    if start and isinstance(argument, Follow) and isinstance(statement, AboutSolutions):
        solution, goal = task(start, statement)
        for plain in dict.fromkeys(
            (argument.script, _plainer(trial, solution, goal, argument.script))
        ):
            for script in _citing(trial, solution, goal, plain):
                yield replace(plan, argument=Follow(script))
    elif start and isinstance(argument, AtEquilibrium) and isinstance(statement, claims.Stability):
        site = site_of(trial.context, system, statement)
        if statement.kind == "globally stable":
            arguments = _global(trial, site, start, argument)
        else:
            arguments = _local(trial, site, statement.kind, argument)
        yield from (replace(plan, argument=other) for other in arguments)


def _global(
    trial: Trial, site: Site, start: Solution, argument: AtEquilibrium
) -> Iterator[AtEquilibrium]:
    goal = partial(require_tends_to, site.point)
    scripts = [argument.everywhere, _plainer(trial, start, goal, argument.everywhere, site.point)]
    functions = [rule.expression for rule in argument.everywhere if isinstance(rule, Monotone)]
    if isinstance(local := argument.local, Lyapunov) and local.function not in functions:
        scripts += _by_a_function(trial, site, start, local.function)
    for script in reversed(list(dict.fromkeys(scripts))):
        stable = _stable(trial, site, "stable", AtEquilibrium(local, script))
        for cited in [*_citing(trial, start, goal, script)] or [script]:
            yield AtEquilibrium(stable, cited)


def _local(
    trial: Trial, site: Site, conclusion: Conclusion, argument: AtEquilibrium
) -> Iterator[AtEquilibrium]:
    """In many dimensions the author's function says more than Hurwitz's minors."""
    yield AtEquilibrium(local := _stable(trial, site, conclusion, argument))
    if isinstance(local, Hurwitz) and len(site.point) > _MOST_FOR_MINORS and not local.integrals:
        for function in trial.functions:
            for proof in _by_a_minimum(trial, site, local, function, ()):
                staying = site.staying(site.near(proof.nearness), site.region.possible)
                goal = partial(require_tends_to, site.point)
                script = Builder(trial, staying, goal, site.point).follow(
                    partial(limit_sets.lasalle, functions=[function])
                )
                whole = replace(proof, attraction=script and pruned(staying, script, goal))
                if script and _holds(partial(whole.check, site, conclusion)):
                    yield AtEquilibrium(whole)
                    return


def _stable(
    trial: Trial, site: Site, conclusion: Conclusion, argument: AtEquilibrium
) -> LocalProof:
    """By an earlier theorem, or by a function that shows attraction, or else as it was."""
    local, script = argument.local, argument.everywhere
    functions = [rule.expression for rule in script if isinstance(rule, Monotone | LaSalle)]
    options = list(known(trial, site))
    if isinstance(local, Hurwitz | Lyapunov) and getattr(local, "function", None) not in functions:
        kept = tuple(step for step in script if isinstance(step, Darboux | Tangency | Cite))
        for function in dict.fromkeys(functions):
            options += _by_a_minimum(trial, site, local, function, kept)
    local = next((p for p in options if _holds(partial(p.check, site, conclusion))), local)
    if isinstance(local, Lyapunov):
        passing = site.passing(site.near(local.nearness), site.region.possible)
        scripts = _citing(trial, passing, partial(local.require_minimum, site.point), local.script)
        local = replace(local, script=next(scripts, local.script))
    return local


def _by_a_minimum(
    trial: Trial, site: Site, local: Hurwitz | Lyapunov, function: Expr, kept: Script
) -> Iterator[Lyapunov]:
    """`kept` are steps on invariant sets, of which those that apply near the point are taken."""
    system, size = trial.system, len(site.point)
    near = (*local.nearness, *open_facts(trial, site, conjuncts(system.smooth(function))))
    gap = function - at(function, system.place(site.point))
    with suppress(Rejected):
        builder = Builder(trial, site.passing(site.near(near), site.region.possible), contradiction)
        if kept:
            builder.follow(invariants.basics)
        for more in ((), (Leading(gap, (1,) * size, 2, (0,) * size),)):
            for script in dict.fromkeys(((), kept, tuple(builder.steps))):
                yield Lyapunov(function, local.approach, (*near, *more), script)


def _by_a_function(trial: Trial, site: Site, start: Solution, function: Expr) -> Iterator[Script]:
    """A function that shows stability may show attraction too."""

    def attract(builder: Builder) -> None:
        invariants.basics(builder)
        logged = (x for x in trial.system.variables if function.has(Ln(x)))
        settling.enter_interior(builder, logged)
        from_conditions(builder)
        by_monotone(builder, [function])
        if builder.attempt(Settles()):
            limit_sets.lasalle(builder, [function])
            limit_sets.extrema(builder, [site.point])

    goal = partial(require_tends_to, site.point)
    if script := Builder(trial, start, goal, site.point).follow(attract):
        yield script


def _plainer(
    trial: Trial, solution: Solution, goal: Goal, script: Script, point: Vector = ()
) -> Script:
    """With shortcuts where they suffice: extreme values for the solutions inside the limit set,
    a contradiction as soon as there is one, and one function for all bounds. Pruning then drops
    what they replace."""
    for place, rule in enumerate(script):
        if not isinstance(rule, Rule):
            break
        if isinstance(rule, Steady) and point:
            extrema = partial(limit_sets.extrema, points=[point])
            script = _spliced(trial, solution, goal, script, place, extrema)
            break
        if isinstance(rule, Drift) and isinstance(script[-1], Clash):
            return _spliced(trial, solution, goal, script, place + 1, partial(_clash, rule))
    straight = list(takewhile(lambda rule: isinstance(rule, Rule), script))
    bounds = [rule for rule in straight if isinstance(rule, Monotone | Dissipative | LaSalle)]
    for rule in (r for r in reversed(bounds) if r.expression != bounds[0].expression):
        first = script.index(bounds[0])
        before = script[first : script.index(rule)]
        kept = [step for step in before if isinstance(step, Darboux | Tangency | Cite | Later)]
        other = _spliced(trial, solution, goal, script, first, partial(_bound, kept, rule))
        if (
            next(step for step in other if isinstance(step, Monotone | Dissipative | LaSalle))
            != bounds[0]
        ):
            return other
    return script


def _clash(rule: Drift, builder: Builder) -> None:
    if bound_above(builder, -rule.expression):
        builder.attempt(Clash(rule.expression))


def _bound(
    kept: Sequence[AnyRule], rule: Monotone | Dissipative | LaSalle, builder: Builder
) -> None:
    for step in kept:
        builder.attempt(step)
    from_conditions(builder)
    if isinstance(rule, Monotone | LaSalle):
        by_monotone(builder, [rule.expression])
    else:
        by_dissipation(builder, rule.expression)


def _spliced(
    trial: Trial,
    solution: Solution,
    goal: Goal,
    script: Script,
    place: int,
    strategy: Callable[[Builder], object],
) -> Script:
    """With the steps of a strategy put in at that place, if the whole still reaches the goal."""
    current = solution
    for rule in script[:place]:
        current = current.after(rule) if isinstance(rule, Rule) else current
    builder = Builder(trial, current, goal)
    builder.follow(strategy)
    rest = (rule for rule in script[place:] if rule not in builder.steps)
    whole = (*script[:place], *builder.steps, *rest)
    return whole if _holds(partial(run, solution, whole, goal)) else script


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
