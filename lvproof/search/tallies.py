"""Chooses how to prove a count: from earlier counts, directly, or by cases."""

from __future__ import annotations

from contextlib import suppress
from copy import copy

from lvproof.kernel import claims
from lvproof.kernel.citing import Citation
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import both, negate
from lvproof.kernel.meaning import exactly
from lvproof.kernel.scanning import Scanned
from lvproof.kernel.tallies import CountByCases, Recounted, Tally, earlier_count
from lvproof.search import counts, cycles
from lvproof.search.enclosures import scan
from lvproof.search.trial import Trial

MOST_SPLITS = 4


def argument(trial: Trial, statement: claims.Count) -> Tally | Scanned | None:
    if (cited := _recounted(trial, statement)) is not None:
        return cited
    if statement.things == "cycles":
        return cycles.argument(trial, statement)
    if statement.most is None:
        return _equilibria(trial, statement, 0) or scan(trial)
    return scan(trial) or _equilibria(trial, statement, MOST_SPLITS)


def _recounted(trial: Trial, statement: claims.Count) -> Recounted | None:
    context, system, given = trial.context, trial.system, trial.system.assumptions.possible
    least: Citation | None = None
    most: Citation | None = None
    for citation in context.cited:
        with suppress(Rejected):
            lower = earlier_count(context, system, given, citation, is_upper=False).least
            least = citation if 0 < statement.least <= lower else least
        with suppress(Rejected):
            upper = earlier_count(context, system, given, citation, is_upper=True).most
            if upper is not None and statement.most is not None and upper <= statement.most:
                most = citation
    is_enough = (least or not statement.least) and (most or statement.most is None)
    return Recounted(least, most) if (least or most) and is_enough else None


def _equilibria(trial: Trial, statement: claims.Count, splits: int) -> Tally | None:
    census = counts.Census(trial)
    if (found := counts.argument(census, statement)) is not None:
        return found
    if not splits or (case := next(census.open_cases(), None)) is None:
        return None
    rules = []
    for side in (case, negate(case)):
        system = copy(trial.system)
        system.assumptions = exactly(both(system.assumptions.possible, side))
        if (rule := _equilibria(trial.about(system), statement, splits - 1)) is None:
            return None
        rules.append(rule)
    return CountByCases(case, *rules)
