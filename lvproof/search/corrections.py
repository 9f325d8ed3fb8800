"""The right value for a refuted statement, where there is one to give. These are remarks only."""

from __future__ import annotations

from collections.abc import Iterator
from typing import cast

import sympy
from sympy import Expr, S

from lvproof.kernel import claims, terms
from lvproof.kernel.algebra.opaque import characteristic_factors, determinant, tidy
from lvproof.kernel.complex_values import Complex, complex_value
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import Formula, all_of, at, both, compare, defined
from lvproof.kernel.functions import sqrt
from lvproof.kernel.record import Role
from lvproof.kernel.spectrum import characteristic_polynomial, count_cases
from lvproof.kernel.system import Matrix, Vector
from lvproof.kernel.thresholds.reproduction import Generations, NextGeneration
from lvproof.language.sentences import Sentence, listing
from lvproof.search import counts, cycles
from lvproof.search.solving import multiplied_out
from lvproof.search.thresholds import other_bifurcation
from lvproof.search.trial import Trial

_NEEDS = {
    Role.EQUILIBRIUM: "the point is an equilibrium",
    Role.UNINFECTED: "the infected variables are 0 at the point",
    Role.ANALYTIC: "the rates are smooth at the point",
    Role.INFECTIONS: "F, the Jacobian of the new infections, has no negative entry",
    Role.TRANSFERS: "V, the matrix of transfers, has no positive entry off its diagonal",
    Role.REMOVAL: "V, the matrix of transfers, has eigenvalues with positive real parts",
}


def eigenvalues(trial: Trial, given: Formula, matrix: Matrix) -> list[Expr] | None:
    """In closed form, if the characteristic polynomial has factors of degree at most 2."""
    found: list[Expr] = []
    for monic, power in characteristic_factors(matrix):
        if len(monic) > 3:
            return None
        if len(monic) == 2:
            found += [tidy(-monic[1])] * power
            continue
        middle, square = tidy(-monic[1] / 2), tidy(monic[1] ** 2 / 4 - monic[2])
        spread = (
            sympy.I * sqrt(tidy(-square))
            if trial.knows(given, compare(square, "<="))
            else sqrt(square)
        )
        found += [middle + spread, middle - spread] * power
    return found


def eigenvector(matrix: Matrix, value: Complex) -> Vector | None:
    """A column of the adjugate of J − λ, scaled to start with 1."""
    size, unknown = len(matrix), sympy.Dummy()
    shifted = [
        [entry - unknown * int(i == j) for j, entry in enumerate(row)]
        for i, row in enumerate(matrix)
    ]

    def at_value(polynomial: Expr) -> Complex:
        total = Complex(S.Zero)
        for coefficient in sympy.Poly(polynomial, unknown).all_coeffs():
            total = total * value + Complex(coefficient)
        return Complex(tidy(multiplied_out(total.real)), tidy(multiplied_out(total.imaginary)))

    if at_value(determinant(shifted)) != Complex(S.Zero):
        return None
    for left_out in range(size):
        rows = shifted[:left_out] + shifted[left_out + 1 :]
        column = [
            at_value(
                (-1) ** j * determinant([row[:j] + row[j + 1 :] for row in rows]) if rows else S.One
            )
            for j in range(size)
        ]
        if (
            first := next((entry for entry in column if entry != Complex(S.Zero)), None)
        ) is not None:
            scaled = (entry * first.inverse() for entry in column)
            return tuple(Complex(tidy(entry.real), tidy(entry.imaginary)).shown for entry in scaled)
    return None


def corrections(trial: Trial, fixed: Trial) -> tuple[Sentence, ...]:
    """`fixed` has the parameters of the counterexample."""
    try:
        with trial.clock.allowing(2000):
            return tuple(_corrections(trial, fixed))
    except Rejected:
        pass
    return ()


