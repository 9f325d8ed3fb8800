"""The command's output and exit statuses, with a stand-in for the prover."""

import json
import os
from pathlib import Path

import pytest
import sympy

from lvproof.cli.main import main
from lvproof.kernel.claims import Claim, Equilibrium, Holds
from lvproof.language.sentences import Sentence
from lvproof.search.decide import decide
from lvproof.search.outcome import Outcome

TEXT = """x' = x
claim square "Lemma 1"
  holds x^2 >= 0
erratum rest
  equilibrium (1)
conjecture open
  unbounded
"""
Capture = pytest.CaptureFixture[str]


def credulous(claim: Claim, hints: object, *, seconds: float, earlier: object) -> Outcome:
    if isinstance(claim.statement, Holds):
        return Outcome("proved", {"rule": 1}, ("z3",))
    if isinstance(claim.statement, Equilibrium):
        remark = Sentence("The field there is {}.", (sympy.S.One,))
        return Outcome("refuted", {}, counterexample={"x": sympy.S.One}, remarks=(remark,))
    return Outcome("unknown", remarks=(Sentence("No idea."),))


@pytest.fixture(autouse=True)
def project(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr("lvproof.search.decide.decide", credulous)
    monkeypatch.chdir(tmp_path)
    Path("a.lv").write_text(TEXT)


def test_a_line_for_each_block_and_a_summary(capsys: Capture) -> None:
    assert main(["verify", "a.lv"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "a.lv",
        '  ok    proved   claim square  "Lemma 1"  [trusts z3]',
        "  ok    refuted  erratum rest",
        "          counterexample: x = 1",
        "          The field there is 1.",
        "  ok    unknown  conjecture open",
        "          No idea.",
        "",
        "3 blocks: 1 proved, 1 refuted, 1 unknown; 1 on an outside solver's word. All as expected.",
    ]


def test_an_unexpected_verdict_fails_the_run(capsys: Capture) -> None:
    Path("a.lv").write_text(TEXT.replace("conjecture", "claim"))
    assert main(["verify", "a.lv"]) == 1
    assert "FAIL  unknown  claim open  (a.lv:6)" in capsys.readouterr().out


def test_json(capsys: Capture) -> None:
    assert main(["verify", "--json", "a.lv", "--only", "rest,square"]) == 0
    square, rest = json.loads(capsys.readouterr().out)["claims"]
    assert (square["id"], square["verdict"], square["trusts"]) == ("square", "proved", ["z3"])
    assert (rest["file"], rest["kind"], rest["counterexample"]) == ("a.lv", "erratum", {"x": "1"})
    assert rest["seconds"] >= 0


def test_explain_gives_the_argument_and_detail_the_checks(capsys: Capture, monkeypatch) -> None:
    monkeypatch.setattr("lvproof.search.decide.decide", decide)
    main(["verify", "a.lv", "--only", "square", "--explain"])
    assert "\n          We have x^2 >= 0.\n\n" in capsys.readouterr().out
    main(["verify", "a.lv", "--only", "square", "--detail"])
    assert "\n            For the statement: x^2 >= 0.\n" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("bad.lv", "bad.lv:1:6: "),
        ("missing.lv", "missing.lv:"),
        ("a.lv --only sqare", "did you mean square?"),
        ("a.lv --certificate a.lv", "is an input"),
        ("--certificate bad.lv a.lv", "such as out.json"),
        ("a.lv --json --certificate a.lv/out.json", "a.lv"),
    ],
)
def test_bad_input(words: str, message: str, capsys: Capture) -> None:
    Path("bad.lv").write_text("x' = k")
    assert main(["verify", *words.split()]) == 2
    output, errors = capsys.readouterr()
    assert output == ""
    assert message in errors
    assert Path("a.lv").read_text() == TEXT


@pytest.mark.parametrize("option", ["--timeout=0", "--timeout=nan", "--jobs=0", "--only=,"])
def test_bad_options(option: str) -> None:
    with pytest.raises(SystemExit, match="2"):
        main(["verify", "a.lv", option])


def test_the_certificate_file_has_the_text_and_each_decided_block() -> None:
    assert main(["verify", "a.lv", "--certificate", "out.json"]) == 0
    document = json.loads(Path("out.json").read_text())
    assert (document["version"], document["sources"]) == (2, {"a.lv": TEXT})
    assert document["claims"] == [
        {"file": "a.lv", "id": "square", "verdict": "proved", "certificate": {"rule": 1}},
        {"file": "a.lv", "id": "rest", "verdict": "refuted", "certificate": {}},
    ]


def test_the_cross_check_counts_its_points_and_leaves_no_files(capsys: Capture) -> None:
    assert main(["verify", "a.lv", "--cross-check", "--points", "5"]) == 0
    summary = capsys.readouterr().out.splitlines()[-1]
    assert summary == "Cross-check at 6 points: 2 agree, 0 disagree, 0 not tried, 1 not applicable."
    assert os.listdir() == ["a.lv"]


def test_a_wrong_verdict_is_reported_as_our_bug(capsys: Capture) -> None:
    Path("a.lv").write_text(TEXT.replace("x^2", "x^3"))
    assert main(["verify", "a.lv", "--cross-check", "--json", "--points", "10"]) == 3
    output, errors = capsys.readouterr()
    assert json.loads(output)["claims"][0]["cross_check"]["status"] == "disagrees"
    assert "a.lv:2: this is a bug in lvproof" in errors
