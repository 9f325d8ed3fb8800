"""`by`, from the command line and from Python."""

import json
from pathlib import Path

import pytest

from lvproof import Model
from lvproof.cli.main import main

TEXT = """parameters r > 0
x' = r*x*(1 - x)
lemma other
  equilibrium (0)
lemma tends
  on x > 0
  limit x = 1
lemma again
  on x > 1/2
  by tends
  limit x = 1
theorem last
  on x > 2
  by again
  limit x = 1
"""


@pytest.fixture
def stored(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("a.lv").write_text(TEXT)
    assert main(["verify", "a.lv", "--only", "last", "--jobs", "2", "--certificate", "a.json"]) == 0
    capsys.readouterr()
    return json.loads(Path("a.json").read_text())


def statuses(stored, capsys):
    Path("b.json").write_text(json.dumps(stored))
    main(["check", "b.json", "--json"])
    return {entry["id"]: entry["status"] for entry in json.loads(capsys.readouterr().out)["claims"]}


def test_only_also_verifies_what_is_cited_and_check_accepts_any_order(stored, capsys):
    cites = {e["id"]: [c["id"] for c in e["certificate"]["cites"]] for e in stored["claims"]}
    assert cites == {"tends": [], "again": ["tends"], "last": ["again"]}
    stored["claims"].reverse()
    assert set(statuses(stored, capsys).values()) == {"accepted"}


def test_check_rejects_what_rests_on_a_missing_theorem(stored, capsys):
    del stored["claims"][0]
    assert statuses(stored, capsys) == {"again": "rejected", "last": "rejected"}


def test_check_rejects_what_rests_on_a_rejected_theorem(stored, capsys):
    stored["claims"][0]["certificate"]["lemmas"] = []
    assert set(statuses(stored, capsys).values()) == {"rejected"}


def test_check_rejects_what_rests_on_a_theorem_that_is_now_weaker(stored, capsys):
    stored["sources"]["a.lv"] = TEXT.replace("on x > 1/2", "on x > 1/2, x < 2")
    assert statuses(stored, capsys)["last"] == "rejected"


def test_check_rejects_a_circle(stored, capsys):
    text = json.dumps(stored["claims"][1]["certificate"]).replace('"tends"', '"last"')
    stored["claims"][1]["certificate"] = json.loads(text)
    assert statuses(stored, capsys) == {
        "tends": "accepted",
        "again": "rejected",
        "last": "rejected",
    }


def test_stored_lemmas_may_be_in_any_order(stored, capsys):
    stored["claims"][0]["certificate"]["lemmas"].reverse()
    assert set(statuses(stored, capsys).values()) == {"accepted"}


def test_a_block_that_is_not_proved_is_set_aside(stored, capsys):
    Path("a.lv").write_text("x' = x\nerratum e\n bounded\nclaim c\n by e\n invariant x > 0\n")
    assert main(["verify", "a.lv"]) == 0
    assert "The cited e is not proved, and was set aside." in capsys.readouterr().out


def test_a_solvers_word_is_inherited(stored, monkeypatch, capsys):
    from lvproof.kernel import context

    honest = context.refute
    monkeypatch.setattr(
        context,
        "refute",
        lambda formula, proof: honest(formula, proof) | ({"z3"} if proof else set()),
    )
    main(["check", "a.json", "--json"])
    assert [entry["trusts"] for entry in json.loads(capsys.readouterr().out)["claims"]] == [
        ["z3"]
    ] * 3


def test_a_result_from_python_rests_on_others(tmp_path):
    model = Model.from_text(TEXT.partition("lemma")[0])
    first = model.prove("limit x = 1", on="x > 0")
    second = model.prove("limit x = 1", on="x > 1/2", by=first)
    third = model.prove("bounded", on="x > 2", by=[second])
    assert second.steps[0].startswith("By result_")
    assert third
    report = model.report([second], tmp_path / "r.md").read_text()
    assert "By [Theorem 1.1]" in report
    with pytest.raises(ValueError, match="another model"):
        Model.from_text("x' = x").prove("bounded", by=first)
