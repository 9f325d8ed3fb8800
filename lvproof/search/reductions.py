"""Makes the choices that a reduction to the centre manifold leaves open."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from sympy import Expr, S, Symbol

from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import characteristic_factors, tidy
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import (
    Atom,
    Formula,
    all_zero,
    at,
    both,
    compare,
    conjuncts,
    defined,
    symbols_in,
)
from lvproof.kernel.functions import sqrt
from lvproof.kernel.system import partial
from lvproof.kernel.thresholds.bifurcations import CentreManifold
from lvproof.kernel.thresholds.branches import Places, require_faces
from lvproof.kernel.thresholds.reduction import Steady, frequency
from lvproof.kernel.thresholds.resolvent import ZERO, Scalar
from lvproof.kernel.thresholds.unfolding import Expansion, Unfolding
from lvproof.search.trial import Trial


def reduction(trial: Trial, statement: claims.Bifurcation, given: Formula) -> CentreManifold:
    """Where a choice cannot be made it is left as it is, for an earlier requirement may fail."""
    solved = solved_parameters(trial, given, Symbol(statement.parameter))
    rule = CentreManifold(solved=tuple(solved.items()))
    with suppress(Rejected):
        unfolding, root = Unfolding(trial.system, statement, solved), ZERO
        if statement.kind == "hopf":
            rule = replace(rule, square=square_of(trial, given, unfolding))
            root = frequency(rule.square)
        rule = replace(rule, pivot=pivot_of(trial, given, unfolding, root))
        if statement.direction in ("forward", "backward"):
            face = _largest_face(trial, given, unfolding, range(len(unfolding.point)))
            right = Steady(unfolding, ZERO, rule.pivot).right
            still = [k for k in face if trial.knows(given, compare(right[k].real, "="))]
            common = _largest_face(trial, given, unfolding, still)
            # A face that holds both branches does not tell them apart.
            face = () if face == common else face
            require_faces(trial.context, given, unfolding, face, common)
            rule = replace(rule, face=face, common_face=common)
    return rule


def solved_parameters(
    trial: Trial, given: Formula, moving: Symbol | None = None
) -> dict[Symbol, Expr]:
    """Solve each assumed equation for a parameter in which it is linear, so that terms cancel."""
    solved: dict[Symbol, Expr] = {}
    for part in conjuncts(given):
        if not isinstance(part, Atom) or part.relation != "=":
            continue
        with suppress(Rejected):
            known = trial.system.meaning.fixed | solved
            top = tidy(at(part.difference, known)).as_numer_denom()[0]
            options = sorted(
                _linear_solutions(top), key=lambda o: (o[0] != moving, o[1].count_ops(), o[0].name)
            )
            for name, value in options:
                if trial.knows(given, compare(name, "=", value)):
                    solved = {old: tidy(at(v, {name: value})) for old, v in solved.items()}
                    solved[name] = value
                    break
    return solved


def _linear_solutions(product: Expr) -> Iterator[tuple[Symbol, Expr]]:
    for factor in product.args if product.is_Mul else (product,):
        for name in symbols_in(factor):
            slope = tidy(partial(factor, name))
            if slope != 0 and name not in symbols_in(slope):
                yield name, tidy(name - factor / slope)


def pivot_of(trial: Trial, given: Formula, unfolding: Expansion, root: Scalar) -> int:
    cofactors = [unfolding.resolvent.cofactor(k, k, root) for k in range(len(unfolding.point))]
    places = [k for k, cofactor in enumerate(cofactors) if not cofactor.is_zero]
    places.sort(key=lambda k: cofactors[k].real.count_ops() + cofactors[k].odd.count_ops())
    sure = (k for k in places if trial.knows(given, cofactors[k].nonzero))
    return next(sure, places[0] if places else 0)


def square_of(trial: Trial, given: Formula, unfolding: Expansion) -> Expr:
    """ω², for the pair on the imaginary axis."""
    factors = characteristic_factors(unfolding.jacobian)
    candidates = [square for monic, _ in factors for square in _common_roots(monic)]
    for square in candidates:
        residue = unfolding.resolvent.determinant(frequency(square))
        if trial.knows(given, both(compare(square, ">"), all_zero([residue.real, residue.odd]))):
            return square
    return candidates[0] if candidates else S.Zero


def _common_roots(monic: list[Expr]) -> Iterator[Expr]:
    """Guesses at an ω² at which the even and odd parts of the polynomial vanish together."""
    signed = [c * (-1) ** (k // 2) for k, c in enumerate(monic)]
    upper, lower = signed[::2], signed[1::2]
    # Euclid's algorithm, for parameters in general position.
    while len(upper) > 2 and (lower := _stripped(lower)):
        while len(upper) >= len(lower):
            ratio, padded = upper[0] / lower[0], lower + [S.Zero] * (len(upper) - len(lower))
            upper = [tidy(a - ratio * b) for a, b in zip(upper[1:], padded[1:], strict=True)]
        upper, lower = lower, upper
    if len(upper) == 2:
        yield tidy(-upper[1] / upper[0])
    elif len(upper) == 3:
        a, b, c = upper
        yield from (tidy((side * sqrt(tidy(b**2 - 4 * a * c)) - b) / (2 * a)) for side in (1, -1))


def _stripped(coefficients: list[Expr]) -> list[Expr]:
    return _stripped(coefficients[1:]) if coefficients[:1] == [0] else coefficients


def _largest_face(
    trial: Trial, given: Formula, unfolding: Unfolding, among: Iterable[int]
) -> Places:
    """The most of these variables that can stay together at their values, whatever p is."""
    places = tuple(among)
    kept = tuple(
        k
        for k, leak in zip(places, unfolding.leaks(places), strict=True)
        if trial.knows(both(given, defined(leak)), compare(leak, "="))
    )
    return places if kept == places else _largest_face(trial, given, unfolding, kept)
