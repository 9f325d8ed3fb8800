"""The arithmetic behind one step, which the kernel checks by refutation, as a reader would put it.

A refutation is turned into a direct argument only if what it uses is known without the
supposition. An alternative that the kernel ruled out may always go unmentioned.
"""

from __future__ import annotations

from collections.abc import Sequence

from lvproof.kernel.algebra import narration as said
from lvproof.kernel.derivation import Math, Step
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
    symbols_in,
)
from lvproof.report.wording.signs import Facts, follows, names_first

BY_EXPANSION = "This follows on expanding."
SUPPOSE_NOT = "Suppose not."

_ENDINGS = {
    *(said.CLASH, said.WRONG_SIGN, said.NEGATIVE_SQUARE),
    *(said.FALSE_OF_NUMBERS, said.REDUCES, said.EXPANSION),
}
_CLOSING_SUMS = (said.SUM_NEGATIVE.removesuffix("."), said.SUM_POSITIVE.removesuffix("."))
_MOVES = {
    *(said.CASE, said.FORCED, said.REMAINING, said.NAMED, said.NAMED_WITH_SIGN, said.SUBSTITUTED),
    *(said.MEANS, said.IDENTITY, *said.LAWS.values()),
}
_SOLVER = "The solver "
_GROUNDS = {
    said.NEGATIVE_SQUARE: "since a square is not negative",
    said.FALSE_OF_NUMBERS: "by rigorous evaluation",
    said.REDUCES: "on cancelling",
}


def is_arithmetic(steps: Sequence[Step]) -> bool:
    """Whether these details are a refutation, as opposed to the parts of a longer argument."""
    return any(s.text in _ENDINGS or s.text in _MOVES or s.text.startswith(_SOLVER) for s in steps)


def only_clashes(steps: Sequence[Step]) -> bool:
    """Whether all that was left to rule out is the opposite of something known."""
    return all(step.text == said.CLASH for step in steps)


def is_immediate(steps: Sequence[Step], *, substituting: bool = False) -> bool:
    """Whether the refutation only reads off signs, after substitutions if those are allowed."""
    return all(s.text in _ENDINGS or (substituting and s.text == said.SUBSTITUTED) for s in steps)


def ends_by_expanding(steps: Sequence[Step]) -> bool:
    return is_immediate(steps) and any(step.text == said.EXPANSION for step in steps)


def justified(step: Step, facts: Facts) -> list[Step]:
    """The step and its refutation as consecutive sentences. `facts` hold where the step does."""
    bare = Step(step.text, step.math)
    moves = [detail for detail in step.details if detail.text not in _ENDINGS]
    endings = _needed(step.details, facts)
    if not moves and all(_is_evident(ending, facts) for ending in endings):
        return _direct(bare, endings)
    if not moves:
        return [bare, *_contradiction("Otherwise", endings)]
    if _cancels_on_substituting(moves, endings, facts):
        values = And(tuple(_formula(move) for move in moves))
        return [bare, Step("This follows on substituting {}.", (values,))]
    if len(moves) == 2 and moves[1].text.startswith(_CLOSING_SUMS):
        identity, sign = moves
        text = sign.text.replace("Its left side", "If the assertion failed, the left side here")
        return [bare, identity, Step(text, sign.math)]
    return [bare, Step(SUPPOSE_NOT), *_refutation(step.details, facts)]


def _formula(step: Step, place: int = 0) -> Formula:
    found = step.math[place]
    if not isinstance(found, Formula):
        raise TypeError(f"item {place} of the step {step.text!r} is not a formula")
    return found


def _atom(step: Step) -> Atom:
    (found,) = (part for part in conjuncts(_formula(step)) if isinstance(part, Atom))
    return found


def _cancels_on_substituting(moves: list[Step], endings: list[Step], facts: Facts) -> bool:
    return (
        all(move.text == said.SUBSTITUTED for move in moves)
        and all(ending.text in (said.REDUCES, said.EXPANSION) for ending in endings)
        and all(follows(facts, _formula(move)) for move in moves)
    )


def _is_evident(ending: Step, facts: Facts) -> bool:
    """Whether it rests on the facts alone, and not on the supposition."""
    return len(ending.math) < 2 or follows(facts, _formula(ending, 1))


def _needed(steps: Sequence[Step], facts: Facts) -> list[Step]:
    """The endings, without those that rule out a zero divisor or the like, if there are others."""
    endings = list({(s.text, s.math): s for s in steps if s.text in _ENDINGS}.values())
    main = [e for e in endings if not (e.text == said.CLASH and _is_evident(e, facts))]
    kept = [ending for ending in main if not _is_guard(ending, facts)] or main or endings
    # What is ruled out for the same reason as a clash can be listed with it.
    known = [ending.math[1:] for ending in kept if ending.text == said.CLASH]
    return [Step(said.CLASH, e.math) if e.math[1:] in known else e for e in kept]


def _is_guard(ending: Step, facts: Facts) -> bool:
    is_zero = ending.text == said.WRONG_SIGN and _atom(ending).relation == "="
    return is_zero and _is_evident(ending, facts)


def _contrary(ending: Step) -> Atom:
    stated = _atom(ending)
    return Atom(stated.left, RELATION[ANY_SIGN - SIGNS[stated.relation]], stated.right)


