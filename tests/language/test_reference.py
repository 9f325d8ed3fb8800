"""docs/language.md keeps up with the reader."""

import re
from pathlib import Path

import pytest

from lvproof.language import limits, read_text
from lvproof.language.parsing.syntax import item_keywords

REFERENCE = (Path(__file__).parents[2] / "docs" / "language.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("example", re.findall(r"```lv\n(.*?)```", REFERENCE, re.DOTALL))
def test_the_examples_are_read(example):
    assert read_text(example, "example.lv").sections


def test_every_kind_of_line_is_described():
    assert [word for word in item_keywords() if not re.search(f"[`\n]{word}\\b", REFERENCE)] == []


def test_every_limit_is_stated():
    section = REFERENCE.partition("## Mistakes and limits")[2]
    stated = {int(number.replace(",", "")) for number in re.findall(r"\d[\d,]*", section)}
    assert {value for name, value in vars(limits).items() if name.isupper()} <= stated