def _corrections(trial: Trial, fixed: Trial) -> Iterator[Sentence]:
    system, statement, given = (
        trial.system,
        trial.system.claim.statement,
        trial.system.assumptions.sure,
    )
    if isinstance(statement, claims.Holds):
        yield from _difference(trial, statement.condition)
    if isinstance(statement, claims.Count):
        yield from _count(fixed, statement)
    if not hasattr(statement, "point"):
        return
    point = system.point(statement.point)[0] if statement.point else None
    at_rest = isinstance(statement, claims.Jacobian | claims.Eigenvalues | claims.Eigenvector)
    if (
        point is not None
        and not at_rest
        and not fixed.knows(both(), fixed.system.equilibrium(statement.point or ())[1].sure)
    ):
        yield Sentence(
            "The field at the point is {}.",
            (tuple(tidy(at(rate, system.place(point))) for rate in system.field),),
        )
        return
    if isinstance(statement, claims.ReproductionNumber):
        yield from _radius(trial)
        return
    if isinstance(statement, claims.Bifurcation):
        yield from other_bifurcation(trial, fixed, statement)
        return
    matrix = system.jacobian if point is None else system.jacobian_at(point)
    if isinstance(statement, claims.Jacobian):
        known = given if point else both(given, system.region.sure, system.analytic)
        for i, (derived, stated) in enumerate(zip(matrix, statement.rows, strict=True), 1):
            for j, (right, term) in enumerate(zip(derived, stated, strict=True), 1):
                if not trial.knows(
                    known, compare(right, "=", system.meaning.value(term).expression)
                ):
                    yield Sentence(f"Entry ({i},{j}) is {{}}.", (right,))
    elif isinstance(statement, claims.Manifolds | claims.Saddle):
        there = fixed.system.jacobian_at(fixed.system.point(statement.point)[0])
        for _, found_counts in count_cases(fixed.context, both(), there)[:1]:
            words = ", ".join(f"{count} {kind}" for kind, count in found_counts._asdict().items())
            yield Sentence(f"There it has {words}.")
    elif isinstance(statement, claims.Eigenvalues | claims.Eigenvector):
        vector = None
        if isinstance(statement, claims.Eigenvector):
            vector = eigenvector(matrix, complex_value(system.meaning, statement.value)[0])
        if vector is not None:
            yield Sentence("An eigenvector for that value is {}.", (vector,))
        elif (found := eigenvalues(trial, given, matrix)) is not None:
            yield Sentence(f"The eigenvalues are {listing(len(found))}.", tuple(found))
        else:
            yield Sentence(
                "The characteristic polynomial is {}.",
                (characteristic_polynomial(matrix, system.fresh("λ", 1)[0]),),
            )


def _count(fixed: Trial, statement: claims.Count) -> Iterator[Sentence]:
    is_cycles = statement.things == "cycles"
    if (count := (cycles.true_count if is_cycles else counts.true_count)(fixed)) is not None:
        yield Sentence(f"There the number of {statement.things} in the region is {count}.")


def spectral_radii(trial: Trial) -> list[Expr]:
    """Values whose largest is the reproduction number. `Rejected` says why there are none."""
    system, given = trial.system, trial.system.assumptions.possible
    for part in NextGeneration().requirements(trial.context, system, given):
        if part.role is Role.EIGENVALUE:
            break
        if part.role is not Role.DEFINED and not trial.knows(given, part.truth.sure):
            raise Rejected(f"it was not shown, for all the parameters, that {_NEEDS[part.role]}")
    found = Generations(system, cast("claims.ReproductionNumber", system.claim.statement))
    roots = [r for r in eigenvalues(trial, given, found.matrix) or () if not r.has(sympy.I)]
    for root in roots:
        shifted = (c for factor in found.shifted(root) for c in factor)
        if trial.knows(given, both(*(compare(c, ">=") for c in shifted))):
            return [root]
    if len(roots) < len(found.infected) or not trial.knows(given, all_of(map(defined, roots))):
        raise Rejected("no closed form was found for the eigenvalues of the next-generation matrix")
    return list(dict.fromkeys(root for root in roots if root != 0))


def _radius(trial: Trial) -> Iterator[Sentence]:
    """The reproduction number, if only its value is wrong."""
    if len(radii := spectral_radii(trial)) == 1:
        yield Sentence("The reproduction number is {}.", tuple(radii))
    else:
        yield Sentence(f"It is the largest of {listing(len(radii))}.", tuple(radii))


def _difference(trial: Trial, condition: terms.Condition) -> Iterator[Sentence]:
    if isinstance(condition, terms.Comparison) and len(condition.terms) == 2:
        left, right = (trial.system.meaning.value(side).expression for side in condition.terms)
        if isinstance(condition.terms[0], terms.Rate | terms.Partial):
            yield Sentence("The left side is {}.", (tidy(left),))
        elif condition.relations == ("=",) and tidy(left - right) != 0:
            yield Sentence("The left side less the right is {}.", (tidy(left - right),))
