import io

import pytest

from lvproof import Model
from lvproof.cli.main import main

PAPER = r"""\documentclass{article}
\newcommand{\dd}[1]{\frac{\mathrm{d}#1}{\mathrm{d}t}}
\begin{document}
It costs \$5. % $\dot q = q$
Alone, the prey obeys
\begin{equation}\label{alone} \dd{x} = r x \end{equation}
and with an infection
\begin{align}
  \dd{S} &= \Lambda - \beta S I / N, \label{sick} \\
  \dd{I} &= \beta S I / N - \gamma I,
\end{align}
where $N = S + I$.

Nothing more.
\end{document}
"""
REACTIONS = "P + Q -> R; kf*P*Q\nR -> P + Q; kr*R\nkf = 2; kr = 1\nP = 1; Q = 1; R = 0\n"


@pytest.fixture
def convert(tmp_path, capsys):
    def run(content, *options, name="paper.tex", status=0):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        assert main(["convert", str(path), *options]) == status
        captured = capsys.readouterr()
        return captured.err if status else captured.out

    return run


def test_the_systems_of_a_paper_are_listed(convert):
    listing = convert(PAPER, status=2)
    assert "there are 2 systems" in listing
    assert "1. line 6, alone: x' = r*x" in listing


@pytest.mark.parametrize("choice", ["2", "sick"])
def test_one_is_taken_with_the_definition_that_follows_it(convert, choice):
    model = Model.from_text(convert(PAPER, "--system", choice))
    assert str(model.rates[1]) == "I*S*beta/(I + S) - I*gamma"
    assert "parameters Lambda, beta, gamma > 0" in model.text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r", " \n"])
def test_encodings_and_line_ends_do_not_matter(convert, encoding, line_end):
    varied = PAPER.replace("\n", line_end).encode(encoding)
    assert convert(varied, "--system", "2") == convert(PAPER, "--system", "2")


def test_a_mistake_is_placed_in_the_paper(convert):
    message = convert(PAPER.replace("r x", r"\odd x"), "--system", "1", status=2)
    assert "paper.tex:6:" in message
    assert r"\odd" in message


def test_a_web_page_is_called_one(convert):
    page = "<!DOCTYPE html>\n<html><body>Download</body></html>"
    assert "web page" in convert(page, name="model.xml", status=2)


def test_reactions_become_rates(convert):
    model = Model.from_text(convert(REACTIONS, name="binding.ant"))
    assert str(model.rates[2]) == "2*P*Q - R"


@pytest.mark.parametrize(
    ("line", "cause"),
    [('import "other.ant"', "`import`"), ("at time > 1: P = 2", "event"), ("-> ->", "Antimony")],
)
def test_what_reactions_cannot_hold_is_refused_at_its_line(convert, line, cause):
    message = convert(REACTIONS + line, name="binding.ant", status=2)
    assert cause in message
    assert "binding.ant:5:" in message


@pytest.mark.parametrize("text", ["x' = 1 - k*x", r"\[\dot x = 1 - kx\]"])
@pytest.mark.parametrize("command", [["convert"], ["analyze", "--local"]])
def test_bare_equations_come_from_standard_input(text, command, monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert main([*command, "-"]) == 0
    assert "parameters k > 0" in capsys.readouterr().out
