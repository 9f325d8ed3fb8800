"""Models with many species, whose equilibria are spread over the faces of the orthant."""

from __future__ import annotations

from dataclasses import replace

from lvproof.analysis.communities import Community, SingularFace, community_of, volterra
from lvproof.analysis.equilibria import Listing, Rest, plainness
from lvproof.analysis.linearisation import Kind, Local, name_of, type_question
from lvproof.analysis.questions import Question, point_of
from lvproof.analysis.scope import Scope, system_of
from lvproof.kernel import claims
from lvproof.kernel.formulas import TRUE, all_of, compare, conjuncts
from lvproof.kernel.system import System, Vector

MOST_FACES = 4096
# With fewer species, the general methods are quick and say more.
FEWEST_SPECIES = 4


def face_by_face(scope: Scope) -> Listing | None:
    """The equilibria of a numerical community, if each face has at most one."""
    system = system_of(scope.section)
    community = community_of(system) if len(system.variables) >= FEWEST_SPECIES else None
    region = set(conjuncts(scope.region(system)))
    if community is None or region not in (set(), {compare(x, ">=") for x in system.variables}):
        return None
    try:
        rests = map(Rest, community.equilibria(non_negative=bool(region)))
        return Listing(tuple(sorted(rests, key=plainness)), by_faces=True)
    except SingularFace:
        return None


def classify_all(scope: Scope, labelled: list[tuple[str, Rest]]) -> list[Local | None]:
    """For each equilibrium of such a community, its type unless that needs exact methods."""
    system = system_of(scope.section)
    community = community_of(system)
    if community is None:
        return [None] * len(labelled)
    return [_classified(scope, system, community, *pair) for pair in labelled]


def _classified(
    scope: Scope, system: System, community: Community, label: str, rest: Rest
) -> Local | None:
    if (counts := community.counts(rest.point)) is None:
        return None
    kind = Kind(TRUE, counts)
    questions = [type_question(label, rest, kind)]
    if name_of(counts) == "sink":
        questions += _attraction(scope, system, community, label, rest.point)
    return Local(label, rest, (kind,), (), tuple(questions))


def _attraction(
    scope: Scope, system: System, community: Community, label: str, point: Vector
) -> list[Question]:
    statement = claims.Stability("asymptotically stable", point_of(point))
    name = f"{label}_attracts"
    local = Question("stability", statement, name, statement.kind, on=scope.on, about=label)
    if any(x < 0 for x in point) or (weights := community.weights()) is None:
        return [local]
    overall = Question(
        "fate",
        replace(statement, kind="globally stable"),
        f"{label}_globally_stable",
        "globally stable",
        on=all_of(compare(x, ">") for x in system.variables),
        about=label,
        hints=(volterra(system.variables, point, weights),),
    )
    return [local, overall]


def interior(scope: Scope, label: str) -> Local | None:
    """What scales past `MOST_FACES`: the equilibrium with every species, and its attraction."""
    system = system_of(scope.section)
    community = community_of(system)
    if community is None or (point := community.interior()) is None:
        return None
    statement = claims.Equilibrium(point_of(point))
    exists = Question("type", statement, label, "an equilibrium", about=label)
    site = _classified(scope, system, community, label, Rest(point)) or Local(label, Rest(point))
    return replace(site, questions=(exists, *site.questions))
