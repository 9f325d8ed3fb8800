"""Where the rules get their arithmetic: each lemma is asked for, and its proof is checked."""

from __future__ import annotations

from collections.abc import Callable

from sympy import Expr

from lvproof.kernel.algebra.moves import Proof
from lvproof.kernel.algebra.refutation import refute
from lvproof.kernel.derivation import Account, Math, Step
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import (
    ANY_SIGN,
    FALSE,
    RELATION,
    TRUE,
    Atom,
    Formula,
    Signs,
    all_of,
    both,
    compare,
    conjuncts,
    negate,
)

# Given a formula, a proof that it has no solution, or None. It is not trusted.
Oracle = Callable[[Formula], Proof | None]


class Unproved(Rejected):
    """A lemma that a rule needs was not proved."""

    def __init__(self, hypothesis: Formula, goal: Formula, sentence: Step) -> None:
        super().__init__(hypothesis, goal, sentence)
        self.hypothesis, self.goal, self.sentence = hypothesis, goal, sentence

    def __str__(self) -> str:
        return "not shown: " + self.sentence.text.format(*map(_plain, self.sentence.math))


def _plain(item: Math) -> str:
    if isinstance(item, Atom):
        return f"{_plain(item.left)} {item.relation} {_plain(item.right)}"
    try:
        return str(item) if isinstance(item, Expr | tuple) else "…"
    except ValueError:  # Python refuses to print very long integers.
        return "…"


class Context:
    def __init__(self, oracle: Oracle, *, explain: bool = False) -> None:
        self.account = Account(wanted=explain)
        self.trusts: set[str] = set()
        self._oracle = oracle
        self._settled: dict[Formula, list[Step] | None] = {}

    def refutation(self, formula: Formula) -> list[Step] | None:
        """The steps that show a formula to be impossible, or None if it is not shown."""
        if formula not in self._settled:
            proof, account = self._oracle(formula), Account(wanted=self.account.wanted)
            if proof is not None:
                self.trusts |= refute(formula, proof, account)
            self._settled[formula] = None if proof is None else account.steps
        return self._settled[formula]

    def reasons(self, hypothesis: Formula, goal: Formula) -> list[Step] | None:
        """Why the goal holds at all real values that satisfy the hypothesis, if that is shown."""
        given = set(conjuncts(hypothesis))
        rest = all_of(part for part in conjuncts(goal) if part not in given)
        if rest == TRUE or hypothesis == FALSE:
            return []
        return self.refutation(both(hypothesis, negate(rest)))

    def knows(self, hypothesis: Formula, goal: Formula) -> bool:
        return self.reasons(hypothesis, goal) is not None

    def require(
        self, hypothesis: Formula, goal: Formula, text: str, *math: Math, routine: bool = False
    ) -> None:
        """Check that the hypothesis implies the goal, which the sentence `text` says in words."""
        reasons = self.reasons(hypothesis, goal)
        if reasons is None:
            raise Unproved(hypothesis, goal, Step(text, math))
        self.account.say(text, *math, routine=routine).details.extend(reasons)

    def signs(self, hypothesis: Formula, expression: Expr) -> Signs:
        """The signs not ruled out for an expression that is defined under the hypothesis."""
        if expression.is_Rational:
            return frozenset({(expression.p > 0) - (expression.p < 0)})
        possible = ANY_SIGN
        for sign in (-1, 1, 0):
            case = compare(expression, RELATION[frozenset({sign})])
            if len(possible) > 1 and self.refutation(both(hypothesis, case)) is not None:
                possible -= {sign}
        return possible
