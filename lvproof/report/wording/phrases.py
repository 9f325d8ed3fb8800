"""Better words for some of the kernel's sentences. Any that is not listed is printed as it is."""

from __future__ import annotations

import re
from dataclasses import replace

from sympy import Expr, S

from lvproof.kernel.calculations import RATE
from lvproof.kernel.derivation import Derivative, Equalities, Step
from lvproof.kernel.formulas import TRUE, Atom, Formula, both, conjuncts
from lvproof.kernel.terms import Relation
from lvproof.report.notation.derived import AlongFlow
from lvproof.report.wording.bounds import COMBINED, joined_bounds
from lvproof.report.wording.signs import is_identity, names_first, without_repeats

GOAL = "We have {}."
KEPT = "At all times, {}."
CONCLUDED = "Hence {} at all times."
DOMINATED = "We have {}, so "
BOUNDS = "Note that {}."

# The conventions of a report say that such checks are made and not printed.
_UNSAID = re.compile(
    r"The hypotheses hold\.|.* (is|are) defined( at the point| along the solution(, and \{\})?)?\."
)
_CONVEX = "The set where {} is convex."
# Two of these in a row say the same as one with "and".
_JOINABLE = {"By continuity, {} near the point.", "The constant satisfies {}.", _CONVEX, BOUNDS}
_INSIDE = "A cycle would lie, with its inside, where {}."
_PLAINER = {
    "It is enough to bound it at the times when it is rising. At those times:": (
        "It is enough to bound it at the times when it is rising, so consider only those."
    ),
    "The set {} is convex.": _CONVEX,
    "A solution of the statement starts at {}.": "The statement covers a solution from {}.",
    "Then the statement fails, or a value in it is undefined.": "So the statement does not hold.",
    "At {} the statement fails, or a value in it is undefined.": "It does not hold at {}.",
    "It is to have the same coefficients as {}.": "The stated eigenvalues would make it {}.",
    "It takes the vector to {}, which is to be {} times the vector.": (
        "It takes the vector to {}, which would have to be {} times the vector."
    ),
}
_RATE_COMPARISON = re.compile(r"\{\} is (at most \{\}|at least \{\}|0)(\.| wherever \{\}\.)")
_RELATIONS: dict[str, Relation] = {"at most {}": "<=", "at least {}": ">=", "0": "="}
_DOMINATED = re.compile(r"Since \{\}, \{\} ([^{}]*)\.")
_COUNTS = re.compile(
    r"the eigenvalues' real parts are (\d+) negative, (\d+) positive and (\d+) zero"
)


def is_unsaid(step: Step) -> bool:
    return step.routine and _UNSAID.fullmatch(step.text) is not None


def reworded(step: Step) -> Step:
    """The same assertion, with the same details."""
    text, math = step.text, step.math
    if (found := _RATE_COMPARISON.fullmatch(text)) and isinstance(math[0], Derivative):
        bound, *rest = (S.Zero, *math[1:]) if found[1] == "0" else math[1:]
        comparison = Atom(AlongFlow(math[0].operand), _RELATIONS[found[1]], bound)
        return replace(step, text="We have {}" + found[2], math=(comparison, *rest))
    if (found := _DOMINATED.fullmatch(text)) and isinstance(math[0], Atom):
        return _dominated(step, math[0], found[1])
    if text == "Open: the statement itself, under {}.":
        return Step("The whole statement is open.")
    if text == CONCLUDED:
        return replace(step, routine=True)
    if text == _INSIDE and isinstance(math[0], Formula):
        return replace(step, math=(without_repeats(math[0]),))
    if step.theorem == "dissipativity":
        # What follows is an argument, and no list of hypotheses.
        return replace(step, theorem="")
    if text in _JOINABLE and isinstance(math[0], Formula):
        return replace(step, math=(names_first(math[0]),))
    if text.endswith(": {}.") and math[-1] == TRUE:
        return replace(step, text=text.removesuffix(": {}.") + ".", math=math[:-1])
    return replace(step, text=_COUNTS.sub(_counted, _PLAINER.get(text, text)))


