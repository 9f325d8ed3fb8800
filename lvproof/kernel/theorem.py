"""The kernel's word on a claim."""

from __future__ import annotations

from dataclasses import InitVar, dataclass
from typing import Literal

from sympy import Expr

from lvproof.kernel.claims import Claim
from lvproof.kernel.errors import Rejected
from lvproof.kernel.record import Step

# Only `check` uses it.
_SEAL = object()


@dataclass(frozen=True)
class Theorem:
    """`record` is filled only on request."""

    claim: Claim
    verdict: Literal["proved", "refuted"]
    trusts: tuple[str, ...]
    counterexample: dict[str, Expr]
    record: Step
    seal: InitVar[object]

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise Rejected("only the kernel makes theorems")
