"""What can be read off the equations alone: the Jacobian, and sets that the flow keeps."""

from __future__ import annotations

from dataclasses import replace

from sympy import S

from lvproof.analysis.questions import Question, condition_of, describe, point_of
from lvproof.analysis.scope import Scope
from lvproof.analysis.signs import Reasoner, factored, size
from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.formulas import FALSE, TRUE, Formula, all_of, at, both, compare, conjuncts
from lvproof.search.flows.discovery import Discovery

READABLE_JACOBIAN = 2000
MOST_SURFACES = 12


def scopes_of(scope: Scope) -> list[Scope]:
    """The domain; before it the orthant, if there is no domain and the flow seems to keep that.

    None at all if no parameters and state satisfy the model's conditions.
    """
    reasoner = scope.reasoner()
    system = reasoner.system
    if not reasoner.is_possible(both(system.region.sure, system.exists)):
        return []
    orthant = all_of(compare(x, ">=") for x in system.variables)
    if not scope.section.model.domain and _keeps_orthant(reasoner, both(orthant, system.exists)):
        return [replace(scope, on=orthant), scope]
    return [scope]


def _keeps_orthant(reasoner: Reasoner, region: Formula) -> bool:
    system = reasoner.system
    return reasoner.is_possible(region) and all(
        reasoner.knows(both(region, compare(x, "=")), compare(rate, ">="))
        for x, rate in zip(system.variables, system.field, strict=True)
    )


def jacobian(scope: Scope) -> list[Question]:
    reasoner = scope.reasoner()
    system = reasoner.system
    rows = [tuple(min(entry, tidy(entry), key=size) for entry in row) for row in system.jacobian]
    on = reasoner.simplified(system.analytic, system.region.sure)
    if on == FALSE or sum(size(entry) for row in rows for entry in row) > READABLE_JACOBIAN:
        return []
    statement = claims.Jacobian(None, tuple(map(point_of, rows)))
    return [Question("linearisation", statement, "jacobian", "the Jacobian", on=on)]


def invariant_sets(scope: Scope) -> list[Question]:
    """The region, its inside, and the surfaces on which a Darboux polynomial is zero."""
    reasoner = scope.reasoner()
    system, questions = reasoner.system, []
    region, inside = scope.region(system), scope.inside(reasoner)

    def kept(formula: Formula, on: Formula, *, long_shot: bool = False) -> Question:
        statement, words = (
            claims.Invariant(condition_of(formula)),
            f"{describe(formula)} is invariant",
        )
        return Question("invariant", statement, "invariant", words, on=on, long_shot=long_shot)

    if region != TRUE:
        # A domain only says which states are of interest, so it may well be left.
        questions.append(kept(region, TRUE, long_shot=True))
    surfaces = Discovery(reasoner.trial, {}, frozenset()).darboux[:MOST_SURFACES]
    if inside != TRUE and len(conjuncts(inside)) > 1:
        questions.append(kept(inside, TRUE, long_shot=True))
    for surface in surfaces:
        ((polynomial, _), *_), cofactor = factored(surface)[1], tidy(system.rate(surface) / surface)
        zero = compare(polynomial, "=")
        if reasoner.is_possible(both(region, system.exists, zero)):
            has_pole = polynomial.is_Symbol and at(cofactor, {polynomial: S.Zero}).has(
                S.ComplexInfinity
            )
            questions.append(kept(zero, scope.on, long_shot=has_pole))
    return questions
