"""`infections`, `reproduction number`, the bifurcations and `given equilibrium`."""

import pytest

from lvproof.kernel import claims
from lvproof.language import read_text
from lvproof.language.diagnostics import InputError
from lvproof.language.formatting import format_text
from lvproof.language.printer import print_block

MODEL = "parameters a, b > 0\nx' = a - x*y\ny' = y*(x - b)\ndomain x >= 0\nlet w = x/y\n"


def claim(lines, model=MODEL):
    return read_text(f"{model}\nclaim c\n{lines}\n", "test.lv").blocks[0].claim


@pytest.mark.parametrize(
    "lines",
    [
        "  infections y: x*y, x: 0\n  reproduction number at (a, 0) = a/b",
        "  eventually x < a, y > 0",
        "  persistent x, x + y",
        "  converges",
        "  fold at (a, 0) in a",
        "  backward transcritical at (a, 0) in b",
        "  pitchfork at (a, 0) in b",
        "  subcritical hopf at (a, 0) in b",
        "  given equilibrium (u, v)\n  on w > a\n  stable (u, v)",
    ],
)
def test_it_is_printed_and_formatted_as_it_is_read(lines):
    printed = print_block(claim(lines), "c")
    assert read_text(MODEL + printed, "test.lv").blocks[0].claim == claim(lines)
    assert lines in format_text(f"{MODEL}\nclaim c\n{lines}\n", "test.lv")


def test_the_infections_of_a_block_replace_those_of_its_model():
    model, said = (
        MODEL + "infections y: x*y\ninfections x: 0\n",
        "reproduction number at (a, 0) = 1",
    )
    assert [x for x, _ in claim(said, model).statement.infections] == ["y", "x"]
    assert [x for x, _ in claim(f"infections x: 0\n{said}", model).statement.infections] == ["x"]


def test_an_included_model_brings_its_infections():
    texts = {"m.lv": MODEL + "infections y: x*y\n"}
    text = 'include "m.lv"\nclaim c\nreproduction number at (a, 0) = 1\n'
    assert read_text(text, "test.lv", texts).blocks[0].claim.statement.infections


def test_a_given_equilibrium_is_parameters_and_assumptions():
    spelled = "parameters u, v\nassume u >= 0, u/v > a, a - u*v = 0, v*(u - b) = 0"
    rest = "\non w > a\nstable (u, v)"
    assert claim("given equilibrium (u, v)" + rest) == claim(spelled + rest)


def test_no_word_is_reserved():
    model = (
        "parameters in, at, number, given > 0\nhopf(s) = s^2\n"
        "fold' = (at + number) in - hopf(fold)\nforward' = given\nforward(0) = 1\nfold(0) = 1\n"
    )
    found = claim("fold at (at, in) in in", model).statement
    assert isinstance(found, claims.Bifurcation)
    assert found.parameter == "in"


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("reproduction number at (a, 0) = 1", "needs an `infections` line"),
        ("infections a: x\nreproduction number at (a, 0) = 1", "not a state variable"),
        ("infections y: x, y: 0\nreproduction number at (a, 0) = 1", "already has a rate"),
        ("infections y: x\nreproduction number at (a, 0) = x", "cannot appear"),
        ("infections y: x\nbounded", "goes only with"),
        ("fold at (a, 0) in x", "not a parameter"),
        ("forward hopf at (a, 0) in a", "unexpected"),
        ("given equilibrium (u)\nbounded", "expected 2 coordinates"),
        ("given equilibrium (u, 0)\nbounded", "a new name"),
        ("given equilibrium (u, u)\nbounded", "already declared"),
        ("given equilibrium (u, x)\nbounded", "already declared"),
        ("given equilibrium (u, v)\non dt(x) > 0\nbounded", "without `dt`"),
    ],
)
def test_mistakes(lines, message):
    with pytest.raises(InputError, match=message):
        claim(lines)
