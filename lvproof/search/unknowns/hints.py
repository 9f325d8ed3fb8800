"""Says of each hint and each cited theorem whether it was accepted, and if not where it fails."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from sympy import Expr

from lvproof.kernel import claims, terms
from lvproof.kernel.citing import Instance
from lvproof.kernel.flows.goals import starts
from lvproof.kernel.flows.induction import enters
from lvproof.kernel.flows.solution import Solution
from lvproof.kernel.formulas import Formula, all_of, both, compare, conjuncts, negate, symbols_in
from lvproof.kernel.pointwise import Pointwise
from lvproof.kernel.system import dot, partial
from lvproof.kernel.terms import Condition, Relation, Term
from lvproof.language.printing.symbolic import printable_term
from lvproof.language.sentences import Reference, Sentence
from lvproof.search.arithmetic.points import find_point
from lvproof.search.trial import Hint, Trial
from lvproof.search.unknowns.pasting import lemma, without_guards

_TRENDS: dict[Relation, str] = {
    "=": "it is conserved",
    "<=": "it does not increase",
    ">=": "it does not decrease",
}


def where(trial: Trial, formula: Formula) -> Condition | None:
    """Exact values at which the formula holds."""
    system = trial.system
    if not symbols_in(formula) or not symbols_in(formula) <= system.declared:
        return None
    symbols = [x for x in system.variables + system.parameters if x in symbols_in(formula)]
    if trial.prover(formula) is not None or not (
        point := find_point(formula, symbols, trial.prover)
    ):
        return None
    values = (
        terms.Comparison((terms.Name(x.name), printable_term(point[x])), ("=",)) for x in symbols
    )
    return terms.Conjunction(tuple(values))


def _reached(trial: Trial) -> Formula:
    """What is known wherever a solution goes."""
    system = trial.system
    if trial.reached is None:
        return both(system.assumptions.sure, system.region.sure, system.has_field.sure)
    known = both(system.assumptions.sure, trial.reached.always)
    return all_of(part for part in conjuncts(known) if symbols_in(part) <= system.declared)


def of_hint(trial: Trial, hint: Hint) -> Iterator[Sentence]:
    meaning = trial.system.meaning
    if isinstance(hint, Condition):
        yield _of_formula(trial, hint, meaning.truth(hint).sure)
    else:
        yield from _of_function(trial, hint, meaning.value(hint).expression)


def _of_formula(trial: Trial, hint: Condition, formula: Formula) -> Sentence:
    system, known = trial.system, _reached(trial)
    if trial.reached is not None and trial.knows(known, formula):
        return Sentence("The hint {} was accepted: it holds after the start.", (hint,))
    start = both(system.assumptions.sure, starts(system).sure)
    if point := where(trial, both(start, negate(formula))):
        return Sentence("The hint {} fails at the start {}.", (hint, point))
    leaving = both(known, formula, system.analytic, enters(system, negate(formula), 1, 1))
    if point := where(trial, leaving):
        return Sentence("The hint {} is not invariant: the flow leaves it at {}.", (hint, point))
    return Sentence("The hint {} was not shown to hold at all times.", (hint,))


def _role(trial: Trial, function: Expr, known: Formula, solution: Solution | None) -> str | None:
    system = trial.system
    for relation, words in _TRENDS.items():
        if trial.knows(known, compare(system.rate(function), relation)):
            return words
    if solution is not None and function in solution.above:
        return "it is bounded above"
    if len(system.variables) == 2:
        flux = sum(
            partial(function * f, x) for f, x in zip(system.field, system.variables, strict=True)
        )
        if flux != 0 and any(trial.knows(known, compare(s * flux, ">=")) for s in (1, -1)):
            return "the field times it has a divergence of one sign"
    return None


def _of_function(trial: Trial, hint: Term, function: Expr) -> Iterator[Sentence]:
    system, reached = trial.system, _reached(trial)
    known = both(reached, system.smooth(function))
    if (role := _role(trial, function, known, trial.reached)) is not None:
        if point := where(trial, both(reached, negate(system.smooth(function)))):
            yield Sentence(
                f"Where the hint {{}} is smooth, {role}; but it is not smooth at {{}}.",
                (hint, point),
            )
        else:
            yield Sentence(f"The hint {{}} was accepted: {role}.", (hint,))
        return
    rising = compare(dot(system.gradient(function), system.field), ">")
    if point := where(trial, both(known, rising)):
        yield Sentence("The hint {} was not accepted: it increases at {}.", (hint, point))
        return
    falls = terms.Comparison((terms.Rate(hint), terms.Number(Fraction(0))), ("<=",))
    yield Sentence(
        "The hint {} was not accepted: {} was neither proved nor refuted.", (hint, falls)
    )
    yield from lemma(system, claims.Holds(falls))


def of_citation(trial: Trial, name: str, cited: Instance | None) -> Sentence:
    system, reference = trial.system, Reference(name)
    if cited is None:
        return Sentence("The cited {} has parameters that this block does not match.", (reference,))
    checks = [("assumes", system.assumptions.sure, cited.hypotheses)]
    if not isinstance(cited.statement, Pointwise | claims.Equilibria):
        start = both(system.assumptions.sure, starts(system).sure)
        checks.append(("is about starts with", start, cited.formula(cited.system.region.sure)))
    for verb, known, wanted in checks:
        for part in conjuncts(without_guards(wanted)):
            if not trial.knows(known, part):
                point = where(trial, both(known, negate(part)))
                ending, math = ("fails at {}", (point,)) if point else ("was not shown", ())
                return Sentence(
                    f"The cited {{}} {verb} {{}}, which {ending}.", (reference, part, *math)
                )
    return Sentence("The cited {} was accepted: its hypotheses hold here.", (reference,))
