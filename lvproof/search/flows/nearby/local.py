"""The methods for a statement about an equilibrium, in the order of their turns."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import permutations

from lvproof.kernel.algebra.opaque import determinant
from lvproof.kernel.claims import Stability
from lvproof.kernel.context import Unproved
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.attractors import Attractor, Metzler
from lvproof.kernel.flows.nearby import Approach, Open
from lvproof.kernel.flows.orders import blocks_of, part
from lvproof.kernel.flows.script import Ceiling
from lvproof.kernel.flows.solution import Solution, contradiction
from lvproof.kernel.flows.stability import (
    ByCases,
    Conclusion,
    FirstIntegral,
    Hurwitz,
    Known,
    LocalProof,
    Reversible,
    Site,
)
from lvproof.kernel.formulas import (
    FALSE,
    TRUE,
    Atom,
    all_of,
    at,
    both,
    compare,
    conjuncts,
    interior,
    negate,
)
from lvproof.kernel.record import Role
from lvproof.kernel.spectrum import all_stable, has_costly_minors, less_squares, some_unstable
from lvproof.kernel.system import Matrix
from lvproof.search.arithmetic.prover import LEMMA_STEPS
from lvproof.search.critical import on_centre_manifold
from lvproof.search.flows import ceilings, invariants
from lvproof.search.flows.builder import PRUNING, Builder, shortened
from lvproof.search.flows.expressions import independent
from lvproof.search.flows.guesses.discovery import Discovery
from lvproof.search.flows.guesses.templates import numeric
from lvproof.search.flows.nearby.instability import escapes, instabilities
from lvproof.search.flows.nearby.lyapunov import by_functions, centres
from lvproof.search.flows.nearby.nearness import (
    approach,
    open_facts,
    smooth_near,
    standing_facts,
)
from lvproof.search.schedule import FULL_EFFORT, Method, turn
from lvproof.search.trial import USUAL_EFFORT, Trial

MOST_FOR_MINORS_FIRST = 3
FIRST_GUESSES = 4
GLANCE = 60
MOST_SPARSE_TERMS = 60


@dataclass
class Question:
    """`splits` is how many more times the parameters may be split into cases."""

    trial: Trial
    site: Site
    conclusion: Conclusion
    splits: int

    @cached_property
    def way(self) -> tuple[Approach, tuple[Open, ...]] | None:
        """A curve from the region into the point."""
        trial, site = self.trial, self.site
        with trial.prover.limited(LEMMA_STEPS * trial.effort):
            found = approach(trial, site, site.region.sure)
        if found is None:
            trial.leave_note("Open: the point {} is in the closure of the region.", site.point)
        return found

    @cached_property
    def matrix(self) -> Matrix:
        """The Jacobian, or no rows if the field may not be analytic."""
        system, point = self.site.system, self.site.point
        is_analytic = self.trial.knows(self.site.given, system.true_at(system.analytic, point))
        return system.jacobian_at(point) if is_analytic else ()

    @cached_property
    def is_large(self) -> bool:
        """Whether the minors may cost more than a function whose rate has its sign."""
        largest = max(map(len, blocks_of(self.matrix)), default=0)
        return largest > MOST_FOR_MINORS_FIRST and _is_symbolic(self)

    @cached_property
    def may_be_stable(self) -> bool:
        """Not if an eigenvalue is positive for some parameters, and the region has room."""
        trial, site, matrix = self.trial, self.site, self.matrix
        if self.is_large or not matrix:
            return True
        with trial.prover.hurried(GLANCE * (4 if all(site.point) else 1)):
            is_unstable = trial.prover.seems_satisfiable(both(site.given, some_unstable(matrix)))
        return not (
            is_unstable and approach(trial, site, interior(site.region.sure, site.system.state))
        )

    @property
    def hinted(self) -> int:
        return 2 * len(self.trial.functions)


Finder = Callable[[Question], Iterator[LocalProof]]
LocalMethod = Method[Question, LocalProof | None]


def local_proof(
    trial: Trial, site: Site, conclusion: Conclusion, splits: int = 2
) -> LocalProof | None:
    question = Question(trial, site, conclusion, splits)
    try:
        for method in (_KNOWN, *_METHODS.get(conclusion, _STABILITY)):
            if (proof := turn(trial, method, question)) is not None:
                return _pruned(trial, site, proof, conclusion)
    except Unproved as failure:
        trial.open.append(failure)
    return None


def _sound(find: Finder) -> Callable[[Question], LocalProof | None]:
    def first(q: Question) -> LocalProof | None:
        return next((p for p in find(q) if _checks(q.trial, q.site, p, q.conclusion)), None)

    return first


def _by_cases(question: Question) -> LocalProof | None:
    """Inside a weak inequality, and on its edge."""
    trial, site, conclusion = question.trial, question.site, question.conclusion
    for weak in conjuncts(site.given):
        if not isinstance(weak, Atom) or weak.relation not in ("<=", ">="):
            continue
        edge = compare(weak.left, "=", weak.right)
        if trial.knows(site.given, edge) or trial.knows(site.given, negate(edge)):
            continue
        inside, on = (replace(site, given=both(site.given, c)) for c in (negate(edge), edge))
        if (first := local_proof(trial, inside, conclusion, question.splits - 1)) is None:
            return None
        second = local_proof(trial, on, conclusion, question.splits - 1)
        return None if second is None else ByCases(edge, second, first)
    return None


def known(trial: Trial, site: Site) -> Iterator[LocalProof]:
    for citation, cited in trial.context.cited.items():
        if isinstance(cited.statement, Stability) and (
            way := approach(trial, site, site.region.sure)
        ):
            yield Known(citation, *way)
            yield Known(citation, way[0], (*way[1], *standing_facts(trial, site, [])))


def _checks(trial: Trial, site: Site, proof: LocalProof, conclusion: Conclusion) -> bool:
    try:
        proof.check(site, conclusion)
    except Unproved as failure:
        # That the linearisation settles nothing is no news to the user.
        if failure.check.goal != FALSE:
            trial.open.append(failure)
        return False
    except Rejected:
        return False
    return True


def _pruned(trial: Trial, site: Site, proof: LocalProof, conclusion: Conclusion) -> LocalProof:
    """The proof without the nearby facts that it can do without."""
    if isinstance(proof, FirstIntegral | Reversible | ByCases) or trial.clock.left < 2:
        return proof
    with trial.clock.within(share=0.5), trial.clock.allowing(4000), trial.prover.hurried(PRUNING):
        for step in reversed(proof.nearness):
            shorter = replace(
                proof, nearness=tuple(other for other in proof.nearness if other != step)
            )
            proof = shorter if _checks(trial, site, shorter, conclusion) else proof
    return proof


def _by_minors(question: Question) -> Iterator[LocalProof]:
    if question.way and not (
        question.trial.effort < FULL_EFFORT and has_costly_minors(question.matrix)
    ):
        yield Hurwitz(*question.way)


def _by_signs(question: Question) -> Iterator[LocalProof]:
    def is_metzler(block: Matrix) -> bool:
        signs = (compare(block[i][j], ">=") for i, j in permutations(range(len(block)), 2))
        return question.trial.knows(question.site.given, all_of(signs))

    large = (block for block in blocks_of(question.matrix) if len(block) > 2)
    places = tuple(block[0] for block in large if is_metzler(part(question.matrix, block)))
    if places and question.way:
        yield Metzler(*question.way, places)


def _on_level_set(question: Question) -> Iterator[LocalProof]:
    """First integrals may account for all the zero eigenvalues."""
    trial, site, matrix = question.trial, question.site, question.matrix
    system, place = site.system, site.system.place(site.point)
    if not question.way or not matrix or has_costly_minors(matrix) or determinant(matrix) != 0:
        return
    curve, needed = question.way
    integrals = [
        h
        for h in (*trial.functions, *Discovery(trial, {}, frozenset()).integrals)
        if system.rate(h) == 0 and smooth_near(trial, site, h)
    ]
    normals = [[at(slope, place) for slope in system.gradient(h)] for h in integrals]
    places = independent(normals)
    chosen = tuple(integrals[k] for k in places)
    shifted = less_squares(matrix, [normals[k] for k in places])
    if chosen and trial.knows(site.given, all_stable(shifted)):
        smooth = open_facts(trial, site, map(system.smooth, chosen))
        yield Hurwitz(curve, (*needed, *smooth), chosen)


def _functions(places: Callable[[int], slice | None], *, plainly: bool = False) -> Finder:
    def find(q: Question) -> Iterator[LocalProof]:
        if q.way:
            yield from by_functions(
                q.trial, q.site, q.conclusion, *q.way, places(q.hinted), plainly=plainly
            )

    return find


def _by_ceilings(question: Question) -> Iterator[LocalProof]:
    trial, site, point = question.trial, question.site, question.site.point
    if not question.way:
        return
    near = tuple(dict.fromkeys((*question.way[1], *standing_facts(trial, site, []))))
    passing = site.passing(site.near(near), site.region.possible)
    scout = Builder(trial, passing, contradiction, point)
    scout.follow(invariants.basics)

    def goal(within: Solution) -> None:
        within.require_in_the_limit(Role.LIMIT, site.system.is_at(point))

    within = Attractor.backward_set(scout.solution)
    if (steps := Builder(trial, within, goal, point).follow(ceilings.descend)) is not None:
        kept = tuple(s for s in shortened(trial, within, steps, goal) if isinstance(s, Ceiling))
        proof = Attractor(question.way[0], near, tuple(scout.steps), kept)
        reaches = partial(proof.require_one_point, point)
        yield replace(proof, script=shortened(trial, passing, proof.script, reaches))


def _dies_out_in_stages(question: Question) -> bool:
    point = question.site.point
    stages = [b for b in blocks_of(question.matrix) if len(b) > 1 and not any(point[k] for k in b)]
    return question.may_be_stable and bool(stages) and question.site.region.sure != TRUE


def _has_a_follower(question: Question) -> bool:
    """A function of the other variables then says nothing of it."""
    return question.is_large and len(blocks_of(question.matrix)) > 1 and all(question.site.point)


def _is_of_high_degree(question: Question) -> bool:
    """Then simple guesses seldom serve."""
    system = question.site.system
    terms = [numeric(rate, system.variables) for rate in system.field]
    degree = max((sum(powers) for own in terms for powers in own or ()), default=0)
    is_sparse = all(own is not None and len(own) <= MOST_SPARSE_TERMS for own in terms)
    return is_sparse and len(terms) > 1 and degree > 3 and question.may_be_stable


def _is_symbolic(question: Question) -> bool:
    return bool(question.site.system.parameters) and not question.site.system.fixed


def _may_be_stable(question: Question) -> bool:
    return question.may_be_stable


_KNOWN: LocalMethod = Method(_sound(lambda q: known(q.trial, q.site)), 1500, lemma_cost=400)
_BY_CASES: LocalMethod = Method(_by_cases, math.inf, lambda q: q.splits, lemma_cost=400)
_STABILITY: tuple[LocalMethod, ...] = (
    Method(_sound(_by_signs), 1500, lemma_cost=500),
    Method(
        _sound(_functions(lambda hinted: slice(hinted + 2), plainly=True)),
        2000,
        lambda q: (q.is_large or (q.hinted and len(q.matrix) > 2)) and q.conclusion == "stable",
        lemma_cost=700,
    ),
    Method(_sound(_by_ceilings), 2500, _has_a_follower, lemma_cost=700),
    Method(_sound(_by_minors), 2500, lemma_cost=700),
    Method(_sound(_on_level_set), 1000, _may_be_stable, lemma_cost=300),
    Method(_sound(_functions(slice)), 2500, lambda q: q.hinted and q.may_be_stable, 700),
    Method(_sound(_by_ceilings), 2000, _dies_out_in_stages, lemma_cost=300),
    Method(
        _sound(lambda q: on_centre_manifold(q.trial, q.site, q.conclusion)),
        3000,
        lambda q: q.may_be_stable and not q.is_large,
        lemma_cost=500,
    ),
    Method(_sound(_functions(lambda _: None)), 4000, _is_of_high_degree, lemma_cost=1000),
    Method(
        _sound(_functions(lambda hinted: slice(hinted, hinted + FIRST_GUESSES))),
        1200,
        _may_be_stable,
        lemma_cost=400,
    ),
    Method(_sound(_by_ceilings), 800, lambda q: q.may_be_stable and q.site.region.sure != TRUE),
    replace(_BY_CASES, needs=lambda q: q.splits and q.may_be_stable),
    Method(
        _sound(_functions(lambda hinted: slice(hinted + FIRST_GUESSES, None))), 600, _may_be_stable
    ),
)
_ESCAPES = _sound(lambda q: escapes(q.trial, q.site, q.conclusion))
_INSTABILITY: tuple[LocalMethod, ...] = (
    Method(_sound(lambda q: instabilities(q.trial, q.site, q.conclusion)), 3000, lemma_cost=700),
    _BY_CASES,
    Method(_ESCAPES, 1500, lambda q: not _is_symbolic(q), lemma_cost=300),
    # Such a claim is as often false on an edge, and refuting it there is quick.
    Method(_ESCAPES, 1500, _is_symbolic, lemma_cost=300, since=USUAL_EFFORT),
)
_METHODS: dict[Conclusion, tuple[LocalMethod, ...]] = {
    "center": (Method(_sound(lambda q: centres(q.trial, q.site)), 3000, lemma_cost=500), _BY_CASES),
    "unstable": _INSTABILITY,
    "not attracting": _INSTABILITY,
}