def _dominated(step: Step, bound: Atom, ending: str) -> Step:
    if not step.routine and is_identity(bound):
        # The right side was a combination of what is known to be bounded, and sympy added it up.
        if ending == "is bounded below" and bound.left.is_Add:
            return Step(COMBINED, (bound.left,))
        return Step(f"Combining these bounds, {{}} {ending}.", step.math[1:])
    if bound.relation == "<=" and bound.left.could_extract_minus_sign():
        bound = Atom(-bound.left, ">=", -bound.right)
    if step.routine:
        return replace(step, text=BOUNDS, math=(bound,))
    if bound.left == step.math[1] and bound.left.count_ops() > 3:
        return replace(step, text=f"{DOMINATED}the left side {ending}.", math=(bound,))
    return replace(step, text=f"{DOMINATED}{{}} {ending}.", math=(bound, step.math[1]))


def _counted(found: re.Match[str]) -> str:
    return "there " + eigenvalue_counts(*map(int, found.groups()))


def eigenvalue_counts(stable: int, unstable: int, center: int) -> str:
    """Such as "is 1 eigenvalue with negative real part and 2 with zero real part"."""
    counts = {"negative": stable, "positive": unstable, "zero": center}
    (sign, first), *rest = [(s, n) for s, n in counts.items() if n] or [("zero", 0)]
    parts = [
        f"{'is 1 eigenvalue' if first == 1 else f'are {first} eigenvalues'} with {sign} real part"
    ]
    parts += [f"{count} with {sign} real part" for sign, count in rest]
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def joined_steps(first: Step, second: Step) -> Step | None:
    """One sentence for two that have no reasons attached, if they are of the same kind."""
    if about_bounds := joined_bounds(first, second):
        return about_bounds
    if first.text == second.text == "It is not the entry {}.":
        return Step("It is neither the entry {} nor {}.", first.math + second.math, routine=True)
    if first.text == second.text and first.text.startswith("Combining these bounds, {} is"):
        return Step(first.text.replace("{} is", "{} and {} are"), first.math + second.math)
    if first.text != second.text or first.text not in _JOINABLE:
        return None
    (one,), (other,) = first.math, second.math
    if not isinstance(one, Formula) or not isinstance(other, Formula):
        return None
    together = both(one, other)
    return replace(
        first, math=(without_repeats(together) if first.text == _CONVEX else names_first(together),)
    )


def calculation(step: Step) -> tuple[Expr, Expr] | None:
    """If the step works out a derivative along the flow: of what, and its value."""
    if step.text == RATE and isinstance(chain := step.math[0], Equalities):
        first, last = chain.sides[0], chain.sides[-1]
        return (first.operand, last) if isinstance(first, Derivative) else None
    return None


def kept_facts(step: Step) -> tuple[Formula, ...]:
    """What the step shows to hold along the solution from now on."""
    shown = step.math[0] if step.text == KEPT else None
    return conjuncts(shown) if isinstance(shown, Formula) else ()


def subject_of(step: Step) -> Expr | None:
    subject = step.math[0] if step.text.startswith("{} ") and step.math else None
    return subject if isinstance(subject, Expr) else None


def topic_of(step: Step) -> Expr | None:
    """What "this function" would mean in the next sentence."""
    return step.math[0] if step.text == COMBINED else subject_of(step)


def with_subject(step: Step, before: Expr | None) -> Step:
    """A sentence should not open with a formula. `before` is the subject of the one before."""
    subject = subject_of(step)
    if subject is None:
        return step
    if subject.is_Symbol:
        return replace(step, text="Here " + step.text)
    if subject == before:
        return replace(step, text="This function" + step.text[2:], math=step.math[1:])
    return replace(step, text="The function " + step.text)
