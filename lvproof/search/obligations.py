"""What to say of an `unknown`: the obligation that stayed open, and what might help."""

from __future__ import annotations

from lvproof.kernel import claims
from lvproof.kernel.context import Unproved
from lvproof.kernel.formulas import FALSE, TRUE, all_of, conjuncts, symbols_in
from lvproof.kernel.record import Role
from lvproof.language.sentences import Sentence
from lvproof.search.trial import Trial

CUT_SHORT = "The search was cut short, so a longer --timeout may help."
ALGEBRA = "Narrowing it with `assume` or `on`, or giving parameters values, may help."
LYAPUNOV = "a function with a strict minimum at the point that does not increase along solutions"
INVARIANT = "formulas that hold at the start, that the flow keeps, and that imply the condition"
HINTS = {
    "stable": LYAPUNOV,
    "asymptotically stable": LYAPUNOV,
    "globally stable": LYAPUNOV + ", and that tends to infinity at the edge of the region",
    "unstable": "a function that is 0 at the point and increases wherever it is positive nearby",
    "bounded": "a function that tends to infinity with the state and decreases where it is large",
    "unbounded": "a function, bounded on bounded sets, that grows at a steady rate",
    "periodic": "first integrals, one fewer than there are variables",
    "asymptotically periodic": "monotone functions whose level sets are closed curves in the limit",
    "no cycles": "a Dulac multiplier, or a function that is strictly monotone along solutions",
    "cycles": "a formula for a ring that the flow keeps, or a Dulac multiplier",
    "Always": INVARIANT,
    "Invariant": INVARIANT,
    "Limit": "a Lyapunov function, or a function that decays or drifts at a steady rate",
    "Eventually": (
        "a function that tends to infinity with the state and decreases where it is large"
    ),
    "Persistent": "a weighted total that decreases where it is large, or a Lyapunov function",
    "Convergent": "a Lyapunov function, or in the plane a Dulac multiplier",
    "Center": "a first integral with a strict extremum at the point",
}


_NEEDS = {
    Role.ANALYTIC: "the method needs a field that is analytic at the point",
    Role.DIRECTION: "which halves of the two branches lie in the region, and their stability",
}


def advice(statement: claims.Statement) -> str:
    kind = getattr(statement, "kind", getattr(statement, "things", type(statement).__name__))
    hint = HINTS.get(kind)
    return f"A hint may close it: `using` {hint}." if hint else ALGEBRA


def open_obligation(trial: Trial, *, out_of_time: bool) -> tuple[Sentence, ...]:
    remarks = [_described(item) for item in trial.open[:1]]
    if not remarks:
        given = all_of([trial.system.assumptions.sure, trial.system.region.sure])
        under = Sentence("Open: the statement itself, under {}.", (given,))
        remarks.append(Sentence("Open: the statement itself.") if given == TRUE else under)
    if not trial.may_be_vacuous:
        remarks.append(Sentence(advice(trial.system.claim.statement)))
    if out_of_time or trial.clock.interruptions:
        remarks.append(Sentence(CUT_SHORT, depends_on_time=True))
    return tuple(remarks)


def _described(item: Unproved | Sentence) -> Sentence:
    if isinstance(item, Sentence):
        return item
    goal = item.check.goal
    relevant = all_of(part for part in conjuncts(item.check.premises) if symbols_in(part))
    if goal == FALSE and item.check.role in _NEEDS:
        return Sentence(f"Open: {_NEEDS[item.check.role]}.")
    if goal == FALSE:
        return Sentence("Open: that {} is impossible.", (relevant,))
    if relevant == TRUE:
        return Sentence("Open: {}.", (goal,))
    return Sentence("Open: {}, given {}.", (goal, relevant))
