"""Reads from simulated solutions which of them seem to break a statement."""

from __future__ import annotations

import numpy as np

from lvproof.kernel import claims
from lvproof.kernel.flows.goals import limit_gap
from lvproof.kernel.flows.witnesses import violation
from lvproof.kernel.formulas import atoms
from lvproof.search.arithmetic.table import Array
from lvproof.search.flows.against.simulation import HUGE, STEPS, Values, compiled, follow, margin
from lvproof.search.trial import Trial

HALF, QUARTER = STEPS // 2, STEPS // 4
LONG_TIME = 40


def symptoms(trial: Trial, start: Values) -> Array:
    """For each start: 2 or more if its solution plainly breaks it, 1 if it may, or else 0."""
    scores = _scores(trial, start)
    # Extreme parameters make both a simulation doubtful and a proof from it slow.
    for sizes in (np.abs(start[p]) for p in trial.system.parameters):
        scores = np.where(
            (sizes == 0) | ((sizes >= 0.2) & (sizes <= 10)), scores, np.minimum(scores, 1)
        )
    return scores


def _scores(trial: Trial, start: Values) -> Array:
    system, statement = trial.system, trial.system.claim.statement
    course = list(follow(system, start, STEPS, trial.clock))
    states = np.array([[now[x] for x in system.variables] for _, now in course])
    history = start | dict(zip(system.variables, states.transpose(1, 0, 2), strict=True))
    sizes = np.abs(states).max(axis=1)
    blown = sizes[-1] > HUGE / 10
    long = course[-1][0] > LONG_TIME
    with np.errstate(all="ignore"):
        if isinstance(statement, claims.Always | claims.Invariant):
            # A solution can pass through a thin forbidden set between two samples.
            sides = (
                compiled(atom.difference)(history) + 0 * sizes for atom in atoms(violation(system))
            )
            return sum((1 * (side.min(axis=0) * side.max(axis=0) < 0) for side in sides), 0 * blown)
        if isinstance(statement, claims.Behaviour):
            stays = (margin(system.region.possible)(history) + 0 * sizes >= 0)[HALF:].all(axis=0)
            return _of_behaviour(statement, states, blown, long, stays)
        if isinstance(statement, claims.Limit):
            gap = compiled(limit_gap(system, statement)[0])(history) + 0 * sizes
            if isinstance(statement.value, str):
                stalls = gap[-QUARTER:].min(axis=0) > gap[:-QUARTER].min(axis=0) - 1e-3
                early = blown & (course[-1][0] < 5)
                return ~(gap[-1] < -50) * (1 + ((long | blown) & stalls)) + early
        elif isinstance(statement, claims.Stability):
            point = [compiled(p)(start) + 0 * sizes[0] for p in system.point(statement.point)[0]]
            gap = np.abs(states - np.array(point)).max(axis=1)
        before, after = np.abs(gap[HALF:-QUARTER]).max(axis=0), np.abs(gap[-QUARTER:]).max(axis=0)
        return ~(after < 1e-2) * (1 + ((long | blown) & (after > 0.97 * before))) + blown


def _of_behaviour(
    statement: claims.Behaviour, states: Array, blown: Array, long: Array, stays: Array
) -> Array:
    sizes = np.abs(states).max(axis=1)
    early, late = sizes[:HALF].max(axis=0), sizes[HALF:].max(axis=0)
    growing = sizes[-QUARTER:].max(axis=0) > 1.2 * sizes[:-QUARTER].max(axis=0)
    escapes = 1 * (blown | (late > 1.5 * early) & (late > 20)) + (
        blown | (long & growing & (late > 50))
    )
    if statement.kind == "no cycles":
        before, after = (
            np.ptp(part, axis=0).max(axis=0) for part in (states[HALF:-QUARTER], states[-QUARTER:])
        )
        turning = (escapes == 0) & stays & (after > 1e-2) & _turns_back(states[HALF:])
        return 1 * turning + (turning & long & (after > 0.97 * before))
    if statement.kind == "periodic":
        before, after = (
            np.ptp(part, axis=0).max(axis=0) for part in (states[:HALF], states[HALF:])
        )
        return np.maximum(escapes, 1 * (after < 0.95 * before) + (long & (after < 0.1 * before)))
    if statement.kind == "unbounded":
        return 1 * (escapes == 0) + (long & ~growing & ~blown)
    return escapes


def _turns_back(states: Array) -> Array:
    """Whether some coordinate changes direction at least three times."""
    direction, last, turns = np.sign(np.diff(states, axis=0)), 0 * states[0], 0 * states[0]
    for now in direction:
        turns, last = turns + (now * last < 0), np.where(now == 0, last, now)
    return (turns >= 3).any(axis=0)
