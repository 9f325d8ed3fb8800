"""The findings as a `.lv` file."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress, count

from lvproof.analysis.algebra.names import Glossary
from lvproof.analysis.algebra.signs import formula_of
from lvproof.analysis.findings import Chart, Finding, Gap, Survey
from lvproof.analysis.proving.questions import UNREADABLE, model_text, with_names, written
from lvproof.language import Section, SourceFile, limits
from lvproof.language.printer import print_math, print_string

_MOST_GAPS_NOTED = 30
_LONGEST_NOTE = 500
_BYTES_FOR_NOTES = 50_000
_BYTES_FOR_AN_ID = 40


def assemble(
    section: Section,
    name: str,
    charts: Sequence[Chart],
    findings: Sequence[Finding],
    gaps: Sequence[Gap],
    names: Glossary,
) -> Survey:
    said = [*(finding.result.block.text for finding in findings), *(gap.what for gap in gaps)]
    said += [print_math(site.rest.shown) for c in charts for site in c.sites if site.rest.shown]
    said += [names.describe(formula_of(cell)) for chart in charts for cell in chart.regimes.cells]
    if added := names.definitions(re.findall(r"\w+", " ".join(said)) if names.names else ()):
        section = written(with_names(section, added)).section
    fits = _fitting(section, findings)
    title = f"Analysis of {section.caption or section.name}"
    notes = [
        f"Not settled: {gap.what[:_LONGEST_NOTE]}. {gap.why}" for gap in gaps[:_MOST_GAPS_NOTED]
    ]
    notes += [f"Not settled: {len(gaps) - len(notes)} more."] if len(gaps) > len(notes) else []
    if not all(fits):
        notes.append(f"Proved, but past the limits of a file: {fits.count(False)} more.")
    head = [f"title {print_string(title)}", *(f"note {print_string(note)}" for note in notes)]
    pieces = ["\n".join(head) + "\n", model_text(section)]
    line = sum(piece.count("\n") + 1 for piece in pieces) + 1
    placed = []
    for finding, identifier, fit in zip(findings, _identifiers(findings), fits, strict=True):
        block = finding.result.block
        text = block.text.replace(block.id, identifier, 1)
        block = replace(block, id=identifier, line=line if fit else 0, text=text.rstrip("\n"))
        placed.append(replace(finding, result=replace(finding.result, file=name, block=block)))
        if fit:
            pieces.append(text)
            line += text.count("\n") + 1
    blocks = tuple(finding.result.block for finding in compress(placed, fits))
    sections = (replace(section, blocks=blocks, figures=()),)
    source = SourceFile(name, title, "", sections, {name: "\n".join(pieces)}, tuple(notes))
    return Survey(source, tuple(charts), tuple(placed), tuple(gaps), names)


def _fitting(section: Section, findings: Sequence[Finding]) -> list[bool]:
    """Which of the findings a file has room for."""
    room = limits.FILE_BYTES - _BYTES_FOR_NOTES - len(model_text(section).encode())
    fits = []
    for block in (finding.result.block for finding in findings):
        if block.line != UNREADABLE:
            room -= len(block.text.encode()) + _BYTES_FOR_AN_ID
        fits.append(block.line != UNREADABLE and room >= 0)
    return fits


def _identifiers(findings: Sequence[Finding]) -> list[str]:
    """A name that is wanted more than once is numbered. One that may be cited has its own."""
    names = [finding.id or re.sub(r"\W", "_", finding.question.name) for finding in findings]
    total, found = Counter(names), list[str]()
    taken = set(names)
    for finding, name in zip(findings, names, strict=True):
        if total[name] > 1 and not finding.id:
            name = next(own for k in count(1) if (own := f"{name}_{k}") not in taken)
            taken.add(name)
        found.append(name)
    return found
