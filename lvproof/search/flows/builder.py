"""Builds a script by trying rules on a solution and keeping those that apply."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, islice

from sympy import Expr, Symbol

from lvproof.kernel.context import Unproved
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Absurd
from lvproof.kernel.flows.earlier import Cite
from lvproof.kernel.flows.script import (
    AnyRule,
    Ceiling,
    Connected,
    Nesting,
    Script,
    Split,
    run,
)
from lvproof.kernel.flows.solution import Goal, Solution
from lvproof.kernel.formulas import Formula, at, both, compare
from lvproof.kernel.system import Vector, dot
from lvproof.search.flows.expressions import solved_equations
from lvproof.search.flows.guesses.discovery import Discovery
from lvproof.search.schedule import Method, turn
from lvproof.search.trial import Trial

MAX_REDUCTIONS = 4
# The steps for a lemma that would only make a proof shorter.
PRUNING = 100


class Finished(Exception):  # noqa: N818
    """The builder's goal is reached."""

    def __init__(self, builder: Builder) -> None:
        super().__init__()
        self.builder = builder


class Builder:
    """`target` is the point that the solution is expected to approach, if there is one.

    `interests` are expressions that the goal wants to tend to 0. `promising` has a guessed function
    that does not increase, and is None once guessing has failed.
    """

    def __init__(
        self, trial: Trial, solution: Solution, goal: Goal, target: Vector | None = None
    ) -> None:
        self.trial, self.system, self.goal, self.target = trial, solution.system, goal, target
        self.first, self.solution = solution, solution
        self.steps: list[AnyRule | Split | Connected] = []
        self.failure: Rejected | None = None
        self.tried: set[object] = set()
        self.interests: list[Expr] = []
        self.promising: list[Expr] | None = []
        self._discoveries: dict[object, Discovery] = {}

    def attempt(self, rule: AnyRule) -> bool:
        """Apply a rule if it can be applied. Raises `Finished` at a contradiction."""
        self.trial.clock.check(1)
        try:
            self.solution = self.solution.after(rule)
        except Rejected:
            return False
        self.steps.append(rule)
        if self.solution.has(Absurd()):
            raise Finished(self)
        return True

    def cite(self) -> bool:
        """Take what the cited theorems say of this solution. Whether any was new."""
        rules = (Cite(citation) for citation in self.trial.context.cited)
        return any([rule not in self.steps and self.attempt(rule) for rule in rules])  # noqa: C419

    def check(self) -> None:
        """Raise `Finished` if the goal is reached."""
        try:
            self.goal(self.solution)
        except Rejected as failure:
            self.failure = (
                failure
                if isinstance(failure, Unproved) or not isinstance(self.failure, Unproved)
                else self.failure
            )
        else:
            raise Finished(self)

    def finish(self, script: Script) -> None:
        """End with steps that another builder has found to reach the goal from here."""
        self.steps += script
        raise Finished(self)

    def once(self, *key: object) -> bool:
        """Whether this is the first time that it is asked."""
        fresh = key not in self.tried
        self.tried.add(key)
        return fresh

    def work(self, *methods: FlowMethod) -> None:
        """Give each method its turn, and look after each gain whether the goal is reached."""
        for method in methods:
            before = self.solution
            turn(self.trial, method, self)
            if self.solution is not before:
                self.check()

    def nested(
        self,
        solution: Solution,
        goal: Goal,
        strategy: Callable[[Builder], object],
        target: Vector | None = None,
    ) -> Script | None:
        inner = Builder(self.trial, solution, goal, target or self.target)
        inner._discoveries = self._discoveries
        return inner.follow(strategy)

    def follow(self, strategy: Callable[[Builder], object]) -> Script | None:
        try:
            strategy(self)
            self.check()
        except Rejected as failure:
            # A guess that has no value, such as a quotient by zero, ends this attempt alone.
            self.failure = self.failure or failure
        except Finished as finished:
            if finished.builder is not self:
                raise
            return tuple(self.steps)
        return None

    def knows(self, formula: Formula) -> bool:
        return self.trial.knows(self.solution.here, formula)

    def may_fall(self, function: Expr, known: Formula | None = None, *, near: bool = False) -> bool:
        """False if a sample shows it to rise. This is much cheaper than its rate in factors."""
        system = self.system
        rises = compare(dot(system.gradient(function), system.field), ">")
        place = system.place(self.target) if near and self.target else None
        self.trial.clock.check(len(system.variables))
        return not self.trial.prover.witnesses.satisfy(
            both(known or self.solution.here, rises), near=place
        )

    def knows_initially(self, formula: Formula) -> bool:
        return self.trial.knows(self.solution.initially, formula)

    @property
    def values(self) -> dict[Symbol, Expr]:
        """What the known equations say of parameters, and of variables that stay constant."""
        found = solved_equations(self.system, both(self.solution.given, self.solution.always))
        return {x: value for x, value in found.items() if self.system.is_constant(value)}

    def rate(self, function: Expr) -> Expr:
        return self.trial.rate(function, self.values)

    def at(self, function: Expr, point: Vector) -> Expr:
        return at(function, self.system.place(point))

    @property
    def discovery(self) -> Discovery:
        return self._discovery(self.values, self.solution.here)

    def reductions(self, equations: Formula, known: Formula) -> list[Discovery]:
        """One for each way to eliminate variables by linear equations among several of them."""
        system, equations = self.system, both(self.solution.given, equations)
        solved = solved_equations(system, equations)
        if all(map(system.is_constant, solved.values())):
            return []
        choices = combinations(reversed(system.variables), len(solved.keys() & system.state))
        ways = (solved_equations(system, equations, c) for c in islice(choices, MAX_REDUCTIONS))
        return list(dict.fromkeys(self._discovery(values, known) for values in ways))

    def _discovery(self, values: dict[Symbol, Expr], known: Formula) -> Discovery:
        positive = frozenset(
            x for x in self.system.variables if self.trial.knows(known, compare(x, ">"))
        )
        key = (tuple(values.items()), positive)
        if key not in self._discoveries:
            self._discoveries[key] = Discovery(self.trial, values, positive)
        return self._discoveries[key]


