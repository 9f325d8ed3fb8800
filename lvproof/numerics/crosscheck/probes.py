"""What each statement implies at single points."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from lvproof.kernel import claims
from lvproof.kernel.terms import Comparison, Condition, Conjunction, Disjunction, Number
from lvproof.numerics.crosscheck import crossing, equilibria, spectrum
from lvproof.numerics.crosscheck.evaluation import Site
from lvproof.numerics.crosscheck.logic import Truth, holds
from lvproof.numerics.crosscheck.structure import (
    Atom,
    Choice,
    as_condition,
    atoms,
    outline,
    with_boundary,
)

_ZERO = Number(Fraction(0))


@dataclass(frozen=True)
class Probe:
    """If the statement is true, `test` passes for all values of `names` that meet `hypotheses`.

    `complaint` says what a failure shows. A failure is likeliest where one of `suspects` holds,
    so the given share of the samples looks there. `derivatives` counts those that the test takes
    on top of any in the text. If the probes of a statement are `exhaustive`, they are all it says.
    """

    names: tuple[str, ...]
    hypotheses: tuple[Condition, ...]
    test: Callable[[Site], Truth]
    complaint: str
    suspects: tuple[Choice | Atom, ...] = ()
    share_of_suspects: float = 0.25
    derivatives: int = 0
    exhaustive: bool = True


def probes_for(claim: claims.Claim) -> list[Probe]:
    """No probe at all means that the statement says nothing about any single point."""
    model, statement = claim.model, claim.statement
    parameters = (*model.parameters, *claim.parameters)
    assumed = (*model.assumptions, *claim.assumptions)
    region = (*model.domain, *claim.region)
    for_parameters = partial(Probe, parameters, assumed, derivatives=1)
    for_states = partial(Probe, (*parameters, *model.variables), (*assumed, *region))
    match statement:
        case claims.Holds(condition):
            test = partial(_formula_holds, condition=condition)
            return [for_states(test, "the formula is false", _doubts_about(condition))]
        case claims.Equilibrium(point):
            test = partial(_is_equilibrium, point=point)
            return [for_parameters(test, "the point is not an equilibrium")]
        case claims.ReproductionNumber():
            test = partial(spectrum.radius_matches, statement=statement)
            complaint = "the point is no equilibrium, or the spectral radius is another number"
            return [for_parameters(test, complaint, exhaustive=False)]
        case claims.Bifurcation():
            test = partial(spectrum.is_critical, statement=statement)
            complaint = "the point is no equilibrium, or has other eigenvalues on the axis"
            return [for_parameters(test, complaint, exhaustive=False)]
        case claims.Equilibria(families):
            test = partial(equilibria.listed_if_at_rest, families=families)
            resting = Choice(True, tuple(Atom(rate, "=") for rate in model.rates))
            complaint = "there is an equilibrium that is not listed"
            return [
                *(_entry_probe(claim, number, entry) for number, entry in enumerate(families, 1)),
                for_states(test, complaint, (resting,), share_of_suspects=1),
            ]
        case claims.Jacobian(point):
            test = partial(spectrum.jacobian_matches, statement=statement)
            make = for_states if point is None else for_parameters
            return [make(test, "the Jacobian is a different matrix", derivatives=1)]
        case claims.Eigenvalues():
            test = partial(spectrum.eigenvalues_match, statement=statement)
            return [for_parameters(test, "these are not the eigenvalues")]
        case claims.Eigenvector():
            test = partial(spectrum.eigenvector_matches, statement=statement)
            return [for_parameters(test, "this is not an eigenvector for that value")]
        case claims.Manifolds() | claims.Saddle():
            test = partial(spectrum.hyperbolicity_matches, statement=statement)
            return [for_parameters(test, "the point is not an equilibrium of that type")]
        case claims.Stability() | claims.Center():
            test = partial(spectrum.linearisation_allows, statement=statement, region=region)
            complaint = "the point is no equilibrium there, or its eigenvalues say otherwise"
            return [for_parameters(test, complaint, exhaustive=False)]
        case claims.Always() | claims.Invariant():
            return [_crossing_probe(claim, statement)]
        case claims.Eventually(condition):
            return [_resting_probe(claim, condition)]
        case claims.Persistent(expressions):
            positive = (Comparison((term, _ZERO), (">",)) for term in expressions)
            return [_resting_probe(claim, Conjunction(tuple(positive)))]
        case claims.Limit() | claims.Behaviour() | claims.Convergent() | claims.Count():
            return []


def _formula_holds(site: Site, condition: Condition) -> Truth:
    return holds(site, condition)


def _is_equilibrium(site: Site, point: claims.Point) -> Truth:
    return spectrum.at_rest(site.at(point))


def _doubts_about(condition: Condition) -> tuple[Choice | Atom, ...]:
    """Where the condition is false, and the boundaries of its inequalities."""
    found = atoms(outline(condition))
    boundaries = [Atom(atom.gap, "=") for atom in found if atom.relation != "="]
    return (outline(condition, affirmed=False), *boundaries) if boundaries else ()


def _resting_probe(claim: claims.Claim, condition: Condition) -> Probe:
    """What every solution does in the end, a constant one does from the start."""
    model = claim.model
    resting = (Comparison((rate, _ZERO), ("=",)) for rate in model.rates)
    return Probe(
        (*model.parameters, *claim.parameters, *model.variables),
        (*model.assumptions, *claim.assumptions, *model.domain, *claim.region, *resting),
        partial(_formula_holds, condition=condition),
        "an equilibrium in the region breaks the condition",
        exhaustive=False,
    )


def _entry_probe(claim: claims.Claim, number: int, family: claims.Family) -> Probe:
    model = claim.model
    applies = () if family.condition is None else (family.condition,)
    return Probe(
        (*model.parameters, *claim.parameters, *family.indices),
        (*model.assumptions, *claim.assumptions, *applies),
        partial(equilibria.entry_is_right, family=family, region=(*model.domain, *claim.region)),
        f"entry {number} is not an equilibrium in the region",
        derivatives=1,
    )


def _crossing_probe(claim: claims.Claim, statement: claims.Always | claims.Invariant) -> Probe:
    model, target = claim.model, statement.condition
    region = (*model.domain, *claim.region)
    if isinstance(statement, claims.Always):
        start, suspects = Conjunction(region), _doubts_about(target)
        where: tuple[Condition, ...] = (start, *claim.constraint)
    else:
        start, suspects = Conjunction((*region, target)), ()
        faces = (as_condition(Atom(atom.gap, "=")) for atom in atoms(outline(target)))
        closure = with_boundary(outline(Conjunction((start, *claim.constraint))))
        where = (closure, Disjunction(tuple(faces)))
    return Probe(
        (*model.parameters, *claim.parameters, *model.variables),
        (*model.assumptions, *claim.assumptions, *where),
        partial(crossing.stays_inside, start=start, target=target, constraint=claim.constraint),
        "a solution is outside the set, or is leaving it",
        suspects,
        derivatives=crossing.HIGHEST_DERIVATIVE,
        exhaustive=False,
    )
