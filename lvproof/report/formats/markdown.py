"""Markdown for GitHub.

Mathematics goes in code spans and fences, which Markdown does not rewrite. A fence is never
put inside a list, so the steps of a proof are paragraphs with numbers.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from lvproof.report import document as tree
from lvproof.report.document import Document, Part, Text
from lvproof.report.formats.markdown_math import for_github, within_allowance

_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;", "$": "<span>$</span>"}
_MARKS = {"strong": "**", "emphasis": "*"}


def render(document: Document) -> str:
    head = [f"# {escape(document.title)}", *_paragraph((document.subtitle,))]
    blocks = [block for part in document.body for block in _part(part)]
    return within_allowance("\n\n".join(head + blocks) + "\n")


def escape(text: str) -> str:
    spaced = re.sub(r"[\s\x00-\x1f]+", " ", text)
    return re.sub(r"[\\`*_\[\]|~#<>&$]", lambda c: _ENTITIES.get(c[0], "\\" + c[0]), spaced)


def _anchor(target: tree.Target) -> str:
    return f'<a id="{target.anchor}"></a>'


def _running(text: Iterable[tree.Inline]) -> str:
    found = ""
    for item in text:
        match item:
            case str():
                found += escape(item)
            case tree.Math(tex):
                found += f"$`{for_github(tex)}`$"
            case tree.Styled("code", words):
                found += f"<code>{escape(words)}</code>"
            case tree.Styled(style, words):
                found += f"{_MARKS[style]}{escape(words.strip())}{_MARKS[style]}"
            case tree.Target():
                found += f"[{item}](#{item.anchor})"
    return found.strip()


def _paragraph(text: Text, lead: str = "") -> Iterator[str]:
    run: list[tree.Inline] = []
    for item in (*text, None):
        if item is not None and not isinstance(item, tree.Display):
            run.append(item)
            continue
        if line := f"{lead} {_running(run)}".strip():
            yield _not_a_list(line)
        run, lead = [], ""
        if item is not None:
            yield f"```math\n{for_github(_display(item))}\n```"


def _not_a_list(line: str) -> str:
    return re.sub(r"^(\d+(?=[.)](?: |$))|(?=[-+=]))", lambda start: start[0] + "\\", line)


def _display(display: tree.Display) -> str:
    if len(display.lines) == 1:
        return " ".join(filter(None, display.lines[0]))
    rows = " \\\\\n".join(f"{left} &{right}".strip() for left, right in display.lines)
    return f"\\begin{{aligned}}\n{rows}\n\\end{{aligned}}"


def _paragraphs(body: Iterable[tree.Paragraph], lead: str) -> Iterator[str]:
    for paragraph in body:
        if paragraph.label:
            yield from filter(None, [lead])
            lead = "&emsp;" * (paragraph.depth - 1) + f"**{paragraph.label}.**"
            lead = lead.replace(";**", "; **")
        yield from _paragraph(paragraph.text, lead)
        lead = ""


def _part(part: Part) -> Iterator[str]:
    match part:
        case tree.Paragraph():
            yield from _paragraphs([part], "")
        case tree.Heading(level, title, target):
            number = f"{_anchor(target)}{target.number} " if target else ""
            yield f"{'#' * (level + 1)} {number}{_running(title)}"
        case tree.Bullets(items):
            yield "\n".join(f"- {_not_a_list(_running(item))}" for item in items)
        case tree.Table(header, _, rows):
            lines = [map(escape, header), ["---"] * len(header), *(map(_running, r) for r in rows)]
            yield "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
        case tree.Assertion(target, caption, body):
            yield f"### {_anchor(target)}{target}" + (f" ({_running(caption)})" if caption else "")
            yield from _paragraphs(body, "")
        case tree.Argument(title, body):
            *blocks, last = _paragraphs(body, f"*{title}.*")
            yield from (*blocks, last, "∎") if last.endswith("```") else (*blocks, f"{last} ∎")
        case tree.Details(title, body):
            yield f"<details><summary>{escape(title)}</summary>"
            yield from _paragraphs(body, "")
            yield "</details>"
        case tree.Picture(target, path, _, caption):
            yield f"{_anchor(target)}![{target}]({path}.svg)"
            yield from _paragraph(caption, f"**{target}.**")