FlowMethod = Method[Builder, object]


def shortened(trial: Trial, solution: Solution, script: Script, goal: Goal) -> Script:
    """The script without the steps that it can do without."""

    if trial.clock.left < 2:
        return script
    with trial.clock.within(share=0.5), trial.clock.allowing(4000), trial.prover.hurried(PRUNING):
        for found in _shorter(solution, script, goal):
            script = found
        for place, (rule, before) in enumerate(
            zip(script, _stages(solution, script), strict=False)
        ):
            inner = _inner(rule, before, goal)
            if (
                inner is not None
                and isinstance(rule, Split | Connected | Nesting | Ceiling)
                and rule.script
            ):
                shorter = replace(rule, script=shortened(trial, inner[0], rule.script, inner[1]))
                script = (*script[:place], shorter, *script[place + 1 :])
    return script


def pruned(solution: Solution, script: Script, goal: Goal) -> Script:
    """Without its needless outer steps. Of two that each make the other so, the first stays."""
    return [script, *_shorter(solution, script, goal)][-1]


def _shorter(solution: Solution, script: Script, goal: Goal) -> Iterator[Script]:
    # Dropping a step changes nothing before it, so go backwards from where each one began.
    for place, before in reversed(list(enumerate(_stages(solution, script)))):
        with suppress(Rejected):
            run(before, script[place + 1 :], goal)
            script = script[:place] + script[place + 1 :]
            yield script


def _stages(solution: Solution, script: Script) -> list[Solution]:
    """What is known before each step."""
    stages = [solution]
    for rule in script[:-1]:
        last = stages[-1]
        stages.append(
            rule.cases(last)[1] if isinstance(rule, Split | Connected) else last.after(rule)
        )
    return stages[: len(script)]


def _inner(
    rule: AnyRule | Split | Connected, solution: Solution, goal: Goal
) -> tuple[Solution, Goal] | None:
    if isinstance(rule, Split | Connected):
        return rule.cases(solution)[0], goal
    return (rule.supposed(solution), rule.goal) if isinstance(rule, Nesting | Ceiling) else None
