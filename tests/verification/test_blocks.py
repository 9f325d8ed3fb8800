import os

import pytest

from lvproof.kernel.claims import Behaviour, Claim
from lvproof.language import read_text
from lvproof.search.outcome import Outcome, Verdict
from lvproof.verification import BlockResult, verify_sources

TEXT = """
x' = -x
claim hangs
  periodic
claim first
  holds x = x
claim dies
  bounded
claim raises
  unbounded
claim last
  holds x = x
"""


def unreliable(claim: Claim, hints: object, *, seconds: float, earlier: object) -> Outcome:
    if claim.statement == Behaviour("periodic"):
        sum(range(10**15))
    if claim.statement == Behaviour("bounded"):
        os._exit(7)
    if claim.statement == Behaviour("unbounded"):
        raise KeyError("planted")
    return Outcome("proved")


@pytest.mark.parametrize("jobs", [1, 3])
def test_each_failure_is_one_unknown_block_and_the_order_is_the_files(jobs: int) -> None:
    seen: list[BlockResult] = []
    source = read_text(TEXT, "a.lv")
    results = verify_sources(
        [source], timeout=1, jobs=jobs, decide=unreliable, on_result=seen.append
    )
    assert seen == results
    assert [(result.file, result.block) for result in results] == [
        ("a.lv", block) for block in source.blocks
    ]
    hangs, first, dies, raises, last = (result.outcome for result in results)
    assert first == last == Outcome("proved")
    assert hangs.verdict == dies.verdict == raises.verdict == "unknown"
    assert "time limit of 1 s" in hangs.remarks[0].text
    assert "crashed (exit status 7)" in dies.remarks[0].text
    assert "a bug in lvproof: KeyError: 'planted'" in raises.remarks[0].text


@pytest.mark.parametrize(
    ("kind", "acceptable"),
    [("claim", ["proved"]), ("erratum", ["refuted"]), ("conjecture", ["proved", "unknown"])],
)
def test_what_each_keyword_expects(kind: str, acceptable: list[str]) -> None:
    (block,) = read_text(f"x' = 1\n{kind} it\nbounded", "a.lv").blocks
    verdicts: list[Verdict] = ["proved", "refuted", "unknown"]
    results = [BlockResult("a.lv", block, Outcome(verdict), 0) for verdict in verdicts]
    assert [result.outcome.verdict for result in results if result.as_expected] == acceptable
