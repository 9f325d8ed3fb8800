from pathlib import Path

import pytest

from lvproof.cli.main import main
from lvproof.language import read_file


@pytest.fixture
def model(tmp_path: Path) -> Path:
    path = tmp_path / "my model.ode"
    path.write_text("par a=.25\nx'=-a*x\n")
    return path


def test_the_text_goes_to_standard_output(model: Path, capsys: pytest.CaptureFixture[str]) -> None:
    assert main(["convert", str(model)]) == 0
    assert "  let a = 0.25\n" in capsys.readouterr().out


def test_a_written_file_can_be_read_and_its_assumptions_are_shown(
    model: Path, capsys: pytest.CaptureFixture[str]
) -> None:
    out = model.with_suffix(".lv")
    assert main(["convert", str(model), "--symbolic", "--out", str(out)]) == 0
    assert read_file(out).sections[0].model.parameters == ("a",)
    assert "Added assumption" in capsys.readouterr().out
    assert main(["convert", str(out)]) == 0


def test_the_input_is_never_overwritten(model: Path) -> None:
    assert main(["convert", str(model), "--out", str(model)]) == 2
    assert model.read_text().startswith("par")


def test_a_refusal_has_its_place(model: Path, capsys: pytest.CaptureFixture[str]) -> None:
    model.write_text("par a=1\nx'=heav(x)\n")
    assert main(["convert", str(model)]) == 2
    assert capsys.readouterr().err.startswith(f"{model}:2:1: a step function (heav)")
