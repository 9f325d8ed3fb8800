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

_MOST_MAIN_RESULTS = 4
_DEEPEST_FIRST = (
    "globally stable", "Limit", "asymptotically periodic", "periodic", "asymptotically stable",
    "no cycles", "Equilibria", "unstable", "bounded",
)  # fmt: skip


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
    main = main_results(source, [(block, outcomes[block.id]) for block in source.blocks])
    chapters, figure_numbers, first = [], count(2), leading_figure(sections, main)
    is_theory = any(block.kind in ("theorem", "lemma") for block in source.blocks)
    for number, section in enumerate(sections or source.sections, 1):
        entries = tuple(
            Entry(
                block,
                outcomes[block.id],
                _target(block, outcomes[block.id], f"{number}.{n}", is_theory),
            )
            for n, block in enumerate(section.blocks, 1)
        )
        figures = tuple(
            (
                figure,
                Target(
                    f"figure-{slug(figure.id)}",
                    "Figure",
                    str(1 if figure is first else next(figure_numbers)),
                ),
            )
            for figure in section.figures
        )
        target = Target(f"model-{number}", "Section", str(number))
        chapters.append(Chapter(section, target, _names(section), entries, figures))
    return chapters


def main_results(source: SourceFile, decided: Sequence[tuple[Block, Outcome]]) -> list[str]:
    """The proved blocks called `theorem`; or if none is so called, a few that go deepest."""
    proved = [block for block, outcome in decided if outcome.verdict == "proved"]
    if any(block.kind == "theorem" for block in source.blocks):
        return [block.id for block in proved if block.kind == "theorem"]
    claims = sorted((block for block in proved if block.kind != "lemma"), key=_shallowness)
    return [block.id for block in claims[:_MOST_MAIN_RESULTS]]


def _shallowness(block: Block) -> int:
    statement = block.claim.statement
    kind = getattr(statement, "kind", type(statement).__name__)
    return _DEEPEST_FIRST.index(kind) if kind in _DEEPEST_FIRST else len(_DEEPEST_FIRST)


def leading_figure(sections: Sequence[Section], main: Sequence[str]) -> Figure | None:
    """The first that follows a main result about its model, or else the first of all."""
    following = (
        figure
        for section in sections
        for figure in section.figures
        if any(block.id in main and block.line < figure.line for block in section.blocks)
    )
    return next(following, next((f for section in sections for f in section.figures), None))


def _names(section: Section) -> Names:
    own = [name for block in section.blocks for name in block.claim.parameters]
    lets = [definition.name for definition in section.definitions]
    return Names([*section.model.variables, *section.model.parameters, *own], lets)


def _target(block: Block, outcome: Outcome, number: str, is_theory: bool) -> Target:
    """The noun follows the verdict, whatever the author hoped for."""
    if outcome.verdict == "proved":
        nouns = {"theorem": "Theorem", "lemma": "Lemma"}
        noun = nouns.get(block.kind, "Proposition" if is_theory else "Theorem")
    elif outcome.verdict == "refuted":
        noun = "Erratum" if block.kind == "erratum" else "False statement"
    else:
        noun = "Conjecture" if block.kind == "conjecture" else "Open statement"
    return Target(f"block-{slug(block.id)}", noun, number)


def slug(name: str) -> str:
    """ASCII letters, digits and hyphens, different for names that differ by more than case."""
    return re.sub(r"[^A-Za-z0-9]", lambda c: "-" if c[0] == "_" else f"-u{ord(c[0]):x}-", name)
