"""`verify --watch`, with edits made in place of its pauses."""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import pytest

from lvproof.cli.main import main
from lvproof.kernel.claims import Claim
from lvproof.search import decide as search
from lvproof.search.outcome import Outcome

TEXT = """x' = -x
let V = x^2
claim square
  holds V >= 0
erratum rest
  equilibrium (1)
"""
Capture = pytest.CaptureFixture[str]
Edit = Callable[[], object]
Watch = Callable[..., int]


def save(text: str, name: str = "a.lv") -> Edit:
    return lambda: Path(name).write_text(text)


def searches() -> list[str]:
    return Path("searches").read_text().split()


@pytest.fixture
def watch(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Watch:
    """Runs the command, making one edit each time that it says it waits, and then Ctrl-C."""
    monkeypatch.chdir(tmp_path)
    Path("a.lv").write_text(TEXT)
    decide = search.decide

    def logged(claim: Claim, hints: tuple[()], *, seconds: float, earlier: object) -> Outcome:
        with open("searches", "a") as log:
            print(type(claim.statement).__name__, file=log)
        return decide(claim, hints, seconds=seconds, earlier=earlier)

    monkeypatch.setattr(search, "decide", logged)

    def run(words: str, *edits: Edit) -> int:
        from lvproof.cli import watch as module

        waiting, say, pauses = list(edits), module._say, iter(range(100))

        def say_and_edit(text: str) -> None:
            say(text)
            if not waiting:
                raise KeyboardInterrupt
            waiting.pop(0)()

        monkeypatch.setattr(module, "_say", say_and_edit)
        # An edit that goes unnoticed ends the test, by using up the pauses.
        monkeypatch.setattr(module, "sleep", lambda _: next(pauses))
        return main(["verify", "--watch", "-j", "1", *words.split()])

    return run


def verdicts(output: str) -> list[list[str]]:
    return [[c["verdict"] for c in json.loads(line)["claims"]] for line in output.splitlines()]


def test_only_a_changed_block_is_searched_and_listed(watch: Watch, capsys: Capture) -> None:
    assert watch("a.lv", save(TEXT.replace("(1)", "(22)"))) == 130
    assert searches() == ["Holds", "Equilibrium", "Equilibrium"]
    out, err = capsys.readouterr()
    assert (out.count("claim square"), out.count("erratum rest")) == (1, 2)
    assert out.count("2 blocks: 1 proved, 1 refuted") == 2
    assert "Searched 1 block; 1 unchanged" in err


def test_a_comment_or_a_new_name_needs_no_search(watch: Watch, capsys: Capture) -> None:
    watch("a.lv", save("# Decay.\n" + TEXT.replace("erratum rest", "claim still")))
    assert len(searches()) == 2
    assert "FAIL  refuted  claim still  (a.lv:6)" in capsys.readouterr().out


def test_a_change_of_let_or_model_reaches_the_blocks(watch: Watch, capsys: Capture) -> None:
    cubic = TEXT.replace("x^2", "x^3 + x")
    watch("a.lv --json", save(cubic), save(cubic.replace("-x", "1 - x")))
    assert verdicts(capsys.readouterr().out) == [
        ["proved", "refuted"],
        ["refuted", "refuted"],
        ["refuted", "proved"],
    ]


def test_what_is_reused_must_pass_the_kernel(
    watch: Watch, capsys: Capture, monkeypatch: pytest.MonkeyPatch
) -> None:
    honest = search.decide

    def faulty(claim: Claim, hints: tuple[()], *, seconds: float, earlier: object) -> Outcome:
        found = honest(claim, hints, seconds=seconds, earlier=earlier)
        if found.verdict == "refuted":
            return replace(found, verdict="proved")
        return replace(found, certificate={})

    monkeypatch.setattr(search, "decide", faulty)
    watch("a.lv --json", save(TEXT + "\n"))
    assert verdicts(capsys.readouterr().out)[1] == ["proved", "refuted"]
    assert searches() == ["Holds", "Equilibrium", "Holds"]


def test_a_mistake_is_shown_and_the_proofs_outlive_it(watch: Watch, capsys: Capture) -> None:
    watch("a.lv", save(TEXT + "claim (\n"), Path("a.lv").unlink, save(TEXT))
    assert len(searches()) == 2
    assert capsys.readouterr().err.count("Waiting for a correction") == 2


def test_an_included_file_is_watched(watch: Watch, capsys: Capture) -> None:
    Path("a.lv").write_text('include "m.lv"\nclaim rest\n  equilibrium (0)\n')
    watch("a.lv --json", save("x' = x\n", "m.lv"), save("x' = x + 1\n", "m.lv"))
    assert verdicts(capsys.readouterr().out) == [["proved"], ["refuted"]]


def test_files_may_come_to_a_folder_and_go(watch: Watch, capsys: Capture) -> None:
    other = "y' = y\nclaim rest\n  equilibrium (0)\n"
    watch(". --json", save(other, "b.lv"), Path("a.lv").unlink)
    assert [len(found) for found in verdicts(capsys.readouterr().out)] == [2, 3, 1]


def test_the_certificate_file_follows_the_text(watch: Watch) -> None:
    watch("a.lv --certificate a.json", save(TEXT.replace("(1)", "(22)")))
    assert "(22)" in Path("a.json").read_text()
    assert main(["check", "a.json"]) == 0
