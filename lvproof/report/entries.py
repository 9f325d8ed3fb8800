"""The numbered things of a report, settled before it is written so that it can refer ahead."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

from lvproof.language.source import Block, Figure, Section, SourceFile
from lvproof.report.document import Target
from lvproof.report.notation.names import Names
from lvproof.search.outcome import Outcome
from lvproof.verification.blocks import BlockResult


@dataclass(frozen=True)
class Entry:
    block: Block
    outcome: Outcome
    target: Target


@dataclass(frozen=True)
class Chapter:
    """One model, with what was found about it."""

    section: Section
    target: Target
    names: Names
    entries: tuple[Entry, ...]
    figures: tuple[tuple[Figure, Target], ...]

    @property
    def title(self) -> str:
        name = self.section.name.replace("_", " ").strip()
        return self.section.caption or (name[:1].upper() + name[1:]) or "The model"


def chapters_of(source: SourceFile, results: Sequence[BlockResult]) -> list[Chapter]:
    outcomes = {result.block.id: result.outcome for result in results if result.file == source.name}
    if missing := [block.id for block in source.blocks if block.id not in outcomes]:
        raise ValueError(f"there is no result for the block {missing[0]} of {source.name}")
    sections = [section for section in source.sections if section.blocks or section.figures]
    chapters, figure_numbers = [], count(1)
    for number, section in enumerate(sections or source.sections, 1):
        entries = tuple(
            Entry(block, outcomes[block.id], _target(block, outcomes[block.id], f"{number}.{n}"))
            for n, block in enumerate(section.blocks, 1)
        )
        figures = tuple(
            (figure, Target(f"figure-{slug(figure.id)}", "Figure", str(next(figure_numbers))))
            for figure in section.figures
        )
        target = Target(f"model-{number}", "Section", str(number))
        chapters.append(Chapter(section, target, _names(section), entries, figures))
    return chapters


def _names(section: Section) -> Names:
    own = [name for block in section.blocks for name in block.claim.parameters]
    lets = [definition.name for definition in section.definitions]
    return Names([*section.model.variables, *section.model.parameters, *own], lets)


def _target(block: Block, outcome: Outcome, number: str) -> Target:
    """The noun follows the verdict, whatever the author hoped for."""
    if outcome.verdict == "proved":
        noun = "Theorem"
    elif outcome.verdict == "refuted":
        noun = "Erratum" if block.kind == "erratum" else "False statement"
    else:
        noun = "Conjecture" if block.kind == "conjecture" else "Open statement"
    return Target(f"block-{slug(block.id)}", noun, number)


def slug(name: str) -> str:
    """ASCII letters, digits and hyphens, different for names that differ by more than case."""
    return re.sub(r"[^A-Za-z0-9]", lambda c: "-" if c[0] == "_" else f"-u{ord(c[0]):x}-", name)
