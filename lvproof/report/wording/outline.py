"""A derivation as an outline: routine steps grouped, and each reason put where it reads best."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from sympy import Expr

from lvproof.kernel import claims
from lvproof.kernel.derivation import Step
from lvproof.kernel.formulas import Atom, Formula, all_of, conjuncts
from lvproof.report.notation.derived import AlongFlow
from lvproof.report.wording import phrases, reasons
from lvproof.report.wording.phrases import GOAL
from lvproof.report.wording.signs import Facts, by_factors, follows, is_identity, names_first

# The kernel announces a comparison, and then makes it entry by entry.
_COMPARED = {
    "It is to have the same coefficients as {}.": "Comparing coefficients, this equals {}.",
    "It takes the vector to {}, which is to be {} times the vector.": (
        "It takes the vector to {}, which is {} times the vector."
    ),
}
_NOTHING_TO_COMPARE = "Both sides are then the same."


@dataclass
class Item:
    """`reasons` follow the `sentence`, unless they are too long.

    `parts` prove it, or are the checked hypotheses of the classical `theorem`.
    """

    sentence: Step
    reasons: list[Step] = field(default_factory=list)
    parts: list[Item] = field(default_factory=list)
    theorem: str = ""
    routine: bool = False


@dataclass(frozen=True)
class Known:
    """What holds of the parameters and of the states in question, and the variables' rates."""

    parameters: Facts
    states: Facts = ()
    rates: Mapping[Expr, Expr] = field(default_factory=dict)


def outline(steps: Sequence[Step], statement: claims.Statement, given: Known) -> list[Item]:
    """`given.states` describes the region, which is not invariant until a step says so."""
    known = replace(given, states=())
    if isinstance(statement, claims.Holds):
        return _items(steps, given)
    if statement == claims.Equilibria(()):
        steps = [replace(step, text=step.text.replace("No other", "No")) for step in steps]
    compares = claims.Equilibrium | claims.Jacobian | claims.Eigenvalues | claims.Eigenvector
    if isinstance(statement, compares) and any(
        s.text in (GOAL, _NOTHING_TO_COMPARE) for s in steps
    ):
        return _comparison(steps, statement, known)
    return _items(steps, known)


def _items(steps: Sequence[Step], known: Known, subject: Expr | None = None) -> list[Item]:
    found: list[Item] = []
    said: list[Item] = []
    rates: dict[Expr, Expr] = {}
    for step in steps:
        rates.update(filter(None, [phrases.calculation(step)]))
        step = _without_givens(phrases.reworded(step), known)
        if _adds_nothing(step, known, rates):
            continue
        item = _item(step, known, rates)
        known = replace(known, states=known.states + phrases.kept_facts(step))
        # "Suppose" and the like may rightly come twice, but not a fact.
        if item in said and (item.routine or "bounded" in step.text):
            continue
        said.append(replace(item))
        if found and (both := _joined(found[-1], item)):
            found[-1] = both
        else:
            found.append(item)
    for item in found:
        own = phrases.topic_of(item.sentence)
        item.sentence = phrases.with_subject(item.sentence, subject)
        subject = None if item.parts or item.reasons else own
    return found


def _without_givens(step: Step, known: Known) -> Step:
    """A conclusion need not repeat that a parameter is not zero."""
    if step.text != phrases.CONCLUDED or not isinstance(goal := step.math[0], Formula):
        return step
    rest = [part for part in conjuncts(goal) if not follows(known.parameters, part)]
    return replace(step, math=(names_first(all_of(rest)),)) if rest else step


def _adds_nothing(step: Step, known: Known, rates: dict[Expr, Expr]) -> bool:
    if phrases.is_unsaid(step):
        return True
    goal = step.math[0] if step.math else None
    if step.text == phrases.CONCLUDED:
        return known.states[-1:] == (goal,)
    if step.text == phrases.BOUNDS and isinstance(goal, Atom) and goal.left.is_Symbol:
        return goal.right == 0 and follows(known.states, goal)
    if step.text == GOAL and isinstance(goal, Atom) and isinstance(goal.left, AlongFlow):
        return goal.relation == "=" and rates.get(goal.left.args[0]) == goal.right
    return False


def _joined(first: Item, second: Item) -> Item | None:
    if first.reasons or first.parts or second.reasons or second.parts:
        return None
    both = phrases.joined_steps(first.sentence, second.sentence)
    return None if both is None else replace(first, sentence=both)


