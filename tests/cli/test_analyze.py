import json
import re
from pathlib import Path

import pytest

from lvproof.cli.main import main

PAGE = (Path(__file__).parents[2] / "docs" / "analyze.md").read_text(encoding="utf-8")
LOGISTIC = "parameters r, K > 0\nx' = r*x*(1 - x/K)\ndomain x >= 0\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def analyze(text, *options, name="model.lv", status=0):
        Path(name).write_text(text, encoding="utf-8")
        assert main(["analyze", name, *options]) == status
        return capsys.readouterr()

    return analyze


def statements(output):
    return [claim["text"].splitlines()[-1].strip() for claim in json.loads(output.out)["claims"]]


def test_the_manual_shows_what_is_printed_and_the_findings_pass_verify(run):
    model, shown = re.search(r"```lv\n(.*?)```.*?```text\n(.*?)```", PAGE, re.DOTALL).groups()
    assert run(model, "--emit", "found.lv", "--timeout", "200").out == f"{shown}Wrote found.lv\n"
    assert main(["verify", "found.lv"]) == 0


def test_set_fixes_a_parameter_and_local_stops_early(run):
    found = statements(run(LOGISTIC, "--set", "K=0.88", "--local", "--json"))
    assert found[0] == "equilibria (0); (22/25)"
    assert {text.split()[0] for text in found[1:]} == {"jacobian", "eigenvalues", "manifolds"}


def test_the_findings_do_not_depend_on_the_number_of_workers(run):
    alone, together = (statements(run(LOGISTIC, "--json", "--local", "-j", n)) for n in "13")
    assert alone == together
    assert "manifolds at (K) = 1 stable" in alone


def test_without_a_domain_both_the_orthant_and_the_whole_space_are_examined(run):
    charts = json.loads(run("x' = x - x^3", "--local", "--json").out)["equilibria"]
    found = [(chart["on"], chart["complete"], len(chart["entries"])) for chart in charts]
    assert found == [("x >= 0", True, 2), ("", True, 3)]


def test_another_tools_file_keeps_its_values_and_shows_the_added_assumptions(run):
    text = "par a=.25\nx'=a-x\n"
    assert "E1  (1/4)" in run(text, "--local", name="my model.ode").out
    freed = run(text, "--local", "--symbolic", name="my model.ode").out
    assert "E1  (a)" in freed
    assert "Added assumption" in freed


def test_what_the_time_limit_cuts_short_is_named(run):
    answer = json.loads(run(LOGISTIC, "--timeout", "0.01", "--json", "--emit", "found.lv").out)
    assert answer["claims"] == []
    assert {gap["what"]: gap["cut_short"] for gap in answer["unsettled"]}["the equilibria"]
    assert main(["verify", "found.lv"]) == 0


def test_too_many_faces_leave_the_interior_equilibrium(run):
    rates = "".join(f"x{k}' = x{k}*(1 - 2*x{k})\n" for k in range(13))
    output = run(rates, "--local", "--json")
    assert "8,192 faces" in output.err
    assert statements(output)[0] == f"equilibrium ({', '.join(['1/2'] * 13)})"


def test_a_report_has_the_proofs_and_a_figure(run):
    run(LOGISTIC, "--local", "--report", "out", "--format", "md")
    report = Path("out/model_analysis.md").read_text(encoding="utf-8")
    assert "Proof" in report
    assert Path("out", re.search(r"\]\((figures/.*?)\)", report)[1]).is_file()


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (LOGISTIC, ["--set", "q=1"], "there is no parameter q"),
        (LOGISTIC, ["--set", "r=x"], "must be a number"),
        (LOGISTIC, ["--set", "r=-1"], "no parameters and state satisfy"),
        (LOGISTIC, ["--emit", "model.lv"], "is an input"),
        (LOGISTIC, ["--report", "model.lv"], "needs a folder"),
        ("model one\nx' = x\nmodel two\ny' = y\n", [], "the file has: one, two"),
    ],
)
def test_bad_input_is_refused_with_its_cause(run, text, options, message):
    assert message in run(text, *options, status=2).err
    assert Path("model.lv").read_text(encoding="utf-8") == text


@pytest.mark.parametrize(("limit", "value"), [("LIST_TOKENS", 200), ("FILE_BYTES", 52_000)])
def test_findings_past_the_limits_of_a_file_are_reported_but_not_emitted(
    run, monkeypatch, limit, value
):
    monkeypatch.setattr(f"lvproof.language.limits.{limit}", value)
    text = "".join(f"x{i}' = x{i}*(1 - x{i} - x{(i + 1) % 5}/3)\n" for i in range(5))
    text += f"domain {', '.join(f'x{i} >= 0' for i in range(5))}\n"
    answer = json.loads(run(text, "--local", "--json", "--emit", "found.lv").out)
    assert answer["equilibria"][0]["complete"]
    assert not answer["unsettled"]
    left_out = sum(claim["line"] == 0 for claim in answer["claims"])
    assert 0 < left_out < len(answer["claims"])
    assert f"past the limits of a file: {left_out} more" in Path("found.lv").read_text()
    assert main(["verify", "found.lv"]) == 0


def test_roots_with_no_closed_form_are_enclosed_counted_and_typed(run):
    text = "x' = 2*exp(-x) - x\ndomain x > 0"
    shown = run(text, "--local", "--emit", "found.lv", "--timeout", "200").out
    assert "(proved complete)\n  E1  about (0.852606)\n\n" in shown
    assert "E1  sink" in shown
    assert "E1  about -1.85261 (in floating point)" in shown
    assert main(["verify", "found.lv"]) == 0


def test_a_conserved_total_is_fixed_by_the_start(run):
    text = "P' = Q^2 - P\nQ' = P - Q^2\ndomain P >= 0, Q >= 0\nstart (6, 0)"
    level = json.loads(run(text, "--local", "--json").out)["equilibria"][0]
    assert (level["on"], level["reached"]) == ("P + Q = 6", "E1")
    assert level["entries"][0]["point"] == ["4", "2"]
    assert level["regimes"][0]["equilibria"] == {"E1": ["sink within its level"]}


def test_a_start_on_a_face_with_a_total_is_enclosed_on_both(run):
    text = "x' = y - x*exp(x)\ny' = x*exp(x) - y\nz' = -z\ndomain x, y, z >= 0\nstart (1, 1, 1)"
    shown = run(text, "--local", "--timeout", "200").out
    assert "E1  about (0.674832, 1.32517, 0)" in shown
    assert "E1  sink within its level" in shown


def test_a_velocity_that_is_zero_at_rest_is_left_out_of_the_box(run):
    shown = run("x' = v\nv' = cos(x) - x - v", "--local", "--timeout", "200").out
    assert "E1  about (0.739085, 0)" in shown
    assert "E1  sink" in shown
