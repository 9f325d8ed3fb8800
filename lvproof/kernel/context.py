"""Where rules have their lemmas checked, and their steps recorded."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from sympy import Expr

from lvproof.kernel.algebra.refutation import refute
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Fact
from lvproof.kernel.formulas import (
    ANY_SIGN,
    FALSE,
    RELATION,
    TRUE,
    Formula,
    all_of,
    both,
    compare,
    conjuncts,
    negate,
)
from lvproof.kernel.record import Check, Lemma, Role, Step
from lvproof.kernel.spelling import glimpse

if TYPE_CHECKING:
    from lvproof.kernel.citing import Citation, Instance
    from lvproof.kernel.system import System

# Given a formula, a lemma by which it has no solution, or None. It is not trusted.
Oracle = Callable[[Formula], Lemma | None]


class Unproved(Rejected):
    """A lemma that a rule needs was not proved."""

    def __init__(self, check: Check) -> None:
        super().__init__(check)
        self.check = check

    def __str__(self) -> str:
        return f"not shown, for {self.check.role.value}: {glimpse(self.check.goal)}"


class Context:
    """`cited` has the earlier theorems that the proof may rest on."""

    def __init__(
        self,
        oracle: Oracle,
        cited: Mapping[Citation, Instance] | None = None,
        *,
        recording: bool = False,
    ) -> None:
        self.cited = cited or {}
        self.trusts: set[str] = set()
        self.record = self._open = Step(None)
        self._oracle, self._recording = oracle, recording
        self._settled: dict[Formula, Lemma | None] = {}

    def instance(self, citation: Citation) -> Instance:
        if citation not in self.cited:
            raise Rejected(f"{citation.id} is not among the theorems cited")
        return self.cited[citation]

    def refutation(self, formula: Formula) -> Lemma | None:
        """A checked lemma by which the formula is impossible, if there is one."""
        if formula not in self._settled:
            if (lemma := self._oracle(formula)) is not None:
                truths = (instance.truth for instance in self.cited.values())
                if not set(lemma.impossible) <= {*conjuncts(formula), *truths}:
                    raise Rejected("a lemma assumes what is not known")
                self.trusts |= refute(all_of(lemma.impossible), lemma.proof)
            self._settled[formula] = lemma
        return self._settled[formula]

    def shows(self, check: Check) -> bool:
        given = set(conjuncts(check.premises))
        rest = all_of(part for part in conjuncts(check.goal) if part not in given)
        lemma = None
        if rest != TRUE and check.premises != FALSE:
            lemma = self.refutation(both(check.premises, negate(rest)))
            if lemma is None:
                return False
        if self._recording and check.goal != TRUE:
            self._open.checks.append(replace(check, lemma=lemma))
        return True

    def knows(self, premises: Formula, goal: Formula) -> bool:
        return self.shows(Check(Role.SIGN, premises, goal))

    def require(
        self, role: Role, premises: Formula, goal: Formula, subject: Expr | None = None
    ) -> None:
        """Check that the goal holds at all real values that satisfy the premises."""
        if not self.shows(check := Check(role, premises, goal, subject)):
            raise Unproved(check)

    def signs(self, premises: Formula, expression: Expr) -> frozenset[int]:
        """The signs not ruled out for an expression that is defined under the premises."""
        if expression.is_Rational:
            return frozenset({(expression.p > 0) - (expression.p < 0)})
        possible = ANY_SIGN
        for sign in (-1, 1, 0):
            case = compare(expression, RELATION[frozenset({sign})])
            if len(possible) > 1 and self.knows(both(premises, case), FALSE):
                possible -= {sign}
        return possible

    @contextmanager
    def step(
        self,
        rule: object,
        system: System | None,
        known: tuple[Fact, ...] = (),
        supposing: tuple[Fact, ...] = (),
    ) -> Iterator[None]:
        """File what is checked inside the block under this rule."""
        outer = self._open
        if self._recording:
            in_force = tuple(dict.fromkeys((*outer.supposing, *supposing)))
            self._open = Step(rule, system, known, in_force)
            outer.parts.append(self._open)
        try:
            yield
        finally:
            self._open = outer

    def use(self, fact: Fact) -> None:
        if self._recording:
            self._open.uses.append(fact)

    def conclude(self, *facts: Fact) -> None:
        if self._recording:
            self._open.conclusions += facts
