"""Barrier certificates (Prajna and Jadbabaie, 2004), for polynomial systems with numbers."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice, product

import numpy as np
from sympy import Expr, Rational, S, Symbol

from lvproof.kernel.flows.induction import Induction
from lvproof.kernel.flows.invariance import Darboux
from lvproof.kernel.formulas import (
    FALSE,
    SIGNS,
    And,
    Atom,
    Formula,
    both,
    compare,
    conjuncts,
    negate,
    symbols_in,
)
from lvproof.kernel.system import dot
from lvproof.search.arithmetic.points import Samples
from lvproof.search.flows.against.simulation import STEPS, follow
from lvproof.search.flows.builder import Builder
from lvproof.search.flows.expressions import reduced
from lvproof.search.flows.guesses.templates import Template

MAX_CASES = 8
SMALLEST_BALL, LARGEST_BALL = 1e-4, 1e4
# The radius of a ball, over that of the simulated solutions.
ROOMS = (1.5, 3.0)
COFACTORS = (S.NegativeOne, Rational(-1, 10), S(-5), S.One)


def _cases(builder: Builder, formula: Formula) -> list[list[Expr]]:
    """A union of closed sets, each given by expressions that are ≥ 0, that holds the formula's."""
    if isinstance(formula, Atom):
        signs, gap = SIGNS[formula.relation], reduced(formula.difference, builder.values)
        return [[side * gap for side in (1, -1) if -side not in signs]]
    parts = [_cases(builder, part) for part in formula.parts]
    if not isinstance(formula, And):
        return [case for part in parts for case in part]
    combined = islice(product(*parts), MAX_CASES + 1)
    return [[bound for case in chosen for bound in case] for chosen in combined]


def _balls(builder: Builder) -> Iterator[Expr]:
    """Expressions that are positive on a ball which some simulated solutions do not leave."""
    system, trial = builder.system, builder.trial
    if not symbols_in(both(builder.solution.initially, system.at_rest)) <= system.state:
        return
    samples = Samples(builder.solution.initially, system.variables, trial.prover)
    if not samples.count:
        return
    states = (now for _, now in follow(system, samples.values, STEPS // 3, trial.clock))
    seen = np.hstack(
        [[now[x] for x in system.variables] for now in chain([samples.values], states)]
    )
    middle = (seen.max(axis=1) + seen.min(axis=1)) / 2
    reach = np.linalg.norm(seen.T - middle, axis=1).max()
    if not SMALLEST_BALL < reach < LARGEST_BALL:
        return
    grid = Rational(10) ** (int(np.floor(np.log10(reach))) - 1)
    gaps = [
        x - round(c / float(grid)) * grid for x, c in zip(system.variables, middle, strict=True)
    ]
    for room in ROOMS:
        yield (round(room * reach / float(grid)) * grid) ** 2 - dot(gaps, gaps)


def keep_barrier(builder: Builder, safe: Formula, *, local: bool = False) -> bool:
    """Find B that is ≥ 0 at the start and < 0 where it is unsafe, with dB/dt ≥ k·B.

    A `local` one need do so only on a ball, on whose edge it is < 0.
    """
    solution = builder.solution
    starts, unsafe = (
        _cases(builder, both(solution.always, f)) for f in (solution.start, negate(safe))
    )
    within = _cases(builder, solution.always)
    if max(map(len, (starts, unsafe, within))) > MAX_CASES:
        return False
    gained = False
    for bad in unsafe:
        if not builder.trial.knows(
            both(builder.solution.here, *(compare(b, ">=") for b in bad)), safe
        ):
            balls = _balls(builder) if local else [None]
            parts = [builder.discovery.variables] if local else _subsystems(builder, bad)
            gained |= any(
                _separate(builder, own, starts, bad, within, ball)
                for ball in balls
                for own in parts
            )
    return gained


def keep_in_a_ball(builder: Builder) -> bool:
    """Find a local barrier whose only task is to hold the solution in."""
    starts = _cases(builder, builder.solution.start)
    nothing, anywhere = [S.NegativeOne], [list[Expr]()]
    variables = builder.discovery.variables
    return any(
        _separate(builder, variables, starts, nothing, anywhere, ball) for ball in _balls(builder)
    )


def _subsystems(builder: Builder, bad: list[Expr]) -> list[list[Symbol]]:
    """Variables that evolve by themselves and may rule the bad set out, the fewest first."""
    variables, found = builder.discovery.variables, []
    for own in (*map(symbols_in, bad), set(variables)):
        for _ in variables:
            own = set(own).union(*(symbols_in(builder.rate(x)) for x in variables if x in own))
        found.append(tuple(x for x in variables if x in own))
    return [list(own) for own in sorted(dict.fromkeys(found), key=len) if own]


def _corners(builder: Builder) -> list[dict[Symbol, Expr]]:
    """Of the intervals of the parameters. A field that is affine in each needs no other values."""
    ends: dict[Symbol, list[Expr]] = {}
    for part in conjuncts(builder.solution.given):
        if isinstance(part, Atom) and part.relation != "!=":
            for name, value in ((part.left, part.right), (part.right, part.left)):
                if name.is_Symbol and value.is_Rational and name not in builder.values:
                    ends.setdefault(name, []).append(value)
    ranges = {
        name: sorted(set(values))[-2:] for name, values in ends.items() if len(set(values)) > 1
    }
    corners = islice(product(*ranges.values()), MAX_CASES)
    return [dict(zip(ranges, corner, strict=True)) for corner in corners]


def _separate(
    builder: Builder,
    variables: list[Symbol],
    starts: list[list[Expr]],
    bad: list[Expr],
    within: list[list[Expr]],
    ball: Expr | None,
) -> bool:
    inside = [] if ball is None else [ball]
    for degree, cofactor in product((1, 2, 4, 6), COFACTORS):
        # Only a barrier that closes up, and draws solutions in, can keep them in a ball.
        if inside and (degree == 1 or cofactor > 0):
            continue
        template = Template(variables, 0, degree, _corners(builder))
        for case in starts:
            template.require(template.basis, S.One, case)
        for case in ([*bad, *inside], *([own, -own] for own in inside)):
            template.require([-word for word in template.basis], S.One, case)
        growth = [builder.rate(word) - cofactor * word for word in template.basis]
        for case in within:
            template.require(growth, S(len(inside)), [*case, *inside])
        if not template.usable:
            return False
        for barrier in template.solutions(builder.trial.clock):
            kept = both(compare(barrier, ">="), *(compare(own, ">=") for own in inside))
            excluded = both(builder.solution.here, kept, *(compare(b, ">=") for b in bad))
            if builder.trial.knows(excluded, FALSE) and builder.attempt(
                Darboux(barrier, ">=", cofactor) if ball is None else Induction(kept, 1)
            ):
                return True
    return False
