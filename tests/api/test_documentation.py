"""The examples of docs/python.md run as they are shown."""

import doctest
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "python.md"


def test_the_examples_give_what_they_show(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 20
    assert outcome.failed == 0
    assert "<svg" in (tmp_path / "orbits.svg").read_text(encoding="utf-8")
    assert "Numerical evidence" in (tmp_path / "logistic.html").read_text(encoding="utf-8")
