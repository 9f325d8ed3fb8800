"""From `verify --certificate` to `check`, through the real search and kernel."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from lvproof.cli.main import main

TEXT = """parameters r > 0
x' = r*x*(1 - x)
claim growth
  on 0 < x < 1
  holds dt(x) > 0
erratum always_grows
  holds dt(x) > 0
claim left_out
  equilibrium (1)
"""
Capture = pytest.CaptureFixture[str]


@pytest.fixture
def stored(tmp_path: Path, monkeypatch: pytest.MonkeyPatch, capsys: Capture) -> Path:
    monkeypatch.chdir(tmp_path)
    Path("a.lv").write_text(TEXT)
    assert main(["verify", "a.lv", "--only", "growth,always_grows", "--certificate", "a.json"]) == 0
    Path("a.lv").unlink()
    capsys.readouterr()
    return Path("a.json")


def test_accepts_what_verify_wrote_and_names_what_has_no_certificate(
    stored: Path, capsys: Capture
) -> None:
    assert main(["check", str(stored)]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "a.lv",
        "  accepted  proved   growth",
        "  accepted  refuted  always_grows",
        "",
        "No certificate, so not checked (1 block):",
        "  a.lv  left_out",
        "",
        "2 certificates: 2 accepted, 0 rejected.",
    ]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        pytest.param("(1 - x)", "(-1 - x)", id="sign"),
        pytest.param("r > 0", "r >= 0", id="assumption"),
        pytest.param("dt(x) > 0\\nerratum", "dt(x) > 1\\nerratum", id="conclusion"),
        pytest.param('"id":"growth","verdict":"proved"', '"id":"growth","verdict":"refuted"'),
    ],
)
def test_rejects_a_changed_file(stored: Path, old: str, new: str, capsys: Capture) -> None:
    stored.write_text(stored.read_text().replace(old, new))
    assert main(["check", str(stored), "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["claims"][0]["status"] == "rejected"


def test_a_certificate_that_the_kernel_cannot_read(stored: Path, capsys: Capture) -> None:
    document = json.loads(stored.read_text())
    document["claims"][0]["certificate"] = {}
    stored.write_text(json.dumps(document))
    assert main(["check", str(stored)]) == 2
    assert "1 accepted, 0 rejected, 1 malformed" in capsys.readouterr().out


@pytest.mark.parametrize("content", [None, "", "x' = 1", '{"version": 1}'])
def test_a_missing_or_malformed_file(tmp_path: Path, content: str | None, capsys: Capture) -> None:
    path = tmp_path / "a.json"
    if content is not None:
        path.write_text(content)
    assert main(["check", str(path)]) == 2
    assert capsys.readouterr().err.startswith(f"{path}: ")


def test_works_with_the_search_out_of_reach(stored: Path) -> None:
    program = (
        "import sys; sys.modules['lvproof.search'] = None; from lvproof.__main__ import run; run()"
    )
    run = subprocess.run([sys.executable, "-c", program, "check", stored], capture_output=True)
    assert (run.returncode, run.stderr) == (0, b"")
