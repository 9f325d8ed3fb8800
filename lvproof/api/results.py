"""What the methods of a model return. Each displays as mathematics in a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import sympy
from sympy import Basic, Expr, Symbol

from lvproof.analysis.findings import Survey
from lvproof.analysis.output.summary import summary
from lvproof.api.isolation import isolated
from lvproof.api.translation import Translator, as_value_errors
from lvproof.language import Figure, SourceFile
from lvproof.language.printer import print_statement, print_step
from lvproof.language.sentences import Sentence
from lvproof.report import document
from lvproof.report.formats.markdown import escape
from lvproof.report.notation.names import Names
from lvproof.report.statements import statement
from lvproof.verification.blocks import BlockResult
from lvproof.verification.files import StrPath, write_atomically

_REPORT_FORMATS = ("md", "tex", "html", "pdf")


@dataclass(frozen=True)
class Equilibrium:
    """`point` is an equilibrium for all parameters and `indices` that satisfy `condition`."""

    point: tuple[Expr, ...]
    condition: Basic = sympy.true
    indices: tuple[Symbol, ...] = ()

    def _latex(self, printer: object = None) -> str:
        text = rf"\left({', '.join(map(sympy.latex, self.point))}\right)"
        if self.indices:
            text += rf"\ \text{{for}}\ {', '.join(map(sympy.latex, self.indices))}"
        if self.condition is not sympy.true:
            text += rf"\ \text{{where}}\ {sympy.latex(self.condition)}"
        return text

    def _repr_latex_(self) -> str:
        return f"${self._latex()}$"


@dataclass(frozen=True)
class Equilibria:
    """A sequence of equilibria. If `complete`, the kernel has proved that these are right and
    that the domain has no others."""

    entries: tuple[Equilibrium, ...]
    complete: bool

    def __iter__(self) -> Iterator[Equilibrium]:
        return iter(self.entries)

    def __len__(self) -> int:
        return len(self.entries)

    def __getitem__(self, index: int) -> Equilibrium:
        return self.entries[index]

    def _repr_latex_(self) -> str:
        status = "proved complete" if self.complete else "not proved"
        lines = [*(entry._latex() for entry in self.entries), rf"\text{{({status})}}"]
        return r"$\begin{array}{l}" + r" \\ ".join(lines) + r"\end{array}$"


@isolated
class Result:
    """The verdict on one statement."""

    def __init__(
        self,
        result: BlockResult,
        translator: Translator,
        notes: Sequence[str] = (),
        support: Sequence[BlockResult] = (),
    ) -> None:
        self._support = support
        self._result, self._translator, self._notes = result, translator, notes

    @property
    def verdict(self) -> Literal["proved", "refuted", "unknown"]:
        return self._result.outcome.verdict

    @property
    def text(self) -> str:
        """The block, in the .lv language."""
        return self._result.block.text

    @property
    def counterexample(self) -> dict[Expr, Expr]:
        """Exact values at which a refuted statement fails."""
        convert, values = self._translator.expression, self._result.outcome.counterexample
        return {convert(Symbol(name)): convert(value) for name, value in values.items()}

    @property
    def trusts(self) -> tuple[str, ...]:
        """The outside solvers whose word the verdict rests on."""
        return self._result.outcome.trusts

    @property
    def remarks(self) -> tuple[str, ...]:
        """The right value for a refuted statement, or what stayed open in an unknown one."""
        return (*_lines(self._result.outcome.remarks), *self._notes)

    @property
    def steps(self) -> tuple[str, ...]:
        """The proof or refutation, in the words of a report."""
        return tuple(_lines(self._result.outcome.derivation))

    def __bool__(self) -> bool:
        """Whether it is proved, so that `assert model.prove(...)` means what it says."""
        return self.verdict == "proved"

    def __repr__(self) -> str:
        return f"<{self.verdict}: {print_statement(self._result.block.claim.statement)}>"

    def _repr_markdown_(self) -> str:
        claim = self._result.block.claim
        names = Names((*claim.model.variables, *claim.model.parameters, *claim.parameters))
        trust = f" (trusts {', '.join(self.trusts)})" if self.trusts else ""
        parts = [f"**{self.verdict.capitalize()}{trust}.**"]
        parts.append("".join(map(_markdown, statement(claim, names))))
        if values := [
            rf"{sympy.latex(x)} = {sympy.latex(v)}" for x, v in self.counterexample.items()
        ]:
            parts.append(f"It fails at ${', '.join(values)}$.")
        return " ".join([*parts, *map(escape, self.remarks)])


def _lines(steps: Iterable[Sentence]) -> Iterator[str]:
    for step in steps:
        yield print_step(step)
        yield from (f"  {line}" for line in _lines(step.details))


def _markdown(item: document.Inline) -> str:
    if isinstance(item, document.Math):
        return f"${item.tex}$"
    if isinstance(item, document.Display):
        rows = r" \\ ".join(f"{left} & {right}" for left, right in item.lines)
        return rf"$$\begin{{aligned}}{rows}\end{{aligned}}$$"
    return escape(item.text if isinstance(item, document.Styled) else str(item))


@isolated
class Analysis:
    """What was proved of a model. `print` gives the table that `lvproof analyze` shows."""

    def __init__(self, survey: Survey, translator: Translator) -> None:
        self._survey, self._translator = survey, translator

    @property
    def findings(self) -> tuple[Result, ...]:
        """Each of them is proved."""
        return tuple(Result(result, self._translator) for result in self._survey.results)

    @property
    def unsettled(self) -> tuple[str, ...]:
        return tuple(f"{gap.what}. {gap.why}" for gap in self._survey.gaps)

    @property
    def text(self) -> str:
        """The model and the findings, as a .lv file."""
        return self._survey.text

    def report(self, path: StrPath) -> Path:
        """Write the proofs, with a figure for each regime, to a .md, .tex, .html or .pdf file."""
        from lvproof.analysis.output.paper import illustrated

        report_format(path)
        return write_up(*illustrated(self._survey), path)

    def __str__(self) -> str:
        return summary(self._survey)

    def __repr__(self) -> str:
        return f"<analysis: {len(self.findings)} proved, {len(self.unsettled)} not settled>"

    def _repr_markdown_(self) -> str:
        lines = [finding._repr_markdown_() for finding in self.findings]
        lines += [f"**Not settled:** {escape(gap)}" for gap in self.unsettled]
        return "\n".join(f"- {line}" for line in lines)


def report_format(path: StrPath) -> str:
    if (ending := Path(path).suffix[1:]) not in _REPORT_FORMATS:
        raise ValueError(f"the name of a report must end in .{', .'.join(_REPORT_FORMATS)}")
    return ending


def write_up(source: SourceFile, results: Sequence[BlockResult], path: StrPath) -> Path:
    from lvproof.report import write_report

    target = Path(path)
    with as_value_errors():
        write_report(source, results, target.parent, [report_format(path)], name=target.stem)
    return target


@dataclass(frozen=True)
class Plot:
    """A picture: numerical evidence, never proof. `findings` say in words what it shows."""

    svg: str = field(repr=False)
    findings: tuple[str, ...]
    _figure: Figure = field(repr=False)

    def save(self, path: StrPath) -> Path:
        """Write a .svg, .pdf or .png file."""
        ending = Path(path).suffix[1:].lower()
        write_atomically(path, drawn(self._figure, ending)[0])
        return Path(path)

    def _repr_svg_(self) -> str:
        return self.svg


def drawn(figure: Figure, image_format: str) -> tuple[bytes, tuple[str, ...]]:
    from lvproof.figures import FigureError, draw

    try:
        drawing = draw(figure, [image_format])
    except FigureError as error:
        raise ValueError(str(error)) from None
    return drawing.images[image_format], drawing.findings
