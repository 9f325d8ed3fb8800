from types import SimpleNamespace
from typing import Any

import pytest

from lvproof.kernel.claims import Claim
from lvproof.kernel.errors import MalformedCertificate, Rejected
from lvproof.verification.certificates import CertificateFile, Entry
from lvproof.verification.replay import Ruling, parse_blocks, replay_entries


def obliging_kernel(claim: Claim, certificate: dict[str, Any], earlier: object) -> Any:
    match certificate["do"]:
        case "reject":
            raise Rejected("it does not follow")
        case "balk":
            raise MalformedCertificate("no such rule")
        case "hang":
            sum(range(10**15))
    return SimpleNamespace(verdict=certificate["do"], trusts=("z3",))


@pytest.fixture(autouse=True)
def kernel(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr("lvproof.verification.replay.replay", obliging_kernel)


def ruling(action: str, block: str = "it") -> Ruling:
    entry = Entry("a.lv", block, "proved", {"do": action})
    stored = CertificateFile(("a.lv",), {"a.lv": "x' = 1\nclaim it\nunbounded"}, (entry,))
    seconds = 0.1 if action == "hang" else 60
    ((_, found),) = replay_entries(stored.entries, parse_blocks(stored), timeout=seconds, jobs=1)
    return found


def test_acceptance_names_the_solvers_asked() -> None:
    assert ruling("proved") == Ruling("accepted", trusts=("z3",))


def test_the_kernels_refusals_are_passed_on() -> None:
    assert ruling("reject") == Ruling("rejected", "it does not follow")
    assert ruling("balk") == Ruling("malformed", "no such rule")


def test_a_verdict_other_than_the_recorded_one_is_rejected() -> None:
    assert ruling("refuted").status == "rejected"


def test_a_certificate_for_no_block_is_rejected() -> None:
    assert ruling("proved", block="another").status == "rejected"


def test_a_replay_that_overruns_is_rejected() -> None:
    assert ruling("hang") == Ruling("rejected", "The time limit of 0.1 s was reached.")
