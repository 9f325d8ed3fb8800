"""What to say of an `unknown`: the obligation that stayed open, and what might help."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from lvproof.kernel import claims
from lvproof.kernel.claims import Claim
from lvproof.kernel.context import Unproved
from lvproof.kernel.errors import Rejected
from lvproof.kernel.facts import Forever, Settled
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.formulas import (
    FALSE,
    TRUE,
    Formula,
    both,
    compare,
    conjuncts,
    negate,
    symbols_in,
)
from lvproof.kernel.record import Check, Role
from lvproof.kernel.terms import Name
from lvproof.language.printer import Unwritable, condition_from_formula, print_formula
from lvproof.language.sentences import Sentence
from lvproof.search.citations import readings
from lvproof.search.clock import OutOfTime
from lvproof.search.trial import Trial
from lvproof.search.unknowns.hints import of_citation, of_hint, where
from lvproof.search.unknowns.pasting import lemma, news, without_guards

STEPS_FOR_A_REMARK = 200
LONGEST_SHOWN = 150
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


_SUPPOSED = {
    "unbounded": "Open: that a bounded solution is impossible.",
    "no cycles": "Open: that a periodic solution is impossible.",
}


def advice(statement: claims.Statement) -> str:
    kind = getattr(statement, "kind", getattr(statement, "things", type(statement).__name__))
    hint = HINTS.get(kind)
    return f"A hint may close it: `using` {hint}." if hint else ALGEBRA


def open_obligation(
    trial: Trial, earlier: Mapping[str, Claim], *, out_of_time: bool
) -> tuple[Sentence, ...]:
    """The open step, what became of each hint and cited theorem, and what might help."""
    remarks = [Sentence("Open: the statement itself.")]
    with suppress(OutOfTime, Rejected), trial.prover.limited(STEPS_FOR_A_REMARK):
        for item in trial.open[:1]:
            remarks = list(_described(trial, item))
        cited = {c.id: instance for c, instance in readings(trial.system, earlier).items()}
        for hint in () if trial.may_be_vacuous else trial.hints:
            remarks += of_hint(trial, hint)
        for name in earlier:
            remarks.append(of_citation(trial, name, cited.get(name)))
    # Two lemmas would have the same name, and the one about a hint is the more pointed.
    for needless in [remark for remark in remarks if remark.details][:-1]:
        remarks.remove(needless)
    if not trial.may_be_vacuous:
        remarks.append(Sentence(advice(trial.system.claim.statement)))
    return (*remarks, *[Sentence(CUT_SHORT, depends_on_time=True)] * out_of_time)


def _described(trial: Trial, item: Unproved | Sentence | Solution) -> Iterator[Sentence]:
    if isinstance(item, Sentence):
        yield item
    elif isinstance(item, Solution):
        yield from _of_solution(trial, item)
    else:
        yield from _of_check(trial, item.check)


def _of_check(trial: Trial, check: Check) -> Iterator[Sentence]:
    system, statement = trial.system, trial.system.claim.statement
    more = news(system, check.premises)
    if check.goal == FALSE and check.role in _NEEDS:
        yield Sentence(f"Open: {_NEEDS[check.role]}.")
    elif check.goal == FALSE:
        yield Sentence("Open: that {} is impossible.", (without_guards(check.premises),))
    elif isinstance(statement, claims.Stability) and statement.kind == "globally stable":
        yield Sentence("Open: that the point is stable.")
        yield from lemma(system, replace(statement, kind="stable"))
    else:
        parts = conjuncts(without_guards(check.goal)) or conjuncts(check.goal)
        with trial.prover.hurried():
            goal = next((p for p in parts[:-1] if not trial.knows(check.premises, p)), parts[-1])
        if _is_short(goal) and (point := where(trial, both(check.premises, negate(goal)))):
            yield Sentence("Open: the method needs {}, which fails at {}.", (goal, point))
            return
        if not _is_short(goal):
            yield Sentence(f"Open: a long condition, for {check.role.value}.")
        elif more == TRUE or not _is_short(more):
            yield Sentence("Open: {}.", (goal,))
        else:
            yield Sentence("Open: {}, given {}.", (goal, more))
        if not isinstance(statement, claims.Holds) and symbols_in(goal) <= system.declared:
            with suppress(Unwritable):
                yield from lemma(system, claims.Holds(condition_from_formula(goal)), more)


def _of_solution(trial: Trial, solution: Solution) -> Iterator[Sentence]:
    system, statement = trial.system, trial.system.claim.statement
    loose = tuple(x for x in system.variables if not solution.is_bounded(x))
    case = news(system, solution.given)
    if loose:
        what = "the growth of" if solution.has(Forever()) else "a bound on"
        yield Sentence(f"Open: {what} {{}}.", (loose,))
        if isinstance(statement, claims.Stability | claims.Convergent):
            yield from lemma(system, claims.Behaviour("bounded"), case)
    elif not solution.has(Settled()):
        text = "Open: that a bounded solution keeps away from where {} fails."
        yield Sentence(text, (system.lipschitz,))
    elif isinstance(statement, claims.Stability):
        coordinates = zip(
            system.variables, system.point(statement.point)[0], statement.point, strict=True
        )
        with trial.prover.hurried():
            left = [
                (x, term)
                for x, p, term in coordinates
                if not trial.knows(solution.limit_set, compare(x, "=", p))
            ]
        for x, term in left[:1]:
            yield Sentence("Open: that {} tends to {}.", (x, term))
            yield from lemma(system, claims.Limit(Name(x.name), term), case)
    else:
        yield Sentence(
            _SUPPOSED.get(getattr(statement, "kind", ""), "Open: the shape of the limit set.")
        )


def _is_short(formula: Formula) -> bool:
    return len(print_formula(formula)) <= LONGEST_SHOWN
