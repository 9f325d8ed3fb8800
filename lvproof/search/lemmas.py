"""Lemmas for a plan that is already chosen."""

from __future__ import annotations

from functools import cache

from lvproof.kernel.context import Oracle
from lvproof.kernel.formulas import Formula
from lvproof.kernel.record import Lemma
from lvproof.kernel.system import System
from lvproof.search.clock import Clock, OutOfTime
from lvproof.search.flows.guesses.equilibria import centres
from lvproof.search.schedule import FULL_EFFORT
from lvproof.search.trial import Trial


def patient_oracle(system: System, seconds: float) -> Oracle:
    trial = Trial.begin(system, (), Clock(seconds), cache(lambda: centres(trial)))
    trial.exert(FULL_EFFORT)

    def oracle(formula: Formula) -> Lemma | None:
        try:
            return trial.prover.lemma(formula)
        except OutOfTime:
            return None

    return oracle
