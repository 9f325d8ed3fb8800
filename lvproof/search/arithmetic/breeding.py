"""Finds exact values at which a score is positive, where too few samples have that."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from sympy import Rational, Symbol

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.nodes import literals
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import Formula
from lvproof.search.arithmetic.cloud import Cloud, functions_in
from lvproof.search.arithmetic.equations import eliminate
from lvproof.search.arithmetic.points import Exact, Point, holds_at
from lvproof.search.arithmetic.prover import Prover
from lvproof.search.arithmetic.table import SIZE, Array

Score = Callable[[dict[Symbol, Array]], Array]
GENERATIONS, AFTER_ROUNDING = 25, 8
STEPS_PER_GENERATION = 6


def best_point(
    formula: Formula, symbols: Sequence[Symbol], score: Score, prover: Prover
) -> Point | None:
    """Breed points of the formula. Then round one value at a time, and let the others adapt."""
    branch = eliminate(Branch.of(formula), prover.state, reduce=False)[1]
    indices = {x: branch.ring.symbol(x.name).index for x in symbols}
    cloud, rng = Cloud(branch), np.random.default_rng(0)
    if branch.closed or cloud.bound:
        return None
    inner = {index for function in functions_in(branch) for index in function.within}
    free = sorted(filter(cloud.is_free, indices.values()), key=lambda i: i not in inner)

    def bred(
        start: dict[int, Array], moving: Sequence[int], rounds: int
    ) -> tuple[float, dict[int, Array]]:
        values, top, fixed = start, -np.inf, set(free) - set(moving)
        # A rounded value may lie on an edge, where floating point cannot tell.
        nodes = [
            n
            for n in branch.nodes()
            if not all(set(f.generators) <= fixed for part in literals(n) for f, _ in part.powers)
        ]
        for generation in range(rounds):
            prover.clock.check(STEPS_PER_GENERATION)
            spread = np.resize([0, 1.0, 0.3, 0.3, 0.1, 0.03], SIZE) / (1 + generation / 8)
            noise = {i: np.exp(spread * rng.normal(size=SIZE)) for i in moving}
            cloud.move_to({i: v * noise.get(i, 1) for i, v in values.items()})
            scores = score({x: cloud.value(index) for x, index in indices.items()})
            scores = np.where(cloud.satisfying(nodes) & np.isfinite(scores), scores, -np.inf)
            order = np.argsort(-scores, kind="stable")[: SIZE // 20]
            values, top = (
                {i: cloud.value(i)[np.resize(order, SIZE)] for i in free},
                scores[order[0]],
            )
        return top, values

    with np.errstate(all="ignore"):
        top, values = bred({i: cloud.value(i) for i in free}, free, GENERATIONS)
        exact = {}
        for place, index in enumerate(free):
            # An exponent with many digits would be a root of high order.
            for digits in (1, 2, 4)[: 3 - (index in inner)] if top > 0 else ():
                exact[index] = Rational(f"{values[index][0]:.{digits}g}")
                fixed = values | {index: np.full(SIZE, float(exact[index]))}
                if (found := bred(fixed, free[place + 1 :], AFTER_ROUNDING))[0] > 0:
                    top, values = found
                    break
            else:
                return None
    with suppress(Rejected):
        point = Exact(cloud, 0, exact).point(symbols)
        return point if holds_at(formula, point) else None
    return None