def _ground(ending: Step) -> str:
    return _GROUNDS.get(ending.text, "since {}")


def _direct(step: Step, endings: list[Step]) -> list[Step]:
    signs = [ending for ending in endings if ending.text not in (said.CLASH, said.EXPANSION)]
    if not signs:
        expands = any(ending.text == said.EXPANSION for ending in endings)
        return [step, Step(BY_EXPANSION)] if expands else [step]
    if len(signs) == 1 and _contrary(signs[0]) in step.math:
        text = f"{step.text.removesuffix('.')}, {_ground(signs[0])}."
        return [Step(text, step.math + signs[0].math[1:])]
    why = _contraries("Indeed", signs)
    if why.text == "Indeed {}, since {}." and why.math[0] in step.math[-1:]:
        return [Step(step.text.removesuffix(".") + ", since {}.", step.math + why.math[1:])]
    return [step, why]


def _contraries(opening: str, endings: list[Step]) -> Step:
    """One sentence with the contrary of each alternative that is ruled out, and the grounds."""
    clauses: list[str] = []
    math: list[Math] = []
    for kind in dict.fromkeys(ending.text for ending in endings):
        group = [ending for ending in endings if ending.text == kind]
        if kind == said.CLASH:
            clauses.append("{}")
            math.append(all_of(_formula(ending, 1) for ending in group))
            continue
        clauses.append(f"{{}}, {_ground(group[0])}")
        math.append(all_of(map(_contrary, group)))
        if kind == said.WRONG_SIGN:
            math.append(names_first(all_of(_formula(ending, 1) for ending in group)))
    return Step(f"{opening} {'; and '.join(clauses)}.", tuple(math))


def _refutation(steps: Sequence[Step], facts: Facts) -> list[Step]:
    found: list[Step] = []
    previous = Step("")
    for step in steps:
        if step.text == said.CASE:
            found += _case(step, facts)
        elif step.text == said.SUBSTITUTED and _uses_name(step, previous):
            naming = found.pop()
            text = naming.text.removesuffix(".") + ", and use this to eliminate {}."
            found.append(Step(text, (*naming.math, _atom(step).left)))
        elif step.text == said.SUBSTITUTED and found and found[-1].text.startswith("Substitute"):
            last = found.pop()
            found.append(Step(last.text.removesuffix(".") + ", then {}.", last.math + step.math))
        elif step.text not in _ENDINGS:
            found.append(step)
        previous = step
    return found + _contradiction("Then", _needed(steps, facts))


def _case(step: Step, facts: Facts) -> list[Step]:
    forced = [detail for detail in step.details if detail.text == said.FORCED]
    rest = [detail for detail in step.details if detail.text != said.FORCED]
    endings = _needed(rest, facts)
    if not is_immediate(rest) or not endings:
        inner = [
            Step(s.text.replace("Take the case", "Within that, take the case"), s.math)
            for s in _refutation(step.details, facts)
        ]
        closing = [Step("So that case does not arise.")] * any(s.text == said.CASE for s in rest)
        return [Step("Take the case {}.", step.math), *inner, *closing]
    known = [part for detail in forced for part in conjuncts(_formula(detail))]
    if all(ending.text == said.CLASH for ending in endings):
        held, failed = _sides_of_clash(endings)
        shown = all_of(part for part in (*known, *conjuncts(held)) if part != step.math[0])
        if conjuncts(shown):
            return [Step("If {}, then {}, contrary to {}.", (*step.math, shown, failed))]
        return [Step("The case {} is contrary to {}.", (*step.math, failed))]
    opening = [Step("If {}, then {}.", (*step.math, all_of(known)))] if known else []
    return (opening or [Step("Take the case {}.", step.math)]) + _contradiction("Then", endings)


def _uses_name(substitution: Step, naming: Step) -> bool:
    is_naming = naming.text in (said.NAMED, said.NAMED_WITH_SIGN)
    return is_naming and _atom(naming).left in symbols_in(_formula(substitution))


def _sides_of_clash(clashes: list[Step]) -> tuple[Formula, Formula]:
    """Two formulas that both hold and cannot, an equation first if there is one."""
    held = all_of(_formula(clash, 1) for clash in clashes)
    failed = any_of(map(_formula, clashes))
    return (failed, held) if isinstance(failed, Atom) and failed.relation == "=" else (held, failed)


def _contradiction(opening: str, endings: list[Step]) -> list[Step]:
    stated = [ending for ending in endings if ending.text != said.EXPANSION]
    if not stated:
        return [Step("Expanding now gives a contradiction.")] if endings else []
    if all(ending.text == said.CLASH for ending in stated):
        return [Step(f"{opening} {{}}, contrary to {{}}.", _sides_of_clash(stated))]
    if len(stated) > 1:
        alternatives = any_of(map(_formula, stated))
        return [Step(f"{opening} {{}}.", (alternatives,)), _contraries("But", stated)]
    (ending,) = stated
    if ending.text == said.REDUCES:
        return [Step("The condition {} must hold, but has become false.", ending.math)]
    return [Step(f"{opening} {{}}, which is impossible {_ground(ending)}.", ending.math)]
