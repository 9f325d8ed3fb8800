"""A derivation as an outline of paragraphs: routine steps grouped, and repetition left out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from lvproof.kernel import claims
from lvproof.kernel.derivation import Equalities, Step
from lvproof.kernel.formulas import Atom, Formula, all_of
from lvproof.report import reasons

_GOAL = "We have {}."
# The kernel announces a comparison, and then makes it entry by entry.
_COMPARISONS = {
    "It is to have the same coefficients as {}.": "Comparing coefficients, this equals {}.",
    "It takes the vector to {}, which is to be {} times the vector.": (
        "It takes the vector to {}, which is {} times the vector."
    ),
}
_NOTHING_TO_COMPARE = "Both sides are then the same."


@dataclass
class Item:
    """`sentences` run on as one paragraph, and `reasons` follow them unless they are too long.

    `parts` prove it, or are the checked hypotheses of the classical `theorem`.
    """

    sentences: list[Step]
    reasons: list[Step] = field(default_factory=list)
    parts: list[Item] = field(default_factory=list)
    theorem: str = ""
    routine: bool = False


def outline(
    steps: Sequence[Step], statement: claims.Statement, hypotheses: tuple[Formula, ...]
) -> list[Item]:
    items = _items([step for step in steps if step.text != _GOAL], hypotheses)
    goals = [step for step in steps if step.text == _GOAL]
    if not goals and not any(step.text == _NOTHING_TO_COMPARE for step in steps):
        return items
    if goals != list(steps[len(steps) - len(goals) :]):
        return _items(steps, hypotheses)
    if isinstance(statement, claims.Holds | claims.Equilibrium):
        return _with_conclusions(items, [_item(goal, hypotheses) for goal in goals], statement)
    return _with_comparison(items, [_item(goal, hypotheses) for goal in goals], statement)


def _items(steps: Sequence[Step], hypotheses: tuple[Formula, ...]) -> list[Item]:
    found: list[Item] = []
    for item in (_item(step, hypotheses) for step in steps):
        if not (item.routine and item in found) and [item] != found[-1:]:
            found.append(item)
    return found


def _item(step: Step, hypotheses: tuple[Formula, ...]) -> Item:
    bare = Step(step.text, step.math)
    if not reasons.is_arithmetic(step.details):
        parts = _items(step.details, hypotheses)
        return Item([bare], parts=parts, theorem=step.theorem, routine=step.routine and not parts)
    first, *rest = reasons.justified(step, hypotheses)
    if step.routine and rest[:1] != [Step(reasons.SUPPOSE_NOT)]:
        return Item([bare], routine=True)
    return Item([first], rest, theorem=step.theorem)


def _goal(item: Item) -> Formula:
    goal: Formula = item.sentences[0].math[0]  # type: ignore[assignment]
    return goal


def _is_immediate(item: Item) -> bool:
    return not item.reasons or item.reasons[0].text.startswith("Indeed")


def _is_expansion(item: Item) -> bool:
    return item.reasons == [Step(reasons.BY_EXPANSION)]


def _side_conditions(goals: list[Item]) -> list[Item]:
    """One sentence for those that are read off the signs, except that a divisor is not zero."""
    shown = [g for g in map(_goal, goals) if not (isinstance(g, Atom) and g.relation == "!=")]
    return [Item([Step("By the hypotheses, {}.", (all_of(shown),))])] if shown else []


def _with_conclusions(items: list[Item], goals: list[Item], said: claims.Statement) -> list[Item]:
    immediate = [goal for goal in goals[:-1] if _is_immediate(goal)]
    rest = [goal for goal in goals if goal not in immediate or goal is goals[-1]]
    if isinstance(said, claims.Equilibrium) and all(map(_is_expansion, rest)):
        return [Item([Step("At the point, each right-hand side expands to zero.")])]
    results = [m.sides[-1] for i in items for m in i.sentences[0].math if isinstance(m, Equalities)]
    closing = []
    for goal in rest:
        stated, (sentence,) = _goal(goal), goal.sentences
        if _is_expansion(goal):
            already = isinstance(stated, Atom) and stated.right in results
            text = "So {}." if already else "Expanding both sides shows that {}."
            goal = Item([replace(sentence, text=text)])
        elif items:
            text = "We claim that" if goal.reasons[:1] == [Step(reasons.SUPPOSE_NOT)] else "Hence"
            goal = replace(goal, sentences=[_reopened(sentence, text)])
        elif goal.reasons[:1] == [Step(reasons.SUPPOSE_NOT)]:
            goal = replace(goal, sentences=[_reopened(sentence, "We claim that")])
        closing.append(goal)
    return [*_side_conditions(immediate), *items, *closing]


def _reopened(sentence: Step, opening: str) -> Step:
    return replace(sentence, text=sentence.text.replace("We have", opening, 1))


def _with_comparison(items: list[Item], goals: list[Item], said: claims.Statement) -> list[Item]:
    """Entries, coefficients or coordinates that agree on expanding need no sentence each."""
    found = [
        replace(item, sentences=[replace(s, text=_COMPARISONS.get(s.text, s.text))])
        for item in items
        if (s := item.sentences[0]).text != _NOTHING_TO_COMPARE
    ]
    harder = [goal for goal in goals if not _is_expansion(goal) and not _is_immediate(goal)]
    signs = [goal for goal in goals if _is_immediate(goal) and not _is_equation(goal)]
    harder += [goal for goal in goals if _is_immediate(goal) and _is_equation(goal)]
    if isinstance(said, claims.Jacobian):
        found.append(Item([Step("This is the stated matrix, entry by entry.")]))
    harder = [replace(g, sentences=[_reopened(g.sentences[0], "This needs")]) for g in harder]
    return [*_side_conditions(signs), *found, *harder]


def _is_equation(item: Item) -> bool:
    goal = _goal(item)
    return isinstance(goal, Atom) and goal.relation == "="
