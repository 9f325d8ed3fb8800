"""Models with many species, whose equilibria are spread over the faces of the orthant."""

from __future__ import annotations

from dataclasses import replace

from sympy import Rational, Symbol

from lvproof.analysis.equilibria import communities
from lvproof.analysis.equilibria.linearisation import Kind, Local, name_of, type_question
from lvproof.analysis.equilibria.listing import Listing, Rest
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.proving.questions import Question, point_of
from lvproof.kernel import claims
from lvproof.kernel.communities.reading import Community
from lvproof.kernel.formulas import TRUE, all_of, compare
from lvproof.kernel.spectrum import Counts
from lvproof.kernel.system import Vector
from lvproof.search.communities import FEWEST_SPECIES, diagonal_plans

MOST_FACES = 4096
# Past this, counting eigenvalues exactly costs far more than proving global stability.
MOST_SPECIES_TO_COUNT = 30


def community_scopes(scope: Scope) -> list[Scope] | None:
    """For a numerical community, the domain; or with none, the orthant and then all states."""
    if communities.community_of(scope) is None:
        return None
    model = scope.section.model
    scope = replace(scope, faces=2 ** len(model.variables))
    orthant = all_of(compare(Symbol(x), ">=") for x in model.variables)
    return (
        [scope] if model.domain else [replace(scope, on=orthant), replace(scope, long_term=False)]
    )


def face_by_face(scope: Scope) -> Listing | None:
    """The equilibria of a numerical community, if each face has at most one."""
    found = communities.community_of(scope)
    points = None if found is None else communities.equilibria(*found)
    return None if points is None else Listing(tuple(map(Rest, points)), by_faces=True)


def classify_all(scope: Scope, labelled: list[tuple[str, Rest]], exactly: bool) -> list[Local]:
    """The types in such a community. Unless `exactly`, those in doubt are left out."""
    if (found := communities.community_of(scope)) is None:
        return []
    community, points = found[0], [rest.point for _, rest in labelled]
    guesses = communities.guessed_counts(community, points)
    return [
        _classified(scope, community, label, rest, counts)
        for (label, rest), counts in zip(labelled, guesses, strict=True)
        if counts or exactly
    ]


def _classified(
    scope: Scope, community: Community, label: str, rest: Rest, guess: Counts | None
) -> Local:
    counts = guess or communities.exact_counts(community, rest.point)
    kind = Kind(TRUE, counts)
    questions = [type_question(label, rest, kind)]
    if name_of(counts) == "sink":
        statement = claims.Stability("asymptotically stable", point_of(rest.point))
        name = f"{label}_attracts"
        questions.append(
            Question("stability", statement, name, statement.kind, on=scope.on, about=label)
        )
    if not counts.unstable and all(x >= 0 for x in rest.point):
        questions += _attraction(scope, community, label, rest.point)
    return Local(label, rest, (kind,), (), tuple(questions))


def _attraction(scope: Scope, community: Community, label: str, point: Vector) -> list[Question]:
    """Global stability among the states at which the species of the point are present."""
    if (plan := next(diagonal_plans(community), None)) is None:
        return []
    variables = tuple(map(Symbol, scope.section.model.variables))
    relations = zip(variables, point, strict=True)
    on = all_of(compare(x, ">" if value else ">=") for x, value in relations)
    statement = claims.Stability("globally stable", point_of(point))
    name = f"{label}_globally_stable"
    question = Question("fate", statement, name, statement.kind, on=on, about=label)
    if community.size >= FEWEST_SPECIES:
        return [question]
    hint = communities.volterra(variables, point, list(map(Rational, plan.weights)))
    return [replace(question, on=all_of(compare(x, ">") for x in variables), hints=(hint,))]


def interior(scope: Scope, label: str, local: bool) -> Local | None:
    """What scales past `MOST_FACES`: the equilibrium with every species, and its attraction."""
    found = communities.community_of(scope)
    if found is None or (point := communities.interior(found[0])) is None:
        return None
    statement = claims.Equilibrium(point_of(point))
    exists = Question("type", statement, label, "an equilibrium", about=label)
    (counts,) = communities.guessed_counts(found[0], [point])
    site = _classified(scope, found[0], label, Rest(point), counts)
    *linear, last = questions = site.questions
    if last.topic == "fate" and not local and len(point) > MOST_SPECIES_TO_COUNT:
        questions = (replace(last, otherwise=tuple(linear)),)
    return replace(site, questions=(exists, *questions))