def _item(step: Step, known: Known, rates: dict[Expr, Expr]) -> Item:
    bare = Step(step.text, step.math)
    if reasons.is_arithmetic(step.details) and (item := _read_off(step, known, rates)):
        return item
    if step.text == GOAL and isinstance(goal := step.math[0], Formula):
        return _goal(step, goal, known.parameters + known.states, rates)
    if step.text.startswith(phrases.DOMINATED) and reasons.is_immediate(step.details):
        return Item(bare)
    if not reasons.is_arithmetic(step.details):
        parts = _items(step.details, known, phrases.subject_of(step))
        return Item(bare, parts=parts, theorem=step.theorem, routine=step.routine and not parts)
    if step.routine and reasons.is_immediate(step.details, substituting=True):
        return Item(bare, routine=True)
    if step.text.startswith("We have {}") and reasons.only_clashes(step.details):
        return Item(bare)
    first, *rest = reasons.justified(step, known.parameters + _own_conditions(step, known))
    return Item(first, rest, theorem=step.theorem)


def _read_off(step: Step, known: Known, rates: dict[Expr, Expr]) -> Item | None:
    """The kernel's account of an identity, or of a zero factor, is all about definedness."""
    if step.text.startswith("We have {}") and isinstance(goal := step.math[0], Atom):
        operand = goal.left.args[0] if isinstance(goal.left, AlongFlow) else None
        rate = {**known.rates, **rates}.get(operand)
        if rate is not None and step.text != GOAL and is_identity(replace(goal, left=rate)):
            return Item(Step(step.text.removesuffix(".") + ", indeed with equality.", step.math))
    if step.text.startswith("Where {},") and isinstance(goal := step.math[-1], Atom):
        found = by_factors(goal, known.parameters + _own_conditions(step, known))
        if found is not None and len(step.math) > 1:
            return Item(Step(step.text.removesuffix(".") + ", since {}.", (*step.math, found[1])))
    return None


def _own_conditions(step: Step, known: Known) -> Facts:
    """What is known of the states that a sentence with "where" confines itself to."""
    place = 0 if step.text.startswith("Where {},") else -1 if "wherever {}." in step.text else None
    condition = None if place is None else step.math[place]
    return known.states + conjuncts(condition) if isinstance(condition, Formula) else ()


def _goal(step: Step, goal: Formula, facts: Facts, rates: dict[Expr, Expr]) -> Item:
    """A comparison, which may follow on from the calculation of a derivative."""
    worked = goal
    if isinstance(goal, Atom) and isinstance(goal.left, AlongFlow):
        operand = goal.left.args[0]
        worked = replace(goal, left=rates[operand]) if operand in rates else goal
    opening = "So" if rates else "We have"
    if (
        isinstance(worked, Atom)
        and not worked.left.has(AlongFlow)
        and (found := by_factors(worked, facts))
    ):
        difference, signs = found
        if difference in rates.values() or difference == worked.left:
            return Item(Step(f"{opening} {{}}, since {{}}.", (goal, signs)))
        why = Step("The left side less the right is {}, and {}.", (difference, signs))
        return Item(Step(f"{opening} {{}}.", (goal,)), [why])
    first, *rest = reasons.justified(step, facts) if step.details else [Step(GOAL, (goal,))]
    if rest == [Step(reasons.BY_EXPANSION)]:
        already = isinstance(goal, Atom) and goal.right in rates.values()
        return Item(Step("So {}." if already else "Expanding shows that {}.", (goal,)))
    if not reasons.is_immediate(step.details):
        opening = "We claim that"
    return Item(replace(first, text=first.text.replace("We have", opening, 1)), rest)


def _comparison(steps: Sequence[Step], statement: claims.Statement, known: Known) -> list[Item]:
    """Entries, coefficients or coordinates that agree on expanding need no sentence each."""
    told = [
        replace(step, text=_COMPARED.get(step.text, step.text))
        for step in steps
        if step.text not in (GOAL, _NOTHING_TO_COMPARE)
    ]
    for place, (before, step) in enumerate(pairwise(told), 1):
        if step.text.startswith("Comparing coefficients") and step.math == before.math[-1:]:
            told[place] = Step("Its roots are the stated values.")
    found = _items(told, known)
    if isinstance(statement, claims.Jacobian):
        found.append(Item(Step("This agrees with the stated matrix, entry by entry.")))
    elif isinstance(statement, claims.Equilibrium):
        found.append(Item(Step("At the point, each right-hand side comes to zero.")))
    for step in steps:
        if step.text == GOAL and not _goes_without_saying(step):
            first, *rest = reasons.justified(replace(step, text="This uses {}."), known.parameters)
            found.append(Item(first, rest))
    return found


def _goes_without_saying(step: Step) -> bool:
    goal = step.math[0]
    if isinstance(goal, Atom) and goal.relation == "!=":
        return reasons.is_immediate(step.details)
    return not step.details or reasons.ends_by_expanding(step.details)
