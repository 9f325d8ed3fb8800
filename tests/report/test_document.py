"""The parts of a report round the proofs, and text that must stay text, in every format."""

import re
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import pytest
import sympy
from markdown_it import MarkdownIt

from lvproof.kernel.formulas import Atom
from lvproof.language import SourceFile, read_file, read_text
from lvproof.language.sentences import Sentence
from lvproof.report import render_report, report_names
from lvproof.report.formats.markdown_math import ALLOWANCE, cost
from lvproof.report.formats.pdf import compile_latex
from lvproof.search.outcome import Outcome
from lvproof.verification import BlockResult
from tests.report.support import needs_tex, plain, rendered, verified, with_outcomes

NASTY = r"100% a_b \input{x} <script>alert(1)</script> $x$ *y* `z` [l](u) | # & ~ ^ {} é ≤ ∞ α 中"
PROVED = Outcome("proved", derivation=(Sentence("It is so."),))
PAPER = f"""title "{NASTY}"
source "{NASTY}"
note "1. {NASTY}"
omit "eq. (3)" "{NASTY}"
model m "{NASTY}"
  parameters α, Γ_1, é, 中, a_very_long_name > 0
  x' = α*x - Γ_1*é*中*a_very_long_name*x^2
  default α = 1, Γ_1 = 1, é = 1, 中 = 1, a_very_long_name = 1
claim first "{NASTY}"
  cite "eq. (10)", "{NASTY}"
  note "{NASTY}"
  assume α > 1
  holds x^2 >= 0
claim zwölf_2
  cite "eq. (9)"
  holds x^4 >= 0
conjecture settles
  assume α > 1
  bounded
figure history "{NASTY}"
  start (2)
  time 1
  supports settles
  show series
"""


def paper() -> tuple[SourceFile, list[BlockResult]]:
    source = read_text(PAPER, "sample.lv")
    remarks = (
        Sentence("Open: {}.", (Atom(sympy.Symbol("x"), "<", sympy.S.One),)),
        Sentence("Try --timeout.", depends_on_time=True),
    )
    trusting = replace(PROVED, trusts=("z3",))
    return source, with_outcomes(source, PROVED, trusting, Outcome("unknown", remarks=remarks))


def long_formulas() -> tuple[SourceFile, list[BlockResult]]:
    names = sympy.symbols("W1:4 m12 omega")
    source = read_text(
        "parameters W1, W2, W3, m12, omega\nx' = x\nclaim c\n bounded\n", "sample.lv"
    )
    big = sympy.expand(sum(names) ** 3)
    wide = sympy.ImmutableMatrix(3, 3, lambda i, j: big / (i + j + 1) if i else j)
    shapes = [
        *(big / (big + 1), sympy.sqrt(big), sympy.exp(big), sympy.log(big) ** 2, names[0] ** big),
        *(
            sympy.Integer(7) ** 300 / 11**200,
            sympy.Symbol("n" * 120),
            wide,
            sympy.ImmutableMatrix.eye(12),
        ),
        sympy.prod(sum(names) + k for k in range(9)),
        Atom(big, "=", 1 / big),
    ]
    steps = [Sentence("Consider {}.", (shape,)) for shape in shapes]
    identity = Sentence(
        "Expanding, {}.", (Atom(sympy.expand(sum(names) ** 6), "=", sum(names) ** 6),)
    )
    checks = (*steps, identity)
    for _ in range(7):
        checks = (Sentence("Look closer.", details=checks),)
    return source, with_outcomes(source, Outcome("proved", derivation=tuple(steps), checks=checks))


def every_statement() -> tuple[SourceFile, list[BlockResult]]:
    path = Path(__file__).parents[1] / "language" / "samples" / "everything.lv"
    source = read_file(path, "sample.lv")
    source = replace(source, sections=tuple(replace(s, figures=()) for s in source.sections))
    return source, with_outcomes(source, *[PROVED] * len(source.blocks))


def real_proofs() -> tuple[SourceFile, list[BlockResult]]:
    return verified(
        "parameters r, K > 0\nx' = r*x*(1 - x/K)\ndomain x >= 0\n"
        "claim rest\n equilibria (0); (K)\nclaim goal\n on x > 0\n globally stable (K)\n"
        "claim tangent\n on x > 0\n holds ln(x) <= x - 1\nerratum origin\n stable (0)\n"
    )


class Page(HTMLParser):
    def __init__(self, html: str) -> None:
        super().__init__()
        self.tags: list[tuple[str, dict[str, str | None]]] = []
        self.text = ""
        self.feed(html)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data: str) -> None:
        self.text += data


def test_the_source_is_mapped_in_natural_order_with_what_is_left_out() -> None:
    rows = re.findall(r"^\| (eq\. \S+) \| (\S+ \S+)", rendered(*paper()), flags=re.MULTILINE)
    assert [place for place, _ in rows] == ["eq. (3)", "eq. (9)", "eq. (10)"]
    assert rows[0][1] == "*Not checked:*"


