"""Finds the systems of differential equations in a LaTeX paper, and writes one as `.lv` text."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from lvproof.formats.writing import model_name_of
from lvproof.language import Diagnostic, InputError, SourceFile, read_text
from lvproof.language.diagnostics import Log, abridged
from lvproof.language.formatting import formatted
from lvproof.language.latex import commands
from lvproof.language.latex.macros import DEFINING, Macro, definition_at
from lvproof.language.latex.mixing import closing_of
from lvproof.language.parsing.context import Document
from lvproof.language.parsing.syntax import item_keywords
from lvproof.language.printing.spelling import print_string
from lvproof.language.text.lines import Line, logical_lines

_ENVIRONMENTS = "|".join(sorted(commands.SYSTEMS - {"subequations"}))
_OPENING = rf"\$\$?|\\[\[(]|\\begin\s*\{{(?:{_ENVIRONMENTS})\*?\}}"
_PART = re.compile(
    rf"(?P<opening>{_OPENING})|(?P<defining>{DEFINING.pattern})|(?P<last>\\end\{{document\}})"
    r"|(?P<hidden>\\begin\{(?:verbatim|comment|lstlisting|minted)\})|\\.|%[^\n]*"
)
_DERIVATIVE = re.compile(
    r"(?:\\\\|\$|\\[\[(]|\\(?:begin|label)\{[^}]*\}(?:\{\w*\})?)[\s&]*"
    r"(?:\\d?dot|\\[dt]?frac\W*(?:\\\w+\W*)?d|[\w\\{}]+')[^=]{0,60}="
)
_RATE_SIGN = re.compile(r"\\d?dot\b|\\[dt]?frac\W*(?:\\\w+\W*)?d")
_MOST_LISTED = 60


@dataclass(frozen=True)
class _Formula:
    start: int
    end: int
    is_displayed: bool
    lines: list[Line]

    @property
    def unknowns(self) -> list[str]:
        heads = (line.tokens[0] for line in self.lines if _is_equation(line))
        return [head.text.rstrip("'") for head in heads]

    @property
    def words(self) -> set[str]:
        return {token.text for line in self.lines for token in line.tokens if token.kind == "name"}

    @property
    def is_refused(self) -> bool:
        return any(token.kind == "refused" for line in self.lines for token in line.tokens)


@dataclass
class _System:
    formulas: list[_Formula]
    definitions: list[_Formula] = field(default_factory=list)

    @property
    def unknowns(self) -> set[str]:
        return {name for formula in self.formulas for name in formula.unknowns}

    @property
    def words(self) -> set[str]:
        return {word for part in (*self.formulas, *self.definitions) for word in part.words}


def has_mathematics(text: str) -> bool:
    return re.search(_OPENING, text) is not None


def read_paper(text: str, path: Path, choice: str | None) -> SourceFile:
    """`choice` is the number of a system in the list, or its label. One system needs none."""
    paper = _Paper(text, path)
    systems = paper.systems()
    if not systems:
        advice = "write each equation as `\\frac{dx}{dt} = ...` or `\\dot x = ...`, in mathematics"
        raise InputError([Diagnostic(str(path), 1, 1, "no differential equation is found", advice)])
    if choice is None and len(systems) == 1:
        return paper.read(systems[0])
    for number, system in enumerate(systems, 1):
        if choice in (str(number), *paper.labels(system)):
            return paper.read(system)
    found = (
        f"there are {len(systems)} systems" if choice is None else f"there is no system {choice}"
    )
    rows = [
        paper.summary(number, system) for number, system in enumerate(systems[:_MOST_LISTED], 1)
    ]
    rows += [f"and {len(systems) - _MOST_LISTED} more"] * (len(systems) > _MOST_LISTED)
    advice = "choose one with --system, by its number or its label"
    raise InputError([Diagnostic(str(path), 1, 1, found, advice, listing=tuple(rows))])


def _is_equation(line: Line) -> bool:
    relations = {token.text for token in line.tokens if token.kind == "relation"}
    return bool(line.tokens) and line.tokens[0].kind == "variable" and relations == {"="}


def _defined_by(line: Line) -> str:
    is_let = line.tokens[:1] and line.tokens[0].text == "let"
    relations = [token.text for token in line.tokens if token.kind == "relation"]
    return line.tokens[1].text if is_let and relations == ["="] else ""


class _Paper:
    def __init__(self, text: str, path: Path) -> None:
        self.text, self.path, self.log = text, path, Log(str(path), text)
        self.macros: list[Macro] = []
        self.formulas = list(self._formulas())

    def _formulas(self) -> Iterator[_Formula]:
        position = 0
        while (match := _PART.search(self.text, position)) and match.lastgroup != "last":
            start, position = match.span()
            if match.lastgroup == "defining" and (macro := definition_at(self.text, start)):
                self.macros.append(macro)
                position = macro.end
            elif match.lastgroup in ("opening", "hidden"):
                closing = closing_of(self.text, match)
                is_displayed = match[0] not in ("$", r"\(")
                if closing is None:
                    self.log.report(start, f"this `{match[0]}` is never closed", "add its end")
                    raise InputError(self.log.diagnostics)
                if not is_displayed and "\n\n" in self.text[start : closing[0]]:
                    continue
                position = closing[1]
                if match.lastgroup == "opening":
                    spans = [*self._macros_for([(start, position)]), (start, position)]
                    excerpt = "\n".join(self.text[slice(*span)] for span in spans)
                    has_relation = "=" in excerpt
                    lines = list(logical_lines(excerpt, item_keywords())) if has_relation else []
                    yield _Formula(start, position, is_displayed, lines)

    def _macros_for(self, spans: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
        """The definitions that come before these spans, and that they use."""
        found: set[tuple[int, int]] = set()
        pending, seen = list(spans), set[str]()
        while pending:
            names = set(re.findall(r"\\[A-Za-z]+", self.text[slice(*pending.pop())])) - seen
            seen |= names
            used = {
                (m.start, m.end) for m in self.macros if m.name in names and m.end <= spans[-1][0]
            }
            pending += used - found
            found |= used
        return sorted(found)

    def systems(self) -> list[_System]:
        """Displays belong together where one has the equation of a name that the other uses."""
        rated = [formula for formula in self.formulas if self._has_rates(formula)]
        systems: list[_System] = []
        for formula in [formula for formula in rated if formula.is_displayed] or rated:
            if systems and self._continues(systems[-1], formula):
                systems[-1].formulas.append(formula)
            else:
                systems.append(_System([formula]))
        for system in systems:
            self._add_definitions(system)
        return systems

    def _has_rates(self, formula: _Formula) -> bool:
        if formula.is_refused:
            is_slope = any("not the time" in t.text for line in formula.lines for t in line.tokens)
            macros = self._macros_for([(formula.start, formula.end)])
            is_by_macro = any(_RATE_SIGN.search(self.text, *span) for span in macros)
            is_written = _DERIVATIVE.search(self.text, formula.start, formula.end)
            return not is_slope and bool(is_written or is_by_macro)
        return bool(formula.unknowns)

    def _continues(self, system: _System, formula: _Formula) -> bool:
        between = self.text[system.formulas[-1].end : formula.start]
        is_adjacent = not re.sub(r"\\label\{[^}]*\}|%.*|\band\b|[\s,.;]|\\\\", "", between)
        own = set(formula.unknowns)
        is_wanted = bool(own and system.unknowns) and own <= system.words
        is_coupled = bool(own & system.words and formula.words & system.unknowns)
        return own.isdisjoint(system.unknowns) and (is_adjacent or is_wanted or is_coupled)

    def _add_definitions(self, system: _System) -> None:
        """Take `N = S + I` from the paragraph that goes on with "where"."""
        end = system.formulas[-1].end
        paragraph = re.compile(
            r"(?is)[\s,.]*(?:\(\d[\d.a-z]*\)\s*)?(?:\\\w+(?:\{\w*\})?\s*)*"
            r"(?:where|with|here)\b.*?(?:\n\s*\n|\Z)"
        )
        stretch = paragraph.match(self.text, end, end + 3000)
        defined = {_defined_by(line) for part in system.formulas for line in part.lines}
        for formula in self.formulas if stretch else ():
            if not stretch or not end <= formula.start < stretch.end():
                continue
            names = {_defined_by(line) for line in formula.lines}
            varies = formula.words & system.unknowns or any(
                line.tokens[2].kind == "(" for line in formula.lines if _defined_by(line)
            )
            is_new = names.isdisjoint(defined | system.unknowns | {""})
            if varies and is_new and names & system.words:
                system.definitions.append(formula)
                defined |= names

    def labels(self, system: _System) -> list[str]:
        written = self.text[system.formulas[0].start : system.formulas[-1].end]
        tags = re.findall(r"\\tag\*?\{([^}]*)\}|quad\s*\((\d[\d.a-z]*)\)", written)
        return [*re.findall(r"\\label\{([^}]*)\}", written), *(f"({a or b})" for a, b in tags)]

    def summary(self, number: int, system: _System) -> str:
        try:
            source = self.read(system)
            rows = source.texts[source.name].splitlines()
            shown = ", ".join(row.strip() for row in rows if re.match(r"\s*\S+' = ", row))
        except InputError as error:
            shown = f"not read: {error.diagnostics[0].message}"
        place = [f"line {self.log.line_of(system.formulas[0].start)}", *self.labels(system)[:1]]
        return f"{number}. {', '.join(place)}: {shown[:100]}{'...' * (len(shown) > 100)}"

    def read(self, system: _System) -> SourceFile:
        spans = [(part.start, part.end) for part in (*system.formulas, *system.definitions)]
        excerpt, name = self._only(sorted([*self._macros_for(spans), *spans])), str(self.path)
        notes: dict[str, None] = {}
        document = Document(name, excerpt, transcribe=True, sift=lambda ls: self._sifted(ls, notes))
        try:
            body = formatted(document, None, bare=True)
        except InputError as error:
            raise InputError(map(self._in_paper, error.diagnostics)) from None
        first = self.log.line_of(spans[0][0])
        for part in system.definitions:
            notes[
                f"The text after the system is read too: {self._quoted(part.start, part.end)}."
            ] = None
        rows = [
            f"title {print_string(self.path.stem)}",
            f"source {print_string(f'{self.path.name}, line {first}')}\n",
            f"model {model_name_of(self.path)}",
            *(f"  {row}" for row in body.splitlines() if row),
            *(f"  note {print_string(note)}" for note in notes),
        ]
        source = read_text("\n".join(rows) + "\n", name)
        section = replace(source.sections[0], is_bare=True)
        warnings = tuple(map(self._in_paper, document.log.warnings))
        return replace(source, sections=(section,), warnings=warnings)

    def _only(self, spans: Sequence[tuple[int, int]]) -> str:
        """These parts in their places, with blanks for the rest."""
        parts, position = [], 0
        for start, end in spans:
            gap = re.sub(".", " ", self.text[position:start])
            # Two formulas on a line are two items.
            parts += [gap if "\n" in gap or not position or not gap else ";" + gap[1:]]
            parts.append(self.text[start:end])
            position = end
        return "".join(parts)

    def _sifted(self, lines: list[Line], notes: dict[str, None]) -> list[Line]:
        """Without side conditions, and without initial values unless all are given as numbers."""
        initial = [line for line in lines if line.tokens[:1] and line.tokens[0].kind == "initial"]
        order = sum(max(line.tokens[0].text.count("'"), 1) for line in lines if _is_equation(line))
        is_start = len(initial) == order and all(
            token.kind in ("number", "-", "/", "(", ")")
            for line in initial
            for token in line.tokens[2:]
        )
        kept = []
        for line in (line for line in lines if line.tokens):
            is_inequality = any(t.kind == "relation" and t.text != "=" for t in line.tokens)
            has_rate = any(token.kind in ("variable", "'") for token in line.tokens)
            if (not is_start) if line in initial else (is_inequality and not has_rate):
                notes[f"Left out: {self._quoted(line.tokens[0].start, line.tokens[-1].end)}."] = (
                    None
                )
            else:
                kept.append(line)
        return kept

    def _quoted(self, start: int, end: int) -> str:
        return f"`{abridged(' '.join(self.text[start:end].strip('$').split()))}`"

    def _in_paper(self, found: Diagnostic) -> Diagnostic:
        return replace(found, text=self.text.split("\n")[found.line - 1])
