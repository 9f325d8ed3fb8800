"""What every part of search shares while it works on one claim."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

from sympy import Expr, Mul, Symbol

from lvproof.kernel.citing import Citation, Instance
from lvproof.kernel.context import Context, Oracle, Unproved
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.formulas import TRUE, Formula, symbols_in
from lvproof.kernel.record import Lemma, Role
from lvproof.kernel.system import System
from lvproof.kernel.terms import Condition, Term
from lvproof.language.sentences import Math, Sentence
from lvproof.search.arithmetic.means import Centres
from lvproof.search.arithmetic.prover import LEMMA_STEPS, Prover
from lvproof.search.clock import Clock
from lvproof.search.flows.expressions import reduced

Hint = Term | Condition
USUAL_EFFORT = 4
DERIVING = 0.2


class TrialContext(Context):
    """Takes the prover's word. Nothing found this way counts until `certify` has checked it."""

    def __init__(self, prover: Prover, oracle: Oracle | None = None) -> None:
        super().__init__(oracle or prover.lemma)
        self._prover = prover

    def refutation(self, formula: Formula) -> Lemma | None:
        return self._oracle(formula)


class Trial:
    """One system, with the user's hints and the obligations that have stayed open so far.

    `reached` is what has been shown of every solution.
    `exhausted` holds the attempts that ran to their end, so that no later round repeats them.
    """

    def __init__(self, system: System, hints: Sequence[Hint], prover: Prover) -> None:
        self.system, self.hints, self.prover = system, hints, prover
        self.clock: Clock = prover.clock
        self.context = TrialContext(prover)
        self.open: list[Unproved | Sentence | Solution] = []
        self.reached: Solution | None = None
        self.effort, self.may_be_vacuous = USUAL_EFFORT, False
        self._rates: dict[object, Expr] = {}
        self.exhausted: set[object] = set()

    @classmethod
    def begin(cls, system: System, hints: Sequence[Hint], clock: Clock, centres: Centres) -> Trial:
        return cls(
            system, hints, Prover(clock, frozenset(x.name for x in system.variables), centres)
        )

    def rest_on(self, cited: Mapping[Citation, Instance]) -> None:
        self.context.cited = cited
        truths = (instance.truth for instance in cited.values())
        self.prover.truths = tuple(truth for truth in truths if truth != TRUE)

    def exert(self, effort: int) -> None:
        self.effort, self.prover.patience = effort, max(1, effort / USUAL_EFFORT)
        self.prover.steps = LEMMA_STEPS * self.prover.patience

    @property
    def in_a_hurry(self) -> bool:
        return self.effort < USUAL_EFFORT

    def about(self, system: System) -> Trial:
        other = Trial(system, self.hints, self.prover)
        other.effort = self.effort
        return other

    def fixing(self, values: dict[Symbol, Expr]) -> Trial:
        self.clock.check(10)
        return self.about(System(self.system.claim, values))

    def rate(self, function: Expr, values: dict[Symbol, Expr]) -> Expr:
        """The derivative along the flow, with the values put in."""
        if (key := (function, *values.items())) not in self._rates:
            self._rates[key] = reduced(self.system.rate(function), values)
            self.clock.check(0.3 + DERIVING * len(self._rates[key].atoms(Mul)))
        return self._rates[key]

    def leave_note(self, text: str, *math: Math) -> None:
        self.open.append(Sentence(text, math))

    def leave_open(self, failure: Rejected | None, solution: Solution) -> None:
        """Record how far a script came."""
        is_pointed = isinstance(failure, Unproved) and failure.check.role is not Role.LIMIT
        self.open.append(failure if isinstance(failure, Unproved) and is_pointed else solution)

    def knows(self, hypothesis: Formula, goal: Formula) -> bool:
        return self.context.knows(hypothesis, goal)

    @cached_property
    def functions(self) -> list[Expr]:
        """The hints that are expressions."""
        found = []
        for hint in self.hints:
            try:
                if not isinstance(hint, Condition):
                    found.append(self.system.meaning.value(hint).expression)
            except Rejected:
                continue
        return [hint for hint in found if symbols_in(hint) <= self.system.declared]

    @cached_property
    def formulas(self) -> list[Formula]:
        """The hints that are formulas."""
        found = []
        for hint in self.hints:
            try:
                if isinstance(hint, Condition):
                    found.append(self.system.meaning.truth(hint).sure)
            except Rejected:
                continue
        return [hint for hint in found if symbols_in(hint) <= self.system.declared]
