"""Proofs and counterexamples for reproduction numbers and bifurcations."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from sympy import Expr

from lvproof.kernel import claims
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import FALSE, TRUE, Formula, both, negate
from lvproof.kernel.record import Role
from lvproof.kernel.refuting import Refuted
from lvproof.kernel.system import System
from lvproof.kernel.thresholds.reproduction import NextGeneration
from lvproof.kernel.thresholds.requirements import first_unmet, require_all
from lvproof.kernel.thresholds.rules import Criterion, Unmet
from lvproof.language.sentences import Sentence
from lvproof.search.algebraic import values
from lvproof.search.arithmetic.points import Point, find_point, points
from lvproof.search.reductions import reduction
from lvproof.search.trial import Trial, TrialContext

FIRST_SAMPLES = 2


def criterion(trial: Trial, given: Formula) -> Criterion:
    """The rule for the statement, with the likeliest choices."""
    statement = trial.system.claim.statement
    if isinstance(statement, claims.Bifurcation):
        return reduction(trial, statement, given)
    return NextGeneration()


def counterexamples(trial: Trial) -> Iterator[Refuted]:
    parameters = trial.system.parameters
    for point in _suspects(trial):
        with suppress(Rejected):
            fixed = trial.fixing({name: point[name] for name in parameters})
            rule = criterion(fixed, TRUE)
            first_unmet(fixed.context, rule.requirements(fixed.context, fixed.system, TRUE))
            yield Refuted(values(point, parameters), Unmet(rule))


def other_bifurcation(
    trial: Trial, fixed: Trial, statement: claims.Bifurcation
) -> Iterator[Sentence]:
    """The one that does occur, under all the assumptions or else at the counterexample."""
    for own, opening in ((trial, "It is"), (fixed, "There it is")):
        for kind, directions in claims.DIRECTIONS.items():
            plain = replace(statement, kind=kind, direction=None)  # type: ignore[arg-type]
            if _occurs(own, plain):
                ways = (way for way in directions if _occurs(own, replace(plain, direction=way)))
                name = " ".join([*islice(ways, 1), kind.replace("hopf", "Hopf")])
                if kind != statement.kind or name.split()[0] in directions or own is fixed:
                    yield Sentence(f"{opening} a {name} bifurcation.")
                    return


def _occurs(trial: Trial, statement: claims.Bifurcation) -> bool:
    system = System(replace(trial.system.claim, statement=statement), trial.system.fixed)
    given = system.assumptions.possible
    with suppress(Rejected):
        rule = criterion(trial.about(system), given)
        require_all(trial.context, given, rule.requirements(trial.context, system, given))
        return True
    return False


class _Credulous(TrialContext):
    """Lets a rule go on where its choices suit only some of the parameters."""

    def require(
        self, role: Role, premises: Formula, goal: Formula, subject: Expr | None = None
    ) -> None:
        pass


def _suspects(trial: Trial) -> Iterator[Point]:
    """Any values at all, and then values at which each requirement in turn seems to fail."""
    system, given = trial.system, trial.system.assumptions.sure
    yield from islice(points(given, system.parameters, trial.prover), FIRST_SAMPLES)
    rule = criterion(trial, given)
    for requirement in rule.requirements(_Credulous(trial.prover), system, given):
        failure = both(given, negate(requirement.truth.possible))
        if failure == FALSE or trial.prover(failure) is not None:
            continue
        if (point := find_point(failure, system.parameters, trial.prover)) is not None:
            yield point
