"""Rewrites a text in canonical spelling, keeping its order and its comments."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path

from lvproof.language.parsing.context import Document, Item
from lvproof.language.parsing.outline import BLOCK_KINDS, FILE_LINES
from lvproof.language.parsing.syntax import Node
from lvproof.language.printing.spelling import print_string
from lvproof.language.reader import read_document, show_warnings
from lvproof.language.text.decoding import clean_text, decode_file
from lvproof.language.text.lines import Line

HEADINGS = ("model", "section", "figure", *BLOCK_KINDS)
INDENT = "  "
WIDTH = 100


def format_file(path: Path, name: str | None = None) -> str:
    """The canonical text of a file. Raises `InputError` if it has mistakes."""
    name = str(path) if name is None else name
    return formatted(Document(name, decode_file(path, name), transcribe=True), Path(path))


def format_text(text: str, name: str, texts: Mapping[str, str] | None = None) -> str:
    return formatted(Document(name, clean_text(text, name), transcribe=True), None, texts)


def formatted(
    document: Document,
    path: Path | None,
    texts: Mapping[str, str] | None = None,
    *,
    bare: bool = False,
) -> str:
    """With `bare`, a model that declares nothing is given its `parameters` line."""
    source = read_document(document, path, texts, bare=bare)
    if not bare:
        show_warnings(source)
    return "".join(f"{row}\n" for row in _rows(document))


def _rows(document: Document) -> Iterator[str]:
    items = iter(document.items)
    written = document.text.split("\n")
    waiting: list[str] = []  # Comments and blank lines, to be indented like the next item.
    last_line, last_kind, indent, heading = 0, "", "", ""
    for line in document.lines:
        first_line, next_last = _extent(document, line)
        if last_line and not all(map(str.strip, written[last_line : first_line - 1])):
            waiting.append("")
        last_line = next_last
        comments = [comment.text for comment in line.comments]
        if not line.tokens:
            waiting += comments
            continue
        item = next(items)
        if item.kind in HEADINGS:
            heading, indent = item.kind, ""
            if last_kind and "" not in waiting:
                waiting.insert(0, "")
        elif item.kind == "let":
            follows_on = (
                heading == "model" and "" not in waiting and (indent or last_kind == "model")
            )
            heading, indent = "model" if heading == "model" else "", INDENT if follows_on else ""
        else:
            indent = INDENT if heading and item.kind not in FILE_LINES else ""
        last_kind = item.kind
        # Of the comments on a continued line, the last stays at its end.
        yield from (indent + row if row else "" for row in [*waiting, *comments[:-1]])
        yield from (indent + row for row in document.lines_before.get(id(item), ()))
        yield "  ".join([_wrapped(indent + _spelled(document, item), item), *comments[-1:]])
        waiting = []
    yield from waiting


def _extent(document: Document, line: Line) -> tuple[int, int]:
    """The numbers of its first and last lines in the text."""
    offsets = [token.start for token in (*line.tokens, *line.comments)]
    return document.log.line_of(min(offsets)), document.log.line_of(max(offsets))


def _spelled(document: Document, item: Item) -> str:
    brackets = "[]" if item.kind == "interactions" else "()"

    def spell(node: Node) -> str:
        if known := document.spellings.get(node):
            return known
        if node.kind == "string":
            return print_string(node.text)
        if node.kind == "variable":
            return f"{node.text}'"
        if node.kind == "initial" and not node.children:
            return f"{node.text}(0)"
        if node.kind == "group":
            return brackets[0] + spell(node.children[1]) + brackets[1]
        pieces = [node.text]
        for index, child in enumerate(node.children):
            is_signature = node.kind == "let" and child.kind == "group"
            is_mark = child.kind == "symbol" and child.text in (",", ":")
            is_attached = not index or is_signature or is_mark
            pieces.append(("" if is_attached else " ") + spell(child))
        return "".join(pieces)

    return spell(item.node)


def _wrapped(row: str, item: Item) -> str:
    """A matrix too wide for one line gets a line for each of its rows."""
    if item.kind not in ("jacobian", "interactions") or len(row) <= WIDTH:
        return row
    return row.replace("], [", "],\n" + " " * (row.index("[[") + 1) + "[")
