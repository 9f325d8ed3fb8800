"""Functions that show a community to grow exponentially.

Let W be a power product with dW/dt = −k·W. If Φ is a weighted total less some logarithms, and
dΦ/dt ≤ k·Φ, then W·Φ does not increase. Both k and the logarithms' weights come from asking the
terms in the other variables to cancel.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice

import sympy
from sympy import Expr, S

from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.functions import Ln, Power
from lvproof.kernel.system import dot
from lvproof.search.flows.expressions import coefficient_table, null_space, summands
from lvproof.search.flows.guesses.discovery import Discovery

MAX_CHOICES = 20


def rescaled_energies(discovery: Discovery) -> Iterator[tuple[Expr, Expr]]:
    """Pairs W, W·Φ."""
    system, variables = discovery.system, discovery.variables
    steady = [f for f in discovery.log_linear if discovery.rate(f) != 0]
    clock = next((f for f in steady if system.is_constant(discovery.rate(f))), None)
    if clock is None or not discovery.positive >= set(variables):
        return
    linear = next(discovery.weighted(variables))
    weights = summands(system, linear)
    sizes = range(1, len(variables))
    for held in islice((c for size in sizes for c in combinations(variables, size)), MAX_CHOICES):
        logs = [Ln(x) for x in held]
        columns = [*(-discovery.rate(log) for log in logs), -linear, discovery.rate(linear)]
        field, table = coefficient_table(system, columns)
        own = {field.unknowns.index(x) for x in held}
        rows = (row for key, row in table.items() if any(index not in own for index, _ in key))
        for *shares, speed, scale in null_space(field, rows, len(columns)):
            if scale == 0 or speed == 0 or not all(shares):
                continue
            gaps = [
                weights[x] * x - share - share * Ln(tidy(weights[x] / share) * x)
                for x, share in zip(held, shares, strict=True)
            ]
            rest = summands(system, dot([*shares, S.Zero, S.One], columns)).get(S.One, S.Zero)
            others = (weights[x] * x for x in variables if x not in held)
            powers = summands(system, -speed * clock / discovery.rate(clock))
            size = sympy.Mul(*(Power(log.args[0], power) for log, power in powers.items()))
            yield size, size * sympy.Add(*others, *gaps, tidy(rest / speed))
