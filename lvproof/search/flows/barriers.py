"""Barrier certificates (Prajna and Jadbabaie, 2004), for numeric polynomial systems."""

from __future__ import annotations

from itertools import islice, product

from sympy import Expr, Rational, S

from lvproof.kernel.flows.invariance import Darboux
from lvproof.kernel.formulas import SIGNS, And, Atom, Formula, both, compare, negate
from lvproof.search.flows.builder import Builder
from lvproof.search.flows.expressions import reduced
from lvproof.search.flows.templates import Template

MAX_CASES = 8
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


def keep_barrier(builder: Builder, safe: Formula) -> bool:
    """Find B that is ≥ 0 at the start and < 0 where it is unsafe, with dB/dt ≥ k·B."""
    solution, variables = builder.solution, builder.discovery.variables
    starts, unsafe = (
        _cases(builder, both(solution.always, f)) for f in (solution.start, negate(safe))
    )
    within = _cases(builder, solution.always)
    if max(map(len, (starts, unsafe, within))) > MAX_CASES:
        return False
    gained = False
    for bad in unsafe:
        if not builder.trial.knows(both(solution.here, *(compare(b, ">=") for b in bad)), safe):
            gained |= _separate(builder, variables, starts, bad, within)
    return gained


def _separate(
    builder: Builder,
    variables: list[Expr],
    starts: list[list[Expr]],
    bad: list[Expr],
    within: list[list[Expr]],
) -> bool:
    for degree, cofactor in product((1, 2, 4, 6), COFACTORS):
        template = Template(variables, 0, degree)
        for case in starts:
            template.require(template.basis, S.One, case)
        template.require([-word for word in template.basis], S.One, bad)
        for case in within:
            template.require(
                [builder.rate(word) - cofactor * word for word in template.basis], S.Zero, case
            )
        if not template.usable:
            return False
        for barrier in template.solutions(builder.trial.clock):
            excluded = both(compare(barrier, ">="), *(compare(bound, ">=") for bound in bad))
            if builder.trial.knows(
                both(builder.solution.here, excluded), compare(1, "=")
            ) and builder.attempt(Darboux(barrier, ">=", cofactor)):
                return True
    return False
