"""Consults z3 within an allowance of steps."""

from __future__ import annotations

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.solver import Answer, ask
from lvproof.search.arithmetic.cloud import present
from lvproof.search.clock import Clock

MAX_TERMS = 400
MAX_DEGREE = 24
WORK_PER_STEP = 100
STEPS_TO_START = 8
# z3 does not count all its work on large numbers, so it has a backstop of its own.
SECONDS_PER_STEP = 0.01


def suits_solver(branch: Branch) -> bool:
    """Past this size z3 does not answer, and may not heed its limits either."""
    polys = [factor.poly for factor in present(branch)]
    return sum(map(len, polys)) <= MAX_TERMS and all(p.total_degree() <= MAX_DEGREE for p in polys)


def consult(branch: Branch, clock: Clock, steps: float, method: int = 0) -> Answer:
    seconds = min(1 + steps * SECONDS_PER_STEP, clock.left)
    answer = ask(branch, seconds, method, int(steps * WORK_PER_STEP))
    clock.steps += STEPS_TO_START + (
        steps if answer.verdict == "unknown" else answer.work / WORK_PER_STEP
    )
    clock.interruptions += answer.verdict == "unknown"
    return answer
