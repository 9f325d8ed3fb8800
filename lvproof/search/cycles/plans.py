"""Puts the bounds on the number of cycles together, by cases where the parameters decide."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

import sympy

from lvproof.kernel import claims
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import FALSE, TRUE, Formula, both, compare, negate
from lvproof.kernel.orbits.counting import (
    NO_CYCLES,
    Confined,
    CyclesCounted,
    CyclesMiscounted,
    Witnessed,
    counted,
)
from lvproof.kernel.refuting import Refuted
from lvproof.kernel.tallies import CountByCases, Tally
from lvproof.search.algebraic import values
from lvproof.search.arithmetic.points import Point, find_point
from lvproof.search.counts import suspects
from lvproof.search.cycles.existence import MOST_CYCLES, witnessed
from lvproof.search.cycles.plane import Plane
from lvproof.search.cycles.uniqueness import confined, without_cycles
from lvproof.search.trial import Trial

MOST_SPLITS = 2
MOST_SUSPECTS = 8


def is_about_cycles(statement: claims.Statement) -> bool:
    is_count = isinstance(statement, claims.Count) and statement.things == "cycles"
    return is_count or statement == NO_CYCLES


def argument(trial: Trial, statement: claims.Count) -> Tally | None:
    plane = Plane(trial, trial.system.assumptions.possible)
    with trial.clock.allowing(500 * trial.effort):
        if statement.most == 0 and (none := without_cycles(plane)) is not None:
            return CyclesCounted(most=none)
    return _counted(plane, statement, MOST_SPLITS)


def _counted(plane: Plane, statement: claims.Count, splits: int) -> Tally | None:
    trial = plane.trial
    case = next(_open_cases(plane), None) if splits else None
    if case is None:
        # A search for a cycle that is not there should leave time for the refutation.
        with trial.clock.allowing(1500 * trial.effort):
            return _in_one_case(plane, statement, thorough=True)
        return None
    with trial.clock.allowing(300 * trial.effort):
        if (found := _in_one_case(plane, statement, thorough=False)) is not None:
            return found
    rules = []
    for side in (case, negate(case)):
        if not (rule := _counted(Plane(trial, both(plane.given, side)), statement, splits - 1)):
            return None
        rules.append(rule)
    return CountByCases(case, *rules)


def _in_one_case(plane: Plane, statement: claims.Count, *, thorough: bool) -> CyclesCounted | None:
    trial, most = plane.trial, None
    if statement.most is not None:
        most = confined(plane, statement.most)
        if most is None and thorough and not statement.least:
            most = without_cycles(plane)
        if most is None:
            _leave_open(trial, f"at most {statement.most}")
            return None
    if (least := witnessed(plane, statement.least)) is None:
        _leave_open(trial, f"at least {statement.least}")
        return None
    return CyclesCounted(least, most)


def _leave_open(trial: Trial, bound: str) -> None:
    trial.open.clear()
    trial.leave_note(f"Open: that the number of cycles is {bound}.")


def _open_cases(plane: Plane) -> Iterator[Formula]:
    """Cycles come and go where an equilibrium changes its stability."""
    for point in plane.foci:
        for case in (compare(plane.trace(point), ">"), compare(plane.trace(point), "<")):
            if not plane.knows(case) and not plane.knows(negate(case)):
                yield case


def counterexamples(trial: Trial) -> Iterator[Refuted]:
    system = trial.system
    statement, names = counted(system), system.parameters
    found = (values(point, names) for point in chain(_telling(trial), suspects(trial)))
    for parameters in dict.fromkeys(islice(found, MOST_SUSPECTS)):
        if (attempt := ("cycles", parameters, trial.effort)) in trial.exhausted:
            continue
        bound: Witnessed | Confined | None = None
        with trial.clock.allowing(1000 * trial.effort):
            with suppress(Rejected):
                plane = Plane(trial.fixing(dict(zip(names, parameters, strict=True))), TRUE)
                bound = _contrary(plane, statement)
            trial.exhausted.add(attempt)
        if bound is not None:
            yield Refuted(parameters, CyclesMiscounted(bound))


def _contrary(plane: Plane, statement: claims.Count) -> Witnessed | Confined | None:
    fewer = confined(plane, statement.least - 1) if statement.least else None
    if fewer is None and statement.most is not None:
        # It is cheaper to see that there are not more than to fail to find them.
        is_right = statement.most and confined(plane, statement.most)
        if not is_right and (more := witnessed(plane, statement.most + 1)):
            return more
    return fewer or (without_cycles(plane) if statement.least else None)


def true_count(fixed: Trial) -> int | None:
    plane = Plane(fixed, TRUE)
    if (most := confined(plane, 0) or confined(plane, MOST_CYCLES)) is None:
        return None
    count = most.bound(fixed.context, fixed.system, TRUE)
    return count if witnessed(plane, count) else None


def _telling(trial: Trial) -> Iterator[Point]:
    """Parameters at which an equilibrium is neutral, attracts or repels, or an oval is broken."""
    system = trial.system
    plane = Plane(trial, system.assumptions.sure)
    cases = [compare(plane.trace(p), sign) for p in plane.foci[:2] for sign in ("=", "<", ">")]
    if counted(system).most == 0:
        cases.reverse()
    for point in plane.foci[:1] if counted(system).most else ():
        radius = sympy.Add(*((x - p) ** 2 for x, p in system.place(point).items()))
        # Where it attracts and yet some solutions move away, there may be a pair of cycles.
        cases.append(both(compare(plane.trace(point), "<"), compare(system.rate(radius), ">")))
    broken = (system.at_rest, negate(system.region.possible))
    cases += [both(oval.inside(system), flaw) for oval in plane.ovals for flaw in broken]
    for case in cases:
        if not plane.knows(FALSE, case):
            names = system.parameters + system.variables
            yield from filter(None, [find_point(both(plane.given, case), names, trial.prover)])
