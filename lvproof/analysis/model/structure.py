"""What can be read off the equations alone: the Jacobian, and sets that the flow keeps."""

from __future__ import annotations

from dataclasses import replace

from sympy import Expr, exp

from lvproof.analysis.algebra.names import Glossary
from lvproof.analysis.algebra.signs import Reasoner, equations_in, factored, size
from lvproof.analysis.equilibria.faces import community_scopes
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.model.totals import on_a_level
from lvproof.analysis.proving.questions import Question, point_of
from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.formulas import FALSE, TRUE, Formula, all_of, both, compare, conjuncts
from lvproof.search.flows.guesses.discovery import Discovery

READABLE_JACOBIAN = 2000
MOST_SURFACES = 12


def scopes_of(scope: Scope) -> list[Scope]:
    """The domain; before it the orthant, if there is no domain and the flow seems to keep that.
    Before that, one level of the conserved totals.

    None at all if no parameters and state satisfy the model's conditions.
    """
    if (scopes := community_scopes(scope)) is not None:
        return scopes
    reasoner = scope.reasoner()
    scopes = _regions(replace(scope, names=Glossary.of(scope.section, reasoner)), reasoner)
    if not scopes or (level := on_a_level(scopes[0], reasoner)).on == scopes[0].on:
        return [level, *scopes[1:]] if scopes else []
    if level.names.levels:
        return [level, *scopes]
    return [level, replace(scopes[-1], long_term=False)]


def _regions(scope: Scope, reasoner: Reasoner) -> list[Scope]:
    system = reasoner.system
    if not reasoner.is_possible(both(system.region.sure, system.exists)):
        return []
    pairs = list(zip(system.variables, system.field, strict=True))
    species = sum(dict(factored(rate)[1]).get(x, 0) > 0 for x, rate in pairs)
    scope, orthant = replace(scope, faces=2**species), all_of(compare(x, ">=") for x, _ in pairs)
    if scope.section.model.domain:
        return [scope]
    # Where no variable can change sign, the other orthants are other models altogether.
    if species == len(pairs) > 1 and reasoner.is_possible(both(orthant, system.exists)):
        return [replace(scope, on=orthant), replace(scope, long_term=False)]
    keeps = _keeps_orthant(reasoner, both(orthant, system.exists))
    return [replace(scope, on=orthant), scope] if keeps else [scope]


def _keeps_orthant(reasoner: Reasoner, region: Formula) -> bool:
    system = reasoner.system
    return reasoner.is_possible(region) and all(
        reasoner.knows(both(region, compare(x, "=")), compare(rate, ">="))
        for x, rate in zip(system.variables, system.field, strict=True)
    )


def _shortest(entry: Expr) -> Expr:
    """Tidying can split exponentials into parts that are slow to match with the original."""
    neat = tidy(entry)
    return min(entry, neat, key=size) if neat.atoms(exp) <= entry.atoms(exp) else entry


def jacobian(scope: Scope) -> list[Question]:
    reasoner = scope.reasoner()
    system = reasoner.system
    rows = [tuple(map(_shortest, row)) for row in system.jacobian]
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
            claims.Invariant(scope.names.condition(formula)),
            f"{scope.names.describe(formula)} is invariant",
        )
        return Question("invariant", statement, "invariant", words, on=on, long_shot=long_shot)

    if region != TRUE:
        # A domain only says which states are of interest, so it may well be left.
        questions.append(kept(region, TRUE, long_shot=True))
    if len(conjuncts(inside)) > 1 + len(equations_in(inside)):
        questions.append(kept(inside, TRUE, long_shot=True))
    # On a line, the invariant surfaces are just the equilibria.
    surfaces = Discovery(reasoner.trial, {}, frozenset()).darboux if system.variables[1:] else []
    for surface in surfaces[:MOST_SURFACES]:
        zero = compare(factored(surface)[1][0][0], "=")
        if reasoner.is_possible(both(region, system.exists, zero)):
            questions.append(kept(zero, scope.on))
    return questions
