"""Certificates written by each release, with the .lv text inside them, are still accepted."""

from pathlib import Path

import pytest

from lvproof.cli.main import main

STORED = sorted(Path(__file__).parent.glob("*/*.json"))


def test_some_are_stored():
    assert STORED


@pytest.mark.parametrize("path", STORED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_stored_certificate_is_accepted(path):
    assert main(["check", str(path), "--jobs", "1"]) == 0
