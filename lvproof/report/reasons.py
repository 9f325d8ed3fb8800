"""The arithmetic behind one step, which the kernel checks by refutation, as a reader would put it.

Sentences are shortened, joined and turned round, and obvious ones dropped. None is added.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from lvproof.kernel.algebra import narration as said
from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.derivation import Step
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import (
    ANY_SIGN,
    RELATION,
    SIGNS,
    And,
    Atom,
    Formula,
    all_of,
    any_of,
    conjuncts,
    negate,
    symbols_in,
)

_ENDINGS = {
    said.CLASH,
    said.WRONG_SIGN,
    said.NEGATIVE_SQUARE,
    said.FALSE_OF_NUMBERS,
    said.REDUCES,
    said.EXPANSION,
}
_SUMS = (said.SUM_NEGATIVE, said.SUM_POSITIVE, said.SUM_ZERO)
_MOVES = {
    *(said.CASE, said.FORCED, said.REMAINING, said.NAMED, said.NAMED_WITH_SIGN, said.SUBSTITUTED),
    *(said.MEANS, said.IDENTITY, *said.LAWS.values(), *_SUMS),
    *(text.removesuffix(".") + said.SINCE for text in _SUMS),
}
_GROUNDS = {
    said.NEGATIVE_SQUARE: "since a square is not negative",
    said.FALSE_OF_NUMBERS: "by rigorous evaluation",
    said.REDUCES: "on cancelling",
}
SUPPOSE_NOT = "Suppose not."
BY_EXPANSION = "This follows on expanding."


def is_arithmetic(steps: Sequence[Step]) -> bool:
    """Whether these details are a refutation, as opposed to the parts of a longer argument."""
    return any(step.text in _ENDINGS or step.text in _MOVES for step in steps)


def justified(step: Step, hypotheses: tuple[Formula, ...]) -> list[Step]:
    """The step and its refutation as consecutive sentences. Only a case keeps details."""
    bare = Step(step.text, step.math)
    moves = [detail for detail in step.details if detail.text not in _ENDINGS]
    endings = _needed([detail for detail in step.details if detail.text in _ENDINGS], hypotheses)
    if all(_is_substitution(move) for move in moves) and all(
        _is_evident(ending, hypotheses) for ending in endings
    ):
        if not moves:
            return _direct(bare, endings)
        if endings and all(ending.text in (said.REDUCES, said.EXPANSION) for ending in endings):
            text = "This follows on substituting {}."
            if all(_follows(hypotheses, _formula(move, 0)) for move in moves):
                return [bare, Step(text, (And(tuple(_formula(move, 0) for move in moves)),))]
    return [bare, Step(SUPPOSE_NOT), *_refutation(step.details, hypotheses)]


def _formula(step: Step, place: int) -> Formula:
    found: Formula = step.math[place]  # type: ignore[assignment]
    return found


def _is_substitution(step: Step) -> bool:
    return step.text == said.SUBSTITUTED


@lru_cache(maxsize=1 << 12)
def _follows(hypotheses: tuple[Formula, ...], goal: Formula) -> bool:
    """Whether the kernel sees at once that the hypotheses imply the goal."""
    if all(part in hypotheses for part in conjuncts(goal)):
        return True
    try:
        return Branch.of(all_of([*hypotheses, negate(goal)])).closed
    except Rejected:
        return False


def _is_evident(ending: Step, hypotheses: tuple[Formula, ...]) -> bool:
    """Whether it rests on the block's hypotheses alone, and not on the supposition."""
    return len(ending.math) < 2 or _follows(hypotheses, _formula(ending, 1))


def _needed(endings: list[Step], hypotheses: tuple[Formula, ...]) -> list[Step]:
    """Without those that only rule out a zero divisor or the like, unless there is no other."""
    main = [e for e in endings if not (e.text == said.CLASH and _is_evident(e, hypotheses))]
    return [e for e in main if not _is_guard(e, hypotheses)] or main or endings


def _is_guard(ending: Step, hypotheses: tuple[Formula, ...]) -> bool:
    stated = ending.math[0] if ending.text == said.WRONG_SIGN else None
    return isinstance(stated, Atom) and stated.relation == "=" and _is_evident(ending, hypotheses)


