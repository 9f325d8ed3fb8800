"""What `report` writes, its exit statuses, and the check for stale reports."""

from dataclasses import replace
from pathlib import Path

import pytest

from lvproof.cli.main import main
from lvproof.language.sentences import Sentence
from tests.report.support import needs_tex

TEXT = 'x\' = x\nclaim square "Lemma 1"\n  holds x^2 >= 0\n'
FIGURE = "figure growth\n  start (1)\n  time 1\n  show series\n"
Capture = pytest.CaptureFixture[str]


def believing(reason: str):
    return lambda outcome, *_: replace(outcome, derivation=(Sentence(reason),))


@pytest.fixture(autouse=True)
def project(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr("lvproof.exposition.explained", believing("It is a square."))
    monkeypatch.chdir(tmp_path)
    Path("a.lv").write_text(TEXT)


def written(folder: str = "reports") -> list[str]:
    return sorted(p.relative_to(folder).as_posix() for p in Path(folder).rglob("*") if p.is_file())


def test_markdown_latex_and_figures_are_written_by_default(capsys: Capture) -> None:
    Path("a.lv").write_text(TEXT + FIGURE)
    assert main(["report", "a.lv"]) == 0
    assert written() == ["a.md", "a.tex", "figures/a/1-growth.pdf", "figures/a/1-growth.svg"]
    assert "It is a square." in Path("reports/a.tex").read_text()
    assert capsys.readouterr().out.endswith("Wrote reports/a.md, reports/a.tex\n")


def test_the_text_does_not_depend_on_where_the_source_is() -> None:
    main(["report", "a.lv", "--out", "near"])
    main(["report", str(Path("a.lv").resolve()), "--out", "far"])
    assert Path("near/a.md").read_bytes() == Path("far/a.md").read_bytes()


def test_an_unexpected_verdict_is_reported_and_fails() -> None:
    Path("a.lv").write_text(TEXT.replace("claim", "erratum"))
    assert main(["report", "a.lv", "--format", "html"]) == 1
    assert written() == ["a.html"]


def test_inputs_with_one_name_are_kept_apart() -> None:
    for folder in ("p", "q"):
        Path(folder).mkdir()
        Path(folder, "a.lv").write_text(TEXT)
    assert main(["report", "p", "q", "--format", "md"]) == 0
    assert written() == ["p-a.md", "q-a.md"]


def test_a_report_never_replaces_its_source() -> None:
    Path("a.md").write_text(TEXT)
    assert main(["report", "a.md", "--out", "."]) == 2
    assert Path("a.md").read_text() == TEXT


def test_a_fragment_has_no_preamble() -> None:
    assert main(["report", "a.lv", "--format", "tex", "--fragment"]) == 0
    assert r"\documentclass" not in Path("reports/a.tex").read_text()


@needs_tex
def test_a_pdf_is_written_alone_and_is_the_same_each_time() -> None:
    assert main(["report", "a.lv", "--format", "pdf"]) == 0
    assert main(["report", "a.lv", "--format", "pdf", "--out", "again"]) == 0
    assert written() == ["a.pdf"]
    assert Path("reports/a.pdf").read_bytes() == Path("again/a.pdf").read_bytes()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--format", "pdf"], "needs pdflatex"),
        (["--out", "a.lv"], "--out needs a folder"),
        (["--format", "md", "--fragment"], "--fragment applies"),
        (["--format", "html", "--check"], "md and tex only"),
    ],
)
def test_what_cannot_work_is_refused_at_once(
    options: list[str], message: str, capsys: Capture, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setenv("PATH", "")
    assert main(["report", "a.lv", *options]) == 2
    output = capsys.readouterr()
    assert message in output.err
    assert not output.out


def test_a_figure_that_cannot_be_drawn_is_named(capsys: Capture) -> None:
    Path("b.lv").write_text("x' = x\n" + FIGURE.replace("(1)", "(ln(0))"))
    assert main(["report", "b.lv", "a.lv", "--format", "md"]) == 2
    assert "b.lv: figure growth" in capsys.readouterr().err
    assert written() == ["a.md"]


def test_check_fails_for_a_missing_edited_or_outdated_report(capsys: Capture) -> None:
    assert main(["report", "a.lv", "--check"]) == 1
    assert not Path("reports").exists()
    main(["report", "a.lv"])
    assert main(["report", "a.lv", "--check"]) == 0
    Path("a.lv").write_text(TEXT.replace("x^2", "x^4"))
    assert main(["report", "a.lv", "--check"]) == 1
    main(["report", "a.lv"])
    Path("reports/a.md").write_text(Path("reports/a.md").read_text().replace("a square", "obvious"))
    capsys.readouterr()
    assert main(["report", "a.lv", "--check"]) == 1
    assert "reports/a.md is stale" in capsys.readouterr().out


def test_check_does_not_depend_on_the_search_while_nothing_has_changed(
    monkeypatch: pytest.MonkeyPatch,
) -> None:
    main(["report", "a.lv"])
    monkeypatch.setattr("lvproof.exposition.explained", believing("Another proof."))
    assert main(["report", "a.lv", "--check"]) == 0


def test_check_allows_a_change_that_leaves_the_text_alone() -> None:
    main(["report", "a.lv"])
    Path("a.lv").write_text(TEXT + "# A comment.\n")
    assert main(["report", "a.lv", "--check"]) == 0
