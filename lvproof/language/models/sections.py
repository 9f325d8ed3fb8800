"""Reads each model of a text together with its blocks and figures."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

from lvproof.language.blocks.block import read_block
from lvproof.language.blocks.figures import read_figure
from lvproof.language.blocks.identifiers import Identifiers
from lvproof.language.mathematics.scope import Scope
from lvproof.language.models.model import read_model, reopen_model
from lvproof.language.parsing.context import Document
from lvproof.language.parsing.outline import DEFINING_LINES, FIELD_LINES, ModelOutline
from lvproof.language.source import Section


@dataclass
class _Draft:
    """All that one text says about one model, which it may open more than once."""

    name: str
    included: Section | None
    caption: str = ""
    outline: ModelOutline = field(default_factory=lambda: ModelOutline(None))


def read_sections(
    document: Document,
    outlines: list[ModelOutline],
    included: Mapping[str, Section] | None,
    *,
    with_blocks: bool,
) -> list[Section]:
    """`included` has the models of included files, and is None if one could not be read."""
    drafts = _drafts(document, outlines, included)
    headings = [(heading, draft.name) for draft in drafts for heading, _ in draft.outline.blocks]
    ids = Identifiers(document, headings if with_blocks else ())
    sections = []
    for draft in drafts:
        if draft.included:
            section, scope = reopen_model(document, draft.outline, draft.included)
        else:
            section, scope = read_model(document, draft.outline, draft.name)
        section = replace(section, caption=draft.caption or section.caption)
        if with_blocks:
            section = _with_blocks(document, draft.outline, section, scope, ids)
        sections.append(section)
    return sections


def _drafts(
    document: Document, outlines: list[ModelOutline], included: Mapping[str, Section] | None
) -> list[_Draft]:
    drafts: list[_Draft] = []
    by_name: dict[str, _Draft] = {}
    for outline in outlines:
        name, caption = _name_of(document, outline, included or {})
        start = outline.heading.start if outline.heading else _first_offset(outline)
        is_known = name in by_name or name in (included or {})
        if outline.of_kind(*FIELD_LINES):
            if is_known:
                suggestion = "choose another name, or leave out the equations to reopen that model"
                document.log.report(start, f"there is already a model `{name}`", suggestion)
            drafts.append(_Draft(name, None))
            by_name[name] = drafts[-1]
        elif not is_known:
            if included is not None and not outline.is_damaged:
                _report_no_equations(document, start, [*included, *by_name])
            continue
        else:
            for item in outline.of_kind(*DEFINING_LINES):
                message = f"a reopened model cannot be changed by `{item.kind}`"
                document.log.report(item.start, message, "put the condition in a block")
            if included and name not in by_name:
                drafts.append(_Draft(name, included[name]))
                by_name[name] = drafts[-1]
        draft = by_name[name]
        draft.caption = draft.caption or caption
        draft.outline.items += outline.items
        draft.outline.blocks += outline.blocks
    return drafts


def _first_offset(outline: ModelOutline) -> int:
    items = [*outline.items, *(heading for heading, _ in outline.blocks)]
    return min((item.start for item in items), default=0)


def _name_of(
    document: Document, outline: ModelOutline, included: Mapping[str, Section]
) -> tuple[str, str]:
    """The name and caption. A model with no `model` line is named after its file."""
    if outline.heading:
        with document.reading(outline.heading):
            return document.heading(outline.heading)
        outline.is_damaged = True
        return f"line {document.log.line_of(outline.heading.start)}", ""
    if len(included) == 1 and not outline.of_kind(*FIELD_LINES):
        return next(iter(included)), ""
    stem = PurePosixPath(document.name.replace("\\", "/")).stem
    return "_".join(re.findall(r"[A-Za-z0-9]+", stem)) or "model", ""


def _report_no_equations(document: Document, offset: int, known: list[str]) -> None:
    suggestion = "add one for each state variable, such as `x' = a*x`"
    if known:
        suggestion += f"; or reopen one of {', '.join(known)} with `model NAME`"
    document.log.report(offset, "this model has no equations", suggestion)


def _with_blocks(
    document: Document, outline: ModelOutline, section: Section, scope: Scope, ids: Identifiers
) -> Section:
    blocks, figures = [], []
    for heading, group in outline.blocks:
        if heading.kind == "figure":
            if figure := read_figure(document, heading, group, section, scope, ids.of_blocks):
                figures.append(figure)
            continue
        rests_on = ids.cited(group.of_kind("by"), heading, section.name)
        if block := read_block(document, heading, group, section, scope, rests_on):
            blocks.append(block)
    return replace(section, blocks=tuple(blocks), figures=tuple(figures))