def _contrary(ending: Step) -> Atom:
    stated: Atom = ending.math[0]  # type: ignore[assignment]
    return Atom(stated.left, RELATION[ANY_SIGN - SIGNS[stated.relation]], stated.right)


def _direct(step: Step, endings: list[Step]) -> list[Step]:
    signs = [ending for ending in endings if ending.text not in (said.CLASH, said.EXPANSION)]
    if not signs:
        expands = any(ending.text == said.EXPANSION for ending in endings)
        return [step, Step(BY_EXPANSION)] if expands else [step]
    if len(signs) == 1 and _contrary(signs[0]) in step.math:
        ground = _ground(signs[0])
        return [Step(f"{step.text.removesuffix('.')}, {ground.text}.", step.math + ground.math)]
    return [step, *_facts("Indeed", signs)]


def _ground(ending: Step) -> Step:
    return Step(_GROUNDS.get(ending.text, "since {}"), ending.math[1:])


def _facts(opening: str, endings: list[Step]) -> list[Step]:
    """One sentence with the contrary of each ruled-out alternative, and the grounds."""
    clauses, math = [], []
    for kind in dict.fromkeys(ending.text for ending in endings):
        group = [ending for ending in endings if ending.text == kind]
        if kind == said.CLASH:
            clauses.append("{}")
            math.append(all_of(_formula(ending, 1) for ending in group))
        elif kind != said.EXPANSION:
            clauses.append(f"{{}}, {_ground(group[0]).text}")
            math.append(all_of(map(_contrary, group)))
            if kind == said.WRONG_SIGN:
                math.append(_names_first(all_of(_formula(ending, 1) for ending in group)))
    return [Step(f"{opening} {'; and '.join(clauses)}.", tuple(math))] if clauses else []


def _names_first(reasons: Formula) -> Formula:
    def order(part: Formula) -> tuple[int, str, str]:
        if isinstance(part, Atom) and part.left.is_Symbol and part.right == 0:
            return 0, part.relation, part.left.name.casefold()
        return 1, "", ""

    return all_of(sorted(conjuncts(reasons), key=order))


def _refutation(steps: Sequence[Step], hypotheses: tuple[Formula, ...]) -> list[Step]:
    found: list[Step] = []
    previous = Step("")
    for step in steps:
        if step.text == said.CASE:
            found.append(
                Step("Take the case {}.", step.math, _refutation(step.details, hypotheses))
            )
        elif _is_substitution(step) and _uses_name(step, previous):
            eliminated: Atom = step.math[0]  # type: ignore[assignment]
            found.append(Step("Use this to eliminate {}.", (eliminated.left,)))
        elif _is_substitution(step) and found and found[-1].text.startswith("Substitute"):
            last = found.pop()
            found.append(Step(last.text.removesuffix(".") + ", then {}.", last.math + step.math))
        elif step.text in said.LAWS.values() and any(s.text == step.text for s in found):
            found.append(
                Step("Do the same with {}.", step.math) if _last_law(found) == step.text else step
            )
        elif step.text not in _ENDINGS:
            found.append(step)
        previous = step
    return found + _contradiction(_needed([s for s in steps if s.text in _ENDINGS], hypotheses))


def _last_law(steps: list[Step]) -> str:
    return [step.text for step in steps if step.text in said.LAWS.values()][-1]


def _uses_name(substitution: Step, naming: Step) -> bool:
    if naming.text not in (said.NAMED, said.NAMED_WITH_SIGN):
        return False
    named: Atom = naming.math[0]  # type: ignore[assignment]
    return named.left in symbols_in(_formula(substitution, 0))


def _contradiction(endings: list[Step]) -> list[Step]:
    stated = [ending for ending in endings if ending.text != said.EXPANSION]
    if not stated:
        return [Step("What is left is false on expanding.")] if endings else []
    if len(stated) > 1:
        alternatives = any_of(_formula(ending, 0) for ending in stated)
        return [Step("It would follow that {}.", (alternatives,)), *_facts("But", stated)]
    ending = stated[0]
    if ending.text == said.CLASH:
        return [Step("It would follow that both {} and {}.", ending.math)]
    if ending.text == said.REDUCES:
        return [Step("The condition {} then becomes false.", ending.math)]
    return [Step(f"It would follow that {{}}, which is false {_ground(ending).text}.", ending.math)]
