"""One step of a record, with what was known before and after it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sympy import Expr

from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.phrases import say
from lvproof.kernel import terms
from lvproof.kernel.context import Context
from lvproof.kernel.facts import Fact, Recurrent, Restarted, Throughout
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.formulas import TRUE, Formula, all_of
from lvproof.kernel.functions import Ln
from lvproof.kernel.record import Check, Role, Step
from lvproof.language.sentences import Sentence


@dataclass(frozen=True)
class Scene:
    """`following` are the steps after it in the same course."""

    setting: Setting
    step: Step
    following: tuple[Step, ...] = ()

    @property
    def rule(self) -> Any:
        return self.step.rule

    @cached_property
    def before(self) -> Solution:
        return Solution(Context(lambda _: None), self.setting.system, self.step.known)

    @cached_property
    def after(self) -> Solution:
        return self.before.knowing(*self.step.conclusions)

    @property
    def limit_set(self) -> str:
        if self.before.has(Restarted(TRUE)):
            return "its limit set"
        if not any(isinstance(fact, Throughout) for fact in self.step.known):
            return "that set"
        return "the orbit" if self.before.has(Recurrent()) else "the limit set"

    @property
    def kept(self) -> Formula:
        """What the step shows to hold at all times."""
        return all_of(f.formula for f in self.step.conclusions if isinstance(f, Throughout))

    def checks(self, role: Role) -> list[Check]:
        return [check for check in self.step.checks if check.role is role]

    def parts(self) -> list[Scene]:
        steps = tuple(self.step.parts)
        return [Scene(self.setting, part, steps[k:]) for k, part in enumerate(steps, 1)]

    def is_used(self, fact: Fact) -> bool:
        """Whether a later step rests on it."""
        return any(_uses(step, fact) for step in self.following)


def _uses(step: Step, fact: Fact) -> bool:
    return fact in step.uses or any(_uses(part, fact) for part in step.parts)


def turned(setting: Setting, function: Expr) -> tuple[terms.Term, bool, list[Sentence]]:
    """A name for the function or for its negative, whether it is the latter, and its definition."""
    is_negative = all(term.could_extract_minus_sign() for term in function.as_ordered_terms())
    name, opening = setting.function(-function if is_negative else function)
    if isinstance(name, terms.Negative):
        name, is_negative = name.operand, not is_negative
    return name, is_negative, opening


def signed_name(setting: Setting, function: Expr) -> tuple[terms.Term, list[Sentence]]:
    name, is_negative, opening = turned(setting, function)
    return (terms.Negative(name) if is_negative else name), opening


def mentioned(setting: Setting, function: Expr) -> tuple[Expr, int]:
    """A stand-in for the function or its negative, with no new name, and which of the two it is."""
    notation = setting.notation
    if (name := setting.known_name(function)) is not None:
        side, name = (-1, name.operand) if isinstance(name, terms.Negative) else (1, name)
        return notation.stand_in(name, side * function), side
    side = -1 if all(term.could_extract_minus_sign() for term in function.as_ordered_terms()) else 1
    own = side * function
    plain = (
        Ln(setting.naming.plainest(own.args[0]))
        if isinstance(own, Ln)
        else setting.naming.plainest(own)
    )
    return notation.bracket(plain), side


def bounded_above(setting: Setting, function: Expr) -> Sentence:
    name, side = mentioned(setting, function)
    return say("{} is bounded {}", setting.term(name), "below" if side < 0 else "above")


def falls(setting: Setting, function: Expr) -> Sentence:
    name, side = mentioned(setting, function)
    return say("{} tends to {}", setting.term(name), "∞" if side < 0 else "−∞")
