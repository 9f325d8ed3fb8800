"""Puts a branch to z3. Each function value is a free real, bound only by the branch's facts."""

from __future__ import annotations

from typing import Any, NamedTuple

from flint import ctx, fmpq

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.constants import enclose
from lvproof.kernel.algebra.nodes import Every, Literal, Node, literals
from lvproof.kernel.algebra.ratio import Rational
from lvproof.kernel.algebra.ring import Factor, Ring
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import RELATION

REPLAY_SECONDS = 60.0
BOUND_BITS = 30
# FLINT aborts on an integer that does not fit in memory.
LARGEST_BOUND = 2**10_000


def rational_bounds(ring: Ring, index: int, bits: int = BOUND_BITS) -> tuple[Rational, ...]:
    """Rationals strictly below and above a constant generator; none if it cannot be enclosed."""
    with ctx.workprec(128):
        ball = enclose(ring, ring.poly(index)) * 2**bits
        if not abs(ball) < LARGEST_BOUND:
            return ()
        low, high = ball.lower().floor().unique_fmpz(), ball.upper().ceil().unique_fmpz()
    if low is None or high is None:
        return ()
    return fmpq(low - 1, 2**bits), fmpq(high + 1, 2**bits)


def _polynomial(factor: Factor) -> str:
    terms = (
        f"(* {_number(coefficient)} 1{''.join(f' g{index}' * power for index, power in monomial)})"
        for coefficient, monomial in factor.terms
    )
    return f"(+ 0 {' '.join(terms)})"


def _number(value: Rational) -> str:
    size = f"(/ {abs(value.p)} {value.q})"
    return size if value >= 0 else f"(- {size})"


def _formula(node: Node) -> str:
    if not isinstance(node, Literal):
        start = "and true" if isinstance(node, Every) else "or false"
        return f"({start} {' '.join(map(_formula, node.parts))})"
    if node.signs not in RELATION:
        return "true" if node.signs else "false"
    factors = (f" {_polynomial(factor)}" * (2 - power % 2) for factor, power in node.powers)
    return f"({RELATION[node.signs].replace('!=', 'distinct')} (* 1 1{''.join(factors)}) 0)"


class Answer(NamedTuple):
    """`verdict` is "sat", "unsat" or "unknown". `work` is in z3's own units."""

    verdict: str
    model: Any
    work: int


def ask(branch: Branch, seconds: float, attempt: int = 0, most_work: int = 0) -> Answer:
    """`attempt` varies the method. With `most_work` 0, only the time is limited."""
    import z3

    if attempt < 0:
        raise Rejected("the solver has no such method")
    nodes = branch.nodes()
    factors = {factor for node in nodes for part in literals(node) for factor, _ in part.powers}
    used = sorted({index for factor in factors for index in factor.generators})
    lines = [f"(declare-const g{index} Real)" for index in used]
    for index in used:
        constant = branch.ring.generators[index].is_constant
        if constant and (bounds := rational_bounds(branch.ring, index)):
            lines.append(f"(assert (< {_number(bounds[0])} g{index} {_number(bounds[1])}))")
    lines += [f"(assert {_formula(node)})" for node in nodes]
    context = z3.Context()
    if attempt == 1:
        solver = z3.SimpleSolver(ctx=context)
    else:
        tactic = z3.Tactic("qfnra-nlsat", ctx=context)
        if attempt:
            tactic = z3.With(tactic, shuffle_vars=True, reorder=False, seed=attempt)
        solver = tactic.solver()
    solver.set("timeout", max(1, int(seconds * 1000)))
    solver.set("rlimit", most_work)
    solver.from_string("\n".join(lines))
    verdict, statistics = str(solver.check()), solver.statistics()
    work = next((value for key, value in statistics if key == "rlimit count"), 0)
    return Answer(verdict, solver.model() if verdict == "sat" else None, int(work))
