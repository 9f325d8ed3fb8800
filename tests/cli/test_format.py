import os
import subprocess
import sys

from lvproof.cli.main import main


def test_it_prints_the_canonical_text_and_leaves_the_file_alone(tmp_path, capsys):
    path = tmp_path / "my model.lv"
    pasted = "Parameters a>0\r\ndx/dt = ax²  # growth\r\n".encode("cp1252")
    path.write_bytes(pasted)
    assert main(["format", str(path)]) == 0
    assert capsys.readouterr().out == "parameters a > 0\nx' = a*x^2  # growth\n"
    assert path.read_bytes() == pasted


def test_a_mistake_gives_status_2_and_no_output(tmp_path, capsys):
    path = tmp_path / "m.lv"
    path.write_text("x' = 1/2x")
    assert main(["format", str(path)]) == 2
    output = capsys.readouterr()
    assert output.out == ""
    assert "m.lv:1:8: `1/2x` is ambiguous" in output.err


def test_redirected_output_is_utf8_in_any_locale(tmp_path):
    path = tmp_path / "m.lv"
    path.write_text("θ' = -θ\n", encoding="utf-8")
    run = subprocess.run(
        [sys.executable, "-m", "lvproof", "format", str(path)],
        capture_output=True,
        env={**os.environ, "PYTHONIOENCODING": "ascii"},
        check=True,
    )
    assert run.stdout.decode("utf-8").splitlines() == ["θ' = -θ"]
