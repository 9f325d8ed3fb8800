"""The scheduler. It gives methods their turns, in rounds of growing effort."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from lvproof.search.trial import Trial

Subject = TypeVar("Subject")
Result = TypeVar("Result")

EFFORTS = (1, 4, 16, 64)
# From this effort on, no method and no way to prove a lemma is held back.
FULL_EFFORT = 16


@dataclass(frozen=True)
class Method(Generic[Subject, Result]):
    """A turn may take `cost` steps, and one try at a lemma `lemma_cost`, each times the effort.

    It gets a turn if `needs` holds, in the rounds from the effort `since` on.
    """

    run: Callable[[Subject], Result]
    cost: float = 500
    needs: Callable[[Subject], object] = lambda _: True
    lemma_cost: float = 150
    since: int = 1


def turn(trial: Trial, method: Method[Subject, Result], subject: Subject) -> Result | None:
    """What the method finds within its allowance. It cannot take that of another."""
    if not method.needs(subject):
        return None
    if trial.effort < method.since:
        trial.clock.interruptions += 1
        return None
    with (
        trial.clock.allowing(method.cost * trial.effort),
        trial.prover.limited(method.lemma_cost * trial.effort),
    ):
        return method.run(subject)
    return None


def rounds(
    lines: Iterable[tuple[Trial, Method[Trial, Result | None]]],
) -> Iterator[tuple[Trial, Result]]:
    """What the methods find, until each has had a turn that more effort would not change."""
    waiting = list(lines)
    for effort in EFFORTS:
        for line in list(waiting):
            trial, method = line
            trial.exert(effort)
            interruptions, doubts = trial.clock.interruptions, trial.prover.doubts
            if (found := turn(trial, method, trial)) is not None:
                yield trial, found
            is_settled = trial.prover.doubts == doubts or effort >= FULL_EFFORT
            if is_settled and trial.clock.interruptions == interruptions and not trial.in_a_hurry:
                waiting.remove(line)
