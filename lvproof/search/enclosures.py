"""Plans in ball arithmetic, for models with numbers: a type in a box, and a count by bisection."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import sympy
from sympy import Expr, Rational, Symbol

from lvproof.kernel import claims
from lvproof.kernel.counting import Curve
from lvproof.kernel.equilibria import in_list
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import compare
from lvproof.kernel.functions import Inert
from lvproof.kernel.isolation import Isolated, split
from lvproof.kernel.scanning import Scanned
from lvproof.kernel.system import System, Vector
from lvproof.search.curves import curves
from lvproof.search.flows.against.simulation import compiled
from lvproof.search.flows.expressions import summands
from lvproof.search.trial import Trial

_SIZES = [Rational(10) ** power * step for power in range(-3, 7) for step in (1, 3)]
_ENDS = [*(-size for size in reversed(_SIZES)), *_SIZES]
_ENDS_TRIED = 8


def conserved_weights(system: System) -> list[Vector]:
    """A basis of the rational rows w for which the terms of w·f cancel."""
    weights: dict[Expr, list[Expr]] = {}
    for place, rate in enumerate(system.field):
        for part, multiple in summands(system, rate).items():
            for term in sympy.Add.make_args(sympy.expand_mul(multiple)):
                number, rest = term.as_coeff_Mul()
                row = weights.setdefault(rest * part, [sympy.S.Zero] * len(system.field))
                row[place] += number
    matrix = sympy.Matrix(list(weights.values()) or [[0] * len(system.field)])
    return [tuple(row) for row in matrix.to_DM().to_field().nullspace().to_Matrix().tolist()]


def enclosure_plans(claim: claims.Claim) -> Iterator[Isolated]:
    statement = claim.statement
    if not isinstance(statement, claims.Manifolds) or claim.model.parameters:
        return
    try:
        system = System(claim)
        split(system)
        totals = tuple(conserved_weights(system)) if statement.center else ()
    except Rejected:
        return
    yield Isolated(totals)


def scan(trial: Trial) -> Scanned | None:
    """For a field with a function in it. Roots of polynomials are counted by algebra."""
    system = trial.system
    if system.parameters or not any(rate.has(Inert) for rate in system.field):
        return None
    own = sympy.Tuple(*system.field).atoms(Inert)
    # The prover is slow to see that two functions agree because their arguments do.
    for curve in sorted(
        curves(trial), key=lambda c: bool(_bases(c.function.atoms(Inert)) - _bases(own))
    ):
        x = curve.variable(system)
        with suppress(Rejected):
            if (ends := _range(trial, curve, x)) is not None:
                rule = Scanned(curve, *ends)
                rule.check(trial.context, system, system.assumptions.possible)
                return rule
    return None


def _bases(functions: set[Expr]) -> set[Expr]:
    return {function.args[0] for function in functions}


def _range(trial: Trial, curve: Curve, x: Symbol) -> tuple[Expr, Expr] | None:
    """The nearest round numbers outside the changes of sign that bound every equilibrium."""
    marks = np.array([float(end) for end in _ENDS])
    grid = np.unique(np.linspace(marks[:-1], marks[1:], 40))
    with np.errstate(all="ignore"):
        signs = np.sign(compiled(curve.function)({x: grid}))
    changes = np.flatnonzero(signs[:-1] * signs[1:] < 0)
    first, last = (grid[changes[0]], grid[changes[-1] + 1]) if len(changes) else (0, 0)
    there = in_list(trial.system).possible
    below = [end for end in reversed(_ENDS) if end <= first]
    above = [end for end in _ENDS if end >= last]
    lower = next((e for e in _thinned(below) if trial.knows(there, compare(x, ">=", e))), None)
    if lower is None:
        return None
    upper = next((e for e in _thinned(above) if trial.knows(there, compare(x, "<=", e))), None)
    return None if upper is None else (lower, upper)


def _thinned(ends: list[Expr]) -> list[Expr]:
    """The first few, and then none that is small."""
    return [*ends[:2], *(end for end in ends[2:] if abs(end) >= Rational(1, 10))][:_ENDS_TRIED]
