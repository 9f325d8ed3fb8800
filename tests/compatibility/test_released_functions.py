"""The functions that released pages showed from the subpackages."""

import json
from pathlib import Path

import sympy

from lvproof.cli.main import main
from lvproof.formats import read_model
from lvproof.kernel.check import replay
from lvproof.language import (
    formatting,
    printer,
    read_condition,
    read_expression,
    read_file,
    read_text,
)
from lvproof.report import render_report, write_report
from lvproof.verification import load_sources, verify_sources

TEXT = "parameters a > 0\nx' = -a*x\nclaim rest\n  limit x = 0\n"
FORMAT_1 = Path(__file__).parent / "0.1.0" / "textbook.json"


def test_reading_and_printing(tmp_path):
    path = tmp_path / "m.lv"
    path.write_text(TEXT)
    (block,) = read_file(path).blocks
    model = block.claim.model
    assert read_text(TEXT, "m.lv", texts=None).blocks[0].claim == block.claim
    assert read_model(path, symbolic=False).blocks[0].claim == block.claim
    assert printer.print_statement(block.claim.statement) == "limit x = 0"
    assert printer.print_term(read_expression("ax", model, definitions=())) == "a*x"
    assert printer.print_condition(read_condition("x≥a", model)) == "x >= a"
    assert printer.print_expr(sympy.sqrt(sympy.Symbol("x"))) == "sqrt(x)"
    assert printer.term_from_expr(sympy.Symbol("x")) == read_expression("x", model)
    assert "x' = -a*x" in printer.print_model(model)
    assert "limit x = 0" in printer.print_block(block.claim, "rest")
    assert "claim rest" in formatting.format_file(path)


def test_verifying_and_reporting(tmp_path):
    (tmp_path / "m.lv").write_text(TEXT)
    (source,) = load_sources([str(tmp_path / "m.lv")])
    results = verify_sources([source], timeout=30, jobs=None, explain=True)
    written = write_report(source, results, tmp_path / "reports", ["md", "html"])
    assert {path.name: path.read_bytes() for path in written} == render_report(
        source, results, ["md", "html"]
    )
    assert replay(source.blocks[0].claim, results[0].outcome.certificate).verdict == "proved"


def test_the_kernel_replays_format_1():
    stored = json.loads(FORMAT_1.read_text())
    entry = stored["claims"][0]
    source = read_text(stored["sources"][entry["file"]], entry["file"], stored["sources"])
    claim = next(block.claim for block in source.blocks if block.id == entry["id"])
    assert replay(claim, entry["certificate"]).verdict == entry["verdict"]


def test_lemmas_of_format_1_are_found_again_but_prove_nothing_false(tmp_path, capsys):
    plan = {"is": "Proved", "example": ["0"], "argument": {"is": "Direct"}}
    certificate = {"is": "Certificate", "plan": plan, "lemmas": []}
    text = "x' = 0\nclaim yes\n holds x^2 + 1 > x\nclaim no\n holds x^2 + 1 > 3*x\n"
    claims = [
        {"file": "a.lv", "id": name, "verdict": "proved", "certificate": certificate}
        for name in ("yes", "no")
    ]
    stored = {"version": 1, "files": ["a.lv"], "sources": {"a.lv": text}, "claims": claims}
    (tmp_path / "a.json").write_text(json.dumps(stored))
    assert main(["check", str(tmp_path / "a.json"), "--json"]) == 1
    yes, no = json.loads(capsys.readouterr().out)["claims"]
    assert (yes["status"], no["status"]) == ("accepted", "rejected")
    assert "found again" in yes["reason"]
