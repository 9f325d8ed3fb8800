from pathlib import Path

import pytest

from lvproof.cli.main import main

DECAY = "parameters a, b\nx' = -a*x + b\n"
BLOCKS = """
parameters a
x' = -a*x
default a = 1
start (1)
figure first
  time 1
  show series
figure second
  set a = 2
  time 1
  method euler step 1
  show series
"""


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


def plot(text: str, *options: str, name: str = "model.lv") -> int:
    Path(name).write_text(text)
    return main(["plot", name, *options])


def last_row(path: str = "out.csv") -> list[float]:
    return [float(cell) for cell in Path(path).read_text().splitlines()[-1].split(",")]


def test_every_figure_block_is_drawn(capsys: pytest.CaptureFixture[str]) -> None:
    assert plot(BLOCKS, "--out", "pictures", "--format", "pdf") == 0
    assert sorted(path.name for path in Path("pictures").iterdir()) == ["first.pdf", "second.pdf"]
    assert "numerical evidence, not proof" in capsys.readouterr().out


def test_options_change_only_what_they_name() -> None:
    assert plot(BLOCKS, "--figure", "second", "--start=-3", "--csv", "out.csv") == 0
    assert last_row() == [1, 3]


def test_a_bare_model_gets_a_default_picture(capsys: pytest.CaptureFixture[str]) -> None:
    options = ["--set", "a=2,b=1/2", "--start", "1", "--lyapunov", "--out", "a.png"]
    assert plot(DECAY, *options) == 0
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    out = capsys.readouterr().out
    assert "0.25, stable" in out
    assert "Lyapunov exponents are -2.000" in out


def test_another_tools_file_brings_its_values_and_they_can_be_changed() -> None:
    text = "par a=1,b=5\nx'=a+b\ninit x=1\n@ total=2\n"
    assert plot(text, "--set", "a=2", "--csv", "out.csv", name="model.ode") == 0
    assert last_row() == pytest.approx([2, 15])


def test_layers_axes_and_window_can_be_given(capsys: pytest.CaptureFixture[str]) -> None:
    options = ["--show", "equilibria", "--show", "levels x + y", "--axes", "y,x"]
    assert plot("x' = x*(1 - x)\ny' = -y", *options, "--window", "1/2 < x < 2") == 0
    assert "window: (1, 0), stable node." in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (DECAY, "--set a=1 --time 1", "no value for b and no start (x); add --set b=... --start"),
        (DECAY, "--set c=1", "no parameter `c`"),
        (DECAY, "--set a=1,b=1 --start 1,2", "--start (1,2)"),
        (DECAY, "--method rk4", "needs a step"),
        (DECAY, "--step 1", "goes with --method"),
        (DECAY, "--show spirals", "--show spirals"),
        (DECAY, "--model other", "the file has: model"),
        (DECAY, "--out a.gif", "ends in .svg"),
        (DECAY, "--csv model.lv", "is an input"),
        (DECAY, "--csv a.svg --out a.svg", "the same file"),
        (BLOCKS, "--figure third", "first, second"),
        (BLOCKS, "--out a.svg", "2 figures"),
        (BLOCKS, "--csv a.csv", "one figure"),
        ("model a\nx' = 1\nmodel b\ny' = 1", "--start 1", "--model"),
    ],
)
def test_bad_requests_say_what_to_change_and_write_nothing(
    text: str, options: str, message: str, capsys: pytest.CaptureFixture[str]
) -> None:
    assert plot(text, *options.split()) == 2
    assert message in capsys.readouterr().err
    assert [path.name for path in Path().iterdir()] == ["model.lv"]
    assert Path("model.lv").read_text() == text