def test_trust_open_obligations_and_evidence_are_shown() -> None:
    report = plain(rendered(*paper()))
    assert "rests on the word of the solver <code>z3</code>" in report
    assert "**Not proved.** Open: x < 1." in report
    assert "For numerical evidence, which is not proof, see [Figure 1]" in report
    assert "*Numerical evidence, not proof.*" in report
    assert "--timeout" not in report


@pytest.mark.parametrize("kind", ["md", "html"])
def test_text_stays_text_and_links_lead_somewhere(kind: str) -> None:
    text = rendered(*paper(), kind)
    page = Page(MarkdownIt().enable("table").render(text) if kind == "md" else text)
    # The front repeats the block's caption, and the head of a page its title.
    assert page.text.count(NASTY) == PAPER.count(NASTY) + 1 + (kind == "html")
    assert "script" not in [tag for tag, _ in page.tags]
    anchors = {f"#{values['id']}" for _, values in page.tags if "id" in values}
    assert {values["href"] for _, values in page.tags if "href" in values} <= anchors


def test_the_html_page_needs_no_other_file() -> None:
    files = render_report(*paper(), ["html"])
    sources = [
        values["src"] for _, values in Page(files["sample.html"].decode()).tags if "src" in values
    ]
    assert list(files) == ["sample.html"]
    assert [str(source)[:26] for source in sources] == ["data:image/svg+xml;base64,"]


@pytest.mark.parametrize("sample", [long_formulas, every_statement, real_proofs])
def test_all_tex_becomes_mathml(sample) -> None:
    assert "\\" not in Page(rendered(*sample(), "html")).text


def test_markdown_avoids_what_github_mishandles() -> None:
    text = rendered(*real_proofs())
    formulas = re.findall(r"\$`(.*?)`\$", text) + re.findall(r"```math\n(.*?)```", text, re.DOTALL)
    assert formulas
    assert not any(re.search(r"[<>|]|\\operatorname", formula) for formula in formulas)
    assert not re.search(r"[^\s(]\$`|`\$\w|^ +```", text, re.MULTILINE)


def test_a_page_with_many_formulas_stays_within_githubs_allowance() -> None:
    source = read_text("parameters beta\nx1' = x1\nclaim c\n bounded\n", "sample.lv")
    x, beta = sympy.symbols("x1 beta")
    steps = [
        Sentence("Note {}.", (Atom(beta * x**2, "<=", sympy.Integer(n)),)) for n in range(2100)
    ]
    text = rendered(source, with_outcomes(source, Outcome("proved", derivation=tuple(steps))))
    assert cost(text) <= ALLOWANCE
    assert "Note <i>βx</i><sub>1</sub><sup>2</sup> ≤ 7." in text


def test_wide_entries_are_named() -> None:
    assert r"\mathsf{J}_{2,1}" in rendered(*long_formulas())


def test_rendering_twice_gives_the_same_bytes() -> None:
    formats = ["md", "tex", "html"]
    assert render_report(*paper(), formats) == render_report(*paper(), formats)


def test_files_with_one_name_get_different_reports() -> None:
    paths = ["a/m.lv", "b/m.lv", "c/b/M.lv", "a-m.lv", "m.lv", "other.lv"]
    names = report_names([SourceFile(path, "", "", ()) for path in paths])
    assert len({name.casefold() for name in names}) == len(paths)
    assert (names[1], names[3], names[5]) == ("b-m", "a-m", "other")


@needs_tex
@pytest.mark.parametrize("sample", [paper, long_formulas, every_statement, real_proofs])
def test_latex_compiles_with_nothing_in_the_margin(sample) -> None:
    files = render_report(*sample(), ["tex"], detail=True)
    assert files["sample.tex"].isascii()
    compiled = compile_latex(files["sample.tex"].decode(), files)
    assert compiled.pdf.startswith(b"%PDF")
    assert not re.findall(r"Overfull.*|.*undefined.*|Missing character.*", compiled.log)


@needs_tex
def test_two_fragments_go_into_a_document_that_has_its_own_theorems() -> None:
    files = render_report(*paper(), ["tex"], name="one", fragment=True)
    files |= render_report(*real_proofs(), ["tex"], name="two", fragment=True)
    packages = re.findall(r"^% (\\usepackage.*)", files["one.tex"].decode(), flags=re.MULTILINE)
    host = [r"\documentclass{article}", *packages, r"\newtheorem{theorem}{Theorem}"]
    host += [r"\begin{document}\input{one}\input{two}\end{document}"]
    log = compile_latex("\n".join(host), files).log
    assert not re.findall(r"Overfull.*|.*undefined.*|.*multiply.*", log)
