"""Random parameters and states that satisfy a condition, in floating point."""

from __future__ import annotations

import numpy as np
import sympy
from sympy import Expr, Symbol

from lvproof.analysis.algebra.signs import Reasoner
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.formulas import Atom, Formula, all_of, atoms, both, conjuncts
from lvproof.search.arithmetic.points import Samples
from lvproof.search.arithmetic.table import Array
from lvproof.search.flows.against.simulation import Values, compiled, margin
from lvproof.search.flows.expressions import solved_equations

RUNS = 16
_CANDIDATES, _DRAWS_FOR_EACH = 100, 30
_STEPS_FOR_EXACT_POINTS = 400
_SPREADS = 0.9, 3.0


def draw(
    reasoner: Reasoner, regime: Formula, region: Formula, count: int, spread: float
) -> Values | None:
    """Up to `count` random parameters in the regime and states in the region, or None if they are
    rare. The logarithms of the parameters are within `spread` of 0."""
    system, generator = reasoner.system, np.random.default_rng(0)
    symbols, wanted = system.parameters + system.variables, both(reasoner.given, regime, region)
    solved, draws = solved_equations(system, wanted), _DRAWS_FOR_EACH * count
    values: Values = {}
    for symbol in symbols:
        signs = sorted(reasoner.signs(region, symbol) - {0}) or [0]
        own = 2.0 if symbol in system.state else spread
        values[symbol] = np.exp(generator.uniform(-own, own, draws)) * generator.choice(
            signs, draws
        )
    with np.errstate(all="ignore"):
        values |= {x: compiled(value)(values) + np.zeros(draws) for x, value in solved.items()}
        rest = all_of(part for part in conjuncts(wanted) if not _is_solved(part, solved))
        good = np.flatnonzero(margin(rest)(values) + np.zeros(draws) > 0)[:count]
    return {x: values[x][good] for x in symbols} if len(good) >= RUNS else None


def sample(reasoner: Reasoner, regime: Formula, region: Formula) -> Values | None:
    """Moderate parameters, well inside the regime, and starts in the region."""
    symbols = reasoner.system.parameters + reasoner.system.variables
    for spread in _SPREADS:
        if (values := draw(reasoner, regime, region, _CANDIDATES, spread)) is not None:
            with np.errstate(all="ignore"):
                gaps = clearance(regime, values)
            best = gaps >= np.quantile(gaps, 0.5)
            return {x: np.resize(values[x][best], RUNS) for x in symbols}
    with reasoner.trial.clock.allowing(_STEPS_FOR_EXACT_POINTS):
        exact = Samples(both(reasoner.given, regime, region), symbols, reasoner.trial.prover)
        if exact.count:
            return {x: np.resize(exact.values[x], RUNS) for x in symbols}
    return None


def _is_solved(part: Formula, solved: dict[Symbol, Expr]) -> bool:
    is_equation = isinstance(part, Atom) and part.relation == "="
    return is_equation and all(tidy(a.difference.xreplace(solved)) == 0 for a in atoms(part))


def clearance(regime: Formula, values: Values) -> Array:
    """How far each draw is from the nearest threshold, for the size of that threshold's terms."""
    least = np.ones(len(next(iter(values.values()))))
    for atom in atoms(regime):
        if atom.relation != "=":
            terms = [compiled(term)(values) for term in sympy.Add.make_args(atom.difference)]
            least = np.fmin(least, np.abs(sum(terms)) / sum(map(np.abs, terms)))
    return least
