"""Cross-checking the verdicts of a run, each under its own deadline."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from contextlib import closing
from functools import partial

from lvproof.numerics.crosscheck import Finding, check_proof, check_refutation, draw_rows
from lvproof.numerics.crosscheck.draws import Row
from lvproof.verification.blocks import BlockResult
from lvproof.verification.pool import run_tasks
from lvproof.verification.worker import Failure

_MOST_ROWS = 2000
# The rest of the time is for the point in hand.
_SHARE_OF_TIME_FOR_NEW_POINTS = 0.7


def cross_check_results(
    results: Sequence[BlockResult], *, points: int, seed: int, timeout: float, jobs: int | None
) -> Generator[Finding, None, None]:
    """Yield a finding for each result, in order. Use under `contextlib.closing`."""
    rows = draw_rows(min(max(4 * points, 40), _MOST_ROWS), seed)
    work = partial(_cross_check, rows, points, seed, timeout * _SHARE_OF_TIME_FOR_NEW_POINTS)
    with closing(run_tasks(work, results, seconds=timeout, jobs=jobs)) as answers:
        for answer in answers:
            found = answer.result
            yield Finding("untried", detail=found.message) if isinstance(found, Failure) else found


def _cross_check(
    rows: Sequence[Row], points: int, seed: int, seconds: float, result: BlockResult
) -> Finding:
    claim, outcome = result.block.claim, result.outcome
    if outcome.verdict == "proved":
        return check_proof(claim, rows, points=points, seed=seed, seconds=seconds)
    if outcome.verdict == "refuted":
        return check_refutation(claim, outcome.counterexample)
    return Finding("not applicable", detail="there is no verdict to test")
