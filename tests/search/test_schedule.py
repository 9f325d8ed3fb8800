"""Search is steered by steps, and what it says of an unknown can be acted on."""

import itertools
import time

import pytest

from lvproof.kernel.check import replay
from lvproof.kernel.system import System
from lvproof.language import read_text
from lvproof.search.clock import Clock
from lvproof.search.decide import decide
from lvproof.search.schedule import EFFORTS, Method, rounds
from lvproof.search.trial import Trial
from tests.search.test_cases import outcome_of, remarks

PREDATION = """parameters a, b, c > 0
x' = x*(a - x - y)
y' = y*(b*x - c)
claim it
  assume a*b > c
  on x > 0, y > 0
"""
ATTRACTS = "  globally stable (c/b, a - c/b)\n"
# Its solutions are not bounded, so without refutations search is soon spent.
DRIFTING = "parameters a > 0\nx' = a*x\ny' = -y\n"


def trial_of(text):
    return Trial.begin(System(read_text(text, "a.lv").blocks[0].claim), (), Clock(600), list)


def test_a_method_without_end_keeps_no_other_from_its_turn():
    trial, efforts = trial_of(PREDATION + ATTRACTS), []

    def endless(own):
        while True:
            own.clock.check(1)

    def dear(own):
        efforts.append(own.effort)
        own.clock.check(30)
        return "found"

    found = rounds([(trial, Method(endless, 10)), (trial, Method(dear, 10))])
    assert (next(found)[1], efforts) == ("found", [1, 4])


def test_a_spent_method_gets_no_more_turns():
    trial, efforts = trial_of(PREDATION + ATTRACTS), []
    assert list(rounds([(trial, Method(lambda own: efforts.append(own.effort)))])) == []
    assert efforts == list(EFFORTS[:2])


def test_a_slow_machine_finds_the_same_certificate(monkeypatch):
    quick = outcome_of(PREDATION + ATTRACTS)
    ticks = itertools.count()
    monkeypatch.setattr(time, "monotonic", lambda: next(ticks))
    monkeypatch.setattr(time, "process_time", lambda: next(ticks))
    slow = outcome_of(PREDATION + ATTRACTS, seconds=1e7)
    assert (slow.verdict, slow.certificate) == ("proved", quick.certificate)


@pytest.mark.parametrize("hint", ["x^2*y^3 + exp(x*y)", "1/(x - y)", "x < y", "x + y/b"])
def test_a_hint_loses_no_proof(hint):
    assert outcome_of(f"{PREDATION}  using {hint}\n{ATTRACTS}").verdict == "proved"


def unknown(text):
    (block,) = read_text(text, "a.lv").blocks
    outcome = decide(block.claim, block.hints, seconds=120, refute=False)
    assert outcome.verdict == "unknown"
    return outcome


@pytest.mark.parametrize(
    ("hint", "said"),
    [
        ("y^2", "The hint y^2 was accepted: it does not increase."),
        ("x + y", "The hint x + y was not accepted: it increases at x = 1 and y = 0 and a = 1."),
        ("x > 0", "The hint x > 0 fails at the start x = -1 and a = 1."),
        ("y^2 >= 1", "The hint y^2 >= 1 fails at the start y = 0 and a = 1."),
        ("ln(y)", "Where the hint ln(y) is smooth, it does not increase; but it is not smooth at"),
    ],
)
def test_an_unknown_says_what_became_of_a_hint(hint, said):
    lines = remarks(unknown(f"{DRIFTING}claim it\n  using {hint}\n  bounded"))
    assert any(line.startswith(said) for line in lines), lines


def test_the_open_step_is_a_lemma_that_can_be_pasted():
    model = "parameters a > 0\nx' = -x + x^2*y\ny' = -a*y\n"
    outcome = unknown(f"{model}claim it\n  assume a > 1\n  globally stable (0, 0)")
    (lines,) = ([part.text for part in said.details] for said in outcome.remarks if said.details)
    (block,) = read_text(model + "\n".join(lines), "a.lv").blocks
    assert (block.kind, lines[1], lines[-1]) == ("lemma", "  assume a > 1", "  bounded")


def test_an_unknown_says_where_a_cited_theorem_does_not_apply():
    first = "claim large\n  assume a > 2\n  holds a^2 > 4\nclaim plain\n  holds a^2 > 0\n"
    *cited, block = read_text(f"{DRIFTING}{first}claim it\n  bounded", "a.lv").blocks
    earlier = {b.id: replay(b.claim, decide(b.claim, seconds=120).certificate) for b in cited}
    lines = remarks(decide(block.claim, seconds=120, refute=False, earlier=earlier))
    assert "The cited large assumes a > 2, which fails at a = 1." in lines
    assert "The cited plain was accepted: its hypotheses hold here." in lines
