"""The reproduction number as an expression."""

from __future__ import annotations

from contextlib import suppress

from sympy import Expr

from lvproof.kernel.claims import Claim
from lvproof.kernel.system import System
from lvproof.search.clock import Clock, OutOfTime
from lvproof.search.corrections import spectral_radii
from lvproof.search.trial import Trial

SECONDS = 30


def radii(claim: Claim) -> list[Expr]:
    """Eigenvalues of the next-generation matrix, of which the largest is the number."""
    with suppress(OutOfTime):
        return spectral_radii(Trial.begin(System(claim), (), Clock(SECONDS), list))
    raise ValueError(f"the reproduction number was not found in {SECONDS} seconds")
