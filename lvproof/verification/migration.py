"""Opens a certificate of format 1 whose lemmas no longer fit what the kernel asks for.

Format 1 does not say what each lemma proves. The plan is kept, and only lemmas are searched for.
"""

from __future__ import annotations

from typing import Any

from lvproof.kernel.check import Theorem, certify, plan_of
from lvproof.kernel.claims import Claim
from lvproof.kernel.system import System


def with_new_lemmas(claim: Claim, certificate: dict[str, Any], seconds: float) -> Theorem:
    """Raises `Rejected`, as `replay` does."""
    from lvproof.search.lemmas import patient_oracle

    return certify(claim, plan_of(certificate), patient_oracle(System(claim), seconds))[0]
